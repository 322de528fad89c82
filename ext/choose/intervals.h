/* Thousands of trains that each have one way to run and one hold that matters, as on a single
 * platform: weighted interval scheduling. Linear, where the solver's graph takes a bit for each two
 * holds that overlap. */
#ifndef RAIL_CHOOSE_INTERVALS_H
#define RAIL_CHOOSE_INTERVALS_H

#include "solve/answer.h"

/* Whether each group is one item of at most one run, and there are too many for a small graph. */
bool intervals_apply(const Packing *packing);

/* Makes an answer from answer_create() optimal, with no item left out that still fits. */
bool intervals_solve(const Packing *packing, Context *context, Answer *answer);

#endif
