#include "table/partition.h"

#include "base/sort.h"
#include "table/clock_digits.h"

enum { TICKS_PER_ROW = 30, COLUMNS_LISTED = 12 };

/* Moves past one name and its comma. */
static Value take_name(Value text, uint32_t *at) {
    uint32_t first = *at, end = first;
    for (bool is_quoted = false; end < text.size && (is_quoted || text.bytes[end] != ','); end++)
        is_quoted ^= text.bytes[end] == '"';
    *at = end + 1;
    return value_trim(value_text(text.bytes + first, end - first));
}

static const char *unquote(Value name, Pool *pool) {
    Text plain = {.pool = pool};
    bool is_quoted = name.size > 2 && name.bytes[0] == '"' && name.bytes[name.size - 1] == '"';
    for (uint32_t i = is_quoted; i < name.size - is_quoted; i++) {
        text_add(&plain, name.bytes + i, 1);
        i += is_quoted && name.bytes[i] == '"';
    }
    return text_string(&plain);
}

static const char *problem_with(const ColumnList *list, const char *name) {
    for (size_t i = 0; i < list->count; i++)
        if (spells(name, strlen(name), list->at[i]))
            return "a column is named twice";
    return *name ? NULL : "a name is missing";
}

bool column_list_parse(ColumnList *list, Pool *pool, const char *argument, Value text) {
    Shown buffer;
    Value names = id_key(text, &buffer);
    for (uint32_t at = 0; names.size && at <= names.size;) {
        const char *name = unquote(take_name(names, &at), pool);
        const char *problem = problem_with(list, name);
        if (problem)
            return argument_fail(pool->context, FAULT_BAD_ARGUMENT, argument, value_show(text),
                                 "%s" HINT "Give names of columns, with commas between them",
                                 problem);
        if (!array_push(pool, list, name) || !context_work(pool->context, 10 * list->count))
            return false;
    }
    return context_ok(pool->context);
}

uint32_t source_find_column(const Source *source, const char *name) {
    for (uint32_t column = 0; column < source->column_count; column++)
        if (spells(name, strlen(name), source->column_names[column]))
            return column;
    /* Such as a name after a byte-order mark. */
    for (uint32_t column = 0; column < source->column_count; column++) {
        Value trimmed = value_trim(value_string(source->column_names[column]));
        if (spells(trimmed.bytes, trimmed.size, name))
            return column;
    }
    return NONE;
}

bool table_add_further_column(Table *table, const Source *source, uint32_t column) {
    const char *name = source->column_names[column];
    name = pool_copy(table->pool, name, strlen(name));
    return name && array_push(table->pool, &table->further_names, name);
}

bool source_refuse_column(const Source *source, Context *context, const char *argument,
                          const char *name) {
    Pool pool = {.context = context};
    Text names = {.pool = &pool};
    for (uint32_t column = 0; column < source->column_count && column <= COLUMNS_LISTED; column++)
        text_add_item(&names, ", ",
                      column < COLUMNS_LISTED ? name_show(source->column_names[column]).text
                                              : "...");
    argument_fail(context, FAULT_MISSING_COLUMN, argument, value_show(value_string(name)),
                  "{table %s} has no such column" HINT "Its columns are: %s",
                  name_show(source->name).text, text_string(&names));
    pool_clear(&pool);
    return false;
}

bool partition_begin(Partitioning *partition, Pool *pool, Value partition_by) {
    *partition = (Partitioning){.pool = pool};
    for (int i = 0; i < MAX_PARTITION_COLUMNS; i++)
        partition->values[i] = ids_create(pool);
    return column_list_parse(&partition->columns, pool, "partition_by", partition_by) &&
           (partition->columns.count <= MAX_PARTITION_COLUMNS ||
            argument_fail(pool->context, FAULT_LIMIT, "partition_by", value_show(partition_by),
                          "these are more than %d columns" HINT "Join some in a view",
                          MAX_PARTITION_COLUMNS));
}

static size_t key_size(const SplitTable *split) {
    return split->partition->columns.count * sizeof(uint32_t);
}

static int compare_parts(const void *left, const void *right, const void *data) {
    const Partitioning *partition = data;
    for (size_t i = 0; i < partition->columns.count; i++) {
        uint32_t a = ((const PartKey *)left)->values[i], b = ((const PartKey *)right)->values[i];
        Shown a_text, b_text;
        if (a == b)
            continue;
        if (a == NONE || b == NONE)
            return a == NONE ? -1 : 1;
        return id_compare(id_key(ids_value(&partition->values[i], a), &a_text),
                          id_key(ids_value(&partition->values[i], b), &b_text));
    }
    return 0;
}

PartKey *split_table_parts(const SplitTable *split) {
    Pool *pool = split->partition->pool;
    size_t count = split->stores.count;
    PartKey *parts = pool_zeroed(pool, count, sizeof *parts);
    for (size_t i = 0; parts && i < count; i++)
        memcpy(&parts[i], split->keys.strings.at[i].bytes, key_size(split));
    bool ok = parts &&
              sort_by(pool->context, parts, count, sizeof *parts, compare_parts, split->partition);
    return ok ? parts : NULL;
}

/* The first row whose cell in this column of the partition is empty, or 0. */
static uint32_t first_blank(const SplitTable *split, size_t column) {
    for (size_t i = 0; split->key_columns[column] != NONE && i < split->stores.count; i++) {
        PartKey key;
        memcpy(&key, split->keys.strings.at[i].bytes, key_size(split));
        if (key.values[column] == NONE)
            return split->stores.at[i].numbers.at[0];
    }
    return 0;
}

bool split_table_check_blanks(const SplitTable *further, const SplitTable *source) {
    const Partitioning *partition = source->partition;
    for (size_t i = 0; i < partition->columns.count; i++) {
        uint32_t row = first_blank(further, i);
        Shown name = name_show(partition->columns.at[i]);
        if (row && !first_blank(source, i))
            return context_fail(
                partition->pool->context, FAULT_MISSING_VALUE,
                "{table %s}, {row} %u: its %s is empty, so no part would use it" HINT
                "Give it once for each %s that it is meant for",
                name_show(further->source.name).text, row, name.text, name.text);
    }
    return true;
}

void split_table_empty(SplitTable *split) {
    Pool *pool = split->partition->pool;
    for (size_t i = 0; i < split->stores.count; i++) {
        pool_free(pool, split->stores.at[i].store.bytes.at);
        pool_free(pool, split->stores.at[i].numbers.at);
    }
    *split = (SplitTable){split->partition, split->needs_all_keys,
                          .keeps_all_columns = split->keeps_all_columns};
}

/* The one pass over the host's rows. */
typedef struct {
    SplitTable *split;
    uint32_t row;
    PartKey key; /* of the latest row, and the rows of that key */
    PartRows *rows;
    Table *table; /* that the rows are wanted for */
    ClockDigitsSurvey survey;
} RowSplitter;

/* Days are much alike, and often come one after another: the latest tells how much room is needed.
 */
static bool add_part(SplitTable *split) {
    Pool *pool = split->partition->pool;
    if (!array_push(pool, &split->stores, (PartRows){0}))
        return false;
    PartRows *rows = &split->stores.at[split->stores.count - 1];
    const PartRows *latest = split->stores.count > 1 ? rows - 1 : rows;
    return array_reserve(pool, &rows->store.bytes, latest->store.bytes.count / 16 * 17) &&
           array_reserve(pool, &rows->numbers, latest->numbers.count / 16 * 17);
}

static bool find_store(RowSplitter *splitter) {
    SplitTable *split = splitter->split;
    uint32_t place = intern(&split->keys, (const char *)&splitter->key, key_size(split));
    if (place == NONE || (place == split->stores.count && !add_part(split)))
        return false;
    splitter->rows = &split->stores.at[place];
    return true;
}

static bool is_empty(const RowLayout *layout, const Value *cells) {
    if (!row_is_kept_whole(layout, cells))
        return false;
    for (uint32_t column = 0; column < layout->width; column++)
        if (!value_is_blank(cells[column]))
            return false;
    return true;
}

static inline bool is_same_cell(const Value *a, const Value *b) {
    return a->type == VALUE_INTEGER ? b->type == VALUE_INTEGER && a->integer == b->integer
                                    : value_identical(*a, *b);
}

/* How many rows from the first on are plainly of its part, and not empty. */
static uint32_t run_length(const SplitTable *split, const Value *cells, uint32_t most) {
    size_t width = split->layout.width;
    bool has_key = false;
    for (size_t i = 0; i < split->partition->columns.count; i++) {
        if (split->key_columns[i] == NONE)
            continue;
        const Value *first = &cells[split->key_columns[i]];
        uint32_t count = 1;
        while (count < most && is_same_cell(first, first + count * width))
            count++;
        most = count;
        has_key |= !value_is_blank(*first);
    }
    return has_key ? most : 1;
}

static bool add_rows(RowSplitter *splitter, const Value *cells, uint32_t count) {
    Pool *pool = splitter->split->partition->pool;
    Indices *numbers = &splitter->rows->numbers;
    if (!array_reserve(pool, numbers, numbers->count + count))
        return false;
    for (uint32_t left = count; left--;)
        numbers->at[numbers->count++] = splitter->row - left;
    return row_store_add(&splitter->rows->store, pool, &splitter->split->layout, cells, count);
}

/* For rows of one part. */
static bool split_rows(RowSplitter *splitter, const Value *cells, uint32_t count) {
    SplitTable *split = splitter->split;
    Partitioning *partition = split->partition;
    splitter->row += count;
    if (is_empty(&split->layout, cells))
        return true;
    for (size_t row = 0; splitter->survey == SURVEY_OPEN && row < count; row++)
        splitter->survey = clock_digits_survey(splitter->table, cells + row * split->layout.width);
    bool is_as_before = splitter->rows != NULL;
    for (size_t i = 0; i < partition->columns.count; i++) {
        uint32_t column = split->key_columns[i];
        uint32_t value = column == NONE ? NONE : ids_add(&partition->values[i], &cells[column]);
        is_as_before &= value == splitter->key.values[i];
        splitter->key.values[i] = value;
    }
    return (is_as_before || find_store(splitter)) && add_rows(splitter, cells, count);
}

static bool split_row(void *visitor, const Value *cells) {
    return split_rows(visitor, cells, 1);
}

static bool split_batch(void *visitor, const Batch *batch) {
    RowSplitter *splitter = visitor;
    Context *context = splitter->split->partition->pool->context;
    if (splitter->row + batch->count > MAX_ROWS)
        return context_fail(context, FAULT_LIMIT,
                            "{table %s} has more than the limit of 100 million rows" HINT
                            "Split it, for example by day or by area",
                            name_show(splitter->split->source.name).text);
    for (uint32_t row = 0, count; row < batch->count; row += count) {
        count = run_length(splitter->split, batch_row(batch, row), batch->count - row);
        if (!split_rows(splitter, batch_row(batch, row), count))
            return false;
    }
    return context_work(context, (uint64_t)TICKS_PER_ROW * batch->count) && context_ok(context);
}

static bool has_column(const Indices *columns, uint32_t column) {
    for (size_t i = 0; i < columns->count; i++)
        if (columns->at[i] == column)
            return true;
    return false;
}

static bool add_column(Pool *pool, Indices *columns, uint32_t column) {
    return column == NONE || has_column(columns, column) || array_push(pool, columns, column);
}

static const char *copy_string(Pool *pool, const char *string) {
    return string ? pool_copy(pool, string, strlen(string)) : NULL;
}

static const char **copy_strings(Pool *pool, const char **strings, uint32_t count) {
    const char **copies = pool_alloc(pool, count, sizeof *copies);
    for (uint32_t i = 0; copies && i < count; i++)
        copies[i] = copy_string(pool, strings[i]);
    return copies;
}

static bool describe(SplitTable *split, const Source *source) {
    Partitioning *partition = split->partition;
    Pool *pool = partition->pool;
    split->source = *source;
    split->source.name = copy_string(pool, source->name);
    split->source.sql = copy_string(pool, source->sql);
    split->source.column_names = copy_strings(pool, source->column_names, source->column_count);
    split->source.column_types = copy_strings(pool, source->column_types, source->typed_count);
    split->layout.width = source->column_count;
    split->keys.pool = pool;
    for (size_t i = 0; i < partition->columns.count; i++) {
        split->key_columns[i] = source_find_column(source, partition->columns.at[i]);
        if (split->key_columns[i] == NONE && split->needs_all_keys)
            return source_refuse_column(source, pool->context, "partition_by",
                                        partition->columns.at[i]);
    }
    return context_ok(pool->context);
}

static bool fill(SplitTable *split, Source *source, const Pass *wanted, Table *table) {
    Pool *pool = split->partition->pool;
    Indices *kept = &split->layout.columns, fetched = {0};
    for (uint32_t i = 0; !split->keeps_all_columns && i < wanted->column_count; i++)
        if (!add_column(pool, kept, wanted->columns[i]) ||
            !add_column(pool, &fetched, wanted->columns[i]))
            return false;
    for (size_t i = 0; kept->count && i < split->partition->columns.count; i++)
        if (!add_column(pool, &fetched, split->key_columns[i]))
            return false;
    RowSplitter splitter = {.split = split,
                            .table = table,
                            .survey = table->has_clock_digits ? SURVEY_OPEN : SURVEY_OTHER};
    split->is_filled = true;
    bool ok = source->run(
        source, &(Pass){fetched.at, (uint32_t)fetched.count, split_row, &splitter, split_batch});
    split->has_half_minutes = splitter.survey == SURVEY_HALF_MINUTE;
    return ok;
}

static bool keeps_columns_of(const SplitTable *split, const Pass *pass) {
    const Indices *kept = &split->layout.columns;
    for (uint32_t i = 0; kept->count && i < pass->column_count; i++)
        if (!has_column(kept, pass->columns[i]))
            return false;
    return !kept->count || pass->column_count;
}

/* NULL if the part has no rows here. */
static const PartRows *rows_of(const SplitTable *split, const PartKey *part) {
    if (!part || !split->stores.count)
        return NULL;
    PartKey key = *part;
    for (size_t i = 0; i < split->partition->columns.count; i++)
        key.values[i] = split->key_columns[i] == NONE ? NONE : key.values[i];
    uint32_t place = intern_find(&split->keys, (const char *)&key, key_size(split));
    return place == NONE ? NULL : &split->stores.at[place];
}

typedef struct {
    Source source; /* first, so that run() finds the rest */
    PartReading *reading;
    Table *table;
    Source *host_source;
} PartSource;

/* The reason is elsewhere. */
static bool give_up(Context *context) {
    context->status = STATUS_HOST;
    return false;
}

static bool run(Source *source, const Pass *pass) {
    const PartSource *part = (PartSource *)source;
    SplitTable *split = part->reading->split;
    Context *context = part->table->pool->context;
    if (!split->is_filled && !fill(split, part->host_source, pass, part->table))
        return give_up(context);
    const PartRows *rows = rows_of(split, part->reading->key);
    if (!rows)
        return context_ok(context);
    part->table->source_rows = rows->numbers;
    part->reading->lacks_columns |= !keeps_columns_of(split, pass);
    if (part->reading->lacks_columns)
        return give_up(context);
    row_store_run(&rows->store, &split->layout, pass, context);
    return context_ok(context);
}

bool part_read(PartReading *reading, Table *table, Source *host_source) {
    if (!reading->split->is_filled && !describe(reading->split, host_source))
        return give_up(table->pool->context);
    for (size_t i = 0; host_source && i < reading->split->partition->columns.count; i++)
        if (reading->split->key_columns[i] != NONE &&
            !table_add_further_column(table, host_source, reading->split->key_columns[i]))
            return false;
    PartSource part = {reading->split->source, reading, table, host_source};
    part.source.run = run;
    if (reading->split->has_half_minutes)
        table->options.time_format = TIME_HHMM_IMPLIED;
    return table_read(table, &part.source);
}
