#include "sqlite/vtab/arguments.h"

#include "sqlite/vtab/typed.h"

enum { TICKS_PER_KEY = 100 };

/* Appends a value so that no two lists of values give the same bytes. */
static void signature_add(Text *signature, Value value) {
    int64_t head[] = {value.type, value_has_bytes(value) ? value.size : value.integer};
    text_add(signature, (const char *)head, sizeof head);
    if (value_has_bytes(value))
        text_add(signature, value.bytes, value.size);
}

static bool keep(Arguments *arguments, sqlite3_value *from, Value *to) {
    return host_get_value(from, to) ? value_keep(to, &arguments->pool)
                                    : context_out_of_memory(arguments->pool.context);
}

static bool sign(Arguments *arguments, int parameter) {
    const Argument *argument = &arguments->at[parameter];
    const Query *query = argument->query;
    signature_add(&arguments->signature, value_integer(parameter));
    signature_add(&arguments->signature, value_integer(query ? query->count : 0));
    signature_add(&arguments->signature, argument->value);
    if (query && query->is_file)
        signature_add(&arguments->signature, value_integer((int64_t)(query->digest >> 1)));
    for (int i = 1; query && !query->is_file && i < query->count; i++) {
        Value value;
        if (!host_get_value(query->values[i], &value))
            return context_out_of_memory(arguments->pool.context);
        signature_add(&arguments->signature, value);
    }
    return context_ok(arguments->pool.context);
}

static bool are_alike(const Argument *a, const Argument *b) {
    Shown a_text, b_text;
    return a->query == b->query &&
           value_identical(id_key(a->value, &a_text), id_key(b->value, &b_text));
}

/* A blank that holds a place in the brackets gives way to a value by name. */
static bool take_argument(Arguments *arguments, const Parameter *parameter, Argument *argument,
                          sqlite3_value *value) {
    Argument given = {.passed = true, .query = query_of(value)};
    if (given.query && given.query->is_file)
        given.value = value_string("rail_file(...)");
    else if (!keep(arguments, given.query ? given.query->values[0] : value, &given.value))
        return false;
    if (!argument->passed || value_is_blank(argument->value))
        *argument = given;
    if (value_is_blank(given.value) || are_alike(argument, &given))
        return true;
    return context_fail(arguments->pool.context, FAULT_BAD_ARGUMENT,
                        "argument %s is given twice, as %s and as %s" HINT
                        "Give one; to get the rows of both, write %s IN (...)",
                        parameter->name, value_show(argument->value).text,
                        value_show(given.value).text, parameter->name);
}

/* SQL finds the key 3 by '3.0' too, as it does in any INTEGER column. */
static Value as_number(Value key, Shown *buffer) {
    Decimal number;
    if (key.type != VALUE_TEXT || decimal_parse(key.bytes, key.size, &number) != NUMBER_OK)
        return key;
    return id_key(decimal_to_value(number), buffer);
}

static bool take_key(Arguments *arguments, const Function *function, int column,
                     sqlite3_value *value, Value *key) {
    Shown buffer;
    if (!host_get_value(value, key))
        return context_out_of_memory(arguments->pool.context);
    *key = filter_key(function, column, *key, &buffer);
    if (!function->typed && function->columns[column].type == COLUMN_KEY)
        *key = as_number(*key, &buffer);
    return value_keep(key, &arguments->pool);
}

/* SQLite takes 7 and '7' for two values, and would ask for their rows twice. */
static bool take_keys(Arguments *arguments, const Function *function, sqlite3_value *in,
                      KeyList *list) {
#if SQLITE_VERSION_NUMBER >= FIRST_WITH_WHOLE_LISTS
    Pool *pool = &arguments->pool;
    Interner seen = {.pool = pool};
    ARRAY(Value) keys = {0};
    sqlite3_value *value = NULL;
    int code = sqlite3_vtab_in_first(in, &value);
    for (Value key; code == SQLITE_OK; code = sqlite3_vtab_in_next(in, &value))
        if (!take_key(arguments, function, list->column, value, &key) ||
            !context_work(pool->context, TICKS_PER_KEY) ||
            (key.type != VALUE_NULL && intern(&seen, key.bytes, key.size) == keys.count &&
             !array_push(pool, &keys, key)))
            return false;
    if (keys.count)
        *list = (KeyList){list->column, keys.at, keys.count, .place = 0};
    if (code != SQLITE_DONE)
        return code == SQLITE_NOMEM
                   ? context_out_of_memory(pool->context)
                   : context_fail(pool->context, FAULT_SQLITE, "%s", sqlite3_errstr(code));
#else
    (void)function, (void)in, (void)list;
#endif
    return context_ok(arguments->pool.context);
}

static bool take_filter(Arguments *arguments, const Function *function, int column, bool is_list,
                        sqlite3_value *value) {
    KeyList *list = &arguments->lists[arguments->list_count++];
    *list = (KeyList){column, &list->only, .count = 1};
    return is_list ? take_keys(arguments, function, value, list)
                   : take_key(arguments, function, column, value, &list->only);
}

static void set_filters(Arguments *arguments) {
    arguments->filter_count = arguments->list_count;
    for (int i = 0; i < arguments->list_count; i++) {
        const KeyList *list = &arguments->lists[i];
        arguments->filters[i] = (Filter){list->column, list->keys[list->place]};
    }
}

bool arguments_next_filters(Arguments *arguments) {
    for (int i = arguments->list_count; i--; arguments->lists[i].place = 0) {
        if (++arguments->lists[i].place < arguments->lists[i].count) {
            set_filters(arguments);
            return true;
        }
    }
    return false;
}

static bool refuse_unpassed(Context *context, const Parameter *parameter) {
    return context_fail(
        context, FAULT_BAD_ARGUMENT,
        "%s is an argument, and the query mentions it without giving it a value" HINT
        "Write it as WHERE %s = %s, joined to other conditions by AND. It cannot be compared in "
        "another way, stand alone or in an OR, or take its value from a table that is joined later",
        parameter->name, parameter->name, parameter->example);
}

static bool find_group(Arguments *arguments, const Function *function) {
    Shown buffer;
    Value key = value_null();
    if (!function->groups || arguments->at[0].query)
        return true;
    for (int i = 0; i < arguments->list_count; i++)
        if (arguments->lists[i].column == function->group_column &&
            arguments->lists[i].count == 1 &&
            filter_key_is_id(function, arguments->lists[i].keys[0]))
            key = arguments->lists[i].keys[0];
    arguments->group = id_key(key.type != VALUE_NULL ? key : arguments->at[0].value, &buffer);
    return value_keep(&arguments->group, &arguments->pool);
}

/* So that a blank which only holds a place does not make another problem. */
static bool is_as_left_out(const Parameter *parameter, const Argument *argument) {
    if (!argument->passed)
        return true;
    if (parameter->type == PARAMETER_TABLE)
        return argument->value.type == VALUE_TEXT && !argument->value.size && !argument->query;
    return argument->value.type == VALUE_NULL ||
           (!parameter_is_name(parameter) && value_is_blank(argument->value));
}

bool arguments_take(Arguments *arguments, const Function *function, const QueryPlan *plan,
                    sqlite3_value **values) {
    int column_count = function_column_count(function);
    int parameter_count = function_parameter_count(function);
    pool_clear(&arguments->pool);
    memset(arguments->at, 0, (size_t)parameter_count * sizeof *arguments->at);
    if (function->typed)
        typed_preset_arguments(function->typed, arguments);
    arguments->filter_count = arguments->list_count = 0;
    arguments->group = value_null();
    text_reset(&arguments->signature);
    if (plan->unpassed >= 0)
        return refuse_unpassed(arguments->pool.context, function->parameters[plan->unpassed]);
    for (int i = 0; i < plan->count; i++) {
        int place = plan->columns[i] - column_count;
        if (place < 0
                ? !take_filter(arguments, function, plan->columns[i], plan->is_list[i], values[i])
                : !take_argument(arguments, function->parameters[place], &arguments->at[place],
                                 values[i]))
            return false;
    }
    for (int i = function->groups ? 1 : 0; i < parameter_count; i++)
        if (!is_as_left_out(function->parameters[i], &arguments->at[i]) && !sign(arguments, i))
            return false;
    set_filters(arguments);
    return find_group(arguments, function);
}
