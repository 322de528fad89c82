/* Finds the separator and the header of a file's text. The header is the line with the most names
 * that one kind of table knows. Where no line has two, the shape of the lines decides. */
#ifndef RAIL_TABLE_CSV_LAYOUT_H
#define RAIL_TABLE_CSV_LAYOUT_H

#include "table/csv/scanner.h"

/* Sets all of the file from `separator` on. Fails if the text is no table. */
bool csv_find_layout(CsvFile *file, const CsvOptions *options, Pool *pool);

#endif
