#include "sqlite/host/watch.h"

#include "base/system.h"
#include "search/budget.h"
#include "sqlite/host/inquiry.h"
#include "value/json.h"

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

bool watch_poll(Host *host) {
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
