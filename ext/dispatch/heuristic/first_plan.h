/* The first plan: trains are inserted one by one, those with the least freedom first. A train that
 * finds no way ejects some of those in its way, which then queue again. */
#ifndef RAIL_DISPATCH_HEURISTIC_FIRST_PLAN_H
#define RAIL_DISPATCH_HEURISTIC_FIRST_PLAN_H

#include "dispatch/heuristic/insertion.h"

typedef struct {
    TrainInserter *inserter;

    /* By train: the last of the operations with which it must begin by a `latest`, or NONE. Up to
     * there it is on the track before any other train is inserted. */
    uint32_t *anchor;

    uint32_t *order;    /* of the trains */
    uint32_t *waiting;  /* a stack of the trains without a whole route */
    uint32_t *failures; /* by train */
    uint32_t waiting_count, anchored_count, attempts;
} FirstPlan;

bool first_plan_create(FirstPlan *first, Pool *pool, TrainInserter *inserter);

/* Clears the network, to begin anew. */
void first_plan_restart(FirstPlan *first, uint64_t *random);

/* Tries to insert one train. True once the network holds a plan. */
bool first_plan_step(FirstPlan *first, uint64_t *random);

#endif
