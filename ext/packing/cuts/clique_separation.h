/* Clique separation: finds cliques whose inequality a fractional choice violates.
 *
 * They are grown in the graph, not taken from the cells: two trains that follow each other down a
 * line exclude each other over a far wider range of timings than any one resource shows. A clique
 * starts from one item, takes the heaviest neighbours, and is then made maximal with the items that
 * are nearest to being worth choosing. Greedy, so it can miss some. */
#ifndef RAIL_PACKING_CUTS_CLIQUE_SEPARATION_H
#define RAIL_PACKING_CUTS_CLIQUE_SEPARATION_H

#include "packing/cuts/support.h"

/* Appends cliques to `found`, starting from about that part of the items with a share. */
bool clique_separation_run(CutPool *found, Pool *pool, Support *support, double part,
                           Budget *budget);

#endif
