#include "sqlite/bind/timetable_input.h"

#include "conflict/timetable/conflicts.h"

const Parameter ARG_SECTIONS = {"sections", PARAMETER_TABLE, .example = "'my_sections'"};
const Parameter ARG_PLATFORMS = {"platforms", PARAMETER_TABLE, .example = "'my_platforms'"};
const Parameter ARG_LINKS = {"links", PARAMETER_TABLE, .example = "'my_links'"};
const Parameter ARG_CLOSURES = {"closures", PARAMETER_TABLE, .example = "'my_closures'"};
const Parameter ARG_DELAYS = {"delays", PARAMETER_TABLE, .example = "'my_delays'"};
const Parameter ARG_HEADWAY = {"headway", PARAMETER_DURATION, "180", .sign = SIGN_NOT_NEGATIVE};
const Parameter ARG_CLEARANCE = {"clearance", PARAMETER_DURATION, "60", .sign = SIGN_NOT_NEGATIVE};
const Parameter ARG_RECOVERY = {"recovery", PARAMETER_NUMBER, "0.05", .sign = SIGN_NOT_NEGATIVE};
const Parameter ARG_PLATFORM_COST = {"platform_cost", PARAMETER_NUMBER, "60",
                                     .sign = SIGN_NOT_NEGATIVE};

/* rail_check has no such argument, so this is the default table. */
static const Parameter ARG_TIMETABLE = {"timetable", PARAMETER_TABLE, .example = "'timetable'"};

static const Parameter *const TABLE_ARGUMENTS[TIMETABLE_TABLE_COUNT] = {
    &ARG_TIMETABLE, &ARG_SECTIONS, &ARG_PLATFORMS, &ARG_LINKS, &ARG_CLOSURES, &ARG_DELAYS};

TimetableOptions timetable_options_of(const Call *call) {
    return (TimetableOptions){
        .headway = call_quantity(call, &ARG_HEADWAY),
        .clearance = call_quantity(call, &ARG_CLEARANCE),
        .recovery = call_quantity(call, &ARG_RECOVERY),
        .period = call_quantity(call, &ARG_PERIOD),
        .platform_cost = call_quantity(call, &ARG_PLATFORM_COST),
        .unit = call_unit(call),
    };
}

/* How the tables of a timetable are read. */
typedef struct {
    const Parameter *parameter; /* that names one kind of table */
    TimetableTable kind;
    TimetableTable wanted; /* so many kinds are read beside it */
    ColourColumn *colours; /* or NULL */
} TimetableReading;

static Timetable *read_tables(Call *call, const TimetableOptions *options,
                              TimetableReading reading) {
    Table *tables = pool_alloc(call_pool(call), TIMETABLE_TABLE_COUNT, sizeof *tables);
    Timetable *timetable = pool_alloc(call_pool(call), 1, sizeof *timetable);
    if (!tables || !timetable)
        return NULL;
    for (TimetableTable kind = 0; kind < TIMETABLE_TABLE_COUNT; kind++)
        tables[kind] = table_create(&TIMETABLE_SCHEMAS[kind], call_pool(call));
    Table *own = &tables[reading.kind];
    bool ok = colour_column_add(reading.colours, own) && call_read(call, reading.parameter, own) &&
              colour_column_take(reading.colours, own);
    for (TimetableTable kind = 0; ok && kind < TIMETABLE_TABLE_COUNT; kind++) {
        if (kind == reading.kind)
            continue;
        tables[kind].is_absent = kind >= reading.wanted;
        ok = kind < reading.wanted ? call_read_if_exists(call, TABLE_ARGUMENTS[kind], &tables[kind])
                                   : table_create_columns(&tables[kind]);
    }
    ok = ok && timetable_build(timetable, tables, options);
    for (TimetableTable kind = 0; kind < TIMETABLE_TABLE_COUNT; kind++)
        table_release(&tables[kind]);
    return ok ? timetable : NULL;
}

Timetable *read_coloured_timetable(Call *call, const TimetableOptions *options,
                                   ColourColumn *colours) {
    TimetableTable wanted = options->skips_terms ? TABLE_OF_DELAYS : TIMETABLE_TABLE_COUNT;
    Timetable *timetable = read_tables(
        call, options, (TimetableReading){&ARG_SOURCE, TABLE_OF_CALLS, wanted, colours});
    return timetable && timetable_check_parts(timetable, call_pool(call)->context) ? timetable
                                                                                   : NULL;
}

Timetable *read_timetable(Call *call, const TimetableOptions *options) {
    return read_coloured_timetable(call, options, NULL);
}

Timetable *read_other_calls(Call *call, const Parameter *parameter,
                            const TimetableOptions *options) {
    return read_tables(call, options,
                       (TimetableReading){parameter, TABLE_OF_CALLS, TABLE_OF_PLATFORMS, NULL});
}

const void *check_timetable_table(Call *call, TimetableTable kind) {
    TimetableOptions options = timetable_options_of(call);
    return read_tables(call, &options, (TimetableReading){&ARG_SOURCE, kind, TABLE_OF_LINKS, NULL});
}
