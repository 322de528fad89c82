#include "sqlite/host/guards.h"

#include "base/text.h"

/* Most builds of SQLite tell which stored column a result is, and an ignored one is none. */
static bool are_all_stored(const Table *table, sqlite3_stmt *scan) {
#ifdef SQLITE_CORE
    (void)table, (void)scan;
    return false;
#else
    for (const TableColumn *column = table->columns; column < table->columns_end; column++)
        if (column->source != NONE && !column->is_joined &&
            !(sqlite3_column_origin_name && sqlite3_column_origin_name(scan, (int)column->source)))
            return false;
    return !table->further_names.count;
#endif
}

static void add_result(Text *text, const char *column) {
    text_add_string(text, "s.");
    text_add_quoted(text, '"', column, strlen(column));
}

/* The first result is one that no authorizer is asked about. */
static sqlite3_stmt *prepare_results(Host *host, const Table *table, const char *sql, Text *text) {
    sqlite3_stmt *statement = NULL;
    text_add_string(text, "SELECT k.plain");
    for (size_t i = 0; table_read_column(table, i); i++) {
        text_add_string(text, ", ");
        add_result(text, table_read_column(table, i));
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
    for (size_t i = 0; table_read_column(table, i); i++) {
        text_reset(text);
        add_result(text, table_read_column(table, i));
        if (is_named(host, results, (int)i + 1, text_string(text)))
            return table_read_column(table, i);
    }
    return NULL;
}

bool guard_ignored_columns(Host *host, const Table *table, sqlite3_stmt *scan, const char *sql) {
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
        context_fail(context, FAULT_NOT_ALLOWED,
                     "table %s, column %s: the connection's authorizer hides this column, so it "
                     "would be read as empty" HINT "Allow it, or leave it out in a view",
                     table->name.text, name_show(column).text);
        context->status = STATUS_HOST;
        host->code = SQLITE_AUTH;
    }
    if (context_ok(context))
        context->status = of_reading;
    return context_ok(context);
}

/* A page has at most 64 KiB, and a row takes at least 6 bytes of it. */
enum { MOST_ROWS_IN_PAGE = 65536 / 6 };

/* The number that a query gives, or -1 if it gives none. */
static int64_t ask(Inquiry inquiry, char *text) {
    sqlite3_stmt *statement = inquiry_prepare(inquiry, text);
    bool has_number =
        inquiry_step(inquiry, statement) && sqlite3_column_type(statement, 0) == SQLITE_INTEGER;
    int64_t number = has_number ? sqlite3_column_int64(statement, 0) : -1;
    sqlite3_finalize(statement);
    return number;
}

static bool has_few_pages(Inquiry inquiry, const char *schema) {
    int64_t pages = ask(inquiry, sqlite3_mprintf("PRAGMA %s.page_count", schema));
    return pages >= 0 && pages < MAX_ROWS / MOST_ROWS_IN_PAGE;
}

/* This is the quickest question, and for most calls the only one. */
static bool are_databases_small(Inquiry inquiry) {
    bool has_temp = sqlite3_db_filename(inquiry.host->connection->db, "temp") != NULL;
    return !inquiry_may_have_attached(inquiry) && has_few_pages(inquiry, "main") &&
           (!has_temp || has_few_pages(inquiry, "temp"));
}

/* Whether count(*) is the one instruction that adds up the pages. If a later SQLite names it
 * otherwise, the refusal only comes later. */
static bool is_counted_by_page(Inquiry inquiry, const char *table) {
    sqlite3_stmt *program =
        inquiry_prepare(inquiry, sqlite3_mprintf("EXPLAIN SELECT count(*) FROM %s", table));
    bool counts = false, loops = false;
    while (!loops && inquiry_step(inquiry, program)) {
        const char *opcode = (const char *)sqlite3_column_text(program, 1);
        if (!opcode)
            context_out_of_memory(&inquiry.host->context);
        counts |= opcode && strcmp(opcode, "Count") == 0;
        loops = !opcode || strncmp(opcode, "Agg", 3) == 0;
    }
    sqlite3_finalize(program);
    return counts && !loops;
}

/* Two look-ups, which spare nearly every other table the count. A view has no rowid, or one of
 * NULL. */
static bool has_few_rowids(Inquiry inquiry, const char *table) {
    int64_t span = ask(inquiry, sqlite3_mprintf("SELECT CASE WHEN (SELECT _rowid_ FROM %s) NOTNULL "
                                                "THEN (SELECT max(_rowid_) FROM %s) - "
                                                "(SELECT min(_rowid_) FROM %s) END",
                                                table, table, table));
    return span >= 0 && span < MAX_ROWS;
}

bool guard_row_limit(Host *host, const char *name, const char *sql) {
    Inquiry inquiry = {host, name};
    int64_t count = !are_databases_small(inquiry) && is_counted_by_page(inquiry, sql) &&
                            !has_few_rowids(inquiry, sql)
                        ? ask(inquiry, sqlite3_mprintf("SELECT count(*) FROM %s", sql))
                        : -1;
    if (count <= MAX_ROWS)
        return context_ok(&host->context);
    return context_fail(&host->context, FAULT_LIMIT,
                        "{table %s} has %s rows, more than the limit of 100 million rows" HINT
                        "Split it, for example by day or by area",
                        name_show(name).text, value_show(value_integer(count)).text);
}
