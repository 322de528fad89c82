/* Runs queries in hosts that Tcl cannot be, and compares their rows with those of a plain one.
 *
 *     hosts locale NAME DATABASE QUERY...    with the numbers of that locale
 *     hosts stack KIB DATABASE QUERY...      in a thread with so much stack
 *     hosts limits TOP DATABASE QUERY...     with each sqlite3_limit at values from 0 to TOP
 *     hosts threads COUNT DATABASE QUERY...  in so many threads, each with its own connection
 *     hosts workers COUNT DATABASE QUERY...  the same, with PRAGMA threads = 2
 *     hosts shared COUNT DATABASE QUERY...   the same, all on one connection
 *     hosts heap KIB DATABASE QUERY...       with that heap limit, and no memory statistics
 *
 * It prints a line that sums up, or else the first difference. */
#include <locale.h>
#include <pthread.h>
#include <sqlite3.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/random.h"

int sqlite3_rail_init(sqlite3 *db, char **error, const sqlite3_api_routines *api);

enum { MOST_QUERIES = 200, MOST_THREADS = 16 };

static const char *database;
static char **queries;
static int query_count;

typedef struct {
    int code;
    uint64_t digest; /* of the cells with their types, in order */
} Outcome;

/* One connection's pass over the queries. */
typedef struct {
    pthread_t thread;
    sqlite3 *shared; /* NULL if it opens its own */
    int workers, first;
    Outcome outcomes[MOST_QUERIES];
} Pass;

static void require(bool condition, const char *what, const char *detail) {
    if (condition)
        return;
    printf("%s %s\n", what, detail);
    exit(EXIT_FAILURE);
}

/* A thread that allocates and is not one of this program's is a worker of the extension. */
static sqlite3_mem_methods real_memory;
static _Thread_local bool is_own_thread;
static atomic_bool has_met_worker;

static void note_thread(void) {
    if (!is_own_thread)
        atomic_store_explicit(&has_met_worker, true, memory_order_relaxed);
}

static void *allocate(int size) {
    note_thread();
    return real_memory.xMalloc(size);
}

static void *reallocate(void *block, int size) {
    note_thread();
    return real_memory.xRealloc(block, size);
}

/* The lock around SQLite's count of memory would order the threads, and so hide races. */
static void install(void) {
    is_own_thread = true;
    sqlite3_config(SQLITE_CONFIG_GETMALLOC, &real_memory);
    sqlite3_mem_methods memory = real_memory;
    memory.xMalloc = allocate;
    memory.xRealloc = reallocate;
    sqlite3_config(SQLITE_CONFIG_MALLOC, &memory);
    sqlite3_config(SQLITE_CONFIG_MEMSTATUS, 0);
    sqlite3_auto_extension((void (*)(void))sqlite3_rail_init);
}

static sqlite3 *open_database(int locking) {
    sqlite3 *db = NULL;
    int code = sqlite3_open_v2(database, &db, SQLITE_OPEN_READONLY | locking, NULL);
    require(code == SQLITE_OK, "cannot open", database);
    return db;
}

static uint64_t add_cell(uint64_t digest, sqlite3_stmt *statement, int column) {
    int type = sqlite3_column_type(statement, column);
    double real = type == SQLITE_FLOAT ? sqlite3_column_double(statement, column) : 0;
    const char *bytes = type == SQLITE_FLOAT ? "" : sqlite3_column_blob(statement, column);
    size_t size = type == SQLITE_FLOAT ? 0 : (size_t)sqlite3_column_bytes(statement, column);
    digest = hash_bytes(digest + (uint64_t)type, (const char *)&real, sizeof real);
    return hash_bytes(digest, bytes, size);
}

static Outcome run(sqlite3 *db, const char *query) {
    sqlite3_stmt *statement = NULL;
    Outcome outcome = {sqlite3_prepare_v2(db, query, -1, &statement, NULL), 0};
    while (statement && (outcome.code = sqlite3_step(statement)) == SQLITE_ROW)
        for (int column = 0; column < sqlite3_column_count(statement); column++)
            outcome.digest = add_cell(outcome.digest, statement, column);
    sqlite3_finalize(statement);
    return outcome;
}

static void *run_all(void *argument) {
    Pass *pass = argument;
    is_own_thread = true;
    sqlite3 *db = pass->shared ? pass->shared : open_database(SQLITE_OPEN_NOMUTEX);
    sqlite3_limit(db, SQLITE_LIMIT_WORKER_THREADS, pass->workers);
    for (int i = 0; i < query_count; i++) {
        int query = (pass->first + i) % query_count;
        pass->outcomes[query] = run(db, queries[query]);
    }
    require(pass->shared || sqlite3_close(db) == SQLITE_OK, "a statement was left open", "");
    return NULL;
}

static bool is_same(Outcome a, Outcome b) {
    return a.code == SQLITE_DONE && b.code == SQLITE_DONE && a.digest == b.digest;
}

/* The plain pass comes last, so that the others are the first to load the extension. */
static void compare(const Pass *passes, int count) {
    static Pass plain;
    run_all(&plain);
    for (int i = 0; i < count; i++)
        for (int query = 0; query < query_count; query++)
            require(is_same(passes[i].outcomes[query], plain.outcomes[query]),
                    "an error or other rows from", queries[query]);
    printf("%d the same%s\n", count * query_count, has_met_worker ? ", with workers" : "");
}

static void in_locale(const char *name) {
    static Pass pass;
    char half[8];
    require(setlocale(LC_NUMERIC, name) != NULL, "no locale", name);
    (void)snprintf(half, sizeof half, "%.1f", 0.5);
    printf("a half is %s\n", half);
    run_all(&pass);
    require(setlocale(LC_NUMERIC, "C") != NULL, "no locale", "C");
    compare(&pass, 1);
}

/* Each two threads begin at one query, so that the same code and different code both meet. */
static void in_threads(int count, size_t stack_size, Pass like) {
    static Pass passes[MOST_THREADS];
    pthread_attr_t attributes;
    require(count <= MOST_THREADS && !pthread_attr_init(&attributes), "too many threads", "");
    require(!stack_size || !pthread_attr_setstacksize(&attributes, stack_size), "no such stack",
            "");
    for (int i = 0; i < count; i++) {
        passes[i] = like;
        passes[i].first = i / 2 * 2 * query_count / count;
        require(!pthread_create(&passes[i].thread, &attributes, run_all, &passes[i]), "no thread",
                "");
    }
    for (int i = 0; i < count; i++)
        pthread_join(passes[i].thread, NULL);
    pthread_attr_destroy(&attributes);
    require(sqlite3_close(like.shared) == SQLITE_OK, "a statement was left open", "");
    compare(passes, count);
}

/* A query may fail, but not give other rows; with the limit lifted, it works again. */
static int count_refusals(const Pass *plain, int limit, int value) {
    int refusals = 0;
    sqlite3 *db = open_database(SQLITE_OPEN_NOMUTEX);
    run(db, "SELECT * FROM sqlite_master");
    for (int query = 0; query < query_count; query++) {
        int usual = sqlite3_limit(db, limit, value);
        Outcome outcome = run(db, queries[query]);
        sqlite3_limit(db, limit, usual);
        refusals += outcome.code != SQLITE_DONE;
        if (outcome.code != SQLITE_DONE)
            outcome = run(db, queries[query]);
        if (!is_same(outcome, plain->outcomes[query]))
            printf("limit %d at %d: other rows from %s\n", limit, value, queries[query]);
    }
    require(sqlite3_close(db) == SQLITE_OK, "a statement was left open", "");
    return refusals;
}

/* The values rise until every query works. */
static void under_limits(int top) {
    static Pass plain;
    run_all(&plain);
    int refusals = 0;
    for (int limit = 0; limit <= SQLITE_LIMIT_WORKER_THREADS; limit++) {
        /* With a length of 0, SQLite 3.32 frees its own stack in any CREATE TABLE. */
        for (int value = limit == SQLITE_LIMIT_LENGTH, count = 1; count; value += 1 + value / 2) {
            require(value <= top, "a limit must be higher than", "expected");
            refusals += count = count_refusals(&plain, limit, value);
        }
    }
    printf("%s, and the rest the same\n", refusals ? "some refused" : "none refused");
}

/* Each query runs often on one connection, so that memory that stays counted would add up. */
static void under_heap_limit(int kibibytes) {
    sqlite3 *db = open_database(SQLITE_OPEN_NOMUTEX);
    sqlite3_limit(db, SQLITE_LIMIT_WORKER_THREADS, 2);
    sqlite3_hard_heap_limit64(1024 * (sqlite3_int64)kibibytes);
    for (int query = 0; query < query_count; query++) {
        int code = run(db, queries[query]).code;
        for (int again = 0; again < 20; again++)
            require(run(db, queries[query]).code == code, "another end of", queries[query]);
        printf("%s\n", sqlite3_errstr(code == SQLITE_DONE ? SQLITE_OK : code));
    }
    require(sqlite3_close(db) == SQLITE_OK, "a statement was left open", "");
}

int main(int count, char **words) {
    require(count > 4 && count - 4 <= MOST_QUERIES, "usage: hosts MODE VALUE DATABASE QUERY...",
            "");
    const char *mode = words[1];
    int number = (int)strtol(words[2], NULL, 10);
    database = words[3];
    queries = words + 4;
    query_count = count - 4;
    install();
    if (strcmp(mode, "locale") == 0)
        in_locale(words[2]);
    else if (strcmp(mode, "stack") == 0)
        in_threads(1, (size_t)number * 1024, (Pass){.workers = 0});
    else if (strcmp(mode, "limits") == 0)
        under_limits(number);
    else if (strcmp(mode, "heap") == 0)
        under_heap_limit(number);
    else if (strcmp(mode, "shared") == 0)
        in_threads(number, 0, (Pass){.shared = open_database(SQLITE_OPEN_FULLMUTEX), .workers = 2});
    else
        in_threads(number, 0, (Pass){.workers = strcmp(mode, "workers") == 0 ? 2 : 0});
    return EXIT_SUCCESS;
}
