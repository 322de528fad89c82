/* Local search: simulated annealing over chains of ejections. It proves nothing.
 *
 * A move forces an item in. The groups that it pushes out come back with another item if they can,
 * pushing out one more each if they must, and whatever has become free is taken. How many chosen
 * items block each item is counted in bit slices, so a step costs the words of one row. */
#ifndef RAIL_PACKING_HEURISTIC_ANNEALING_H
#define RAIL_PACKING_HEURISTIC_ANNEALING_H

#include "packing/incumbent.h"

/* Cools once, over the whole budget, starting from `found`, and leaves there the best choice met.
 * Stops early at its bound. */
bool annealing_run(const Graph *graph, Incumbent *found, Budget *budget, uint64_t *random);

#endif
