/* Parts of a search that may run side by side. Each has its own budget and random numbers, dealt
 * out before any begins, so threads change nothing but the time that they take. */
#ifndef RAIL_SEARCH_SUBTASKS_H
#define RAIL_SEARCH_SUBTASKS_H

#include "search/solver.h"

/* It allocates from the context of its solver's budget, which lasts only while it runs. Returns
 * false on failure, or if the later subtasks are needless; what those did must then not be used. */
typedef bool (*Subtask)(void *argument, uint32_t index, Solver *solver);

/* Deals all of the solver's budget out, by `claims` or evenly if that is NULL, and takes back what
 * is left. The subtasks of a nested solver are too small to share out, and run in turn. */
bool subtasks_run(Solver *solver, uint32_t count, const uint64_t *claims, Subtask subtask,
                  void *argument);

#endif
