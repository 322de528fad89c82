/* The searches that run side by side in a round, each on its own copy of the best plan, and the
 * share of the round that each gets.
 *
 * In a long search no lane has half of a round, and the last are short. Threads take them in order,
 * and so end at about the same time, although ticks only estimate how long a lane runs. */
#ifndef RAIL_DISPATCH_LANES_H
#define RAIL_DISPATCH_LANES_H

#include "dispatch/exact/core_guided.h"
#include "dispatch/exact/lns.h"
#include "dispatch/heuristic/local_search.h"

/* Large neighbourhood search has all from its first lane on. */
typedef enum { LANE_PROOF, LANE_ANNEALING, LANE_HORIZON, LANE_LNS, LANE_COUNT = 7 } LaneKind;

/* Starts zeroed but for its kind, its shop and its pool's context. */
typedef struct {
    LaneKind kind;
    const JobShop *shop;
    Pool pool;
    Plan plan;
    int64_t bound;
    CoreGuided *exact;
    LocalSearch *local;
    LnsPace pace;
} DispatchLane;

/* Whether the method and the options allow it, and it has not given up. */
bool lane_can_run(const DispatchLane *lane, const Solver *solver);

/* Gives it the best plan, which need not exist, and the bound. False on failure. */
bool lane_prepare(DispatchLane *lane, const Plan *best, int64_t bound);

/* Until the budget ends or its plan meets its bound. A failure is left in the context. */
void lane_run(DispatchLane *lane, Solver *solver);

/* The same for any plan at all, in the lane of the proof. */
void lane_find_any_plan(DispatchLane *lane, Solver *solver);

/* By lane, its part of a round that has the solver's budget. False if none has anything to do. */
bool lanes_share(const DispatchLane *lanes, const Plan *best, int64_t bound, const Solver *solver,
                 uint64_t *shares);

static inline Technique lane_technique(const DispatchLane *lane) {
    return lane->kind == LANE_ANNEALING || lane->kind == LANE_HORIZON ? TECHNIQUE_LOCAL_SEARCH
                                                                      : TECHNIQUE_BRANCH_AND_BOUND;
}

#endif
