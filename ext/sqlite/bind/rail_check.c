/* rail_check: every fault of a table at once. It runs the functions' own loaders, so a table
 * without faults is one that they accept.
 *
 *     SELECT * FROM rail_check('my_table', 'allocations'); */
#include "sqlite/bind/families.h"
#include "sqlite/bind/headway_input.h"
#include "sqlite/bind/search.h"

static const char *const KIND_NAMES[] = {"allocations", "headways", "departures",
                                         "threads",     "paths",    "edges",
                                         "terminals",   "vertices", NULL};

static const Schema *const KINDS[] = {&ALLOCATIONS, &HEADWAYS, &DEPARTURES, &THREADS,
                                      &PATHS,       &EDGES,    &TERMINALS,  &VERTICES};

static const Parameter ARG_KIND = {"kind", PARAMETER_WORD, "'allocations'", .words = KIND_NAMES};

/* A table with a default name is of that kind, unless the call says otherwise. */
static const Schema *kind_of(const Call *call) {
    const char *name = call_table_name(call, &ARG_SOURCE);
    const char *dot = name ? strrchr(name, '.') : NULL;
    int64_t kind = 0;
    name = dot ? dot + 1 : name;
    for (int64_t i = 0; name && KIND_NAMES[i]; i++)
        if (spells(name, strlen(name), KIND_NAMES[i]))
            kind = i;
    return KINDS[call_integer(call, &ARG_KIND, kind)];
}

/* Each kind has its check in the family that reads it. */
static bool check(Call *call, const Schema *schema, Faults *faults) {
    for (const Family *const *family = FAMILIES; *family; family++)
        for (const Check *own = (*family)->checks; own->schema; own++)
            if (own->schema == schema)
                return own->run(call, faults);
    return context_fail(call_pool(call)->context,
                        "internal error: there is no check for %s. Please report this",
                        schema->name);
}

static const void *load(Call *call) {
    Faults *faults = pool_alloc(call_pool(call), 1, sizeof *faults);
    if (!faults)
        return NULL;
    *faults = faults_create(call_pool(call));
    /* A loader also stops, without an error, at a fault that leaves nothing more to check. */
    bool ok = check(call, kind_of(call), faults) || context_ok(call_pool(call)->context);
    return ok && faults_sort(faults) ? faults : NULL;
}

static bool next(Scan *scan) {
    return scan->index < ((const Faults *)scan->input)->list.count;
}

enum { FAULT_ROW, FAULT_FIELD, FAULT_VALUE, FAULT_PROBLEM };

static Value cell(Scan *scan, int column) {
    const Fault *fault = &((const Faults *)scan->input)->list.at[scan->index];
    switch (column) {
    case FAULT_ROW:
        return fault->row == NO_ROW ? value_null() : value_integer(fault->row);
    case FAULT_FIELD:
        return fault->field ? value_string(fault->field) : value_null();
    case FAULT_VALUE:
        return fault->value;
    default:
        return value_string(fault->problem);
    }
}

static const Function RAIL_CHECK = {
    .name = "rail_check",
    .parameters = {&ARG_SOURCE, &ARG_KIND, &ARG_PERIOD, &ARG_UNIT, &ARG_CHECKED_HEADWAYS},
    .columns =
        {
            [FAULT_ROW] = {"row", COLUMN_INTEGER},
            [FAULT_FIELD] = {"field", COLUMN_TEXT},
            [FAULT_VALUE] = {"value", COLUMN_ANY},
            [FAULT_PROBLEM] = {"problem", COLUMN_TEXT},
        },
    .load = load,
    .next = next,
    .cell = cell,
};

const Family CHECK_FAMILY = {
    .functions = {&RAIL_CHECK, &RAIL_OPTIONS},
};
