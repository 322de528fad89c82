/* What the searches count, for a host that watches. Threads add to the same counters, so these
 * include work that was begun side by side and then not needed. */
#ifndef RAIL_SEARCH_STATISTICS_H
#define RAIL_SEARCH_STATISTICS_H

#include <stdatomic.h>
#include <stdint.h>

/* clang-format off */
#define SEARCH_COUNTERS(X) \
    X(TURNS) \
    /* Dispatching: the exact search */ \
    X(DISPATCH_CONFLICTS) X(DISPATCH_CORES) \
    /* Dispatching: local search */ \
    X(DISPATCH_FIRST_INSERTIONS) X(DISPATCH_MOVES) X(DISPATCH_CYCLES) X(DISPATCH_KICKS) \
    X(DISPATCH_CROSSOVERS) \
    /* Packing */ \
    X(DOMINATED_ITEMS) X(SIMPLICIAL_ITEMS) X(TWIN_ITEMS) X(FOLDS) X(CROWDED_ITEMS) X(INTERVALS) \
    X(SUBGRADIENT_ITERATIONS) X(WINDOWS) X(HEURISTIC_RUNS) X(ANNEALING_MOVES) X(SWAPS) \
    X(BREAKOUT_RUNS) X(LNS_TRIES) X(LNS_GAINS) X(ELITE_SOLVES) X(CROSSOVERS) X(ROOT_ROUNDS) \
    X(LP_ITERATIONS) X(CLIQUE_CUTS) X(ZERO_HALF_CUTS) X(FIXED_ITEMS) X(BRANCH_AND_BOUND_NODES) \
    X(DP_LAYERS) X(BRANCH_AND_CUT_NODES) X(PROPAGATIONS) X(ROUNDINGS) X(PROBES) X(RESTARTS) \
    X(LAGRANGIAN_BLOCKS) \
    /* Colouring */ \
    X(COLOURING_SWEEPS) X(COLOURING_MOVES) X(COLOURING_LOAD_PASSES) X(COLOURING_SETS) \
    X(COLOURING_COLUMNS) X(COLOURING_CLIQUES) X(COLOURING_DEAD_ENDS) X(JUNCTION_CHAINS) \
    X(JUNCTION_CHAIN_COVERS) X(JUNCTION_PACKINGS)
/* clang-format on */

#define COUNTER_NUMBER(name) COUNTER_##name,
typedef enum { SEARCH_COUNTERS(COUNTER_NUMBER) COUNTER_COUNT } Counter;

typedef struct {
    atomic_size_t count[COUNTER_COUNT];
} Statistics;

#endif
