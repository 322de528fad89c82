/* Loads an input, and implements the Call that the function's `load` is given. */
#include "sqlite/vtab/input.h"

#include "sqlite/host/file.h"
#include "sqlite/host/guards.h"
#include "sqlite/host/snapshot.h"
#include "sqlite/host/source.h"
#include "sqlite/vtab/parts.h"
#include "sqlite/vtab/typed.h"
#include "table/csv/file_source.h"

/* Far more than any real chain of views, and far less than the smallest stack holds. */
enum { MAX_DEPTH = 12 };

static int place_of(const Call *call, const Parameter *parameter) {
    for (int i = 0; i < function_parameter_count(call->function); i++)
        if (call->function->parameters[i] == parameter)
            return i;
    return -1;
}

static Argument argument_of(const Call *call, const Parameter *parameter) {
    int place = place_of(call, parameter);
    return place < 0 ? (Argument){.passed = false} : call->arguments->at[place];
}

Pool *call_pool(const Call *call) {
    return call->part ? &call->part->pool : &call->input->pool;
}

const char *call_function_name(const Call *call) {
    return call->function->name;
}

bool call_has(const Call *call, const Parameter *parameter) {
    Value value = argument_of(call, parameter).value;
    return parameter->type == PARAMETER_OPTIONAL_TABLE ? value.type != VALUE_NULL
                                                       : !value_is_blank(value);
}

Quantity call_quantity(const Call *call, const Parameter *parameter) {
    int place = place_of(call, parameter);
    return place < 0 ? (Quantity){.form = FORM_NONE} : call->parsed[place];
}

void call_set_quantity(Call *call, const Parameter *parameter, Quantity quantity) {
    call->parsed[place_of(call, parameter)] = quantity;
}

int64_t call_integer(const Call *call, const Parameter *parameter, int64_t if_left_out) {
    Quantity quantity = call_quantity(call, parameter);
    return quantity.form == FORM_NONE ? if_left_out : quantity.amount.digits;
}

Value call_id(const Call *call, const Parameter *parameter) {
    return argument_of(call, parameter).value;
}

Unit call_unit(const Call *call) {
    return (Unit)(UNIT_SECONDS + call_integer(call, &ARG_UNIT, UNIT_NOT_GIVEN - UNIT_SECONDS));
}

const char *call_table_name(const Call *call, const Parameter *parameter) {
    Argument argument = argument_of(call, parameter);
    return !argument.query && argument.value.type == VALUE_TEXT && argument.value.size
               ? argument.value.bytes
               : NULL;
}

static bool refuse_missing_table(const Call *call, const Parameter *parameter, Value name) {
    Host *host = &call->input->host;
    if (!call_table_name(call, parameter))
        return input_refuse_table_as_group(host, call->function, call->arguments) &&
               context_fail(&host->context, FAULT_MISSING_TABLE,
                            "there is no table %s" HINT "Import one under that name (.import --csv "
                            "FILE %s), or name yours: WHERE %s = %s",
                            name.bytes, name.bytes, parameter->name, parameter->example);
    return argument_fail(&host->context, FAULT_MISSING_TABLE, parameter->name, value_show(name),
                         "no such table or view" HINT
                         "Give the name of one; a SELECT goes into rail_query('SELECT ...'), and a "
                         "path into rail_file('plan.csv')");
}

static bool read_named(Host *host, sqlite3_stmt *scan, const char *name, const char *sql,
                       Table *table, PartReading *part) {
    const Tap *tap = table->options.tap;
    if (!(tap && tap->reads_no_rows) && !guard_row_limit(host, name, sql))
        return false;
    bool ok = source_read(host, scan, name, sql, table, part);
    return guard_ignored_columns(host, table, scan, sql) && ok;
}

static bool prepare_once(Host *host, const Query *query, Value name, Text *sql,
                         sqlite3_stmt **statement) {
    return query ? query_prepare(query, host, statement)
                 : source_prepare_scan(host, name, sql, statement);
}

/* NULL if there is no such table, or on failure. */
static sqlite3_stmt *prepare_source(Host *host, const Query *query, Value name, Text *sql) {
    sqlite3_stmt *statement = NULL;
    if (prepare_once(host, query, name, sql, &statement) && statement &&
        inquiry_finds_stale((Inquiry){host, name.bytes}, statement)) {
        sqlite3_finalize(statement);
        statement = NULL;
        prepare_once(host, query, name, sql, &statement);
    }
    return statement;
}

static Value source_name(const Call *call, const Parameter *parameter, const Table *table) {
    Argument argument = argument_of(call, parameter);
    if (call_table_name(call, parameter))
        return argument.value;
    return value_string(argument.query ? "rail_query" : table->schema->name);
}

void call_collect_faults(Call *call, Faults *faults) {
    call->faults = faults;
}

static bool read_file(Host *host, const Query *query, Table *table, PartReading *part) {
    Pool pool = {.context = &host->context};
    CsvFile file;
    bool ok = file_open(query, host, &pool, &file)
                  ? csv_read_table(&file, &host->context, table, part)
                  : csv_collect_fault(&host->context, table);
    pool_clear(&pool);
    return ok;
}

const CsvFile *call_open_file(Call *call, const Parameter *parameter) {
    Input *input = call->input;
    Argument argument = argument_of(call, parameter);
    if (!argument.query || !argument.query->is_file) {
        argument_fail(&input->host.context, FAULT_BAD_ARGUMENT, parameter->name,
                      value_show(argument.value), "this is no file" HINT "Write %s(%s)",
                      call->function->name, parameter->example);
        return NULL;
    }
    CsvFile *file = pool_alloc(&input->pool, 1, sizeof *file);
    return file && file_open(argument.query, &input->host, &input->pool, file) ? file : NULL;
}

/* A failure is met again when the file is read. The first part asks for all. */
const char *call_file_kind(Call *call) {
    Input *input = call->input;
    const Query *query = argument_of(call, &ARG_SOURCE).query;
    if (input->file_kind || !query || !query->is_file)
        return input->file_kind;
    Pool pool = {.context = &input->host.context};
    CsvFile file;
    bool is_known = file_open(query, &input->host, &pool, &file) && file.kind;
    pool_clear(&pool);
    if (input->host.context.status == STATUS_ERROR)
        input->host.context.status = STATUS_OK;
    return input->file_kind = is_known ? file.kind->name : "";
}

static bool read_from_host(Call *call, const Parameter *parameter, Table *table,
                           PartReading *part) {
    Host *host = &call->input->host;
    const Query *query = argument_of(call, parameter).query;
    if (query && query->is_file)
        return read_file(host, query, table, part);
    Value name = source_name(call, parameter, table);
    Text sql = {.pool = &call->input->pool};
    sqlite3_stmt *statement = prepare_source(host, query, name, &sql);
    bool ok = context_ok(&host->context) &&
              (!statement ? refuse_missing_table(call, parameter, name)
               : query    ? source_read(host, statement, name.bytes, NULL, table, part)
                       : read_named(host, statement, name.bytes, text_string(&sql), table, part));
    sqlite3_finalize(statement);
    return ok;
}

/* A failure of the host is in the input's context, and stops the part too. */
static bool part_goes_on(const Call *call) {
    Part *part = call->part;
    if (part && part->may_use_host && !context_ok(&call->input->host.context))
        part->context.status = STATUS_HOST;
    return context_ok(call_pool(call)->context);
}

static bool read_part(Call *call, const Parameter *parameter, Table *table) {
    SharedTable *shared = part_find_table(call->part, parameter);
    if (!shared)
        return false;
    PartReading reading = {&shared->split, .key = call->part->key};
    bool ok = shared->split.is_filled ? part_read(&reading, table, NULL)
                                      : read_from_host(call, parameter, table, &reading);
    if (reading.lacks_columns)
        call->part->lacking = shared;
    return part_goes_on(call) && ok;
}

bool call_read(Call *call, const Parameter *parameter, Table *table) {
    call_begin_reading(call, parameter, table);
    bool ok = call->part ? read_part(call, parameter, table)
                         : read_from_host(call, parameter, table, NULL);
    return ok && call_end_reading(call, table);
}

bool call_read_periodic(Call *call, const Parameter *parameter, Table *table) {
    table->wraps = call_has(call, &ARG_PERIOD);
    return call_read(call, parameter, table);
}

bool call_read_group(Call *call, const Parameter *parameter, const Field *field, Table *table) {
    Input *input = call->input;
    Value name = source_name(call, parameter, table), key = call->arguments->group;
    const Tap *tap = call->tap;
    if (call->must_be_whole || call->part || (tap && tap->request->keep.count) ||
        key.type == VALUE_NULL || argument_of(call, parameter).query)
        return false;
    call_begin_reading(call, parameter, table);
    Text sql = {.pool = &input->pool};
    sqlite3_stmt *scan = prepare_source(&input->host, NULL, name, &sql);
    bool ok =
        scan && !snapshot_is_needed(&input->host, scan) && context_ok(&input->host.context) &&
        seek_read((Inquiry){&input->host, name.bytes}, text_string(&sql), field, key, table) &&
        guard_ignored_columns(&input->host, table, scan, text_string(&sql));
    sqlite3_finalize(scan);
    ok = ok && !(tap && tap->times.type == VALUE_TEXT); /* other rows may spell them otherwise */
    input->group = key;
    return ok && value_keep(&input->group, &input->pool);
}

bool call_forget_group(Call *call) {
    Context *context = call_pool(call)->context;
    if (!call->part)
        call->input->group = value_null();
    if (context->status == STATUS_ERROR)
        context->status = STATUS_OK;
    return context_ok(context);
}

static bool is_table(Host *host, Value name) {
    Pool pool = {.context = &host->context};
    Text sql = {.pool = &pool};
    sqlite3_stmt *statement = NULL;
    source_prepare_scan(host, name, &sql, &statement);
    sqlite3_finalize(statement);
    pool_clear(&pool);
    return statement != NULL;
}

static bool default_exists(Call *call, const Parameter *parameter, const Table *table) {
    SharedTable *shared = call->part ? part_find_table(call->part, parameter) : NULL;
    if (call->part && (!shared || shared->is_absent || shared->split.is_filled))
        return shared && !shared->is_absent;
    bool exists = is_table(&call->input->host, value_string(table->schema->name));
    if (shared)
        shared->is_absent = !exists;
    return exists;
}

bool call_read_if_exists(Call *call, const Parameter *parameter, Table *table) {
    if (call_table_name(call, parameter) || argument_of(call, parameter).query ||
        default_exists(call, parameter, table))
        return call_read(call, parameter, table);
    table->is_absent = true;
    return part_goes_on(call) && table_create_columns(table);
}

bool input_refuse_table_as_group(Host *host, const Function *function, const Arguments *arguments) {
    const Argument *group = &arguments->at[0];
    if (group->value.type != VALUE_TEXT || function->parameters[0]->type != PARAMETER_GROUP ||
        !(group->query || is_table(host, group->value)))
        return context_ok(&host->context);
    Shown shown = value_show(group->value);
    if (group->query)
        shown = group->query->is_file ? (Shown){"rail_file(...)"} : (Shown){"rail_query(...)"};
    return context_fail(&host->context, FAULT_BAD_ARGUMENT,
                        "%s is a table, but the first argument picks one %s" HINT
                        "To read that table, write %s(NULL, %s) or WHERE source = %s",
                        shown.text, function->parameters[0]->name + strlen("only_"), function->name,
                        shown.text, shown.text);
}

bool call_pick_group(Call *call, const Ids *ids, uint32_t *group) {
    *group = ids ? ids_find(ids, call->arguments->at[0].value) : NONE;
    return *group != NONE || call->part ||
           input_refuse_table_as_group(&call->input->host, call->function, call->arguments);
}

static bool check_table(const Parameter *parameter, const Argument *argument, Context *context) {
    ValueType type = argument->value.type;
    if (!argument->passed || type == VALUE_TEXT ||
        (type == VALUE_NULL && parameter->type == PARAMETER_OPTIONAL_TABLE))
        return true;
    return argument_fail(context, FAULT_BAD_ARGUMENT, parameter->name, value_show(argument->value),
                         "this is not the name of a table" HINT
                         "Give the name as text, '' for the default table, or rail_query(...) "
                         "directly (a subquery or a table turns it into NULL)");
}

static bool parse_argument(Call *call, int place) {
    const Parameter *parameter = call->function->parameters[place];
    const Argument *argument = &call->arguments->at[place];
    Host *host = &call->input->host;
    if (parameter->type == PARAMETER_GROUP)
        return !argument->query ||
               input_refuse_table_as_group(host, call->function, call->arguments);
    if (parameter->type == PARAMETER_TABLE || parameter->type == PARAMETER_OPTIONAL_TABLE)
        return check_table(parameter, argument, &host->context);
    return parameter->type == PARAMETER_ID ||
           parameter_parse(parameter, argument->value, &host->context, &call->parsed[place]);
}

static void load(Call *call) {
    Input *input = call->input;
    for (int i = 0; i < function_parameter_count(call->function); i++)
        if (!parse_argument(call, i))
            return;
    input->max_rows =
        (uint64_t)call_integer(call, &ARG_MAX_ROWS, (int64_t)call->function->max_rows);
    const TypedTable *typed = call->function->typed;
    if (typed && strcmp(typed->schema, "temp") != 0)
        input->host.home = typed->schema;
    if (call_has(call, &ARG_PARTITION_BY) && !(typed && typed->is_connecting))
        parts_load(input);
    else
        input->data = call_load(call);
}

/* Each level replaces the message, or the user would get it wrapped once for every level. */
static void load_unless_too_deep(Call *call, Connection *connection) {
    Context *context = &call->input->host.context;
    connection->too_deep |= ++connection->depth > MAX_DEPTH;
    if (!connection->too_deep)
        load(call);
    if (connection->too_deep && context->status != STATUS_NO_MEMORY) {
        context->status = STATUS_OK;
        context_fail(context, FAULT_LIMIT,
                     "its source calls functions more than %d deep, as when a view is the source "
                     "of a function that it calls" HINT "Store one step in a table",
                     MAX_DEPTH);
    }
    connection->too_deep &= --connection->depth > 0;
}

Input *input_load(const Function *function, const Arguments *arguments, Connection *connection,
                  bool must_be_whole) {
    Input *input = sqlite3_malloc64(sizeof *input);
    if (!input)
        return NULL;
    *input =
        (Input){.pool.context = &input->host.context, .users = 1, .signature.pool = &input->pool};
    host_begin(&input->host, connection);
    text_add(&input->signature, arguments->signature.bytes.at, arguments->signature.bytes.count);
    input->call = (Call){function, arguments, input, .must_be_whole = must_be_whole};
    load_unless_too_deep(&input->call, connection);
    watch_end(&input->host.context);
    host_rest(&input->host);
    return input;
}

bool input_is_for(const Input *input, const Arguments *arguments) {
    if (!input)
        return false;
    const Text *own = &input->signature, *other = &arguments->signature;
    return own->bytes.count == other->bytes.count &&
           memcmp(text_string(own), text_string(other), own->bytes.count) == 0;
}

bool input_serves(const Input *input, const Arguments *arguments) {
    return input_is_for(input, arguments) &&
           (input->group.type == VALUE_NULL || value_identical(input->group, arguments->group));
}

void input_release(Input *input) {
    if (!input || --input->users)
        return;
    parts_release(input->parts);
    pool_clear(&input->pool);
    sqlite3_free(input);
}
