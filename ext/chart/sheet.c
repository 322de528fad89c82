#include "chart/sheet.h"

#include "base/integers.h"
#include "base/reals.h"
#include "chart/rows.h"

/* The time axis is made wide enough, if it can be, for a typical hold to have TYPICAL_WIDTH. */
enum { TYPICAL_WIDTH = 14, GOOD_PITCH = 20 };

enum { BAND_STRIP_HEIGHT = 16 };

#define BAND_STYLE "fill='#f6c9c4' fill-opacity='.6' stroke='#e09a93' stroke-width='.6'"

/* The bars in the first lane of the row that has most: no other lane has many more. */
static size_t most_in_a_lane(const Board *board) {
    size_t most = 0;
    for (size_t r = 0; r < board->rows.count; r++) {
        const Row *row = &board->rows.at[r];
        size_t count = 0;
        for (size_t i = row->first_bar; i < row->end_bar; i++)
            count += board->bars.at[i].lane == 0;
        most = count > most ? count : most;
    }
    return most;
}

/* The median length of the bars that have one; 0 if none has, or on failure. */
static double typical_length(const Board *board) {
    int64_t *lengths = pool_alloc(board->pool, board->bars.count, sizeof *lengths);
    size_t count = 0;
    for (size_t i = 0; lengths && i < board->bars.count; i++) {
        uint64_t length = distance(board->bars.at[i].start, board->bars.at[i].end);
        if (length)
            lengths[count++] = length > INT64_MAX ? INT64_MAX : (int64_t)length;
    }
    size_t middle = count / 2;
    return count && sort_by_key(board->pool->context, lengths, count, sizeof *lengths)
               ? (double)lengths[middle]
               : 0;
}

static bool start_page(Page *page, const Board *board, const ChartOptions *options) {
    size_t most = most_in_a_lane(board);
    double typical = typical_length(board), name_width = 0;
    double width = page_axis_width(
        options, greater((double)(GOOD_PITCH * most),
                         typical > 0 ? TYPICAL_WIDTH * window_length(board->window) / typical : 0));
    for (size_t i = 0; i < board->rows.count; i++)
        name_width = greater(name_width, label_width(row_name(board, &board->rows.at[i]).text));
    page_start(page, board->pool, board->window, width, name_width);
    return page_check_pitch(page, most, "holds side by side");
}

static Label facts_of(const Board *board, Quantity margin) {
    Label facts = label_print("%s, %s, %s", label_count(board->palette.trains.count, "train").text,
                              label_count(board->bars.count, "hold").text,
                              label_count(board->conflict_count, "conflict").text);
    Shown buffer;
    if (margin.amount.digits)
        facts = label_print("%s; margin %s included", facts.text,
                            label_of(quantity_to_value(margin, &buffer)).text);
    return board->holds.closed ? label_print("%s; holds that touch conflict", facts.text) : facts;
}

static void add_train_key(const Board *board, Page *page, uint32_t train, const char *meaning) {
    Label name = label_of(ids_value(&board->holds.roster->trains, train));
    svg_box(&page->svg, page_key(page, meaning ? meaning : name.text), bar_style(board, train).text,
            NULL);
}

/* Trains are listed as long as each has a colour of its own. */
static void draw_legend(const Board *board, Page *page) {
    const Palette *palette = &board->palette;
    bool lists_trains = palette->trains.count <= COLOUR_COUNT;
    if (board->focus != NONE)
        add_train_key(board, page, board->focus, NULL);
    for (size_t i = 0; i < palette->trains.count; i++) {
        if (palette->trains.at[i].index == board->focus)
            continue;
        add_train_key(board, page, palette->trains.at[i].index,
                      lists_trains ? NULL : "hold, coloured by train (colours repeat)");
        if (!lists_trains)
            break;
    }
    conflict_draw(&page->svg, page_key(page, "conflict"), NULL);
    if (board->bands.count)
        svg_box(&page->svg, page_key(page, "clique, with its number"), BAND_STYLE, NULL);
    page_end_legend(page);
}

/* The bands are in the order of time. A number that has no room is left to the tooltip. */
static bool draw_bands(const Board *board, Page *page, double bottom) {
    double free_from = 0;
    for (size_t i = 0; i < board->bands.count; i++) {
        const Band *band = &board->bands.at[i];
        double left = axis_x(&page->axis, band->start);
        double right = greater(axis_x(&page->axis, band->end), left + 2);
        Label number = label_of(value_integer(band->number));
        double middle = (left + right) / 2, half = label_width(number.text) / 2 + 2;
        svg_box(&page->svg, (Box){left, page->y - BAND_STRIP_HEIGHT, right, bottom + 2},
                "class='clique' " BAND_STYLE, band->tooltip);
        if (middle - half >= free_from) {
            svg_text(&page->svg, (Point){middle, page->y - BAND_STRIP_HEIGHT / 2.0},
                     "class='number' text-anchor='middle' fill='" CONFLICT_COLOUR "'", number.text);
            free_from = middle + half;
        }
        if (!context_work(board->pool->context, 2000))
            return false;
    }
    return true;
}

/* Draws an axis and the rows from `*next` on that go below it. */
static bool draw_section(RowPainter *painter, uint32_t *next) {
    const Board *board = painter->board;
    Page *page = painter->page;
    uint32_t end = *next;
    double height = 0;
    while (end < board->rows.count && (height < AXIS_REPEAT || board->rows.count - end < 5))
        height += row_height(painter, &board->rows.at[end++]);
    page_axis(page);
    page->y += board->bands.count ? BAND_STRIP_HEIGHT : 0;
    axis_draw_grid(&page->axis, &page->svg, page->y, page->y + height);
    if (board->bands.count && !draw_bands(board, page, page->y + height))
        return false;
    for (; *next < end; ++*next)
        if (!row_draw(painter, *next))
            return false;
    return true;
}

const Text *sheet_draw(const Board *board, const ChartOptions *options, const char *title,
                       Quantity margin) {
    Page page;
    RowPainter painter;
    if (!start_page(&page, board, options) || !rows_start(&painter, board, &page))
        return NULL;
    page_heading(&page, title, facts_of(board, margin).text);
    if (!board->bars.count) {
        page_note(&page, "Nothing is held in this window.");
        return page_finish(&page);
    }
    draw_legend(board, &page);
    for (uint32_t next = 0; next < board->rows.count;)
        if (!draw_section(&painter, &next))
            return NULL;
    page_axis(&page);
    return page_finish(&page);
}
