/* Solves a graph by parts. It is reduced and split into its components, each of which is searched;
 * and whenever a search rules out many items, what is left is reduced and split again. */
#ifndef RAIL_SOLVE_PARTS_H
#define RAIL_SOLVE_PARTS_H

#include "solve/graph.h"
#include "solve/solve.h"

/* Improves the answer until it is proved or the solver's budget ends. */
bool parts_solve(Solver *solver, const Graph *graph, Answer *answer, Technique *solved_by);

/* The same for a packing. False also if its graph does not fit, or the budget ends before it is
 * built; the context then has no failure. */
bool parts_solve_packing(Solver *solver, const Packing *packing, Answer *answer,
                         Technique *solved_by);

#endif
