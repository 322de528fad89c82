/* schedule_max, schedule_rows and schedule_model.
 *
 *     SELECT train, path, delay FROM schedule_max WHERE max_delay = '0:10' AND delay_step = 30; */
#include "select/delays.h"
#include "select/export/listing.h"
#include "sqlite/bind/families.h"
#include "sqlite/bind/schedule_input.h"

typedef struct {
    Solution solution;
    ScheduleInput *input;
} Schedule;

static Schedule *solve_call(Call *call, bool keeps_rows) {
    Solver solver = solver_of(call);
    Schedule *schedule = pool_alloc(call_pool(call), 1, sizeof *schedule);
    if (!schedule)
        return NULL;
    schedule->input = read_schedule_input(call, keeps_rows);
    bool ok = schedule->input &&
              solution_find(&schedule->solution, call_pool(call), &schedule->input->problem,
                            method_of(call, &ARG_METHOD), &solver);
    return ok ? schedule : NULL;
}

static const void *load_solution(Call *call) {
    return solve_call(call, false);
}

enum { SCHEDULE_DELAY = SOLUTION_COLUMN_COUNT };

static Value train_cell(Scan *scan, int column) {
    if (column != SCHEDULE_DELAY)
        return solution_cell(scan, column);
    uint32_t option = solution_shown_option(scan);
    return option == NONE ? value_null()
                          : schedule_delay(((const Schedule *)scan->input)->input, option);
}

static const Function SCHEDULE_MAX = {
    .name = "schedule_max",
    .parameters = {SCHEDULE_PARAMETERS, &ARG_SEARCH_OPTIONS},
    .columns = {SOLUTION_COLUMNS, [SCHEDULE_DELAY] = {"delay", COLUMN_NUMBER}},
    .load = load_solution,
    .state_size = sizeof(SolutionScan),
    .next = solution_next,
    .cell = train_cell,
};

static const void *load_rows(Call *call) {
    Schedule *schedule = solve_call(call, true);
    bool ok = schedule && chosen_rows_apply(&schedule->input->holds, &schedule->solution,
                                            schedule->input->step, call_pool(call)->context);
    return ok ? schedule : NULL;
}

static bool next_row(Scan *scan) {
    return scan->index < ((const Schedule *)scan->input)->input->holds.row_count;
}

enum { ROW_RESOURCE, ROW_TRAIN, ROW_PATH, ROW_START, ROW_END, ROW_DELAY, ROW_STATUS, ROW_GROUP };

static Value row_cell(Scan *scan, int column) {
    const Schedule *schedule = scan->input;
    const Holds *holds = &schedule->input->holds;
    const HoldRow *row = &holds->rows[scan->index];
    switch (column) {
    case ROW_RESOURCE:
        return ids_value(holds->resources, row->resource);
    case ROW_TRAIN:
        return roster_train_id(holds->roster, row->hold.path);
    case ROW_PATH:
        return roster_path_id(holds->roster, row->hold.path);
    case ROW_START:
        return timescale_time(&holds->scale, row->hold.start, &scan->buffer);
    case ROW_END:
        return timescale_time(&holds->scale, row->hold.end, &scan->buffer);
    case ROW_DELAY:
        return schedule_delay(schedule->input,
                              schedule->solution.chosen[holds->roster->train_of[row->hold.path]]);
    case ROW_STATUS:
        return value_string(outcome_name(schedule->solution.outcome));
    default:
        return ids_value(holds->share_groups, row->hold.share_group);
    }
}

static const Function SCHEDULE_ROWS = {
    .name = "schedule_rows",
    .parameters = {SCHEDULE_PARAMETERS, &ARG_SEARCH_OPTIONS},
    .columns =
        {
            [ROW_RESOURCE] = {"resource", COLUMN_ID},
            [ROW_TRAIN] = {"train", COLUMN_ID},
            [ROW_PATH] = {"path", COLUMN_ID},
            [ROW_START] = {"start_time", COLUMN_ANY},
            [ROW_END] = {"end_time", COLUMN_ANY},
            [ROW_DELAY] = {"delay", COLUMN_NUMBER},
            [ROW_STATUS] = {"status", COLUMN_TEXT},
            [ROW_GROUP] = {"share_group", COLUMN_ID},
        },
    .load = load_rows,
    .next = next_row,
    .cell = row_cell,
};

/* In the order of Format and of Formulation. */
static const char *const FORMATS[] = {"lp", "mps", NULL};
static const char *const FORMULATIONS[] = {"cliques", "pairs", NULL};

static const Parameter ARG_FORMAT = {"format", PARAMETER_WORD, "'mps'", .words = FORMATS};
static const Parameter ARG_FORMULATION = {"formulation", PARAMETER_WORD, "'pairs'",
                                          .words = FORMULATIONS};

static const void *load_listing(Call *call) {
    Pool *pool = call_pool(call);
    const ScheduleInput *input = read_schedule_input(call, false);
    Program *program = pool_alloc(pool, 1, sizeof *program);
    Listing *listing = pool_alloc(pool, 1, sizeof *listing);
    if (!input || !program || !listing ||
        !program_build(program, pool, &input->problem,
                       (Formulation)call_integer(call, &ARG_FORMULATION, FORMULATION_CLIQUES)))
        return NULL;
    *listing = (Listing){program, (Format)call_integer(call, &ARG_FORMAT, FORMAT_LP), &input->scale,
                         .step = input->step};
    return listing_prepare(listing, pool) ? listing : NULL;
}

static bool start_lines(Scan *scan) {
    lines_start(scan->state, scan->pool, scan->input);
    return true;
}

static bool next_line(Scan *scan) {
    return lines_next(scan->state);
}

static Value line_cell(Scan *scan, int column) {
    (void)column;
    return ((const Lines *)scan->state)->line;
}

static const Function SCHEDULE_MODEL = {
    .name = "schedule_model",
    .parameters = {SCHEDULE_PARAMETERS, &ARG_FORMAT, &ARG_FORMULATION},
    .columns = {{"line", COLUMN_TEXT}},
    .load = load_listing,
    .state_size = sizeof(Lines),
    .start = start_lines,
    .next = next_line,
    .cell = line_cell,
};

const Family SCHEDULE_FAMILY = {
    .functions = {&SCHEDULE_MAX, &SCHEDULE_ROWS, &SCHEDULE_MODEL},
};
