/* Hash partitioning: splits tables by the values of some columns, which compare as ids do.
 *
 * A table is read from its host once, when a reader first asks for rows, and the columns that the
 * reader asks for are kept. Each part then reads its own rows from memory, on any thread. */
#ifndef RAIL_TABLE_PARTITION_H
#define RAIL_TABLE_PARTITION_H

#include "table/row_store.h"
#include "table/table.h"

enum { MAX_PARTITION_COLUMNS = 8 };

/* Names of columns, as a user lists them. */
typedef ARRAY(const char *) ColumnList;

/* Takes the names between commas, each perhaps in double quotes. `argument` is for messages. */
bool column_list_parse(ColumnList *list, Pool *pool, const char *argument, Value text);

/* The place of the column that a user means by a name, or NONE. */
uint32_t source_find_column(const Source *source, const char *name);

/* Adds a column that no field has to those that the table reads. */
bool table_add_further_column(Table *table, const Source *source, uint32_t column);

/* Fails, since an argument names a column that the source lacks. */
bool source_refuse_column(const Source *source, Context *context, const char *argument,
                          const char *name);

typedef struct {
    Pool *pool;
    ColumnList columns;
    Ids values[MAX_PARTITION_COLUMNS];
} Partitioning;

/* By column of the partition, the number of a value. NONE is a blank. */
typedef struct {
    uint32_t values[MAX_PARTITION_COLUMNS];
} PartKey;

bool partition_begin(Partitioning *partition, Pool *pool, Value partition_by);

typedef struct {
    RowStore store;
    Indices numbers; /* that the rows have in their source */
} PartRows;

/* Starts zeroed but for its first three fields. */
typedef struct {
    Partitioning *partition;
    bool needs_all_keys; /* otherwise it is split by those columns of the partition that it has */
    bool keeps_all_columns;

    bool is_filled;
    bool has_half_minutes; /* in some part, which tells what the times of all parts are */
    Source source;         /* without a way to run it */
    RowLayout layout;
    uint32_t key_columns[MAX_PARTITION_COLUMNS];
    Interner keys;
    ARRAY(PartRows) stores; /* by key */
} SplitTable;

/* The parts that it has rows of, in the order of their values. NULL on failure. */
PartKey *split_table_parts(const SplitTable *split);

/* Fails at a row of a further table with an empty cell in a column of the partition, unless the
 * source has one too. It would be in no part, though it may well be meant for all. */
bool split_table_check_blanks(const SplitTable *further, const SplitTable *source);

/* Forgets the rows. */
void split_table_empty(SplitTable *split);

/* How one part reads one table. */
typedef struct {
    SplitTable *split;
    const PartKey *key; /* NULL for a part without rows */
    bool lacks_columns; /* the reading failed, without a message, for a column that is not kept */
} PartReading;

/* As table_read(). `host_source` is needed only while the table is not filled; its failures go
 * into the context of the partition. */
bool part_read(PartReading *reading, Table *table, Source *host_source);

#endif
