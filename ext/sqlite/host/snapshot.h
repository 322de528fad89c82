/* The rows of a source as a statement first read them, for a statement that writes to that source.
 * Its later calls, with other arguments or to other functions, then see the same state. */
#ifndef RAIL_SQLITE_HOST_SNAPSHOT_H
#define RAIL_SQLITE_HOST_SNAPSHOT_H

#include "sqlite/host/host.h"
#include "table/source.h"

/* Those of one statement. Starts zeroed but for the pool's context and `writer`. */
typedef struct Snapshots {
    Pool pool;
    sqlite3_stmt *writer;
    struct Snapshot *first;
} Snapshots;

/* Whether the statement for which a call is loading writes to a table that this SELECT reads. */
bool snapshot_is_needed(Host *host, sqlite3_stmt *select);

/* What to read in place of `source`, which the SELECT gives: itself, or a snapshot that is taken
 * now or was before. NULL on failure. */
Source *snapshot_or_source(Host *host, sqlite3_stmt *select, Source *source, Pool *pool);

#endif
