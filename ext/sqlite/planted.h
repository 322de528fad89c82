/* SQLite keeps rail_query out of a file's schema, except out of a generated column that it parsed
 * before the extension was loaded. Such a column hands a call SQL text of the file's choosing, and
 * the call cannot tell that from the user's own. */
#ifndef RAIL_SQLITE_PLANTED_H
#define RAIL_SQLITE_PLANTED_H

#include "sqlite/host.h"

/* Fails if a table of a database other than TEMP mentions rail_query and has a generated column. */
bool planted_queries_refuse(Host *host);

#endif
