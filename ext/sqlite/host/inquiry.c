#include "sqlite/host/inquiry.h"

#include <string.h>

static bool settle(Inquiry inquiry, int code) {
    if (code == SQLITE_OK || code == SQLITE_ROW)
        return true;
    if (code != SQLITE_DONE && code != SQLITE_ERROR && code != SQLITE_AUTH && code != SQLITE_TOOBIG)
        host_fail(inquiry.host, code, inquiry.name);
    return false;
}

sqlite3_stmt *inquiry_prepare(Inquiry inquiry, char *text) {
    sqlite3 *db = inquiry.host->connection->db;
    sqlite3_stmt *statement = NULL;
    if (context_ok(&inquiry.host->context))
        settle(inquiry, text ? sqlite3_prepare_v2(db, text, -1, &statement, NULL) : SQLITE_NOMEM);
    sqlite3_free(text);
    return statement;
}

bool inquiry_step(Inquiry inquiry, sqlite3_stmt *statement) {
    return statement && settle(inquiry, sqlite3_step(statement));
}

bool inquiry_may_have_attached(Inquiry inquiry) {
#if SQLITE_VERSION_NUMBER >= 3039000
    return sqlite3_libversion_number() < 3039000 ||
           sqlite3_db_name(inquiry.host->connection->db, 2);
#else
    (void)inquiry;
    return true;
#endif
}

/* The statement opens the databases that the SELECT reads, and never runs it. */
bool inquiry_finds_stale(Inquiry inquiry, sqlite3_stmt *select) {
    if (!inquiry_may_have_attached(inquiry))
        return false;
    const char *sql = sqlite3_sql(select);
    if (!sql)
        return context_out_of_memory(&inquiry.host->context);
    int size = (int)strlen(sql);
    size -= sql[size - 1] == ';';
    sqlite3_stmt *opening = inquiry_prepare(
        inquiry, sqlite3_mprintf("SELECT CASE WHEN 0 THEN EXISTS (%.*s\n) END", size, sql));
    bool is_stale = opening && (!inquiry_step(inquiry, opening) ||
                                sqlite3_stmt_status(opening, SQLITE_STMTSTATUS_REPREPARE, 0));
    sqlite3_finalize(opening);
    return is_stale && context_ok(&inquiry.host->context);
}
