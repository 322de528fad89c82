/* The families of table-valued functions. Each file of this folder binds one to its algorithms. */
#ifndef RAIL_SQLITE_BIND_FAMILIES_H
#define RAIL_SQLITE_BIND_FAMILIES_H

#include "sqlite/vtab/function.h"

enum { MAX_FAMILY_SIZE = 8 };

/* A kind of table that a family reads. rail_columns lists its schema, and rail_check runs its
 * check, a loader that gives NULL where it stops, on the table that the call's source names. */
typedef struct {
    const Schema *schema;
    const void *(*check)(Call *call);
    bool has_common_name; /* a table of that name is of this kind only if its columns say so */
} TableKind;

/* Both lists end at the first empty entry. */
typedef struct {
    const Function *functions[MAX_FAMILY_SIZE + 1];
    TableKind tables[MAX_FAMILY_SIZE + 1];
} Family;

extern const Family CONFLICT_FAMILY, SCHEDULE_FAMILY, HEADWAY_FAMILY, DEPARTURE_FAMILY,
    THREAD_FAMILY, MIS_FAMILY, VDP_FAMILY, CAPACITY_FAMILY, CHART_FAMILY, DISPATCH_FAMILY,
    TIMETABLE_FAMILY, CHECK_FAMILY, FILE_FAMILY;

/* All of them, and then NULL. */
extern const Family *const FAMILIES[];

/* The kinds of all the families in turn, and then NULL. */
static inline const TableKind *family_kind_at(size_t place) {
    for (const Family *const *family = FAMILIES; *family; family++)
        for (const TableKind *kind = (*family)->tables; kind->schema; kind++)
            if (!place--)
                return kind;
    return NULL;
}

static inline const Schema *family_schema_at(size_t place) {
    const TableKind *kind = family_kind_at(place);
    return kind ? kind->schema : NULL;
}

/* It takes any graph, but is in HEADWAY_FAMILY: it is how Lukac's theorems are checked. */
extern const Function GRAPH_HOLES;

extern const Function TRACK_ASSIGN, CAPACITY_REPORT; /* of CAPACITY_FAMILY */
extern const Function RESCHEDULE, DELAY_SIMULATE;    /* of TIMETABLE_FAMILY */
extern const Function RESCHEDULE_HOLDS;              /* of SCHEDULE_FAMILY */

#endif
