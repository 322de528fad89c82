/* The search for better choices, which joins the others that prove nothing.
 *
 * Each generation finds a new choice, by annealing or by swaps, and polishes it by neighbourhoods.
 * The answer takes over the clusters in which that one is better, and then the items of the last
 * few generations together are solved as a small problem (the idea of CHILS, by Grossmann, Langedal
 * and Schulz). */
#ifndef RAIL_SOLVE_BREED_H
#define RAIL_SOLVE_BREED_H

#include "solve/graph.h"
#include "solve/solve.h"

enum { GENERATIONS_KEPT = 6 };

/* Starts zeroed. */
typedef struct {
    Word *kept[GENERATIONS_KEPT], *all_kept;
    uint32_t generation;
    double region_size;
    uint32_t idle_polishes; /* generations in a row that polishing added nothing to */
} Stock;

/* Runs one generation of about `ticks`; with `thorough` unset, annealing alone. */
bool breed(Solver *solver, Pool *pool, const Graph *graph, Stock *stock, Answer *answer,
           uint64_t ticks, bool thorough);

#endif
