#include "sqlite/source.h"

typedef struct {
    Source source; /* first, so that run() finds the rest */
    Host *host;
    sqlite3_stmt *statement;
    Value *cells;
} Select;

/* One call for each cell: the sqlite3_column_*() routines would each take the connection's mutex,
 * which the statement that called us holds already. */
static inline bool fetch(const Select *select, uint32_t column) {
    return host_get_value(sqlite3_column_value(select->statement, (int)column),
                          &select->cells[column]);
}

static bool fetch_row(const Select *select, const Pass *pass) {
    for (uint32_t i = 0; i < pass->column_count; i++)
        if (!fetch(select, pass->columns[i]))
            return false;
    if (pass->column_count && !value_is_blank(select->cells[pass->columns[0]]))
        return true;
    for (uint32_t column = 0; column < select->source.column_count; column++)
        if (!fetch(select, column))
            return false;
    return true;
}

static bool run(Source *source, const Pass *pass) {
    const Select *select = (const Select *)source;
    Context *context = &select->host->context;
    int code;
    while ((code = sqlite3_step(select->statement)) == SQLITE_ROW) {
        if (sqlite3_column_count(select->statement) != (int)source->column_count)
            context_fail(context,
                         "table %s: its columns have just been changed. Run the query again",
                         name_show(source->name).text);
        else if (!fetch_row(select, pass))
            context_out_of_memory(context);
        if (!context_ok(context) || !pass->visit(pass->visitor, select->cells))
            break;
    }
    if (code != SQLITE_ROW && code != SQLITE_DONE)
        host_fail(select->host, code, source->name);
    sqlite3_reset(select->statement);
    return context_ok(context);
}

/* The names are copied because SQLite frees them if it prepares the statement again. */
static bool describe(Select *select, Pool *pool) {
    Source *source = &select->source;
    source->column_count = (uint32_t)sqlite3_column_count(select->statement);
    source->column_names = pool_alloc(pool, source->column_count, sizeof(const char *));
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
    Pool pool = {.context = &host->context};
    Select select = {{.name = name, .sql = sql, .run = run}, host, statement, NULL};
    bool ok = describe(&select, &pool) && table_read(table, &select.source);
    pool_clear(&pool);
    return ok;
}
