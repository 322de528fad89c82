/* SQLite has no call that tells what its authorizer said. But it names a result after the column
 * only where the result still is that column, and else after its text: s."weight". */
#include "sqlite/ignored.h"

#include "base/text.h"

static bool is_used(const Table *table, int field) {
    return table->column_name[field] && table_has(table, field);
}

/* Most builds of SQLite tell which stored column a result is, and an ignored one is none. */
static bool are_all_stored(const Table *table, sqlite3_stmt *scan) {
#ifdef SQLITE_CORE
    (void)table, (void)scan;
    return false;
#else
    for (int field = 0; field < FIELD_COUNT; field++)
        if (is_used(table, field) &&
            !(sqlite3_column_origin_name &&
              sqlite3_column_origin_name(scan, (int)table->source_column[field])))
            return false;
    return true;
#endif
}

static void add_result(Text *text, const char *column) {
    text_add_string(text, "s.");
    text_add_identifier(text, column, strlen(column));
}

/* The first result is one that no authorizer is asked about. */
static sqlite3_stmt *prepare_results(Host *host, const Table *table, const char *sql, Text *text) {
    sqlite3_stmt *statement = NULL;
    text_add_string(text, "SELECT k.plain");
    for (int field = 0; field < FIELD_COUNT; field++) {
        if (!is_used(table, field))
            continue;
        text_add_string(text, ", ");
        add_result(text, table->column_name[field]);
    }
    text_add_string(text, " FROM (SELECT 1 AS plain) AS k, ");
    text_add_string(text, sql);
    text_add_string(text, " AS s");
    if (!context_ok(&host->context))
        return NULL;
    int code = sqlite3_prepare_v2(host->connection->db, text_string(text), -1, &statement, NULL);
    if (code != SQLITE_OK)
        host_fail(host, code, table->name.text);
    return statement;
}

static bool is_named(Host *host, sqlite3_stmt *statement, int place, const char *text) {
    const char *name = sqlite3_column_name(statement, place);
    return name ? strcmp(name, text) == 0 : context_out_of_memory(&host->context);
}

/* With PRAGMA short_column_names off, all results are named after their text. */
static const char *find_ignored(Host *host, const Table *table, sqlite3_stmt *results, Text *text) {
    if (!results || !sqlite3_column_count(results) || is_named(host, results, 0, "k.plain"))
        return NULL;
    for (int field = 0, place = 1; field < FIELD_COUNT; field++) {
        if (!is_used(table, field))
            continue;
        text_reset(text);
        add_result(text, table->column_name[field]);
        if (is_named(host, results, place++, text_string(text)))
            return table->column_name[field];
    }
    return NULL;
}

bool ignored_columns_refuse(Host *host, const Table *table, sqlite3_stmt *scan, const char *sql) {
    Context *context = &host->context;
    Status of_reading = context->status;
    if ((of_reading != STATUS_OK && of_reading != STATUS_ERROR) || are_all_stored(table, scan))
        return context_ok(context);
    context->status = STATUS_OK;
    Pool pool = {.context = context};
    Text text = {.pool = &pool};
    sqlite3_stmt *results = prepare_results(host, table, sql, &text);
    const char *column = find_ignored(host, table, results, &text);
    sqlite3_finalize(results);
    pool_clear(&pool);
    if (column && context_ok(context)) {
        context_fail(context,
                     "table %s, column %s: the connection's authorizer hides this column, so it "
                     "would be read as empty. Allow it, or leave it out in a view",
                     table->name.text, name_show(column).text);
        context->status = STATUS_HOST;
        host->code = SQLITE_AUTH;
    }
    if (context_ok(context))
        context->status = of_reading;
    return context_ok(context);
}
