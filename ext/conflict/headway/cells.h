/* Cells for the departures of one line: two owners share one only if they are too close, and two
 * owners of different trains that are too close always do. Exact for any matrix, and on a circle.
 *
 * A type's departures are cut into blocks shorter than its headway to itself, so each block is a
 * clique. For two blocks of the types i and j, give each departure the interval from its time to
 * H(i,j) or H(j,i) later. Across the blocks, intervals then overlap exactly where departures are
 * too close, and the cells are the maximal cliques of those intervals (as in Caimi et al.).
 *
 * A departure gets one run of cells for each block near it, however many departures those have: so
 * finer steps of delay add no runs to an option. Time and size are linear in that total. */
#ifndef RAIL_CONFLICT_HEADWAY_CELLS_H
#define RAIL_CONFLICT_HEADWAY_CELLS_H

#include "conflict/headway/line.h"
#include "packing/packing.h"
#include "timetable/options.h"

/* Where an option stands in a sweep. It can have several departures in one, but needs one run. */
typedef struct {
    uint32_t depth; /* how many of them are open */
    uint32_t since; /* the cell from which one has been */
} Opening;

typedef struct {
    const Options *options;
    Pool *pool; /* of the layout */
    Layout *layout;
    Opening *openings; /* by option; zeroed, and left so */
} HeadwayCells;

/* The owners of the line's departures are options. */
bool cells_add_line(const HeadwayCells *cells, const Line *line);

#endif
