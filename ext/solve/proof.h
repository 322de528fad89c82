/* The searches that prove bounds on one graph, taking turns. One that is getting nowhere has a
 * shorter turn. */
#ifndef RAIL_SOLVE_PROOF_H
#define RAIL_SOLVE_PROOF_H

#include "solve/branch.h"
#include "solve/forest.h"
#include "solve/prices.h"

enum {
    TINY_GRAPH = 64,  /* items; branch and bound goes first, with a long turn */
    SMALL_GRAPH = 256 /* it keeps a full turn */
};

/* Starts zeroed but for its graph. */
typedef struct {
    const Graph *graph;
    Pool pool;
    uint32_t round;
    Technique latest; /* TECHNIQUE_GREEDY if none ran in the last round */

    BranchSearch *branches;
    Prices prices;
    uint64_t pricing_debt;
    uint32_t width;      /* of the last dynamic program, */
    uint64_t width_cost; /* its work, */
    bool width_helped;   /* and whether it closed any of the gap */
    Forest forest;
} Proof;

/* About how many times `ticks` its next round will take. */
uint64_t proof_appetite(const Proof *proof, const Solver *solver, const Answer *answer);

bool proof_round(Proof *proof, Solver *solver, Answer *answer, uint64_t ticks);
void proof_free(Proof *proof, Context *context);

#endif
