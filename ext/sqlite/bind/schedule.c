/* schedule_max, schedule_rows and schedule_model.
 *
 *     SELECT train, path, delay FROM schedule_max WHERE max_delay = '0:10' AND delay_step = 30; */
#include "conflict/headway/constraint.h"
#include "conflict/headway/departures.h"
#include "conflict/occupancy/constraint.h"
#include "conflict/separation/constraint.h"
#include "select/delays.h"
#include "select/export/listing.h"
#include "select/refinement.h"
#include "sqlite/bind/allocations_input.h"
#include "sqlite/bind/families.h"
#include "sqlite/bind/search.h"
#include "sqlite/bind/thread.h"
#include "timetable/trains.h"

static const Parameter ARG_DELAY_STEP = {"delay_step", PARAMETER_DURATION, "30",
                                         .sign = SIGN_POSITIVE};

static const Parameter ARG_WITH_DEPARTURES = {"with_departures", PARAMETER_OPTIONAL_TABLE,
                                              .example = "'departures'"};
static const Parameter ARG_WITH_HEADWAYS = {"with_headways", PARAMETER_OPTIONAL_TABLE,
                                            .example = "'headways'"};
static const Parameter ARG_WITH_THREADS = {"with_threads", PARAMETER_OPTIONAL_TABLE,
                                           .example = "'threads'"};

#define SCHEDULE_PARAMETERS                                                                        \
    &ARG_SOURCE, &ARG_PERIOD, &ARG_MARGIN, &ARG_CLOSED, &ARG_UNIT, &ARG_ALL_REQUIRED,              \
        &ARG_MAX_DELAY, &ARG_DELAY_STEP, &ARG_DELAY_COST, SEARCH_PARAMETERS(ARG_METHOD),           \
        &ARG_WITH_DEPARTURES, &ARG_WITH_HEADWAYS, &ARG_WITH_THREADS, &ARG_DISTANCE

typedef struct {
    Timescale scale;
    int64_t step; /* the delay of one step, in ticks */
    Options options;
    Holds holds;
    Itineraries itineraries;
    Departures departures;
    Threads threads;
    bool has_departures, has_threads;
    uint64_t row_count; /* of those three */
    Problem problem;
} ScheduleInput;

/* Each stage is done for all the tables before the next begins, since they must agree on the trains
 * and on the length of a tick before any rule is built. */
typedef struct {
    Call *call;
    ScheduleInput *input;
    Delays delays;
    HoldOptions hold_options;
    ThreadOptions thread_options;
    bool has_departures, has_threads;
    Table allocations, departures, headways, threads;
    const Roster *roster; /* of all the tables */
} Loader;

static bool check_needs(const Call *call, const Parameter *given, const Parameter *needed) {
    return !call_has(call, given) || call_has(call, needed) ||
           context_fail(call_pool(call)->context, FAULT_BAD_ARGUMENT,
                        "{%s} does nothing without {%s}" HINT "Add it, as in <AND >{%s =} %s",
                        given->name, needed->name, needed->name, needed->example);
}

static bool read_tables(Loader *loader) {
    Call *call = loader->call;
    bool shares = loader->has_departures || loader->has_threads;
    Trains *trains = shares ? trains_create(call_pool(call)) : NULL;
    loader->allocations.group_state = loader->departures.group_state = loader->threads.group_state =
        trains;
    bool ok =
        (trains || !shares) && check_needs(call, &ARG_WITH_HEADWAYS, &ARG_WITH_DEPARTURES) &&
        check_needs(call, &ARG_DISTANCE, &ARG_WITH_THREADS) &&
        call_read_periodic(call, &ARG_SOURCE, &loader->allocations) &&
        (!loader->has_departures || (call_read(call, &ARG_WITH_DEPARTURES, &loader->departures) &&
                                     call_read(call, &ARG_WITH_HEADWAYS, &loader->headways))) &&
        (!loader->has_threads || call_read_periodic(call, &ARG_WITH_THREADS, &loader->threads)) &&
        (!shares || trains_finish(trains));
    if (!ok)
        return false;
    loader->roster = table_roster(&loader->allocations);
    return delays_check(&loader->delays, loader->roster, call_pool(call)->context);
}

static bool fix_scale(Loader *loader) {
    Timescale *scale = &loader->input->scale;
    const Table *tables[] = {&loader->allocations, &loader->departures, &loader->threads},
                *first = tables[0];
    for (size_t i = 1; i < COUNT_OF(tables); i++) {
        first = first->time_form == FORM_NONE ? tables[i] : first;
        if (tables[i]->time_form != FORM_NONE && tables[i]->time_form != first->time_form)
            return table_fault(tables[i], FAULT_MIXED_TIMES, NO_ROW, NO_FIELD, value_null(),
                               "each of its times is %s, but each in table %s is %s" HINT
                               "Write them alike, or turn text into seconds with rail_time()",
                               form_name(tables[i]->time_form), first->name.text,
                               form_name(first->time_form));
    }
    *scale = (Timescale){.unit = call_unit(loader->call), .form = first->time_form};
    delays_note(&loader->delays, loader->roster, scale);
    return holds_note(&loader->allocations, &loader->hold_options, scale) &&
           (!loader->has_departures ||
            departures_note(&loader->departures, &loader->headways, scale)) &&
           (!loader->has_threads ||
            threads_note(&loader->threads, &loader->thread_options, scale)) &&
           table_fix_scale(&loader->allocations, scale);
}

static bool make_options(Loader *loader) {
    ScheduleInput *input = loader->input;
    input->step = timescale_ticks(&input->scale, loader->delays.step);
    return delays_make_options(&input->options, call_pool(loader->call), &loader->delays,
                               loader->roster, &input->scale);
}

static bool add_constraint(Constraint **list, Constraint *constraint) {
    while (*list)
        list = &(*list)->next;
    *list = constraint;
    return constraint != NULL;
}

static Constraint *constrain(const void *tables, Pool *pool, const Options *options,
                             uint32_t stride) {
    const ScheduleInput *input = tables;
    int64_t step = input->step * stride;
    Constraint *list = occupancy_constraint(pool, &input->itineraries, options, step);
    bool ok = list &&
              (!input->has_departures ||
               add_constraint(&list, headway_constraint(pool, &input->departures, step))) &&
              (!input->has_threads ||
               add_constraint(&list, separation_constraint(pool, &input->threads, options, step)));
    return ok ? list : NULL;
}

static bool make_problem(Loader *loader) {
    ScheduleInput *input = loader->input;
    input->has_departures = loader->has_departures;
    input->has_threads = loader->has_threads;
    input->row_count =
        (uint64_t)loader->allocations.count + loader->departures.count + loader->threads.count;
    if (!holds_build(&input->holds, &loader->allocations, &loader->hold_options, &input->scale) ||
        (loader->has_departures &&
         !departures_build(&input->departures, &loader->departures, &loader->headways,
                           &input->scale, loader->hold_options.period)) ||
        (loader->has_threads &&
         !threads_build(&input->threads, &loader->threads, &loader->thread_options, &input->scale)))
        return false;
    if (!itineraries_of_rows(&input->itineraries, call_pool(loader->call), &input->holds) ||
        !itineraries_find_own_runs(&input->itineraries, call_pool(loader->call)))
        return false;
    input->problem =
        (Problem){&input->options, constrain(input, call_pool(loader->call), &input->options, 1),
                  .all_required = call_integer(loader->call, &ARG_ALL_REQUIRED, 0) != 0};
    return input->problem.constraints != NULL;
}

/* A train without holds takes its place in time from the other tables. */
static bool order_trains(Loader *loader) {
    ScheduleInput *input = loader->input;
    Pool *pool = call_pool(loader->call);
    uint32_t count = roster_train_count(loader->roster);
    int64_t *start =
        occupancy_typical_times(pool, &input->itineraries, &input->options, input->step);
    int64_t *other = loader->has_threads ? threads_start_times(&input->threads, pool)
                                         : roster_create_starts(loader->roster, pool);
    if (!start || !other)
        return false;
    if (loader->has_departures)
        headway_note_starts(&input->departures, other);
    for (uint32_t train = 0; train < count; train++)
        start[train] = start[train] || other[train] == INT64_MAX ? start[train] : other[train];
    input->problem.start = start;
    return true;
}

static ScheduleInput *read_schedule_input(Call *call) {
    Loader loader = {
        .call = call,
        .input = pool_alloc(call_pool(call), 1, sizeof(ScheduleInput)),
        .delays = {call_quantity(call, &ARG_MAX_DELAY), call_quantity(call, &ARG_DELAY_STEP),
                   call_quantity(call, &ARG_DELAY_COST)},
        .hold_options = hold_options_of(call),
        .thread_options = thread_options_of(call),
        .has_departures = call_has(call, &ARG_WITH_DEPARTURES),
        .has_threads = call_has(call, &ARG_WITH_THREADS),
        .allocations = table_create(&ALLOCATIONS, call_pool(call)),
        .departures = table_create(&DEPARTURES, call_pool(call)),
        .headways = table_create(&HEADWAYS, call_pool(call)),
        .threads = table_create(&THREADS, call_pool(call)),
    };
    loader.allocations.packs_times = true;
    loader.hold_options.keeps_rows = loader.hold_options.is_lazy = true;
    loader.hold_options.may_move = call_has(call, &ARG_DELAY_STEP);
    bool ok = loader.input && read_tables(&loader) && fix_scale(&loader) && make_options(&loader) &&
              make_problem(&loader) && order_trains(&loader);
    table_release(&loader.allocations);
    table_release(&loader.departures);
    table_release(&loader.headways);
    table_release(&loader.threads);
    return ok ? loader.input : NULL;
}

typedef struct {
    Solution solution;
    ScheduleInput *input;
    int64_t step; /* the delay of one step of the solution's options, in ticks */
} Schedule;

static Value schedule_delay(const Schedule *schedule, uint32_t option) {
    uint32_t steps = option_steps(schedule->solution.problem.options, option);
    return timescale_duration(&schedule->input->scale, steps * (uint64_t)schedule->step);
}

/* For both schedule_max and schedule_rows, so that a statement with both solves once. */
static const void *load_solution(Call *call) {
    Solver solver = solver_of(call);
    Schedule *schedule = pool_alloc(call_pool(call), 1, sizeof *schedule);
    if (!schedule)
        return NULL;
    schedule->input = read_schedule_input(call);
    if (!schedule->input)
        return NULL;
    const ScheduleInput *input = schedule->input;
    DelayGrids grids = {&input->problem, input->row_count, constrain, input};
    uint32_t stride;
    if (!refinement_solve(&schedule->solution, &stride, call_pool(call), &grids,
                          method_of(call, &ARG_METHOD), &solver))
        return NULL;
    schedule->step = input->step * stride;
    return schedule;
}

enum { SCHEDULE_DELAY = SOLUTION_COLUMN_COUNT };

static Value train_cell(Scan *scan, int column) {
    if (column != SCHEDULE_DELAY)
        return solution_cell(scan, column);
    uint32_t option = solution_shown_option(scan);
    return option == NONE ? value_null() : schedule_delay(scan->input, option);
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

typedef struct {
    HoldRows rows;
    bool has_rows; /* a scan that starts again keeps them */
} ChosenRows;

static bool start_rows(Scan *scan) {
    const Schedule *schedule = scan->input;
    ChosenRows *chosen = scan->state;
    if (!chosen->has_rows)
        chosen->has_rows = delays_apply(&chosen->rows, scan->pool, &schedule->input->holds,
                                        &schedule->solution, schedule->step);
    return chosen->has_rows;
}

static bool next_row(Scan *scan) {
    return scan->index < ((const ChosenRows *)scan->state)->rows.count;
}

enum { ROW_RESOURCE, ROW_TRAIN, ROW_PATH, ROW_START, ROW_END, ROW_DELAY, ROW_STATUS, ROW_GROUP };

static Value row_cell(Scan *scan, int column) {
    const Schedule *schedule = scan->input;
    const Holds *holds = &schedule->input->holds;
    const HoldRow *row = &((const ChosenRows *)scan->state)->rows.at[scan->index];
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
        return schedule_delay(schedule,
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
    .load = load_solution,
    .state_size = sizeof(ChosenRows),
    .start = start_rows,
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
    const ScheduleInput *input = read_schedule_input(call);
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
    .functions = {&SCHEDULE_MAX, &SCHEDULE_ROWS, &SCHEDULE_MODEL, &RESCHEDULE_HOLDS},
};
