/* The virtual-table module of every function.
 *
 * A correlated subquery opens its new cursor, and then at once closes the old one. The new one
 * takes over what that had. */
#include "sqlite/host/statements.h"
#include "sqlite/vtab/cursor.h"
#include "sqlite/vtab/typed.h"

typedef struct {
    const Function *function;
    Connection *connection;
} Module;

typedef struct VtabCursor {
    sqlite3_vtab_cursor base;
    bool gave_rowid;
    Cursor *cursor; /* NULL until it is first started */
} VtabCursor;

typedef struct {
    sqlite3_vtab base;
    Module module;
    TypedTable *typed;       /* or NULL */
    VtabCursor *just_opened; /* NULL once any cursor has been started or closed since */
    const Parameter *in_or;  /* the latest that a statement gave only inside an OR */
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
        sqlite3_str_appendall(sql, i ? ", " : "CREATE TABLE x(");
        if (function->typed && !parameter)
            typed_declare_column(function->typed, at, is_hidden, sql);
        else
            sqlite3_str_appendf(sql, "\"%w\" %s%s", column.name, is_hidden ? "HIDDEN " : "",
                                types[column.type]);
    }
    sqlite3_str_appendall(sql, ")");
    return sqlite3_str_finish(sql);
}

static int disconnect_table(sqlite3_vtab *table) {
    typed_free(((VirtualTable *)table)->typed);
    sqlite3_free(table);
    return SQLITE_OK;
}

static int declare(sqlite3 *db, const Function *function) {
    char *sql = declaration_of(function);
    int code = sql ? sqlite3_declare_vtab(db, sql) : SQLITE_NOMEM;
    sqlite3_free(sql);
    return code;
}

static int connect_table(sqlite3 *db, void *data, int count, const char *const *words,
                         sqlite3_vtab **result, char **error) {
    VirtualTable *table = sqlite3_malloc64(sizeof *table);
    if (!table)
        return SQLITE_NOMEM;
    *table = (VirtualTable){.module = *(const Module *)data};
    Module *module = &table->module;
    int code = SQLITE_OK;
    if (typed_is_declared(module->function, count, words))
        code =
            typed_connect(module->function, module->connection, count, words, &table->typed, error);
    if (table->typed)
        module->function = &table->typed->function;
    code = code == SQLITE_OK ? declare(db, module->function) : code;
    if (code == SQLITE_OK)
        *result = &table->base;
    else
        disconnect_table(&table->base);
    return code;
}

static int best_index(sqlite3_vtab *base, sqlite3_index_info *info) {
    VirtualTable *table = (VirtualTable *)base;
    const Function *function = table->module.function;
    table->module.connection->plans += !table->module.connection->depth;
    int code = best_index_choose(function, info);
    int in_or = best_index_parameter_in_or(function, info);
    if (in_or >= 0)
        table->in_or = function->parameters[in_or];
    return code;
}

static int open_cursor(sqlite3_vtab *base, sqlite3_vtab_cursor **result) {
    VirtualTable *table = (VirtualTable *)base;
    VtabCursor *vtab_cursor = sqlite3_malloc64(sizeof *vtab_cursor);
    if (!vtab_cursor)
        return SQLITE_NOMEM;
    *vtab_cursor = (VtabCursor){.base.pVtab = base};
    table->just_opened = vtab_cursor;
    *result = &vtab_cursor->base;
    return SQLITE_OK;
}

static int close_cursor(sqlite3_vtab_cursor *base) {
    VtabCursor *vtab_cursor = (VtabCursor *)base;
    VirtualTable *table = table_of(vtab_cursor);
    VtabCursor *heir = table->just_opened;
    if (heir && heir != vtab_cursor && vtab_cursor->cursor) {
        heir->cursor = vtab_cursor->cursor;
        respellings_clear(&heir->cursor->respellings);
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
    Input *failed = cursor_find_input(cursor);
    if (failed) {
        int code = report(vtab_cursor, &failed->host);
        input_release(failed);
        return code;
    }
    return context_ok(&cursor->host.context) && cursor_first(cursor)
               ? SQLITE_OK
               : report(vtab_cursor, &cursor->host);
}

static int next_row(sqlite3_vtab_cursor *base) {
    const VtabCursor *vtab_cursor = (VtabCursor *)base;
    return cursor_next(vtab_cursor->cursor) ? SQLITE_OK
                                            : report(vtab_cursor, &vtab_cursor->cursor->host);
}

static int is_at_end(sqlite3_vtab_cursor *base) {
    return ((VtabCursor *)base)->cursor->at_end;
}

/* A plan for an OR asks for the rowid, and from 3.47 then checks all arguments against their hidden
 * columns. A NULL or a query does not equal itself there, so every row would be dropped. */
static void refuse_or(const VtabCursor *vtab_cursor, int column) {
    Cursor *cursor = vtab_cursor->cursor;
    const Function *function = cursor->walk.function;
    const Parameter *in_or = table_of(vtab_cursor)->in_or;
    int place = column - function_column_count(function);
    const Argument *all = cursor->arguments.at;
    if (!in_or || place < 0 || (!all[place].query && all[place].value.type != VALUE_NULL))
        return;
    for (int i = 0; i < function_parameter_count(function); i++)
        if (function->parameters[i] == in_or && all[i].passed)
            context_fail(
                &cursor->host.context, FAULT_BAD_ARGUMENT,
                "%s is an argument, and cannot be given in the sides of an OR while %s is %s" HINT
                "Make one call for each side, and join them by UNION ALL",
                in_or->name, function->parameters[place]->name,
                all[place].query ? "a rail_query" : "NULL");
}

static Value id_as_needed(const VtabCursor *vtab_cursor, int declared, int column, Value number,
                          Shown *buffer) {
    Cursor *cursor = vtab_cursor->cursor;
    uint64_t bit = (uint64_t)1 << column;
    if (cursor->needs_text & bit || statements_need_text(&cursor->host, vtab_cursor->base.pVtab,
                                                         cursor->walk.function->name, declared)) {
        cursor->needs_text |= bit;
        return id_key(number, buffer);
    }
    cursor->may_need_text &= ~bit;
    return number;
}

static bool may_need_text(const Cursor *cursor, int column, Value cell) {
    return cursor->may_need_text >> column & 1 &&
           (cell.type == VALUE_INTEGER || cell.type == VALUE_REAL);
}

static int give_cell(const VtabCursor *vtab_cursor, sqlite3_context *result, Value cell) {
    if (!context_ok(&vtab_cursor->cursor->host.context))
        return report(vtab_cursor, &vtab_cursor->cursor->host);
    host_set_result(result, cell);
    return SQLITE_OK;
}

static int get_any_cell(const VtabCursor *vtab_cursor, sqlite3_context *result, int declared) {
    Cursor *cursor = vtab_cursor->cursor;
    Shown buffer;
    int column = function_column_at(cursor->walk.function, declared);
    Value cell = cursor_cell(cursor, column);
    if (may_need_text(cursor, column, cell))
        cell = id_as_needed(vtab_cursor, declared, column, cell, &buffer);
    if (vtab_cursor->gave_rowid)
        refuse_or(vtab_cursor, column);
    return give_cell(vtab_cursor, result, cell);
}

static int get_cell(sqlite3_vtab_cursor *base, sqlite3_context *result, int column) {
    const VtabCursor *vtab_cursor = (VtabCursor *)base;
    Cursor *cursor = vtab_cursor->cursor;
    if (!cursor || cursor->at_end)
        return SQLITE_OK;
    if (column < cursor->direct_count) {
        Value cell = walk_cell(&cursor->walk, column);
        if (!may_need_text(cursor, column, cell))
            return give_cell(vtab_cursor, result, cell);
    }
    return get_any_cell(vtab_cursor, result, column);
}

static int get_rowid(sqlite3_vtab_cursor *base, sqlite3_int64 *rowid) {
    const Cursor *cursor = ((VtabCursor *)base)->cursor;
    ((VtabCursor *)base)->gave_rowid = true;
    *rowid = cursor && !cursor->at_end ? cursor_rowid(cursor) : 0;
    return SQLITE_OK;
}

/* With xCreate the same as xConnect it is also eponymous. It is not marked innocuous, as it reads
 * tables by name. */
static const sqlite3_module MODULE = {
    .xCreate = connect_table,
    .xConnect = connect_table,
    .xBestIndex = best_index,
    .xDisconnect = disconnect_table,
    .xDestroy = disconnect_table,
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
