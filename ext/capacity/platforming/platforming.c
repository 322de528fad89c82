#include "capacity/platforming/platforming.h"

#include "base/integers.h"
#include "base/random.h"
#include "colouring/backtracking.h"
#include "colouring/first_fit.h"
#include "colouring/fractional_bound.h"
#include "colouring/tabucol.h"
#include "conflict/occupancy/pairs.h"

/* A graph with more edges takes too much memory, and no search of it would end. */
enum { MOST_EDGES = 10000000 };

enum { MOST_CUTS = 64, FIRST_TURN = 100000 };
#define LONGEST_TURN (UINT64_C(1) << 60)

/* The stays that keep one track are the arcs, and their tracks are colours. */
typedef struct {
    Pool pool;
    Budget *budget;
    uint32_t resource;
    Stays stays;
    ArcList arcs;
    uint32_t *arc_of;         /* by stay; NONE if it takes tracks in turn */
    uint32_t *colour, *trial; /* by arc: the best so far, and room for another */
    uint32_t *spare;          /* by arc too */
    uint32_t used, bound;
    uint64_t random;
    Graph graph;
    FractionalBound fractional;
} Platforming;

static bool list_arcs(Platforming *platforming, int64_t period) {
    size_t count = platforming->stays.stays.count;
    Arc *arcs = pool_alloc(&platforming->pool, count, sizeof *arcs);
    platforming->arcs = (ArcList){arcs, 0, period};
    platforming->arc_of = pool_indices(&platforming->pool, count);
    platforming->colour = pool_indices(&platforming->pool, count);
    platforming->trial = pool_indices(&platforming->pool, count);
    platforming->spare = pool_indices(&platforming->pool, count);
    if (!context_ok(platforming->pool.context))
        return false;
    for (size_t stay = 0; stay < count; stay++)
        if (platforming->stays.stays.at[stay].turns == 1) {
            platforming->arc_of[stay] = platforming->arcs.count;
            arcs[platforming->arcs.count++] = platforming->stays.stays.at[stay].arc;
        }
    return true;
}

/* The colours are numbered anew, since a search can leave one unused. */
static void keep_trial(Platforming *platforming) {
    uint32_t *number = platforming->spare;
    for (uint32_t colour = 0; colour < platforming->used; colour++)
        number[colour] = NONE;
    platforming->used = 0;
    for (uint32_t arc = 0; arc < platforming->arcs.count; arc++) {
        if (number[platforming->trial[arc]] == NONE)
            number[platforming->trial[arc]] = platforming->used++;
        platforming->colour[arc] = number[platforming->trial[arc]];
    }
}

static bool is_open(const Platforming *platforming) {
    return platforming->used > platforming->bound && platforming->budget->left &&
           context_ok(platforming->pool.context);
}

static void try_cuts(Platforming *platforming) {
    for (uint32_t i = 0; platforming->arcs.period && i < MOST_CUTS && is_open(platforming); i++) {
        int64_t cut =
            platforming->arcs.at[random_below(&platforming->random, platforming->arcs.count)].start;
        uint32_t used =
            first_fit(platforming->arcs, cut, platforming->trial, platforming->pool.context);
        if (used < platforming->used)
            keep_trial(platforming);
        budget_spend(platforming->budget, 500 + 150 * (uint64_t)platforming->arcs.count);
    }
}

/* Each edge is two entries, so the other end of entry i is entry i ^ 1. False also at a limit. */
static bool list_edges(Platforming *platforming, Indices *ends) {
    Pairs pairs = {0};
    if (!pairs_start(&pairs, &platforming->pool, platforming->stays.timeline.holds,
                     platforming->resource))
        return false;
    while (pairs_next(&pairs)) {
        const Span *spans = pairs.timeline.spans.at;
        uint32_t a = platforming->arc_of[platforming->stays.stay_of[pairs.pair.a - spans]];
        uint32_t b = platforming->arc_of[platforming->stays.stay_of[pairs.pair.b - spans]];
        if (ends->count / 2 == MOST_EDGES || !budget_spend(platforming->budget, 40))
            return false;
        if (a != NONE && b != NONE &&
            (!array_push(&platforming->pool, ends, a) || !array_push(&platforming->pool, ends, b)))
            return false;
    }
    return context_ok(platforming->pool.context);
}

static bool build_graph(Platforming *platforming, Graph *graph) {
    Pool *pool = &platforming->pool;
    uint32_t count = platforming->arcs.count;
    Indices ends = {0};
    Lists entries = {0};
    RowDraft draft;
    if (!list_edges(platforming, &ends) ||
        !lists_group(&entries, pool, ends.at, ends.count, count) ||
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

static void raise_bound(Platforming *platforming, Budget *turn) {
    platforming->bound = fractional_bound_raise(&platforming->fractional, platforming->bound,
                                                platforming->used, turn);
}

static void move_arcs(Platforming *platforming, Budget *turn) {
    while (platforming->used > platforming->bound) {
        memcpy(platforming->trial, platforming->colour,
               platforming->arcs.count * sizeof *platforming->trial);
        if (!tabucol(&platforming->graph, platforming->used - 1, platforming->trial,
                     &platforming->random, turn))
            return;
        keep_trial(platforming);
    }
}

static void backtrack(Platforming *platforming, Budget *turn) {
    while (platforming->used > platforming->bound) {
        Verdict verdict = colouring_find(&platforming->graph, platforming->used - 1, turn,
                                         platforming->spare, platforming->trial);
        if (verdict == VERDICT_NO)
            platforming->bound = platforming->used;
        if (verdict != VERDICT_YES)
            return;
        keep_trial(platforming);
    }
}

/* Nothing tells whether the answer or the bound is off, so the techniques take ever longer turns.
 */
static void search(Platforming *platforming) {
    static void (*const techniques[])(Platforming *, Budget *) = {raise_bound, move_arcs,
                                                                  backtrack};
    platforming->fractional.is_done = true;
    if (!is_open(platforming) || !build_graph(platforming, &platforming->graph) ||
        (!platforming->stays.has_split &&
         !fractional_bound_start(&platforming->fractional, &platforming->pool, platforming->arcs)))
        return;
    for (uint64_t ticks = FIRST_TURN; is_open(platforming);
         ticks += ticks < LONGEST_TURN ? ticks : 0)
        for (size_t i = 0; i < COUNT_OF(techniques) && is_open(platforming); i++) {
            Budget turn = budget_lend(platforming->budget, ticks);
            techniques[i](platforming, &turn);
            budget_return(platforming->budget, &turn);
            budget_spend(platforming->budget,
                         ticks / 64); /* even if all give up at once, the search ends */
        }
}

static bool colour_arcs(Platforming *platforming) {
    Context *context = platforming->pool.context;
    const Stays *stays = &platforming->stays;
    platforming->used = first_fit(platforming->arcs, 0, platforming->colour, context);
    platforming->bound =
        arcs_load((ArcList){stays->components.at, (uint32_t)stays->components.count,
                            platforming->arcs.period},
                  context);
    platforming->bound = (uint32_t)greatest(platforming->bound, platforming->arcs.count > 0);
    try_cuts(platforming);
    search(platforming);
    return context_ok(context);
}

static bool number_tracks(Platforming *platforming, Assignment *assignment) {
    const Stays *stays = &platforming->stays;
    int64_t *of_colour = pool_zeroed(&platforming->pool, platforming->used, sizeof *of_colour);
    int64_t *of_stay = pool_zeroed(&platforming->pool, stays->stays.count, sizeof *of_stay);
    if (!of_colour || !of_stay)
        return false;
    assignment->needed = 0;
    for (size_t span = 0; span < stays->timeline.spans.count; span++) {
        uint32_t stay = stays->stay_of[span], arc = platforming->arc_of[stay];
        int64_t *track = arc == NONE ? &of_stay[stay] : &of_colour[platforming->colour[arc]];
        int64_t turns = stays->stays.at[stay].turns;
        if (!*track) {
            if (!checked_add(assignment->needed, turns, &assignment->needed))
                return context_fail(
                    platforming->pool.context,
                    "resource %s needs more tracks than 64 bits can count. Check "
                    "that the period is in the unit of the times",
                    ids_show(stays->timeline.holds->resources, platforming->resource).text);
            *track = assignment->needed - turns + 1;
        }
        assignment->tracks[span] = (TrackRange){*track, turns};
    }
    assignment->lower_bound = assignment->needed - (platforming->used - platforming->bound);
    return context_work(platforming->pool.context, 5 * stays->timeline.spans.count);
}

bool platforming_solve(Assignment *assignment, const Holds *holds, uint32_t resource,
                       Budget *budget, uint64_t seed) {
    Platforming platforming = {
        {.context = budget->context}, budget, .resource = resource, .random = seed};
    bool ok = stays_gather(&platforming.stays, &platforming.pool, holds, resource) &&
              list_arcs(&platforming, holds->period) && colour_arcs(&platforming) &&
              number_tracks(&platforming, assignment);
    pool_clear(&platforming.pool);
    return ok;
}
