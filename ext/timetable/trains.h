/* The columns about trains and paths that a table has if its schema has the group TRAIN_FIELDS.
 * They make up its roster, and the owner of each row is its path. */
#ifndef RAIL_TIMETABLE_TRAINS_H
#define RAIL_TIMETABLE_TRAINS_H

#include "table/table.h"
#include "timetable/roster.h"

extern const FieldGroup TRAIN_FIELDS;

const Roster *table_roster(const Table *table);

/* Up to four tables about the same trains are each given this as their `group_state` and read, and
 * then trains_finish() is called. They have one roster, and must agree with each other as the rows
 * of one table must. NULL on failure. */
typedef struct Trains Trains;
Trains *trains_create(Pool *pool);

/* Completes the roster, and gives the tables' rows the final numbers of their paths. */
bool trains_finish(Trains *trains);

#endif
