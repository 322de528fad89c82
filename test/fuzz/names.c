/* Fuzzes the names of tables and columns. The input is one name, and is tried as each, and
 * as the argument `columns`. */
#include <stdio.h>

#include "fuzz.h"

enum { LONGEST = 300 };

static const char ROWS[] = "VALUES ('R', 'A', 0, 10), ('R', 'B', 5, 12)";

/* Whatever a name holds, it is never run. */
static int allow_reading(void *unused, int action, const char *first, const char *second,
                         const char *schema, const char *view) {
    (void)unused, (void)second, (void)schema, (void)view;
    /* Declaring a virtual table, as a name may cause, counts as an update of the schema. */
    bool declares = action == SQLITE_UPDATE && strcmp(first, "sqlite_master") == 0;
    require(declares || action == SQLITE_SELECT || action == SQLITE_READ ||
                action == SQLITE_FUNCTION || action == SQLITE_PRAGMA,
            "a call only reads", first ? first : "");
    return SQLITE_OK;
}

/* The source must give the one conflict of ROWS, or be refused. */
static bool is_read(sqlite3 *db, const char *source) {
    const char *query = "SELECT count(*) = 1 AND overlap = 5 FROM conflict_pairs(NULL, %Q)";
    sqlite3_set_authorizer(db, allow_reading, NULL);
    bool accepted = fuzz_run(db, query, source) == SQLITE_OK;
    if (accepted)
        require(fuzz_ask(db, query, source), "the conflict is found", source);
    else
        require_refusal(db, "conflict_pairs");
    sqlite3_set_authorizer(db, NULL, NULL);
    return accepted;
}

static void try_as_table(sqlite3 *db, const char *name) {
    if (sqlite3_stricmp(name, "conflict_pairs") == 0)
        return; /* such a table would hide the function */
    require(!is_read(db, name), "a table that is not there is refused", name);
    if (fuzz_run(db, "CREATE TABLE \"%w\" (resource, train, start, end); INSERT INTO \"%w\" %s",
                 name, name, ROWS) != SQLITE_OK)
        return;
    if (value_is_blank(value_string(name)))
        return; /* that means the default table */
    char spelling[2 * LONGEST + 10];
    sqlite3_snprintf(sizeof spelling, spelling, "main.\"%w\"", name);
    require(is_read(db, spelling), "a table is found with its schema and quotes", spelling);
    require(is_read(db, spelling + strlen("main.")), "a table is found with quotes", spelling);
    require(is_read(db, name), "a table is found by its name", name);
}

/* Whether it is "resource" in any case, with blanks, hyphens and underscores anywhere. */
static bool spells_resource(const char *name) {
    const char *wanted = "resource";
    for (; *name; name++)
        if (!strchr(" -_", *name) && (!*wanted || sqlite3_strnicmp(name, wanted++, 1) != 0))
            return false;
    return !*wanted;
}

static void try_as_column(sqlite3 *db, const char *name) {
    if (fuzz_run(db,
                 "CREATE TEMP TABLE renamed (\"%w\", train, start, end); INSERT INTO "
                 "temp.renamed %s",
                 name, ROWS) != SQLITE_OK)
        return;
    bool accepted = is_read(db, "temp.renamed");
    require(accepted || !spells_resource(name), "a column is found however it is spelled", name);
    fuzz_run(db, "SELECT count(*) FROM rail_check('temp.renamed') WHERE columns = %Q AND notes = 1",
             name);
    fuzz_run(db,
             "SELECT * FROM conflict_pairs(NULL, 'temp.renamed') WHERE columns = "
             "'resource = train + ' || %Q",
             name);
    if (fuzz_run(db, "CREATE TEMP VIEW wider AS SELECT 'R' AS resource, * FROM temp.renamed") ==
        SQLITE_OK)
        fuzz_ask(db, "SELECT count(*) FROM rail_check('temp.wider', 'allocations')");
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    char name[LONGEST + 1] = {0};
    memcpy(name, bytes, size < LONGEST ? size : LONGEST);
    sqlite3 *db = fuzz_open();
    try_as_table(db, name);
    try_as_column(db, name);
    fuzz_close(db);
    return 0;
}
