/* Two ids that look the same would hide the conflicts between them. */
#ifndef RAIL_TABLE_DIAGNOSIS_LOOKALIKES_H
#define RAIL_TABLE_DIAGNOSIS_LOOKALIKES_H

#include "table/table.h"

/* Reports the first such pair among the ids of a field, as a fault of the whole table. */
bool lookalikes_check(Table *table, const Source *source, int field, const Ids *ids);

#endif
