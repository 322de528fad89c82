#include "sqlite/host/query.h"

#include "base/text.h"
#include "sqlite/host/guards.h"

static const char POINTER_TYPE[] = "rail_query";

static void query_free(void *pointer) {
    Query *query = pointer;
    for (int i = 0; i < query->count; i++)
        sqlite3_value_free(query->values[i]);
    sqlite3_free(query);
}

static Query *query_create(int count, sqlite3_value **values) {
    Query *query = sqlite3_malloc64(sizeof *query + (size_t)count * sizeof(sqlite3_value *));
    if (!query)
        return NULL;
    for (query->count = 0; query->count < count; query->count++) {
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

int query_register(sqlite3 *db) {
    return sqlite3_create_function(db, "rail_query", -1, SQLITE_UTF8 | SQLITE_DIRECTONLY, NULL,
                                   rail_query, NULL, NULL);
}

const Query *query_of(sqlite3_value *value) {
    return sqlite3_value_pointer(value, POINTER_TYPE);
}

static const char *skip_past(const char *sql, const char *end) {
    const char *found = strstr(sql, end);
    return found ? found + strlen(end) : sql + strlen(sql);
}

/* Skips white space, comments and semicolons. */
static const char *skip_filler(const char *sql) {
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
    if (!guard_generated_queries(host))
        return false;
    const char *rest = skip_filler(sql.bytes);
    if (begins_as_select(rest)) {
        int code = sqlite3_prepare_v2(host->connection->db, rest, -1, statement, &rest);
        if (code != SQLITE_OK)
            return host_fail(host, code, POINTER_TYPE);
        if (sqlite3_stmt_readonly(*statement) && skip_filler(rest) == sql.bytes + sql.size)
            return bind_parameters(query, host, *statement, sql);
    }
    return context_fail(&host->context, FAULT_NOT_ALLOWED,
                        "rail_query(%s) is not one read-only SELECT" HINT
                        "Give one, and run other statements by themselves",
                        value_show(sql).text);
}
