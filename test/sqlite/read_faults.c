/* Runs a query on a database file while each read of the file fails in turn or gives a corrupt
 * page, and while each row of the tables raises an error. Every run must give SQLite's own error
 * code and message, leave the connection usable, and leak nothing.
 *
 *     read_faults FILE SETUP QUERY    prints the undisturbed rows, or else what went wrong */
#include "outcome.h"

/* The smallest there is. With the padding, each row has a page of its own. */
enum { PAGE_SIZE = 512 };

enum { READ_BUDGET = 25000 };

static const Kind READ_FAULTS[] = {{"one read failing", EVENT_READ, false, SQLITE_IOERR},
                                   {"all reads failing", EVENT_READ, true, SQLITE_IOERR},
                                   {"a corrupt page", EVENT_READ, false, SQLITE_CORRUPT}};

/* A code that nothing else in a SELECT gives. */
static const Kind ROW_FAULT = {"a row failing", EVENT_ROW, false, SQLITE_CONSTRAINT};

static sqlite3_vfs *real_vfs;
static const sqlite3_io_methods *real_methods;

static int read_file(sqlite3_file *file, void *bytes, int size, sqlite3_int64 offset) {
    int code = real_methods->xRead(file, bytes, size, offset);
    bool corrupts = fault.armed && fault.kind->code == SQLITE_CORRUPT;
    if ((corrupts && offset < PAGE_SIZE) || !strikes(EVENT_READ))
        return code;
    memset(bytes, 0xff, (size_t)size);
    return corrupts ? code : SQLITE_IOERR_READ;
}

static int open_file(sqlite3_vfs *vfs, const char *name, sqlite3_file *file, int flags,
                     int *out_flags) {
    static sqlite3_io_methods methods;
    (void)vfs;
    int code = real_vfs->xOpen(real_vfs, name, file, flags, out_flags);
    if (code == SQLITE_OK && (flags & SQLITE_OPEN_MAIN_DB)) {
        real_methods = file->pMethods;
        methods = *real_methods;
        methods.xRead = read_file;
        file->pMethods = &methods;
    }
    return code;
}

static void install_vfs(void) {
    static sqlite3_vfs vfs;
    real_vfs = sqlite3_vfs_find(NULL);
    vfs = *real_vfs;
    vfs.zName = "faulty";
    vfs.xOpen = open_file;
    require(sqlite3_vfs_register(&vfs, 1) == SQLITE_OK, "no VFS", "");
}

static void tripwire(sqlite3_context *result, int count, sqlite3_value **values) {
    (void)count, (void)values;
    sqlite3_result_int(result, 1);
    if (strikes(EVENT_ROW)) {
        sqlite3_result_error(result, sqlite3_errstr(ROW_FAULT.code), -1);
        sqlite3_result_error_code(result, ROW_FAULT.code);
    }
}

/* Runs statements for each table, with its name in place of each @. */
static void for_each_table(sqlite3 *db, const char *statements) {
    static Outcome script;
    char *query = sqlite3_mprintf(
        "SELECT replace(%Q, '@', name) FROM sqlite_master WHERE type = 'table' AND rootpage",
        statements);
    run(db, query, &script);
    sqlite3_free(query);
    execute(db, script.text);
}

static void sweep(sqlite3 *db, const char *query, const Outcome *expected, const Kind *kind) {
    static Outcome outcome;
    sqlite3_db_release_memory(db); /* empties the cache of pages */
    long events = count_events(db, query, kind, &outcome);
    require(are_equal(&outcome, expected), "the outcome is", outcome.text);
    require(events > 1, "the query reads too little", "");
    for (long at = events; at > 0; at -= stride(events, READ_BUDGET)) {
        sqlite3_db_release_memory(db);
        arm(kind, at);
        run(db, query, &outcome);
        require(outcome.code == kind->code && strstr(outcome.text, sqlite3_errstr(kind->code)),
                "the outcome is", outcome.text);
        sqlite3_db_release_memory(db);
        require_recovery(db, query, expected);
    }
}

int main(int count, char **words) {
    static Outcome expected;
    require(count == 4, "usage: read_faults FILE SETUP QUERY", "");
    const char *path = words[1], *query = words[3];
    install_allocator();
    install_vfs();
    (void)remove(path);
    long blocks = live_blocks;
    sqlite3 *db = open_database(path, "PRAGMA page_size = 512; PRAGMA synchronous = off;"
                                      "PRAGMA journal_mode = memory; PRAGMA mmap_size = 0");
    execute(db, words[2]);
    for_each_table(db, "ALTER TABLE @ ADD padding; CREATE TEMP TABLE padded AS SELECT * FROM @;"
                       "UPDATE padded SET padding = zeroblob(300); DELETE FROM @;"
                       "INSERT INTO @ SELECT * FROM padded; DROP TABLE padded;");
    run(db, query, &expected);
    for (size_t i = 0; i < sizeof READ_FAULTS / sizeof *READ_FAULTS; i++)
        sweep(db, query, &expected, &READ_FAULTS[i]);
    sqlite3_create_function(db, "tripwire", 1, SQLITE_UTF8, NULL, tripwire, NULL, NULL);
    for_each_table(db, "CREATE TEMP VIEW @ AS SELECT * FROM main.@ WHERE tripwire(rowid);");
    sweep(db, query, &expected, &ROW_FAULT);
    close_database(db, blocks);
    (void)fputs(expected.text, stdout);
    return EXIT_SUCCESS;
}
