/* The method `chain`: a heaviest chain on each track, where that solves the problem.
 *
 * Of what fixed paths leave open, each train must have one option, with at most one departure; and
 * on each track the types that depart there must satisfy the triangle inequality. */
#ifndef RAIL_SELECT_CHAIN_METHOD_H
#define RAIL_SELECT_CHAIN_METHOD_H

#include "conflict/headway/departures.h"
#include "select/problem.h"

/* For a problem whose only constraint is the headways, without delays. NULL on failure. */
const Method *chain_method(Pool *pool, const Departures *departures);

/* True if it applies whatever is fixed; for a roster in which every path has a departure. */
bool chain_surely_applies(const Departures *departures, Context *context);

#endif
