/* chart_occupation, chart_stairway and chart_threads.
 *
 *     SELECT writefile('day.svg', svg) FROM chart_occupation WHERE from_time = '8:00'; */
#include "chart/holds.h"
#include "chart/threads.h"
#include "sqlite/bind/allocations_input.h"
#include "sqlite/bind/families.h"
#include "sqlite/bind/thread.h"

static const Parameter ARG_ALONG = {"along", PARAMETER_ID, .example = "'IC 502'"};
static const Parameter ARG_WIDTH = {"width", PARAMETER_INTEGER, "1200", .sign = SIGN_POSITIVE};

#define HOLD_CHART_PARAMETERS                                                                      \
    &ARG_SOURCE, &ARG_FROM_TIME, &ARG_TO_TIME, &ARG_PERIOD, &ARG_MARGIN, &ARG_CLOSED, &ARG_UNIT,   \
        &ARG_WIDTH

/* The input of each function is its document. An empty one gives no row. */
static const Text NO_CHART = {0};

static bool next_chart(Scan *scan) {
    return scan->index == 0 && ((const Text *)scan->input)->bytes.count;
}

static Value chart_cell(Scan *scan, int column) {
    const Text *svg = scan->input;
    (void)column;
    return value_text(svg->bytes.at, svg->bytes.count);
}

#define CHART_ROW .columns = {{"svg", COLUMN_TEXT}}, .next = next_chart, .cell = chart_cell

static ChartOptions chart_options_of(const Call *call) {
    return (ChartOptions){call_quantity(call, &ARG_FROM_TIME), call_quantity(call, &ARG_TO_TIME),
                          call_integer(call, &ARG_WIDTH, 0)};
}

static bool build_holds(Holds *holds, Table *table, const Call *call) {
    HoldOptions options = hold_options_of(call);
    ChartOptions chart_options = chart_options_of(call);
    Timescale scale = {.unit = call_unit(call), .form = table->time_form};
    return chart_options_note(&chart_options, &scale, table->pool->context) &&
           holds_note(table, &options, &scale) && table_fix_scale(table, &scale) &&
           holds_build(holds, table, &options, &scale);
}

static bool read_hold_chart(Call *call, HoldChart *chart, Holds *holds) {
    Table table = table_create(&ALLOCATIONS, call_pool(call));
    bool ok = call_read_periodic(call, &ARG_SOURCE, &table) && build_holds(holds, &table, call);
    table_release(&table);
    *chart = (HoldChart){call_pool(call), holds, chart_options_of(call),
                         call_quantity(call, &ARG_MARGIN)};
    return ok;
}

static const void *load_occupation(Call *call) {
    HoldChart chart;
    Holds holds;
    uint32_t resource;
    if (!read_hold_chart(call, &chart, &holds))
        return NULL;
    if (!call_has(call, &ARG_ONLY_RESOURCE))
        return chart_occupation(&chart);
    if (!call_pick_group(call, holds.resources, &resource))
        return NULL;
    return resource == NONE ? &NO_CHART : chart_schema(&chart, resource);
}

static const Function CHART_OCCUPATION = {
    .name = "chart_occupation",
    .parameters = {&ARG_ONLY_RESOURCE, HOLD_CHART_PARAMETERS},
    .load = load_occupation,
    CHART_ROW,
};

static const void *load_stairway(Call *call) {
    HoldChart chart;
    Holds holds;
    if (!read_hold_chart(call, &chart, &holds))
        return NULL;
    const Ids *trains = &holds.roster->trains;
    uint32_t train = ids_find(trains, call_id(call, &ARG_ALONG));
    if (train != NONE)
        return chart_stairway(&chart, train);
    argument_fail(call_pool(call)->context, FAULT_UNKNOWN_ID, "along",
                  value_show(call_id(call, &ARG_ALONG)),
                  "the table has no such train" HINT
                  "Name the train whose route is to be drawn, as in <chart_stairway(>%s<)>",
                  ids_count(trains) ? ids_show(trains, 0).text : ARG_ALONG.example);
    return NULL;
}

static const Function CHART_STAIRWAY = {
    .name = "chart_stairway",
    .parameters = {&ARG_ALONG, HOLD_CHART_PARAMETERS},
    .load = load_stairway,
    CHART_ROW,
};

static const Text *draw_threads(Table *table, const Call *call) {
    ThreadOptions options = thread_options_of(call);
    ChartOptions chart_options = chart_options_of(call);
    Timescale scale = {.unit = call_unit(call), .form = table->time_form};
    Threads threads;
    if (!chart_options_note(&chart_options, &scale, table->pool->context) ||
        !threads_note(table, &options, &scale) || !table_fix_scale(table, &scale) ||
        !threads_build(&threads, table, &options, &scale))
        return NULL;
    return chart_threads(&threads, table, &chart_options, options.distance);
}

static const void *load_threads(Call *call) {
    Table table = table_create(&THREADS, call_pool(call));
    const Text *svg =
        call_read_periodic(call, &ARG_SOURCE, &table) ? draw_threads(&table, call) : NULL;
    table_release(&table);
    return svg;
}

static const Function CHART_THREADS = {
    .name = "chart_threads",
    .parameters = {&ARG_SOURCE, &ARG_DISTANCE, &ARG_FROM_TIME, &ARG_TO_TIME, &ARG_PERIOD, &ARG_UNIT,
                   &ARG_WIDTH},
    .load = load_threads,
    CHART_ROW,
};

const Family CHART_FAMILY = {.functions = {&CHART_OCCUPATION, &CHART_STAIRWAY, &CHART_THREADS}};
