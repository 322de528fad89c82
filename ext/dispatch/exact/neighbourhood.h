/* Chooses the part of a plan that a large neighbourhood search sets free: some trains that come
 * close to each other, for some time around a wait. */
#ifndef RAIL_DISPATCH_EXACT_NEIGHBOURHOOD_H
#define RAIL_DISPATCH_EXACT_NEIGHBOURHOOD_H

#include "dispatch/plan.h"

typedef struct {
    bool *has_train;
    int64_t centre, radius;
} PlanNeighbourhood;

/* With about `size` events. `starts` is what plan_starts() gives. False on failure. */
bool neighbourhood_choose(PlanNeighbourhood *chosen, Pool *pool, const JobShop *shop,
                          const Plan *plan, const int64_t *starts, double size, uint64_t *random);

static inline bool neighbourhood_has(const PlanNeighbourhood *chosen, uint32_t train,
                                     int64_t time) {
    return chosen->has_train[train] && time >= chosen->centre - chosen->radius &&
           time <= chosen->centre + chosen->radius;
}

#endif
