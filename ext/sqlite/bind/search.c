/* The arguments of a search, and rail_options.
 *
 *     SELECT name, meaning FROM rail_options; */
#include "sqlite/bind/search.h"

enum { DEFAULT_EFFORT = 10 };

static const char *const METHOD_NAMES[] = {GENERAL_METHODS, NULL};

const Parameter ARG_METHOD = {"method", PARAMETER_WORD, "'auto'", .words = METHOD_NAMES};
const Parameter ARG_EFFORT = {"effort", PARAMETER_NUMBER, "60", .sign = SIGN_NOT_NEGATIVE};
const Parameter ARG_TIME_LIMIT = {"time_limit", PARAMETER_DURATION, "30",
                                  .sign = SIGN_NOT_NEGATIVE};
const Parameter ARG_SEED = {"seed", PARAMETER_INTEGER, .example = "1"};
const Parameter ARG_SEARCH_OPTIONS = {"search_options", PARAMETER_ID,
                                      .example = "'long_turn = 1000'"};

static double real_of(const Call *call, const Parameter *parameter, double if_left_out) {
    return call_has(call, parameter) ? decimal_to_real(call_quantity(call, parameter).amount)
                                     : if_left_out;
}

static void begin_search(const Call *call) {
    Context *context = call_pool(call)->context;
    Shown buffer;
    Value options = id_key(call_id(call, &ARG_SEARCH_OPTIONS), &buffer);
    context->search->function = call_function_name(call);
    search_options_parse(&context->search->options, options.bytes, options.size, context);
}

Solver solver_of(const Call *call) {
    begin_search(call);
    double effort =
        real_of(call, &ARG_EFFORT, call_has(call, &ARG_TIME_LIMIT) ? UNLIMITED : DEFAULT_EFFORT);
    return (Solver){
        .budget = budget_start(call_pool(call)->context, effort,
                               real_of(call, &ARG_TIME_LIMIT, UNLIMITED)),
        .method = TECHNIQUE_ANY,
        .random = (uint64_t)call_integer(call, &ARG_SEED, 0),
    };
}

static const void *load_options(Call *call) {
    (void)call;
    return OPTION_TABLE + 1;
}

static bool next_option(Scan *scan) {
    return scan->index + 1 < OPTION_COUNT;
}

static Value option_cell(Scan *scan, int column) {
    const OptionRow *row = (const OptionRow *)scan->input + scan->index;
    Value cells[] = {search_name_show(row->name, &scan->buffer), value_integer(row->usual),
                     value_integer(row->least), value_integer(row->most),
                     value_string(row->meaning)};
    return cells[column];
}

const Function RAIL_OPTIONS = {
    .name = "rail_options",
    .columns = {{"name", COLUMN_TEXT},
                {"default_value", COLUMN_INTEGER},
                {"least", COLUMN_INTEGER},
                {"most", COLUMN_INTEGER},
                {"meaning", COLUMN_TEXT}},
    .load = load_options,
    .next = next_option,
    .cell = option_cell,
};
