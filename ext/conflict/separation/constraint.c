#include "conflict/separation/constraint.h"

#include "base/lists.h"
#include "base/sort.h"
#include "conflict/separation/leg_index.h"

/* A search looks at each period that a delay can reach. */
enum { MAX_PERIODS_IN_DELAY = 1000000 };

/* The cells of half as many pairs already fill the largest array. */
enum { MAX_PAIRS = 200000000 };

enum { SAMPLED_PATHS = 256, FEWEST_WITNESSES = 32 };

/* More than any number of steps, and little enough for sums. */
#define FAR_STEPS (INT64_C(1) << 40)

typedef struct {
    Constraint constraint;
    const Threads *threads;
    int64_t step;
    Lists along;           /* by path: its legs, in the order of departure */
    LegIndex all, running; /* at every delay; and what was chosen, at its own */
    bool *meets_next_run;  /* by leg */
    const uint32_t *chosen;
    Value *places; /* by track */
} Separation;

static bool close_impossible(const Constraint *constraint, const Options *options, Pool *pool,
                             Word *open) {
    const Separation *separation = (const Separation *)constraint;
    const Threads *threads = separation->threads;
    for (uint32_t leg = 0; leg < threads->leg_count; leg++) {
        uint32_t path = threads->legs[leg].path;
        if (separation->meets_next_run[leg])
            bitset_remove_range(open, options->first[path], options->first[path + 1]);
    }
    return context_work(pool->context, threads->leg_count);
}

/* A later path conflicts with the current one if it is late by so many steps more. */
typedef struct {
    uint32_t path;
    Interval steps;
} DelayBand;

typedef struct {
    const Separation *separation;
    const Options *options;
    Pool *pool, scratch;
    Layout *layout;
    NearLegs near;
    ARRAY(DelayBand) bands;
} BandLayout;

static bool add_band(BandLayout *banding, const Leg *leg, NearLeg near) {
    int64_t step = banding->separation->step;
    Motion moved = motion_shift(leg->motion, near.shift);
    Interval ticks =
        motions_conflicting_shifts(&moved, &near.leg->motion, legs_limit(leg, near.leg));
    Interval steps = {greatest(-floor_divide(-ticks.first, step), -FAR_STEPS),
                      least(floor_divide(ticks.last, step), FAR_STEPS)};
    bool can_happen =
        greatest(steps.first, -(int64_t)options_most_steps(banding->options, leg->path)) <=
        least(steps.last, options_most_steps(banding->options, near.leg->path));
    return context_work(banding->pool->context, 60) &&
           (!can_happen ||
            array_push(&banding->scratch, &banding->bands, (DelayBand){near.leg->path, steps}));
}

static int compare_bands(const void *left, const void *right, const void *data) {
    const DelayBand *a = left, *b = right;
    (void)data;
    return a->path != b->path ? order_of(a->path, b->path)
                              : order_of(a->steps.first, b->steps.first);
}

static bool find_bands(BandLayout *banding, uint32_t path) {
    const Separation *separation = banding->separation;
    const uint32_t *train_of = banding->options->roster->train_of;
    List legs = lists_get(&separation->along, path);
    banding->bands.count = 0;
    for (uint32_t i = 0; i < legs.count; i++) {
        const Leg *leg = &separation->threads->legs[legs.at[i]];
        if (!leg_index_search(&separation->all, leg, separation->all.delays[path],
                              &banding->scratch, &banding->near))
            return false;
        for (size_t k = 0; k < banding->near.count; k++)
            if (train_of[banding->near.at[k].leg->path] > train_of[path] &&
                !add_band(banding, leg, banding->near.at[k]))
                return false;
    }
    return sort_by(banding->pool->context, banding->bands.at, banding->bands.count,
                   sizeof(DelayBand), compare_bands, NULL);
}

/* The option that is i steps late holds the places `held` + i. Those in `cells` are new cells. */
static bool add_uses(BandLayout *banding, uint32_t path, Interval held, Interval cells) {
    Layout *layout = banding->layout;
    int64_t base = layout->cell_count - cells.first;
    int64_t last = least(options_most_steps(banding->options, path), cells.last - held.first);
    for (int64_t i = greatest(0, cells.first - held.last); i <= last; i++) {
        Run run = {(uint32_t)(base + greatest(held.first + i, cells.first)),
                   (uint32_t)(base + least(held.last + i, cells.last) + 1)};
        if (!array_push(banding->pool, &layout->uses,
                        (Use){banding->options->first[path] + (uint32_t)i, run}) ||
            !context_work(banding->pool->context, 10))
            return false;
    }
    return true;
}

/* The two paths share the width of the band, which makes each cell a clique with many options of
 * both. A place is no cell if only one path reaches it, or if it comes before any option's last
 * place or after every option's first: the next one then has all its users. */
static bool lay_out_band(BandLayout *banding, uint32_t path, DelayBand band) {
    int64_t own_steps = options_most_steps(banding->options, path);
    int64_t other_steps = options_most_steps(banding->options, band.path);
    int64_t half = (band.steps.last - band.steps.first) / 2;
    Interval own = {0, half}, other = {half - band.steps.last, -band.steps.first};
    Interval cells = {
        greatest(greatest(own.first, other.first), least(own.last, other.last)),
        least(least(own.last + own_steps, other.last + other_steps),
              greatest(own.first + own_steps, other.first + other_steps)),
    };
    cells.last = greatest(cells.last, cells.first);
    if (!add_uses(banding, path, own, cells) || !add_uses(banding, band.path, other, cells))
        return false;
    banding->layout->cell_count += (uint32_t)(cells.last - cells.first + 1);
    return true;
}

static bool lay_out_path(BandLayout *banding, uint32_t path) {
    if (!find_bands(banding, path))
        return false;
    const DelayBand *bands = banding->bands.at;
    for (size_t i = 0; i < banding->bands.count;) {
        DelayBand merged = bands[i];
        for (; i < banding->bands.count && bands[i].path == merged.path &&
               bands[i].steps.first <= merged.steps.last + 1;
             i++)
            merged.steps.last = greatest(merged.steps.last, bands[i].steps.last);
        if (!lay_out_band(banding, path, merged))
            return false;
    }
    return true;
}

static uint64_t count_rivals(const BandLayout *banding) {
    uint64_t count = 0;
    for (size_t i = 0; i < banding->bands.count; i++)
        count += !i || banding->bands.at[i].path != banding->bands.at[i - 1].path;
    return count;
}

/* To find that the pairs do not fit by laying them out takes gigabytes, so they are estimated from
 * a sample. A path's part in that is capped, or one slow train would pass for a crowd. */
static bool refuse_too_many_pairs(BandLayout *banding) {
    uint32_t paths = banding->options->roster->path_count;
    if ((uint64_t)paths * paths / 2 < MAX_PAIRS)
        return true;
    uint64_t random = 0, rivals = 0, most = (uint64_t)MAX_PAIRS * SAMPLED_PATHS / paths;
    for (int i = 0; i < SAMPLED_PATHS && rivals < most; i++) {
        if (!find_bands(banding, random_below(&random, paths)))
            return false;
        rivals += (uint64_t)least((int64_t)count_rivals(banding), (int64_t)most / FEWEST_WITNESSES);
    }
    return rivals < most ||
           context_fail(banding->pool->context, FAULT_LIMIT,
                        "the threads conflict in more than the limit of about 200 million pairs of "
                        "paths" HINT
                        "Check the times, the distance and any delays, or split the table");
}

static bool lay_out(const Constraint *constraint, const Options *options, Pool *pool,
                    Layout *layout) {
    BandLayout banding = {(const Separation *)constraint,
                          options,
                          pool,
                          {.context = pool->context},
                          .layout = layout};
    bool ok = refuse_too_many_pairs(&banding);
    for (uint32_t path = 0; ok && path < options->roster->path_count; path++)
        ok = lay_out_path(&banding, path);
    pool_clear(&banding.scratch);
    return ok;
}

static void add_id(Text *text, const char *before, const Ids *ids, uint32_t id) {
    Shown buffer;
    Value key = id_key(ids_value(ids, id), &buffer);
    text_add_string(text, before);
    text_add(text, key.bytes, key.size);
}

static bool name_places(Separation *separation, Pool *pool) {
    const Threads *threads = separation->threads;
    Value *places = separation->places = pool_alloc(pool, threads->track_count, sizeof *places);
    Text name = {.pool = pool};
    for (uint32_t i = 0; places && i < threads->track_count; i++) {
        const LineTrack *track = &threads->tracks[i];
        text_reset(&name);
        add_id(&name, "", threads->stations, track->lower_station);
        add_id(&name, "-", threads->stations, track->upper_station);
        if (track->name != NONE)
            add_id(&name, "/", threads->track_names, track->name);
        places[i] = value_text(text_string(&name), name.bytes.count);
        if (!value_keep(&places[i], pool) || !context_work(pool->context, 100))
            return false;
    }
    return context_ok(pool->context);
}

static Interval delay_of(const Separation *separation, const Options *options, uint32_t option) {
    int64_t ticks = separation->step * option_steps(options, option);
    return (Interval){ticks, ticks};
}

static bool note_solution(Constraint *constraint, const Options *options, Pool *pool,
                          const uint32_t *chosen) {
    Separation *separation = (Separation *)constraint;
    const Roster *roster = options->roster;
    Interval *delays = pool_alloc(pool, roster->path_count, sizeof *delays);
    if (!delays)
        return false;
    for (uint32_t path = 0; path < roster->path_count; path++) {
        uint32_t option = chosen[roster->train_of[path]];
        bool runs = option != NONE && options->path_of[option] == path;
        delays[path] = runs ? delay_of(separation, options, option) : (Interval){1, 0};
    }
    separation->chosen = chosen;
    return leg_index_build(&separation->running, pool, separation->threads, delays) &&
           name_places(separation, pool);
}

static bool add_clashes(const Separation *separation, const Leg *leg, int64_t delay,
                        const NearLegs *near, Pool *pool, Clashes *clashes) {
    const uint32_t *train_of = separation->threads->roster->train_of;
    for (size_t i = 0; i < near->count; i++) {
        const Leg *other = near->at[i].leg;
        uint32_t train = train_of[other->path];
        int64_t shift = near->at[i].shift + delay - separation->running.delays[other->path].first;
        if (train != train_of[leg->path] && legs_conflict(leg, shift, other) &&
            !array_push(pool, clashes,
                        (Clash){separation->chosen[train], separation->places[leg_track(leg)]}))
            return false;
    }
    return true;
}

static bool find_clashes(const Constraint *constraint, const Options *options, uint32_t option,
                         Pool *pool, Clashes *clashes) {
    const Separation *separation = (const Separation *)constraint;
    List legs = lists_get(&separation->along, options->path_of[option]);
    Interval delay = delay_of(separation, options, option);
    NearLegs near = {0};
    bool ok = true;
    for (uint32_t i = 0; ok && i < legs.count; i++) {
        const Leg *leg = &separation->threads->legs[legs.at[i]];
        ok = (!separation->meets_next_run[legs.at[i]] ||
              array_push(pool, clashes, (Clash){option, separation->places[leg_track(leg)]})) &&
             leg_index_search(&separation->running, leg, delay, pool, &near) &&
             add_clashes(separation, leg, delay.first, &near, pool, clashes);
    }
    pool_free(pool, near.at);
    return ok;
}

static int compare_departures(const void *left, const void *right, const void *data) {
    const Leg *a = (const Leg *)data + *(const uint32_t *)left;
    const Leg *b = (const Leg *)data + *(const uint32_t *)right;
    return a->lap != b->lap ? order_of(a->lap, b->lap) : order_of(a->motion.dep, b->motion.dep);
}

static bool list_legs(Separation *separation, Pool *pool) {
    const Threads *threads = separation->threads;
    uint32_t *paths = pool_alloc(pool, threads->leg_count, sizeof *paths);
    if (!paths)
        return false;
    for (uint32_t leg = 0; leg < threads->leg_count; leg++)
        paths[leg] = threads->legs[leg].path;
    if (!lists_group(&separation->along, pool, paths, threads->leg_count,
                     threads->roster->path_count))
        return false;
    pool_free(pool, paths);
    for (uint32_t path = 0; path < threads->roster->path_count; path++) {
        List legs = lists_get(&separation->along, path);
        if (!sort_by(pool->context, legs.at, legs.count, sizeof *legs.at, compare_departures,
                     threads->legs))
            return false;
    }
    return true;
}

static bool index_all_delays(Separation *separation, Pool *pool, const Options *options) {
    const Threads *threads = separation->threads;
    Interval *delays = pool_zeroed(pool, options->roster->path_count, sizeof *delays);
    for (uint32_t path = 0; delays && path < options->roster->path_count; path++)
        if (!checked_multiply(options_most_steps(options, path), separation->step,
                              &delays[path].last) ||
            delays[path].last >= MOTION_LIMIT - threads->horizon)
            return context_fail(
                pool->context, FAULT_LIMIT,
                "with its delay, %s is too long after the first thread to be counted exactly" HINT
                "Use a larger unit, or fewer decimals",
                roster_show_path(options->roster, path).text);
    for (uint32_t path = 0; delays && threads->period && path < options->roster->path_count; path++)
        if (delays[path].last / MAX_PERIODS_IN_DELAY >= threads->period)
            return context_fail(pool->context, FAULT_LIMIT,
                                "the delays of %s pass the limit of a million periods" HINT
                                "Give {max_delay} and {period} in the unit of the times",
                                roster_show_path(options->roster, path).text);
    return delays && leg_index_build(&separation->all, pool, threads, delays);
}

static bool find_own_runs(Separation *separation, Pool *pool) {
    const Threads *threads = separation->threads;
    NearLegs near = {0};
    separation->meets_next_run = pool_zeroed(pool, threads->leg_count, sizeof(bool));
    if (!separation->meets_next_run)
        return false;
    for (uint32_t number = 0; threads->period && number < threads->leg_count; number++) {
        const Leg *leg = &threads->legs[number];
        if (!separation->all.outlasts[leg->path])
            continue;
        if (!leg_index_search(&separation->all, leg, (Interval){0, 0}, pool, &near))
            return false;
        for (size_t i = 0; i < near.count; i++)
            if (near.at[i].leg->path == leg->path &&
                !threads_are_one_run(threads, leg, near.at[i].shift, near.at[i].leg) &&
                legs_conflict(leg, near.at[i].shift, near.at[i].leg))
                separation->meets_next_run[number] = true;
    }
    pool_free(pool, near.at);
    return true;
}

Constraint *separation_constraint(Pool *pool, const Threads *threads, const Options *options,
                                  int64_t step) {
    Separation *separation = pool_alloc(pool, 1, sizeof *separation);
    if (!separation)
        return NULL;
    *separation = (Separation){{close_impossible, lay_out, note_solution, find_clashes, NULL},
                               threads,
                               .step = greatest(step, 1)};
    bool ok = list_legs(separation, pool) && index_all_delays(separation, pool, options) &&
              find_own_runs(separation, pool);
    return ok ? &separation->constraint : NULL;
}
