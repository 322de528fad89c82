/* The fractional chromatic number: the least total amount of independent sets that covers each
 * group once. Any weights for the groups prove a bound, since one colour carries no more than the
 * heaviest independent set. It is taken in integers, however the weights were found.
 *
 * A small part gets them from column generation (Mehrotra and Trick). In a large one the members of
 * each heaviest set lose some weight (multiplicative weights; Garg and Koenemann), which takes
 * linear memory, and goes in stages that each halve the error. */
#ifndef RAIL_COLOURING_FRACTIONAL_BOUND_H
#define RAIL_COLOURING_FRACTIONAL_BOUND_H

#include "colouring/colouring.h"

/* The pricing problem, which the caller solves as its conflicts allow. */
typedef struct HeaviestSet {
    /* `weight` is by group. False also if the budget ends without a result. */
    bool (*find)(struct HeaviestSet *set, const int64_t *weight, Budget *budget);
    List items;    /* independent, and at most one of a group */
    int64_t bound; /* no such set is heavier */
} HeaviestSet;

enum { FIRST_STAGE = 2, LAST_STAGE = 13 };

typedef struct FractionalColouring {
    double *amount;  /* by item, in any unit: how much the sets so far use it */
    int64_t *weight; /* by group */
    unsigned stage;  /* a step takes 2^-stage of a weight */
    uint64_t steps;  /* in this stage */
} FractionalColouring;

/* Raises the bound of an open part until the budget or a stage ends, and sets `is_relaxed` once
 * there is no more to gain. False on failure only. */
bool fractional_bound_raise(Colouring *colouring, HeaviestSet *set, Budget *budget);

/* The turn of a subsolver that calls it. */
uint64_t fractional_bound_turn(const void *state, const Solver *solver, uint64_t ticks);

#endif
