/* rail_check: every fault of a table at once. It runs the functions' own loaders, so a table
 * without faults is one that they accept.
 *
 *     SELECT * FROM rail_check('my_table', 'allocations'); */
#include "sqlite/bind/families.h"
#include "sqlite/bind/headway_input.h"
#include "sqlite/bind/search.h"

/* The kinds of all the families in turn, and then NULL. */
static const TableKind *kind_at(size_t place) {
    for (const Family *const *family = FAMILIES; *family; family++)
        for (const TableKind *kind = (*family)->tables; kind->schema; kind++)
            if (!place--)
                return kind;
    return NULL;
}

static const char *kind_name(size_t place) {
    return kind_at(place) ? kind_at(place)->schema->name : NULL;
}

static const Parameter ARG_KIND = {"kind", PARAMETER_WORD, "'allocations'", .word_at = kind_name};

/* A table with a default name is of that kind, and any other of the first, unless the call says
 * otherwise. */
static const TableKind *kind_of(const Call *call) {
    const char *name = call_table_name(call, &ARG_SOURCE);
    const char *dot = name ? strrchr(name, '.') : NULL;
    size_t kind = 0;
    name = dot ? dot + 1 : name;
    for (size_t i = 0; name && kind_name(i); i++)
        if (spells(name, strlen(name), kind_name(i)))
            kind = i;
    return kind_at((size_t)call_integer(call, &ARG_KIND, (int64_t)kind));
}

static const void *load(Call *call) {
    Faults *faults = pool_alloc(call_pool(call), 1, sizeof *faults);
    if (!faults)
        return NULL;
    *faults = faults_create(call_pool(call));
    /* A loader also stops, without an error, at a fault that leaves nothing more to check. */
    bool ok = kind_of(call)->check(call, faults) || context_ok(call_pool(call)->context);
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
