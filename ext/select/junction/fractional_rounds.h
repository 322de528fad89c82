/* Rounds that may be used in part: the least total amount of sets of disjoint paths that serves
 * each train once. Over a transitive order those sets are chains, and this is the linear program of
 * Flier et al., Theorem 9: a minimum flow through the order, in which the paths of each train
 * together carry at least 1. That sum makes it more than a network flow, and its value can be a
 * fraction, so the flow is built from chains, each the heaviest under prices for the trains.
 *
 * Any prices prove a bound: their sum, over the most that one round can hold. It is taken in
 * integers. Both functions are false on failure only. */
#ifndef RAIL_SELECT_JUNCTION_FRACTIONAL_ROUNDS_H
#define RAIL_SELECT_JUNCTION_FRACTIONAL_ROUNDS_H

#include "select/junction/heaviest.h"

enum { MAX_SIMPLEX_TRAINS = 500 };

typedef struct {
    Heaviest heaviest;
    uint32_t bound;  /* to be raised */
    uint32_t enough; /* a bound at which to stop */
    double *flow;    /* by path, in any unit; zeroed by the caller */
    bool is_solved;  /* the bound is enough, or a flow of no more than it was found */
} FractionalRounds;

/* By the simplex method, for at most MAX_SIMPLEX_TRAINS trains. */
bool relax_exactly(FractionalRounds *relaxation, Budget *budget);

/* By multiplicative weights (Garg and Koenemann), in linear memory. Each stage from 0 on halves the
 * error and takes four times as long. */
bool relax_roughly(FractionalRounds *relaxation, uint32_t stage, Budget *budget);

#endif
