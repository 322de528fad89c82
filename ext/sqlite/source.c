#include "sqlite/source.h"

#include "base/text.h"

/* The name of both the aggregate and the type of its pointer. */
static const char FEED[] = "rail_internal_feed";

typedef struct {
    Source source; /* first, so that run() finds the rest */
    Host *host;
    Pool pool;
    sqlite3_stmt *statement;
    sqlite3_value **values;
    Value *cells;
    const Pass *pass;
    bool stopped; /* by us, not by an error of SQLite's */
} Select;

static ALWAYS_INLINE bool fetch(const Select *select, sqlite3_value **values) {
    const Pass *pass = select->pass;
    Value *cells = select->cells;
    for (uint32_t i = 0; i < pass->column_count; i++)
        if (!host_get_value(values[pass->columns[i]], &cells[pass->columns[i]]))
            return false;
    if (pass->column_count && !value_is_blank(cells[pass->columns[0]]))
        return true;
    for (uint32_t column = 0; column < select->source.column_count; column++)
        if (!host_get_value(values[column], &cells[column]))
            return false;
    return true;
}

static ALWAYS_INLINE bool visit(Select *select, sqlite3_value **values) {
    bool ok = fetch(select, values) ? select->pass->visit(select->pass->visitor, select->cells)
                                    : context_out_of_memory(&select->host->context);
    select->stopped = !ok;
    return ok;
}

static void feed_row(sqlite3_context *result, int count, sqlite3_value **values) {
    Select **select = sqlite3_aggregate_context(result, sizeof(Select *));
    if (!select) {
        sqlite3_result_error_nomem(result);
        return;
    }
    if (!*select && count)
        *select = sqlite3_value_pointer(values[0], FEED);
    if (!*select || !visit(*select, values + 1))
        sqlite3_result_error(result, "rail_internal_feed is only for the extension's own use", -1);
}

static void feed_end(sqlite3_context *result) {
    (void)result;
}

int source_register(sqlite3 *db) {
    return sqlite3_create_function(db, FEED, -1, SQLITE_UTF8 | SQLITE_DIRECTONLY, NULL, NULL,
                                   feed_row, feed_end);
}

/* Prepares an aggregate over the table that is handed each row, which takes two thirds of the time
 * of stepping. NULL where that cannot be, as with more columns than a function has arguments. */
static sqlite3_stmt *prepare_feed(Select *select) {
    const Source *source = &select->source;
    Text sql = {.pool = &select->pool};
    text_add_string(&sql, "SELECT ");
    text_add_string(&sql, FEED);
    text_add_string(&sql, "(?1");
    for (uint32_t i = 0; i < source->column_count; i++) {
        text_add_string(&sql, ", s.");
        text_add_identifier(&sql, source->column_names[i], strlen(source->column_names[i]));
    }
    text_add_string(&sql, ") FROM ");
    text_add_string(&sql, source->sql);
    text_add_string(&sql, " AS s NOT INDEXED");
    if (!context_ok(select->pool.context))
        return NULL;
    sqlite3_stmt *feed = NULL;
    int code = sqlite3_prepare_v2(select->host->connection->db, text_string(&sql), -1, &feed, NULL);
    if (code == SQLITE_OK)
        sqlite3_bind_pointer(feed, 1, select, FEED, NULL);
    else if (code != SQLITE_ERROR && code != SQLITE_AUTH)
        host_fail(select->host, code, source->name);
    return feed;
}

static bool visit_step(Select *select) {
    int count = (int)select->source.column_count;
    if (sqlite3_column_count(select->statement) != count)
        return context_fail(&select->host->context,
                            "table %s: its columns have just been changed. Run the query again",
                            name_show(select->source.name).text);
    for (int column = 0; column < count; column++)
        select->values[column] = sqlite3_column_value(select->statement, column);
    return visit(select, select->values);
}

static bool run(Source *source, const Pass *pass) {
    Select *select = (Select *)source;
    select->pass = pass;
    select->stopped = false;
    sqlite3_stmt *feed = source->sql ? prepare_feed(select) : NULL;
    if (!context_ok(&select->host->context))
        return false;
    int code = sqlite3_step(feed ? feed : select->statement);
    while (!feed && code == SQLITE_ROW && visit_step(select))
        code = sqlite3_step(select->statement);
    if (code != SQLITE_ROW && code != SQLITE_DONE && !select->stopped)
        host_fail(select->host, code, source->name);
    sqlite3_finalize(feed);
    sqlite3_reset(select->statement);
    return context_ok(&select->host->context);
}

/* The names are copied because SQLite frees them if it prepares the statement again. */
static bool describe(Select *select) {
    Source *source = &select->source;
    Pool *pool = &select->pool;
    source->column_count = (uint32_t)sqlite3_column_count(select->statement);
    source->column_names = pool_alloc(pool, source->column_count, sizeof(const char *));
    select->values = pool_alloc(pool, source->column_count, sizeof(sqlite3_value *));
    select->cells = pool_zeroed(pool, source->column_count, sizeof *select->cells);
    for (uint32_t i = 0; context_ok(pool->context) && i < source->column_count; i++) {
        const char *name = sqlite3_column_name(select->statement, (int)i);
        if (!name)
            return context_out_of_memory(pool->context);
        source->column_names[i] = pool_copy(pool, name, strlen(name));
    }
    return context_ok(pool->context);
}

bool source_read(Host *host, sqlite3_stmt *statement, const char *name, const char *sql,
                 Table *table) {
    Select select = {
        .source = {.name = name, .sql = sql, .run = run},
        .host = host,
        .pool.context = &host->context,
        .statement = statement,
    };
    bool ok = describe(&select) && table_read(table, &select.source);
    pool_clear(&select.pool);
    return ok;
}
