/* The order of a chart's rows by their names: as people sort numbered platforms, or as a caller
 * lists them. */
#ifndef RAIL_CHART_NAMES_H
#define RAIL_CHART_NAMES_H

#include "value/ids.h"

/* Natural sort order, in which a run of digits counts by its value: 2, 2a, 10. */
bool names_sort(Context *context, const Ids *ids, uint32_t *numbers, size_t count);

/* All of a name but the number at its end, which up to two letters may follow: "A platform " of
 * "A platform 12b". NULL if it ends in no number. */
Value name_stem(Value id, Shown *buffer);

/* Finds the names in the argument row_order, which has commas between them. A name may hold commas
 * itself. `noun` says what they are names of. */
bool names_listed(Indices *numbers, Pool *pool, const Ids *ids, const char *list, const char *noun);

#endif
