/* Rolling horizon: solves a packing that is too large to be one graph, a window of consecutive
 * groups at a time.
 *
 * A window is solved with the rest of the choice held, which improves the incumbent; and by itself,
 * which bounds its part of any choice. Windows end where the fewest cells reach across, so a
 * timetable that falls apart at night is still proved. */
#ifndef RAIL_PACKING_DECOMPOSE_ROLLING_HORIZON_H
#define RAIL_PACKING_DECOMPOSE_ROLLING_HORIZON_H

#include "packing/incumbent.h"
#include "search/solver.h"

/* A window has at most OPTION_WINDOW_ITEMS, unless it is one group. */
bool rolling_horizon_solve(Solver *solver, const Packing *packing, Incumbent *incumbent,
                           Technique *solved_by);

#endif
