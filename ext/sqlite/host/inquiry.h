/* Small questions to SQLite about a source, which a call can do without. One that the host forbids,
 * or that makes no sense for this source, is left unanswered; any other error fails the call. */
#ifndef RAIL_SQLITE_HOST_INQUIRY_H
#define RAIL_SQLITE_HOST_INQUIRY_H

#include "sqlite/host/host.h"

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
