#include "sqlite/host/source.h"

#include "sqlite/host/snapshot.h"
#include "table/pipeline.h"

/* SQLite tells no such table from other errors by its message alone. */
static const char NO_SUCH_TABLE[] = "no such table: ";

/* Each dot is tried as the end of a schema's name, which is at most this long. */
enum { MAX_SCHEMA_SIZE = 256 };

typedef struct {
    Host *host;
    Text *sql;   /* the name as SQL */
    Text absent; /* the message if there is no such table */
    Text part, select;
    sqlite3_stmt *statement;
} NameAttempt;

static bool is_quoted(Value name) {
    const char *opening = name.size > 2 ? strchr("\"`'[", name.bytes[0]) : NULL;
    return opening && name.bytes[name.size - 1] == (*opening == '[' ? ']' : *opening);
}

static void add_part(NameAttempt *attempt, Value name, bool unquote) {
    Text *part = &attempt->part;
    bool quoted = unquote && is_quoted(name);
    text_reset(part);
    for (uint32_t i = quoted; i < name.size - quoted; i++) {
        text_add(part, name.bytes + i, 1);
        i += quoted && name.bytes[i] == name.bytes[0] && name.bytes[i + 1] == name.bytes[0];
    }
    text_add_quoted(attempt->sql, '"', text_string(part), part->bytes.count);
    text_add_string(&attempt->absent, text_string(part));
}

static void spell(NameAttempt *attempt, Value name, uint32_t dot, bool unquote) {
    text_reset(attempt->sql);
    text_reset(&attempt->absent);
    text_add_string(&attempt->absent, NO_SUCH_TABLE);
    if (dot) {
        add_part(attempt, value_text(name.bytes, dot), unquote);
        text_add_string(attempt->sql, ".");
        text_add_string(&attempt->absent, ".");
        name = value_text(name.bytes + dot + 1, name.size - dot - 1);
    }
    add_part(attempt, name, unquote);
}

/* Tries the name split at `dot`, or whole if that is 0. True once the search is over. */
static bool settles(NameAttempt *attempt, Value name, uint32_t dot, bool unquote) {
    Host *host = attempt->host;
    spell(attempt, name, dot, unquote);
    text_reset(&attempt->select);
    text_add_string(&attempt->select, "SELECT * FROM ");
    text_add_string(&attempt->select, text_string(attempt->sql));
    text_add_string(&attempt->select, " NOT INDEXED");
    if (!context_ok(&host->context))
        return true;
    sqlite3 *db = host->connection->db;
    int code = sqlite3_prepare_v2(db, text_string(&attempt->select), -1, &attempt->statement, NULL);
    if (code == SQLITE_ERROR && strcmp(sqlite3_errmsg(db), text_string(&attempt->absent)) == 0)
        return false;
    if (code != SQLITE_OK)
        host_fail(host, code, text_string(&attempt->absent) + strlen(NO_SUCH_TABLE));
    return true;
}

static void search(NameAttempt *attempt, Value name) {
    if (settles(attempt, name, 0, false) || (is_quoted(name) && settles(attempt, name, 0, true)))
        return;
    for (uint32_t dot = 1; dot + 1 < name.size && dot <= MAX_SCHEMA_SIZE; dot++)
        if (name.bytes[dot] == '.' &&
            (settles(attempt, name, dot, false) || settles(attempt, name, dot, true)))
            return;
}

static bool trusts_schema(sqlite3 *db) {
    int is_trusted = 1;
    sqlite3_db_config(db, SQLITE_DBCONFIG_TRUSTED_SCHEMA, -1, &is_trusted);
    return is_trusted;
}

/* Without trust, a virtual table is out of reach, as it is for a view. */
static bool is_at_home(Host *host, Value name, bool is_trusted) {
    Inquiry inquiry = {host, name.bytes};
    sqlite3_stmt *statement = inquiry_prepare(
        inquiry,
        sqlite3_mprintf("SELECT 1 FROM \"%w\".sqlite_master WHERE name = '%.*q' COLLATE "
                        "NOCASE AND (type = 'view' OR type = 'table' AND (rootpage OR %d))",
                        host->home, (int)name.size, name.bytes, is_trusted));
    bool is_there = inquiry_step(inquiry, statement);
    sqlite3_finalize(statement);
    return is_there;
}

static void search_from_home(NameAttempt *attempt, Value name) {
    Host *host = attempt->host;
    bool is_trusted = trusts_schema(host->connection->db);
    if (is_at_home(host, name, is_trusted)) {
        Text full = {.pool = attempt->part.pool};
        text_print(&full, "%s.", host->home);
        text_add(&full, name.bytes, name.size);
        if (context_ok(&host->context))
            settles(attempt, value_string(text_string(&full)), (uint32_t)strlen(host->home), false);
        return;
    }
    search(attempt, name);
    if (is_trusted || !attempt->statement)
        return;
    sqlite3_finalize(attempt->statement);
    attempt->statement = NULL;
    context_fail(&host->context, FAULT_NOT_ALLOWED,
                 "with trusted_schema off, a table of the database %s reads only its ordinary "
                 "tables and its views, and %s is none" HINT "Create the virtual table in temp",
                 name_show(host->home).text, value_show(name).text);
}

bool source_prepare_scan(Host *host, Value name, Text *sql, sqlite3_stmt **statement) {
    Pool pool = {.context = &host->context};
    NameAttempt attempt = {host, sql, {.pool = &pool}, {.pool = &pool}, {.pool = &pool}, NULL};
    if (!memchr(name.bytes, '\0', name.size))
        (host->home ? search_from_home : search)(&attempt, name);
    pool_clear(&pool);
    *statement = attempt.statement;
    return context_ok(&host->context);
}

/* The name of both the aggregate and the type of its pointer. */
static const char FEED[] = "rail_internal_feed";

typedef struct {
    Source source; /* first, so that run() finds the rest */
    Host *host;
    sqlite3_stmt *statement;
} Select;

/* One pass. Rows are visited later than they are fetched, so a failure here waits in a host of its
 * own until the rows before it have had their chance to fail first. */
typedef struct {
    Host host;
    Pool pool;
    Pipeline pipeline;
    bool stopped; /* by us, not by an error of SQLite's */
} Fetch;

static bool fetch_cell(Batch *batch, sqlite3_value *from, Value *cell) {
    if (!host_get_value(from, cell))
        return false;
    if (value_has_bytes(*cell))
        cell->bytes = batch_keep(batch, cell->bytes, cell->size);
    return true;
}

/* The same, with the two usual types kept in registers. */
static ALWAYS_INLINE bool fetch_cell_quickly(Batch *batch, sqlite3_value *from, Value *cell) {
    int type = sqlite3_value_type(from);
    if (type == SQLITE_INTEGER) {
        *cell = value_integer(sqlite3_value_int64(from));
        return true;
    }
    const char *text = type == SQLITE_TEXT ? (const char *)sqlite3_value_text(from) : NULL;
    if (!text)
        return type != SQLITE_TEXT && fetch_cell(batch, from, cell);
    uint32_t size = (uint32_t)sqlite3_value_bytes(from);
    *cell = value_text(batch_keep(batch, text, size), size);
    return true;
}

/* The columns come last to first, since SQLite then decodes a record's header in one go. */
static bool fetch_all_cells(Batch *batch, sqlite3_value **first, Value *cells) {
    for (size_t column = 0; column < batch->width; column++)
        if (!fetch_cell(batch, *(first - column), &cells[column]))
            return false;
    return true;
}

static inline bool is_plainly_filled(const Value *cell) {
    return cell->type == VALUE_INTEGER ||
           (cell->type == VALUE_TEXT && cell->size && (signed char)cell->bytes[0] > ' ');
}

static ALWAYS_INLINE bool fetch_cells(Batch *batch, const Pass *pass, sqlite3_value **first) {
    Value *cells = batch_row(batch, batch->count);
    const uint32_t *column = pass->columns;
    if (!pass->column_count)
        return fetch_all_cells(batch, first, cells);
    for (const uint32_t *end = column + pass->column_count; column < end; column++)
        if (!fetch_cell_quickly(batch, *(first - *column), &cells[*column]))
            return false;
    const Value *lead = &cells[pass->columns[0]];
    return is_plainly_filled(lead) || !value_is_blank(*lead) ||
           fetch_all_cells(batch, first, cells);
}

static ALWAYS_INLINE bool fetch_row(Fetch *fetch, sqlite3_value **first) {
    Batch *batch = &fetch->pipeline.batch;
    if (!fetch_cells(batch, fetch->pipeline.pass, first))
        return context_out_of_memory(&fetch->host.context);
    batch->count++;
    if (!batch_is_full(batch) || pipeline_send(&fetch->pipeline))
        return true;
    fetch->stopped = true;
    return false;
}

static void feed_row(sqlite3_context *result, int count, sqlite3_value **values) {
    Fetch **fetch = sqlite3_aggregate_context(result, sizeof(Fetch *));
    if (!fetch) {
        sqlite3_result_error_nomem(result);
        return;
    }
    if (!*fetch && count)
        *fetch = sqlite3_value_pointer(values[0], FEED);
    if (!*fetch || !fetch_row(*fetch, values + count - 1))
        sqlite3_result_error(result, "rail_internal_feed is only for the extension's own use", -1);
}

static void feed_end(sqlite3_context *result) {
    sqlite3_result_int(result, 1);
}

int source_register(sqlite3 *db) {
    return sqlite3_create_function(db, FEED, -1, SQLITE_UTF8 | SQLITE_DIRECTONLY, NULL, NULL,
                                   feed_row, feed_end);
}

/* Prepares an aggregate over the table that is handed each row, which takes two thirds of the time
 * of stepping. NULL where that cannot be, as with more columns than a function has arguments. */
static sqlite3_stmt *prepare_feed(const Source *source, Fetch *fetch) {
    Text sql = {.pool = &fetch->pool};
    text_add_string(&sql, "SELECT ");
    text_add_string(&sql, FEED);
    text_add_string(&sql, "(?1");
    for (uint32_t i = source->column_count; i--;) {
        text_add_string(&sql, ", s.");
        text_add_quoted(&sql, '"', source->column_names[i], strlen(source->column_names[i]));
    }
    text_add_string(&sql, ") FROM ");
    text_add_string(&sql, source->sql);
    text_add_string(&sql, " AS s NOT INDEXED");
    if (!context_ok(&fetch->host.context))
        return NULL;
    sqlite3_stmt *feed = NULL;
    int code = sqlite3_prepare_v2(fetch->host.connection->db, text_string(&sql), -1, &feed, NULL);
    if (code == SQLITE_OK)
        sqlite3_bind_pointer(feed, 1, fetch, FEED, NULL);
    else if (code != SQLITE_ERROR && code != SQLITE_AUTH)
        host_fail(&fetch->host, code, source->name);
    return feed;
}

/* Returns SQLite's last code. */
static int step_through(const Select *select, Fetch *fetch) {
    int count = (int)select->source.column_count, code = SQLITE_OK;
    sqlite3_value **values = pool_alloc(&fetch->pool, (size_t)count, sizeof(sqlite3_value *));
    while (values && (code = sqlite3_step(select->statement)) == SQLITE_ROW) {
        if (sqlite3_column_count(select->statement) != count) {
            context_fail(&fetch->host.context, FAULT_SQLITE,
                         "table %s: its columns have just been changed. Run the query again",
                         name_show(select->source.name).text);
            break;
        }
        for (int column = 0; column < count; column++)
            values[count - 1 - column] = sqlite3_column_value(select->statement, column);
        if (!fetch_row(fetch, values + count - 1))
            break;
    }
    return code;
}

static void fetch_rows(const Select *select, Fetch *fetch) {
    sqlite3_stmt *feed = select->source.sql ? prepare_feed(&select->source, fetch) : NULL;
    if (!context_ok(&fetch->host.context))
        return;
    int code = feed ? sqlite3_step(feed) : SQLITE_DONE;
    /* An authorizer that ignores a function leaves a NULL in its place. */
    if (code == SQLITE_DONE || (code == SQLITE_ROW && !sqlite3_column_int(feed, 0))) {
        sqlite3_reset(feed);
        code = step_through(select, fetch);
    }
    if (code != SQLITE_ROW && code != SQLITE_DONE && !fetch->stopped)
        host_fail(&fetch->host, code, select->source.name);
    sqlite3_finalize(feed);
    sqlite3_reset(select->statement);
}

static bool run(Source *source, const Pass *pass) {
    Select *select = (Select *)source;
    Host *host = select->host;
    Fetch fetch = {.pool.context = &fetch.host.context};
    host_begin(&fetch.host, host->connection);
    if (pipeline_begin(&fetch.pipeline, pass, &host->context, &fetch.pool, source->column_count))
        fetch_rows(select, &fetch);
    pipeline_end(&fetch.pipeline);
    pool_clear(&fetch.pool);
    if (!fetch.pipeline.is_refused && !context_ok(&fetch.host.context) &&
        context_ok(&host->context)) {
        host->context.failure = fetch.host.context.failure;
        host->context.status = fetch.host.context.status;
        host->code = fetch.host.code;
    }
    return context_ok(&host->context);
}

/* The names are copied because SQLite frees them if it prepares the statement again. */
static bool describe(Select *select, Pool *pool) {
    Source *source = &select->source;
    source->column_count = (uint32_t)sqlite3_column_count(select->statement);
    source->column_names = pool_alloc(pool, source->column_count, sizeof(const char *));
    for (uint32_t i = 0; context_ok(pool->context) && i < source->column_count; i++) {
        const char *name = sqlite3_column_name(select->statement, (int)i);
        if (!name)
            return context_out_of_memory(pool->context);
        source->column_names[i] = pool_copy(pool, name, strlen(name));
    }
    return context_ok(pool->context);
}

/* A build of SQLite can be without declared types. */
static bool describe_types(Select *select, Pool *pool) {
    Source *source = &select->source;
#ifndef SQLITE_CORE
    if (!sqlite3_column_decltype)
        return true;
#endif
    source->column_types = pool_alloc(pool, source->column_count, sizeof(const char *));
    while (context_ok(pool->context) && source->typed_count < source->column_count) {
        const char *type = sqlite3_column_decltype(select->statement, (int)source->typed_count);
        source->column_types[source->typed_count++] =
            type ? pool_copy(pool, type, strlen(type)) : "";
    }
    return context_ok(pool->context);
}

bool source_read(Host *host, sqlite3_stmt *statement, const char *name, const char *sql,
                 Table *table, PartReading *part) {
    Select select = {{.name = name, .sql = sql, .run = run}, host, statement};
    Pool pool = {.context = &host->context};
    bool is_described =
        describe(&select, &pool) && (!table->options.tap || describe_types(&select, &pool));
    Source *source =
        is_described ? snapshot_or_source(host, statement, &select.source, &pool) : NULL;
    bool ok = source && (part ? part_read(part, table, source) : table_read(table, source));
    pool_clear(&pool);
    return ok;
}
