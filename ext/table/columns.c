/* The loops that every function pays for. */
#include "table/reader.h"
#include "value/plain_text.h"

static bool read_ids(Table *table, const TableColumn *column, const Batch *batch) {
    uint32_t *ids = column->ids + table->count;
    bool are_all_there =
        ids_add_all(column->names, batch->cells + column->source, batch->width, batch->count, ids);
    return are_all_there ||
           (column->field->need != NEED_ALWAYS && context_ok(table->scratch.context));
}

/* The form of a whole number in its most usual spellings, or FORM_NONE. */
static inline Form read_plainly(const Value *cell, int64_t *digits) {
    if (cell->type == VALUE_INTEGER) {
        *digits = cell->integer;
        return FORM_NUMBER;
    }
    return cell->type == VALUE_TEXT ? plain_text_parse(cell->bytes, cell->size, digits) : FORM_NONE;
}

static bool read_in_full(const Table *table, const Field *field, Value cell, Quantity *quantity) {
    if (cell_parse(table, field, cell, quantity))
        return false;
    if (quantity->form == FORM_NONE)
        return field->need != NEED_ALWAYS;
    return !field_is_time(field) || quantity->form == table->time_form;
}

static bool read_quantities(Table *table, const TableColumn *column, const Batch *batch) {
    const Field *field = column->field;
    Form usual = field->type == FIELD_FLAG ? FORM_NONE
                 : field_is_time(field)    ? table->time_form
                                           : FORM_NUMBER;
    int64_t lowest = field->sign == SIGN_ANY ? INT64_MIN : field->sign == SIGN_POSITIVE;
    int64_t *digits = column->digits + next_place(table);
    Tag *tags = column->tags + next_place(table);
    const Value *cells = batch->cells + column->source;
    size_t count = batch->count, width = batch->width;
    memset(tags, tag_of((Quantity){.form = usual}), count);
    for (size_t i = 0; i < count; i++) {
        Form form = read_plainly(&cells[i * width], &digits[i]);
        if (form != FORM_NONE && form == usual && digits[i] >= lowest)
            continue;
        Quantity quantity;
        if (!read_in_full(table, field, cells[i * width], &quantity))
            return false;
        digits[i] = quantity.amount.digits;
        tags[i] = tag_of(quantity);
    }
    return true;
}

static bool are_in_order(const Table *table, const TableColumn *end, uint32_t count) {
    const TableColumn *start = end->start;
    uint32_t first = next_place(table);
    bool plainly = memcmp(start->tags + first, end->tags + first, count) == 0;
    for (size_t i = first; i < (size_t)first + count; i++)
        plainly &= start->digits[i] <= end->digits[i];
    for (uint32_t i = 0; !plainly && i < count; i++)
        if (!column_is_in_order(table, end, first + i))
            return false;
    return true;
}

bool column_read(Table *table, const TableColumn *column, const Batch *batch) {
    if (column->names)
        return read_ids(table, column, batch);
    return read_quantities(table, column, batch) &&
           (!column->start || are_in_order(table, column, batch->count));
}
