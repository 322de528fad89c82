/* Conflict-driven search for a plan within limits on some costs. It branches on routes and orders,
 * learns a clause from each dead end, and keeps what it has learnt from one question to the next.
 *
 * Only the trains that are in play must keep out of each other's way. With fewer than all, that is
 * a relaxation: a no still holds for the whole problem. */
#ifndef RAIL_DISPATCH_EXACT_CDCL_H
#define RAIL_DISPATCH_EXACT_CDCL_H

#include "base/bitset.h"
#include "dispatch/exact/analysis.h"
#include "dispatch/exact/branching.h"
#include "dispatch/exact/clauses.h"
#include "dispatch/exact/costs.h"
#include "dispatch/exact/deadlock.h"
#include "dispatch/exact/overlaps.h"
#include "search/budget.h"
#include "search/verdict.h"

typedef struct {
    size_t activated, taken; /* at the end of the level */
} LevelEnd;

/* Its parts point at each other, so it must not be moved. */
typedef struct {
    IntegerTrail trail;
    ClauseDatabase clauses;
    Analysis analysis;
    EventNetwork network;
    Orders orders;
    DeadlockSearch deadlocks;
    Overlaps overlaps;
    Costs costs;
    Brancher branching;
    size_t propagated, watched; /* entries of the trail: for all but the clauses, and for those */
    Word *is_later; /* the events to propagate from. In route order, each moves only once */
    uint32_t later_count, first_later;
    ARRAY(LevelEnd) level_ends;
    uint32_t set_count; /* of the forbidden sets that have their clauses */
    Indices in_play;
    bool *is_in_play; /* by train */
    uint64_t conflicts, next_reduction;
    bool is_infeasible; /* whatever the costs */
    bool has_given_up;  /* for lack of room on the trail */
} Cdcl;

/* For a job shop without shortcuts: see subproblem.h. No train is in play. `capacity` is NULL, or
 * that of ParallelTracks. */
bool cdcl_create(Cdcl *cdcl, Pool *pool, const JobShop *shop, const uint32_t *capacity);

/* The search goes on from the routes and orders that it last tried, or from `branching.guide`. */
bool cdcl_set_trains(Cdcl *cdcl, List trains, bool follows_guide);
bool cdcl_set_all_trains(Cdcl *cdcl);

/* The assumptions are upper bounds on costs. After a yes the trail has the plan, until the next
 * call or cdcl_rest(). After a no, `analysis.clause` has the negations of those that were needed,
 * or else `is_infeasible` is set. */
Verdict cdcl_solve(Cdcl *cdcl, const BoundLiterals *assumptions, Budget *budget);

/* Goes back to level 0, and propagates what is new there. False if that was cut short, or shows
 * that there is no plan. */
bool cdcl_rest(Cdcl *cdcl, Budget *budget);

#endif
