/* Walks a function's rows through a range of groups, and counts them against max_rows. */
#ifndef RAIL_SQLITE_VTAB_WALK_H
#define RAIL_SQLITE_VTAB_WALK_H

#include "sqlite/vtab/parts.h"

/* The groups first..end-1. */
typedef struct {
    uint32_t first, end;
} Range;

typedef struct {
    const Function *function;
    Pool pool;
    Scan scan;
    const Input *input;
    Range left; /* not yet begun */
    bool in_group;
    uint64_t rows;

    /* With parts, `left` stays as it is, and each part in turn is walked through those groups. */
    const Part *part; /* that the scan's state belongs to */
    uint32_t next_part;
    Range left_in_part;
    uint32_t group;        /* the scan's, among those of all the parts */
    uint64_t *rows_before; /* by such a group, its rows in the parts that are done */
} Walk;

/* The ids of the groups, or NULL if there is just the one without an id. */
const Ids *walk_groups(const Function *function, const Input *input);

/* A walk starts zeroed but for its function and its pool's context. It can begin again, and must
 * be cleared before it is given another input. */
bool walk_begin(Walk *walk, const Input *input, Range range);
void walk_clear(Walk *walk);

/* False at the end, or on failure. */
bool walk_next(Walk *walk);

/* Valid until the next call. On failure the context says so. */
static inline Value walk_cell(Walk *walk, int column) {
    walk->scan.text.bytes.count = 0;
    if (column == walk->function->part_column)
        return walk->part ? walk->part->name : value_null();
    return walk->function->cell(&walk->scan, column);
}

enum { WALK_INDEX_BITS = 35 };

/* Tells the current row from all others of its input. */
static inline uint64_t walk_position(const Walk *walk) {
    if (walk->part)
        return ((uint64_t)walk->group << WALK_INDEX_BITS) + walk->rows_before[walk->group] +
               walk->scan.index;
    return ((uint64_t)walk->scan.group << WALK_INDEX_BITS) + walk->scan.index;
}

#endif
