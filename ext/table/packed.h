/* The starts and ends of a table in 8 bytes a row instead of 18, for as long as all are whole
 * and near the first. The first touch of memory costs more than the sweep of what it holds.
 *
 * A table with `packs_times` has its first `packed.count` rows here, and its time columns hold only
 * the rows after them. Once it is read, that is all rows or none. It takes a table whose only
 * quantities are a time and another that is `not_before` it. */
#ifndef RAIL_TABLE_PACKED_H
#define RAIL_TABLE_PACKED_H

#include "base/pool.h"

/* Counted from the origin. */
typedef struct {
    int32_t start, end;
} PackedTimes;

typedef struct {
    PackedTimes *at;
    size_t count, capacity;
    int64_t origin;
    int32_t earliest, latest;
    struct TableColumn *ends;
} Packed;

struct Table;

/* Ends the packing at once if the columns do not suit it. */
void table_begin_packing(struct Table *table);

/* Packs the rows of the columns, or else ends the packing. */
bool table_pack(struct Table *table);

/* Ends the packing, and puts all rows into the columns. */
bool table_unpack(struct Table *table);

#endif
