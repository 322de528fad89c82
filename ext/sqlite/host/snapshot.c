#include "sqlite/host/snapshot.h"

#include "sqlite/host/bytecode.h"
#include "sqlite/host/statements.h"

/* Rows are kept in chunks, since one block of memory has a limit. */
enum { CELLS_PER_CHUNK = 4096, TICKS_PER_CELL = 5 };

typedef struct SnapshotChunk {
    struct SnapshotChunk *next;
    size_t count;
    Value cells[];
} SnapshotChunk;

typedef struct Snapshot {
    struct Snapshot *next;
    const char *sql;
    bool is_needed, is_taken;
    uint32_t width;
    SnapshotChunk *first, *last;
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
    if (!snapshot->last || snapshot->last->count >= CELLS_PER_CHUNK) {
        SnapshotChunk *chunk = pool_alloc(
            taker->pool, 1, sizeof *chunk + (CELLS_PER_CHUNK + snapshot->width) * sizeof(Value));
        if (!chunk)
            return false;
        *chunk = (SnapshotChunk){NULL, 0};
        *(snapshot->last ? &snapshot->last->next : &snapshot->first) = chunk;
        snapshot->last = chunk;
    }
    for (uint32_t column = 0; column < snapshot->width; column++) {
        Value *cell = &snapshot->last->cells[snapshot->last->count++];
        *cell = cells[column];
        if (!value_keep(cell, taker->pool))
            return false;
    }
    return context_work(taker->pool->context, (uint64_t)TICKS_PER_CELL * snapshot->width);
}

static bool take(SnapshotSource *taker, Source *source) {
    Pool pool = {.context = &taker->host->context};
    Snapshot *snapshot = taker->snapshot;
    taker->pool = &pool;
    snapshot->width = source->column_count;
    snapshot->first = snapshot->last = NULL;
    snapshot->is_taken = source->run(source, &(Pass){.visit = keep_row, .visitor = taker});
    if (snapshot->is_taken)
        pool_adopt(&taker->host->connection->snapshots->pool, &pool);
    pool_clear(&pool);
    taker->pool = NULL;
    return snapshot->is_taken;
}

static void add_row(Batch *batch, const Value *cells) {
    Value *row = batch_row(batch, batch->count++);
    for (uint32_t column = 0; column < batch->width; column++) {
        row[column] = cells[column];
        if (value_has_bytes(cells[column]))
            row[column].bytes = batch_keep(batch, cells[column].bytes, cells[column].size);
    }
}

static bool send_rows(const Snapshot *snapshot, const Pass *pass, Batch *batch, Context *context) {
    for (const SnapshotChunk *chunk = snapshot->first; chunk; chunk = chunk->next) {
        for (size_t cell = 0; cell < chunk->count; cell += batch->width) {
            add_row(batch, &chunk->cells[cell]);
            if (!batch_is_full(batch))
                continue;
            if (!pass_visit(pass, batch) || !context_work(context, BATCH_CELLS))
                return false;
            batch_empty(batch);
        }
    }
    return !batch->count || pass_visit(pass, batch);
}

static bool replay(Source *source, const Pass *pass) {
    const SnapshotSource *copy = (const SnapshotSource *)source;
    Pool pool = {.context = &copy->host->context};
    Batch batch;
    if (batch_create(&batch, &pool, source->column_count))
        send_rows(copy->snapshot, pass, &batch, pool.context);
    pool_clear(&pool);
    return context_ok(&copy->host->context);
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
    bool has_rows = snapshot->is_taken && snapshot->width == source->column_count;
    return has_rows || take(copy, source) ? &copy->source : NULL;
}
