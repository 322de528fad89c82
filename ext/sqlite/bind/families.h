/* The families of table-valued functions. Each file of this folder binds one to its algorithms. */
#ifndef RAIL_SQLITE_BIND_FAMILIES_H
#define RAIL_SQLITE_BIND_FAMILIES_H

#include "sqlite/vtab/function.h"

enum { MAX_FAMILY_SIZE = 8 };

/* A kind of table that a family reads. rail_columns lists its schema, and rail_check runs its check
 * on the table that the call's source names. */
typedef struct {
    const Schema *schema;
    bool (*check)(Call *call, Faults *faults);
} TableKind;

/* Both lists end at the first empty entry. */
typedef struct {
    const Function *functions[MAX_FAMILY_SIZE + 1];
    TableKind tables[MAX_FAMILY_SIZE + 1];
} Family;

extern const Family CONFLICT_FAMILY, SCHEDULE_FAMILY, HEADWAY_FAMILY, DEPARTURE_FAMILY,
    THREAD_FAMILY, MIS_FAMILY, VDP_FAMILY, CAPACITY_FAMILY, CHART_FAMILY, CHECK_FAMILY;

/* All of them, and then NULL. */
extern const Family *const FAMILIES[];

#endif
