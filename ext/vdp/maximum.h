/* The heaviest set of disjoint paths, as a question for choice_make(). */
#ifndef RAIL_VDP_MAXIMUM_H
#define RAIL_VDP_MAXIMUM_H

#include "choose/model.h"
#include "vdp/site.h"

/* Gives the question its options, its rule, an order of the trains, and the methods `sep_dp`
 * (Flier et al., Theorem 4) and `circle` (section 3.2). `method` is the one that was asked for. */
bool maximum_ask(Question *question, Pool *pool, const Site *site, const char *method);

#endif
