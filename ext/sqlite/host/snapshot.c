#include "sqlite/host/snapshot.h"

#include "sqlite/host/bytecode.h"
#include "sqlite/host/statements.h"
#include "table/row_store.h"

/* Rows are kept in chunks, since one block of memory has a limit. */
enum { CHUNK_SIZE = 1 << 20, TICKS_PER_CELL = 5 };

typedef struct Snapshot {
    struct Snapshot *next;
    const char *sql;
    bool is_needed, is_taken;
    RowLayout layout;
    ARRAY(RowStore) chunks;
} Snapshot;

typedef struct {
    Source source; /* first, so that replay() finds the rest */
    Host *host;
    Snapshot *snapshot;
    Pool *pool; /* for the rows, while it is taken */
} SnapshotSource;

static bool writes_tree(const StatementFacts *facts, const Instruction *open) {
    for (int i = 0; i < facts->written_count; i++)
        if (i == MAX_WRITTEN_TREES ||
            (facts->written[i].database == open->p3 && facts->written[i].root_page == open->p2))
            return true;
    return false;
}

/* A call in a trigger sees the state of that moment, and is over before the next one. */
static bool reads_what_is_written(Host *host, sqlite3_stmt *writer, sqlite3_stmt *select) {
    const StatementFacts *facts = statement_facts(host, writer);
    if (!facts->calls_itself)
        return false;
    Pool pool = {.context = &host->context};
    Bytecode bytecode;
    bool reads = !bytecode_read(host, select, &pool, &bytecode);
    for (size_t i = 0; !reads && i < bytecode.count; i++)
        reads = instruction_opens_tree(&bytecode.at[i]) && writes_tree(facts, &bytecode.at[i]);
    pool_clear(&pool);
    return reads;
}

/* NULL where there are none. With values, the same text is not the same query. */
static Snapshot *find(Host *host, sqlite3_stmt *select) {
    Snapshots *snapshots = host->connection->snapshots;
    const char *sql = snapshots ? sqlite3_sql(select) : NULL;
    if (!sql || sqlite3_bind_parameter_count(select))
        return NULL;
    for (Snapshot *snapshot = snapshots->first; snapshot; snapshot = snapshot->next)
        if (strcmp(snapshot->sql, sql) == 0)
            return snapshot;
    Pool pool = {.context = &host->context};
    Snapshot *snapshot = pool_alloc(&pool, 1, sizeof *snapshot + strlen(sql) + 1);
    if (!snapshot)
        return NULL;
    pool_adopt(&snapshots->pool, &pool);
    *snapshot = (Snapshot){snapshots->first, memcpy(snapshot + 1, sql, strlen(sql) + 1),
                           .is_needed = reads_what_is_written(host, snapshots->writer, select)};
    return snapshots->first = snapshot;
}

bool snapshot_is_needed(Host *host, sqlite3_stmt *select) {
    const Snapshot *snapshot = find(host, select);
    return snapshot && snapshot->is_needed;
}

static bool keep_row(void *visitor, const Value *cells) {
    const SnapshotSource *taker = visitor;
    Snapshot *snapshot = taker->snapshot;
    size_t count = snapshot->chunks.count;
    if ((!count || snapshot->chunks.at[count - 1].bytes.count >= CHUNK_SIZE) &&
        !array_push(taker->pool, &snapshot->chunks, (RowStore){0}))
        return false;
    RowStore *chunk = &snapshot->chunks.at[snapshot->chunks.count - 1];
    return row_store_add(chunk, taker->pool, &snapshot->layout, cells, 1) &&
           context_work(taker->pool->context, (uint64_t)TICKS_PER_CELL * snapshot->layout.width);
}

static bool take(SnapshotSource *taker, Source *source) {
    Pool pool = {.context = &taker->host->context};
    Snapshot *snapshot = taker->snapshot;
    taker->pool = &pool;
    snapshot->layout.width = source->column_count;
    memset(&snapshot->chunks, 0, sizeof snapshot->chunks);
    snapshot->is_taken = source->run(source, &(Pass){.visit = keep_row, .visitor = taker});
    if (snapshot->is_taken)
        pool_adopt(&taker->host->connection->snapshots->pool, &pool);
    pool_clear(&pool);
    taker->pool = NULL;
    return snapshot->is_taken;
}

static bool replay(Source *source, const Pass *pass) {
    const SnapshotSource *copy = (const SnapshotSource *)source;
    const Snapshot *snapshot = copy->snapshot;
    Context *context = &copy->host->context;
    for (size_t i = 0; i < snapshot->chunks.count; i++)
        if (!row_store_run(&snapshot->chunks.at[i], &snapshot->layout, pass, context))
            break;
    return context_ok(context);
}

Source *snapshot_or_source(Host *host, sqlite3_stmt *select, Source *source, Pool *pool) {
    Snapshot *snapshot = find(host, select);
    if (!snapshot || !snapshot->is_needed)
        return context_ok(&host->context) ? source : NULL;
    SnapshotSource *copy = pool_alloc(pool, 1, sizeof *copy);
    if (!copy)
        return NULL;
    *copy = (SnapshotSource){*source, host, snapshot, NULL};
    copy->source.run = replay;
    bool has_rows = snapshot->is_taken && snapshot->layout.width == source->column_count;
    return has_rows || take(copy, source) ? &copy->source : NULL;
}
