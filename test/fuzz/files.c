/* Fuzzes the reader of CSV. The input is a file, in which a caret stands for a line feed too, since
 * a seed is one line. Its length picks an option. */
#include "fuzz.h"

enum { LONGEST = 1000 };

static const char *const OPTIONS[] = {"",           "",           "",
                                      "header = 0", "header = 2", "encoding = UTF-16LE"};

/* The three ways to the rows agree on whether the file can be read, and on how many it has. */
static void compare_readings(sqlite3 *db, const char *file) {
    if (fuzz_run(db, "SELECT *, titles, line_end FROM rail_file_info(%s)", file) != SQLITE_OK) {
        require_refusal(db, "rail_file_info");
        return;
    }
    require(fuzz_run(db, "CREATE VIRTUAL TABLE temp.t USING %s", file) == SQLITE_OK,
            "a file with a header is a table", sqlite3_errmsg(db));
    bool is_read = fuzz_run(db, "SELECT * FROM rail_file_notes(%s)", file) == SQLITE_OK;
    if (!is_read)
        require_refusal(db, "rail_file_notes");
    require((fuzz_run(db, "SELECT * FROM t") == SQLITE_OK) == is_read, "the table reads alike", "");
    require(!is_read ||
                fuzz_ask(db,
                         "SELECT count(*) = (SELECT count(*) FROM t) AND count(*) = "
                         "count(DISTINCT line) AND total(json_array_length(cells) <> (SELECT "
                         "count(*) FROM pragma_table_info('t'))) = 0 FROM rail_file_rows(%s)",
                         file),
            "each row has a line of its own, and is as wide as the header", "");
    fuzz_run(db, "DROP TABLE t");
}

static void compare_with_check(sqlite3 *db, const char *file) {
    if (fuzz_run(db, "SELECT * FROM conflict_pairs(NULL, %s)", file) == SQLITE_OK)
        require(!fuzz_ask(db, "SELECT count(*) FROM rail_check(%s, 'allocations')", file),
                "rail_check finds no fault in what a function takes", "");
    else
        require_refusal(db, "conflict_pairs");
    if (fuzz_run(db, "SELECT * FROM rail_check(%s) WHERE notes = 1", file) != SQLITE_OK)
        require_refusal(db, "rail_check");
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    sqlite3 *db = fuzz_open();
    sqlite3_str *call = sqlite3_str_new(db);
    sqlite3_str_appendall(call, "rail_file(x'");
    for (size_t i = 0; i < size && i < LONGEST; i++)
        sqlite3_str_appendf(call, "%02x", bytes[i] == '^' ? '\n' : bytes[i]);
    sqlite3_str_appendf(call, "', %Q)", OPTIONS[size % COUNT_OF(OPTIONS)]);
    char *file = sqlite3_str_finish(call);
    compare_readings(db, file);
    compare_with_check(db, file);
    sqlite3_free(file);
    fuzz_close(db);
    return 0;
}
