/* Reads a source into a table. */
#include "base/text.h"
#include "table/clock_digits.h"
#include "table/diagnosis/diagnosis.h"
#include "table/diagnosis/notes.h"
#include "table/mixed_parts.h"
#include "table/reader.h"
#include "table/tap.h"
#include "table/twins.h"

enum { TICKS_PER_ROW = 150, FIRST_CAPACITY = 256 };

typedef struct {
    Table *table;
    const FieldGroup *group; /* NULL unless the source has its first field */
    uint32_t source_column_count;
    Indices own;     /* the places of the own columns that the source has */
    Indices sources; /* of all that it has, each once */
    uint32_t row;
    bool keeps_rows;
    bool row_is_whole; /* the row has all the ids that it needs */
    uint32_t first_time_row;
    bool has_parts; /* a column of days or scenarios */
    ClockDigits clock_digits;
    Twins twins;
} Reader;

static TableColumn *own_column(const Reader *reader, size_t i) {
    return &reader->table->columns[reader->own.at[i]];
}

static bool resize(Reader *reader, uint32_t capacity) {
    Table *table = reader->table;
    table->capacity = capacity;
    for (size_t i = 0; i < reader->own.count; i++)
        if (!table_resize_column(table, own_column(reader, i)))
            return false;
    for (int i = 0; i < PART_COLUMN_COUNT; i++)
        if (table->part_columns[i].names && !table_resize_column(table, &table->part_columns[i]))
            return false;
    if (!table->schema->group)
        return true;
    table->owners = pool_resize(&table->scratch, table->owners, capacity, sizeof *table->owners);
    return table->owners != NULL;
}

static bool report_missing(const Reader *reader, const Field *field, Value cell) {
    return table_fault(reader->table, FAULT_MISSING_VALUE, reader->row, field, cell,
                       "the %s is missing" HINT "Fill it in, or delete the row", field->name);
}

static bool read_id(Reader *reader, const TableColumn *column, const Value *cell) {
    const Table *table = reader->table;
    uint32_t id = column->ids[table->count] = ids_add(column->names, cell);
    if (id != NONE || column->field->need != NEED_ALWAYS)
        return true;
    reader->row_is_whole = false;
    return report_missing(reader, column->field, *cell);
}

static const char *advice_on_mixing(Form a, Form b) {
    if (a == FORM_NUMBER || b == FORM_NUMBER)
        return "Write all times in one way, or turn the text into seconds with rail_time()";
    if (form_is_clock(a) != form_is_clock(b))
        return "Give every time a date, or none (hours may go past 24:00)";
    return "Give every time an offset such as Z or +01:00, or none";
}

/* A time whose form is not the table's: the first time of all, or a fault. */
static bool meet_time_form(Reader *reader, const Field *field, Value cell, Quantity *time) {
    Table *table = reader->table;
    Form form = time->form;
    if (table->time_form == FORM_NONE) {
        table->time_form = form;
        table->spelling = time_spelling_of(table->options.time_format, cell);
        reader->first_time_row = reader->row;
        return true;
    }
    *time = tagged(0, 0);
    if (table->options.time_format == TIME_HHMM_IMPLIED ||
        (table->time_form == FORM_NUMBER && clock_digits_is_half_minute(cell)))
        return table_fault(table, FAULT_MIXED_TIMES, reader->row, field, cell,
                           "this is %s, but {row} %u has %s" HINT
                           "Add {time_format =} 'HHMM' if all are clock times",
                           form_name(form), reader->first_time_row, form_name(table->time_form));
    return table_fault(table, FAULT_MIXED_TIMES, reader->row, field, cell,
                       "this is %s, but {row} %u has %s" HINT "%s", form_name(form),
                       reader->first_time_row, form_name(table->time_form),
                       advice_on_mixing(form, table->time_form));
}

static bool report_reversed(const Reader *reader, const TableColumn *end, const Value *cells) {
    const Table *table = reader->table;
    return table_fault(table, FAULT_END_BEFORE_START, reader->row, end->field, cells[end->source],
                       form_is_clock(table->time_form)
                           ? "this is before its %s %s" HINT
                             "Past midnight, count on from 24:00 (0:07 becomes 24:07), or give "
                             "{period =} '24:00' if the timetable repeats"
                           : "this is before its %s %s" HINT
                             "Correct one of them, or give {period} if the timetable repeats",
                       end->start->field->name, value_show(cells[end->start->source]).text);
}

static bool parse_cell(const Reader *reader, const Field *field, Value cell, Quantity *quantity) {
    const char *problem = cell_parse(reader->table, field, cell, quantity);
    if (problem) {
        *quantity = tagged(0, 0);
        return table_fault(reader->table, quantity_fault(problem, field->measure), reader->row,
                           field, cell, "%s", problem);
    }
    return quantity->form != FORM_NONE || field->need != NEED_ALWAYS ||
           report_missing(reader, field, cell);
}

static bool convert_cell(Reader *reader, const TableColumn *column, Value cell) {
    Table *table = reader->table;
    Quantity quantity;
    if (!parse_cell(reader, column->field, cell, &quantity))
        return false;
    if (field_is_time(column->field) && quantity.form != table->time_form &&
        quantity.form != FORM_NONE && !meet_time_form(reader, column->field, cell, &quantity))
        return false;
    column->digits[next_place(table)] = quantity.amount.digits;
    column->tags[next_place(table)] = tag_of(quantity);
    return true;
}

static bool read_quantity(Reader *reader, const TableColumn *column, const Value *cells) {
    return convert_cell(reader, column, cells[column->source]) &&
           (column_is_in_order(reader->table, column, next_place(reader->table)) ||
            report_reversed(reader, column, cells));
}

static bool read_cells(Reader *reader, const Value *cells) {
    Table *table = reader->table;
    for (size_t i = 0; i < reader->own.count; i++) {
        const TableColumn *column = own_column(reader, i);
        if (column->names ? !read_id(reader, column, &cells[column->source])
                          : !read_quantity(reader, column, cells))
            return false;
    }
    if (!reader->group)
        return true;
    if (!reader->group->read_row(table, reader->row, cells, &table->owners[table->count]))
        return false;
    reader->row_is_whole &= table->owners[table->count] != NONE;
    return true;
}

static bool is_empty(const Reader *reader, const Value *cells) {
    if (!value_is_blank(cells[reader->sources.at[0]]))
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
    if (!reader->own.count)
        return false;
    const char *name = own_column(reader, 0)->field->name;
    const Value *cell = &cells[reader->sources.at[0]];
    if (cell->type != VALUE_TEXT || cell->size < 3)
        return false;
    return (to_lower(cell->bytes[0]) == name[0] && to_lower(cell->bytes[1]) == name[1]) ||
           cell->bytes[0] == '\xef'; /* a byte-order mark */
}

static bool report_repeated_header(Reader *reader, const Value *cells) {
    const Field *field = own_column(reader, 0)->field;
    return table_fault(
               reader->table, FAULT_STRAY_ROW, reader->row, field, cells[reader->sources.at[0]],
               reader->table->is_file
                   ? "this row repeats the header" HINT "Delete the row"
                   : "this row repeats the header<, as .import leaves it in a table that exists "
                     "already>" HINT "Delete the row<, or import with --skip 1>") &&
           skip_row(reader);
}

static bool read_row(void *visitor, const Value *cells) {
    Reader *reader = visitor;
    Table *table = reader->table;
    Context *context = table->scratch.context;
    if (++reader->row > MAX_ROWS)
        return context_fail(context, FAULT_LIMIT,
                            "{table %s} has more than the limit of 100 million rows" HINT
                            "Split it, for example by day or by area",
                            table->name.text);
    if (!context_work(context, TICKS_PER_ROW))
        return false;
    if (is_empty(reader, cells))
        return skip_row(reader);
    if (may_be_header(reader, cells) && header_is_repeated(table, cells))
        return report_repeated_header(reader, cells);
    if (table->count == table->capacity && !resize(reader, table->count + table->count / 2))
        return false;
    for (Twin *twin;
         reader->twins.count && (twin = twins_disagreeing(&reader->twins, table, cells));)
        if (!twin_report(twin, table, reader->row, cells))
            return false;
    reader->row_is_whole = reader->keeps_rows;
    if (table->has_clock_digits &&
        !clock_digits_watch(&reader->clock_digits, table, reader->row, cells))
        return false;
    if (!read_cells(reader, cells) || !context_ok(context) ||
        (reader->has_parts && !mixed_parts_read(table, cells, reader->source_column_count, 1)))
        return false;
    if (!reader->row_is_whole)
        return skip_row(reader);
    table->count++;
    return true;
}

/* A header among numbers or times is found when they are read. */
static bool has_header(const Reader *reader, const Batch *batch) {
    for (size_t i = 0; i < reader->own.count; i++) {
        const Field *field = own_column(reader, i)->field;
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
    for (uint32_t row = 0; reader->twins.count && row < batch->count; row++)
        if (twins_disagreeing(&reader->twins, table, batch_row(batch, row)))
            return false;
    for (size_t i = 0; i < reader->own.count; i++)
        if (!column_read(table, own_column(reader, i), batch))
            return false;
    /* These rows have no half minute: it would have been a time of another form. */
    for (uint32_t row = 0; table->has_clock_digits && row < batch->count; row++)
        clock_digits_watch(&reader->clock_digits, table, reader->row + row + 1,
                           batch_row(batch, row));
    return mixed_parts_read(table, batch->cells, batch->width, batch->count);
}

static bool read_rows(Reader *reader, const Batch *batch) {
    Table *table = reader->table;
    Context *context = table->scratch.context;
    if (table->faults || !read_own_columns(reader, batch)) {
        for (uint32_t row = 0; context_ok(context) && row < batch->count; row++)
            read_row(reader, batch_row(batch, row));
        return context_ok(context);
    }
    if (!reader->group)
        reader->row += batch->count;
    else if (!reader->group->read_batch(table, &reader->row, batch, &table->owners[table->count]))
        return false;
    table->count += batch->count;
    return context_work(context, (uint64_t)TICKS_PER_ROW * batch->count) && context_ok(context);
}

static bool read_batch(void *visitor, const Batch *batch) {
    Reader *reader = visitor;
    return read_rows(reader, batch) && (!reader->table->packs_times || table_pack(reader->table));
}

static bool add_source(Reader *reader, uint32_t source) {
    for (size_t i = 0; i < reader->sources.count; i++)
        if (reader->sources.at[i] == source)
            return true;
    return array_push(&reader->table->scratch, &reader->sources, source);
}

static bool begin(Reader *reader) {
    Table *table = reader->table;
    const FieldGroup *group = table->schema->group;
    for (TableColumn *column = table->columns; column < table->columns_end; column++) {
        const Field *start = column->field->not_before;
        uint32_t place = (uint32_t)(column - table->columns);
        if (column->source == NONE)
            continue;
        if (start && table_has(table, start))
            column->start = table_column(table, start);
        table->has_clock_digits |= field_is_time(column->field) && !table->options.time_format;
        if (!add_source(reader, column->source) ||
            (column < table->group_columns && !array_push(&table->scratch, &reader->own, place)))
            return false;
    }
    for (int i = 0; reader->sources.count && i < PART_COLUMN_COUNT; i++) {
        const TableColumn *column = &table->part_columns[i];
        reader->has_parts |= column->names != NULL;
        if (column->names && !add_source(reader, column->source))
            return false;
    }
    for (size_t i = 0; i < reader->twins.count; i++)
        if (!add_source(reader, reader->twins.at[i].source))
            return false;
    reader->group = group && table->group_columns->source != NONE ? group : NULL;
    table_begin_packing(table);
    return (!group || group->begin(table)) && resize(reader, FIRST_CAPACITY);
}

static bool check_all_or_none(const Table *table, const TableColumn *column) {
    const Field *field = column->field;
    if (!column->ids || !ids_count(column->names))
        return true;
    for (uint32_t i = 0; i < table->count; i++)
        if (column->ids[i] == NONE &&
            !table_fault(table, FAULT_MISSING_VALUE, table_row(table, i), field, value_null(),
                         "the %s is missing, though other rows have one" HINT "Fill it in",
                         field->name))
            return false;
    return true;
}

/* Sorts the ids of a field, and renumbers every column that holds them. */
static bool sort_names(Table *table, Ids *names) {
    uint32_t *new_id = ids_sort(names, &table->scratch);
    if (!new_id)
        return false;
    for (TableColumn *column = table->columns; column < table->group_columns; column++)
        if (column->names == names)
            column_renumber(table, column, new_id);
    pool_free(&table->scratch, new_id);
    return context_work(table->scratch.context, table->count);
}

static bool finish(Reader *reader) {
    Table *table = reader->table;
    if (!resize(reader, table->count))
        return false;
    for (TableColumn *column = table->columns; column < table->group_columns; column++) {
        if (column->field->need == NEED_ALL_OR_NONE && !check_all_or_none(table, column))
            return false;
        if (column->names && !column->borrows_names && !sort_names(table, column->names))
            return false;
    }
    return !table->schema->group || table->schema->group->finish(table);
}

static bool read_source(Table *table, Source *source) {
    Reader reader = {.table = table, .source_column_count = source->column_count};
    HeaderState header;
    if (!header_read(table, source, &header) || !mixed_parts_find(table, source) ||
        !twins_find(&reader.twins, table, source) || !begin(&reader))
        return false;
    reader.keeps_rows = header == HEADER_COMPLETE;
    Pass pass = {reader.sources.at, (uint32_t)reader.sources.count, read_row, &reader, read_batch};
    if (header != HEADER_UNUSABLE && pass.column_count)
        source->run(source, &pass);
    return diagnose_rows(table, source, reader.row) &&
           clock_digits_check(&reader.clock_digits, table) && finish(&reader);
}

bool table_read(Table *table, Source *source) {
    JoinedSource room;
    TappedSource tapped;
    table->name = name_show(source->name);
    table->is_file = source->is_file;
    mixed_parts_begin(table);
    source = table_create_columns(table) ? renames_apply(table, source, &room) : NULL;
    if (source && table->options.tap)
        source = tap_begin(table, source, &tapped);
    return source && read_source(table, source) && (!table->options.tap || tap_end(&tapped)) &&
           (!table->options.notes || (table_unpack(table) && notes_add(table, source)));
}
