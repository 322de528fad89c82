/* Keeps a switch that tens of thousands of paths pass out of the solver's graph, where it would
 * take a bit for each two of them.
 *
 * So many paths are mostly alike. A cell decides nothing if one group alone uses it, or if all its
 * users have the same other cell as their busiest. Items that use the same deciding cells can stand
 * in for each other, so of each such kind only the heaviest are kept: until one of them is sure to
 * be free whatever else is chosen. Linear, but for sorting. */
#ifndef RAIL_PACKING_PRESOLVE_CROWDED_CELLS_H
#define RAIL_PACKING_PRESOLVE_CROWDED_CELLS_H

#include "packing/solve.h"

/* As solve(). Drops items from a packing whose runs are single cells, if one of them is crowded. */
bool crowded_cells_solve(Solver *solver, const Packing *packing, Incumbent *incumbent,
                         Technique *solved_by);

#endif
