#include "sqlite/host/file.h"

#include "table/csv/rows.h"

static const char NAME[] = "rail_file";

enum { TICKS_PER_NAME = 20 };

bool file_open(const Query *query, Host *host, Pool *pool, CsvFile *file) {
    CsvOptions options = {.kind_at = host->connection->kind_at};
    Value content, option;
    if (!host_get_value(query->values[0], &content))
        return context_out_of_memory(&host->context);
    *file = (CsvFile){.name = name_show(content.type == VALUE_TEXT ? content.bytes : "(blob)")};
    for (int i = 1; i < query->count; i++) {
        if (!host_get_value(query->values[i], &option))
            return context_out_of_memory(&host->context);
        if (!csv_take_option(file, &options, option, &host->context))
            return false;
    }
    return query_guard(host, NAME) && csv_open(file, content, &options, pool);
}

typedef struct {
    sqlite3_vtab base;
    Host host;
    Pool pool;
    CsvFile file;
} FileTable;

typedef struct {
    sqlite3_vtab_cursor base;
    Host host;
    CsvRows rows;
    bool is_at_end;
} FileCursor;

/* The arguments are those of the function. They are the user's own SQL, since only a table in temp
 * gets here. */
static bool open_declared(FileTable *table, int count, const char *const *words) {
    Host *host = &table->host;
    Text sql = {.pool = &table->pool};
    for (int i = 0; i < count; i++) {
        text_add_string(&sql, i ? ", " : "SELECT rail_file(");
        text_add_string(&sql, words[i]);
    }
    text_add_string(&sql, ")");
    if (!context_ok(&host->context))
        return false;
    sqlite3_stmt *select = NULL;
    int code = sqlite3_prepare_v2(host->connection->db, text_string(&sql), -1, &select, NULL);
    code = code == SQLITE_OK ? sqlite3_step(select) : code;
    const Query *query = code == SQLITE_ROW ? query_of(sqlite3_column_value(select, 0)) : NULL;
    bool ok = query ? file_open(query, host, &table->pool, &table->file)
                    : host_fail(host, code == SQLITE_ROW ? SQLITE_AUTH : code, NULL);
    sqlite3_finalize(select);
    return ok;
}

static uint32_t count_named(const CsvFile *file, const Text *name) {
    uint32_t count = 0;
    for (uint32_t i = 0; name->bytes.count && i < file->width; i++) {
        Value other = value_trim(value_string(file->names[i]));
        count +=
            other.size == name->bytes.count && spells(other.bytes, other.size, text_string(name));
    }
    context_work(name->pool->context, (uint64_t)TICKS_PER_NAME * file->width);
    return count;
}

/* SQL needs a name for each column, and takes none twice. The numbers are those of .import, by
 * which the functions see that a column is doubled. */
static void add_column(Text *sql, const CsvFile *file, uint32_t column) {
    Value own = value_trim(value_string(file->names[column]));
    Text name = {.pool = sql->pool};
    text_add(&name, own.size ? own.bytes : "", own.size);
    if (count_named(file, &name) != 1) {
        do
            text_print(&name, "%s_%u", name.bytes.count ? "" : "unnamed", column + 1);
        while (count_named(file, &name) && context_ok(sql->pool->context));
    }
    text_add_string(sql, column ? ", " : "CREATE TABLE x(");
    text_add_quoted(sql, '"', text_string(&name), name.bytes.count);
    text_add_string(sql, " TEXT");
}

/* A spreadsheet may save thousands of empty columns at the end. */
static bool declare_columns(FileTable *table) {
    Host *host = &table->host;
    const CsvFile *file = &table->file;
    sqlite3 *db = host->connection->db;
    Text sql = {.pool = &table->pool};
    uint32_t count = file->width, most = (uint32_t)sqlite3_limit(db, SQLITE_LIMIT_COLUMN, -1);
    while (file->width > most && count > 1 && value_is_blank(value_string(file->names[count - 1])))
        count--;
    if (count > most)
        return csv_fail(file, &host->context, file->header_line,
                        "it has %u columns, and a table at most %u" HINT
                        "Leave some out<, or read it with rail_file_rows>",
                        count, most);
    for (uint32_t i = 0; i < count && context_ok(&host->context); i++)
        add_column(&sql, file, i);
    text_add_string(&sql, ")");
    if (!context_ok(&host->context))
        return false;
    int code = sqlite3_declare_vtab(db, text_string(&sql));
    return code == SQLITE_OK || host_fail(host, code, NULL);
}

static int disconnect_file(sqlite3_vtab *base) {
    pool_clear(&((FileTable *)base)->pool);
    sqlite3_free(base);
    return SQLITE_OK;
}

static int connect_file(sqlite3 *db, void *connection, int count, const char *const *words,
                        sqlite3_vtab **result, char **error) {
    enum { SCHEMA_WORD = 1, FIRST_ARGUMENT = 3 };
    (void)db;
    FileTable *table = sqlite3_malloc64(sizeof *table);
    if (!table)
        return SQLITE_NOMEM;
    *table = (FileTable){.pool.context = &table->host.context};
    host_begin(&table->host, connection);
    bool ok =
        count > FIRST_ARGUMENT && strcmp(words[SCHEMA_WORD], "temp") == 0
            ? open_declared(table, count - FIRST_ARGUMENT, words + FIRST_ARGUMENT) &&
                  declare_columns(table)
            : context_fail(&table->host.context, FAULT_NOT_ALLOWED,
                           "a file can be a table only in temp" HINT
                           "Write CREATE VIRTUAL TABLE temp.plan USING rail_file('plan.csv')");
    host_rest(&table->host);
    if (ok) {
        *result = &table->base;
        return SQLITE_OK;
    }
    int code = host_report(&table->host, NAME, error);
    disconnect_file(&table->base);
    return code;
}

static int plan_scan(sqlite3_vtab *base, sqlite3_index_info *info) {
    const CsvFile *file = &((FileTable *)base)->file;
    info->estimatedCost = (double)(file->end - file->text);
    return SQLITE_OK;
}

static int open_rows(sqlite3_vtab *base, sqlite3_vtab_cursor **result) {
    FileCursor *cursor = sqlite3_malloc64(sizeof *cursor);
    if (!cursor)
        return SQLITE_NOMEM;
    *cursor = (FileCursor){.base.pVtab = base, .is_at_end = true};
    *result = &cursor->base;
    return SQLITE_OK;
}

static void end_rows(FileCursor *cursor) {
    if (cursor->host.connection) {
        csv_rows_end(&cursor->rows);
        host_rest(&cursor->host);
    }
}

static int close_rows(sqlite3_vtab_cursor *base) {
    end_rows((FileCursor *)base);
    sqlite3_free(base);
    return SQLITE_OK;
}

static int step_rows(sqlite3_vtab_cursor *base) {
    FileCursor *cursor = (FileCursor *)base;
    cursor->is_at_end = !context_ok(&cursor->host.context) || !csv_rows_next(&cursor->rows);
    return context_ok(&cursor->host.context)
               ? SQLITE_OK
               : host_report(&cursor->host, NAME, &base->pVtab->zErrMsg);
}

static int start_rows(sqlite3_vtab_cursor *base, int plan, const char *plan_text, int count,
                      sqlite3_value **values) {
    (void)plan, (void)plan_text, (void)count, (void)values;
    FileCursor *cursor = (FileCursor *)base;
    const FileTable *table = (FileTable *)base->pVtab;
    end_rows(cursor);
    host_begin(&cursor->host, table->host.connection);
    csv_rows_begin(&cursor->rows, &table->file, &cursor->host.context);
    return step_rows(base);
}

static int has_no_row(sqlite3_vtab_cursor *base) {
    return ((FileCursor *)base)->is_at_end;
}

static int give_text(sqlite3_vtab_cursor *base, sqlite3_context *result, int column) {
    const FileCursor *cursor = (FileCursor *)base;
    if (!cursor->is_at_end)
        host_set_result(result, cursor->rows.cells[column]);
    return SQLITE_OK;
}

static int give_line(sqlite3_vtab_cursor *base, sqlite3_int64 *rowid) {
    *rowid = ((FileCursor *)base)->rows.line;
    return SQLITE_OK;
}

/* It is eponymous only so that SELECT * FROM rail_file(...) is told what to write. */
static const sqlite3_module FILE_MODULE = {
    .xCreate = connect_file,
    .xConnect = connect_file,
    .xBestIndex = plan_scan,
    .xDisconnect = disconnect_file,
    .xDestroy = disconnect_file,
    .xOpen = open_rows,
    .xClose = close_rows,
    .xFilter = start_rows,
    .xNext = step_rows,
    .xEof = has_no_row,
    .xColumn = give_text,
    .xRowid = give_line,
};

int file_table_register(Connection *connection) {
    connection->users++;
    return sqlite3_create_module_v2(connection->db, NAME, &FILE_MODULE, connection,
                                    connection_release);
}
