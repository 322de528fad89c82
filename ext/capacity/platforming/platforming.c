#include "capacity/platforming/platforming.h"

#include "capacity/platforming/joined_holds.h"
#include "colouring/arcs.h"
#include "colouring/backtracking.h"
#include "colouring/conflict_optimiser.h"
#include "conflict/occupancy/pairs.h"

/* The holds of a resource, gathered into stays: what must be on one track.
 *
 * Holds that are joined (joined_holds.h), directly or through others, form a component. That is one
 * stay, unless two of its holds conflict: then each of them is a stay of its own. Holds of
 * different components that overlap always conflict. O(n), as for joining. */

typedef struct {
    Arc arc;
    int64_t turns; /* the tracks that it takes in turn: above 1 if it meets its own next run */
} Stay;

typedef struct {
    Timeline timeline;
    ARRAY(Stay) stays;     /* in the order of their first spans */
    uint32_t *stay_of;     /* by span */
    ARRAY(Arc) components; /* when each needs a track other than those taken in turn */
    bool has_split;        /* a component, so that some stays can overlap without a conflict */
} Stays;

/* A component is known by its first span. */
static uint32_t component_of(uint32_t *leader, uint32_t span) {
    while (leader[span] != span)
        span = leader[span] = leader[leader[span]];
    return span;
}

static bool join_spans(const JoinedHolds *joins, uint32_t *leader) {
    const Timeline *timeline = joins->timeline;
    for (uint32_t span = 0; span < timeline->spans.count; span++) {
        for (JoinWalk walk = join_walk(joins, span); join_walk_next(joins, &walk);) {
            uint32_t one = component_of(leader, span), other = component_of(leader, walk.b.span);
            leader[one] = leader[other] = (uint32_t)least(one, other);
        }
    }
    for (uint32_t span = 0; span < timeline->spans.count; span++)
        leader[span] = leader[leader[span]];
    return context_ok(joins->context);
}

/* A component in which no train has another hold is all of one share group. */
static bool may_conflict(const JoinedHolds *trains, List component) {
    for (uint32_t i = 0; component.count > 1 && i < component.count; i++)
        if (!hold_is_alone(trains, component.at[i]))
            return true;
    return false;
}

/* Whether two holds of a component conflict: they are listed as if they had a resource to
 * themselves. `pairs` and `own` lend their memory. False on failure too. */
static bool has_conflict(const Timeline *timeline, List component, Pairs *pairs, Hold *own,
                         Pool *pool) {
    Holds alone = *timeline->holds;
    alone.on = &(HoldList){own, component.count};
    for (uint32_t i = 0; i < component.count; i++)
        own[i] = *span_hold(timeline, &timeline->spans.at[component.at[i]]);
    if (!pairs_start(pairs, pool, &alone, 0))
        return false;
    for (; pairs_next(pairs); pairs_pass_other_runs(pairs))
        if (pairs->pair.a != pairs->pair.b)
            return true;
    return false;
}

static bool find_conflicts(const JoinedHolds *trains, const Lists *components, bool *conflicts,
                           Pool *pool) {
    const Timeline *timeline = trains->timeline;
    Pairs pairs = {0};
    Hold *own = pool_alloc(pool, timeline->spans.count, sizeof *own);
    for (uint32_t span = 0; context_ok(pool->context) && span < timeline->spans.count; span++) {
        List component = lists_get(components, span);
        conflicts[span] =
            may_conflict(trains, component) && has_conflict(timeline, component, &pairs, own, pool);
    }
    return context_ok(pool->context);
}

/* On a circle the spans leave at most one gap, and the stay starts after it. */
static Stay stay_of_spans(const Timeline *timeline, List members) {
    const Span *spans = timeline->spans.at;
    int64_t period = timeline->holds->period, reach = INT64_MIN;
    Stay stay = {{spans[members.at[0]].start, INT64_MIN}, 1};
    for (uint32_t i = 0; period && i < members.count; i++) {
        const Span *span = &spans[members.at[i]];
        reach = greatest(reach, span_end(timeline, span) - period);
        stay.turns = greatest(stay.turns, (span->last - span->start) / period + 1);
    }
    for (uint32_t i = 0; period && i < members.count; i++) {
        const Span *span = &spans[members.at[i]];
        stay.arc.start = span->start > reach ? span->start : stay.arc.start;
        reach = greatest(reach, span_end(timeline, span));
    }
    for (uint32_t i = 0; i < members.count; i++) {
        const Span *span = &spans[members.at[i]];
        stay.arc.last =
            greatest(stay.arc.last, span->last + (span->start < stay.arc.start ? period : 0));
    }
    if (period)
        stay.arc.last = least(stay.arc.last, stay.arc.start + period - 1);
    return stay;
}

static bool add_stay(Stays *stays, Pool *pool, List members) {
    for (uint32_t i = 0; i < members.count; i++)
        stays->stay_of[members.at[i]] = (uint32_t)stays->stays.count;
    return array_push(pool, &stays->stays, stay_of_spans(&stays->timeline, members)) &&
           context_work(pool->context, 20 * (uint64_t)members.count);
}

/* A component that is split needs a track whenever one of its holds is there. If one of them takes
 * tracks in turn, the component is left out, which only weakens the bound. */
static bool add_component(Stays *stays, Pool *pool, List members) {
    Stay whole = stay_of_spans(&stays->timeline, members);
    return whole.turns > 1 || array_push(pool, &stays->components, whole.arc);
}

static bool stays_gather(Stays *stays, Pool *pool, const Holds *holds, uint32_t resource) {
    uint32_t count = holds->on[resource].count;
    *stays = (Stays){.stay_of = pool_indices(pool, count)};
    uint32_t *leader = pool_alloc(pool, count, sizeof *leader);
    bool *conflicts = pool_zeroed(pool, count, sizeof *conflicts);
    if (!context_ok(pool->context) || !timeline_load(&stays->timeline, pool, holds, resource))
        return false;
    for (uint32_t span = 0; span < count; span++)
        leader[span] = span;
    bool has_groups = hold_list_has_groups(&holds->on[resource]);
    JoinedHolds trains, groups;
    if (has_groups &&
        (!joined_holds_create(&trains, pool, &stays->timeline, JOIN_BY_TRAIN, NULL) ||
         !joined_holds_create(&groups, pool, &stays->timeline, JOIN_BY_SHARE_GROUP, &trains) ||
         !join_spans(&groups, leader) || !join_spans(&trains, leader)))
        return false;
    Lists components = {0};
    if (!lists_group(&components, pool, leader, count, count) ||
        (has_groups && !find_conflicts(&trains, &components, conflicts, pool)))
        return false;
    for (uint32_t span = 0; span < count; span++) {
        List component = lists_get(&components, span);
        if (component.count && !add_component(stays, pool, component))
            return false;
        stays->has_split |= conflicts[span];
        List members = conflicts[leader[span]] ? (List){&span, 1} : component;
        if (members.count && !add_stay(stays, pool, members))
            return false;
    }
    return true;
}

/* A graph with more edges takes too much memory, and no search of it would end. */
enum { MOST_EDGES = 10000000 };

/* The stays that keep one track are the arcs, and their tracks are colours. */
typedef struct {
    Colouring colouring;
    ColouringSearch search;
    Pool pool;
    Solver *solver;
    uint32_t resource;
    Stays stays;
    ArcList arcs;
    uint32_t *arc_of; /* by stay; NONE if it takes tracks in turn */
    Graph graph;
    ArcSets sets;
} Platforming;

static bool list_arcs(Platforming *station, const Holds *holds) {
    size_t count = station->stays.stays.count;
    Arc *arcs = pool_alloc(&station->pool, count, sizeof *arcs);
    int64_t *reserved = &station->search.reserved, room = (int64_t)count;
    station->arcs = (ArcList){arcs, 0, holds->period};
    station->arc_of = pool_indices(&station->pool, count);
    if (!arcs || !station->arc_of)
        return false;
    for (size_t i = 0; i < count; i++) {
        const Stay *stay = &station->stays.stays.at[i];
        if (stay->turns == 1) {
            station->arc_of[i] = station->arcs.count;
            arcs[station->arcs.count++] = stay->arc;
        } else if (checked_add(room, stay->turns - 1, &room)) {
            *reserved += stay->turns;
        } else {
            return context_fail(station->pool.context, FAULT_LIMIT,
                                "resource %s needs more tracks than 64 bits can count" HINT
                                "Check that the period is in the unit of the times",
                                ids_show(holds->resources, station->resource).text);
        }
    }
    return true;
}

static bool is_open(const Platforming *station) {
    return colouring_is_open(&station->colouring) && station->solver->budget.left &&
           context_ok(station->pool.context);
}

/* The first sweep cuts a circle at 0, and the others where an arc starts. */
static bool sweep(Platforming *station) {
    Context *context = station->pool.context;
    Colouring *best = &station->colouring;
    ArcList arcs = station->arcs;
    uint32_t *other = pool_indices(&station->pool, arcs.count);
    best->colour = pool_indices(&station->pool, arcs.count);
    if (!other || !best->colour)
        return false;
    best->count = arcs_first_fit(arcs, 0, best->colour, context);
    for (int32_t left = arcs.period ? search_option(context, OPTION_COLOURING_SWEEPS) : 0;
         left && is_open(station); left--) {
        int64_t cut = arcs.at[random_below(&station->solver->random, arcs.count)].start;
        uint32_t count = arcs_first_fit(arcs, cut, other, context);
        if (count < best->count) {
            memcpy(best->colour, other, arcs.count * sizeof *other);
            best->count = count;
        }
        search_count(context, COUNTER_COLOURING_SWEEPS, 1);
        budget_spend(&station->solver->budget, 500 + 150 * (uint64_t)arcs.count);
    }
    return context_ok(context);
}

/* Each edge is two entries, so the other end of entry i is entry i ^ 1. False also at a limit. */
static bool list_edges(Platforming *station, Indices *ends) {
    Pairs pairs = {0};
    if (!pairs_start(&pairs, &station->pool, station->stays.timeline.holds, station->resource))
        return false;
    while (pairs_next(&pairs)) {
        const Span *spans = pairs.timeline.spans.at;
        uint32_t a = station->arc_of[station->stays.stay_of[pairs.pair.a - spans]];
        uint32_t b = station->arc_of[station->stays.stay_of[pairs.pair.b - spans]];
        if (ends->count / 2 == MOST_EDGES || !budget_spend(&station->solver->budget, 40))
            return false;
        if (a != NONE && b != NONE &&
            (!array_push(&station->pool, ends, a) || !array_push(&station->pool, ends, b)))
            return false;
    }
    return context_ok(station->pool.context);
}

static bool build_graph(Platforming *station, Graph *graph) {
    Pool *pool = &station->pool;
    uint32_t count = station->arcs.count;
    Indices ends = {0};
    Lists entries = {0};
    RowDraft draft;
    if (!list_edges(station, &ends) || !lists_group(&entries, pool, ends.at, ends.count, count) ||
        !items_create(&graph->items, pool, count) || !row_draft_create(&draft, pool, count))
        return false;
    for (uint32_t arc = 0; arc < count; arc++) {
        List own = lists_get(&entries, arc);
        items_add(&graph->items, 1, true);
        for (uint32_t i = 0; ends.at && i < own.count; i++)
            row_draft_add(&draft, ends.at[own.at[i] ^ 1]);
        if (!bit_rows_append(&graph->rivals, pool, &draft) ||
            !context_work(pool->context, 5 * (uint64_t)own.count))
            return false;
    }
    return true;
}

static void raise_bound(void *state, Solver *solver, uint64_t ticks) {
    Platforming *station = state;
    (void)ticks;
    fractional_bound_raise(&station->colouring, &station->sets.set, &solver->budget);
}

static const Subsolver SUBSOLVERS[] = {
    {conflict_optimiser_run, .is_on = OPTION_COLOURING_LOCAL_SEARCH},
    {raise_bound, fractional_bound_turn, .is_on = OPTION_COLOURING_FRACTIONAL_BOUND},
    {backtracking_run, backtracking_turn, .is_on = OPTION_COLOURING_BACKTRACKING},
};

static bool colour_arcs(Platforming *station) {
    Context *context = station->pool.context;
    Colouring *colouring = &station->colouring;
    const Stays *stays = &station->stays;
    ArcList components = {stays->components.at, (uint32_t)stays->components.count,
                          station->arcs.period};
    station->search.bound =
        (uint32_t)greatest(arcs_load(components, context), station->arcs.count > 0);
    colouring_add_part(&station->search, colouring);
    if (!sweep(station))
        return false;
    if (!is_open(station) || !build_graph(station, &station->graph) ||
        !arc_sets_create(&station->sets, &station->pool, station->arcs)) {
        colouring_count(&station->search);
        return context_ok(context);
    }
    colouring->graph = &station->graph;
    colouring->items = station->graph.items;
    colouring->item = station->graph.items.first; /* the only one of each group */
    colouring->is_relaxed = stays->has_split;     /* arcs that overlap may then share a track */
    return colouring_search(&station->search, SUBSOLVERS, COUNT_OF(SUBSOLVERS), station->solver);
}

static bool number_tracks(Platforming *station, Assignment *assignment) {
    const Stays *stays = &station->stays;
    int64_t *of_colour = pool_zeroed(&station->pool, station->colouring.count, sizeof *of_colour);
    int64_t *of_stay = pool_zeroed(&station->pool, stays->stays.count, sizeof *of_stay);
    if (!of_colour || !of_stay)
        return false;
    assignment->needed = 0;
    for (size_t span = 0; span < stays->timeline.spans.count; span++) {
        uint32_t stay = stays->stay_of[span], arc = station->arc_of[stay];
        int64_t *track = arc == NONE ? &of_stay[stay] : &of_colour[station->colouring.colour[arc]];
        int64_t turns = stays->stays.at[stay].turns;
        if (!*track) {
            *track = assignment->needed + 1;
            assignment->needed += turns;
        }
        assignment->tracks[span] = (TrackRange){*track, turns};
    }
    assignment->lower_bound = station->search.reserved + station->search.bound;
    return context_work(station->pool.context, 5 * stays->timeline.spans.count);
}

bool platforming_solve(Assignment *assignment, const Holds *holds, uint32_t resource,
                       Solver *solver) {
    Platforming station = {
        .pool.context = solver->budget.context, .solver = solver, .resource = resource};
    station.search.pool = &station.pool;
    bool ok = stays_gather(&station.stays, &station.pool, holds, resource) &&
              list_arcs(&station, holds) && colour_arcs(&station) &&
              number_tracks(&station, assignment);
    pool_clear(&station.pool);
    return ok;
}
