/* Two ids that look the same would hide the conflicts between them: one has a no-break space for
 * a space, or a letter and its accent as two characters, as macOS writes them. */
#ifndef RAIL_TABLE_DIAGNOSIS_LOOKALIKES_H
#define RAIL_TABLE_DIAGNOSIS_LOOKALIKES_H

#include "table/table.h"

/* A quick test, which is true of all text that has an unusual spelling, and of little else. */
bool may_have_lookalike(Value text);

/* Reports the first such pair among the ids of a field, as a fault of the whole table. */
bool lookalikes_check(Table *table, const Source *source, const Field *field, const Ids *ids);

#endif
