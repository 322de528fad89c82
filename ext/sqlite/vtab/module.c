/* SQLite does not tell a virtual table when a statement ends, nor which one a cursor is for. An
 * input must be loaded only once for a statement, and must never reach another. So it lives only
 * as long as a cursor has it, and passes between cursors in two cases:
 *
 * - A statement opens all the cursors of a join before it starts any. Those form a batch.
 * - A correlated subquery opens its new cursor, and then at once closes the old one. */
#include "sqlite/vtab/cursor.h"

typedef struct {
    const Function *function;
    Connection *connection;
} Module;

typedef struct VtabCursor {
    sqlite3_vtab_cursor base;
    struct VtabCursor *next;
    uint64_t batch;
    Cursor *cursor; /* NULL until it is first started */
} VtabCursor;

typedef struct {
    sqlite3_vtab base;
    Module module;
    VtabCursor *cursors;     /* those that are open */
    VtabCursor *just_opened; /* NULL once any cursor has been started or closed since */
    uint64_t batch;
} VirtualTable;

static VirtualTable *table_of(const VtabCursor *vtab_cursor) {
    return (VirtualTable *)vtab_cursor->base.pVtab;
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
    int column_count = function_column_count(function);
    for (int i = 0; i < column_count + function_parameter_count(function); i++) {
        int at = function_column_at(function, i);
        const Parameter *parameter =
            at < column_count ? NULL : function->parameters[at - column_count];
        Column column = parameter
                            ? (Column){parameter->name,
                                       parameter_is_name(parameter) ? COLUMN_TEXT : COLUMN_NUMBER}
                            : function->columns[at];
        bool is_hidden = parameter || (function->first_hidden && at >= function->first_hidden);
        sqlite3_str_appendf(sql, "%s\"%w\" %s%s", i ? ", " : "CREATE TABLE x(", column.name,
                            is_hidden ? "HIDDEN " : "", types[column.type]);
    }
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
    VirtualTable *table = sqlite3_malloc64(sizeof *table);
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
    return best_index_choose(((VirtualTable *)table)->module.function, info);
}

static int open_cursor(sqlite3_vtab *base, sqlite3_vtab_cursor **result) {
    VirtualTable *table = (VirtualTable *)base;
    VtabCursor *vtab_cursor = sqlite3_malloc64(sizeof *vtab_cursor);
    if (!vtab_cursor)
        return SQLITE_NOMEM;
    table->batch += !table->just_opened;
    *vtab_cursor = (VtabCursor){.base.pVtab = base, .next = table->cursors, .batch = table->batch};
    table->cursors = table->just_opened = vtab_cursor;
    *result = &vtab_cursor->base;
    return SQLITE_OK;
}

static int close_cursor(sqlite3_vtab_cursor *base) {
    VtabCursor *vtab_cursor = (VtabCursor *)base;
    VirtualTable *table = table_of(vtab_cursor);
    VtabCursor **link = &table->cursors, *heir = table->just_opened;
    while (*link != vtab_cursor)
        link = &(*link)->next;
    *link = vtab_cursor->next;
    if (heir && heir != vtab_cursor) {
        heir->cursor = vtab_cursor->cursor;
        heir->batch = vtab_cursor->batch;
    } else {
        cursor_free(vtab_cursor->cursor);
    }
    table->just_opened = NULL;
    sqlite3_free(vtab_cursor);
    return SQLITE_OK;
}

static int report(const VtabCursor *vtab_cursor, const Host *host) {
    VirtualTable *table = table_of(vtab_cursor);
    return host_report(host, table->module.function->name, &table->base.zErrMsg);
}

static Input *borrow_input(const VtabCursor *vtab_cursor) {
    for (const VtabCursor *other = table_of(vtab_cursor)->cursors; other; other = other->next) {
        if (other->batch == vtab_cursor->batch && other->cursor &&
            input_serves(other->cursor->input, &vtab_cursor->cursor->arguments)) {
            other->cursor->input->users++;
            return other->cursor->input;
        }
    }
    return NULL;
}

static int replace_input(const VtabCursor *vtab_cursor) {
    const Module *module = &table_of(vtab_cursor)->module;
    Cursor *cursor = vtab_cursor->cursor;
    /* A join that comes for a second group will come for more. */
    bool must_be_whole = input_is_for(cursor->input, &cursor->arguments);
    cursor_set_input(cursor, NULL); /* so that two are never in memory together */
    Input *input = borrow_input(vtab_cursor);
    if (!input)
        input = input_load(module->function, &cursor->arguments, module->connection, must_be_whole);
    if (!input)
        return SQLITE_NOMEM;
    if (context_ok(&input->host.context)) {
        cursor_set_input(cursor, input);
        return SQLITE_OK;
    }
    int code = report(vtab_cursor, &input->host);
    input_release(input);
    return code;
}

static int start_cursor(sqlite3_vtab_cursor *base, int plan_number, const char *plan_text,
                        int count, sqlite3_value **values) {
    (void)count;
    VtabCursor *vtab_cursor = (VtabCursor *)base;
    VirtualTable *table = table_of(vtab_cursor);
    table->just_opened = NULL;
    if (!vtab_cursor->cursor)
        vtab_cursor->cursor = cursor_create(table->module.function, table->module.connection);
    Cursor *cursor = vtab_cursor->cursor;
    if (!cursor)
        return SQLITE_NOMEM;
    if (!cursor_take(cursor, plan_number, plan_text, values))
        return report(vtab_cursor, &cursor->host);
    int code =
        input_serves(cursor->input, &cursor->arguments) ? SQLITE_OK : replace_input(vtab_cursor);
    return code != SQLITE_OK || cursor_first(cursor) ? code : report(vtab_cursor, &cursor->host);
}

static int next_row(sqlite3_vtab_cursor *base) {
    const VtabCursor *vtab_cursor = (VtabCursor *)base;
    return cursor_next(vtab_cursor->cursor) ? SQLITE_OK
                                            : report(vtab_cursor, &vtab_cursor->cursor->host);
}

static int is_at_end(sqlite3_vtab_cursor *base) {
    return ((VtabCursor *)base)->cursor->at_end;
}

static int get_cell(sqlite3_vtab_cursor *base, sqlite3_context *result, int column) {
    const VtabCursor *vtab_cursor = (VtabCursor *)base;
    Cursor *cursor = vtab_cursor->cursor;
    if (!cursor || cursor->at_end)
        return SQLITE_OK;
    Value cell = cursor_cell(cursor, function_column_at(cursor->walk.function, column));
    if (!context_ok(&cursor->host.context))
        return report(vtab_cursor, &cursor->host);
    host_set_result(result, cell);
    return SQLITE_OK;
}

static int get_rowid(sqlite3_vtab_cursor *base, sqlite3_int64 *rowid) {
    const Cursor *cursor = ((VtabCursor *)base)->cursor;
    *rowid = cursor && !cursor->at_end ? cursor_rowid(cursor) : 0;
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
    struct {
        Module module;
        Function completed;
    } *block = sqlite3_malloc64(sizeof *block);
    if (!block)
        return SQLITE_NOMEM;
    block->completed = function_complete(function);
    Module *module = &block->module;
    *module = (Module){&block->completed, connection};
    connection->users++;
    return sqlite3_create_module_v2(connection->db, function->name, &MODULE, module, free_module);
}
