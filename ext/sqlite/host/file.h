/* Opens what rail_file() names, and lets a file be declared as a table:
 *
 *     CREATE VIRTUAL TABLE temp.plan USING rail_file('plan.csv'); */
#ifndef RAIL_SQLITE_HOST_FILE_H
#define RAIL_SQLITE_HOST_FILE_H

#include "sqlite/host/query.h"
#include "table/csv/file.h"

/* The query is of rail_file(). The file lasts as long as the pool, which is on the host. */
bool file_open(const Query *query, Host *host, Pool *pool, CsvFile *file);

int file_table_register(Connection *connection);

#endif
