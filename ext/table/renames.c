#include "table/renames.h"

#include "table/column_name.h"
#include "table/csv/headings.h"
#include "table/reader.h"

enum { TICKS_PER_NAME = 100 };

#define JOINER '+'

/* What closes a name that opens with this, or 0 if it is no quote. */
static char closing_quote(char opening) {
    return (char)(opening == '[' ? ']' : opening == '"' || opening == '`' ? opening : '\0');
}

/* Takes what stands before the first `mark` outside quotes, trimmed. Without one, that is all, and
 * the rest becomes NULL. A quote counts only where a name begins. */
static Value take_until(Value *rest, char mark) {
    Value all = *rest;
    char quote = '\0', before = ',';
    *rest = value_null();
    for (uint32_t i = 0; i < all.size; i++) {
        char c = all.bytes[i];
        if (!quote && c == mark) {
            *rest = value_text(all.bytes + i + 1, all.size - i - 1);
            return value_trim(value_text(all.bytes, i));
        }
        if (quote)
            quote = (char)(c == quote ? '\0' : quote);
        else if (before == ',' || before == '=' || before == JOINER || before == c)
            quote = closing_quote(c);
        before = (char)(c == ' ' ? before : c);
    }
    return value_trim(all);
}

static bool refuse(Context *context, Value value, const char *problem) {
    return argument_fail(context, FAULT_BAD_ARGUMENT, "columns", value_show(value),
                         "%s" HINT "Write it as 'resource = block_id, train = trip_id'", problem);
}

static bool is_same(Value a, Value b) {
    return (a.type == VALUE_NULL && b.type == VALUE_NULL) || column_names_are_alike(a, b);
}

static bool add_rename(Renames *renames, Value item, Pool *pool) {
    Value rest = item, left = take_until(&rest, '=');
    if (rest.type == VALUE_NULL || left.type == VALUE_NULL)
        return refuse(pool->context, item, "this is not a name, = and a column");
    Value first = take_until(&left, '.');
    Rename rename = {.field = first, .columns = value_trim(rest)};
    if (left.type != VALUE_NULL)
        rename = (Rename){first, value_trim(left), .columns = rename.columns};
    for (size_t i = 0; i < renames->count; i++) {
        if (is_same(renames->at[i].kind, rename.kind) &&
            is_same(renames->at[i].field, rename.field))
            return refuse(pool->context, rename.field, "this is given twice");
        if (!context_work(pool->context, TICKS_PER_NAME))
            return false;
    }
    return array_push(pool, renames, rename);
}

bool renames_parse(Renames *renames, Value text, Pool *pool) {
    *renames = (Renames){0};
    Value rest = value_trim(text);
    if (rest.type != VALUE_NULL && (rest.type != VALUE_TEXT || memchr(rest.bytes, 0, rest.size)))
        return refuse(pool->context, text, "this is not text");
    if (!value_keep(&rest, pool))
        return false;
    while (rest.type != VALUE_NULL) {
        Value item = take_until(&rest, ',');
        if (item.type != VALUE_NULL && !add_rename(renames, item, pool))
            return false;
    }
    return true;
}

bool renames_check_used(const Renames *renames, Context *context) {
    for (size_t i = 0; i < renames->count; i++)
        if (!renames->at[i].is_used)
            return argument_fail(
                context, FAULT_BAD_ARGUMENT, "columns", value_show(renames->at[i].field),
                "no table of this call takes such a column, or has the one that is named for "
                "it" HINT
                "Write our name before the =, and yours after it<; rail_columns lists ours>");
    return true;
}

/* One that names the kind of table goes before one that does not. */
static Rename *find_rename(const Table *table, const Field *field) {
    const Renames *renames = &table->options.renames;
    Rename *found = NULL;
    for (size_t i = 0; i < renames->count; i++) {
        Rename *rename = &renames->at[i];
        if (!column_name_fit(rename->field, field))
            continue;
        if (column_names_are_alike(rename->kind, value_string(table->schema->name)))
            return rename;
        found = rename->kind.type == VALUE_NULL ? rename : found;
    }
    return found;
}

static Value unquoted(Value name, Text *room) {
    if (name.size < 3 || !closing_quote(name.bytes[0]) ||
        name.bytes[name.size - 1] != closing_quote(name.bytes[0]))
        return name;
    text_reset(room);
    for (uint32_t i = 1; i + 1 < name.size; i++) {
        text_add(room, name.bytes + i, 1);
        i += name.bytes[i] == name.bytes[name.size - 1] && name.bytes[i + 1] == name.bytes[i];
    }
    return value_string(text_string(room));
}

/* The column of exactly that name, or else the only one like it, or else NONE. */
static uint32_t find_source(const Source *source, Value name) {
    uint32_t found = NONE, count = 0;
    for (uint32_t column = 0; name.type == VALUE_TEXT && column < source->column_count; column++) {
        const char *own = source->column_names[column];
        if (value_identical(value_string(own), name))
            return column;
        if (spells(name.bytes, name.size, own) || column_names_are_alike(value_string(own), name)) {
            found = column;
            count++;
        }
    }
    return count == 1 ? found : NONE;
}

/* False on failure, and with the name in `missing` if the source lacks one. */
static bool find_sources(const Source *source, Value rest, Pool *pool, Indices *sources,
                         Shown *missing) {
    uint32_t column = find_source(source, rest);
    if (column != NONE)
        return array_push(pool, sources, column);
    Text room = {.pool = pool};
    while (rest.type != VALUE_NULL) {
        Value name = unquoted(take_until(&rest, JOINER), &room);
        *missing = value_show(name.type == VALUE_NULL ? value_string("") : name);
        column = find_source(source, name);
        if (column == NONE || !array_push(pool, sources, column) ||
            !context_work(pool->context, (uint64_t)TICKS_PER_NAME * source->column_count))
            return false;
    }
    return true;
}

static bool refuse_missing(Table *table, const Source *source, const Field *field, Shown name) {
    Text names = {.pool = &table->scratch};
    header_list_columns(source, &names);
    return context_fail(table->pool->context, FAULT_MISSING_COLUMN,
                        "{columns} takes %s from %s, but {table %s} has no such column" HINT
                        "Its columns are: %s",
                        field->name, name.text, table->name.text, text_string(&names));
}

static bool join(Table *table, JoinedSource *room, TableColumn *column, Indices sources) {
    JoinedColumn joined = {sources, column->field->type == FIELD_ID, {.pool = &table->scratch}};
    Text name = {.pool = table->pool};
    if (!joined.is_id && !field_is_time(column->field))
        return refuse(table->pool->context, value_string(column->field->name),
                      "+ joins ids, or a date and a time of day, but does not add");
    for (size_t i = 0; i < sources.count; i++) {
        const char *own = room->inner->column_names[sources.at[i]];
        text_add_item(&name, " + ", own);
        own = pool_copy(table->pool, own, strlen(own));
        if (!own || !array_push(table->pool, &table->further_names, own))
            return false;
    }
    column->source = room->inner->column_count + (uint32_t)room->joined.count;
    column->name = text_string(&name);
    column->is_joined = true;
    return array_push(&table->scratch, &room->joined, joined);
}

static bool take_column(Table *table, const Source *source, TableColumn *column, uint32_t place) {
    const char *name = source->column_names[column->source = place];
    column->name = pool_copy(table->pool, name, strlen(name));
    return column->name != NULL;
}

/* A further table that lacks the named column keeps to the usual name. */
static bool apply(Table *table, JoinedSource *room, TableColumn *column) {
    Context *context = table->pool->context;
    const Field *field = column->field;
    Rename *rename = field ? find_rename(table, field) : NULL;
    if (!rename)
        return true;
    if (rename->columns.type == VALUE_NULL) {
        bool is_needed = field->need == NEED_ALWAYS;
        rename->is_used |= column->is_renamed = !is_needed;
        return !is_needed || !table->options.is_source ||
               refuse(context, rename->field, "this column is needed, and cannot be switched off");
    }
    Indices sources = {0};
    Shown missing = {""};
    if (!find_sources(room->inner, rename->columns, &table->scratch, &sources, &missing))
        return table->options.is_source || rename->kind.type != VALUE_NULL
                   ? refuse_missing(table, room->inner, field, missing)
                   : context_ok(context);
    rename->is_used = column->is_renamed = true;
    if (sources.count != 1)
        return join(table, room, column, sources);
    return take_column(table, room->inner, column, sources.at[0]);
}

static bool check_match(const Table *table, const Headings *headings, const Field *field,
                        HeadingMatch match) {
    const Heading *heading = &headings->at[match.column];
    if (match.rival != NONE)
        return table_fault(table, FAULT_DOUBLED_COLUMN, NO_ROW, field, heading->text,
                           "the columns %s and %s could both stand for %s" HINT
                           "Rename one<, or say which to take with columns = '%s = ...'>",
                           value_show(heading->text).text,
                           value_show(headings->at[match.rival].text).text, field->name,
                           field->name);
    return !heading_would_lose_unit(heading, field) ||
           table_fault(table, FAULT_AMBIGUOUS_NUMBER, NO_ROW, field, heading->text,
                       "the column %s names a unit, and its numbers would be read without it" HINT
                       "Rename it to %s, and write its values as clock times such as 0:02, or in "
                       "the {unit} of the times",
                       value_show(heading->text).text, field->name);
}

/* Platform 1 of one station is not that of another, so a resource is made of both. */
static bool apply_heading(Table *table, JoinedSource *room, const Headings *headings,
                          TableColumn *column) {
    if (!column->field || column->is_renamed)
        return true;
    HeadingMatch match = headings_match(headings, column->field);
    if (match.column == NONE || match.rank < FIRST_HEADING_RANK)
        return true;
    if (!check_match(table, headings, column->field, match))
        return false;
    column->is_renamed = true;
    if (match.station == NONE)
        return take_column(table, room->inner, column, match.column);
    Indices sources = {0};
    return array_push(&table->scratch, &sources, match.station) &&
           array_push(&table->scratch, &sources, match.column) &&
           join(table, room, column, sources);
}

/* For the fields that have neither a column of their own name nor one from `columns`. */
static bool apply_headings(Table *table, JoinedSource *room) {
    const Source *source = room->inner;
    Headings headings;
    if (!headings_read(&headings, table->schema, source->column_names, source->column_count,
                       &table->scratch))
        return false;
    for (uint32_t i = 0; i < source->column_count; i++)
        if (header_takes(table, i))
            headings.at[i] = heading_read(value_null());
    for (TableColumn *column = table->columns; column < table->columns_end; column++)
        if (!apply_heading(table, room, &headings, column))
            return false;
    for (int i = 0; i < PART_COLUMN_COUNT; i++)
        if (!apply_heading(table, room, &headings, &table->part_columns[i]))
            return false;
    return true;
}

/* Different parts must give different ids, so a joiner within one gets a backslash. */
static void add_escaped(Text *text, Value part) {
    uint32_t from = 0;
    for (uint32_t i = 0; i < part.size; i++) {
        if (part.bytes[i] == JOINER || part.bytes[i] == '\\') {
            text_add(text, part.bytes + from, i - from);
            text_add_string(text, "\\");
            from = i;
        }
    }
    text_add(text, part.bytes + from, part.size - from);
}

/* NULL if any part is blank. */
static Value joined_cell(JoinedColumn *joined, const Value *cells) {
    Text *text = &joined->text;
    text_reset(text);
    for (size_t i = 0; i < joined->sources.count; i++) {
        Shown buffer;
        Value part = id_key(cells[joined->sources.at[i]], &buffer);
        if (part.type == VALUE_NULL)
            return part;
        text_add(text, &(char){joined->is_id ? JOINER : ' '}, i > 0);
        if (joined->is_id)
            add_escaped(text, part);
        else
            text_add(text, part.bytes, part.size);
    }
    return value_text(text_string(text), text->bytes.count);
}

static bool visit_joined(void *visitor, const Value *cells) {
    JoinedSource *room = visitor;
    uint32_t own = room->inner->column_count;
    memcpy(room->cells, cells, own * sizeof *cells);
    for (size_t i = 0; i < room->joined.count; i++)
        room->cells[own + i] = joined_cell(&room->joined.at[i], cells);
    return context_ok(room->joined.at->text.pool->context) &&
           room->pass->visit(room->pass->visitor, room->cells);
}

static bool run_joined(Source *source, const Pass *pass) {
    JoinedSource *room = (JoinedSource *)source;
    room->pass = pass;
    return room->inner->run(room->inner, &(Pass){.visit = visit_joined, .visitor = room});
}

static void name_joined(const JoinedSource *room, const TableColumn *column) {
    if (column->is_joined)
        room->source.column_names[column->source] = column->name;
}

static Source *widen(Table *table, JoinedSource *room) {
    Source *source = &room->source;
    *source = *room->inner;
    source->run = run_joined;
    source->column_count += (uint32_t)room->joined.count;
    source->column_names = pool_alloc(&table->scratch, source->column_count, sizeof(const char *));
    room->cells = pool_alloc(&table->scratch, source->column_count, sizeof *room->cells);
    if (!source->column_names || !room->cells)
        return NULL;
    for (uint32_t i = 0; i < room->inner->column_count; i++)
        source->column_names[i] = room->inner->column_names[i];
    for (const TableColumn *column = table->columns; column < table->columns_end; column++)
        name_joined(room, column);
    for (int i = 0; i < PART_COLUMN_COUNT; i++)
        name_joined(room, &table->part_columns[i]);
    table->packs_times = false; /* which needs batches */
    return source;
}

/* After station = stop, that column no longer says whether a train stops. */
static void switch_off_taken_flags(Table *table, const Source *source) {
    for (TableColumn *flag = table->columns; flag < table->columns_end; flag++) {
        if (flag->is_renamed || flag->field->type != FIELD_FLAG)
            continue;
        for (const TableColumn *id = table->columns; id < table->columns_end; id++)
            if (id->is_renamed && id->field->type == FIELD_ID && id->source < source->column_count)
                flag->is_renamed |=
                    column_name_fit(value_string(id->name), flag->field) != FIT_NONE;
    }
}

Source *renames_apply(Table *table, Source *source, JoinedSource *room) {
    *room = (JoinedSource){.inner = source};
    for (TableColumn *column = table->columns; column < table->columns_end; column++)
        if (!column->field->instead_of && !apply(table, room, column))
            return NULL;
    for (int i = 0; i < PART_COLUMN_COUNT; i++)
        if (!apply(table, room, &table->part_columns[i]))
            return NULL;
    switch_off_taken_flags(table, source);
    if (source->is_file && !apply_headings(table, room))
        return NULL;
    return room->joined.count ? widen(table, room) : source;
}
