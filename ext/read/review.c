#include "read/review.h"

#include "read/advice.h"
#include "read/rewrite.h"
#include "read/totals.h"

enum { TICKS_PER_ID = 10, TICKS_PER_CELL = 100 };

/* The first cell of some sort. */
typedef struct {
    uint32_t row;
    int field;
    Value value;
} Sighting;

typedef struct {
    Table *table;
    const Source *source;
    uint32_t row, last_row;
    ColumnTotal *totals;
    Sighting utf8, other_bytes;
    bool has_advised_rewriting;
    size_t next_fault; /* those before it are of earlier rows */
} Review;

static bool has_doubtful_id(const Ids *ids, Context *context) {
    for (uint32_t id = 0; ids && id < ids_count(ids) && context_work(context, TICKS_PER_ID); id++) {
        Value value = ids_value(ids, id);
        if (value.type == VALUE_TEXT &&
            (value_encoding(value) == ENCODING_OTHER || totals_is_label(value)))
            return true;
    }
    return false;
}

static bool has_doubtful_ids(const Table *table) {
    Context *context = table->pool->context;
    for (int field = 0; field < table->schema->field_count; field++)
        if (!table->schema->fields[field].same_ids_as &&
            has_doubtful_id(table->columns[field].names, context))
            return true;
    return table->roster && (has_doubtful_id(&table->roster->trains, context) ||
                             has_doubtful_id(&table->roster->path_names, context));
}

/* Where faults are collected, the cause takes the place of what was said about the cell. */
static bool report_cause(Review *review, Sighting cell, const Text *problem) {
    const Table *table = review->table;
    const char *name = schema_field(table->schema, cell.field)->name;
    if (!table_fault(table, cell.row, cell.field, cell.value, "%s", text_string(problem)))
        return false;
    Fault *faults = table->faults->list.at;
    size_t last = table->faults->list.count - 1;
    while (review->next_fault < last && faults[review->next_fault].row < cell.row)
        review->next_fault++;
    for (size_t i = review->next_fault; i < last && faults[i].row == cell.row; i++) {
        if (faults[i].field == name) {
            faults[i] = faults[--table->faults->list.count];
            break;
        }
    }
    return true;
}

static bool report_encoding(Review *review) {
    Text text = {.pool = &review->table->scratch};
    if (review->utf8.row) {
        text_add_string(&text, "this is not UTF-8, though row ");
        text_add_string(&text, value_show(value_integer(review->utf8.row)).text);
        text_add_string(&text, " is: the table mixes two encodings. Write the value again, or "
                               "convert the file that it came from with iconv -f " WINDOWS_ENCODING
                               " -t UTF-8");
    } else {
        text_add_string(&text, "this is not UTF-8, and may be Windows-1252 (Latin-1). It would not "
                               "equal the same text in UTF-8, nor be valid in JSON. ");
        advise_import(&text, review->source, (FileForm){WINDOWS_ENCODING, ',', false, 0});
    }
    review->next_fault = 0;
    return report_cause(review, review->other_bytes, &text);
}

static bool report_totals(Review *review, const Value *cells, uint32_t label, uint32_t proof) {
    const Table *table = review->table;
    Text text = {.pool = &review->table->scratch};
    text_add_string(&text, "this is a row of totals. Delete it from the file, or from the table:"
                           "\nDELETE FROM ");
    advise_table(&text, review->source);
    for (int i = 0; i < 2; i++) {
        text_add_string(&text, i ? " AND " : " WHERE ");
        advise_column(&text, review->source, i ? proof : label);
        text_add_string(&text, " IS ");
        advise_cell(&text, cells[i ? proof : label]);
    }
    text_add_string(&text, ";");
    int shown = NO_FIELD;
    for (int field = 0; field < FIELD_COUNT; field++)
        if (table->source_column[field] == label ||
            (table->source_column[field] == proof && shown == NO_FIELD))
            shown = field;
    return shown == NO_FIELD ||
           report_cause(review, (Sighting){review->row, shown, cells[table->source_column[shown]]},
                        &text);
}

static bool review_cell(Review *review, Sighting cell) {
    Table *table = review->table;
    Encoding encoding = value_encoding(cell.value);
    Sighting *first = encoding == ENCODING_UTF8 ? &review->utf8 : &review->other_bytes;
    if (encoding != ENCODING_ASCII && !first->row) {
        *first = cell;
        if (!value_keep(&first->value, &table->scratch))
            return false;
    }
    if (review->has_advised_rewriting || review->other_bytes.row)
        return true;
    Text text = {.pool = &table->scratch};
    review->has_advised_rewriting =
        rewrite_advise(&text, table, review->source, cell.field, cell.value);
    return !review->has_advised_rewriting || report_cause(review, cell, &text);
}

static bool review_row(void *visitor, const Value *cells) {
    Review *review = visitor;
    const Table *table = review->table;
    uint32_t count = review->source->column_count, proof = NONE;
    review->row++;
    uint32_t label = totals_find(table, review->totals, cells, count, &proof);
    if (label == NONE)
        totals_add(review->totals, cells, count);
    else if (!review->other_bytes.row && !report_totals(review, cells, label, proof))
        return false;
    for (int field = 0; field < FIELD_ROUTE; field++)
        if (table_has(table, field) &&
            !review_cell(review,
                         (Sighting){review->row, field, cells[table->source_column[field]]}))
            return false;
    return context_work(table->pool->context, (uint64_t)count * TICKS_PER_CELL) &&
           review->row < review->last_row;
}

static bool read_again(Table *table, Source *source, uint32_t rows) {
    Review review = {.table = table, .source = source, .last_row = rows};
    review.totals = pool_zeroed(&table->scratch, source->column_count, sizeof *review.totals);
    return review.totals && source->run(source, &(Pass){.visit = review_row, .visitor = &review}) &&
           (!review.other_bytes.row || report_encoding(&review));
}

bool review_rows(Table *table, Source *source, uint32_t rows) {
    Context *context = table->pool->context;
    if (!rows || rows > MAX_ROWS)
        return context_ok(context);
    if (context->status == STATUS_ERROR) {
        /* The message stays in place, unless the review has a better one. */
        context->status = STATUS_OK;
        if (read_again(table, source, rows))
            context->status = STATUS_ERROR;
        return false;
    }
    if (context_ok(context) &&
        ((table->faults && table->faults->list.count) || has_doubtful_ids(table)))
        return read_again(table, source, rows);
    return context_ok(context);
}
