#include "sqlite/host/names.h"

/* SQLite tells no such table from other errors by its message alone. */
static const char NO_SUCH_TABLE[] = "no such table: ";

/* Each dot is tried as the end of a schema's name, which is at most this long. */
enum { MAX_SCHEMA_SIZE = 256 };

typedef struct {
    Host *host;
    Text *sql;   /* the name as SQL */
    Text absent; /* the message if there is no such table */
    Text part, select;
    sqlite3_stmt *statement;
} NameAttempt;

static bool is_quoted(Value name) {
    const char *opening = name.size > 2 ? strchr("\"`'[", name.bytes[0]) : NULL;
    return opening && name.bytes[name.size - 1] == (*opening == '[' ? ']' : *opening);
}

static void add_part(NameAttempt *attempt, Value name, bool unquote) {
    Text *part = &attempt->part;
    bool quoted = unquote && is_quoted(name);
    text_reset(part);
    for (uint32_t i = quoted; i < name.size - quoted; i++) {
        text_add(part, name.bytes + i, 1);
        i += quoted && name.bytes[i] == name.bytes[0] && name.bytes[i + 1] == name.bytes[0];
    }
    text_add_quoted(attempt->sql, '"', text_string(part), part->bytes.count);
    text_add_string(&attempt->absent, text_string(part));
}

static void spell(NameAttempt *attempt, Value name, uint32_t dot, bool unquote) {
    text_reset(attempt->sql);
    text_reset(&attempt->absent);
    text_add_string(&attempt->absent, NO_SUCH_TABLE);
    if (dot) {
        add_part(attempt, value_text(name.bytes, dot), unquote);
        text_add_string(attempt->sql, ".");
        text_add_string(&attempt->absent, ".");
        name = value_text(name.bytes + dot + 1, name.size - dot - 1);
    }
    add_part(attempt, name, unquote);
}

/* Tries the name split at `dot`, or whole if that is 0. True once the search is over. */
static bool settles(NameAttempt *attempt, Value name, uint32_t dot, bool unquote) {
    Host *host = attempt->host;
    spell(attempt, name, dot, unquote);
    text_reset(&attempt->select);
    text_add_string(&attempt->select, "SELECT * FROM ");
    text_add_string(&attempt->select, text_string(attempt->sql));
    text_add_string(&attempt->select, " NOT INDEXED");
    if (!context_ok(&host->context))
        return true;
    sqlite3 *db = host->connection->db;
    int code = sqlite3_prepare_v2(db, text_string(&attempt->select), -1, &attempt->statement, NULL);
    if (code == SQLITE_ERROR && strcmp(sqlite3_errmsg(db), text_string(&attempt->absent)) == 0)
        return false;
    if (code != SQLITE_OK)
        host_fail(host, code, text_string(&attempt->absent) + strlen(NO_SUCH_TABLE));
    return true;
}

static void search(NameAttempt *attempt, Value name) {
    if (settles(attempt, name, 0, false) || (is_quoted(name) && settles(attempt, name, 0, true)))
        return;
    for (uint32_t dot = 1; dot + 1 < name.size && dot <= MAX_SCHEMA_SIZE; dot++)
        if (name.bytes[dot] == '.' &&
            (settles(attempt, name, dot, false) || settles(attempt, name, dot, true)))
            return;
}

bool names_prepare_scan(Host *host, Value name, Text *sql, sqlite3_stmt **statement) {
    Pool pool = {.context = &host->context};
    NameAttempt attempt = {host, sql, {.pool = &pool}, {.pool = &pool}, {.pool = &pool}, NULL};
    if (!memchr(name.bytes, '\0', name.size))
        search(&attempt, name);
    pool_clear(&pool);
    *statement = attempt.statement;
    return context_ok(&host->context);
}
