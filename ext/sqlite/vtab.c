/* SQLite does not tell a virtual table when a statement ends, nor which one a cursor is for. An
 * input must be loaded only once for a statement, and must never reach another. So it lives only
 * as long as a cursor has it, and passes between cursors in two cases:
 *
 * - A statement opens all the cursors of a join before it starts any. Those form a batch.
 * - A correlated subquery opens its new cursor, and then at once closes the old one. */
#include "sqlite/vtab.h"

#include "sqlite/collation.h"
#include "sqlite/reading.h"

typedef struct {
    const Function *function;
    Connection *connection;
} Module;

typedef struct Cursor {
    sqlite3_vtab_cursor base;
    struct Cursor *next;
    uint64_t batch;
    Reading *reading; /* NULL until it is first started */
} Cursor;

typedef struct {
    sqlite3_vtab base;
    Module module;
    Cursor *cursors;     /* those that are open */
    Cursor *just_opened; /* NULL once any cursor has been started or closed since */
    uint64_t batch;
} VirtualTable;

static VirtualTable *table_of(const Cursor *cursor) {
    return (VirtualTable *)cursor->base.pVtab;
}

/* Ids are TEXT so that SQLite's own comparisons find 7 by '7'; an affinity for numbers would turn
 * '007' into 7 in a table made from the result, or in an IN that gives an argument its values. */
static char *declaration_of(const Function *function) {
    static const char *const types[] = {
        [COLUMN_ANY] = "",           [COLUMN_ID] = ("TEXT COLLATE " ID_COLLATION),
        [COLUMN_KEY] = "INTEGER",    [COLUMN_INTEGER] = "INTEGER",
        [COLUMN_NUMBER] = "NUMERIC", [COLUMN_TEXT] = "TEXT",
    };
    sqlite3_str *sql = sqlite3_str_new(NULL);
    for (int i = 0; i < function_column_count(function); i++)
        sqlite3_str_appendf(sql, "%s\"%w\" %s", i ? ", " : "CREATE TABLE x(",
                            function->columns[i].name, types[function->columns[i].type]);
    for (int i = 0; i < function_parameter_count(function); i++)
        sqlite3_str_appendf(sql, ", \"%w\" %s HIDDEN", function->parameters[i]->name,
                            parameter_is_name(function->parameters[i]) ? "TEXT" : "NUMERIC");
    sqlite3_str_appendall(sql, ")");
    return sqlite3_str_finish(sql);
}

static int connect_table(sqlite3 *db, void *data, int count, const char *const *words,
                         sqlite3_vtab **result, char **error) {
    (void)count, (void)words, (void)error;
    const Module *module = data;
    char *sql = declaration_of(module->function);
    int code = sql ? sqlite3_declare_vtab(db, sql) : SQLITE_NOMEM;
    sqlite3_free(sql);
    if (code != SQLITE_OK)
        return code;
    VirtualTable *table = sqlite3_malloc(sizeof *table);
    if (!table)
        return SQLITE_NOMEM;
    *table = (VirtualTable){.module = *module};
    *result = &table->base;
    return SQLITE_OK;
}

static int disconnect_table(sqlite3_vtab *table) {
    sqlite3_free(table);
    return SQLITE_OK;
}

static int best_index(sqlite3_vtab *table, sqlite3_index_info *info) {
    return plan_choose(((VirtualTable *)table)->module.function, info);
}

static int open_cursor(sqlite3_vtab *base, sqlite3_vtab_cursor **result) {
    VirtualTable *table = (VirtualTable *)base;
    Cursor *cursor = sqlite3_malloc(sizeof *cursor);
    if (!cursor)
        return SQLITE_NOMEM;
    table->batch += !table->just_opened;
    *cursor = (Cursor){.base.pVtab = base, .next = table->cursors, .batch = table->batch};
    table->cursors = table->just_opened = cursor;
    *result = &cursor->base;
    return SQLITE_OK;
}

static int close_cursor(sqlite3_vtab_cursor *base) {
    Cursor *cursor = (Cursor *)base;
    VirtualTable *table = table_of(cursor);
    Cursor **link = &table->cursors, *heir = table->just_opened;
    while (*link != cursor)
        link = &(*link)->next;
    *link = cursor->next;
    if (heir && heir != cursor) {
        heir->reading = cursor->reading;
        heir->batch = cursor->batch;
    } else {
        reading_free(cursor->reading);
    }
    table->just_opened = NULL;
    sqlite3_free(cursor);
    return SQLITE_OK;
}

static int report(const Cursor *cursor, const Host *host) {
    VirtualTable *table = table_of(cursor);
    return host_report(host, table->module.function->name, &table->base);
}

static Input *borrow_input(const Cursor *cursor) {
    for (const Cursor *other = table_of(cursor)->cursors; other; other = other->next) {
        if (other->batch == cursor->batch && other->reading &&
            input_serves(other->reading->input, &cursor->reading->arguments)) {
            other->reading->input->users++;
            return other->reading->input;
        }
    }
    return NULL;
}

static int replace_input(const Cursor *cursor) {
    const Module *module = &table_of(cursor)->module;
    Reading *reading = cursor->reading;
    /* A join that comes for a second group will come for more. */
    bool must_be_whole = input_is_for(reading->input, &reading->arguments);
    reading_set_input(reading, NULL); /* so that two are never in memory together */
    Input *input = borrow_input(cursor);
    if (!input)
        input =
            input_load(module->function, &reading->arguments, module->connection, must_be_whole);
    if (!input)
        return SQLITE_NOMEM;
    if (context_ok(&input->host.context)) {
        reading_set_input(reading, input);
        return SQLITE_OK;
    }
    int code = report(cursor, &input->host);
    input_release(input);
    return code;
}

static int start_cursor(sqlite3_vtab_cursor *base, int plan_number, const char *plan_text,
                        int count, sqlite3_value **values) {
    (void)count;
    Cursor *cursor = (Cursor *)base;
    VirtualTable *table = table_of(cursor);
    table->just_opened = NULL;
    if (!cursor->reading)
        cursor->reading = reading_create(table->module.function, table->module.connection);
    Reading *reading = cursor->reading;
    if (!reading)
        return SQLITE_NOMEM;
    if (!reading_take(reading, plan_number, plan_text, values))
        return report(cursor, &reading->host);
    int code =
        input_serves(reading->input, &reading->arguments) ? SQLITE_OK : replace_input(cursor);
    return code != SQLITE_OK || reading_first(reading) ? code : report(cursor, &reading->host);
}

static int next_row(sqlite3_vtab_cursor *base) {
    const Cursor *cursor = (Cursor *)base;
    return reading_next(cursor->reading) ? SQLITE_OK : report(cursor, &cursor->reading->host);
}

static int is_at_end(sqlite3_vtab_cursor *base) {
    return ((Cursor *)base)->reading->at_end;
}

static int get_cell(sqlite3_vtab_cursor *base, sqlite3_context *result, int column) {
    const Cursor *cursor = (Cursor *)base;
    Reading *reading = cursor->reading;
    if (!reading || reading->at_end)
        return SQLITE_OK;
    Value cell = reading_cell(reading, column);
    if (!context_ok(&reading->host.context))
        return report(cursor, &reading->host);
    host_set_result(result, cell);
    return SQLITE_OK;
}

static int get_rowid(sqlite3_vtab_cursor *base, sqlite3_int64 *rowid) {
    const Reading *reading = ((Cursor *)base)->reading;
    *rowid = reading && !reading->at_end ? reading_rowid(reading) : 0;
    return SQLITE_OK;
}

/* Without xCreate it is eponymous only. It is not marked innocuous, as it reads tables by name. */
static const sqlite3_module MODULE = {
    .xConnect = connect_table,
    .xBestIndex = best_index,
    .xDisconnect = disconnect_table,
    .xOpen = open_cursor,
    .xClose = close_cursor,
    .xFilter = start_cursor,
    .xNext = next_row,
    .xEof = is_at_end,
    .xColumn = get_cell,
    .xRowid = get_rowid,
};

static void free_module(void *data) {
    connection_release(((Module *)data)->connection);
    sqlite3_free(data);
}

int vtab_register(Connection *connection, const Function *function) {
    Module *module = sqlite3_malloc(sizeof *module);
    if (!module)
        return SQLITE_NOMEM;
    *module = (Module){function, connection};
    connection->users++;
    return sqlite3_create_module_v2(connection->db, function->name, &MODULE, module, free_module);
}
