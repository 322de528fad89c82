#include "conflict/occupancy/constraint.h"

#include "base/reals.h"
#include "conflict/occupancy/cells.h"
#include "conflict/occupancy/verify.h"

/* What all the paths ask of a resource. */
typedef struct Demand {
    uint64_t delayed; /* its holds at all their delays */
    uint32_t count;   /* of its holds */
    uint32_t train;   /* of all of them, or NONE */
} Demand;

/* By resource. NULL on failure. */
static Demand *find_demands(const Itineraries *itineraries, const Options *options, Pool *pool) {
    Demand *demands = pool_zeroed(pool, ids_count(itineraries->holds->resources), sizeof *demands);
    for (uint32_t path = 0; demands && path < itineraries->path_count; path++) {
        Itinerary route = itinerary_of(itineraries, path);
        uint32_t train = options->roster->train_of[path];
        uint32_t delays = options_most_steps(options, path) + 1;
        for (uint32_t i = 0; i < route.count; i++) {
            Demand *demand = &demands[route.at[i].resource];
            demand->train = !demand->count++ || demand->train == train ? train : NONE;
            demand->delayed += delays;
        }
        if (!context_work(pool->context, 3 * (uint64_t)route.count))
            return NULL;
    }
    return demands;
}

/* Dominated resources: their conflicts all happen on another resource too, so they need no cells.
 *
 * B implies A if there is one shift in time that puts each hold of A inside a hold of the same path
 * on B, which is shared with no more trains. Delays and a period move both alike. Only the
 * neighbours of A along one route are tried as B, so some are missed. O(n). */

/* How far along a route to look, each way. */
enum { REACH = 8 };

/* Times further from 0 could overflow when one is taken from another. */
#define MAX_TIME (INT64_MAX / 2)

/* A resource that may imply another, and the shifts that have suited every hold so far. */
typedef struct {
    int64_t least_shift, most_shift;
    uint32_t resource;
} Candidate;

typedef struct {
    uint32_t first, count; /* `first` is NONE until the resource is met */
} Shortlist;

typedef struct {
    int64_t start, last;
    uint32_t share_group;
    uint32_t stamp; /* its path + 1, or 0 if its times are too far from 0 */
} Cover;

typedef struct {
    const Itineraries *itineraries;
    const Demand *on; /* by resource */
    Pool pool;
    ARRAY(Candidate) candidates;
    Shortlist *shortlists; /* by resource */
    Cover *covers;         /* by resource: its latest visit */
} ImplicationFinder;

/* A resource with few holds has little to save, and gets no more candidates than it has holds. */
static bool nominate(ImplicationFinder *finder, Itinerary route, uint32_t i) {
    const Demand *on = finder->on;
    uint32_t resource = route.at[i].resource;
    int64_t reach = least(REACH, on[resource].count / 2);
    Shortlist *shortlist = &finder->shortlists[resource];
    *shortlist = (Shortlist){(uint32_t)finder->candidates.count, 0};
    for (int64_t k = greatest(i - reach, 0); k < least(i + reach + 1, route.count); k++) {
        uint32_t other = route.at[k].resource;
        if (other == resource || on[other].count < on[resource].count)
            continue;
        if (!array_push(&finder->pool, &finder->candidates,
                        (Candidate){INT64_MIN, INT64_MAX, other}))
            return false;
        shortlist->count++;
    }
    return true;
}

static inline Cover cover_of(const Holds *holds, const Visit *visit, uint32_t path) {
    bool is_near_zero = visit->start >= -MAX_TIME && visit->end <= MAX_TIME;
    return (Cover){visit->start, visit_last(holds, visit), visit->share_group,
                   is_near_zero ? path + 1 : 0};
}

static bool still_covers(Candidate *candidate, const Cover *cover, Cover own) {
    if (cover->stamp != own.stamp ||
        (cover->share_group != NONE && cover->share_group != own.share_group))
        return false;
    candidate->least_shift = greatest(candidate->least_shift, cover->start - own.start);
    candidate->most_shift = least(candidate->most_shift, cover->last - own.last);
    return candidate->least_shift <= candidate->most_shift;
}

static void narrow(ImplicationFinder *finder, Shortlist *shortlist, Cover own) {
    uint32_t count = own.stamp ? shortlist->count : 0;
    for (uint32_t k = count; k-- > 0;) {
        Candidate *candidates = finder->candidates.at + shortlist->first;
        if (!still_covers(&candidates[k], &finder->covers[candidates[k].resource], own))
            candidates[k] = candidates[--count];
    }
    shortlist->count = count;
}

static bool follow(ImplicationFinder *finder, uint32_t path) {
    const Holds *holds = finder->itineraries->holds;
    Itinerary route = itinerary_of(finder->itineraries, path);
    for (uint32_t i = 0; i < route.count; i++)
        finder->covers[route.at[i].resource] = cover_of(holds, &route.at[i], path);
    for (uint32_t i = 0; i < route.count; i++) {
        Shortlist *shortlist = &finder->shortlists[route.at[i].resource];
        if ((shortlist->first == NONE && !nominate(finder, route, i)) ||
            !context_work(finder->pool.context, 4 + 4 * (uint64_t)shortlist->count))
            return false;
        narrow(finder, shortlist, cover_of(holds, &route.at[i], path));
    }
    return true;
}

static bool find(ImplicationFinder *finder, Word *implied) {
    const Holds *holds = finder->itineraries->holds;
    uint32_t resources = ids_count(holds->resources);
    finder->shortlists = pool_alloc(&finder->pool, resources, sizeof *finder->shortlists);
    finder->covers = pool_zeroed(&finder->pool, resources, sizeof *finder->covers);
    if (!finder->shortlists || !finder->covers)
        return false;
    for (uint32_t resource = 0; resource < resources; resource++)
        finder->shortlists[resource] = (Shortlist){NONE, 0};
    for (uint32_t path = 0; path < holds->roster->path_count; path++)
        if (!follow(finder, path))
            return false;
    /* Each leans on one that still stands, so of those that imply each other one remains. */
    for (uint32_t resource = 0; resource < resources; resource++) {
        Shortlist shortlist = finder->shortlists[resource];
        for (uint32_t k = 0; k < shortlist.count; k++)
            if (!bitset_has(implied, finder->candidates.at[shortlist.first + k].resource))
                bitset_add(implied, resource);
    }
    return true;
}

/* A set of resources that the others together imply. NULL on failure. */
static Word *implied_resources(const Occupancy *occupancy, Pool *pool) {
    const Itineraries *itineraries = &occupancy->itineraries;
    ImplicationFinder finder = {itineraries, occupancy->demands, .pool.context = pool->context};
    Word *implied = bitset_create(pool, ids_count(itineraries->holds->resources));
    bool ok = implied && find(&finder, implied);
    pool_clear(&finder.pool);
    return ok ? implied : NULL;
}

/* Only one resource at a time is expanded to every delay. */
typedef struct {
    const Holds *holds;
    const Options *options;
    int64_t step;
    Pool scratch;
    Cells cells;
    HoldWindow window;
    DelayedHolds delayed;
} Expansion;

/* A circle is cut at 0. That can repeat a clique, but makes none that is not one. */
static void add_on_circle(DelayedHolds *delayed, DelayedHold held, int64_t delay, int64_t period) {
    int64_t length = held.last - held.start;
    held.start = length >= period - 1 ? 0 : floor_modulo(held.start + delay % period, period);
    held.last = least(held.start + length, period - 1);
    delayed->at[delayed->count++] = held;
    if (held.start && held.start + length >= period) {
        held.last = held.start + length - period;
        held.start = 0;
        delayed->at[delayed->count++] = held;
    }
}

static bool add_delays(Expansion *expansion, const Hold *hold) {
    const Holds *holds = expansion->holds;
    DelayedHolds *delayed = &expansion->delayed;
    uint32_t count = options_most_steps(expansion->options, hold->path) + 1;
    if (!array_reserve(&expansion->scratch, delayed,
                       delayed->count + (size_t)count * (holds->period ? 2 : 1)))
        return false;
    DelayedHold held = {hold->start, hold_last(holds, hold), expansion->options->first[hold->path],
                        holds->roster->train_of[hold->path], .share_group = hold->share_group};
    for (uint32_t steps = 0; steps < count; steps++, held.option++) {
        int64_t delay = steps * expansion->step;
        if (holds->period) {
            add_on_circle(delayed, held, delay, holds->period);
        } else {
            DelayedHold *moved = &delayed->at[delayed->count++];
            *moved = held;
            moved->start += delay;
            moved->last += delay;
        }
        if (!context_work(expansion->scratch.context, 5))
            return false;
    }
    return true;
}

static bool add_resource(Expansion *expansion, uint32_t resource) {
    const HoldList *list = hold_window_get(&expansion->window, &expansion->scratch,
                                           &expansion->holds->columns, resource);
    if (!list)
        return false;
    expansion->delayed.count = 0;
    for (uint32_t i = 0; i < list->count; i++)
        if (!add_delays(expansion, &list->at[i]))
            return false;
    return hold_list_has_groups(list)
               ? sharing_add_cells(&expansion->cells, expansion->options, &expansion->delayed)
               : cells_add(&expansion->cells, &expansion->delayed, 0);
}

/* The holds to expand, at all their delays. Adds the resources of one train to `needless`. */
static uint64_t count_all(const Holds *holds, const Demand *demands, Word *needless) {
    uint64_t total = 0;
    for (uint32_t resource = 0; resource < ids_count(holds->resources); resource++) {
        if (demands[resource].train != NONE)
            bitset_add(needless, resource);
        else if (!bitset_has(needless, resource))
            total += demands[resource].delayed;
    }
    return total;
}

/* Refuses too many holds, before the options have taken much memory. The implied resources are
 * looked for only if they can make the difference. */
static bool check_size(const Occupancy *occupancy, Context *context) {
    const Holds *holds = occupancy->itineraries.holds;
    Pool pool = {.context = context};
    Word *needless = bitset_create(&pool, ids_count(holds->resources));
    if (needless && count_all(holds, occupancy->demands, needless) > MAX_ROWS &&
        (needless = implied_resources(occupancy, &pool)) &&
        count_all(holds, occupancy->demands, needless) > MAX_ROWS)
        context_fail(context, FAULT_LIMIT,
                     "there are more than the limit of 100 million holds, with each delay of a "
                     "hold counted as one" HINT
                     "Give a larger {delay_step} or a smaller {max_delay}, or split the table");
    pool_clear(&pool);
    return context_ok(context);
}

static bool close_impossible(const Constraint *constraint, const Options *options, Pool *pool,
                             Word *open) {
    const Occupancy *occupancy = (const Occupancy *)constraint;
    if (!check_size(occupancy, pool->context))
        return false;
    for (uint32_t path = 0; path < options->roster->path_count; path++)
        if (itinerary_meets_itself(&occupancy->itineraries, path) != NONE)
            bitset_remove_range(open, options->first[path], options->first[path + 1]);
    return context_work(pool->context, options->roster->path_count);
}

static bool lay_out(const Constraint *constraint, const Options *options, Pool *pool,
                    Layout *layout) {
    const Occupancy *occupancy = (const Occupancy *)constraint;
    const Holds *holds = occupancy->itineraries.holds;
    Expansion expansion = {holds, options, occupancy->step, .scratch.context = pool->context};
    Word *needless = implied_resources(occupancy, &expansion.scratch);
    size_t total = needless ? (size_t)count_all(holds, occupancy->demands, needless) : 0;
    bool ok = needless && array_reserve(pool, &layout->uses, layout->uses.count + total) &&
              cells_create(&expansion.cells, &expansion.scratch, options, layout, pool);
    for (uint32_t resource = 0; ok && resource < ids_count(holds->resources); resource++)
        ok = bitset_has(needless, resource) || add_resource(&expansion, resource);
    pool_clear(&expansion.scratch);
    return ok;
}

/* Of the holds that a delay takes too far, it reports the first of the first resource. */
static bool check_range(const Itineraries *itineraries, const Options *options, int64_t step,
                        Context *context) {
    const Holds *holds = itineraries->holds;
    Visit first = {.resource = NONE};
    uint32_t its_path = NONE;
    for (uint32_t path = 0; step && path < itineraries->path_count; path++) {
        Itinerary route = itinerary_of(itineraries, path);
        int64_t latest = INT64_MAX - options_most_steps(options, path) * step;
        for (const Visit *visit = route.at; visit < route.at + route.count; visit++) {
            if (visit->end > latest &&
                (visit->resource < first.resource ||
                 (visit->resource == first.resource && visit->start < first.start))) {
                first = *visit;
                its_path = path;
            }
        }
        if (!context_work(context, 2 * (uint64_t)route.count))
            return false;
    }
    if (its_path == NONE)
        return true;
    uint64_t delay = options_most_steps(options, its_path) * (uint64_t)step;
    return context_fail(
        context, FAULT_LIMIT,
        "%s, resource %s: with a delay of %s, this hold is past the range of 64 bits" HINT
        "Give a smaller {max_delay}, or count the times from a nearer origin",
        roster_show_path(holds->roster, its_path).text,
        ids_show(holds->resources, first.resource).text,
        value_show(timescale_duration(&holds->scale, delay)).text);
}

Constraint *occupancy_constraint(Pool *pool, const Itineraries *itineraries, const Options *options,
                                 int64_t step) {
    Occupancy *occupancy = pool_alloc(pool, 1, sizeof *occupancy);
    if (!occupancy || !check_range(itineraries, options, step, pool->context))
        return NULL;
    *occupancy = (Occupancy){
        {close_impossible, lay_out, occupancy_note_solution, occupancy_find_clashes, NULL},
        *itineraries,
        find_demands(itineraries, options, pool),
        .step = step};
    return occupancy->demands ? &occupancy->constraint : NULL;
}

int64_t *occupancy_typical_times(Pool *pool, const Itineraries *itineraries, const Options *options,
                                 int64_t step) {
    const Roster *roster = options->roster;
    int64_t period = itineraries->holds->period;
    int64_t *times = pool_alloc(pool, roster_train_count(roster), sizeof *times);
    for (uint32_t train = 0; times && train < roster_train_count(roster); train++) {
        double sum = 0, count = 0;
        for (uint32_t path = roster->first_path[train]; path < roster->first_path[train + 1];
             path++) {
            Itinerary route = itinerary_of(itineraries, path);
            double steps = options_most_steps(options, path), late = steps * (double)step;
            for (const Visit *visit = route.at; visit < route.at + route.count; visit++)
                sum += (steps + 1) * ((double)visit->start + (double)visit->end + late) / 2;
            count += (steps + 1) * route.count;
            if (!context_work(pool->context, 4 * (uint64_t)route.count))
                return NULL;
        }
        int64_t time = (int64_t)greater(lesser(sum / greater(count, 1), 9e18), -9e18);
        times[train] = period ? floor_modulo(time, period) : time;
    }
    return times;
}
