#include "sqlite/vtab/input_cache.h"

#include "sqlite/host/snapshot.h"
#include "sqlite/host/statements.h"
#include "sqlite/vtab/parts.h"

enum { MAX_IDLE_INPUTS = 4096, MAX_IDLE_SIZE = 256 << 20, IDLE_SHARE_OF_HEAP = 8 };

typedef struct {
    uint64_t hash; /* of its signature */
    Input *input;
    bool is_kept; /* also while no cursor has it */
} CachedInput;

struct InputCache {
    InputCache *next;
    Host host; /* only for the memory of the pools */
    int users;
    bool is_stale;
    RunningStatements running;
    int changes;     /* the connection's count of written rows */
    bool autocommit; /* a ROLLBACK changes rows, but not their count */
    Pool pool;
    ARRAY(CachedInput) inputs;
    size_t kept_size;
    Snapshots snapshots;
};

size_t input_cache_room(void) {
    sqlite3_int64 share = sqlite3_soft_heap_limit64(-1) / IDLE_SHARE_OF_HEAP;
    return share > 0 && share < MAX_IDLE_SIZE ? (size_t)share : MAX_IDLE_SIZE;
}

static bool nothing_is_written(const InputCache *cache) {
    sqlite3 *db = cache->host.connection->db;
    return cache->changes == sqlite3_total_changes(db) &&
           (cache->autocommit || !sqlite3_get_autocommit(db));
}

/* What is written while the program has not had its turn is the statement's own doing. */
static bool is_own_writing(const InputCache *cache, const RunningStatements *now) {
    return now->writer && now->step == cache->running.step;
}

/* A trigger must see what its statement has written so far. Once one has run, a new cursor is known
 * to be the statement's own only if no trigger calls a function. */
static bool admits(const InputCache *cache, const RunningStatements *now, Host *host) {
    if (cache->is_stale || cache->running.identity != now->identity)
        return false;
    if (nothing_is_written(cache) && cache->running.trigger_runs == now->trigger_runs)
        return true;
    return is_own_writing(cache, now) && !statement_facts(host, now->writer)->calls_in_triggers;
}

static InputCache *create(Connection *connection, const RunningStatements *now) {
    InputCache *cache = sqlite3_malloc64(sizeof *cache);
    if (!cache)
        return NULL;
    Pool pool = {.context = &cache->host.context};
    *cache = (InputCache){
        .next = connection->caches,
        .running = *now,
        .changes = sqlite3_total_changes(connection->db),
        .autocommit = sqlite3_get_autocommit(connection->db),
        .pool = pool,
        .snapshots = {.pool = pool, .writer = now->writer},
    };
    host_begin(&cache->host, connection);
    return connection->caches = cache;
}

static InputCache *find_or_create(Host *host) {
    Connection *connection = host->connection;
    if (connection->loading)
        return connection->loading;
    RunningStatements now = statements_running(connection->db);
    for (InputCache *cache = connection->caches; cache; cache = cache->next)
        if (admits(cache, &now, host))
            return cache;
    return create(connection, &now);
}

bool input_cache_is_current(InputCache *cache) {
    Connection *connection = cache->host.connection;
    if (cache == connection->loading || (!cache->is_stale && nothing_is_written(cache)))
        return true;
    RunningStatements now = statements_running(connection->db);
    cache->is_stale |= !is_own_writing(cache, &now);
    cache->running.trigger_runs = now.trigger_runs;
    cache->changes = sqlite3_total_changes(connection->db);
    return !cache->is_stale;
}

InputCache *input_cache_enter(Host *host) {
    InputCache *cache = find_or_create(host);
    if (cache)
        cache->users++;
    else
        context_out_of_memory(&host->context);
    return cache;
}

void input_cache_leave(InputCache *cache) {
    if (!cache || --cache->users)
        return;
    InputCache **link = &cache->host.connection->caches;
    while (*link != cache)
        link = &(*link)->next;
    *link = cache->next;
    for (size_t i = 0; i < cache->inputs.count; i++)
        input_release(cache->inputs.at[i].input);
    pool_clear(&cache->snapshots.pool);
    pool_clear(&cache->pool);
    sqlite3_free(cache);
}

/* Such functions show one input in different ways, as schedule_max and schedule_rows do. */
static bool load_alike(const Function *a, const Function *b) {
    return a == b || (!a->typed && !b->typed && a->load == b->load && a->groups == b->groups &&
                      a->max_rows == b->max_rows &&
                      memcmp(a->parameters, b->parameters, sizeof a->parameters) == 0);
}

static Input *load_for(InputCache *cache, const Function *function, const Arguments *arguments,
                       bool must_be_whole) {
    Connection *connection = cache->host.connection;
    InputCache *outer = connection->loading;
    Snapshots *outer_snapshots = connection->snapshots;
    /* The writer of a cache that another statement has made may be gone by now. */
    bool writes =
        cache->snapshots.writer &&
        (outer == cache ? outer_snapshots != NULL
                        : statements_running(connection->db).writer == cache->snapshots.writer);
    connection->loading = cache;
    connection->snapshots = writes ? &cache->snapshots : NULL;
    Input *input = input_load(function, arguments, connection, must_be_whole);
    connection->loading = outer;
    connection->snapshots = outer_snapshots;
    return input;
}

Input *input_cache_get(InputCache *cache, const Function *function, const Arguments *arguments,
                       bool must_be_whole) {
    const Text *signature = &arguments->signature;
    uint64_t hash = hash_bytes(0, text_string(signature), signature->bytes.count);
    for (size_t i = 0; i < cache->inputs.count; i++) {
        Input *input = cache->inputs.at[i].input;
        if (cache->inputs.at[i].hash == hash && load_alike(input->call.function, function) &&
            input_serves(input, arguments)) {
            input->users++;
            return input;
        }
    }
    Input *input = load_for(cache, function, arguments, must_be_whole);
    if (!input || !context_ok(&input->host.context))
        return input;
    input->serial = ++cache->host.connection->inputs_loaded;
    if (array_push(&cache->pool, &cache->inputs, (CachedInput){hash, input, false}))
        input->users++;
    else
        context_out_of_memory(&input->host.context);
    return input;
}

static size_t block_size(void *block) {
    return (size_t)sqlite3_msize(block);
}

static size_t size_of(const Input *input) {
    size_t size = sizeof *input + pool_size(&input->pool, block_size);
    for (uint32_t i = 0; input->parts && i < input->parts->count; i++)
        size += pool_size(&input->parts->at[i].pool, block_size);
    return size;
}

/* The first ones stay, since a join asks for them in a cycle: to drop the oldest would drop each
 * just before its turn. */
void input_cache_put_back(InputCache *cache, Input *input) {
    size_t place = 0;
    while (place < cache->inputs.count && cache->inputs.at[place].input != input)
        place++;
    if (place < cache->inputs.count && !cache->inputs.at[place].is_kept && input->users == 2) {
        size_t size = cache->kept_size + size_of(input);
        if (size <= input_cache_room() && cache->inputs.count <= MAX_IDLE_INPUTS) {
            cache->inputs.at[place].is_kept = true;
            cache->kept_size = size;
        } else {
            cache->inputs.at[place] = cache->inputs.at[--cache->inputs.count];
            input_release(input);
        }
    }
    input_release(input);
}
