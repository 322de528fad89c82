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
    Weighing weighing;
} Yard;

static bool list_arcs(Yard *yard, int64_t period) {
    size_t count = yard->stays.stays.count;
    Arc *arcs = pool_alloc(&yard->pool, count, sizeof *arcs);
    yard->arcs = (ArcList){arcs, 0, period};
    yard->arc_of = pool_indices(&yard->pool, count);
    yard->colour = pool_indices(&yard->pool, count);
    yard->trial = pool_indices(&yard->pool, count);
    yard->spare = pool_indices(&yard->pool, count);
    if (!context_ok(yard->pool.context))
        return false;
    for (size_t stay = 0; stay < count; stay++)
        if (yard->stays.stays.at[stay].turns == 1) {
            yard->arc_of[stay] = yard->arcs.count;
            arcs[yard->arcs.count++] = yard->stays.stays.at[stay].arc;
        }
    return true;
}

/* The colours are numbered anew, since a search can leave one unused. */
static void keep_trial(Yard *yard) {
    uint32_t *number = yard->spare;
    for (uint32_t colour = 0; colour < yard->used; colour++)
        number[colour] = NONE;
    yard->used = 0;
    for (uint32_t arc = 0; arc < yard->arcs.count; arc++) {
        if (number[yard->trial[arc]] == NONE)
            number[yard->trial[arc]] = yard->used++;
        yard->colour[arc] = number[yard->trial[arc]];
    }
}

static bool is_open(const Yard *yard) {
    return yard->used > yard->bound && yard->budget->left && context_ok(yard->pool.context);
}

static void try_cuts(Yard *yard) {
    for (uint32_t i = 0; yard->arcs.period && i < MOST_CUTS && is_open(yard); i++) {
        int64_t cut = yard->arcs.at[random_below(&yard->random, yard->arcs.count)].start;
        uint32_t used = first_fit(yard->arcs, cut, yard->trial, yard->pool.context);
        if (used < yard->used)
            keep_trial(yard);
        budget_spend(yard->budget, 500 + 150 * (uint64_t)yard->arcs.count);
    }
}

/* Each edge is two entries, so the other end of entry i is entry i ^ 1. False also at a limit. */
static bool list_edges(Yard *yard, Indices *ends) {
    Pairs pairs = {0};
    if (!pairs_start(&pairs, &yard->pool, yard->stays.timeline.holds, yard->resource))
        return false;
    while (pairs_next(&pairs)) {
        const Span *spans = pairs.timeline.spans.at;
        uint32_t a = yard->arc_of[yard->stays.stay_of[pairs.pair.a - spans]];
        uint32_t b = yard->arc_of[yard->stays.stay_of[pairs.pair.b - spans]];
        if (ends->count / 2 == MOST_EDGES || !budget_spend(yard->budget, 40))
            return false;
        if (a != NONE && b != NONE &&
            (!array_push(&yard->pool, ends, a) || !array_push(&yard->pool, ends, b)))
            return false;
    }
    return context_ok(yard->pool.context);
}

static bool build_graph(Yard *yard, Graph *graph) {
    Pool *pool = &yard->pool;
    uint32_t count = yard->arcs.count;
    Indices ends = {0};
    Lists entries = {0};
    RowDraft draft;
    if (!list_edges(yard, &ends) || !lists_group(&entries, pool, ends.at, ends.count, count) ||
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

static void raise_bound(Yard *yard, Budget *turn) {
    yard->bound = weighing_bound(&yard->weighing, yard->bound, yard->used, turn);
}

static void move_arcs(Yard *yard, Budget *turn) {
    while (yard->used > yard->bound) {
        memcpy(yard->trial, yard->colour, yard->arcs.count * sizeof *yard->trial);
        if (!tabucol(&yard->graph, yard->used - 1, yard->trial, &yard->random, turn))
            return;
        keep_trial(yard);
    }
}

static void backtrack(Yard *yard, Budget *turn) {
    while (yard->used > yard->bound) {
        Verdict verdict =
            colouring_find(&yard->graph, yard->used - 1, turn, yard->spare, yard->trial);
        if (verdict == VERDICT_NO)
            yard->bound = yard->used;
        if (verdict != VERDICT_YES)
            return;
        keep_trial(yard);
    }
}

/* Nothing tells whether the answer or the bound is off, so the techniques take ever longer turns.
 */
static void search(Yard *yard) {
    static void (*const techniques[])(Yard *, Budget *) = {raise_bound, move_arcs, backtrack};
    yard->weighing.is_done = true;
    if (!is_open(yard) || !build_graph(yard, &yard->graph) ||
        (!yard->stays.has_split && !weighing_start(&yard->weighing, &yard->pool, yard->arcs)))
        return;
    for (uint64_t ticks = FIRST_TURN; is_open(yard); ticks += ticks < LONGEST_TURN ? ticks : 0)
        for (size_t i = 0; i < COUNT_OF(techniques) && is_open(yard); i++) {
            Budget turn = budget_lend(yard->budget, ticks);
            techniques[i](yard, &turn);
            budget_return(yard->budget, &turn);
            budget_spend(yard->budget,
                         ticks / 64); /* even if all give up at once, the search ends */
        }
}

static bool colour_arcs(Yard *yard) {
    Context *context = yard->pool.context;
    const Stays *stays = &yard->stays;
    yard->used = first_fit(yard->arcs, 0, yard->colour, context);
    yard->bound = arcs_load(
        (ArcList){stays->companies.at, (uint32_t)stays->companies.count, yard->arcs.period},
        context);
    yard->bound = (uint32_t)greatest(yard->bound, yard->arcs.count > 0);
    try_cuts(yard);
    search(yard);
    return context_ok(context);
}

static bool number_tracks(Yard *yard, Assignment *assignment) {
    const Stays *stays = &yard->stays;
    int64_t *of_colour = pool_zeroed(&yard->pool, yard->used, sizeof *of_colour);
    int64_t *of_stay = pool_zeroed(&yard->pool, stays->stays.count, sizeof *of_stay);
    if (!of_colour || !of_stay)
        return false;
    assignment->needed = 0;
    for (size_t span = 0; span < stays->timeline.spans.count; span++) {
        uint32_t stay = stays->stay_of[span], arc = yard->arc_of[stay];
        int64_t *track = arc == NONE ? &of_stay[stay] : &of_colour[yard->colour[arc]];
        int64_t turns = stays->stays.at[stay].turns;
        if (!*track) {
            if (!checked_add(assignment->needed, turns, &assignment->needed))
                return context_fail(
                    yard->pool.context,
                    "resource %s needs more tracks than 64 bits can count. Check "
                    "that the period is in the unit of the times",
                    ids_show(stays->timeline.holds->resources, yard->resource).text);
            *track = assignment->needed - turns + 1;
        }
        assignment->berths[span] = (Berth){*track, turns};
    }
    assignment->lower_bound = assignment->needed - (yard->used - yard->bound);
    return context_work(yard->pool.context, 5 * stays->timeline.spans.count);
}

bool platforming_solve(Assignment *assignment, const Holds *holds, uint32_t resource,
                       Budget *budget, uint64_t seed) {
    Yard yard = {{.context = budget->context}, budget, .resource = resource, .random = seed};
    bool ok = stays_gather(&yard.stays, &yard.pool, holds, resource) &&
              list_arcs(&yard, holds->period) && colour_arcs(&yard) &&
              number_tracks(&yard, assignment);
    pool_clear(&yard.pool);
    return ok;
}
