/* Large neighbourhood search (Shaw): the exact search on a part of a plan. Some trains may take any
 * route and any place in the orders for a while. All else keeps its routes and orders, but not its
 * times. It proves nothing. */
#ifndef RAIL_DISPATCH_EXACT_LNS_H
#define RAIL_DISPATCH_EXACT_LNS_H

#include "dispatch/plan.h"
#include "search/solver.h"

/* What one neighbourhood teaches the next. Starts zeroed. */
typedef struct {
    double size;  /* in events; it settles where about half are solved */
    double ticks; /* for each; they grow while nothing is gained */
} LnsPace;

/* Improves a plan until the budget ends or it costs at most `enough`. False on failure. */
bool dispatch_lns_run(LnsPace *pace, Plan *best, const JobShop *shop, int64_t enough,
                      Solver *solver);

#endif
