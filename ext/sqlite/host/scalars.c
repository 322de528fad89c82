#include "sqlite/host/scalars.h"

#include "base/version.h"
#include "table/faults.h"
#include "value/json.h"
#include "value/quantity.h"

static void rail_version(sqlite3_context *result, int count, sqlite3_value **values) {
    (void)count, (void)values;
    host_set_result(result, value_string(RAIL_VERSION));
}

static void refuse(sqlite3_context *result, const char *name, Value value, Measure measure,
                   const char *problem) {
    Host host;
    char *message = NULL;
    host_begin(&host, sqlite3_user_data(result));
    argument_fail(&host.context, quantity_fault(problem, measure), "", value_show(value), "%s",
                  problem);
    if (host_report(&host, name, &message) == SQLITE_NOMEM)
        sqlite3_result_error_nomem(result);
    else
        sqlite3_result_error(result, message, -1);
    sqlite3_free(message);
}

/* Writes a time in another form, or sets an error. A blank gives NULL. */
static void convert(sqlite3_context *result, const char *name, sqlite3_value *argument,
                    Measure measure, Form form) {
    Value value;
    Quantity time;
    Shown buffer;
    if (!host_get_value(argument, &value)) {
        sqlite3_result_error_nomem(result);
        return;
    }
    const char *problem = quantity_parse(value, measure, SIGN_ANY, &time);
    if (problem)
        refuse(result, name, value, measure, problem);
    else if (time.form != FORM_NONE)
        host_set_result(result, quantity_to_value((Quantity){time.amount, form}, &buffer));
}

static void rail_time(sqlite3_context *result, int count, sqlite3_value **values) {
    (void)count;
    convert(result, "rail_time", values[0], MEASURE_TIME, FORM_NUMBER);
}

static void rail_clock(sqlite3_context *result, int count, sqlite3_value **values) {
    (void)count;
    convert(result, "rail_clock", values[0], MEASURE_DURATION, FORM_CLOCK);
}

static void add_member(Text *json, const char *key, Value value) {
    json_key(json, value_string(key));
    json_value(json, value.type == VALUE_TEXT && !value.size ? value_null() : value);
}

static void add_failure(Text *json, const char *function, const Failure *failure) {
    static const char *const parts[] = {"code", "other_row", "cause",
                                        "hint", "commands",  "template"};
    Text room = {.pool = json->pool};
    failure_add_message(&room, function, failure);
    json_open(json, '{');
    add_member(json, "message", value_string(text_string(&room)));
    add_member(json, "function", value_string(function));
    add_member(json, "table", value_string(failure->table));
    add_member(json, "row", failure->row ? value_integer(failure->row) : value_null());
    add_member(json, "column", value_string(failure->column));
    add_member(json, "argument", value_string(failure->argument));
    add_member(json, "value", value_string(failure->value));
    for (FaultPart part = PART_CODE; part <= PART_TEMPLATE; part++)
        add_member(json, parts[part], fault_part(failure->code, failure->text, part, &room));
    json_close(json, '}');
}

static void rail_error(sqlite3_context *result, int count, sqlite3_value **values) {
    (void)count, (void)values;
    Host host;
    host_begin(&host, sqlite3_user_data(result));
    if (!host.connection->failed)
        return;
    Pool pool = {.context = &host.context};
    Text json = {.pool = &pool};
    add_failure(&json, host.connection->failed, &host.connection->failure);
    if (context_ok(&host.context))
        host_set_result(result, json_result(&json));
    else
        sqlite3_result_error_nomem(result);
    pool_clear(&pool);
}

int scalars_register(Connection *connection) {
    enum { PURE = SQLITE_DETERMINISTIC | SQLITE_INNOCUOUS };
    static const struct {
        const char *name;
        int argument_count, flags;
        void (*run)(sqlite3_context *result, int count, sqlite3_value **values);
    } scalars[] = {
        {"rail_version", 0, PURE, rail_version},
        {"rail_time", 1, PURE, rail_time},
        {"rail_clock", 1, PURE, rail_clock},
        {"rail_error", 0, 0, rail_error},
    };
    int code = SQLITE_OK;
    for (size_t i = 0; code == SQLITE_OK && i < COUNT_OF(scalars); i++) {
        connection->users++;
        code =
            sqlite3_create_function_v2(connection->db, scalars[i].name, scalars[i].argument_count,
                                       SQLITE_UTF8 | scalars[i].flags, connection, scalars[i].run,
                                       NULL, NULL, connection_release);
    }
    return code;
}

bool scalars_are_of_this_version(sqlite3 *db) {
    sqlite3_stmt *statement = NULL;
    sqlite3_prepare_v2(db, "SELECT rail_version()", -1, &statement, NULL);
    const unsigned char *version = statement && sqlite3_step(statement) == SQLITE_ROW
                                       ? sqlite3_column_text(statement, 0)
                                       : NULL;
    bool is_same = version && strcmp((const char *)version, RAIL_VERSION) == 0;
    sqlite3_finalize(statement);
    return is_same;
}
