/* Lets a Tcl binding that was built for one SQLite load beside an older or plainer one. It is
 * preloaded after that library, so these definitions are used only where the library has none. */
#include <stdio.h>
#include <stdlib.h>

typedef struct sqlite3 sqlite3;

int sqlite3_changes(sqlite3 *db);
int sqlite3_total_changes(sqlite3 *db);

long long sqlite3_changes64(sqlite3 *db) {
    return sqlite3_changes(db);
}

long long sqlite3_total_changes64(sqlite3 *db) {
    return sqlite3_total_changes(db);
}

int sqlite3_error_offset(sqlite3 *db) {
    (void)db;
    return -1;
}

/* What has no counterpart must not pass for working. */
#define ABSENT(name)                                                                               \
    void name(void) {                                                                              \
        (void)fputs("this SQLite has no " #name "\n", stderr);                                     \
        abort();                                                                                   \
    }

ABSENT(sqlite3_serialize)
ABSENT(sqlite3_deserialize)
ABSENT(sqlite3_preupdate_count)
ABSENT(sqlite3_preupdate_depth)
ABSENT(sqlite3_preupdate_hook)
ABSENT(sqlite3_preupdate_new)
ABSENT(sqlite3_preupdate_old)
