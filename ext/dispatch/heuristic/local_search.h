/* The local search of the dispatching engine: a first plan, and then simulated annealing over moves
 * that take stretches of a few routes out and insert them again. It proves nothing. */
#ifndef RAIL_DISPATCH_HEURISTIC_LOCAL_SEARCH_H
#define RAIL_DISPATCH_HEURISTIC_LOCAL_SEARCH_H

#include "dispatch/plan.h"
#include "search/solver.h"

typedef struct LocalSearch LocalSearch;

/* NULL on failure. The search keeps the pool and the shop. */
LocalSearch *local_search_create(Pool *pool, const JobShop *shop);

/* Goes on from where the last run stopped, until the budget ends or `best` costs at most `enough`:
 * a lower bound, or NEVER - 1 for any plan. It replaces `best` only by a cheaper plan, and goes on
 * from `best` if that is cheaper than all it has seen. False only if the context has failed. */
bool local_search_run(LocalSearch *search, Plan *best, int64_t enough, Solver *solver);

#endif
