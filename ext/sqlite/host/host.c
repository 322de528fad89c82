#include "sqlite/host/host.h"

#include "table/faults.h"

#include "sqlite/host/watch.h"

Connection *connection_create(sqlite3 *db) {
    Connection *connection = sqlite3_malloc64(sizeof *connection);
    if (!connection)
        return NULL;
    *connection = (Connection){.db = db, .users = 1};
    sqlite3_randomness(sizeof connection->hash_seed, &connection->hash_seed);
    return connection;
}

void connection_release(void *connection) {
    if (--((Connection *)connection)->users == 0)
        sqlite3_free(connection);
}

static void *resize(void *block, size_t size) {
    return sqlite3_realloc64(block, size);
}

static void release(void *block) {
    sqlite3_free(block);
}

/* Running a statement is the one way to meet both sqlite3_interrupt() and the progress handler on
 * every version. */
static bool poll(Context *context) {
    Host *host = (Host *)context;
    int code = SQLITE_OK;
    if (!host->probe)
        code = sqlite3_prepare_v2(host->connection->db, "SELECT 1", -1, &host->probe, NULL);
    if (code == SQLITE_OK) {
        while (sqlite3_step(host->probe) == SQLITE_ROW) {
        }
        code = sqlite3_reset(host->probe);
    }
    return code == SQLITE_OK ? watch_poll(host) : host_fail(host, code, NULL);
}

/* In single-thread mode SQLite's allocator takes no lock, and all its mutexes are one dummy. */
static bool allocator_is_locked(void) {
#if defined SQLITE_THREADSAFE && SQLITE_THREADSAFE == 0
    return false; /* linked into a library that has no mutexes to call */
#else
    return sqlite3_threadsafe() && sqlite3_mutex_alloc(SQLITE_MUTEX_STATIC_MEM) !=
                                       sqlite3_mutex_alloc(SQLITE_MUTEX_STATIC_PRNG);
#endif
}

/* What PRAGMA threads allows. */
static uint32_t count_workers(sqlite3 *db) {
    int limit = sqlite3_limit(db, SQLITE_LIMIT_WORKER_THREADS, -1);
    return limit > 0 && allocator_is_locked() ? (uint32_t)limit : 0;
}

void host_begin(Host *host, Connection *connection) {
    *host = (Host){
        .context = {resize, release, poll, connection->hash_seed, .next_poll = TICKS_BETWEEN_POLLS,
                    .workers = count_workers(connection->db), .search = &host->search},
        .connection = connection,
    };
}

void host_rest(Host *host) {
    sqlite3_finalize(host->probe);
    host->probe = NULL;
}

bool host_fail(Host *host, int code, const char *table) {
    Context *context = &host->context;
    if (!context_ok(context))
        return false;
    if ((code & 0xff) == SQLITE_NOMEM || code == SQLITE_IOERR_NOMEM)
        return context_out_of_memory(context);
    context_fail(context, FAULT_SQLITE, "%s", sqlite3_errmsg(host->connection->db));
    if (table)
        memcpy(context->failure.table, name_show(table).text, SHOWN_SIZE);
    context->status = STATUS_HOST;
    host->code = code;
    return false;
}

int host_report(const Host *host, const char *function, char **message) {
    const Context *context = &host->context;
    host->connection->failed = NULL;
    if (context->status == STATUS_NO_MEMORY)
        return SQLITE_NOMEM;
    int code = context->status == STATUS_HOST ? host->code : SQLITE_ERROR;
    if (code == SQLITE_INTERRUPT)
        return code; /* with SQLite's own message, which programs test for */
    host->connection->failed = function;
    host->connection->failure = context->failure;
    Pool pool = {.context = &(Context){.resize = resize, .release = release}};
    Text text = {.pool = &pool};
    failure_add_message(&text, function, &context->failure);
    sqlite3_free(*message);
    *message = context_ok(pool.context) ? sqlite3_mprintf("%s", text_string(&text)) : NULL;
    pool_clear(&pool);
    return *message ? code : SQLITE_NOMEM;
}

void host_set_result(sqlite3_context *result, Value value) {
    sqlite3_destructor_type copy = SQLITE_TRANSIENT; /* NOLINT(performance-no-int-to-ptr) */
    switch (value.type) {
    case VALUE_INTEGER:
        sqlite3_result_int64(result, value.integer);
        break;
    case VALUE_REAL:
        sqlite3_result_double(result, value.real);
        break;
    case VALUE_TEXT:
        sqlite3_result_text64(result, value.bytes, value.size, copy, SQLITE_UTF8);
        break;
    case VALUE_BLOB:
        sqlite3_result_blob64(result, value.bytes, value.size, copy);
        break;
    default:
        sqlite3_result_null(result);
    }
}
