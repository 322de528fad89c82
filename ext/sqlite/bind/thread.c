/* thread_pairs and thread_max.
 *
 *     SELECT train_a, train_b, time, gap FROM thread_pairs WHERE distance = 2000; */
#include "sqlite/bind/thread.h"

#include "conflict/separation/constraint.h"
#include "conflict/separation/pairs.h"
#include "sqlite/bind/families.h"
#include "sqlite/bind/search.h"

const Parameter ARG_DISTANCE = {"distance", PARAMETER_NUMBER, "2000", .sign = SIGN_NOT_NEGATIVE};

#define THREAD_PARAMETERS &ARG_SOURCE, &ARG_DISTANCE, &ARG_PERIOD, &ARG_UNIT

ThreadOptions thread_options_of(const Call *call) {
    return (ThreadOptions){call_quantity(call, &ARG_DISTANCE), call_quantity(call, &ARG_PERIOD)};
}

static bool build(Threads *threads, Table *table, const Call *call) {
    ThreadOptions options = thread_options_of(call);
    Timescale scale = {.unit = call_unit(call), .form = table->time_form};
    return threads_note(table, &options, &scale) && table_fix_scale(table, &scale) &&
           threads_build(threads, table, &options, &scale);
}

static const void *load_threads(Call *call) {
    Threads *threads = pool_alloc(call_pool(call), 1, sizeof *threads);
    Table table = table_create(&THREADS, call_pool(call));
    bool ok =
        threads && call_read_periodic(call, &ARG_SOURCE, &table) && build(threads, &table, call);
    table_release(&table);
    return ok ? threads : NULL;
}

static const void *load_index(Call *call) {
    const Threads *threads = load_threads(call);
    LegIndex *index = pool_alloc(call_pool(call), 1, sizeof *index);
    return threads && index && leg_index_build(index, call_pool(call), threads, NULL) ? index
                                                                                      : NULL;
}

static bool start_pairs(Scan *scan) {
    return thread_pairs_start(scan->state, scan->pool, scan->input);
}

static bool next_pair(Scan *scan) {
    return thread_pairs_next(scan->state);
}

enum {
    PAIR_TRAIN_A,
    PAIR_PATH_A,
    PAIR_TRAIN_B,
    PAIR_PATH_B,
    PAIR_FROM_STATION,
    PAIR_TO_STATION,
    PAIR_TRACK,
    PAIR_DIRECTION,
    PAIR_TIME,
    PAIR_GAP
};

static Value pair_cell(Scan *scan, int column) {
    const Threads *threads = ((const LegIndex *)scan->input)->threads;
    const ThreadPair *pair = ((const ThreadPairs *)scan->state)->pair;
    const LineTrack *track = &threads->tracks[leg_track(pair->a)];
    uint32_t path = column < PAIR_TRAIN_B ? pair->a->path : pair->b->path;
    Ratio time = pair->approach.time;
    switch (column) {
    case PAIR_TRAIN_A:
    case PAIR_TRAIN_B:
        return roster_train_id(threads->roster, path);
    case PAIR_PATH_A:
    case PAIR_PATH_B:
        return roster_path_id(threads->roster, path);
    case PAIR_FROM_STATION:
    case PAIR_TO_STATION:
        return ids_value(threads->stations, (column == PAIR_TO_STATION) == leg_is_backward(pair->a)
                                                ? track->lower_station
                                                : track->upper_station);
    case PAIR_TRACK:
        return ids_value(threads->track_names, track->name);
    case PAIR_DIRECTION:
        return value_string(thread_pair_is_opposite(pair) ? "opposite" : "same");
    case PAIR_TIME:
        time.whole += threads->origin;
        return fraction_to_value(&threads->scale, time, &scan->buffer);
    default:
        return fraction_to_value(&threads->ruler, pair->approach.gap, &scan->buffer);
    }
}

static const Function THREAD_PAIRS = {
    .name = "thread_pairs",
    .parameters = {THREAD_PARAMETERS, &ARG_MAX_ROWS},
    .columns =
        {
            [PAIR_TRAIN_A] = {"train_a", COLUMN_ID},
            [PAIR_PATH_A] = {"path_a", COLUMN_ID},
            [PAIR_TRAIN_B] = {"train_b", COLUMN_ID},
            [PAIR_PATH_B] = {"path_b", COLUMN_ID},
            [PAIR_FROM_STATION] = {"from_station", COLUMN_ID},
            [PAIR_TO_STATION] = {"to_station", COLUMN_ID},
            [PAIR_TRACK] = {"track", COLUMN_ID},
            [PAIR_DIRECTION] = {"direction", COLUMN_TEXT},
            [PAIR_TIME] = {"time", COLUMN_ANY},
            [PAIR_GAP] = {"gap", COLUMN_NUMBER},
        },
    .load = load_index,
    .state_size = sizeof(ThreadPairs),
    .start = start_pairs,
    .next = next_pair,
    .cell = pair_cell,
};

static const void *load_solution(Call *call) {
    Pool *pool = call_pool(call);
    Solver solver = solver_of(call);
    const Threads *threads = load_threads(call);
    Solution *solution = pool_alloc(pool, 1, sizeof *solution);
    Options *options = pool_alloc(pool, 1, sizeof *options);
    if (!threads || !solution || !options || !options_create(options, pool, threads->roster, NULL))
        return NULL;
    Problem problem = {options, separation_constraint(pool, threads, options, 0),
                       .all_required = call_integer(call, &ARG_ALL_REQUIRED, 0) != 0,
                       .start = threads_start_times(threads, pool)};
    bool ok = problem.constraints && problem.start &&
              solution_find(solution, pool, &problem, method_of(call, &ARG_METHOD), &solver);
    return ok ? solution : NULL;
}

static const Function THREAD_MAX = {
    .name = "thread_max",
    .parameters = {THREAD_PARAMETERS, SEARCH_PARAMETERS(ARG_METHOD), &ARG_ALL_REQUIRED,
                   &ARG_SEARCH_OPTIONS},
    .columns = {SOLUTION_COLUMNS},
    .load = load_solution,
    SOLUTION_ROWS,
};

const Family THREAD_FAMILY = {
    .functions = {&THREAD_PAIRS, &THREAD_MAX},
    .tables = {{&THREADS, .check = load_threads}},
};
