/* The solver behind every *_max function. It knows nothing of trains.
 *
 * It has a good choice at once, and a better one and a tighter bound the longer it may run. With
 * the same seed and the same count of work it takes the same steps on every machine. */
#ifndef RAIL_PACKING_SOLVE_H
#define RAIL_PACKING_SOLVE_H

#include "packing/incumbent.h"
#include "search/solver.h"

/* Improves an incumbent from incumbent_create(), which then leaves no item out that still fits.
 * `solved_by` is the most thorough technique that closed a part of the problem, or that ran last on
 * a part that is still open. */
bool solve(Solver *solver, const Packing *packing, Incumbent *incumbent, Technique *solved_by);

#endif
