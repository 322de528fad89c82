/* Days and scenarios in one table. Monday's 8:00 is not Tuesday's, so a conflict between rows that
 * differ in such a column is refused. A row whose cell is empty belongs to all.
 *
 * The reader keeps these columns for a schema that `has_parts`; the loader, which knows what a
 * conflict is, calls mixed_parts_check(). */
#ifndef RAIL_TABLE_MIXED_PARTS_H
#define RAIL_TABLE_MIXED_PARTS_H

#include "table/table.h"

/* The reader's steps: before the renames, after the header, and for the rows from `count` on. */
void mixed_parts_begin(Table *table);
bool mixed_parts_find(Table *table, const Source *source);
bool mixed_parts_read(Table *table, const Value *cells, uint32_t width, uint32_t count);

/* Whether the rows differ in this one of the table's `part_columns`, and it matters. */
bool mixed_parts_differ_in(const Table *table, const TableColumn *column);
bool mixed_parts_differ(const Table *table);

/* Where and when a row can conflict: a resource, a track or a vertex, from `start` to `last`. */
typedef struct {
    int64_t start, last;
    int64_t shift; /* what the search has added to both, to bring them onto one period */
    uint32_t place, index;
} Sojourn;

typedef struct {
    const Table *table;
    uint32_t place_count;
    int64_t period; /* 0 where time is a line */
    const void *data;
    Sojourn (*sojourn)(const void *data, uint32_t index);

    /* For two that overlap, of which a does not start later. */
    bool (*conflict)(const void *data, const Sojourn *a, const Sojourn *b);
} ConflictRule;

/* Two rows that conflict, by their indices, or NONE twice. */
typedef struct {
    uint32_t index, other;
} RowPair;

/* By place, in the table's scratch: the first conflict between rows whose labels differ and are
 * not NONE. A sweep line; O(n), plus the overlaps of such rows that are no conflicts. */
RowPair *conflicts_across(const ConflictRule *rule, Pool *scratch, const uint32_t *labels);

/* The fault of two rows that differ in one of the `part_columns`, as table_fault() gives it. */
bool mixed_parts_report(const Table *table, const TableColumn *column, RowPair pair);

/* Reports two rows that would be taken as one, if they are of different parts. */
bool mixed_parts_check_pair(const Table *table, RowPair pair);

/* Reports the first conflict across parts. Does nothing once other faults have been collected. */
bool mixed_parts_check(const ConflictRule *rule, Pool *scratch);

/* Where only a plan shows which trains conflict: the part of each, which outlasts the table. */
typedef struct {
    const Ids *trains;
    const char *names[PART_COLUMN_COUNT];
    Value *of_train[PART_COLUMN_COUNT]; /* NULL where rows do not differ; NULL for a train of
                                           several */
} TrainParts;

bool train_parts_keep(TrainParts *parts, const Table *table, const Field *train);

/* Fails if two trains that conflict are of different parts. Either may be NONE. */
bool train_parts_check(const TrainParts *parts, uint32_t a, uint32_t b, Context *context);

/* Reports a row of a further table, such as a delay, that would act on another part than its own.
 * `train` is the field that names its train, or NO_FIELD if it acts on all. */
bool train_parts_check_table(const TrainParts *parts, const Table *source, const Table *table,
                             const Field *train);

#endif
