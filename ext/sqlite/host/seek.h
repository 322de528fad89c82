/* Reads the rows of one id through an index of the user's, in place of the whole table.
 *
 * An index has the spellings of an id apart: 7, '7', ' 7 ' and x'37'. All are looked up. */
#ifndef RAIL_SQLITE_HOST_SEEK_H
#define RAIL_SQLITE_HOST_SEEK_H

#include "sqlite/host/inquiry.h"
#include "table/table.h"

/* `sql` is the table's quoted name, and `key` is from id_key(). True if the table then has all the
 * rows with that id in the field, perhaps twice and perhaps with others, and if its trains and
 * paths are spelled as the whole table would give them back. False if that cannot be, which is no
 * failure. A fault in the rows is one, but its message has the wrong row. */
bool seek_read(Inquiry inquiry, const char *sql, const Field *field, Value key, Table *table);

#endif
