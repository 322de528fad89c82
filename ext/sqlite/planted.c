/* The tests are made here and not in SQL, where the file could define the names that they use. */
#include "sqlite/planted.h"

#include "sqlite/inquiry.h"

/* Of PRAGMA table_xinfo. */
enum { HIDDEN_COLUMN = 6, FIRST_GENERATED = 2 };

static const char *text_at(Inquiry inquiry, sqlite3_stmt *row, int column) {
    bool is_null = sqlite3_column_type(row, column) == SQLITE_NULL;
    const char *text = (const char *)sqlite3_column_text(row, column);
    if (!text && !is_null)
        context_out_of_memory(&inquiry.host->context);
    return text ? text : "";
}

static bool has_generated_column(Inquiry inquiry, const char *schema, const char *table) {
    sqlite3_stmt *columns =
        inquiry_prepare(inquiry, sqlite3_mprintf("PRAGMA \"%w\".table_xinfo(%Q)", schema, table));
    bool found = false;
    while (!found && inquiry_step(inquiry, columns))
        found = sqlite3_column_int(columns, HIDDEN_COLUMN) >= FIRST_GENERATED;
    sqlite3_finalize(columns);
    return found;
}

/* A longer name that begins alike is another name. */
static bool mentions_query(const char *sql) {
    static const char name[] = "rail_query";
    for (const char *at = sql; *at; at++)
        if (sqlite3_strnicmp(at, name, sizeof name - 1) == 0 &&
            sqlite3_strglob("[A-Za-z0-9_]*", at + sizeof name - 1) != 0)
            return true;
    return false;
}

static void search_schema(Inquiry inquiry, const char *schema) {
    Context *context = &inquiry.host->context;
    sqlite3_stmt *objects = inquiry_prepare(
        inquiry, sqlite3_mprintf("SELECT type, name, sql FROM \"%w\".sqlite_master", schema));
    while (context_ok(context) && inquiry_step(inquiry, objects)) {
        if (sqlite3_stricmp(text_at(inquiry, objects, 0), "table") != 0 ||
            !mentions_query(text_at(inquiry, objects, 2)))
            continue;
        const char *table = text_at(inquiry, objects, 1);
        if (has_generated_column(inquiry, schema, table))
            context_fail(context,
                         "unsafe use of rail_query: table %s.%s has a generated column and "
                         "mentions rail_query, so its file could choose the SQL that is run. Drop "
                         "that table, or name a view as the source",
                         name_show(schema).text, name_show(table).text);
    }
    sqlite3_finalize(objects);
}

bool planted_queries_refuse(Host *host) {
    Inquiry inquiry = {host, "rail_query"};
    search_schema(inquiry, "main");
    sqlite3_stmt *databases =
        inquiry_may_have_attached(inquiry)
            ? inquiry_prepare(inquiry, sqlite3_mprintf("PRAGMA database_list"))
            : NULL;
    while (context_ok(&host->context) && inquiry_step(inquiry, databases))
        if (sqlite3_column_int(databases, 0) > 1) /* past main and temp */
            search_schema(inquiry, text_at(inquiry, databases, 1));
    sqlite3_finalize(databases);
    return context_ok(&host->context);
}
