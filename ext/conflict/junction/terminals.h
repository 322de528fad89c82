/* The order of the terminals around the outer face of a junction. */
#ifndef RAIL_CONFLICT_JUNCTION_TERMINALS_H
#define RAIL_CONFLICT_JUNCTION_TERMINALS_H

#include "conflict/junction/site.h"

extern const Schema TERMINALS;

/* The place of each terminal in that order, in the table's scratch pool, or NULL on failure. No
 * terminal may have two positions, and no position two terminals. */
uint32_t *terminals_place(Table *terminals);

/* Tells the site where its paths end. Each needs a seq, and both its ends must be terminals. Not
 * for a table that collects its faults. */
bool terminals_attach(Table *terminals, Site *site);

#endif
