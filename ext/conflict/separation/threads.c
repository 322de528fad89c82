#include "conflict/separation/threads.h"

#include "base/sort.h"
#include "conflict/separation/lines.h"
#include "table/mixed_parts.h"

static const Field THREAD_FROM_STATION = {.name = "from_station"};
const Field THREAD_TO_STATION = {"to_station", .refers_to = &THREAD_FROM_STATION,
                                 .may_be_new = true};
static const Field THREAD_DEP_TIME = {"dep_time", OF_TIMES};
static const Field THREAD_ARR_TIME = {"arr_time", OF_TIMES, .not_before = &THREAD_DEP_TIME};
const Field THREAD_LENGTH = {"length", OF_NUMBERS, .sign = SIGN_POSITIVE};
static const Field THREAD_TRACK = {"track", .need = NEED_NEVER};
const Field THREAD_FROM_POS = {"from_pos", OF_NUMBERS, .sign = SIGN_NOT_NEGATIVE,
                               .need = NEED_NEVER};
const Field THREAD_TO_POS = {"to_pos", OF_NUMBERS, .sign = SIGN_NOT_NEGATIVE, .need = NEED_NEVER};
const Field THREAD_DISTANCE = {"distance", OF_NUMBERS, .sign = SIGN_NOT_NEGATIVE,
                               .need = NEED_NEVER};

const Schema THREADS = {"threads",
                        FIELDS(&THREAD_FROM_STATION, &THREAD_TO_STATION, &THREAD_DEP_TIME,
                               &THREAD_ARR_TIME, &THREAD_LENGTH, &THREAD_TRACK, &THREAD_FROM_POS,
                               &THREAD_TO_POS, &THREAD_DISTANCE),
                        .group = &TRAIN_FIELDS, .has_parts = true};

/* Each period that a leg lasts is one more search. More are most likely a mistake in the unit. */
enum { MAX_PERIODS_IN_LEG = 1000 };

bool threads_note(const Table *table, const ThreadOptions *options, Timescale *scale) {
    timescale_note(scale, options->period);
    return table_note(table, &THREAD_DEP_TIME, scale) && table_note(table, &THREAD_ARR_TIME, scale);
}

/* On a circle, dates are reported in the period of the earliest, not in 1970. */
static void set_origin(Threads *threads, const Table *table) {
    const TableColumn *deps = threads->columns.dep;
    int64_t earliest = INT64_MAX;
    for (uint32_t i = 0; i < table->count; i++)
        earliest = deps->tags[i] ? least(earliest, deps->digits[i]) : earliest;
    if (!threads->period)
        threads->origin = earliest;
    else if (threads->scale.form == FORM_LOCAL || threads->scale.form == FORM_UTC)
        threads->origin = earliest - floor_modulo(earliest, threads->period);
}

/* The departure after the origin, and the time taken. Neither has been found to be in range. */
typedef struct {
    uint64_t start, duration;
} Timing;

static inline Timing timing_of(const Threads *threads, uint32_t index) {
    int64_t dep = threads->columns.dep->digits[index];
    int64_t arr = threads->columns.arr->digits[index];
    uint64_t period = (uint64_t)threads->period;
    if (!period)
        return (Timing){distance(threads->origin, dep), dep <= arr ? distance(dep, arr) : 0};
    return (Timing){(uint64_t)floor_modulo(dep, threads->period),
                    dep <= arr ? distance(dep, arr)
                               : (period - distance(arr, dep) % period) % period};
}

static bool report_arrival(const Threads *threads, const Table *table, uint32_t index,
                           const char *problem) {
    Shown buffer;
    int64_t arr = threads->columns.arr->digits[index];
    return table_fault(table, FAULT_LIMIT, table_row(table, index), &THREAD_ARR_TIME,
                       timescale_time(&threads->scale, arr, &buffer), "%s", problem);
}

static bool check_timing(const Threads *threads, const Table *table, uint32_t index) {
    if (!threads->columns.dep->tags[index] || !threads->columns.arr->tags[index])
        return true;
    Timing timing = timing_of(threads, index);
    uint64_t limit = MOTION_LIMIT;
    if (timing.start >= limit || timing.duration >= limit - timing.start)
        return report_arrival(
            threads, table, index,
            "this is too long after the first departure to be counted exactly" HINT
            "Use a larger unit, or fewer decimals");
    return !threads->period || timing.duration / MAX_PERIODS_IN_LEG < (uint64_t)threads->period ||
           report_arrival(threads, table, index,
                          "this run takes 1,000 periods or more" HINT
                          "Give the period in the unit of the times");
}

static bool check_times(Threads *threads, Table *table) {
    if (!table_to_ticks(table, &THREAD_DEP_TIME, &threads->scale) ||
        !table_to_ticks(table, &THREAD_ARR_TIME, &threads->scale))
        return false;
    set_origin(threads, table);
    for (uint32_t i = 0; i < table->count; i++)
        if (!check_timing(threads, table, i) || !context_work(table->pool->context, 5))
            return false;
    return true;
}

/* Sets first_leg[lane + 1] to the first leg of each lane: adding its legs moves it into place. */
static bool make_room(Threads *threads, const Table *table, const uint32_t *lanes) {
    size_t lane_count = 2 * (size_t)threads->track_count;
    threads->leg_count = table->count;
    threads->legs = pool_alloc(table->pool, table->count, sizeof *threads->legs);
    threads->first_leg = pool_zeroed(table->pool, lane_count + 2, sizeof *threads->first_leg);
    if (!threads->legs || !threads->first_leg)
        return false;
    for (uint32_t i = 0; i < table->count; i++)
        threads->first_leg[lanes[i] + 2]++;
    for (size_t lane = 0; lane < lane_count; lane++)
        threads->first_leg[lane + 2] += threads->first_leg[lane + 1];
    return true;
}

typedef struct {
    const Threads *threads;
    const Table *table;
    const uint32_t *lanes; /* by row */
    int64_t default_distance;
} LegRows;

static inline Leg leg_in(const LegRows *rows, uint32_t index) {
    const Threads *threads = rows->threads;
    Leg leg = lines_place(&threads->columns, index, rows->lanes[index], rows->default_distance);
    leg.path = rows->table->owners[index];
    Timing timing = timing_of(threads, index);
    leg.motion.dep = (int64_t)timing.start;
    leg.motion.arr = (int64_t)(timing.start + timing.duration);
    if (threads->period)
        leg.lap = floor_divide(threads->columns.dep->digits[index], threads->period);
    return leg;
}

static Sojourn sojourn_of(const void *rows, uint32_t index) {
    Leg leg = leg_in(rows, index);
    return (Sojourn){leg.motion.dep, leg.motion.arr, 0, leg_track(&leg), index};
}

static bool come_too_near(const void *data, const Sojourn *a, const Sojourn *b) {
    const LegRows *rows = data;
    const uint32_t *train_of = rows->threads->roster->train_of;
    Leg first = leg_in(rows, a->index), second = leg_in(rows, b->index);
    return train_of[first.path] != train_of[second.path] &&
           legs_conflict(&first, a->shift - b->shift, &second);
}

static bool add_legs(Threads *threads, const LegRows *rows) {
    for (uint32_t i = 0; i < rows->table->count; i++) {
        Leg leg = leg_in(rows, i);
        threads->horizon = greatest(threads->horizon, leg.motion.arr);
        threads->legs[threads->first_leg[rows->lanes[i] + 1]++] = leg;
        if (!context_work(rows->table->pool->context, 30))
            return false;
    }
    return true;
}

static bool sort_lanes(Threads *threads, Context *context) {
    const uint32_t *first = threads->first_leg;
    for (uint32_t lane = 0; lane < 2 * threads->track_count; lane++)
        if (!sort_by_key(context, threads->legs + first[lane], first[lane + 1] - first[lane],
                         sizeof(Leg)))
            return false;
    return true;
}

bool threads_build(Threads *threads, Table *table, const ThreadOptions *options,
                   const Timescale *scale) {
    Context *context = table->pool->context;
    ThreadColumns columns = {
        table_column(table, &THREAD_FROM_STATION), table_column(table, &THREAD_TO_STATION),
        table_column(table, &THREAD_DEP_TIME),     table_column(table, &THREAD_ARR_TIME),
        table_column(table, &THREAD_LENGTH),       table_column(table, &THREAD_TRACK),
        table_column(table, &THREAD_FROM_POS),     table_column(table, &THREAD_TO_POS),
        table_column(table, &THREAD_DISTANCE),
    };
    *threads = (Threads){
        .roster = table_roster(table),
        .columns = columns,
        .stations = columns.from->names,
        .track_names = columns.track->names,
        .scale = *scale,
    };
    if (!table_period(table, scale, options->period, MOTION_LIMIT - 1, &threads->period) ||
        !check_times(threads, table))
        return false;
    const uint32_t *lanes = lines_find(threads, table, options->distance);
    if (!lanes || table_has_faults(table))
        return context_ok(context);
    LegRows rows = {threads, table, lanes, timescale_ticks(&threads->ruler, options->distance)};
    ConflictRule rule = {table, threads->track_count, threads->period,
                         &rows, sojourn_of,           come_too_near};
    if (!mixed_parts_check(&rule, &table->scratch) || table->faults)
        return context_ok(context);
    return make_room(threads, table, lanes) && add_legs(threads, &rows) &&
           sort_lanes(threads, context);
}

static bool continues(Motion before, Motion after) {
    return before.arr == after.dep && before.to == after.from;
}

bool threads_are_one_run(const Threads *threads, const Leg *a, int64_t shift, const Leg *b) {
    Motion moved = motion_shift(a->motion, shift);
    int64_t lap;
    return !threads->period ||
           (checked_add(b->lap, shift / threads->period, &lap) && lap == a->lap) ||
           continues(moved, b->motion) || continues(b->motion, moved);
}

int64_t *threads_start_times(const Threads *threads, Pool *pool) {
    int64_t *starts = roster_create_starts(threads->roster, pool);
    if (!starts)
        return NULL;
    for (const Leg *leg = threads->legs; leg < threads->legs + threads->leg_count; leg++) {
        int64_t *start = &starts[threads->roster->train_of[leg->path]];
        *start = least(*start, threads->origin + leg->motion.dep);
    }
    return context_work(pool->context, 5 * (uint64_t)threads->leg_count) ? starts : NULL;
}
