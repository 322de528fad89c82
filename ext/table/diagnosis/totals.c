#include "table/diagnosis/totals.h"

#include "base/text.h"

enum { SHORTEST_LABEL = 3 };

/* Sums are shown rounded. */
#define SUM_TOLERANCE 0.00501

/* Every id is looked at, and two letters rule out nearly all. */
static bool may_begin_label(const char *bytes) {
    char second = to_lower(bytes[1]);
    switch (to_lower(bytes[0])) {
    case 't':
        return second == 'o';
    case 's':
        return second == 'u' || second == 'o';
    case 'g':
    case 'e':
        return second == 'r' || second == 'e';
    default:
        return false;
    }
}

bool totals_is_label(Value value) {
    static const char *const labels[] = {
        "total", "totals", "grand total", "subtotal",       "sum",      "summe",      "gesamt",
        "somme", "totale", "totaal",      "gesamtergebnis", "ergebnis", "gesamtsumme"};
    value = value_trim(value);
    if (value.type != VALUE_TEXT || value.size < SHORTEST_LABEL || !may_begin_label(value.bytes))
        return false;
    if (value.bytes[value.size - 1] == ':')
        value.size--;
    for (size_t i = 0; i < COUNT_OF(labels); i++)
        if (spells(value.bytes, value.size, labels[i]))
            return true;
    return false;
}

static bool read_number(Value cell, double *number) {
    Quantity quantity;
    if (quantity_parse(cell, MEASURE_DURATION, SIGN_ANY, &quantity))
        return false;
    *number = decimal_to_real(quantity.amount);
    return true;
}

void totals_add(ColumnTotal *totals, const Value *cells, uint32_t count) {
    for (uint32_t column = 0; column < count; column++) {
        double number;
        totals[column].count += !value_is_blank(cells[column]);
        totals[column].sum += read_number(cells[column], &number) ? number : 0;
    }
}

static bool is_total_of(Value cell, ColumnTotal total) {
    double number;
    return total.count > 1 && read_number(cell, &number) &&
           (number == total.count ||
            (number > total.sum - SUM_TOLERANCE && number < total.sum + SUM_TOLERANCE));
}

static uint32_t first_filled(const Value *cells, uint32_t from, uint32_t count) {
    while (from < count && value_is_blank(cells[from]))
        from++;
    return from;
}

static uint32_t unfilled_column(const Table *table, const Value *cells) {
    for (const TableColumn *column = table->columns; column < table->columns_end; column++)
        if (column->source != NONE && column->field->need == NEED_ALWAYS &&
            value_is_blank(cells[column->source]))
            return column->source;
    return NONE;
}

static uint32_t summed_column(const ColumnTotal *totals, const Value *cells, uint32_t from,
                              uint32_t count) {
    uint32_t summed = NONE;
    for (; (from = first_filled(cells, from, count)) < count; summed = from++)
        if (!is_total_of(cells[from], totals[from]))
            return NONE;
    return summed;
}

/* A siding may be called Total, and a row that lacks a time then has a name or a time beside it. */
static bool has_only_numbers(const Value *cells, uint32_t from, uint32_t count) {
    double number;
    for (; from < count; from++)
        if (!read_number(cells[from], &number))
            return false;
    return true;
}

uint32_t totals_find(const Table *table, const ColumnTotal *totals, const Value *cells,
                     uint32_t count, uint32_t *proof) {
    uint32_t label = first_filled(cells, 0, count);
    if (label == count || !totals_is_label(cells[label]) ||
        !has_only_numbers(cells, label + 1, count))
        return NONE;
    *proof = unfilled_column(table, cells);
    if (*proof == NONE)
        *proof = summed_column(totals, cells, label + 1, count);
    return *proof == NONE ? NONE : label;
}
