/* The six tables of a timetable, and the arguments that go with them. */
#ifndef RAIL_TIMETABLE_LOAD_TABLES_H
#define RAIL_TIMETABLE_LOAD_TABLES_H

#include "table/table.h"
#include "timetable/calls.h"

typedef enum {
    TABLE_OF_CALLS,
    TABLE_OF_SECTIONS,
    TABLE_OF_PLATFORMS,
    TABLE_OF_LINKS,
    TABLE_OF_CLOSURES,
    TABLE_OF_DELAYS,
    TIMETABLE_TABLE_COUNT
} TimetableTable;

extern const Schema TIMETABLE_SCHEMAS[TIMETABLE_TABLE_COUNT];

/* An argument of one function that must be on the scale, such as `now`. It may be left out. */
typedef struct {
    const char *name;
    Quantity value;
    bool is_time; /* and not a duration */
} ScaledArgument;

enum { MAX_SCALED_ARGUMENTS = 8 };

typedef struct {
    Quantity headway, clearance, recovery, period, platform_cost;
    Unit unit;
    bool skips_terms;
    ScaledArgument others[MAX_SCALED_ARGUMENTS]; /* ends at the first without a name */
} TimetableOptions;

/* Fails unless it is below 1. */
bool recovery_check(Quantity recovery, Context *context);

/* Each table is read or absent, but the calls are read. The result is in their pool, and outlasts
 * them. O(n log n) for n calls, and a shortest path for each pair of stations without a section. */
bool timetable_build(Timetable *timetable, Table tables[TIMETABLE_TABLE_COUNT],
                     const TimetableOptions *options);

#endif
