/* Finds where a number in a column that is declared TEXT would give wrong rows.
 *
 * Ids come back as they are stored, so 7 stays a number. But SQLite counts on a value having its
 * column's affinity: it converts nothing to compare two TEXT columns, and from 3.54 nothing on the
 * left of an IN. In just those statements the id must come as '7'. In all others it must not, since
 * '7' does not equal the 7 of a column without a type. */
#ifndef RAIL_SQLITE_HOST_AFFINITY_H
#define RAIL_SQLITE_HOST_AFFINITY_H

#include "sqlite/host/bytecode.h"

/* How a program names a virtual table. */
uint64_t affinity_table_key(const sqlite3_vtab *table);

/* Whether the text shows a SELECT from just this function, without an IN. Most statements are, and
 * need not be explained. */
bool affinity_cannot_matter(const char *sql, const char *function);

/* Both fill in `text`; the second for a statement whose program cannot be read. */
void affinity_find_text_columns(Host *host, const Bytecode *bytecode, StatementFacts *facts);
void affinity_assume_the_worst(StatementFacts *facts);

#endif
