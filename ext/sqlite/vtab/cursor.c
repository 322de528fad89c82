#include "sqlite/vtab/cursor.h"

Cursor *cursor_create(const Function *function, Connection *connection) {
    Cursor *cursor = sqlite3_malloc64(sizeof *cursor);
    if (!cursor)
        return NULL;
    Pool pool = {.context = &cursor->host.context};
    *cursor = (Cursor){
        .pool = pool,
        .arguments = {.pool = pool, .signature.pool = &cursor->pool},
        .walk = {.function = function, .pool = pool},
        .index.pool = pool,
    };
    host_begin(&cursor->host, connection);
    return cursor;
}

void cursor_free(Cursor *cursor) {
    if (!cursor)
        return;
    cursor_set_input(cursor, NULL);
    pool_clear(&cursor->arguments.pool);
    pool_clear(&cursor->pool);
    host_rest(&cursor->host);
    sqlite3_free(cursor);
}

static bool are_same_plan(const QueryPlan *a, const QueryPlan *b) {
    return a->used_columns == b->used_columns && a->count == b->count &&
           memcmp(a->columns, b->columns, (size_t)a->count) == 0;
}

bool cursor_take(Cursor *cursor, int plan_number, const char *plan_text, sqlite3_value **values) {
    QueryPlan plan;
    best_index_decode(&plan, plan_number, plan_text);
    if (!are_same_plan(&plan, &cursor->plan))
        automatic_index_clear(&cursor->index);
    cursor->plan = plan;
    cursor->at_end = true;
    return arguments_take(&cursor->arguments, cursor->walk.function, &plan, values);
}

void cursor_set_input(Cursor *cursor, Input *input) {
    walk_clear(&cursor->walk);
    automatic_index_clear(&cursor->index);
    input_release(cursor->input);
    cursor->input = input;
}

static Range narrow(Range range, const Ids *groups, Value id) {
    uint32_t group = groups ? ids_find(groups, id) : NONE;
    return group >= range.first && group < range.end ? (Range){group, group + 1} : (Range){0, 0};
}

/* The groups to walk. Filters on the group's column are served here, and leave the list. */
static Range choose_groups(Cursor *cursor) {
    const Function *function = cursor->walk.function;
    Arguments *arguments = &cursor->arguments;
    const Ids *groups = walk_groups(function, cursor->input);
    Range range = {0, groups ? ids_count(groups) : 1};
    if (function->groups && (arguments->at[0].query || !value_is_blank(arguments->at[0].value))) {
        range = narrow(range, groups, arguments->at[0].value);
        if (!range.end || arguments->at[0].query)
            input_refuse_table_as_group(&cursor->host, function, arguments);
    }
    int kept = 0;
    for (int i = 0; i < arguments->filter_count; i++) {
        Filter filter = arguments->filters[i];
        if (filter.key.type == VALUE_NULL)
            range = (Range){0, 0};
        else if (function->groups && filter.column == function->group_column)
            range = narrow(range, groups, filter.key);
        else
            arguments->filters[kept++] = filter;
    }
    arguments->filter_count = kept;
    return range;
}

static bool passes_filters(Cursor *cursor) {
    for (int i = 0; i < cursor->arguments.filter_count; i++) {
        const Filter *filter = &cursor->arguments.filters[i];
        Shown buffer;
        Value key = id_key(walk_cell(&cursor->walk, filter->column), &buffer);
        if (key.size != filter->key.size || memcmp(key.bytes, filter->key.bytes, key.size) != 0)
            return false;
    }
    return true;
}

bool cursor_first(Cursor *cursor) {
    Range range = choose_groups(cursor);
    Walk *walk = &cursor->walk;
    if (!context_ok(&cursor->host.context) || !walk_begin(walk, cursor->input, range))
        return false;
    cursor->from_index = range.end && cursor->arguments.filter_count &&
                         automatic_index_find(&cursor->index, walk, &cursor->plan,
                                              &cursor->arguments, &cursor->stored_row);
    if (!cursor->from_index)
        return walk_begin(walk, cursor->input, range) && cursor_next(cursor);
    cursor->at_end = cursor->stored_row == NONE;
    return true;
}

bool cursor_next(Cursor *cursor) {
    if (cursor->from_index) {
        cursor->stored_row = cursor->index.rows.at[cursor->stored_row].next;
        cursor->at_end = cursor->stored_row == NONE;
        return true;
    }
    do
        cursor->at_end = !walk_next(&cursor->walk);
    while (!cursor->at_end && !passes_filters(cursor));
    return context_ok(&cursor->host.context);
}

Value cursor_cell(Cursor *cursor, int column) {
    const Column *columns = cursor->walk.function->columns;
    if (column >= MAX_COLUMNS || !columns[column].name)
        return cursor->arguments.at[column - function_column_count(cursor->walk.function)].value;
    return cursor->from_index ? automatic_index_cell(&cursor->index, cursor->stored_row, column)
                              : walk_cell(&cursor->walk, column);
}

/* A group has another number in an input that has it alone, but the same id. */
static uint64_t position_by_id(const Ids *groups, uint64_t position) {
    Shown buffer;
    Value key = id_key(ids_value(groups, (uint32_t)(position >> WALK_INDEX_BITS)), &buffer);
    return hash_bytes(0, key.bytes, key.size) + position % ((uint64_t)1 << WALK_INDEX_BITS);
}

int64_t cursor_rowid(const Cursor *cursor) {
    const Text *signature = &cursor->arguments.signature;
    uint64_t position = cursor->from_index ? cursor->index.rows.at[cursor->stored_row].position
                                           : walk_position(&cursor->walk);
    const Ids *groups = walk_groups(cursor->walk.function, cursor->input);
    position = groups ? position_by_id(groups, position) : position;
    return (int64_t)((position + hash_bytes(0, text_string(signature), signature->bytes.count)) &
                     INT64_MAX);
}
