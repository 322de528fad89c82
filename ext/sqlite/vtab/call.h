/* One call of a function, as its `load` sees it: the arguments, checked already, and the tables
 * that they name. A parameter that the function does not declare counts as left out. */
#ifndef RAIL_SQLITE_VTAB_CALL_H
#define RAIL_SQLITE_VTAB_CALL_H

#include "sqlite/vtab/parameter.h"
#include "table/table.h"

typedef struct Call Call;

/* Holds the input for as long as any scan needs it. */
Pool *call_pool(const Call *call);

const char *call_function_name(const Call *call);

bool call_has(const Call *call, const Parameter *parameter);

/* FORM_NONE if it is left out. */
Quantity call_quantity(const Call *call, const Parameter *parameter);

/* An integer, a flag, or the place of a word in its list. */
int64_t call_integer(const Call *call, const Parameter *parameter, int64_t if_left_out);

/* NULL if it is left out. Its text lasts only while the function loads. */
Value call_id(const Call *call, const Parameter *parameter);

Unit call_unit(const Call *call);

/* The name that a table argument gives: NULL for the default table and for a query. */
const char *call_table_name(const Call *call, const Parameter *parameter);

/* For a function without `groups` whose first parameter picks one: its number among `ids`, which
 * may be NULL, or else NONE. Fails if it names a table instead. */
bool call_pick_group(Call *call, const Ids *ids, uint32_t *group);

/* Reads the table that an argument names. The default is the name of the table's schema. */
bool call_read(Call *call, const Parameter *parameter, Table *table);

/* The same for a table that is read if it is named, or if the default one exists. Otherwise it
 * `is_absent`, and has no rows. Its schema has no group. */
bool call_read_if_exists(Call *call, const Parameter *parameter, Table *table);

/* For a table of trains whose `field` has the function's groups. If the call asks for just one, and
 * an index finds it, this reads its rows as seek_read() does, and the input serves no other. */
bool call_read_group(Call *call, const Parameter *parameter, const Field *field, Table *table);

/* Where that is false, or the rows will not do: forgets them and their faults, so that the whole
 * table can be read. False after any other failure. */
bool call_forget_group(Call *call);

#endif
