#include "sqlite/vtab/arguments.h"

#include "value/ids.h"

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
    for (int i = 1; query && i < query->count; i++) {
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
    if (!keep(arguments, given.query ? given.query->values[0] : value, &given.value))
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

static bool take_filter(Arguments *arguments, const Function *function, int column,
                        sqlite3_value *value) {
    Shown buffer;
    Filter *filter = &arguments->filters[arguments->filter_count++];
    filter->column = column;
    if (!host_get_value(value, &filter->key))
        return context_out_of_memory(arguments->pool.context);
    filter->key = id_key(filter->key, &buffer);
    if (function->columns[column].type == COLUMN_KEY)
        filter->key = as_number(filter->key, &buffer);
    return value_keep(&filter->key, &arguments->pool);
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
    for (int i = 0; i < arguments->filter_count; i++)
        if (arguments->filters[i].column == function->group_column)
            key = arguments->filters[i].key;
    arguments->group = key.type != VALUE_NULL ? key : id_key(arguments->at[0].value, &buffer);
    return value_keep(&arguments->group, &arguments->pool);
}

bool arguments_take(Arguments *arguments, const Function *function, const QueryPlan *plan,
                    sqlite3_value **values) {
    int column_count = function_column_count(function);
    int parameter_count = function_parameter_count(function);
    pool_clear(&arguments->pool);
    memset(arguments->at, 0, (size_t)parameter_count * sizeof *arguments->at);
    arguments->filter_count = 0;
    arguments->group = value_null();
    text_reset(&arguments->signature);
    if (plan->unpassed >= 0)
        return refuse_unpassed(arguments->pool.context, function->parameters[plan->unpassed]);
    for (int i = 0; i < plan->count; i++) {
        int place = plan->columns[i] - column_count;
        if (place < 0 ? !take_filter(arguments, function, plan->columns[i], values[i])
                      : !take_argument(arguments, function->parameters[place],
                                       &arguments->at[place], values[i]))
            return false;
    }
    for (int i = function->groups ? 1 : 0; i < parameter_count; i++)
        if (arguments->at[i].passed && !sign(arguments, i))
            return false;
    return find_group(arguments, function);
}
