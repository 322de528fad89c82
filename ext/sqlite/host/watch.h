/* Lets a host follow a search. It defines the SQL function rail_watch(report), which then gets a
 * JSON object ten times a second and once at the end. A true result interrupts the call. */
#ifndef RAIL_SQLITE_HOST_WATCH_H
#define RAIL_SQLITE_HOST_WATCH_H

#include "sqlite/host/host.h"

/* Defines a rail_watch that does nothing, for the host to replace. */
int watch_register(sqlite3 *db);

/* Both report on the search that runs, if any, and are false if the call is to stop. */
bool watch_poll(Host *host);
bool watch_end(Context *of_host);

#endif
