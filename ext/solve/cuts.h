/* Finds cliques that a fractional choice overfills.
 *
 * They are grown in the graph, not taken from the cells: two trains that follow each other down a
 * line exclude each other over a far wider range of timings than any one resource shows. A clique
 * starts from one item, takes the fullest neighbours first, and is then made maximal with the items
 * that are nearest to being worth choosing. Greedy, so it can miss some. */
#ifndef RAIL_SOLVE_CUTS_H
#define RAIL_SOLVE_CUTS_H

#include "solve/tariff.h"

/* Appends cliques to `found`. `share` has how much of each item is chosen. */
bool cuts_find(Quotas *found, Pool *pool, const Graph *graph, const double *share,
               const Tariff *tariff, uint64_t *random, Budget *budget);

#endif
