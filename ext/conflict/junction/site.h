/* A junction as one call has read it: its routes, and where they end if that is known. */
#ifndef RAIL_CONFLICT_JUNCTION_SITE_H
#define RAIL_CONFLICT_JUNCTION_SITE_H

#include "conflict/junction/routes.h"
#include "graph/chords.h"

typedef struct {
    const Routes *routes;

    /* By path, or NULL without terminals: its ends, as places around the outer face. */
    const Chord *chords;
    uint32_t place_count;

    /* By path, or NULL unless a cut separates the ends of every path: its end on one side. */
    const uint32_t *entry;

    uint32_t *vertex_mark; /* room to work in; all NONE between uses */
} Site;

/* The order of the terminals around the outer face of a junction. */
extern const Schema TERMINALS;

/* The place of each terminal in that order, in the table's scratch pool, or NULL on failure. No
 * terminal may have two positions, and no position two terminals. */
uint32_t *terminals_place(Table *terminals);

/* Tells the site where its paths end. Each needs a seq, and both its ends must be terminals. Not
 * for a table that collects its faults. */
bool terminals_attach(Table *terminals, Site *site);

#endif
