/* Makes the holds of resources out of their rows: merged, and sorted. */
#ifndef RAIL_TIMETABLE_GATHER_H
#define RAIL_TIMETABLE_GATHER_H

#include "base/lists.h"
#include "base/thread_pool.h"
#include "table/packed.h"

typedef struct {
    int64_t start, end; /* ticks; not yet taken modulo a period */
    uint32_t path;
    uint32_t share_group; /* or NONE */
} Hold;

/* In the order of start, path, end and share group. */
typedef struct {
    Hold *at;
    uint32_t count;
} HoldList;

bool hold_list_has_groups(const HoldList *list);

/* The rows of a table, with their times in ticks and the margin added. */
typedef struct {
    const int64_t *starts, *ends; /* or else the next three */
    const PackedTimes *packed;
    int64_t start_origin, end_origin;
    const uint32_t *paths;
    const uint32_t *groups; /* NULL if no row has one */
    uint32_t path_count;
    Lists rows_on; /* by resource */
} HoldColumns;

static inline Hold hold_of_row(const HoldColumns *columns, uint32_t row) {
    Hold hold = {0, 0, columns->paths[row], columns->groups ? columns->groups[row] : NONE};
    const PackedTimes *packed = columns->packed;
    hold.start = packed ? columns->start_origin + packed[row].start : columns->starts[row];
    hold.end = packed ? columns->end_origin + packed[row].end : columns->ends[row];
    return hold;
}

/* What one thread remembers while it merges. */
typedef struct {
    uint32_t *latest; /* by path, the number of its last hold */
    uint32_t made;    /* the holds of earlier resources, from which the numbers go on */
} Merger;

/* Starts zeroed, and serves any resources of one table. */
typedef struct {
    Merger mergers[MAX_WORKERS + 1];
} Gatherer;

/* Fills `lists` with the holds of the resources first..end-1, each of which starts empty and has
 * room for its rows. O(n), by radix sort, and on all the threads that are allowed. */
bool gather_holds(Gatherer *gatherer, Pool *pool, const HoldColumns *columns, uint32_t first,
                  uint32_t end, HoldList *lists);

/* The holds of a few resources at a time. Starts zeroed. */
typedef struct {
    Gatherer gatherer;
    uint32_t first;
    ARRAY(HoldList) lists;
    ARRAY(Hold) holds;
} HoldWindow;

/* Valid until the next call. While resources are asked for in order and there are workers, more and
 * more of them are gathered ahead. NULL on failure. */
const HoldList *hold_window_get(HoldWindow *window, Pool *pool, const HoldColumns *columns,
                                uint32_t resource);

#endif
