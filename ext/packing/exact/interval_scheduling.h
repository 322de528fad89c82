/* Thousands of trains that each have one way to run and one hold that matters, as on a single
 * platform: weighted interval scheduling. Linear, where the solver's graph takes a bit for each two
 * holds that overlap. */
#ifndef RAIL_PACKING_EXACT_INTERVAL_SCHEDULING_H
#define RAIL_PACKING_EXACT_INTERVAL_SCHEDULING_H

#include "packing/incumbent.h"

/* Whether each group is one item of at most one run, and there are too many for a small graph. */
bool interval_scheduling_applies(const Packing *packing, const Context *context);

/* Makes an incumbent from incumbent_create() optimal, with no item left out that still fits. */
bool interval_scheduling_solve(const Packing *packing, Context *context, Incumbent *incumbent);

#endif
