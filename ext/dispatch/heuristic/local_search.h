/* The local search of the dispatching engine: a first plan, and then moves that take stretches of a
 * few routes out and insert them again. It proves nothing. */
#ifndef RAIL_DISPATCH_HEURISTIC_LOCAL_SEARCH_H
#define RAIL_DISPATCH_HEURISTIC_LOCAL_SEARCH_H

#include "dispatch/plan.h"
#include "search/solver.h"

typedef struct LocalSearch LocalSearch;

/* NULL on failure. The search keeps the pool and the shop, and serves one of the two below. */
LocalSearch *local_search_create(Pool *pool, const JobShop *shop);

/* Both go on from where the last run stopped, until the budget ends or `best` costs at most
 * `enough`: a lower bound, or NEVER - 1 for any plan. They replace `best` only by a cheaper plan,
 * and are false only if the context has failed. */

/* Anneals, and goes on from `best` if that is cheaper than all it has seen. */
bool local_search_anneal(LocalSearch *search, Plan *best, int64_t enough, Solver *solver);

/* For a `best` that exists. Again and again, plans the rest of its day anew from some time on, with
 * a rolling horizon; anneals the outcome for as long, and crosses it with `best`. */
bool local_search_replan(LocalSearch *search, Plan *best, int64_t enough, Solver *solver);

#endif
