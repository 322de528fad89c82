#include "chart/page.h"

#include "base/reals.h"
#include "chart/palette.h"

enum { MARGIN = 14, LINE_HEIGHT = 18, TITLE_SIZE = 15, NAME_GAP = 16, MAX_NAME_WIDTH = 260 };
enum { SYMBOL_WIDTH = 22, SYMBOL_HEIGHT = 12, KEY_GAP = 14, MAX_KEY_WIDTH = 330 };
enum { USUAL_AXIS_WIDTH = 760, MAX_AXIS_WIDTH = 4000, SCREEN_WIDTH = 1400 };

/* How much wider bold text is. */
#define BOLD 1.15

double page_axis_width(const ChartOptions *options, double wanted) {
    return options->width ? (double)options->width
                          : (double)(int)greater(USUAL_AXIS_WIDTH, lesser(wanted, MAX_AXIS_WIDTH));
}

void page_start(Page *page, Pool *pool, const ChartWindow *window, double axis_width,
                double name_width) {
    name_width = lesser(name_width, MAX_NAME_WIDTH);
    double overhang = (int)axis_overhang(window) + 1;
    double side = greater((int)name_width + 1 + NAME_GAP, overhang);
    *page = (Page){
        .svg.pool = pool,
        .axis = axis_create(window, MARGIN + side, axis_width),
        .width = 2 * MARGIN + side + axis_width + (axis_width > SCREEN_WIDTH ? side : overhang),
        .name_width = name_width,
        .y = MARGIN,
        .legend_x = MARGIN,
    };
}

static double text_width(const Page *page) {
    return lesser(page->width, SCREEN_WIDTH) - 2 * MARGIN;
}

void page_note(Page *page, const char *note) {
    svg_text(&page->svg, (Point){MARGIN, page->y + LINE_HEIGHT / 2.0}, "class='note' fill='#555'",
             label_fit(note, text_width(page)).text);
    page->y += LINE_HEIGHT;
}

void page_heading(Page *page, const char *title, const char *facts) {
    const ChartWindow *window = page->axis.window;
    Label times = window_show_times(window, window->from, window->to);
    if (window->period)
        times =
            label_print("%s, period %s", times.text,
                        label_of(timescale_duration(window->scale, (uint64_t)window->period)).text);
    Label both = label_print("%s; %s", times.text, facts);
    page->title = label_print("%s", title);
    svg_text(&page->svg, (Point){MARGIN, page->y + LINE_HEIGHT / 2.0},
             label_print("class='title' font-size='%d' font-weight='bold'", TITLE_SIZE).text,
             label_fit(title, text_width(page) * FONT_SIZE / TITLE_SIZE / BOLD).text);
    page->y += LINE_HEIGHT + 2;
    bool fits = label_width(both.text) <= text_width(page);
    page_note(page, fits ? both.text : times.text);
    if (!fits)
        page_note(page, facts);
    page->y += 2;
}

Box page_key(Page *page, const char *meaning) {
    Label label = label_fit(meaning, MAX_KEY_WIDTH);
    double width = SYMBOL_WIDTH + 6 + label_width(label.text);
    if (page->legend_x + width > MARGIN + text_width(page)) {
        page->legend_x = MARGIN;
        page->y += LINE_HEIGHT;
    }
    double x = page->legend_x, y = page->y + LINE_HEIGHT / 2.0;
    svg_text(&page->svg, (Point){x + SYMBOL_WIDTH + 6, y}, "class='key'", label.text);
    page->legend_x += (int)width + KEY_GAP;
    return (Box){x, y - SYMBOL_HEIGHT / 2.0, x + SYMBOL_WIDTH, y + SYMBOL_HEIGHT / 2.0};
}

void page_end_legend(Page *page) {
    page->y += LINE_HEIGHT + 8;
}

void page_axis(Page *page) {
    axis_draw_labels(&page->axis, &page->svg, page->y);
    page->y += axis_height(&page->axis);
}

/* A triangle with its base at x, that points at the chart. */
static void draw_pointer(Page *page, double x, double y, int length) {
    svg_print(&page->svg, "<path d='M%s %sv8l%d -4z' fill='" CONFLICT_COLOUR "'/>\n", px(x).text,
              px(y - 4).text, length);
}

void page_name(Page *page, double y, const char *name, bool has_conflict) {
    double left = page->axis.left, right = left + page->axis.width;
    Label label = label_fit(name, page->name_width);
    svg_text(&page->svg, (Point){left - NAME_GAP, y}, "class='name' text-anchor='end'", label.text);
    if (has_conflict)
        draw_pointer(page, left - NAME_GAP + 4, y, 7);
    if (page->axis.width <= SCREEN_WIDTH)
        return;
    svg_text(&page->svg, (Point){right + NAME_GAP, y}, "class='name-again'", label.text);
    if (has_conflict)
        draw_pointer(page, right + NAME_GAP - 4, y, -7);
}

/* The white ground keeps it readable on a dark page. There is no style sheet, which would leak
 * into an HTML page that has the chart inline. */
const Text *page_finish(Page *page) {
    Pool *pool = page->svg.pool;
    Text *document = pool_zeroed(pool, 1, sizeof *document);
    Pixels width = px(page->width), height = px(page->y + MARGIN);
    if (!document)
        return NULL;
    document->pool = pool;
    svg_print(document,
              "<svg xmlns='http://www.w3.org/2000/svg' width='%s' height='%s' viewBox='0 0 %s %s' "
              "font-family='Helvetica, Arial, sans-serif' font-size='%d' fill='#1b1f24'>\n",
              width.text, height.text, width.text, height.text, FONT_SIZE);
    svg_title(document, page->title.text);
    svg_print(document, "\n<rect width='%s' height='%s' fill='#fff'/>\n", width.text, height.text);
    text_add(document, text_string(&page->svg), page->svg.bytes.count);
    text_add_string(document, "</svg>\n");
    pool_free(pool, page->svg.bytes.at);
    return context_ok(pool->context) ? document : NULL;
}
