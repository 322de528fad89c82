#include "chart/label.h"

#include <stdarg.h>
#include <stdio.h>

#include "base/reals.h"

#define ELLIPSIS "\xe2\x80\xa6"

enum { MAX_NAME_SIZE = 160 };

typedef struct {
    uint32_t code;
    size_t size;
} Character;

static bool continues_character(char byte) {
    return ((unsigned char)byte & 0xc0) == 0x80;
}

static Character character_at(const char *at) {
    Character character = {(unsigned char)at[0], 1};
    uint32_t rest = 0;
    while (continues_character(at[character.size]))
        rest = rest << 6 | ((unsigned char)at[character.size++] & 0x3fU);
    if (character.size > 1)
        character.code = (character.code & 0x7fU >> character.size) << 6 * (character.size - 1);
    character.code |= rest;
    return character;
}

Label label_print(const char *format, ...) {
    Label label;
    va_list arguments;
    va_start(arguments, format);
    int size = vsnprintf(label.text, sizeof label.text, format, arguments);
    va_end(arguments);
    if (size >= (int)sizeof label.text) { /* the last character may be incomplete */
        size_t end = sizeof label.text - 2;
        while (end && continues_character(label.text[end]))
            end--;
        label.text[end] = '\0';
    }
    return label;
}

/* Controls beyond ASCII, line breaks, the marks that turn the text around them about, and the two
 * characters that XML forbids. */
static bool is_invisible(uint32_t code) {
    return (code >= 0x80 && code < 0xa0) || (code >= 0x2028 && code <= 0x202e) ||
           (code >= 0x2066 && code <= 0x2069) || code == 0xfffe || code == 0xffff;
}

Label label_of(Value value) {
    Shown shown = value_show(value_is_blank(value) ? value : value_trim(value));
    const char *at = shown.text;
    if (value_has_bytes(value)) { /* drop the quotes */
        shown.text[strlen(shown.text) - 1] = '\0';
        at++;
    }
    Label label;
    size_t used = 0;
    for (Character character; *at && used < MAX_NAME_SIZE; at += character.size) {
        character = character_at(at);
        if (is_invisible(character.code)) {
            used += (size_t)snprintf(label.text + used, 12, "\\u%04x", (unsigned)character.code);
        } else {
            memcpy(label.text + used, at, character.size);
            used += character.size;
        }
    }
    (void)snprintf(label.text + used, 4, "%s", *at ? "..." : "");
    return label;
}

Label label_of_path(const Roster *roster, uint32_t path) {
    uint32_t train = roster->train_of[path];
    Label name = label_of(roster_train_id(roster, path));
    if (roster->first_path[train + 1] - roster->first_path[train] == 1 ||
        roster->paths[path].name == NONE)
        return name;
    return label_print("%s (%s)", name.text, label_of(roster_path_id(roster, path)).text);
}

Label label_count(size_t count, const char *noun) {
    return label_print("%zu %s%s", count, noun, count == 1 ? "" : "s");
}

static double character_width(uint32_t code) {
    if (code >= 0x80)
        return FONT_SIZE * (code < 0x180 ? 0.8 : code < 0x1f000 ? 1.05 : 1.3);
    if (strchr(" !'(),-./:;I[\\]fijlrt|", (int)code))
        return FONT_SIZE * 0.38;
    if (strchr("%@MWmw", (int)code))
        return FONT_SIZE;
    if ((code >= 'A' && code <= 'Z') || strchr("#&+<=>^~", (int)code))
        return FONT_SIZE * 0.77;
    return FONT_SIZE * 0.64;
}

double label_width(const char *text) {
    double width = 0;
    for (Character character; *text; text += character.size) {
        character = character_at(text);
        width += character_width(character.code);
    }
    return width;
}

Label label_fit(const char *text, double width) {
    double left = label_width(text), half = (width - label_width(ELLIPSIS)) / 2, used = 0;
    if (left <= width)
        return label_print("%s", text);
    const char *head_end = text, *tail = text;
    while (*tail && left > half) {
        Character character = character_at(tail);
        used += character_width(character.code);
        left -= character_width(character.code);
        tail += character.size;
        head_end = used <= half ? tail : head_end;
    }
    return label_print("%.*s" ELLIPSIS "%s", (int)(head_end - text), text, tail);
}

enum { CELL_WIDTH = 2 };

/* first..end-1 */
typedef struct {
    size_t first, end;
} StripCells;

static StripCells cells_of(double from, double to, double size, size_t count) {
    double first = greater(0, from / size), last = greater(0, to / size);
    return (StripCells){(size_t)lesser(first, (double)count),
                        (size_t)lesser(last + 1, (double)count)};
}

static StripCells columns_of(const LabelGrid *grid, Box box) {
    return cells_of(box.left - grid->area.left, box.right - grid->area.left, CELL_WIDTH,
                    grid->columns);
}

static StripCells rows_of(const LabelGrid *grid, Box box) {
    return cells_of(box.top - grid->area.top, box.bottom - grid->area.top, grid->cell_height,
                    grid->rows);
}

bool label_grid_clear(LabelGrid *grid, Box area, double cell_height) {
    grid->area = area;
    grid->cell_height = cell_height;
    grid->columns = (size_t)((area.right - area.left) / CELL_WIDTH) + 1;
    grid->rows = (size_t)((area.bottom - area.top) / cell_height) + 1;
    size_t size = grid->columns * grid->rows;
    if (!array_reserve(grid->pool, &grid->taken, size))
        return false;
    memset(grid->taken.at, 0, size);
    return context_work(grid->pool->context, size / 8);
}

void label_grid_take(LabelGrid *grid, Box box) {
    StripCells columns = columns_of(grid, box), rows = rows_of(grid, box);
    for (size_t row = rows.first; row < rows.end; row++)
        memset(grid->taken.at + row * grid->columns + columns.first, 1,
               columns.end - columns.first);
}

bool label_grid_is_free(const LabelGrid *grid, Box box) {
    if (box.left < grid->area.left || box.right > grid->area.right || box.top < grid->area.top ||
        box.bottom > grid->area.bottom)
        return false;
    StripCells columns = columns_of(grid, box), rows = rows_of(grid, box);
    for (size_t row = rows.first; row < rows.end; row++)
        if (memchr(grid->taken.at + row * grid->columns + columns.first, 1,
                   columns.end - columns.first))
            return false;
    return true;
}

/* A name is a chain of squares of this half side. Its middle is BESIDE from its line. */
enum { HALF_SIDE = 6, BESIDE = 8, REPEAT_AFTER = 420 };

typedef struct {
    Point centre, direction;
    int half_length;
} Slant;

static Point moved(Point point, Point direction, double length) {
    return (Point){point.x + length * direction.x, point.y + length * direction.y};
}

static double distance_between(Point a, Point b) {
    double square = (a.x - b.x) * (a.x - b.x) + (a.y - b.y) * (a.y - b.y);
    return square > 0 ? square_root(square) : 0;
}

static Point direction_of(Segment line) {
    double length = distance_between(line.from, line.to);
    return length > 0
               ? (Point){(line.to.x - line.from.x) / length, (line.to.y - line.from.y) / length}
               : (Point){1, 0};
}

static Box square_at(Point centre, double half) {
    return (Box){centre.x - half, centre.y - half, centre.x + half, centre.y + half};
}

bool tags_start(Tags *tags, Text *svg, Box area) {
    *tags = (Tags){svg, .taken.pool = svg->pool, .lined.pool = svg->pool};
    return label_grid_clear(&tags->taken, area, 4) && label_grid_clear(&tags->lined, area, 2);
}

bool tags_avoid_line(Tags *tags, Segment line) {
    Point direction = direction_of(line);
    int length = (int)distance_between(line.from, line.to);
    for (int along = 0; along <= length; along += 2)
        label_grid_take(&tags->lined, square_at(moved(line.from, direction, along), 0));
    return context_work(tags->svg->pool->context, 10 * (uint64_t)length);
}

static bool is_clear(const LabelGrid *grid, Slant slant, double half_side) {
    for (int along = -slant.half_length; along <= slant.half_length; along += 2)
        if (!label_grid_is_free(grid,
                                square_at(moved(slant.centre, slant.direction, along), half_side)))
            return false;
    return true;
}

static void place(Tags *tags, NameTag *tag, Slant slant) {
    Label style = label_print("class='tag' text-anchor='middle' fill='%s' stroke='#fff' "
                              "stroke-width='3' stroke-linejoin='round' paint-order='stroke' "
                              "pointer-events='none'",
                              tag->colour);
    svg_slanted_text(tags->svg, slant.centre, slant.direction, style.text, tag->text);
    for (int along = -slant.half_length; along <= slant.half_length; along += 2)
        label_grid_take(&tags->taken,
                        square_at(moved(slant.centre, slant.direction, along), HALF_SIDE));
    tag->is_placed = true;
    tag->latest = slant.centre;
}

/* Tries above the line and below it, from its middle outwards. */
void tags_try(Tags *tags, NameTag *tag, Segment line) {
    static const double parts[] = {0.5, 0.35, 0.65, 0.2, 0.8, 0.1, 0.9};
    Slant slant = {.direction = direction_of(line), .half_length = (int)label_width(tag->text) / 2};
    Point up = {slant.direction.y, -slant.direction.x};
    double length = distance_between(line.from, line.to);
    for (size_t i = 0; i < 2 * COUNT_OF(parts); i++) {
        Point on_line = moved(line.from, slant.direction, length * parts[i % COUNT_OF(parts)]);
        slant.centre = moved(on_line, up, i < COUNT_OF(parts) ? BESIDE : -BESIDE - 1);
        if ((!tag->is_placed || distance_between(slant.centre, tag->latest) >= REPEAT_AFTER) &&
            (tag->may_cross || is_clear(&tags->lined, slant, 2)) &&
            is_clear(&tags->taken, slant, HALF_SIDE)) {
            place(tags, tag, slant);
            return;
        }
    }
}
