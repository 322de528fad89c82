/* What the programs that inject faults share: they count SQLite's memory, run a query, and compare
 * its outcome with the undisturbed one. The extension's worker threads allocate too. */
#ifndef RAIL_TEST_OUTCOME_H
#define RAIL_TEST_OUTCOME_H

#include <sqlite3.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

int sqlite3_rail_init(sqlite3 *db, char **error, const sqlite3_api_routines *api);

enum { OUTCOME_SIZE = 1 << 16 };

typedef struct {
    int code;
    size_t size;
    char text[OUTCOME_SIZE]; /* the rows, or the message */
} Outcome;

typedef enum { EVENT_ALLOCATION, EVENT_PROGRESS, EVENT_READ, EVENT_ROW } Event;

typedef struct {
    const char *name;
    Event event;
    bool lasts; /* it strikes at all later events too */
    int code;   /* the error that fits */
} Kind;

/* The fault strikes at the event of this number, counted from 1. Only the counters change while
 * a statement runs. */
static struct {
    const Kind *kind;
    long at;
    atomic_long events;
    bool armed;
} fault;

static sqlite3_mem_methods real_memory;
static atomic_long live_blocks;

static inline void require(bool condition, const char *what, const char *detail) {
    if (condition)
        return;
    printf("with %s at %ld: %s %s\n", fault.kind ? fault.kind->name : "no fault", fault.at, what,
           detail);
    exit(EXIT_FAILURE);
}

/* At 0, it only counts the events. */
static inline void arm(const Kind *kind, long at) {
    fault.kind = kind;
    fault.at = at;
    fault.events = 0;
    fault.armed = true;
}

static inline bool strikes(Event event) {
    if (!fault.armed || fault.kind->event != event)
        return false;
    long number = ++fault.events;
    return fault.at && (fault.kind->lasts ? number >= fault.at : number == fault.at);
}

static inline bool has_struck(void) {
    return fault.events >= fault.at;
}

static inline void *allocate(int size) {
    void *block = strikes(EVENT_ALLOCATION) ? NULL : real_memory.xMalloc(size);
    live_blocks += block != NULL;
    return block;
}

static inline void *reallocate(void *block, int size) {
    return strikes(EVENT_ALLOCATION) ? NULL : real_memory.xRealloc(block, size);
}

static inline void release(void *block) {
    live_blocks--;
    real_memory.xFree(block);
}

static inline void execute(sqlite3 *db, const char *sql) {
    int code = sqlite3_exec(db, sql, NULL, NULL, NULL);
    require(code == SQLITE_OK, sql, sqlite3_errmsg(db));
}

static inline sqlite3 *open_database(const char *path, const char *setup) {
    sqlite3 *db = NULL;
    require(sqlite3_open(path, &db) == SQLITE_OK, "cannot open", path);
    execute(db, setup);
    return db;
}

static inline void close_database(sqlite3 *db, long blocks_before) {
    require(sqlite3_close(db) == SQLITE_OK, "a statement was left open", "");
    require(live_blocks == blocks_before, "memory leaked", "");
}

/* Without lookaside, SQLite's small allocations can fail too. */
static inline void install_allocator(void) {
    sqlite3_config(SQLITE_CONFIG_GETMALLOC, &real_memory);
    sqlite3_mem_methods memory = real_memory;
    memory.xMalloc = allocate;
    memory.xRealloc = reallocate;
    memory.xFree = release;
    require(sqlite3_config(SQLITE_CONFIG_MALLOC, &memory) == SQLITE_OK, "no allocator", "");
    sqlite3_config(SQLITE_CONFIG_LOOKASIDE, 0, 0);
    sqlite3_auto_extension((void (*)(void))sqlite3_rail_init);
    sqlite3_close(open_database(":memory:", "")); /* SQLite keeps some memory from its first use */
}

static inline void append(Outcome *outcome, const char *text) {
    size_t size = strlen(text);
    require(outcome->size + size < OUTCOME_SIZE, "the result is too long", "");
    memcpy(outcome->text + outcome->size, text, size + 1);
    outcome->size += size;
}

/* Turning the cells into text is this program's work, so nothing fails during it. */
static inline void append_row(Outcome *outcome, sqlite3_stmt *statement) {
    bool was_armed = fault.armed;
    fault.armed = false;
    for (int i = 0; i < sqlite3_column_count(statement); i++) {
        const char *cell = (const char *)sqlite3_column_text(statement, i);
        append(outcome, i ? "|" : "");
        append(outcome, cell ? cell : "NULL");
    }
    append(outcome, "\n");
    fault.armed = was_armed;
}

/* Disarms the fault when the query has ended. */
static inline void run(sqlite3 *db, const char *query, Outcome *outcome) {
    sqlite3_stmt *statement = NULL;
    outcome->size = 0;
    append(outcome, "");
    int code = sqlite3_prepare_v2(db, query, -1, &statement, NULL);
    while (statement && (code = sqlite3_step(statement)) == SQLITE_ROW)
        append_row(outcome, statement);
    fault.armed = false;
    outcome->code = code;
    if (code != SQLITE_DONE) {
        outcome->size = 0;
        append(outcome, "Error: ");
        append(outcome, sqlite3_errmsg(db));
    }
    sqlite3_finalize(statement);
}

static inline long count_events(sqlite3 *db, const char *query, const Kind *kind,
                                Outcome *outcome) {
    arm(kind, 0);
    run(db, query, outcome);
    return fault.events;
}

/* A sweep takes the square of its events. So a long query is struck only at every so many, which
 * keeps the events of all its runs within a budget. */
static inline long stride(long events, long budget) {
    return 1 + (long)((long long)events * events / 2 / budget);
}

static inline bool are_equal(const Outcome *a, const Outcome *b) {
    return a->code == b->code && strcmp(a->text, b->text) == 0;
}

static inline void require_recovery(sqlite3 *db, const char *query, const Outcome *expected) {
    static Outcome outcome;
    run(db, query, &outcome);
    require(are_equal(&outcome, expected), "the next run gives", outcome.text);
}

#endif
