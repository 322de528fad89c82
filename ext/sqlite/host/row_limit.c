#include "sqlite/host/row_limit.h"

#include "sqlite/host/inquiry.h"
#include "table/table.h"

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

bool row_limit_check(Host *host, const char *name, const char *sql) {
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
