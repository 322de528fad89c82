#include "chart/colour_column.h"

bool colour_column_add(ColourColumn *colours, Table *table) {
    if (!colours || !colours->groups.column)
        return true;
    size_t count = 0;
    while (table->schema->fields[count])
        count++;
    Schema *schema = pool_alloc(table->pool, 1, sizeof *schema);
    Field *field = pool_alloc(table->pool, 1, sizeof *field);
    const Field **fields = pool_zeroed(table->pool, count + 2, sizeof(const Field *));
    if (!schema || !field || !fields)
        return false;
    *field = (Field){colours->groups.column, .need = NEED_NEVER};
    memcpy(fields, table->schema->fields, count * sizeof(const Field *));
    fields[count] = colours->field = field;
    *schema = *table->schema;
    schema->fields = fields;
    table->schema = schema;
    return true;
}

bool colour_column_take(ColourColumn *colours, const Table *table) {
    if (!colours || !colours->groups.column)
        return true;
    if (!table_has(table, colours->field))
        return argument_fail(table->pool->context, FAULT_MISSING_COLUMN, "colour_by",
                             value_show(value_string(colours->groups.column)),
                             "the table has no such column" HINT
                             "Name one that tells kinds of trains apart");
    const TableColumn *values = table_column(table, colours->field), *trains = table->columns;
    const Roster *roster = table->schema->group ? table_roster(table) : NULL;
    uint32_t *of_train =
        pool_indices(table->pool, ids_count(roster ? &roster->trains : trains->names));
    for (uint32_t i = table->count; of_train && values->ids && i--;)
        if (values->ids[i] != NONE)
            of_train[roster ? roster->train_of[table->owners[i]] : trains->ids[i]] = values->ids[i];
    colours->groups.values = values->names;
    colours->groups.of_train = of_train;
    return of_train && context_work(table->pool->context, 2 * (uint64_t)table->count);
}
