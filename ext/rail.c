/* sqlite-rail: which trains can run together?
 *
 *     .load build/rail
 *     SELECT * FROM conflict_cliques WHERE margin = 120; */
#include "sqlite/bind/families.h"
#include "sqlite/host/collation.h"
#include "sqlite/host/query.h"
#include "sqlite/host/scalars.h"
#include "sqlite/host/source.h"
#include "sqlite/host/watch.h"
#include "sqlite/vtab/module.h"

SQLITE_EXTENSION_INIT1

#ifdef _WIN32
#define EXPORTED __declspec(dllexport)
#else
#define EXPORTED __attribute__((visibility("default")))
#endif

enum { OLDEST_SQLITE = 3031000 };

/* As SQLITE_EXTENSION_INIT2, but that writes the pointer for each connection, while those in other
 * threads read it. A library built without threads has no mutexes. */
static void keep_routines(const sqlite3_api_routines *api) {
#ifdef SQLITE_CORE
    (void)api;
#else
    sqlite3_mutex *lock = api->mutex_alloc ? api->mutex_alloc(SQLITE_MUTEX_STATIC_MASTER) : NULL;
    if (lock)
        api->mutex_enter(lock);
    if (sqlite3_api != api)
        sqlite3_api = api;
    if (lock)
        api->mutex_leave(lock);
#endif
}

/* SQLite replaces no function while a statement runs, as SELECT load_extension(...) does. */
static int load_again(sqlite3 *db, char **error) {
    if (scalars_are_of_this_version(db))
        return SQLITE_OK;
    *error = sqlite3_mprintf("another version of sqlite-rail is loaded, and cannot be replaced "
                             "while a statement runs. Use a new connection");
    return SQLITE_BUSY;
}

EXPORTED int sqlite3_rail_init(sqlite3 *db, char **error, const sqlite3_api_routines *api);

int sqlite3_rail_init(sqlite3 *db, char **error, const sqlite3_api_routines *api) {
    keep_routines(api);
    if (sqlite3_libversion_number() < OLDEST_SQLITE) {
        *error = sqlite3_mprintf("sqlite-rail needs SQLite 3.31 or later, and this is %s",
                                 sqlite3_libversion());
        return SQLITE_ERROR;
    }
    Connection *connection = connection_create(db);
    if (!connection)
        return SQLITE_NOMEM;
    int code = scalars_register(connection);
    if (code == SQLITE_OK)
        code = collation_register(db);
    if (code == SQLITE_OK)
        code = query_register(db);
    if (code == SQLITE_OK)
        code = source_register(db);
    if (code == SQLITE_OK)
        code = watch_register(db);
    for (const Family *const *family = FAMILIES; *family; family++)
        for (size_t i = 0; code == SQLITE_OK && (*family)->functions[i]; i++)
            code = vtab_register(connection, (*family)->functions[i]);
    connection_release(connection);
    return code == SQLITE_BUSY ? load_again(db, error) : code;
}
