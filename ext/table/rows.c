/* Reads a source into a table. */
#include "base/text.h"
#include "table/diagnosis/diagnosis.h"
#include "table/header.h"
#include "table/reader.h"
#include "timetable/trains.h"

enum { TICKS_PER_ROW = 150, FIRST_CAPACITY = 256 };

typedef struct {
    Table *table;
    Trains *trains;
    uint32_t source_column_count;
    Slot slots[MAX_OWN_FIELDS];
    int slot_count;
    uint32_t columns[FIELD_COUNT], column_count;
    uint32_t row;
    bool keeps_rows;
    bool row_is_whole; /* the row has all the ids that it needs */
    uint32_t first_time_row;
} Reader;

static bool resize(Reader *reader, uint32_t capacity) {
    Table *table = reader->table;
    table->capacity = capacity;
    for (int i = 0; i < reader->slot_count; i++)
        if (!table_resize_column(table, reader->slots[i].column))
            return false;
    if (table->roster)
        table->paths = pool_resize(&table->scratch, table->paths, capacity, sizeof *table->paths);
    return !table->roster || table->paths;
}

static bool report_missing(const Reader *reader, int field, Value cell) {
    return table_fault(reader->table, reader->row, field, cell,
                       "the %s is missing. Fill it in, or delete the row",
                       reader->table->schema->fields[field].name);
}

static bool read_id(Reader *reader, const Slot *slot, const Value *cell) {
    const Table *table = reader->table;
    uint32_t id = slot->column->ids[table->count] = ids_add(slot->column->names, cell);
    if (id != NONE || table->schema->fields[slot->field].need != NEED_ALWAYS)
        return true;
    reader->row_is_whole = false;
    return report_missing(reader, slot->field, *cell);
}

static const char *advice_on_mixing(Form a, Form b) {
    if (a == FORM_NUMBER || b == FORM_NUMBER)
        return "Write all times in one way, or turn the text into seconds with rail_time()";
    if (a == FORM_CLOCK || b == FORM_CLOCK)
        return "Give every time a date, or none (hours may go past 24:00)";
    return "Give every time an offset such as Z or +01:00, or none";
}

/* A time whose form is not the table's: the first time of all, or a fault. */
static bool meet_time_form(Reader *reader, int field, Value cell, Quantity *time) {
    Table *table = reader->table;
    Form form = time->form;
    if (table->time_form == FORM_NONE) {
        table->time_form = form;
        reader->first_time_row = reader->row;
        return true;
    }
    *time = tagged(0, 0);
    return table_fault(table, reader->row, field, cell, "this is %s, but row %u has %s. %s",
                       form_name(form), reader->first_time_row, form_name(table->time_form),
                       advice_on_mixing(form, table->time_form));
}

static bool report_reversed(const Reader *reader, int field, const Value *cells) {
    const Table *table = reader->table;
    int start_field = (int)(table->schema->fields[field].not_before - table->schema->fields);
    const char *advice =
        table->time_form == FORM_CLOCK
            ? "Past midnight, count on from 24:00 (0:07 becomes 24:07), or give period = "
              "'24:00' if the timetable repeats"
            : "Correct one of them, or give period if the timetable repeats";
    return table_fault(table, reader->row, field, cells[table->source_column[field]],
                       "this is before its %s %s. %s", table->schema->fields[start_field].name,
                       value_show(cells[table->source_column[start_field]]).text, advice);
}

static bool parse_cell(const Reader *reader, int field, Value cell, Quantity *quantity) {
    const Field *declared = &reader->table->schema->fields[field];
    const char *problem = quantity_parse(cell, declared->measure, declared->sign, quantity);
    if (problem) {
        *quantity = tagged(0, 0);
        return table_fault(reader->table, reader->row, field, cell, "%s", problem);
    }
    return quantity->form != FORM_NONE || declared->need != NEED_ALWAYS ||
           report_missing(reader, field, cell);
}

static bool convert_cell(Reader *reader, const Slot *slot, Value cell) {
    Table *table = reader->table;
    Quantity quantity;
    if (!parse_cell(reader, slot->field, cell, &quantity))
        return false;
    bool is_time = table->schema->fields[slot->field].measure == MEASURE_TIME;
    if (is_time && quantity.form != table->time_form && quantity.form != FORM_NONE &&
        !meet_time_form(reader, slot->field, cell, &quantity))
        return false;
    slot->column->digits[next_place(table)] = quantity.amount.digits;
    slot->column->tags[next_place(table)] = tag_of(quantity);
    return true;
}

static bool read_quantity(Reader *reader, const Slot *slot, const Value *cells) {
    return convert_cell(reader, slot, cells[slot->source_column]) &&
           (slot_is_in_order(reader->table, slot, next_place(reader->table)) ||
            report_reversed(reader, slot->field, cells));
}

static bool read_cells(Reader *reader, const Value *cells) {
    Table *table = reader->table;
    for (const Slot *slot = reader->slots; slot < reader->slots + reader->slot_count; slot++)
        if (slot->column->names ? !read_id(reader, slot, &cells[slot->source_column])
                                : !read_quantity(reader, slot, cells))
            return false;
    if (!table_has(table, FIELD_TRAIN))
        return true;
    if (!trains_read_row(reader->trains, reader->row, cells, &table->paths[table->count]))
        return false;
    reader->row_is_whole &= table->paths[table->count] != NONE;
    return true;
}

static bool is_empty(const Reader *reader, const Value *cells) {
    if (!value_is_blank(cells[reader->columns[0]]))
        return false;
    for (uint32_t column = 0; column < reader->source_column_count; column++)
        if (!value_is_blank(cells[column]))
            return false;
    return true;
}

static bool skip_row(Reader *reader) {
    return array_push(&reader->table->scratch, &reader->table->skipped, reader->table->count);
}

/* One letter of one cell rules out nearly every row. */
static inline bool may_be_header(const Reader *reader, const Value *cells) {
    if (!reader->slot_count)
        return false;
    int field = reader->slots[0].field;
    const char *name = reader->table->schema->fields[field].name;
    const Value *cell = &cells[reader->slots[0].source_column];
    if (cell->type != VALUE_TEXT || cell->size < 3)
        return false;
    return (to_lower(cell->bytes[0]) == name[0] && to_lower(cell->bytes[1]) == name[1]) ||
           cell->bytes[0] == '\xef'; /* a byte-order mark */
}

static bool report_repeated_header(Reader *reader, const Value *cells) {
    int field = reader->slots[0].field;
    return table_fault(reader->table, reader->row, field, cells[reader->columns[0]],
                       "this row repeats the header, as .import leaves it in a table that exists "
                       "already. Delete the row, or import with --skip 1") &&
           skip_row(reader);
}

static bool read_row(void *visitor, const Value *cells) {
    Reader *reader = visitor;
    Table *table = reader->table;
    Context *context = table->scratch.context;
    if (++reader->row > MAX_ROWS)
        return context_fail(context,
                            "table %s has more than the limit of 100 million rows. Split it, for "
                            "example by day or by area",
                            table->name.text);
    if (!context_work(context, TICKS_PER_ROW))
        return false;
    if (is_empty(reader, cells))
        return skip_row(reader);
    if (may_be_header(reader, cells) && header_is_repeated(table, cells))
        return report_repeated_header(reader, cells);
    if (table->count == table->capacity && !resize(reader, table->count + table->count / 2))
        return false;
    reader->row_is_whole = reader->keeps_rows;
    if (!read_cells(reader, cells) || !context_ok(context))
        return false;
    if (!reader->row_is_whole)
        return skip_row(reader);
    table->count++;
    return true;
}

/* A header among numbers or times is found when they are read. */
static bool has_header(const Reader *reader, const Batch *batch) {
    for (int i = 0; i < reader->slot_count; i++) {
        const Field *field = &reader->table->schema->fields[reader->slots[i].field];
        if (field->type == FIELD_QUANTITY && field->need == NEED_ALWAYS)
            return false;
    }
    for (uint32_t row = 0; row < batch->count; row++)
        if (may_be_header(reader, batch_row(batch, row)) &&
            header_is_repeated(reader->table, batch_row(batch, row)))
            return true;
    return false;
}

/* False if anything is amiss, or on failure. An empty row lacks an id or a time that it needs. */
static bool read_own_columns(Reader *reader, const Batch *batch) {
    Table *table = reader->table;
    uint32_t needed = table->count + batch->count;
    if (!reader->keeps_rows || reader->row + batch->count > MAX_ROWS || has_header(reader, batch) ||
        (needed > table->capacity && !resize(reader, needed + needed / 2)))
        return false;
    for (int i = 0; i < reader->slot_count; i++)
        if (!column_read(table, &reader->slots[i], batch))
            return false;
    return context_ok(table->scratch.context);
}

static bool read_rows(Reader *reader, const Batch *batch) {
    Table *table = reader->table;
    Context *context = table->scratch.context;
    if (table->faults || !read_own_columns(reader, batch)) {
        for (uint32_t row = 0; context_ok(context) && row < batch->count; row++)
            read_row(reader, batch_row(batch, row));
        return context_ok(context);
    }
    if (!table_has(table, FIELD_TRAIN))
        reader->row += batch->count;
    else if (!trains_read_batch(reader->trains, &reader->row, batch, &table->paths[table->count]))
        return false;
    table->count += batch->count;
    return context_work(context, (uint64_t)TICKS_PER_ROW * batch->count) && context_ok(context);
}

static bool read_batch(void *visitor, const Batch *batch) {
    Reader *reader = visitor;
    return read_rows(reader, batch) && (!reader->table->packs_times || table_pack(reader->table));
}

static bool create_names(Table *table) {
    const Field *fields = table->schema->fields;
    for (int field = 0; field < table->schema->field_count; field++) {
        Ids **names = &table->columns[field].names;
        if (fields[field].same_ids_as) {
            *names = table->columns[fields[field].same_ids_as - fields].names;
        } else if (fields[field].type == FIELD_ID) {
            *names = pool_alloc(table->pool, 1, sizeof **names);
            if (!*names)
                return false;
            **names = ids_create(table->pool);
        }
    }
    return true;
}

static Slot slot_of(Table *table, int field) {
    const Field *fields = table->schema->fields, *start = fields[field].not_before;
    bool has_start = start && table_has(table, (int)(start - fields));
    return (Slot){field, table->source_column[field], &table->columns[field],
                  has_start ? &table->columns[start - fields] : NULL};
}

static bool begin(Reader *reader) {
    Table *table = reader->table;
    for (int field = 0; field < FIELD_COUNT; field++) {
        if (!table_has(table, field))
            continue;
        reader->columns[reader->column_count++] = table->source_column[field];
        if (field < MAX_OWN_FIELDS)
            reader->slots[reader->slot_count++] = slot_of(table, field);
    }
    return create_names(table) &&
           (!table->schema->has_trains || trains_begin(reader->trains, table)) &&
           resize(reader, FIRST_CAPACITY);
}

static bool check_all_or_none(const Table *table, int field) {
    const TableColumn *column = &table->columns[field];
    if (!column->ids || !ids_count(column->names))
        return true;
    const char *name = table->schema->fields[field].name;
    for (uint32_t i = 0; i < table->count; i++)
        if (column->ids[i] == NONE &&
            !table_fault(table, table_row(table, i), field, value_null(),
                         "the %s is missing, though other rows have one. Fill it in", name))
            return false;
    return true;
}

/* Sorts the ids of a field, and renumbers every column that holds them. */
static bool sort_names(Table *table, Ids *names) {
    uint32_t *new_id = ids_sort(names, &table->scratch);
    if (!new_id)
        return false;
    for (int field = 0; field < table->schema->field_count; field++) {
        uint32_t *ids = table->columns[field].names == names ? table->columns[field].ids : NULL;
        for (uint32_t i = 0; ids && i < table->count; i++)
            ids[i] = ids[i] == NONE ? NONE : new_id[ids[i]];
    }
    pool_free(&table->scratch, new_id);
    return context_work(table->scratch.context, table->count);
}

static bool finish(Reader *reader) {
    Table *table = reader->table;
    if (!resize(reader, table->count))
        return false;
    for (int field = 0; field < table->schema->field_count; field++) {
        const Field *declared = &table->schema->fields[field];
        if (declared->need == NEED_ALL_OR_NONE && !check_all_or_none(table, field))
            return false;
        if (declared->type == FIELD_ID && !declared->same_ids_as &&
            !sort_names(table, table->columns[field].names))
            return false;
    }
    return !table->roster || table->trains || trains_finish(reader->trains);
}

bool table_read(Table *table, Source *source) {
    Trains own_trains = {0};
    Reader reader = {.table = table,
                     .trains = table->trains ? table->trains : &own_trains,
                     .source_column_count = source->column_count};
    HeaderState header;
    table->name = name_show(source->name);
    if (!header_read(table, source, &header) || !begin(&reader))
        return false;
    reader.keeps_rows = header == HEADER_COMPLETE;
    Pass pass = {reader.columns, reader.column_count, read_row, &reader, read_batch};
    if (header != HEADER_UNUSABLE && reader.column_count)
        source->run(source, &pass);
    return diagnose_rows(table, source, reader.row) && finish(&reader);
}
