/* Shrinks a set of trains that cannot run together until none can be dropped.
 *
 * Trains are dropped in runs that grow while that works and shrink while it does not. When all but
 * one can run, that one is needed; and if one of its paths is barred by a single other train, the
 * two change roles and that one is needed too (model rotation, Belov and Marques-Silva). So a
 * subset that is one long chain takes a few checks, and not one for each train. */
#ifndef RAIL_SELECT_JUNCTION_UNSATISFIABLE_SUBSET_H
#define RAIL_SELECT_JUNCTION_UNSATISFIABLE_SUBSET_H

#include "select/junction/feasibility.h"

/* False on failure, or if the budget ends first: the trains then still cannot run together. */
bool unsatisfiable_subset_shrink(Feasibility *feasibility, List *trains);

#endif
