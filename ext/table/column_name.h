/* Which names of columns stand for which field. */
#ifndef RAIL_TABLE_COLUMN_NAME_H
#define RAIL_TABLE_COLUMN_NAME_H

#include "table/schema.h"

/* How well a column's name fits a field. The best fit is taken, and the others are ignored. */
typedef enum { FIT_NONE, FIT_ALIAS, FIT_WITH_ID, FIT_EXACT } Fit;

Fit column_name_fit(Value name, const Field *field);

/* Whether they differ only in case, and in what people put between words. */
bool column_names_are_alike(Value a, Value b);

/* .import tells columns of one name apart by their places: weight_5, weight_6. This is the name
 * without that ending, or NULL if it has none. Columns count from 0. */
Value column_name_before_numbering(const char *name, uint32_t column);

/* Whether the header's cell was empty. .import calls such a column "?". */
bool column_name_is_blank(const char *name, uint32_t column);

#endif
