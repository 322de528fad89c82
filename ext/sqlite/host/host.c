#include "sqlite/host/host.h"

#include <string.h>

#include "base/system.h"
#include "search/budget.h"
#include "table/faults.h"
#include "value/json.h"

static bool settle(Inquiry inquiry, int code) {
    if (code == SQLITE_OK || code == SQLITE_ROW)
        return true;
    if (code != SQLITE_DONE && code != SQLITE_ERROR && code != SQLITE_AUTH && code != SQLITE_TOOBIG)
        host_fail(inquiry.host, code, inquiry.name);
    return false;
}

sqlite3_stmt *inquiry_prepare(Inquiry inquiry, char *text) {
    sqlite3 *db = inquiry.host->connection->db;
    sqlite3_stmt *statement = NULL;
    if (context_ok(&inquiry.host->context))
        settle(inquiry, text ? sqlite3_prepare_v2(db, text, -1, &statement, NULL) : SQLITE_NOMEM);
    sqlite3_free(text);
    return statement;
}

bool inquiry_step(Inquiry inquiry, sqlite3_stmt *statement) {
    return statement && settle(inquiry, sqlite3_step(statement));
}

bool inquiry_may_have_attached(Inquiry inquiry) {
#if SQLITE_VERSION_NUMBER >= 3039000
    return sqlite3_libversion_number() < 3039000 ||
           sqlite3_db_name(inquiry.host->connection->db, 2);
#else
    (void)inquiry;
    return true;
#endif
}

/* The statement opens the databases that the SELECT reads, and never runs it. */
bool inquiry_finds_stale(Inquiry inquiry, sqlite3_stmt *select) {
    if (!inquiry_may_have_attached(inquiry))
        return false;
    const char *sql = sqlite3_sql(select);
    if (!sql)
        return context_out_of_memory(&inquiry.host->context);
    int size = (int)strlen(sql);
    size -= sql[size - 1] == ';';
    sqlite3_stmt *opening = inquiry_prepare(
        inquiry, sqlite3_mprintf("SELECT CASE WHEN 0 THEN EXISTS (%.*s\n) END", size, sql));
    bool is_stale = opening && (!inquiry_step(inquiry, opening) ||
                                sqlite3_stmt_status(opening, SQLITE_STMTSTATUS_REPREPARE, 0));
    sqlite3_finalize(opening);
    return is_stale && context_ok(&inquiry.host->context);
}

#define SECONDS_BETWEEN_REPORTS 0.1

static void ignore_report(sqlite3_context *result, int count, sqlite3_value **values) {
    (void)result, (void)count, (void)values;
}

/* For any number of arguments: a definition for one would win over a host's own for any. */
int watch_register(sqlite3 *db) {
    return sqlite3_create_function(db, "rail_watch", -1, SQLITE_UTF8, NULL, ignore_report, NULL,
                                   NULL);
}

static void add_member(Text *json, const char *name, Value value) {
    Shown buffer;
    json_key(json, search_name_show(name, &buffer));
    json_value(json, value);
}

static void write_report(Text *json, const Host *host, bool is_last) {
#define COUNTER_NAME(name) #name,
    static const char *const names[] = {SEARCH_COUNTERS(COUNTER_NAME)};
    const SearchState *search = &host->search;
    uint64_t ticks = host->context.ticks + host->context.ticks_in_threads;
    json_open(json, '{');
    add_member(json, "function", value_string(search->function));
    add_member(json, "objective", search->objective);
    add_member(json, "bound", search->bound);
    add_member(json, "effort", value_real((double)ticks / TICKS_PER_EFFORT));
    add_member(json, "done", value_integer(is_last));
    json_key(json, value_string("counters"));
    json_open(json, '{');
    for (int i = 0; i < COUNTER_COUNT; i++)
        if (search->statistics.count[i])
            add_member(json, names[i], value_integer((int64_t)search->statistics.count[i]));
    json_close(json, '}');
    json_close(json, '}');
}

/* A host may forbid the statement, but an error of its own function ends the call. */
static bool send_report(Host *host, bool is_last) {
    Pool pool = {.context = &host->context};
    Text json = {.pool = &pool};
    write_report(&json, host, is_last);
    sqlite3_stmt *statement = inquiry_prepare(
        (Inquiry){host, NULL}, sqlite3_mprintf("SELECT rail_watch(%Q)", text_string(&json)));
    int code = statement ? sqlite3_step(statement) : SQLITE_OK;
    if (code == SQLITE_ROW)
        code = sqlite3_column_int(statement, 0) ? SQLITE_INTERRUPT : SQLITE_OK;
    if (code != SQLITE_OK)
        host_fail(host, code, NULL);
    sqlite3_finalize(statement);
    pool_clear(&pool);
    return context_ok(&host->context);
}

static bool watch_poll(Host *host) {
    if (!host->search.function || system_seconds() < host->next_report)
        return true;
    bool is_due = host->next_report > 0;
    host->next_report = system_seconds() + SECONDS_BETWEEN_REPORTS;
    return !is_due || send_report(host, false);
}

bool watch_end(Context *of_host) {
    bool ok =
        context_ok(of_host) && (!of_host->search->function || send_report((Host *)of_host, true));
    of_host->search->function = NULL;
    return ok;
}

static size_t size_of(void *block) {
    return (size_t)sqlite3_msize(block);
}

Connection *connection_create(sqlite3 *db) {
    Connection *connection = sqlite3_malloc64(sizeof *connection);
    if (!connection)
        return NULL;
    *connection = (Connection){.db = db, .users = 1};
    if (!sqlite3_memory_used()) /* it keeps no statistics, and so no hard_heap_limit */
        connection->heap.size_of = size_of;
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

static HeapAccount *heap_account(Connection *connection) {
    if (!connection->heap.size_of)
        return NULL;
    uint64_t limit = (uint64_t)sqlite3_hard_heap_limit64(-1);
    atomic_store(&connection->heap.limit, (size_t)limit == limit ? (size_t)limit : 0);
    return &connection->heap;
}

void host_begin(Host *host, Connection *connection) {
    *host = (Host){
        .context = {resize, release, poll, connection->hash_seed, .next_poll = TICKS_BETWEEN_POLLS,
                    .workers = count_workers(connection->db), .search = &host->search,
                    .heap = heap_account(connection)},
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
