#include "sqlite/bind/solution_rows.h"

#include "value/json.h"

const Parameter ARG_ALL_REQUIRED = {"all_required", PARAMETER_FLAG, .example = "1"};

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
