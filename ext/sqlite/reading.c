#include "sqlite/reading.h"

Reading *reading_create(const Function *function, Connection *connection) {
    Reading *reading = sqlite3_malloc(sizeof *reading);
    if (!reading)
        return NULL;
    Pool pool = {.context = &reading->host.context};
    *reading = (Reading){
        .pool = pool,
        .arguments = {.pool = pool, .signature.pool = &reading->pool},
        .walk = {.function = function, .pool = pool},
        .lookup.pool = pool,
    };
    host_begin(&reading->host, connection);
    return reading;
}

void reading_free(Reading *reading) {
    if (!reading)
        return;
    reading_set_input(reading, NULL);
    pool_clear(&reading->arguments.pool);
    pool_clear(&reading->pool);
    host_rest(&reading->host);
    sqlite3_free(reading);
}

static bool are_same_plan(const Plan *a, const Plan *b) {
    return a->used_columns == b->used_columns && a->count == b->count &&
           memcmp(a->columns, b->columns, (size_t)a->count) == 0;
}

bool reading_take(Reading *reading, int plan_number, const char *plan_text,
                  sqlite3_value **values) {
    Plan plan;
    plan_decode(&plan, plan_number, plan_text);
    if (!are_same_plan(&plan, &reading->plan))
        lookup_clear(&reading->lookup);
    reading->plan = plan;
    reading->at_end = true;
    return arguments_take(&reading->arguments, reading->walk.function, &plan, values);
}

void reading_set_input(Reading *reading, Input *input) {
    walk_clear(&reading->walk);
    lookup_clear(&reading->lookup);
    input_release(reading->input);
    reading->input = input;
}

static Range narrow(Range range, const Ids *groups, Value id) {
    uint32_t group = groups ? ids_find(groups, id) : NONE;
    return group >= range.first && group < range.end ? (Range){group, group + 1} : (Range){0, 0};
}

/* The groups to walk. Filters on the group's column are served here, and leave the list. */
static Range choose_groups(Reading *reading) {
    const Function *function = reading->walk.function;
    Arguments *arguments = &reading->arguments;
    const Ids *groups = walk_groups(function, reading->input);
    Range range = {0, groups ? ids_count(groups) : 1};
    if (function->groups && (arguments->at[0].query || !value_is_blank(arguments->at[0].value))) {
        range = narrow(range, groups, arguments->at[0].value);
        if (!range.end || arguments->at[0].query)
            input_refuse_table_as_group(&reading->host, function, arguments);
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

static bool passes_filters(Reading *reading) {
    for (int i = 0; i < reading->arguments.filter_count; i++) {
        const Filter *filter = &reading->arguments.filters[i];
        Shown buffer;
        Value key = id_key(walk_cell(&reading->walk, filter->column), &buffer);
        if (key.size != filter->key.size || memcmp(key.bytes, filter->key.bytes, key.size) != 0)
            return false;
    }
    return true;
}

bool reading_first(Reading *reading) {
    Range range = choose_groups(reading);
    Walk *walk = &reading->walk;
    if (!context_ok(&reading->host.context) || !walk_begin(walk, reading->input, range))
        return false;
    reading->from_lookup = range.end && reading->arguments.filter_count &&
                           lookup_find(&reading->lookup, walk, &reading->plan, &reading->arguments,
                                       &reading->stored_row);
    if (!reading->from_lookup)
        return walk_begin(walk, reading->input, range) && reading_next(reading);
    reading->at_end = reading->stored_row == NONE;
    return true;
}

bool reading_next(Reading *reading) {
    if (reading->from_lookup) {
        reading->stored_row = reading->lookup.rows.at[reading->stored_row].next;
        reading->at_end = reading->stored_row == NONE;
        return true;
    }
    do
        reading->at_end = !walk_next(&reading->walk);
    while (!reading->at_end && !passes_filters(reading));
    return context_ok(&reading->host.context);
}

Value reading_cell(Reading *reading, int column) {
    const Column *columns = reading->walk.function->columns;
    if (column >= MAX_COLUMNS || !columns[column].name)
        return reading->arguments.at[column - function_column_count(reading->walk.function)].value;
    return reading->from_lookup ? lookup_cell(&reading->lookup, reading->stored_row, column)
                                : walk_cell(&reading->walk, column);
}

/* A group has another number in an input that has it alone, but the same id. */
static uint64_t position_by_id(const Ids *groups, uint64_t position) {
    Shown buffer;
    Value key = id_key(ids_value(groups, (uint32_t)(position >> WALK_INDEX_BITS)), &buffer);
    return hash_bytes(0, key.bytes, key.size) + position % ((uint64_t)1 << WALK_INDEX_BITS);
}

int64_t reading_rowid(const Reading *reading) {
    const Text *signature = &reading->arguments.signature;
    uint64_t position = reading->from_lookup ? reading->lookup.rows.at[reading->stored_row].position
                                             : walk_position(&reading->walk);
    const Ids *groups = walk_groups(reading->walk.function, reading->input);
    position = groups ? position_by_id(groups, position) : position;
    return (int64_t)((position + hash_bytes(0, text_string(signature), signature->bytes.count)) &
                     INT64_MAX);
}
