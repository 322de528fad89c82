/* Large neighbourhood search (LNS): frees some groups that are in each other's way, keeps the rest
 * of the choice, and takes what is free as a problem of its own. A few are tried side by side, and
 * then crossed with the incumbent. It proves nothing. */
#ifndef RAIL_PACKING_HEURISTIC_LNS_H
#define RAIL_PACKING_HEURISTIC_LNS_H

#include "graph/conflict_graph.h"
#include "packing/solve.h"

/* Improves the incumbent among the items in `alive`, none of which a chosen item outside it
 * excludes. True if that was solved to the end; a failure is left in the context. */
bool lns_solve_within(Solver *solver, const Graph *graph, const Word *alive, Incumbent *incumbent);

typedef struct {
    bool by_breakout; /* or else solves them, and lets their size follow what can be solved */
    double size;      /* in groups */
    uint64_t ticks_each;
    uint32_t *visits; /* by group; zeroed at first */
} Lns;

/* Until the solver's budget ends. */
bool lns_run(Solver *solver, const Graph *graph, Incumbent *incumbent, Lns *lns);

#endif
