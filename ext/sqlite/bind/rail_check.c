/* What SQL can ask about input tables. rail_columns lists the schemas. rail_check lists every fault
 * of a table at once; it runs the functions' own loaders, so a table without faults is one that
 * they accept.
 *
 *     SELECT name FROM rail_columns WHERE kind = 'threads' AND required;
 *     SELECT * FROM rail_check('my_table', 'allocations'); */
#include "sqlite/bind/families.h"
#include "sqlite/bind/headway.h"
#include "sqlite/bind/search.h"

static const char *kind_name(size_t place) {
    return family_kind_at(place) ? family_kind_at(place)->schema->name : NULL;
}

static const Parameter ARG_KIND = {"kind", PARAMETER_WORD, "'allocations'", .word_at = kind_name};

/* The kind that the call gives, or else that has the table's name or the file's columns, or else
 * the first. */
static const TableKind *kind_of(Call *call) {
    const char *name = call_table_name(call, &ARG_SOURCE);
    if (!name && !call_has(call, &ARG_KIND))
        name = call_file_kind(call);
    const char *dot = name ? strrchr(name, '.') : NULL;
    size_t kind = 0;
    name = dot ? dot + 1 : name;
    for (size_t i = 0; name && kind_name(i); i++)
        if (spells(name, strlen(name), kind_name(i)))
            kind = i;
    return family_kind_at((size_t)call_integer(call, &ARG_KIND, (int64_t)kind));
}

/* Only on request, since a program may take any row for a fault. */
static const Parameter ARG_NOTES = {"notes", PARAMETER_FLAG, .example = "1"};

static bool add_notes(Faults *faults, const Faults *notes) {
    for (size_t i = 0; i < notes->list.count; i++)
        if (!faults_add(faults, notes->list.at[i]))
            return false;
    return true;
}

static Faults *check_as(Call *call, const TableKind *kind) {
    Faults *faults = pool_alloc(call_pool(call), 1, sizeof *faults);
    if (!faults)
        return NULL;
    *faults = faults_create(call_pool(call));
    Faults notes = *faults;
    call_collect_faults(call, faults);
    call_collect_notes(call, call_integer(call, &ARG_NOTES, 0) ? &notes : NULL);
    /* A loader also stops, without an error, at a fault that leaves nothing more to check. */
    bool ok = kind->check(call) || context_ok(call_pool(call)->context);
    call_collect_notes(call, NULL);
    return ok && faults_sort(faults) && add_notes(faults, &notes) ? faults : NULL;
}

static size_t count_missing_columns(const Faults *faults) {
    size_t count = 0;
    for (size_t i = 0; i < faults->list.count; i++)
        count += faults->list.at[i].code == FAULT_MISSING_COLUMN;
    return count;
}

/* A table of a common name is of the first kind, unless it lacks fewer columns of its name's. */
static const void *load(Call *call) {
    const TableKind *kind = kind_of(call);
    if (!kind->has_common_name || call_has(call, &ARG_KIND) || call_file_kind(call))
        return check_as(call, kind);
    const Faults *as_first = check_as(call, family_kind_at(0));
    if (!as_first || !count_missing_columns(as_first))
        return as_first;
    const Faults *as_named = check_as(call, kind);
    return !as_named || count_missing_columns(as_named) < count_missing_columns(as_first)
               ? as_named
               : as_first;
}

static bool next(Scan *scan) {
    return scan->index < ((const Faults *)scan->input)->list.count;
}

/* The hidden columns follow in the order of FaultPart. */
enum { CHECK_ROW, CHECK_FIELD, CHECK_VALUE, CHECK_PROBLEM, FIRST_PART };

static Value cell(Scan *scan, int column) {
    const Fault *fault = &((const Faults *)scan->input)->list.at[scan->index];
    switch (column) {
    case CHECK_ROW:
        return fault->row == NO_ROW ? value_null() : value_integer(fault->row);
    case CHECK_FIELD:
        return fault->field ? value_string(fault->field) : value_null();
    case CHECK_VALUE:
        return fault->value;
    default:
        return fault_part(fault->code, fault->text,
                          column == CHECK_PROBLEM ? PART_PROBLEM : (FaultPart)(column - FIRST_PART),
                          &scan->text);
    }
}

static const Function RAIL_CHECK = {
    .name = "rail_check",
    .parameters = {&ARG_SOURCE, &ARG_KIND, &ARG_PERIOD, &ARG_UNIT, &ARG_CHECKED_HEADWAYS},
    .later_parameters = {&ARG_NOTES},
    .columns =
        {
            [CHECK_ROW] = {"row", COLUMN_INTEGER},
            [CHECK_FIELD] = {"field", COLUMN_TEXT},
            [CHECK_VALUE] = {"value", COLUMN_ANY},
            [CHECK_PROBLEM] = {"problem", COLUMN_TEXT},
            [FIRST_PART + PART_CODE] = {"code", COLUMN_TEXT},
            [FIRST_PART + PART_OTHER_ROW] = {"other_row", COLUMN_INTEGER},
            [FIRST_PART + PART_CAUSE] = {"cause", COLUMN_TEXT},
            [FIRST_PART + PART_HINT] = {"hint", COLUMN_TEXT},
            [FIRST_PART + PART_COMMANDS] = {"commands", COLUMN_TEXT},
            [FIRST_PART + PART_TEMPLATE] = {"template", COLUMN_TEXT},
        },
    .first_hidden = FIRST_PART,
    .load = load,
    .next = next,
    .cell = cell,
};

typedef struct {
    const Schema *schema;
    const Field *field;
} KindField;

typedef ARRAY(KindField) KindFields;

static const void *load_fields(Call *call) {
    KindFields *all = pool_zeroed(call_pool(call), 1, sizeof *all);
    for (size_t kind = 0; all && family_kind_at(kind); kind++) {
        KindField one = {.schema = family_kind_at(kind)->schema};
        for (uint32_t i = 0; (one.field = schema_field(one.schema, i)); i++)
            if (!one.field->instead_of && !array_push(call_pool(call), all, one))
                return NULL;
    }
    return all;
}

static bool next_field(Scan *scan) {
    return scan->index < ((const KindFields *)scan->input)->count;
}

static const char *type_name(const Field *field) {
    if (field->type != FIELD_QUANTITY)
        return field->type == FIELD_ID ? "id" : "flag";
    if (field->measure == MEASURE_NUMBER)
        return "number";
    return field->measure == MEASURE_TIME ? "time" : "duration";
}

/* As kind.name */
static Value key_cell(Scan *scan, const Field *key) {
    const KindFields *all = scan->input;
    for (const KindField *one = all->at; one < all->at + all->count; one++) {
        if (one->field != key)
            continue;
        text_add_string(&scan->text, one->schema->name);
        text_add_item(&scan->text, ".", key->name);
        return value_string(text_string(&scan->text));
    }
    return value_null();
}

static Value field_cell(Scan *scan, int column) {
    const KindField *one = &((const KindFields *)scan->input)->at[scan->index];
    const Field *field = one->field;
    const Value cells[] = {
        value_string(one->schema->name),
        value_string(field->name),
        field->alias ? value_string(field->alias) : value_null(),
        value_string(type_name(field)),
        value_integer(field->need == NEED_ALWAYS),
        key_cell(scan, field->refers_to),
        field->refers_to ? value_integer(field->may_be_new) : value_null(),
    };
    return cells[column];
}

static const Function RAIL_COLUMNS = {
    .name = "rail_columns",
    .columns = {{"kind", COLUMN_TEXT},
                {"name", COLUMN_TEXT},
                {"alias", COLUMN_TEXT},
                {"type", COLUMN_TEXT},
                {"required", COLUMN_INTEGER},
                {"refers_to", COLUMN_TEXT},
                {"may_be_new", COLUMN_INTEGER}},
    .load = load_fields,
    .next = next_field,
    .cell = field_cell,
};

const Family CHECK_FAMILY = {.functions = {&RAIL_CHECK, &RAIL_COLUMNS, &RAIL_OPTIONS}};
