/* Solves a graph by connected components. It is presolved and split into its components, each of
 * which is searched; and whenever a search rules out many items, what is left is presolved and
 * split again. */
#ifndef RAIL_PACKING_DECOMPOSE_COMPONENTS_H
#define RAIL_PACKING_DECOMPOSE_COMPONENTS_H

#include "packing/incumbent.h"
#include "search/solver.h"

/* Improves the incumbent until it is proved or the solver's budget ends. */
bool components_solve(Solver *solver, const Graph *graph, Incumbent *incumbent,
                      Technique *solved_by);

/* The same as an `Improve`, for the elite pool. This is the solver's one recursion: the nested
 * solver tries no neighbourhoods itself. */
bool components_solve_nested(Solver *solver, const Graph *graph, Incumbent *incumbent);

/* The same for a packing. False also if its graph does not fit, or the budget ends before it is
 * built; the context then has no failure. */
bool components_solve_packing(Solver *solver, const Packing *packing, Incumbent *incumbent,
                              Technique *solved_by);

#endif
