#include "chart/threads.h"

#include "chart/stations.h"
#include "chart/strokes.h"

/* Pixels for each run of the busiest line and direction: what is good, and what is still legible.
 */
enum { GOOD_PITCH = 32, MIN_PITCH = 3 };

static bool start_page(Page *page, const Diagram *diagram, const ChartOptions *options) {
    size_t most = 0;
    for (size_t i = 0; i < 2 * diagram->lines.count; i++) {
        size_t runs = diagram->lines.at[i / 2].runs[i % 2];
        most = runs > most ? runs : most;
    }
    double width = page_axis_width(options, (double)(GOOD_PITCH * most));
    page_start(page, diagram->pool, &diagram->window, width, stations_width(diagram));
    return most <= (size_t)width / MIN_PITCH ||
           window_refuse(&diagram->window, diagram->pool->context, (size_t)width / MIN_PITCH,
                         "runs side by side", "give a larger width");
}

static Label facts_of(const Diagram *diagram, Quantity distance) {
    Label facts =
        label_print("%s, %s, %s", label_count(diagram->palette.trains.count, "train").text,
                    label_count(diagram->strokes.count, "run").text,
                    label_count(diagram->conflicts.count, "conflict").text);
    if (distance.form == FORM_NONE)
        return facts;
    return label_print("%s; distance %s", facts.text,
                       label_of(decimal_to_value(distance.amount)).text);
}

const Text *chart_threads(const Threads *threads, const Table *table, const ChartOptions *options,
                          Quantity distance) {
    Diagram diagram;
    Dashes dashes;
    Page page;
    if (!diagram_build(&diagram, threads, table, options) ||
        !dashes_deal(&dashes, table->pool, threads) || !start_page(&page, &diagram, options))
        return NULL;
    page_heading(&page, "Time and distance", facts_of(&diagram, distance).text);
    if (!diagram.strokes.count) {
        page_note(&page, "No train runs in this window.");
        return page_finish(&page);
    }
    strokes_draw_legend(&diagram, &dashes, &page);
    return stations_draw(&diagram, &page) && strokes_draw(&diagram, &dashes, &page)
               ? page_finish(&page)
               : NULL;
}
