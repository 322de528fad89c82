#include "table/keys.h"

#include "base/integers.h"

enum { TICKS_PER_ID = 50, TICKS_PER_ROW = 3, IDS_BETWEEN_POLLS = 1024 };

/* A key, or a column that refers to it. */
typedef struct {
    Table *table;
    TableColumn *column;
    uint32_t *new_id;
} KeyUse;

uint32_t *keys_match(Table *table, const Field *field, const Table *key_table) {
    const Ids *from = table_column(table, field)->names;
    const Ids *to = table_column(key_table, field->refers_to)->names;
    uint32_t *number = pool_alloc(&table->scratch, ids_count(from), sizeof *number);
    for (uint32_t id = 0; number && id < ids_count(from); id++) {
        number[id] = ids_find(to, ids_value(from, id));
        if (!context_work(table->pool->context, TICKS_PER_ID))
            return NULL;
    }
    return number;
}

/* Sets `new_id` to the numbers that the column's ids have in `all`. */
static bool add_ids(KeyUse *use, Ids *all) {
    const Ids *own = use->column->names;
    use->new_id = pool_alloc(&use->table->scratch, ids_count(own), sizeof *use->new_id);
    for (uint32_t id = 0; use->new_id && id < ids_count(own); id += IDS_BETWEEN_POLLS) {
        size_t count = (size_t)least(ids_count(own) - id, IDS_BETWEEN_POLLS);
        if (!ids_add_all(all, own->stored.at + id, 1, count, use->new_id + id) ||
            !context_work(use->table->pool->context, TICKS_PER_ID * count))
            return false;
    }
    return use->new_id != NULL;
}

static bool renumber(KeyUse use, Ids *names) {
    column_renumber(use.table, use.column, use.new_id);
    use.column->names = names;
    pool_free(&use.table->scratch, use.new_id);
    return context_work(use.table->pool->context, TICKS_PER_ROW * (uint64_t)use.table->count);
}

static bool unite(KeyUse *uses, size_t count) {
    Table *first = uses->table;
    Ids *all = pool_alloc(first->pool, 1, sizeof *all);
    if (!all)
        return false;
    *all = ids_create(first->pool);
    for (KeyUse *use = uses; use < uses + count; use++)
        if (!add_ids(use, all))
            return false;
    const uint32_t *sorted = ids_sort(all, &first->scratch);
    for (KeyUse *use = uses; sorted && use < uses + count; use++) {
        for (uint32_t id = 0; id < ids_count(use->column->names); id++)
            use->new_id[id] = sorted[use->new_id[id]];
        if (!renumber(*use, all))
            return false;
    }
    return sorted != NULL;
}

static bool check(KeyUse use, KeyUse key) {
    const TableColumn *column = use.column;
    use.new_id = keys_match(use.table, column->field, key.table);
    for (uint32_t i = 0; use.new_id && column->ids && i < use.table->count; i++)
        if (column->ids[i] != NONE && use.new_id[column->ids[i]] == NONE &&
            !table_fault(use.table, FAULT_UNKNOWN_ID, table_row(use.table, i), column->field,
                         ids_value(column->names, column->ids[i]),
                         "table %s has no such %s" HINT "Add it there, or correct this one",
                         key.table->name.text, key.column->field->name))
            return false;
    return use.new_id && renumber(use, key.column->names);
}

static KeyUse find_key(Table *const *tables, size_t count, const Field *key) {
    for (size_t i = 0; i < count; i++)
        for (TableColumn *column = tables[i]->columns; column < tables[i]->columns_end; column++)
            if (column->field == key && !tables[i]->is_absent)
                return (KeyUse){tables[i], column, NULL};
    return (KeyUse){0};
}

static bool link_key(Table *const *tables, size_t count, const Field *key) {
    Pool *pool = &tables[0]->scratch;
    KeyUse target = find_key(tables, count, key); /* without a table if that is absent */
    ARRAY(KeyUse) adding = {0}, checked = {0};
    for (size_t i = 0; i < count; i++) {
        for (TableColumn *column = tables[i]->columns; column < tables[i]->group_columns;
             column++) {
            KeyUse use = {tables[i], column, NULL};
            if (column->field->refers_to == key &&
                !(column->field->may_be_new || !target.table ? array_push(pool, &adding, use)
                                                             : array_push(pool, &checked, use)))
                return false;
        }
    }
    if (adding.count &&
        ((target.table && !array_push(pool, &adding, target)) || !unite(adding.at, adding.count)))
        return false;
    for (size_t i = 0; target.table && i < checked.count; i++)
        if (!check(checked.at[i], target))
            return false;
    return true;
}

static const TableColumn *first_reference(Table *const *tables, const Field *key) {
    for (;; tables++)
        for (const TableColumn *column = (*tables)->columns; column < (*tables)->group_columns;
             column++)
            if (column->field->refers_to == key)
                return column;
}

bool keys_link(Table *const *tables, size_t count) {
    for (size_t i = 0; i < count; i++) {
        for (TableColumn *column = tables[i]->columns; column < tables[i]->group_columns;
             column++) {
            const Field *key = column->field->refers_to;
            if (key && first_reference(tables, key) == column && !link_key(tables, count, key))
                return false;
        }
    }
    return true;
}
