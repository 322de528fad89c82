/* Large neighbourhood search (LNS): frees some groups that are in each other's way, keeps the rest
 * of the choice, and takes what is free as a problem of its own. A few are tried side by side, and
 * then crossed with the incumbent. It proves nothing. */
#ifndef RAIL_PACKING_HEURISTIC_LNS_H
#define RAIL_PACKING_HEURISTIC_LNS_H

#include "packing/incumbent.h"
#include "search/solver.h"

/* A way to improve the incumbent of a subproblem. False on failure. */
typedef bool (*Improve)(Solver *solver, const Graph *graph, Incumbent *incumbent);

/* Improves the incumbent among the items in `alive`, none of which a chosen item outside it
 * excludes. False on failure. */
bool lns_improve_within(Solver *solver, const Graph *graph, const Word *alive, Incumbent *incumbent,
                        Improve improve);

typedef struct {
    Improve improve;
    uint32_t size; /* in groups */
    uint64_t ticks_each;
    uint32_t *visits; /* by group; zeroed at first */
} Lns;

/* Until the solver's budget ends. */
bool lns_run(Solver *solver, const Graph *graph, Incumbent *incumbent, Lns *lns);

#endif
