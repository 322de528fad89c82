/* A path and a round for each train of a junction, such that the paths of a round are disjoint. */
#ifndef RAIL_SELECT_JUNCTION_ROUND_PLAN_H
#define RAIL_SELECT_JUNCTION_ROUND_PLAN_H

#include "conflict/junction/junction.h"

typedef struct {
    const Junction *junction;
    uint32_t *path, *round; /* by train; rounds count from 0, and none is empty */
    uint32_t count;         /* of rounds */
} RoundPlan;

/* The first plan: the trains at the busiest vertices first, each into the earliest round in which
 * one of its paths is free. Linear, since a vertex remembers only its last 64 rounds. */
bool plan_create(RoundPlan *plan, Pool *pool, const Junction *junction);

/* Sets `count` after the rounds have been written. */
void plan_count_rounds(RoundPlan *plan);

/* Puts the rounds with the most required or fixed trains first, then the heaviest, and lets each
 * train go in an earlier round where its path is free. That never adds a round. */
bool plan_prioritise(RoundPlan *plan, Context *context);

#endif
