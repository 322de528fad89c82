/* The arguments and the loader of every function that reads a `timetable`.
 *
 *     TimetableOptions options = timetable_options_of(call);
 *     options.others[0] = (ScaledArgument){"now", call_quantity(call, &ARG_NOW), .is_time = true};
 *     Timetable *timetable = read_timetable(call, &options); */
#ifndef RAIL_SQLITE_BIND_TIMETABLE_INPUT_H
#define RAIL_SQLITE_BIND_TIMETABLE_INPUT_H

#include "chart/colour_column.h"
#include "sqlite/vtab/function.h"
#include "timetable/load/tables.h"

extern const Parameter ARG_SECTIONS, ARG_PLATFORMS, ARG_LINKS, ARG_CLOSURES, ARG_DELAYS;
extern const Parameter ARG_HEADWAY, ARG_CLEARANCE, ARG_RECOVERY, ARG_PLATFORM_COST;

/* A function adds what it takes of ARG_DELAYS, ARG_RECOVERY, ARG_PLATFORM_COST and ARG_PERIOD. */
#define TIMETABLE_PARAMETERS                                                                       \
    &ARG_SOURCE, &ARG_SECTIONS, &ARG_PLATFORMS, &ARG_LINKS, &ARG_CLOSURES, &ARG_HEADWAY,           \
        &ARG_CLEARANCE, &ARG_UNIT

TimetableOptions timetable_options_of(const Call *call);

/* In the call's pool; NULL on failure. With `skips_terms`, the delays are not read. */
Timetable *read_timetable(Call *call, const TimetableOptions *options);

Timetable *read_coloured_timetable(Call *call, const TimetableOptions *options,
                                   ColourColumn *colours);

/* The calls that another argument names, on the same sections and without the other tables. */
Timetable *read_other_calls(Call *call, const Parameter *parameter,
                            const TimetableOptions *options);

/* For rail_check: holds the source against the timetable and its network, where they exist. */
const void *check_timetable_table(Call *call, TimetableTable kind);

#endif
