#include "table/tap.h"

static const TableColumn *column_named(const Table *table, const char *name) {
    for (const TableColumn *column = table->columns; name && column < table->columns_end; column++)
        if (column->source != NONE && strcmp(column->field->name, name) == 0)
            return column;
    return NULL;
}

static bool is_time(const TableColumn *column) {
    return column->source != NONE && field_is_time(column->field);
}

static const char *type_of(const TappedSource *room, uint32_t column) {
    const Source *source = room->inner;
    const char *type = column < source->typed_count ? source->column_types[column] : "";
    return pool_copy(room->table->options.tap->pool, type, strlen(type));
}

static bool find_kept_columns(TappedSource *room) {
    Tap *tap = room->table->options.tap;
    for (size_t i = 0; i < tap->request->keep.count; i++) {
        const char *name = tap->request->keep.at[i];
        uint32_t column = source_find_column(room->inner, name);
        if (column == NONE)
            return source_refuse_column(room->inner, tap->pool->context, "keep", name);
        if (!table_add_further_column(room->table, room->inner, column) ||
            !array_push(tap->pool, &tap->lineage.kept_columns, column) ||
            !array_push(tap->pool, &tap->kept_types, type_of(room, column)))
            return false;
    }
    return true;
}

/* A row's time is its departure if it is a call, and otherwise the first that it has. */
static const TableColumn *time_of_row(const Table *table) {
    const TableColumn *column = column_named(table, "departure");
    if (column)
        return column;
    for (column = table->columns; column < table->columns_end; column++)
        if (is_time(column) && column->field->need == NEED_ALWAYS)
            return column;
    return NULL;
}

static bool begin_lineage(TappedSource *room) {
    const Table *table = room->table;
    Tap *tap = table->options.tap;
    const TapRequest *request = tap->request;
    if (!request->keep.count || tap->lineage.pool || !column_named(table, request->id_fields[0]))
        return true;
    room->has_lineage = true;
    lineage_begin(&tap->lineage, tap->pool);
    for (int i = 0; i < LINEAGE_IDS; i++) {
        const TableColumn *column = column_named(table, request->id_fields[i]);
        tap->lineage.id_columns[i] = column ? column->source : NONE;
    }
    const TableColumn *time = request->by_time ? time_of_row(table) : NULL;
    tap->lineage.either_way = request->either_way;
    tap->lineage.time_column = time ? time->source : NONE;
    return find_kept_columns(room);
}

static bool look_at(const TappedSource *room, const Value *cells, size_t width, size_t count) {
    const Table *table = room->table;
    Tap *tap = table->options.tap;
    if (table->options.is_source && !time_format_converts(table->options.time_format))
        for (const TableColumn *column = table->columns; column < table->columns_end; column++)
            if (is_time(column) &&
                !time_pattern_learn(&tap->times, cells + column->source, width, count))
                return false;
    return !room->has_lineage || lineage_add(&tap->lineage, cells, width, count);
}

static bool visit_row(void *visitor, const Value *cells) {
    const TappedSource *room = visitor;
    return room->pass->visit(room->pass->visitor, cells) && look_at(room, cells, 0, 1);
}

static bool visit_batch(void *visitor, const Batch *batch) {
    const TappedSource *room = visitor;
    return pass_visit(room->pass, batch) && look_at(room, batch->cells, batch->width, batch->count);
}

static bool add_column(Pool *pool, Indices *columns, uint32_t column) {
    for (size_t i = 0; i < columns->count; i++)
        if (columns->at[i] == column)
            return true;
    return array_push(pool, columns, column);
}

/* The reader's own pass is the first that names columns. The others are for a diagnosis. */
static bool run(Source *source, const Pass *pass) {
    TappedSource *room = (TappedSource *)source;
    Tap *tap = room->table->options.tap;
    bool is_own = !room->has_run && pass->column_count;
    room->has_run |= is_own;
    if (is_own && !begin_lineage(room))
        return false;
    if (tap->reads_no_rows)
        return true;
    if (!is_own)
        return room->inner->run(room->inner, pass);
    Indices columns = {0};
    for (uint32_t i = 0; i < pass->column_count; i++)
        add_column(tap->pool, &columns, pass->columns[i]);
    for (size_t i = 0; room->has_lineage && i < tap->lineage.kept_columns.count; i++)
        add_column(tap->pool, &columns, tap->lineage.kept_columns.at[i]);
    room->pass = pass;
    return context_ok(tap->pool->context) &&
           room->inner->run(room->inner, &(Pass){columns.at, (uint32_t)columns.count, visit_row,
                                                 room, pass->visit_batch ? visit_batch : NULL});
}

Source *tap_begin(Table *table, Source *source, TappedSource *room) {
    *room = (TappedSource){*source, source, .table = table};
    room->source.run = run;
    if (table->options.is_source)
        table->options.tap->times = (TimePattern){.pool = table->options.tap->pool};
    return &room->source;
}

static bool note_partition_types(const TappedSource *room) {
    Tap *tap = room->table->options.tap;
    tap->partition_types.count = 0;
    for (size_t i = 0; i < tap->request->partition_by.count; i++) {
        const char *name = tap->request->partition_by.at[i];
        uint32_t column = source_find_column(room->inner, name);
        if (column == NONE)
            return source_refuse_column(room->inner, tap->pool->context, "partition_by", name);
        if (!array_push(tap->pool, &tap->partition_types, type_of(room, column)))
            return false;
    }
    return true;
}

bool tap_end(TappedSource *room) {
    const Table *table = room->table;
    Tap *tap = table->options.tap;
    bool is_source = table->options.is_source;
    for (const TableColumn *column = table->columns; column < table->columns_end; column++)
        if (column->source != NONE &&
            !array_push(tap->pool, &tap->fields,
                        (DeclaredField){column->field, type_of(room, column->source), is_source}))
            return false;
    if (room->has_lineage)
        tap->lineage.time_format = table->options.time_format;
    if (is_source && time_format_converts(table->options.time_format))
        tap->times = (TimePattern){0}; /* the format spells them */
    tap->has_source |= is_source && note_partition_types(room);
    return context_ok(tap->pool->context);
}
