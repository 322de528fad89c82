/* Makes a cell of each maximal clique of some intervals, less those with one train only.
 *
 * A clique is complete at the last start before an end (Caimi et al., Algorithm 1), and the cliques
 * of an interval follow each other. O(n log n), however large the cliques are. */
#ifndef RAIL_CONFLICT_OCCUPANCY_CELLS_H
#define RAIL_CONFLICT_OCCUPANCY_CELLS_H

#include "packing/packing.h"
#include "timetable/options.h"

/* A hold of an option, at its delay. On a circle, one side of a hold that passes 0. */
typedef struct {
    int64_t start, last;
    uint32_t option, train;
    uint32_t share_group; /* or NONE */
    uint32_t rank;        /* 0, except among share groups */
} DelayedHold;

typedef ARRAY(DelayedHold) DelayedHolds;

typedef struct {
    Layout *layout;
    Pool *layout_pool, *scratch;
    uint32_t *latest_use; /* by option, or NONE */
    Indices reach;        /* by hold: how many holds have started when it ends */
    Indices cells_before; /* by hold: the cells that are complete before it starts */
} Cells;

bool cells_create(Cells *cells, Pool *scratch, const Options *options, Layout *layout,
                  Pool *layout_pool);

/* Sorts the holds, and appends their cells: those with a hold of at least the given rank. Any two
 * holds of different trains that overlap are taken to conflict. */
bool cells_add(Cells *cells, DelayedHolds *holds, uint32_t rank);

/* The same where some holds are in share groups. Reorders them. */
bool sharing_add_cells(Cells *cells, const Options *options, DelayedHolds *holds);

#endif
