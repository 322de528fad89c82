/* SQLite as the host of the layers below: its memory, its interrupts, its values and errors. */
#ifndef RAIL_SQLITE_HOST_HOST_H
#define RAIL_SQLITE_HOST_HOST_H

#include <sqlite3ext.h>

#include "search/progress.h"
#include "sqlite/host/statement_facts.h"
#include "table/schema.h"

SQLITE_EXTENSION_INIT3

/* What the functions of one connection share. */
typedef struct {
    sqlite3 *db;
    int users;
    int depth;     /* loads in progress: a source can be a view that calls a function */
    bool too_deep; /* the loads in progress are failing for that reason */
    uint64_t hash_seed;
    HeapAccount heap;   /* without `size_of` where SQLite counts its memory itself */
    const char *failed; /* the function of the latest failure, or NULL */
    Failure failure;
    const Schema *(*kind_at)(size_t place); /* the kinds of table, and then NULL */

    uint64_t inputs_loaded;
    struct InputCache *caches;   /* of the statements that have a call open */
    struct InputCache *loading;  /* for which the loads in progress are, or NULL */
    struct Snapshots *snapshots; /* its snapshots, if its statement writes */

    uint64_t plans; /* grows when the program prepares a statement that calls a function */
    StatementFacts facts[REMEMBERED_STATEMENTS];
    unsigned facts_learnt;
} Connection;

Connection *connection_create(sqlite3 *db);
void connection_release(void *connection);

typedef struct {
    Context context; /* first, so that a poll finds the rest */
    Connection *connection;
    const char *home; /* the database whose schema names the sources, or NULL for the program */
    sqlite3_stmt *probe;
    int code; /* SQLite's, with STATUS_HOST */
    SearchState search;
    double next_report; /* on the clock; see watch_register() */
} Host;

void host_begin(Host *host, Connection *connection);

/* Frees the statement that polls. The host can still be used. */
void host_rest(Host *host);

/* Records the connection's latest error, from reading `table` if that is not NULL. False. */
bool host_fail(Host *host, int code, const char *table);

/* Keeps the host's failure for rail_error(), and returns its code. If it has a message, in the name
 * of the function, that replaces `message`, which is for sqlite3_free(). */
int host_report(const Host *host, const char *function, char **message);

/* The bytes are borrowed. False only if there is no memory to convert text to UTF-8. */
static ALWAYS_INLINE bool host_get_value(sqlite3_value *from, Value *to) {
    switch (sqlite3_value_type(from)) {
    case SQLITE_INTEGER:
        *to = value_integer(sqlite3_value_int64(from));
        return true;
    case SQLITE_TEXT:
        to->type = VALUE_TEXT;
        to->bytes = (const char *)sqlite3_value_text(from);
        to->size = (uint32_t)sqlite3_value_bytes(from);
        return to->bytes != NULL;
    case SQLITE_FLOAT:
        *to = value_real(sqlite3_value_double(from));
        return true;
    case SQLITE_BLOB:
        to->type = VALUE_BLOB;
        to->bytes = sqlite3_value_blob(from);
        to->size = (uint32_t)sqlite3_value_bytes(from);
        if (!to->size)
            to->bytes = "";
        return to->bytes != NULL;
    default:
        *to = value_null();
        return true;
    }
}

void host_set_result(sqlite3_context *result, Value value);

/* The collation of the id columns, under which SQL compares and sorts ids as the reader does.
 *
 * A function is given only the plain `=` conditions. SQLite works out the others by itself: without
 * this, an OR would miss ' 7', an IN with '7' and ' 7' would repeat rows, and 99 would be above
 * 100. */
#define ID_COLLATION "rail_id"

/* Lets a host follow a search. It defines the SQL function rail_watch(report), which then gets a
 * JSON object ten times a second and once at the end. A true result interrupts the call. This
 * defines one that does nothing, for the host to replace. */
int watch_register(sqlite3 *db);

/* Reports the end of the search that runs, if any. False if the call is to stop. */
bool watch_end(Context *of_host);

/* Small questions to SQLite about a source, which a call can do without. One that the host forbids,
 * or that makes no sense for this source, is left unanswered; any other error fails the call. */
typedef struct {
    Host *host;
    const char *name; /* of the source, for messages */
} Inquiry;

/* Takes over a text from sqlite3_mprintf(). NULL if there will be no answer. */
sqlite3_stmt *inquiry_prepare(Inquiry inquiry, char *text);

/* Whether it gave a row. */
bool inquiry_step(Inquiry inquiry, sqlite3_stmt *statement);

/* True unless it is known that there are only `main` and `temp`. */
bool inquiry_may_have_attached(Inquiry inquiry);

/* SQLite notices that another connection has changed an attached database only when a statement
 * runs, which is after the names of its columns were taken. This makes it look now, and tells
 * whether the SELECT must be prepared again. The database then stays as it is for the call. */
bool inquiry_finds_stale(Inquiry inquiry, sqlite3_stmt *select);

#endif
