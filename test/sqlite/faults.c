/* Runs a query while each of its allocations fails in turn, and while it is interrupted at each
 * call of the progress handler. Every run must give the undisturbed outcome or the fitting error,
 * leave the connection usable, and leak nothing.
 *
 *     faults SETUP QUERY         prints the undisturbed rows or error, or else what went wrong
 *     faults SETUP QUERY RUNS    leaves out a function's first use on a connection, and spreads at
 *                                most so many runs of each kind over the query, unless that is 0
 *     faults                     does the same for the loading of the extension */
#include "outcome.h"

enum { PROGRESS_BUDGET = 2000000 };

/* A run repeats the one before it as far as that got, so only some are repeated to their end. */
enum { RUNS_BETWEEN_RECOVERIES = 16 };

static const Kind SHORTAGES[] = {{"one allocation failing", EVENT_ALLOCATION, false, SQLITE_NOMEM},
                                 {"all allocations failing", EVENT_ALLOCATION, true, SQLITE_NOMEM}};
static const Kind STOPS[] = {{"the handler stopping", EVENT_PROGRESS, false, SQLITE_INTERRUPT},
                             {"an interrupt", EVENT_PROGRESS, false, SQLITE_INTERRUPT}};

static const char *setup, *query;
static long most_runs;
static Outcome expected;
static _Thread_local bool is_main_thread;

static int on_progress(void *db) {
    require(is_main_thread, "a worker thread ran the progress handler", "");
    if (!strikes(EVENT_PROGRESS))
        return 0;
    if (fault.kind == STOPS)
        return 1;
    sqlite3_interrupt(db);
    return 0;
}

/* If there is no memory to hand a message on, SQLite keeps the error and loses its text. */
static bool has_lost_message(const Outcome *outcome) {
    return fault.kind->code == SQLITE_NOMEM && outcome->code != SQLITE_DONE &&
           outcome->code == expected.code &&
           strcmp(outcome->text + strlen("Error: "), sqlite3_errstr(outcome->code)) == 0;
}

static void try_fault(sqlite3 *db, const Kind *kind, long at) {
    static Outcome outcome;
    static long runs;
    arm(kind, at);
    run(db, query, &outcome);
    require(are_equal(&outcome, &expected) ||
                (has_struck() && (outcome.code == kind->code || has_lost_message(&outcome))),
            "the outcome is", outcome.text);
    /* This also reads a schema again that the fault made SQLite drop. */
    execute(db, "SELECT 1 FROM sqlite_master LIMIT 1");
    if (++runs % RUNS_BETWEEN_RECOVERIES == 0)
        require_recovery(db, query, &expected);
}

static long count_allocations_to_prepare(sqlite3 *db) {
    sqlite3_stmt *statement = NULL;
    arm(SHORTAGES, 0);
    sqlite3_prepare_v2(db, query, -1, &statement, NULL);
    fault.armed = false;
    sqlite3_finalize(statement);
    return fault.events;
}

/* How far into a connection's first run there are allocations that later runs do not make. */
static long measure_first_use(void) {
    sqlite3 *db = open_database(":memory:", setup);
    long to_prepare = count_allocations_to_prepare(db);
    long first = count_events(db, query, SHORTAGES, &expected);
    long second = count_events(db, query, SHORTAGES, &expected);
    sqlite3_close(db);
    return first == second ? to_prepare : to_prepare + first;
}

static void fail_first_use(const Kind *kind, long allocations) {
    for (long at = 1; at <= allocations && (at == 1 || has_struck()); at++) {
        long blocks = live_blocks;
        sqlite3 *db = open_database(":memory:", setup);
        try_fault(db, kind, at);
        close_database(db, blocks);
    }
}

static long step_for(long events, long least) {
    return most_runs && events / most_runs >= least ? 1 + events / most_runs : least;
}

static void fail_allocations(const Kind *kind) {
    long blocks = live_blocks;
    sqlite3 *db = open_database(":memory:", setup);
    require_recovery(db, query, &expected);
    long step = step_for(count_events(db, query, kind, &expected), 1);
    for (long at = 1; at == 1 || has_struck(); at += step)
        try_fault(db, kind, at);
    require(fault.at > 1, "no allocation was made", "");
    close_database(db, blocks);
}

static void interrupt(const Kind *kind) {
    long blocks = live_blocks;
    sqlite3 *db = open_database(":memory:", setup);
    sqlite3_progress_handler(db, 1, on_progress, db);
    long calls = count_events(db, query, kind, &expected);
    for (long at = 1; at <= calls; at += step_for(calls, stride(calls, PROGRESS_BUDGET)))
        try_fault(db, kind, at);
    require_recovery(db, query, &expected);
    close_database(db, blocks);
}

static void fail_loading(const Kind *kind) {
    for (long at = 1; at == 1 || has_struck(); at++) {
        long blocks = live_blocks;
        sqlite3 *db = NULL;
        arm(kind, at);
        int code = sqlite3_open(":memory:", &db);
        fault.armed = false;
        if (code == SQLITE_OK)
            code = sqlite3_exec(db, "SELECT rail_version()", NULL, NULL, NULL);
        require(code == SQLITE_OK || code == SQLITE_NOMEM, "loading gives", sqlite3_errmsg(db));
        close_database(db, blocks);
    }
}

int main(int count, char **words) {
    is_main_thread = true;
    install_allocator();
    if (count == 1) {
        fail_loading(&SHORTAGES[0]);
        fail_loading(&SHORTAGES[1]);
        return EXIT_SUCCESS;
    }
    require(count == 3 || count == 4, "usage: faults [SETUP QUERY [RUNS]]", "");
    setup = words[1];
    query = words[2];
    most_runs = count == 4 ? strtol(words[3], NULL, 10) : 0;
    long first_use = count == 3 ? measure_first_use() : 0;
    for (int i = 0; i < 2; i++) {
        interrupt(&STOPS[i]);
        fail_first_use(&SHORTAGES[i], first_use);
        fail_allocations(&SHORTAGES[i]);
    }
    (void)fputs(expected.text, stdout);
    return EXIT_SUCCESS;
}
