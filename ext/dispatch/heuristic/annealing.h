/* Simulated annealing of a plan. The temperature falls in cycles of growing length, of which the
 * first is a plain descent. Each later one heats a part of the day, and its outcome is crossed with
 * the best state. */
#ifndef RAIL_DISPATCH_HEURISTIC_ANNEALING_H
#define RAIL_DISPATCH_HEURISTIC_ANNEALING_H

#include "dispatch/heuristic/first_plan.h"
#include "dispatch/heuristic/moves.h"

/* Its parts point at each other, so it must not be moved. */
typedef struct {
    RouteNetwork network;
    TrainInserter inserter;
    FirstPlan first;
    RouteMover mover;
    uint64_t random;
    bool has_plan; /* in the network */

    /* The cheapest state so far, and the operations in which the network may differ from it. */
    int64_t *best_moments, best_cost;
    uint32_t *changed, changed_count;
    bool *is_changed;
    Plan best, child; /* room to work in */

    uint64_t cycle_ticks;
    double cycle_length, whole_cycle; /* ticks: a cycle for a part of the day takes that part */
    double heat;                      /* at the start of the cycle */
    MomentRange focus;                /* in which its moves begin */
} PlanAnnealer;

/* All of these leave a failure in the context. */
bool annealer_create(PlanAnnealer *annealer, Pool *pool, const JobShop *shop);

/* Inserts a train of the first plan, or begins a cycle, or tries a move. */
void annealer_step(PlanAnnealer *annealer);

/* Counts ticks that its steps took towards the cycle. */
static inline void annealer_age(PlanAnnealer *annealer, uint64_t ticks) {
    annealer->cycle_ticks += annealer->has_plan ? ticks : 0;
}

void annealer_go_on_from(PlanAnnealer *annealer, const Plan *plan);

/* Goes on from the child of the best state and a plan, which wins ties. */
void annealer_cross(PlanAnnealer *annealer, const Plan *plan);

/* Forgets the best state, and descends from the network's for up to so many ticks. */
void annealer_start_afresh(PlanAnnealer *annealer, uint64_t ticks);

/* For one that has had a plan. The result lasts until the next call of any of these. */
const Plan *annealer_best(PlanAnnealer *annealer);

#endif
