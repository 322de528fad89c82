#include "table/twins.h"

#include "table/reader.h"

static bool is_twin_name(const char *name, const char *first) {
    const char *colon = strrchr(name, ':');
    return colon && colon[1] && !colon[1 + strspn(colon + 1, "0123456789")] &&
           spells(name, (size_t)(colon - name), first);
}

bool twins_find(Twins *twins, Table *table, const Source *source) {
    for (const TableColumn *column = table->columns; column < table->columns_end; column++) {
        if (column->source == NONE || column->is_renamed || column->field->instead_of)
            continue;
        for (uint32_t i = 0; i < source->column_count; i++) {
            Twin twin = {column, i, source->column_names[i]};
            if (is_twin_name(twin.name, column->name) && !header_takes(table, i) &&
                !array_push(&table->scratch, twins, twin))
                return false;
        }
    }
    return true;
}

static bool agree(const Table *table, const Field *field, Value own, Value other) {
    Shown own_text, other_text;
    Quantity a, b;
    return value_identical(own, other) || value_is_blank(other) ||
           value_identical(id_key(own, &own_text), id_key(other, &other_text)) ||
           (field->type != FIELD_ID && !cell_parse(table, field, own, &a) &&
            !cell_parse(table, field, other, &b) && quantity_equal(a, b));
}

Twin *twins_disagreeing(const Twins *twins, const Table *table, const Value *cells) {
    for (size_t i = 0; i < twins->count; i++) {
        Twin *twin = &twins->at[i];
        if (twin->column &&
            !agree(table, twin->column->field, cells[twin->column->source], cells[twin->source]))
            return twin;
    }
    return NULL;
}

bool twin_report(Twin *twin, const Table *table, uint32_t row, const Value *cells) {
    const TableColumn *column = twin->column;
    twin->column = NULL;
    return table_fault(table, FAULT_DOUBLED_COLUMN, row, column->field, cells[column->source],
                       "the column %s stands for %s too, and has %s" HINT
                       "Leave one of them out<, or choose with columns = '%s = %s'>",
                       name_show(twin->name).text, column->field->name,
                       value_show(cells[twin->source]).text, column->field->name,
                       name_show(twin->name).text);
}
