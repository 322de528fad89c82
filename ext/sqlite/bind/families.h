/* The families of table-valued functions. Each file of this folder binds one to its algorithms. */
#ifndef RAIL_SQLITE_BIND_FAMILIES_H
#define RAIL_SQLITE_BIND_FAMILIES_H

#include "sqlite/vtab/function.h"

enum { MAX_FAMILY_SIZE = 8 };

/* How rail_check finds the faults of a kind of table, which the call's source names. */
typedef struct {
    const Schema *schema;
    bool (*run)(Call *call, Faults *faults);
} Check;

/* Both lists end at the first empty entry. */
typedef struct {
    const Function *functions[MAX_FAMILY_SIZE + 1];
    Check checks[3];
} Family;

extern const Family CONFLICT_FAMILY, SCHEDULE_FAMILY, HEADWAY_FAMILY, DEPARTURE_FAMILY,
    THREAD_FAMILY, MIS_FAMILY, VDP_FAMILY, CAPACITY_FAMILY, CHART_FAMILY, CHECK_FAMILY;

/* All of them, and then NULL. */
extern const Family *const FAMILIES[];

#endif
