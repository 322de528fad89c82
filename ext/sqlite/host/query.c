#include "sqlite/host/query.h"

#include "base/random.h"
#include "base/text.h"

static const char POINTER_TYPE[] = "rail_query";

static void query_free(void *pointer) {
    Query *query = pointer;
    if (--query->users)
        return;
    for (int i = 0; i < query->count; i++)
        sqlite3_value_free(query->values[i]);
    sqlite3_free(query);
}

static Query *query_create(int count, sqlite3_value **values) {
    Query *query = sqlite3_malloc64(sizeof *query + (size_t)count * sizeof(sqlite3_value *));
    if (!query)
        return NULL;
    *query = (Query){.users = 1};
    for (; query->count < count; query->count++) {
        query->values[query->count] = sqlite3_value_dup(values[query->count]);
        if (!query->values[query->count]) {
            query_free(query);
            return NULL;
        }
    }
    return query;
}

static void rail_query(sqlite3_context *result, int count, sqlite3_value **values) {
    if (count < 1 || sqlite3_value_type(values[0]) != SQLITE_TEXT) {
        sqlite3_result_error(result,
                             "rail_query: the first argument is not text. Give a SELECT, as in "
                             "rail_query('SELECT * FROM allocations WHERE day = ?', 3)",
                             -1);
        return;
    }
    Query *query = query_create(count, values);
    if (query)
        sqlite3_result_pointer(result, query, POINTER_TYPE, query_free);
    else
        sqlite3_result_error_nomem(result);
}

static bool digest_values(Query *query, uint64_t seed) {
    query->digest = seed;
    for (int i = 0; i < query->count; i++) {
        Value value;
        if (!host_get_value(query->values[i], &value))
            return false;
        query->digest =
            hash_bytes(query->digest + value.type, value_has_bytes(value) ? value.bytes : "",
                       value_has_bytes(value) ? value.size : 0);
    }
    return true;
}

/* SQLite keeps what it is given for an argument while that is constant. */
static Query *remembered_file(sqlite3_context *result, int count) {
    Query *query = sqlite3_get_auxdata(result, 0);
    for (int i = 1; query && i < count; i++)
        if (sqlite3_get_auxdata(result, i) != query)
            return NULL;
    return query;
}

static void rail_file(sqlite3_context *result, int count, sqlite3_value **values) {
    int type = count ? sqlite3_value_type(values[0]) : SQLITE_NULL;
    if (type != SQLITE_TEXT && type != SQLITE_BLOB) {
        sqlite3_result_error(result,
                             "rail_file: the first argument is neither text nor a blob. Give a "
                             "path, as in rail_file('plan.csv'), or the bytes of a file",
                             -1);
        return;
    }
    Query *query = remembered_file(result, count);
    if (query) {
        query->users++;
        sqlite3_result_pointer(result, query, POINTER_TYPE, query_free);
        return;
    }
    query = query_create(count, values);
    if (query)
        sqlite3_result_pointer(result, query, POINTER_TYPE, query_free);
    if (!query || !digest_values(query, ((Connection *)sqlite3_user_data(result))->hash_seed)) {
        sqlite3_result_error_nomem(result);
        return;
    }
    query->is_file = true;
    query->users += count;
    for (int i = 0; i < count; i++)
        sqlite3_set_auxdata(result, i, query, query_free);
}

int query_register(Connection *connection) {
    enum { FLAGS = SQLITE_UTF8 | SQLITE_DIRECTONLY };
    sqlite3 *db = connection->db;
    int code = sqlite3_create_function(db, "rail_query", -1, FLAGS, NULL, rail_query, NULL, NULL);
    if (code != SQLITE_OK)
        return code;
    connection->users++;
    return sqlite3_create_function_v2(db, "rail_file", -1, FLAGS, connection, rail_file, NULL, NULL,
                                      connection_release);
}

const Query *query_of(sqlite3_value *value) {
    return sqlite3_value_pointer(value, POINTER_TYPE);
}

/* Of PRAGMA table_xinfo. */
enum { HIDDEN_COLUMN = 6, FIRST_GENERATED = 2 };

static const char *text_at(Inquiry inquiry, sqlite3_stmt *row, int column) {
    bool is_null = sqlite3_column_type(row, column) == SQLITE_NULL;
    const char *text = (const char *)sqlite3_column_text(row, column);
    if (!text && !is_null)
        context_out_of_memory(&inquiry.host->context);
    return text ? text : "";
}

static bool has_generated_column(Inquiry inquiry, const char *schema, const char *table) {
    sqlite3_stmt *columns =
        inquiry_prepare(inquiry, sqlite3_mprintf("PRAGMA \"%w\".table_xinfo(%Q)", schema, table));
    bool found = false;
    while (!found && inquiry_step(inquiry, columns))
        found = sqlite3_column_int(columns, HIDDEN_COLUMN) >= FIRST_GENERATED;
    sqlite3_finalize(columns);
    return found;
}

/* A longer name that begins alike is another name. */
static bool mentions(const char *sql, const char *name) {
    size_t size = strlen(name);
    for (const char *at = sql; *at; at++)
        if (sqlite3_strnicmp(at, name, (int)size) == 0 &&
            sqlite3_strglob("[A-Za-z0-9_]*", at + size) != 0)
            return true;
    return false;
}

static void search_schema(Inquiry inquiry, const char *schema) {
    Context *context = &inquiry.host->context;
    sqlite3_stmt *objects = inquiry_prepare(
        inquiry, sqlite3_mprintf("SELECT type, name, sql FROM \"%w\".sqlite_master", schema));
    while (context_ok(context) && inquiry_step(inquiry, objects)) {
        if (sqlite3_stricmp(text_at(inquiry, objects, 0), "table") != 0 ||
            !mentions(text_at(inquiry, objects, 2), inquiry.name))
            continue;
        const char *table = text_at(inquiry, objects, 1);
        if (has_generated_column(inquiry, schema, table))
            context_fail(context, FAULT_NOT_ALLOWED,
                         "unsafe use of %s: table %s.%s has a generated column and "
                         "mentions %s, so its file could choose %s" HINT
                         "Drop that table, or name a view as the source",
                         inquiry.name, name_show(schema).text, name_show(table).text, inquiry.name,
                         strcmp(inquiry.name, "rail_file") ? "the SQL that is run"
                                                           : "what is read");
    }
    sqlite3_finalize(objects);
}

/* SQLite keeps the function out of a file's schema, except out of a generated column that it parsed
 * before the extension was loaded. Such a column hands a call SQL text of the file's choosing, and
 * the call cannot tell that from the user's own. So this fails if a table of a database other than
 * TEMP mentions the function and has a generated column. The tests are made here and not in SQL,
 * where the file could define the names that they use. */
bool query_guard(Host *host, const char *function) {
    Inquiry inquiry = {host, function};
    search_schema(inquiry, "main");
    sqlite3_stmt *databases =
        inquiry_may_have_attached(inquiry)
            ? inquiry_prepare(inquiry, sqlite3_mprintf("PRAGMA database_list"))
            : NULL;
    while (context_ok(&host->context) && inquiry_step(inquiry, databases))
        if (sqlite3_column_int(databases, 0) > 1) /* past main and temp */
            search_schema(inquiry, text_at(inquiry, databases, 1));
    sqlite3_finalize(databases);
    return context_ok(&host->context);
}

static const char *skip_past(const char *sql, const char *end) {
    const char *found = strstr(sql, end);
    return found ? found + strlen(end) : sql + strlen(sql);
}

const char *sql_skip_filler(const char *sql) {
    for (;;) {
        sql += strspn(sql, " \t\r\n\f;");
        if (strncmp(sql, "--", 2) == 0)
            sql = skip_past(sql, "\n");
        else if (strncmp(sql, "/*", 2) == 0)
            sql = skip_past(sql + 2, "*/");
        else
            return sql;
    }
}

/* Tested before the statement is prepared, because that is when a PRAGMA acts. */
static bool begins_as_select(const char *sql) {
    return sqlite3_strnicmp(sql, "select", 6) == 0 || sqlite3_strnicmp(sql, "with", 4) == 0 ||
           sqlite3_strnicmp(sql, "values", 6) == 0;
}

static bool bind_parameters(const Query *query, Host *host, sqlite3_stmt *statement, Value sql) {
    int wanted = sqlite3_bind_parameter_count(statement);
    if (wanted != query->count - 1)
        return context_fail(&host->context, FAULT_BAD_ARGUMENT,
                            "rail_query(%s) has parameters for %d values, but is given %d" HINT
                            "Give one value for each",
                            value_show(sql).text, wanted, query->count - 1);
    for (int i = 1; i < query->count; i++) {
        int code = sqlite3_bind_value(statement, i, query->values[i]);
        if (code != SQLITE_OK)
            return host_fail(host, code, POINTER_TYPE);
    }
    return true;
}

bool query_prepare(const Query *query, Host *host, sqlite3_stmt **statement) {
    Value sql;
    if (!host_get_value(query->values[0], &sql))
        return context_out_of_memory(&host->context);
    if (!query_guard(host, query_function(query)))
        return false;
    const char *rest = sql_skip_filler(sql.bytes);
    if (begins_as_select(rest)) {
        int code = sqlite3_prepare_v2(host->connection->db, rest, -1, statement, &rest);
        if (code != SQLITE_OK)
            return host_fail(host, code, POINTER_TYPE);
        if (sqlite3_stmt_readonly(*statement) && sql_skip_filler(rest) == sql.bytes + sql.size)
            return bind_parameters(query, host, *statement, sql);
    }
    return context_fail(&host->context, FAULT_NOT_ALLOWED,
                        "rail_query(%s) is not one read-only SELECT" HINT
                        "Give one, and run other statements by themselves",
                        value_show(sql).text);
}
