/* A file as the source of a table. */
#ifndef RAIL_TABLE_CSV_FILE_SOURCE_H
#define RAIL_TABLE_CSV_FILE_SOURCE_H

#include "table/csv/file.h"
#include "table/partition.h"

/* As table_read(), or as part_read() unless `part` is NULL. `context` is the host's. */
bool csv_read_table(const CsvFile *file, Context *context, Table *table, PartReading *part);

/* For a failure to open or read the table's file. Where faults are collected, one in a line of the
 * file is among them, and ends the reading without an error. False. */
bool csv_collect_fault(Context *context, Table *table);

#endif
