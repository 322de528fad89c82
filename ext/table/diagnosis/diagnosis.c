#include "table/diagnosis/diagnosis.h"

#include "table/diagnosis/advice.h"
#include "table/diagnosis/lookalikes.h"

enum { TICKS_PER_ID = 10, TICKS_PER_CELL = 100, SHORTEST_LABEL = 3 };

/* To tell the row of totals that a spreadsheet has below its table from a row of data. */
typedef struct {
    double sum;
    uint32_t count; /* of the cells that are not blank */
} ColumnTotal;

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

/* Whether the value is "Total", "Sum" or the like. */
static bool totals_is_label(Value value) {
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

/* Adds a row to the totals, of which there is one for each column. */
static void totals_add(ColumnTotal *totals, const Value *cells, uint32_t count) {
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

/* The column of a row's label if the row is one of totals, and otherwise NONE. `proof` becomes that
 * of a cell which shows it: one that data would have filled, or the total of the rows above. */
static uint32_t totals_find(const Table *table, const ColumnTotal *totals, const Value *cells,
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

/* The first cell of some sort. */
typedef struct {
    uint32_t row;
    const Field *field;
    Value value;
} Sighting;

typedef struct {
    Table *table;
    const Source *source;
    uint32_t row, last_row;
    ColumnTotal *totals;
    Sighting utf8, other_bytes;
    bool has_advised_rewriting;
    bool has_label_as_id; /* then a row that lacks nothing is data, whatever it adds up to */
    size_t fault_count;   /* that the first reading collected, in the order of the rows */
    size_t next_fault;
} Diagnosis;

/* Sets `doubtful` if an id calls for a look at the rows. */
static bool diagnose_ids(Table *table, const Source *source, const TableColumn *column,
                         bool *doubtful) {
    const Ids *ids = column->source == NONE || column->borrows_names ? NULL : column->names;
    bool has_unusual = false;
    for (uint32_t id = 0; ids && id < ids_count(ids); id++) {
        Value value = ids_value(ids, id);
        if (!context_work(table->pool->context, TICKS_PER_ID))
            return false;
        if (value.type != VALUE_TEXT)
            continue;
        Encoding encoding = value_encoding(value);
        has_unusual |= encoding == ENCODING_UTF8 && may_have_lookalike(value_trim(value));
        *doubtful |= encoding == ENCODING_OTHER || totals_is_label(value);
    }
    return !has_unusual || lookalikes_check(table, source, column->field, ids);
}

/* Where faults are collected, a cause takes the place of what was said about its cell, or its row
 * if the field is NO_FIELD. Those faults lose their text here, and are dropped at the end.
 * Returns the place of the last, or NONE. */
static size_t withdraw_faults(Diagnosis *diagnosis, uint32_t row, const Field *field) {
    size_t place = NONE;
    if (!diagnosis->fault_count)
        return place;
    Fault *faults = diagnosis->table->faults->list.at;
    const char *name = field == NO_FIELD ? NULL : field->name;
    while (diagnosis->next_fault < diagnosis->fault_count &&
           faults[diagnosis->next_fault].row < row)
        diagnosis->next_fault++;
    for (size_t i = diagnosis->next_fault; i < diagnosis->fault_count && faults[i].row == row; i++)
        if (!name || faults[i].field == name)
            faults[place = i].text = NULL;
    return place;
}

static void drop_withdrawn(Faults *faults) {
    size_t kept = 0;
    for (size_t i = 0; i < faults->list.count; i++)
        if (faults->list.at[i].text)
            faults->list.at[kept++] = faults->list.at[i];
    faults->list.count = kept;
}

static bool report_cause(Diagnosis *diagnosis, FaultCode code, Sighting cell, const Text *problem) {
    Faults *faults = diagnosis->table->faults;
    size_t place = withdraw_faults(diagnosis, cell.row, cell.field);
    if (!table_fault(diagnosis->table, code, cell.row, cell.field, cell.value, "%s",
                     text_string(problem)))
        return false;
    if (place != NONE)
        faults->list.at[place] = faults->list.at[--faults->list.count];
    return true;
}

static bool report_encoding(Diagnosis *diagnosis) {
    Text text = {.pool = &diagnosis->table->scratch};
    if (diagnosis->utf8.row) {
        text_print(&text,
                   "this is not UTF-8, though " OTHER_ROW
                   "%u is: the table mixes two encodings" HINT
                   "Write the value again, or convert the file that it came from with iconv "
                   "-f " WINDOWS_ENCODING " -t UTF-8",
                   diagnosis->utf8.row);
    } else {
        text_add_string(&text, "this is not UTF-8, and may be Windows-1252 (Latin-1). It would not "
                               "equal the same text in UTF-8, nor be valid in JSON");
        advise_import(&text, diagnosis->source, (FileForm){WINDOWS_ENCODING, ',', false, 0});
    }
    diagnosis->next_fault = 0;
    return report_cause(diagnosis, FAULT_BAD_IMPORT, diagnosis->other_bytes, &text);
}

static const Field *field_in(const Table *table, uint32_t source) {
    for (const TableColumn *column = table->columns; column < table->columns_end; column++)
        if (column->source == source)
            return column->field;
    return NO_FIELD;
}

static bool report_totals(Diagnosis *diagnosis, const Value *cells, uint32_t label,
                          uint32_t proof) {
    const Table *table = diagnosis->table;
    Text text = {.pool = &diagnosis->table->scratch};
    text_print(&text,
               "this is a row of totals" HINT "Delete it from the file" MEND
               ", or from the table:\nDELETE FROM %s",
               advised_table(diagnosis->source));
    for (int i = 0; i < 2; i++) {
        text_add_string(&text, i ? " AND " : " WHERE ");
        advise_column(&text, diagnosis->source, i ? proof : label);
        text_add_string(&text, " IS ");
        advise_cell(&text, cells[i ? proof : label]);
    }
    text_add_string(&text, ";");
    const Field *field =
        field_in(table, label) == NO_FIELD ? field_in(table, proof) : field_in(table, label);
    if (field == NO_FIELD)
        return true;
    withdraw_faults(diagnosis, diagnosis->row, NO_FIELD);
    return report_cause(
        diagnosis, FAULT_STRAY_ROW,
        (Sighting){diagnosis->row, field, cells[table_column(table, field)->source]}, &text);
}

static bool diagnose_cell(Diagnosis *diagnosis, Sighting cell) {
    Table *table = diagnosis->table;
    Encoding encoding = value_encoding(cell.value);
    Sighting *first = encoding == ENCODING_UTF8 ? &diagnosis->utf8 : &diagnosis->other_bytes;
    if (encoding != ENCODING_ASCII && !first->row) {
        *first = cell;
        if (!value_keep(&first->value, &table->scratch))
            return false;
    }
    if (diagnosis->has_advised_rewriting || diagnosis->other_bytes.row)
        return true;
    Text text = {.pool = &table->scratch};
    const char *problem = advise_rewrite(&text, table, diagnosis->source, cell.field, cell.value);
    diagnosis->has_advised_rewriting = problem != NULL;
    return !problem ||
           report_cause(diagnosis, quantity_fault(problem, MEASURE_NUMBER), cell, &text);
}

static bool diagnose_row(void *visitor, const Value *cells) {
    Diagnosis *diagnosis = visitor;
    const Table *table = diagnosis->table;
    uint32_t count = diagnosis->source->column_count, proof = NONE;
    diagnosis->row++;
    uint32_t label = totals_find(table, diagnosis->totals, cells, count, &proof);
    if (label != NONE && diagnosis->has_label_as_id && !value_is_blank(cells[proof]))
        label = NONE;
    if (label == NONE)
        totals_add(diagnosis->totals, cells, count);
    else if (!diagnosis->other_bytes.row && !report_totals(diagnosis, cells, label, proof))
        return false;
    for (const TableColumn *column = table->columns; column < table->columns_end; column++) {
        const Field *field = column->field;
        if (column->source == NONE || field->instead_of)
            continue;
        Value cell = cells[column->source];
        diagnosis->has_label_as_id |= label == NONE && totals_is_label(cell);
        if (!diagnose_cell(diagnosis, (Sighting){diagnosis->row, field, cell}))
            return false;
    }
    return context_work(table->pool->context, (uint64_t)count * TICKS_PER_CELL) &&
           diagnosis->row < diagnosis->last_row;
}

static bool read_again(Table *table, Source *source, uint32_t rows) {
    Diagnosis diagnosis = {.table = table, .source = source, .last_row = rows};
    diagnosis.totals = pool_zeroed(&table->scratch, source->column_count, sizeof *diagnosis.totals);
    diagnosis.fault_count = table->faults ? table->faults->list.count : 0;
    bool ok = diagnosis.totals &&
              source->run(source, &(Pass){.visit = diagnose_row, .visitor = &diagnosis}) &&
              (!diagnosis.other_bytes.row || report_encoding(&diagnosis));
    if (table->faults)
        drop_withdrawn(table->faults);
    return ok;
}

bool diagnose_rows(Table *table, Source *source, uint32_t rows) {
    Context *context = table->pool->context;
    if (!rows || rows > MAX_ROWS)
        return context_ok(context);
    if (context->status == STATUS_ERROR) {
        /* The failure stays in place, unless the diagnosis finds its cause. */
        context->status = STATUS_OK;
        if (read_again(table, source, rows))
            context->status = STATUS_ERROR;
        return false;
    }
    bool doubtful = table->faults && table->faults->list.count;
    for (const TableColumn *column = table->columns; column < table->columns_end; column++)
        if (!diagnose_ids(table, source, column, &doubtful))
            return false;
    return context_ok(context) && (!doubtful || read_again(table, source, rows));
}
