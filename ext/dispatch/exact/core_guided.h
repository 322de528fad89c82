/* The exact search, which splits the trains into groups that can be solved apart.
 *
 * Each train starts as a group. The search asks for a plan in which every group costs its lower
 * bound. If there is one, it is optimal. If not, the groups that the proof needs (a core) are
 * joined, and the least cost of that group alone is found (core exhaustion, as in MaxSAT). The
 * bounds of the groups add up at all times. Cores are sought among trains that come close to
 * each other first, in windows that double; and a group that takes long is set aside until the
 * rest is done. */
#ifndef RAIL_DISPATCH_EXACT_CORE_GUIDED_H
#define RAIL_DISPATCH_EXACT_CORE_GUIDED_H

#include "base/sort.h"
#include "dispatch/plan.h"
#include "search/budget.h"

typedef struct CoreGuided CoreGuided;

/* The pool is its own. NULL on failure. */
CoreGuided *core_guided_create(Pool *pool, const JobShop *shop);

/* Goes on from where it stopped, until the budget ends or `best` is optimal. False on failure. */
bool core_guided_run(CoreGuided *search, Plan *best, Budget *budget);

/* The same for any plan at all, if `best` has none. */
bool core_guided_find_plan(CoreGuided *search, Plan *best, Budget *budget);

/* NEVER if there can be no plan. */
int64_t core_guided_bound(const CoreGuided *search);

/* As branching_rank_trains(). Where there can be no plan, the first are likely to be the cause. */
void core_guided_rank_trains(const CoreGuided *search, Keyed *ranks);

/* Whether it has been through all trains, and had to set some group aside. */
bool core_guided_is_slow(const CoreGuided *search);

/* Whether it has had to give up. */
bool core_guided_is_stuck(const CoreGuided *search);

#endif
