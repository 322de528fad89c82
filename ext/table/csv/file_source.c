#include "table/csv/file_source.h"

#include "table/csv/assumptions.h"
#include "table/csv/rows.h"

typedef struct {
    Source source; /* first, so that run() finds the rest */
    const CsvFile *file;
    Context *context;
} FileSource;

typedef struct {
    const Pass *pass;
    Batch batch;
    uint32_t rows;
    bool is_refused;
} FilePass;

static bool send_batch(FilePass *out) {
    out->is_refused = out->batch.count && !pass_visit(out->pass, &out->batch);
    batch_empty(&out->batch);
    return !out->is_refused;
}

/* Without cells, the row is empty. */
static ALWAYS_INLINE bool add_row(FilePass *out, const Value *cells) {
    Batch *batch = &out->batch;
    Value *row = batch_row(batch, batch->count++);
    for (uint32_t i = 0; i < batch->width; i++)
        row[i] = cells ? value_text(batch_keep(batch, cells[i].bytes, cells[i].size), cells[i].size)
                       : value_null();
    out->rows++;
    return !batch_is_full(batch) || send_batch(out);
}

/* Empty rows stand for the lines that begin none, so that row n is line n in every message. */
static void add_rows(FilePass *out, CsvRows *rows) {
    while (csv_rows_next(rows)) {
        while (out->rows + 1 < rows->line)
            if (!add_row(out, NULL))
                return;
        if (!add_row(out, rows->cells))
            return;
    }
}

/* The rows before a faulty line have their chance to fail first. A diagnosis, which ends before
 * that line, needs the `earlier` failure to stay. */
static void send_last_batch(FilePass *out, Context *context, const Failure *earlier) {
    Status status = context->status;
    if (out->is_refused || (status != STATUS_OK && status != STATUS_ERROR))
        return;
    Failure of_line = context->failure;
    context->failure = *earlier;
    context->status = STATUS_OK;
    if (send_batch(out) && context_ok(context)) {
        context->failure = of_line;
        context->status = status;
    }
}

static bool run(Source *source, const Pass *pass) {
    const FileSource *own = (FileSource *)source;
    Pool pool = {.context = own->context};
    FilePass out = {.pass = pass};
    CsvRows rows;
    if (csv_rows_begin(&rows, own->file, own->context) &&
        batch_create(&out.batch, &pool, own->file->width)) {
        Failure earlier = own->context->failure;
        add_rows(&out, &rows);
        send_last_batch(&out, own->context, &earlier);
    }
    csv_rows_end(&rows);
    pool_clear(&pool);
    return context_ok(own->context);
}

bool csv_collect_fault(Context *context, Table *table) {
    const Failure *failure = &context->failure;
    if (table->faults && table->pool->context == context && context->status == STATUS_ERROR &&
        failure->is_in_file && failure->code == FAULT_BAD_IMPORT && failure->row) {
        context->status = STATUS_OK;
        faults_add(table->faults, (Fault){failure->row, failure->code, .text = failure->text});
    }
    return false;
}

/* The reader itself notes the columns that it takes. */
static bool add_notes(const CsvFile *file, const Table *table) {
    Pool pool = {.context = table->pool->context};
    CsvNotes notes = {0};
    bool ok = csv_list_notes(file, table->schema, &pool, &notes);
    for (size_t i = 0; ok && i < notes.count; i++) {
        const CsvNote *note = &notes.at[i];
        ok = note->field || faults_add(table->options.notes,
                                       (Fault){note->lines.line, FAULT_SUSPECT, NULL,
                                               value_integer(note->lines.count), note->text});
    }
    pool_clear(&pool);
    return ok;
}

bool csv_read_table(const CsvFile *file, Context *context, Table *table, PartReading *part) {
    FileSource own = {{file->name.text, NULL, file->names, file->width, .is_file = true,
                       .header_line = file->header_line, .run = run},
                      file,
                      context};
    bool ok = part ? part_read(part, table, &own.source) : table_read(table, &own.source);
    return (ok && (!table->options.notes || add_notes(file, table))) ||
           csv_collect_fault(context, table);
}
