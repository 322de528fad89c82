#include "fuzz.h"

#include <sanitizer/common_interface_defs.h>
#include <stdio.h>
#include <stdlib.h>

int sqlite3_rail_init(sqlite3 *db, char **error, const sqlite3_api_routines *api);

static sqlite3_str *script;
static sqlite3_int64 memory_before;

static void show_script(void) {
    if (script && sqlite3_str_length(script))
        (void)fprintf(stderr, "-- The SQL so far:\n%s-- End of the SQL\n",
                      sqlite3_str_value(script));
}

void require(bool holds, const char *property, const char *detail) {
    if (holds)
        return;
    show_script();
    (void)fprintf(stderr, "FAILED: %s: %s\n", property, detail);
    abort();
}

sqlite3 *fuzz_open(void) {
    sqlite3 *db = NULL;
    __sanitizer_set_death_callback(show_script);
    sqlite3_auto_extension((void (*)(void))sqlite3_rail_init);
    sqlite3_test_control(SQLITE_TESTCTRL_PRNG_SEED, 1, NULL);
    memory_before = sqlite3_memory_used();
    require(sqlite3_open(":memory:", &db) == SQLITE_OK, "the extension loads", sqlite3_errmsg(db));
    script = sqlite3_str_new(NULL);
    return db;
}

void fuzz_close(sqlite3 *db) {
    require(sqlite3_close(db) == SQLITE_OK, "no statement is left open", "");
    sqlite3_free(sqlite3_str_finish(script));
    script = NULL;
    require(sqlite3_memory_used() == memory_before, "all memory is freed", "");
}

static int keep_first(void *first, int count, char **cells, char **names) {
    (void)count, (void)names;
    *(int64_t *)first = cells[0] ? strtoll(cells[0], NULL, 10) : 0;
    return 0;
}

static int run(sqlite3 *db, int64_t *first, const char *format, va_list arguments) {
    char *sql = sqlite3_vmprintf(format, arguments);
    sqlite3_str_appendf(script, "%s;\n", sql);
    int code = sqlite3_exec(db, sql, first ? keep_first : NULL, first, NULL);
    sqlite3_free(sql);
    return code;
}

int fuzz_run(sqlite3 *db, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    int code = run(db, NULL, format, arguments);
    va_end(arguments);
    return code;
}

int64_t fuzz_ask(sqlite3 *db, const char *format, ...) {
    int64_t first = 0;
    va_list arguments;
    va_start(arguments, format);
    int code = run(db, &first, format, arguments);
    va_end(arguments);
    require(code == SQLITE_OK, "the last statement succeeds", sqlite3_errmsg(db));
    return first;
}

/* By the table of well-formed byte sequences in the Unicode standard. */
bool is_utf8(const char *bytes, size_t size) {
    const uint8_t *at = (const uint8_t *)bytes, *end = at + size;
    while (at < end) {
        int lead = *at++, more = (lead >= 0xc2) + (lead >= 0xe0) + (lead >= 0xf0);
        int low = lead == 0xe0 ? 0xa0 : lead == 0xf0 ? 0x90 : 0x80;
        int high = lead == 0xed ? 0x9f : lead == 0xf4 ? 0x8f : 0xbf;
        if (lead >= 0x80 && (!more || lead > 0xf4))
            return false;
        for (; more; more--, at++, low = 0x80, high = 0xbf)
            if (at == end || *at < low || *at > high)
                return false;
    }
    return true;
}

void require_refusal(sqlite3 *db, const char *function) {
    const char *message = sqlite3_errmsg(db);
    require(sqlite3_errcode(db) == SQLITE_ERROR, "a refusal has the code SQLITE_ERROR", message);
    require(strncmp(message, function, strlen(function)) == 0, "it names the function", message);
    require(is_utf8(message, strlen(message)), "it is UTF-8", message);
    require(sqlite3_strglob("*Please report this", message) != 0, "the answer passes its own check",
            message);
}
