/* Finds the cycle that a disjunction's arcs would close: trains that wait for each other, or that
 * swap places in no time. Its explanation has no times, and so holds for the whole day.
 *
 * Times never fall along a path, so the search stays between the two ends of the new arc. */
#ifndef RAIL_DISPATCH_EXACT_DEADLOCK_H
#define RAIL_DISPATCH_EXACT_DEADLOCK_H

#include "dispatch/exact/orders.h"

typedef struct {
    uint32_t event;
    uint32_t parent, arc; /* the step before and the active arc from it, or NONE */
} DeadlockStep;

typedef struct {
    const Orders *orders;
    ARRAY(DeadlockStep) steps;
    uint32_t *reached; /* by train: the first event from which it has been searched, or NONE */
} DeadlockSearch;

bool deadlock_create(DeadlockSearch *search, const Orders *orders);

/* For a disjunction that is ready, once all else is propagated. False if there is a deadlock, which
 * then is the trail's failure; and on failure. */
bool deadlock_rule_out(DeadlockSearch *search, uint32_t disjunction);

#endif
