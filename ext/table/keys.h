/* Foreign keys: a field that `refers_to` a field of another table, its key, names the same things.
 * Each table is read by itself, in any order, and then they are linked. */
#ifndef RAIL_TABLE_KEYS_H
#define RAIL_TABLE_KEYS_H

#include "table/table.h"

/* Gives each key and all columns that refer to it one `names` and one numbering. An id that the key
 * lacks is a fault in each row that has it, and becomes NONE. But it is added if its field
 * `may_be_new`, or if the key's table is absent or not among these. A key refers to no other,
 * and one in a group takes no new ids.
 * The tables have one pool. O(n + k log k) for n rows and k ids. */
bool keys_link(Table *const *tables, size_t count);

/* For a loader that has more to say about an unknown id: by id of a field, the number that it has
 * in its key, or NONE. The result is in the table's scratch pool, or NULL on failure. */
uint32_t *keys_match(Table *table, const Field *field, const Table *key_table);

#endif
