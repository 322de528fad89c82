/* The constraint that trains on one track keep their distance, with delays and on a circle.
 *
 * Whether two paths conflict depends only on the difference of their delays, and for two legs the
 * differences that do are one interval. Each such interval becomes a row of cells, in which an
 * option has one run: the layout grows with the sum of the two paths' steps, not their product. */
#ifndef RAIL_CONFLICT_SEPARATION_CONSTRAINT_H
#define RAIL_CONFLICT_SEPARATION_CONSTRAINT_H

#include "conflict/constraint.h"
#include "conflict/separation/threads.h"

/* `step` is one step of delay in ticks, and may be 0 if no option is late. The options are those of
 * the threads' roster. A clash is placed as 'A-B', or as 'A-B/2' on the track named 2. */
Constraint *separation_constraint(Pool *pool, const Threads *threads, const Options *options,
                                  int64_t step);

#endif
