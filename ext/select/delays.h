/* Turns max_delay, delay_step and delay_cost, as arguments and as columns, into options, and
 * the chosen options back into rows. */
#ifndef RAIL_SELECT_DELAYS_H
#define RAIL_SELECT_DELAYS_H

#include "select/solution.h"
#include "timetable/holds.h"

enum { MAX_OPTIONS = 20000000 };

/* The arguments. Each may be FORM_NONE. */
typedef struct {
    Quantity max_delay, step, cost;
} Delays;

/* Fails if one of them is of no use without another that is left out. */
bool delays_check(const Delays *delays, const Roster *roster, Context *context);

void delays_note(const Delays *delays, const Roster *roster, Timescale *scale);

/* For a scale that is fixed. More than MAX_OPTIONS are refused before any is made. */
bool delays_make_options(Options *options, Pool *pool, const Delays *delays, const Roster *roster,
                         const Timescale *scale);

/* Of the rows that the holds have kept, lists those of the chosen paths, at their delays, in the
 * order of train, start and resource. `step` is the delay of one step, in ticks. */
bool delays_apply(HoldRows *rows, Pool *pool, const Holds *holds, const Solution *solution,
                  int64_t step);

#endif
