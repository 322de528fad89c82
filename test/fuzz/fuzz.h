/* What the fuzz targets share. libFuzzer calls a target with one input after another, and keeps the
 * input with which it aborts. */
#ifndef RAIL_FUZZ_H
#define RAIL_FUZZ_H

#include <sqlite3.h>

#include "value/value.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);

/* Aborts unless the property holds, and then shows the SQL run on the latest connection. */
void require(bool holds, const char *property, const char *detail);

/* A connection with the extension, which hashes alike in each run. */
sqlite3 *fuzz_open(void);
void fuzz_close(sqlite3 *db);

/* Runs SQL that is formatted as by sqlite3_mprintf(), and returns SQLite's code. */
int fuzz_run(sqlite3 *db, const char *format, ...);

/* The same for a query that must succeed. Returns its first value. */
int64_t fuzz_ask(sqlite3 *db, const char *format, ...);

bool is_utf8(const char *bytes, size_t size);

/* The latest error must be the function's own refusal: readable, and not about a fault of ours. */
void require_refusal(sqlite3 *db, const char *function);

#endif
