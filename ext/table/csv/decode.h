/* From the bytes of a file to its text. */
#ifndef RAIL_TABLE_CSV_DECODE_H
#define RAIL_TABLE_CSV_DECODE_H

#include "table/csv/file.h"

/* With room for one more byte. */
typedef ARRAY(char) FileBytes;

bool csv_check_size(const CsvFile *file, Context *context, size_t size);

/* Fails if the bytes begin as a workbook, a picture or the like does. */
bool csv_refuse_other_formats(const CsvFile *file, const FileBytes *bytes, Context *context);

/* Sets the file's text and charset, using up the bytes. A byte-order mark outranks `given`. */
bool csv_decode(CsvFile *file, FileBytes *bytes, Charset given, Pool *pool);

#endif
