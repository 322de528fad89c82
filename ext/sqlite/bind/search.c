/* The arguments of a search, the rows of its solution, and rail_options.
 *
 *     SELECT name, meaning FROM rail_options; */
#include "sqlite/bind/search.h"

#include "value/json.h"

enum { DEFAULT_EFFORT = 10 };

static const char *const METHOD_NAMES[] = {GENERAL_METHODS, NULL};

const Parameter ARG_METHOD = {"method", PARAMETER_WORD, "'auto'", .words = METHOD_NAMES};
const Parameter ARG_EFFORT = {"effort", PARAMETER_NUMBER, "60", .sign = SIGN_NOT_NEGATIVE};
const Parameter ARG_ALL_REQUIRED = {"all_required", PARAMETER_FLAG, .example = "1"};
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

static Value listed_option_cell(Scan *scan, int column) {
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
    .cell = listed_option_cell,
};

bool solution_next(Scan *scan) {
    const Solution *solution = scan->input;
    ((SolutionScan *)scan->state)->closest = NONE;
    return scan->index < roster_train_count(solution->problem.options->roster);
}

uint32_t solution_shown_option(Scan *scan) {
    SolutionScan *state = scan->state;
    if (state->closest == NONE)
        state->closest =
            explain_closest(scan->input, (uint32_t)scan->index, scan->pool, &state->clashes);
    return state->closest;
}

static void add_clash(Text *json, const Options *options, const Clash *clash) {
    uint32_t path = options->path_of[clash->option];
    json_open(json, '{');
    json_key(json, value_string("train"));
    json_value(json, roster_train_id(options->roster, path));
    json_key(json, value_string("path"));
    json_value(json, roster_path_id(options->roster, path));
    json_key(json, value_string("resource"));
    json_value(json, clash->place);
    json_close(json, '}');
}

static Value blocked_by_cell(Scan *scan, uint32_t option) {
    const Solution *solution = scan->input;
    const Options *options = solution->problem.options;
    Clashes *clashes = &((SolutionScan *)scan->state)->clashes;
    bool runs_freely =
        solution->chosen[scan->index] != NONE && !option_path(options, option)->fixed;
    if (runs_freely || !explain_clashes(solution, option, scan->pool, clashes) || !clashes->count)
        return value_null();
    json_open(&scan->text, '[');
    for (size_t i = 0; i < clashes->count; i++)
        add_clash(&scan->text, options, &clashes->at[i]);
    json_close(&scan->text, ']');
    return json_result(&scan->text);
}

static Value option_cell(Scan *scan, int column) {
    const Options *options = ((const Solution *)scan->input)->problem.options;
    uint32_t option = solution_shown_option(scan);
    if (option == NONE)
        return value_null();
    if (column == SOLUTION_PATH)
        return roster_path_id(options->roster, options->path_of[option]);
    return column == SOLUTION_WEIGHT ? weight_value(option_path(options, option)->weight)
                                     : blocked_by_cell(scan, option);
}

Value solution_cell(Scan *scan, int column) {
    const Solution *solution = scan->input;
    const Options *options = solution->problem.options;
    switch (column) {
    case SOLUTION_TRAIN:
        return ids_value(&options->roster->trains, (uint32_t)scan->index);
    case SOLUTION_CHOSEN:
        return value_integer(solution->chosen[scan->index] != NONE);
    case SOLUTION_STATUS:
        return value_string(outcome_name(solution->outcome));
    case SOLUTION_OBJECTIVE:
        return options_worth_value(options, solution->objective);
    case SOLUTION_UPPER_BOUND:
        return options_worth_value(options, solution->upper_bound);
    case SOLUTION_SOLVED_BY:
        return value_string(solution->solved_by);
    default:
        return option_cell(scan, column);
    }
}
