/* The rule that two trains do not hold one resource at the same time. */
#ifndef RAIL_SCHEDULE_OCCUPANCY_H
#define RAIL_SCHEDULE_OCCUPANCY_H

#include "choose/rule.h"
#include "conflict/holds.h"

/* `step` is the delay of one step, in ticks. Fails if a delayed hold would end past 64 bits. */
Rule *occupancy_rule(Pool *pool, const Holds *holds, const Options *options, int64_t step);

/* For Question.start: the mean time of each train's holds, over all its options. NULL on
 * failure. */
int64_t *occupancy_typical_times(Pool *pool, const Holds *holds, const Options *options,
                                 int64_t step);

#endif
