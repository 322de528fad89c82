/* Keeps the capacity of parallel tracks. Of one train more than there are tracks, some train must
 * have left before another comes (the forbidden sets of Igelmund and Radermacher). Each such order
 * is a disjunction that has no arc for 0, and each set is a clause of those. */
#ifndef RAIL_DISPATCH_EXACT_FORBIDDEN_SETS_H
#define RAIL_DISPATCH_EXACT_FORBIDDEN_SETS_H

#include "base/intern.h"
#include "dispatch/exact/orders.h"

/* A train on one of the tracks. */
typedef struct {
    uint32_t start, end; /* events */
    int64_t release;
    uint32_t follows; /* in a matching: the one whose track it takes, or NONE */
    bool is_followed;
    bool is_reached_ahead, is_reached_behind; /* by an alternating path */
} Occupant;

/* Starts zeroed but for `orders` and the pools of its interners. */
typedef struct {
    Orders *orders;
    ARRAY(Occupant) occupants; /* the question */
    Interner pairs, sets;
    Indices disjunction_of; /* by pair */
    Indices starts;         /* of the set that is being made */
} ForbiddenSets;

/* For occupants whose times all touch one instant. Returns the number in `orders->sets` of a set of
 * them that has no order yet. NONE if their orders leave room for all, and on failure. */
uint32_t forbidden_sets_find(ForbiddenSets *sets, uint32_t capacity);

#endif
