/* chart_occupation, chart_stairway, chart_threads and chart_timetable.
 *
 *     SELECT writefile('day.svg', svg) FROM chart_occupation WHERE from_time = '8:00'; */
#include "chart/calls.h"
#include "chart/holds.h"
#include "chart/threads.h"
#include "sqlite/bind/allocations_input.h"
#include "sqlite/bind/families.h"
#include "sqlite/bind/thread.h"
#include "sqlite/bind/timetable_input.h"

static const Parameter ARG_ALONG = {"along", PARAMETER_ID, .example = "'IC 502'"};
static const Parameter ARG_WIDTH = {"width", PARAMETER_INTEGER, "1200", .sign = SIGN_POSITIVE};
static const Parameter ARG_TITLE = {"title", PARAMETER_ID, .example = "'Works at Brackwell'"};
static const Parameter ARG_COLOUR_BY = {"colour_by", PARAMETER_ID, .example = "'train_type'"};
static const Parameter ARG_BASELINE = {"baseline", PARAMETER_OPTIONAL_TABLE, .example = "'plan'"};
static const Parameter ARG_ROW_ORDER = {"row_order", PARAMETER_ID, .example = "'A, B, C'"};

#define HOLD_CHART_PARAMETERS                                                                      \
    &ARG_SOURCE, &ARG_FROM_TIME, &ARG_TO_TIME, &ARG_PERIOD, &ARG_MARGIN, &ARG_CLOSED, &ARG_UNIT,   \
        &ARG_WIDTH

#define STYLE_PARAMETERS                                                                           \
    .later_parameters = {&ARG_TITLE, &ARG_COLOUR_BY, &ARG_BASELINE, &ARG_ROW_ORDER}

enum { CHART_SVG, CHART_LAYOUT };

#define WITH_LAYOUT                                                                                \
    .columns = {[CHART_SVG] = {"svg", COLUMN_TEXT}, [CHART_LAYOUT] = {"layout", COLUMN_TEXT}},     \
    .first_hidden = CHART_LAYOUT

/* The input of a chart that is drawn as it is loaded. One without a document gives no row. */
typedef struct {
    const Text *svg;
    Text layout;
} DrawnChart;

static const DrawnChart NO_CHART = {0};

static bool next_chart(Scan *scan) {
    return scan->index == 0 && ((const DrawnChart *)scan->input)->svg;
}

static Value text_cell(const Text *text) {
    return text ? value_text(text->bytes.at, text->bytes.count) : value_null();
}

static Value chart_cell(Scan *scan, int column) {
    const DrawnChart *chart = scan->input;
    return text_cell(column == CHART_SVG ? chart->svg : &chart->layout);
}

#define CHART_ROW .next = next_chart, .cell = chart_cell

static DrawnChart *drawn(Call *call, const Text *svg) {
    DrawnChart *chart = svg ? pool_zeroed(call_pool(call), 1, sizeof *chart) : NULL;
    if (chart)
        chart->svg = svg;
    return chart;
}

/* A copy, or NULL if it is left out. */
static const char *text_of(const Call *call, const Parameter *parameter, bool is_shown) {
    if (!call_has(call, parameter))
        return NULL;
    Shown buffer;
    Label label = label_of(call_id(call, parameter));
    Value text = is_shown ? value_string(label.text) : id_key(call_id(call, parameter), &buffer);
    return pool_copy(call_pool(call), text.bytes, text.size);
}

static ChartOptions chart_options_of(const Call *call) {
    return (ChartOptions){
        .from_time = call_quantity(call, &ARG_FROM_TIME),
        .to_time = call_quantity(call, &ARG_TO_TIME),
        .width = call_integer(call, &ARG_WIDTH, 0),
        .title = text_of(call, &ARG_TITLE, true),
        .row_order = text_of(call, &ARG_ROW_ORDER, false),
        .groups.column = text_of(call, &ARG_COLOUR_BY, false),
    };
}

/* Reads a table, and starts its scale. `options` get the colours of the source's trains. */
static bool read_for_chart(Call *call, const Parameter *parameter, Table *table,
                           ChartOptions *options, Timescale *scale) {
    ColourColumn colours = {.groups = options->groups};
    bool ok = colour_column_add(&colours, table) && call_read_periodic(call, parameter, table) &&
              colour_column_take(&colours, table);
    options->groups = colours.groups;
    *scale = (Timescale){.unit = call_unit(call), .form = table->time_form};
    return ok && chart_options_note(options, scale, table->pool->context);
}

static bool read_chart_holds(Call *call, const Parameter *parameter, Holds *holds,
                             ChartOptions *chart_options) {
    Table table = table_create(&ALLOCATIONS, call_pool(call));
    HoldOptions options = hold_options_of(call);
    Timescale scale;
    bool ok = read_for_chart(call, parameter, &table, chart_options, &scale) &&
              holds_note(&table, &options, &scale) && table_fix_scale(&table, &scale) &&
              holds_build(holds, &table, &options, &scale);
    table_release(&table);
    return ok;
}

static bool read_hold_chart(Call *call, HoldChart *chart, Holds *holds) {
    Holds other;
    *chart = (HoldChart){call_pool(call), holds, chart_options_of(call),
                         call_quantity(call, &ARG_MARGIN)};
    return read_chart_holds(call, &ARG_SOURCE, holds, &chart->options) &&
           (!call_has(call, &ARG_BASELINE) ||
            (read_chart_holds(call, &ARG_BASELINE, &other, &(ChartOptions){0}) &&
             baseline_of_holds(&chart->options.baseline, chart->pool, holds, &other)));
}

static const void *load_occupation(Call *call) {
    HoldChart chart;
    Holds holds;
    uint32_t resource;
    if (!read_hold_chart(call, &chart, &holds))
        return NULL;
    if (!call_has(call, &ARG_ONLY_RESOURCE))
        return drawn(call, chart_occupation(&chart));
    if (!call_pick_group(call, holds.resources, &resource))
        return NULL;
    return resource == NONE ? &NO_CHART : drawn(call, chart_schema(&chart, resource));
}

static const Function CHART_OCCUPATION = {
    .name = "chart_occupation",
    .parameters = {&ARG_ONLY_RESOURCE, HOLD_CHART_PARAMETERS},
    STYLE_PARAMETERS,
    .columns = {{"svg", COLUMN_TEXT}},
    .load = load_occupation,
    CHART_ROW,
};

static const DrawnChart *draw_stairway(Call *call, const HoldChart *chart, uint32_t train) {
    Text layout = {.pool = call_pool(call)};
    DrawnChart *result = drawn(call, chart_stairway(chart, train, &layout));
    if (result)
        result->layout = layout;
    return result;
}

static const void *load_stairway(Call *call) {
    HoldChart chart;
    Holds holds;
    if (!read_hold_chart(call, &chart, &holds))
        return NULL;
    const Ids *trains = &holds.roster->trains;
    uint32_t train = ids_find(trains, call_id(call, &ARG_ALONG));
    if (train != NONE)
        return draw_stairway(call, &chart, train);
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
    STYLE_PARAMETERS,
    WITH_LAYOUT,
    .load = load_stairway,
    CHART_ROW,
};

static bool read_threads(Call *call, const Parameter *parameter, Threads *threads,
                         ChartOptions *chart_options) {
    Table table = table_create(&THREADS, call_pool(call));
    ThreadOptions options = thread_options_of(call);
    Timescale scale;
    bool ok = read_for_chart(call, parameter, &table, chart_options, &scale) &&
              threads_note(&table, &options, &scale) && table_fix_scale(&table, &scale) &&
              threads_build(threads, &table, &options, &scale);
    table_release(&table);
    return ok;
}

static const void *load_threads(Call *call) {
    Pool *pool = call_pool(call);
    ChartOptions options = chart_options_of(call);
    Threads threads, other;
    if (!read_threads(call, &ARG_SOURCE, &threads, &options) ||
        (call_has(call, &ARG_BASELINE) &&
         !(read_threads(call, &ARG_BASELINE, &other, &(ChartOptions){0}) &&
           baseline_of_threads(&options.baseline, pool, &threads, &other))))
        return NULL;
    return drawn(call, chart_threads(pool, &threads, &options, call_quantity(call, &ARG_DISTANCE)));
}

static const Function CHART_THREADS = {
    .name = "chart_threads",
    .parameters = {&ARG_SOURCE, &ARG_DISTANCE, &ARG_FROM_TIME, &ARG_TO_TIME, &ARG_PERIOD, &ARG_UNIT,
                   &ARG_WIDTH},
    STYLE_PARAMETERS,
    .columns = {{"svg", COLUMN_TEXT}},
    .load = load_threads,
    CHART_ROW,
};

static bool read_baseline_calls(Call *call, CallChart *chart, const TimetableOptions *options) {
    const Timetable *timetable = read_other_calls(call, &ARG_BASELINE, options);
    Threads other;
    bool is_to_scale;
    return timetable && calls_as_threads(&other, &is_to_scale, call_pool(call), timetable) &&
           baseline_of_threads(&chart->options.baseline, call_pool(call), &chart->threads, &other);
}

static const void *load_call_chart(Call *call) {
    Pool *pool = call_pool(call);
    CallChart *chart = pool_zeroed(pool, 1, sizeof *chart);
    if (!chart)
        return NULL;
    chart->options = chart_options_of(call);
    TimetableOptions options = timetable_options_of(call);
    options.skips_terms = true;
    options.others[0] = (ScaledArgument){"from_time", chart->options.from_time, .is_time = true};
    options.others[1] = (ScaledArgument){"to_time", chart->options.to_time, .is_time = true};
    ColourColumn colours = {.groups = chart->options.groups};
    if (!chart_options_check(&chart->options, pool->context))
        return NULL;
    chart->timetable = read_coloured_timetable(call, &options, &colours);
    chart->options.groups = colours.groups;
    return chart->timetable &&
                   calls_as_threads(&chart->threads, &chart->is_to_scale, pool, chart->timetable) &&
                   (!call_has(call, &ARG_BASELINE) || read_baseline_calls(call, chart, &options))
               ? chart
               : NULL;
}

static bool next_call_chart(Scan *scan) {
    return scan->index == 0;
}

/* Each is made when it is asked for, since a layout may have more than a picture can. */
static Value call_chart_cell(Scan *scan, int column) {
    if (column == CHART_SVG)
        return text_cell(chart_timetable(&scan->of_group, scan->input));
    return text_cell(chart_timetable_layout(&scan->text, &scan->of_group, scan->input) ? &scan->text
                                                                                       : NULL);
}

static const Function CHART_TIMETABLE = {
    .name = "chart_timetable",
    .parameters = {TIMETABLE_PARAMETERS, &ARG_PERIOD, &ARG_FROM_TIME, &ARG_TO_TIME, &ARG_WIDTH},
    STYLE_PARAMETERS,
    WITH_LAYOUT,
    .load = load_call_chart,
    .next = next_call_chart,
    .cell = call_chart_cell,
};

const Family CHART_FAMILY = {
    .functions = {&CHART_OCCUPATION, &CHART_STAIRWAY, &CHART_THREADS, &CHART_TIMETABLE}};
