/* What has been learnt from a statement's program. A connection remembers it for a few. */
#ifndef RAIL_SQLITE_HOST_STATEMENT_FACTS_H
#define RAIL_SQLITE_HOST_STATEMENT_FACTS_H

#include <sqlite3ext.h>
#include <stdbool.h>
#include <stdint.h>

enum { MAX_WRITTEN_TREES = 32, MAX_TEXT_COLUMNS = 16, REMEMBERED_STATEMENTS = 4 };

typedef struct {
    int database, root_page;
} StoredTree;

typedef struct {
    uint64_t table; /* see affinity_table_key() */
    int column;
} VirtualColumn;

/* In both lists, a count past the room stands for all there are. */
typedef struct {
    const sqlite3_stmt *statement; /* only to compare: it may be gone */
    uint64_t text_hash, plans;

    bool calls_itself, calls_in_triggers; /* one of our functions */

    int written_count;
    StoredTree written[MAX_WRITTEN_TREES];

    int text_count; /* the columns in which a number must come as text: see affinity.h */
    VirtualColumn text[MAX_TEXT_COLUMNS];
} StatementFacts;

#endif
