/* SQLite as the host of the layers below: its memory, its interrupts, its values and errors. */
#ifndef RAIL_SQLITE_HOST_HOST_H
#define RAIL_SQLITE_HOST_HOST_H

#include <sqlite3ext.h>

#include "search/progress.h"

SQLITE_EXTENSION_INIT3

/* What the functions of one connection share. */
typedef struct {
    sqlite3 *db;
    int users;
    int depth;     /* loads in progress: a source can be a view that calls a function */
    bool too_deep; /* the loads in progress are failing for that reason */
    uint64_t hash_seed;
    const char *failed; /* the function of the latest failure, or NULL */
    Failure failure;
} Connection;

Connection *connection_create(sqlite3 *db);
void connection_release(void *connection);

typedef struct {
    Context context; /* first, so that a poll finds the rest */
    Connection *connection;
    sqlite3_stmt *probe;
    int code; /* SQLite's, with STATUS_HOST */
    SearchState search;
    double next_report; /* on the clock; see watch.h */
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

#endif
