#include "chart/tags.h"

#include "base/reals.h"
#include "chart/label.h"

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
