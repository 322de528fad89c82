/* A lower bound on the colours that arcs of a circle need, where their load is too weak.
 *
 * Give the arcs any weights: one colour carries no more than the heaviest set of disjoint arcs, so
 * the total over that is a bound. The members of each heaviest set lose some weight, which leads
 * towards the fractional chromatic number (multiplicative weights; Garg and Koenemann). All is in
 * integers, so each step is a proof. O(n x load) for a step. */
#ifndef RAIL_COLOURING_FRACTIONAL_BOUND_H
#define RAIL_COLOURING_FRACTIONAL_BOUND_H

#include "colouring/arcs.h"
#include "search/budget.h"

typedef struct {
    Arc arc;
    int64_t weight;
    uint32_t before; /* how many arcs end before it starts */
} Weighted;

typedef struct {
    Weighted *arcs; /* cut open, in the order of their last ticks */
    uint32_t count;
    int64_t *best;     /* for each i, the heaviest set among the first i arcs */
    unsigned fineness; /* a step takes 2^-fineness of a weight */
    uint64_t steps;    /* at this fineness */
    bool is_done;
} FractionalBound;

bool fractional_bound_start(FractionalBound *fractional, Pool *pool, ArcList arcs);

/* Goes on from where it was, until it proves `wanted` or the budget ends. Returns `bound`, or a
 * higher one. */
uint32_t fractional_bound_raise(FractionalBound *fractional, uint32_t bound, uint32_t wanted,
                                Budget *budget);

#endif
