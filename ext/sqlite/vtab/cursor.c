#include "sqlite/vtab/cursor.h"

#include "sqlite/vtab/typed.h"

enum { MAX_CURSOR_INDEXES = 256, TICKS_PER_LOOKUP = 100 };

Cursor *cursor_create(const Function *function, Connection *connection) {
    Cursor *cursor = sqlite3_malloc64(sizeof *cursor);
    if (!cursor)
        return NULL;
    Pool pool = {.context = &cursor->host.context};
    *cursor = (Cursor){
        .pool = pool,
        .arguments = {.pool = pool, .signature.pool = &cursor->pool},
        .walk = {.function = function, .pool = pool},
        .respellings.pool = pool,
        .shown_count =
            function->first_hidden ? function->first_hidden : function_column_count(function),
    };
    for (int i = 0; !function->typed && i < function_column_count(function); i++)
        cursor->may_need_text |= (uint64_t)(function->columns[i].type == COLUMN_ID) << i;
    host_begin(&cursor->host, connection);
    return cursor;
}

static void drop_input(Cursor *cursor) {
    walk_clear(&cursor->walk);
    if (cursor->input)
        input_cache_put_back(cursor->cache, cursor->input);
    cursor->input = NULL;
}

static void drop_indexes(Cursor *cursor) {
    while (cursor->indexes) {
        CursorIndex *index = cursor->indexes;
        cursor->indexes = index->next;
        automatic_index_clear(&index->rows);
        pool_free(&cursor->pool, index);
    }
}

void cursor_free(Cursor *cursor) {
    if (!cursor)
        return;
    drop_indexes(cursor);
    drop_input(cursor);
    input_cache_leave(cursor->cache);
    respellings_clear(&cursor->respellings);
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
    best_index_decode(&cursor->plan, plan_number, plan_text);
    cursor->at_end = true;
    if (!arguments_take(&cursor->arguments, cursor->walk.function, &cursor->plan, values))
        return false;
    cursor->is_repeat = !cursor->walk.function->typed && !has_whole_lists() &&
                        respelling_is_repeat(&cursor->respellings, &cursor->host, &cursor->plan,
                                             plan_text, &cursor->arguments, values);
    return context_ok(&cursor->host.context);
}

Input *cursor_find_input(Cursor *cursor) {
    if (!cursor->cache || !input_cache_is_current(cursor->cache)) {
        drop_input(cursor);
        input_cache_leave(cursor->cache);
        cursor->cache = input_cache_enter(&cursor->host);
    }
    if (!context_ok(&cursor->host.context) || input_serves(cursor->input, &cursor->arguments))
        return NULL;
    /* A join that comes for a second group will come for more. */
    bool must_be_whole = input_is_for(cursor->input, &cursor->arguments);
    drop_input(cursor);
    Input *input =
        input_cache_get(cursor->cache, cursor->walk.function, &cursor->arguments, must_be_whole);
    if (!input)
        context_out_of_memory(&cursor->host.context);
    else if (!context_ok(&input->host.context))
        return input;
    cursor->input = input;
    return NULL;
}

/* NULL on failure. */
static AutomaticIndex *index_for(Cursor *cursor) {
    size_t count = 0, size = 0;
    for (CursorIndex *index = cursor->indexes; index; index = index->next, count++) {
        if (index->input_serial == cursor->input->serial &&
            are_same_plan(&index->plan, &cursor->plan))
            return &index->rows;
        size += index->rows.size;
    }
    if (count == MAX_CURSOR_INDEXES || (size && size > input_cache_room()))
        drop_indexes(cursor);
    CursorIndex *index = pool_alloc(&cursor->pool, 1, sizeof *index);
    if (!index)
        return NULL;
    *index = (CursorIndex){cursor->indexes,
                           cursor->input->serial,
                           cursor->plan,
                           {.pool.context = &cursor->host.context}};
    cursor->indexes = index;
    return &index->rows;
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
        bool picks_group = function->groups && filter.column == function->group_column &&
                           filter_key_is_id(function, filter.key);
        if (filter.key.type == VALUE_NULL)
            range = (Range){0, 0};
        else if (picks_group)
            range = narrow(range, groups, filter.key);
        if (!picks_group || function->typed)
            arguments->filters[kept++] = filter;
    }
    arguments->filter_count = kept;
    return range;
}

static bool passes_filters(Cursor *cursor) {
    for (int i = 0; i < cursor->arguments.filter_count; i++) {
        const Filter *filter = &cursor->arguments.filters[i];
        Shown buffer;
        Value key = filter_key(cursor->walk.function, filter->column,
                               walk_cell(&cursor->walk, filter->column), &buffer);
        if (key.size != filter->key.size || key.type == VALUE_NULL ||
            memcmp(key.bytes, filter->key.bytes, key.size) != 0)
            return false;
    }
    return true;
}

static void walk_to_next(Cursor *cursor) {
    do
        cursor->at_end = !walk_next(&cursor->walk);
    while (!cursor->at_end && !passes_filters(cursor));
}

static void begin_filters(Cursor *cursor) {
    Range range = choose_groups(cursor);
    Walk *walk = &cursor->walk;
    cursor->at_end = true;
    if (!context_ok(&cursor->host.context) || !walk_begin(walk, cursor->input, range))
        return;
    cursor->direct_count = 0;
    cursor->index = range.end && cursor->arguments.filter_count ? index_for(cursor) : NULL;
    if (cursor->index && automatic_index_find(cursor->index, walk, &cursor->plan,
                                              &cursor->arguments, &cursor->stored_row)) {
        cursor->at_end = cursor->stored_row == NONE;
        return;
    }
    cursor->index = NULL;
    cursor->direct_count = cursor->shown_count;
    if (context_ok(&cursor->host.context) && walk_begin(walk, cursor->input, range))
        walk_to_next(cursor);
}

/* Where the rows of one key of an IN are over, those of the next follow. */
static bool settle(Cursor *cursor) {
    Context *context = &cursor->host.context;
    while (cursor->at_end && context_ok(context) && arguments_next_filters(&cursor->arguments) &&
           context_work(context, TICKS_PER_LOOKUP))
        begin_filters(cursor);
    return context_ok(context);
}

bool cursor_first(Cursor *cursor) {
    if (cursor->is_repeat)
        return true;
    begin_filters(cursor);
    return settle(cursor);
}

static bool next_filtered(Cursor *cursor) {
    if (cursor->index) {
        cursor->stored_row = cursor->index->rows.at[cursor->stored_row].next;
        cursor->at_end = cursor->stored_row == NONE;
    } else {
        walk_to_next(cursor);
    }
    return cursor->at_end ? settle(cursor) : context_ok(&cursor->host.context);
}

bool cursor_next(Cursor *cursor) {
    if (!cursor->arguments.list_count) {
        cursor->at_end = !walk_next(&cursor->walk);
        return context_ok(&cursor->host.context);
    }
    return next_filtered(cursor);
}

Value cursor_cell(Cursor *cursor, int column) {
    const Column *columns = cursor->walk.function->columns;
    if (column >= MAX_COLUMNS || !columns[column].name)
        return cursor->arguments.at[column - function_column_count(cursor->walk.function)].value;
    return cursor->index ? automatic_index_cell(cursor->index, cursor->stored_row, column)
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
    uint64_t position = cursor->index ? cursor->index->rows.at[cursor->stored_row].position
                                      : walk_position(&cursor->walk);
    const Ids *groups = walk_groups(cursor->walk.function, cursor->input);
    position = groups ? position_by_id(groups, position) : position;
    return (int64_t)((position + hash_bytes(0, text_string(signature), signature->bytes.count)) &
                     INT64_MAX);
}
