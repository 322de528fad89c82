/* sqlite-rail: which trains can run together? The entry point, and the scalar functions.
 *
 *     .load build/rail
 *     SELECT * FROM conflict_cliques WHERE margin = 120; */
#include "base/version.h"
#include "sqlite/bind/families.h"
#include "sqlite/bind/rail_heading.h"
#include "sqlite/host/file.h"
#include "sqlite/host/source.h"
#include "sqlite/vtab/cursor.h"
#include "table/faults.h"
#include "value/ids.h"
#include "value/json.h"
#include "value/quantity.h"

SQLITE_EXTENSION_INIT1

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

static int compare_ids(void *data, int a_size, const void *a_bytes, int b_size,
                       const void *b_bytes) {
    (void)data;
    return id_compare(value_trim(value_text(a_bytes, (size_t)a_size)),
                      value_trim(value_text(b_bytes, (size_t)b_size)));
}

static int register_scalars(Connection *connection) {
    enum { PURE = SQLITE_DETERMINISTIC | SQLITE_INNOCUOUS };
    static const struct {
        const char *name;
        int argument_count, flags;
        void (*run)(sqlite3_context *result, int count, sqlite3_value **values);
    } scalars[] = {
        {"rail_version", 0, PURE, rail_version},
        {"rail_time", 1, PURE, rail_time},
        {"rail_clock", 1, PURE, rail_clock},
        {"rail_error", 0, SQLITE_DIRECTONLY, rail_error},
    };
    int code = SQLITE_OK;
    for (size_t i = 0; code == SQLITE_OK && i < COUNT_OF(scalars); i++) {
        connection->users++;
        code =
            sqlite3_create_function_v2(connection->db, scalars[i].name, scalars[i].argument_count,
                                       SQLITE_UTF8 | scalars[i].flags, connection, scalars[i].run,
                                       NULL, NULL, connection_release);
    }
    if (code != SQLITE_OK)
        return code;
    return sqlite3_create_collation(connection->db, ID_COLLATION, SQLITE_UTF8, NULL, compare_ids);
}

/* Whether the connection has the functions already, with this rail_version(). */
static bool is_this_version(sqlite3 *db) {
    sqlite3_stmt *statement = NULL;
    sqlite3_prepare_v2(db, "SELECT rail_version()", -1, &statement, NULL);
    const unsigned char *version = statement && sqlite3_step(statement) == SQLITE_ROW
                                       ? sqlite3_column_text(statement, 0)
                                       : NULL;
    bool is_same = version && strcmp((const char *)version, RAIL_VERSION) == 0;
    sqlite3_finalize(statement);
    return is_same;
}

#ifdef _WIN32
#define EXPORTED __declspec(dllexport)
#else
#define EXPORTED __attribute__((visibility("default")))
#endif

/* 3.30 loses the rows of a LEFT JOIN to a function, and gets the view conflict_stretches wrong. */
enum { OLDEST_SQLITE = 3031000 };

/* As SQLITE_EXTENSION_INIT2, but that writes the pointer for each connection, while those in other
 * threads read it. A library built without threads has no mutexes. */
static void keep_routines(const sqlite3_api_routines *api) {
#ifdef SQLITE_CORE
    (void)api;
#else
    sqlite3_mutex *lock = api->mutex_alloc ? api->mutex_alloc(SQLITE_MUTEX_STATIC_MASTER) : NULL;
    if (lock)
        api->mutex_enter(lock);
    if (sqlite3_api != api)
        sqlite3_api = api;
    if (lock)
        api->mutex_leave(lock);
#endif
}

/* SQLite replaces no function while a statement runs, as SELECT load_extension(...) does. */
static int load_again(sqlite3 *db, char **error) {
    if (is_this_version(db))
        return SQLITE_OK;
    *error = sqlite3_mprintf("another version of sqlite-rail is loaded, and cannot be replaced "
                             "while a statement runs. Use a new connection");
    return SQLITE_BUSY;
}

EXPORTED int sqlite3_rail_init(sqlite3 *db, char **error, const sqlite3_api_routines *api);

int sqlite3_rail_init(sqlite3 *db, char **error, const sqlite3_api_routines *api) {
    keep_routines(api);
    if (sqlite3_libversion_number() < OLDEST_SQLITE) {
        *error = sqlite3_mprintf("sqlite-rail needs SQLite 3.31 or later, and this is %s",
                                 sqlite3_libversion());
        return SQLITE_ERROR;
    }
    Connection *connection = connection_create(db);
    if (!connection)
        return SQLITE_NOMEM;
    connection->kind_at = family_schema_at;
    int code = register_scalars(connection);
    if (code == SQLITE_OK)
        code = query_register(connection);
    if (code == SQLITE_OK)
        code = source_register(db);
    if (code == SQLITE_OK)
        code = rail_heading_register(db);
    if (code == SQLITE_OK)
        code = file_table_register(connection);
    if (code == SQLITE_OK)
        code = watch_register(db);
    for (const Family *const *family = FAMILIES; *family; family++)
        for (size_t i = 0; code == SQLITE_OK && (*family)->functions[i]; i++)
            code = vtab_register(connection, (*family)->functions[i]);
    connection_release(connection);
    return code == SQLITE_BUSY ? load_again(db, error) : code;
}
