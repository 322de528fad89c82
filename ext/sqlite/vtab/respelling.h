/* Before 3.38 SQLite calls xFilter for each value of an IN, and takes 7 and '7' for two. The second
 * must give no rows. In a join it must give them again, and only the statement's program tells the
 * one from the other. */
#ifndef RAIL_SQLITE_VTAB_RESPELLING_H
#define RAIL_SQLITE_VTAB_RESPELLING_H

#include "sqlite/vtab/arguments.h"

/* Starts zeroed but for its pool's context. */
typedef struct {
    Pool pool;
    Interner seen;   /* plans with their keys, where a key was a number */
    Indices numbers; /* for each of those, a bit for each filter that was given a number */
    Text key;
    const char *plan_text; /* for which `in_lists` is known */
    uint64_t in_lists;     /* a bit for each value of xFilter that comes from an IN */
} Respellings;

/* Whether an IN has given the keys of these filters before, spelled otherwise. False on failure. */
bool respelling_is_repeat(Respellings *respellings, Host *host, const QueryPlan *plan,
                          const char *plan_text, const Arguments *arguments,
                          sqlite3_value **values);

/* Forgets the keys. */
void respellings_clear(Respellings *respellings);

#endif
