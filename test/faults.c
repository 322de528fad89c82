/* Runs a query while each of its allocations fails in turn, and while it is interrupted at each
 * call of the progress handler. Every run must give the undisturbed outcome or the fitting error,
 * leave the connection usable, and leak nothing.
 *
 *     faults SETUP QUERY    prints the undisturbed rows or error, or else what went wrong
 *     faults                does the same for the loading of the extension */
#include <sqlite3.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

int sqlite3_rail_init(sqlite3 *db, char **error, const sqlite3_api_routines *api);

/* A query with more calls of the progress handler is interrupted at this many, evenly spread. */
enum { MOST_INTERRUPTS = 500, OUTCOME_SIZE = 1 << 16 };

typedef enum { ONE_ALLOCATION, ALL_ALLOCATIONS, HANDLER, INTERRUPT, NO_FAULT } Kind;

static const char *const KIND_NAMES[] = {"one allocation failing", "all allocations failing",
                                         "the handler stopping", "an interrupt", "no fault"};

/* The fault strikes at the event of this number. Events are allocations, or progress calls. */
static struct {
    Kind kind;
    long at, events;
} fault = {.kind = NO_FAULT};

static sqlite3_mem_methods real_memory;
static long live_blocks;

typedef struct {
    int code;
    size_t size;
    char text[OUTCOME_SIZE]; /* the rows, or the message */
} Outcome;

static void require(bool condition, const char *what, const char *detail) {
    if (condition)
        return;
    printf("with %s at %ld: %s %s\n", KIND_NAMES[fault.kind], fault.at, what, detail);
    exit(EXIT_FAILURE);
}

static bool armed;

static bool allocation_fails(void) {
    if (!armed || fault.kind > ALL_ALLOCATIONS)
        return false;
    fault.events++;
    return fault.kind == ONE_ALLOCATION ? fault.events == fault.at : fault.events >= fault.at;
}

static void *allocate(int size) {
    void *block = allocation_fails() ? NULL : real_memory.xMalloc(size);
    live_blocks += block != NULL;
    return block;
}

static void *reallocate(void *block, int size) {
    return allocation_fails() ? NULL : real_memory.xRealloc(block, size);
}

static void release(void *block) {
    live_blocks--;
    real_memory.xFree(block);
}

static int on_progress(void *db) {
    if (!armed || fault.kind < HANDLER || ++fault.events != fault.at)
        return 0;
    if (fault.kind == INTERRUPT)
        sqlite3_interrupt(db);
    return fault.kind == HANDLER;
}

/* Without lookaside, SQLite's small allocations can fail too. */
static void install(void) {
    sqlite3_config(SQLITE_CONFIG_GETMALLOC, &real_memory);
    sqlite3_mem_methods memory = real_memory;
    memory.xMalloc = allocate;
    memory.xRealloc = reallocate;
    memory.xFree = release;
    require(sqlite3_config(SQLITE_CONFIG_MALLOC, &memory) == SQLITE_OK, "no allocator", "");
    sqlite3_config(SQLITE_CONFIG_LOOKASIDE, 0, 0);
    sqlite3_auto_extension((void (*)(void))sqlite3_rail_init);
}

static void arm(Kind kind, long at) {
    fault.kind = kind;
    fault.at = at;
    fault.events = 0;
    armed = true;
}

static void append(Outcome *outcome, const char *text) {
    size_t size = strlen(text);
    require(outcome->size + size < OUTCOME_SIZE, "the result is too long", "");
    memcpy(outcome->text + outcome->size, text, size + 1);
    outcome->size += size;
}

/* Turning the cells into text is this program's work, so nothing fails during it. */
static void append_row(Outcome *outcome, sqlite3_stmt *statement) {
    bool was_armed = armed;
    armed = false;
    for (int i = 0; i < sqlite3_column_count(statement); i++) {
        const char *cell = (const char *)sqlite3_column_text(statement, i);
        append(outcome, i ? "|" : "");
        append(outcome, cell ? cell : "NULL");
    }
    append(outcome, "\n");
    armed = was_armed;
}

/* Disarms the fault when the query has ended. */
static void run(sqlite3 *db, const char *query, Outcome *outcome) {
    sqlite3_stmt *statement = NULL;
    outcome->size = 0;
    append(outcome, "");
    int code = sqlite3_prepare_v2(db, query, -1, &statement, NULL);
    while (statement && (code = sqlite3_step(statement)) == SQLITE_ROW)
        append_row(outcome, statement);
    armed = false;
    outcome->code = code;
    if (code != SQLITE_DONE) {
        outcome->size = 0;
        append(outcome, "Error: ");
        append(outcome, sqlite3_errmsg(db));
    }
    sqlite3_finalize(statement);
}

static sqlite3 *open_database(const char *setup) {
    sqlite3 *db = NULL;
    require(sqlite3_open(":memory:", &db) == SQLITE_OK, "cannot open a database", "");
    int code = sqlite3_exec(db, setup, NULL, NULL, NULL);
    require(code == SQLITE_OK, "the set-up fails:", sqlite3_errmsg(db));
    sqlite3_progress_handler(db, 1, on_progress, db);
    return db;
}

static void close_database(sqlite3 *db, long blocks_before) {
    require(sqlite3_close(db) == SQLITE_OK, "a statement was left open", "");
    require(live_blocks == blocks_before, "memory leaked", "");
}

static bool are_equal(const Outcome *a, const Outcome *b) {
    return a->code == b->code && strcmp(a->text, b->text) == 0;
}

/* Returns whether the query got as far as the fault. */
static bool try_fault(sqlite3 *db, const char *query, const Outcome *expected, Kind kind, long at) {
    static Outcome outcome;
    arm(kind, at);
    run(db, query, &outcome);
    bool struck = fault.events >= at;
    int fitting = kind <= ALL_ALLOCATIONS ? SQLITE_NOMEM : SQLITE_INTERRUPT;
    /* If there is no memory to hand a message on, SQLite keeps the error and loses its text. */
    bool lost_message = kind <= ALL_ALLOCATIONS && outcome.code != SQLITE_DONE &&
                        outcome.code == expected->code &&
                        strcmp(outcome.text + strlen("Error: "), sqlite3_errstr(outcome.code)) == 0;
    require(are_equal(&outcome, expected) || (struck && (outcome.code == fitting || lost_message)),
            "the outcome is", outcome.text);
    run(db, query, &outcome);
    require(are_equal(&outcome, expected), "the next run gives", outcome.text);
    return struck;
}

/* Each run has a new connection, so that what happens at a function's first use fails too. */
static void fail_allocations(const char *setup, const char *query, const Outcome *expected) {
    for (Kind kind = ONE_ALLOCATION; kind <= ALL_ALLOCATIONS; kind++) {
        bool struck = true;
        for (long at = 1; struck; at++) {
            long blocks = live_blocks;
            sqlite3 *db = open_database(setup);
            struck = try_fault(db, query, expected, kind, at);
            close_database(db, blocks);
        }
        require(fault.at > 1, "no allocation was made", "");
    }
}

static void interrupt(const char *setup, const char *query, Outcome *expected) {
    long blocks = live_blocks;
    sqlite3 *db = open_database(setup);
    arm(NO_FAULT, 0);
    run(db, query, expected);
    long calls = fault.events;
    for (Kind kind = HANDLER; kind <= INTERRUPT; kind++)
        for (long at = 1; at <= calls; at += 1 + calls / MOST_INTERRUPTS)
            try_fault(db, query, expected, kind, at);
    close_database(db, blocks);
}

static void fail_loading(void) {
    for (Kind kind = ONE_ALLOCATION; kind <= ALL_ALLOCATIONS; kind++) {
        for (long at = 1; at == 1 || fault.events >= fault.at; at++) {
            long blocks = live_blocks;
            sqlite3 *db = NULL;
            arm(kind, at);
            int code = sqlite3_open(":memory:", &db);
            armed = false;
            if (code == SQLITE_OK)
                code = sqlite3_exec(db, "SELECT rail_version()", NULL, NULL, NULL);
            require(code == SQLITE_OK || code == SQLITE_NOMEM, "loading gives", sqlite3_errmsg(db));
            close_database(db, blocks);
        }
    }
}

int main(int count, char **words) {
    static Outcome expected;
    install();
    sqlite3_close(open_database("")); /* SQLite keeps some memory from its first use */
    if (count == 1) {
        fail_loading();
        return EXIT_SUCCESS;
    }
    require(count == 3, "usage: faults [SETUP QUERY]", "");
    interrupt(words[1], words[2], &expected);
    fail_allocations(words[1], words[2], &expected);
    (void)fputs(expected.text, stdout);
    return EXIT_SUCCESS;
}
