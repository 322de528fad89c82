#include "dispatch/exact/parallel_tracks.h"

#include "base/assert.h"
#include "base/intern.h"
#include "search/progress.h"

/* The clause for one train too many has about the square of this many literals. */
enum { MOST_TRACKS = 32 };

typedef struct {
    const JobShop *shop;
    Pool pool;
    Interner kinds; /* of operations: all that there is to one but its resource */
    ARRAY(int64_t) key;
    uint32_t *kind;     /* by use, or NONE if its operation can have no twin */
    uint32_t *user;     /* by use: its operation */
    Lists uses;         /* by resource */
    uint32_t *first_of; /* by resource: the first that has the same kinds of users, or NONE */
} TwinSearch;

/* Otherwise a step might be a shortcut, and the train would hold its track twice: subproblem.h. */
static bool successors_are_alike(const JobShop *shop, List after) {
    for (uint32_t i = 1; i < after.count; i++)
        if (!lists_are_equal(lists_get(&shop->predecessors, after.at[0]),
                             lists_get(&shop->predecessors, after.at[i])))
            return false;
    return true;
}

static bool add_to_key(TwinSearch *search, List list) {
    bool ok = array_push(&search->pool, &search->key, list.count);
    for (uint32_t i = 0; ok && i < list.count; i++)
        ok = array_push(&search->pool, &search->key, list.at[i]);
    return ok;
}

static uint32_t kind_of(TwinSearch *search, uint32_t operation) {
    const JobShop *shop = search->shop;
    const Operation *at = &shop->operations.at[operation];
    ResourceUses uses = job_shop_uses(shop, operation);
    List before = lists_get(&shop->predecessors, operation),
         after = lists_get(&shop->successors, operation);
    if (uses.count != 1 || uses.at->direction || lists_get(&shop->links_at, operation).count ||
        (before.count && lists_get(&shop->successors, before.at[0]).count == 1) ||
        !context_work(search->pool.context,
                      60 + (before.count + 1) * (after.count + UINT64_C(1))) ||
        !successors_are_alike(shop, after))
        return NONE;
    int64_t values[] = {at->train, at->min_duration, at->earliest,  at->latest,      at->due,
                        at->cost,  at->delay_cost,   at->late_cost, uses.at->release};
    search->key.count = 0;
    for (size_t i = 0; i < COUNT_OF(values); i++)
        if (!array_push(&search->pool, &search->key, values[i]))
            return NONE;
    return add_to_key(search, before) && add_to_key(search, after)
               ? intern(&search->kinds, (const char *)search->key.at,
                        search->key.count * sizeof(int64_t))
               : NONE;
}

static bool list_uses(TwinSearch *search) {
    const JobShop *shop = search->shop;
    uint32_t *resources = pool_indices(&search->pool, shop->uses.count);
    for (uint32_t i = 0, use = 0; resources && i < job_shop_size(shop); i++)
        for (; use < shop->use_ends.at[i]; use++) {
            resources[use] = shop->uses.at[use].resource;
            search->user[use] = i;
            search->kind[use] = kind_of(search, i);
        }
    return context_ok(search->pool.context) && lists_group(&search->uses, &search->pool, resources,
                                                           shop->uses.count, shop->resource_count);
}

/* Makes the kinds of a resource's users the key. False if it can have no equal. A train that came
 * twice could share a track with itself, which a capacity would count as two. */
static bool describe_users(TwinSearch *search, List uses) {
    const Operation *operations = search->shop->operations.at;
    search->key.count = 0;
    for (uint32_t i = 0; i < uses.count; i++)
        if (search->kind[uses.at[i]] == NONE ||
            (i && operations[search->user[uses.at[i]]].train ==
                      operations[search->user[uses.at[i - 1]]].train) ||
            !array_push(&search->pool, &search->key, search->kind[uses.at[i]]))
            return false;
    return uses.count && context_work(search->pool.context, 20 * (uint64_t)uses.count);
}

static bool count_tracks(TwinSearch *search, uint32_t *capacity) {
    Interner classes = {.pool = &search->pool};
    Indices firsts = {0};
    for (uint32_t resource = 0; resource < search->shop->resource_count; resource++) {
        if (!describe_users(search, lists_get(&search->uses, resource)))
            continue;
        uint32_t number =
            intern(&classes, (const char *)search->key.at, search->key.count * sizeof(int64_t));
        if (number == NONE)
            return false;
        if (number < firsts.count)
            capacity[search->first_of[resource] = firsts.at[number]]++;
        else if (!array_push(&search->pool, &firsts, resource))
            return false;
    }
    return context_ok(search->pool.context);
}

static void join_twins(const TwinSearch *search, ParallelTracks *tracks, uint32_t resource) {
    List own = lists_get(&search->uses, resource),
         first = lists_get(&search->uses, search->first_of[resource]);
    for (uint32_t i = 0; i < own.count; i++) {
        uint32_t twin = search->user[own.at[i]], kept = search->user[first.at[i]];
        tracks->next_twin[twin] = tracks->next_twin[kept] == NONE ? kept : tracks->next_twin[kept];
        tracks->next_twin[kept] = twin;
        tracks->is_kept[twin] = false;
    }
}

static void merge_tracks(ParallelTracks *tracks, const JobShop *shop, Context *context) {
    TwinSearch search = {shop, .pool.context = context, .kinds.pool = &search.pool};
    search.kind = pool_indices(&search.pool, shop->uses.count);
    search.user = pool_indices(&search.pool, shop->uses.count);
    search.first_of = pool_indices(&search.pool, shop->resource_count);
    if (context_ok(context) && list_uses(&search) && count_tracks(&search, tracks->capacity))
        for (uint32_t i = 0; i < shop->resource_count; i++) {
            if (tracks->capacity[i] > MOST_TRACKS)
                tracks->capacity[i] = 1;
            if (search.first_of[i] != NONE && tracks->capacity[search.first_of[i]] > 1)
                join_twins(&search, tracks, i);
        }
    pool_clear(&search.pool);
}

bool parallel_tracks_find(ParallelTracks *tracks, Pool *pool, const JobShop *shop) {
    *tracks = (ParallelTracks){pool_indices(pool, shop->resource_count),
                               pool_indices(pool, job_shop_size(shop)),
                               pool_alloc(pool, job_shop_size(shop), sizeof(bool))};
    if (!context_ok(pool->context))
        return false;
    memset(tracks->is_kept, true, job_shop_size(shop));
    for (uint32_t resource = 0; resource < shop->resource_count; resource++)
        tracks->capacity[resource] = 1;
    if (search_option(pool->context, OPTION_DISPATCH_PARALLEL_TRACKS))
        merge_tracks(tracks, shop, pool->context);
    return context_ok(pool->context);
}

int64_t parallel_tracks_start(const ParallelTracks *tracks, const int64_t *starts,
                              uint32_t operation) {
    uint32_t twin = operation;
    if (operation == NONE)
        return NEVER;
    while (starts[twin] == NEVER && tracks->next_twin[twin] != NONE &&
           tracks->next_twin[twin] != operation)
        twin = tracks->next_twin[twin];
    return starts[twin];
}

/* `free_from` is by resource, and NEVER while a train is on it. */
static uint32_t take_free_twin(const ParallelTracks *tracks, const JobShop *shop, Event event,
                               int64_t *free_from) {
    uint32_t twin = event.operation;
    while (free_from[job_shop_uses(shop, twin).at->resource] > event.time &&
           tracks->next_twin[twin] != event.operation)
        twin = tracks->next_twin[twin];
    ASSERT(free_from[job_shop_uses(shop, twin).at->resource] <= event.time);
    free_from[job_shop_uses(shop, twin).at->resource] = NEVER;
    return twin;
}

static void leave_track(const ResourceUse *use, int64_t time, int64_t *free_from) {
    free_from[use->resource] = time + use->release;
}

/* First fit, which colours an interval graph with the fewest colours. */
bool parallel_tracks_assign(const ParallelTracks *tracks, Plan *plan, const JobShop *shop,
                            Context *context) {
    Pool pool = {.context = context};
    int64_t *free_from = pool_zeroed(&pool, shop->resource_count, sizeof *free_from);
    uint32_t *held = pool_indices(&pool, shop->train_count); /* the twin that it is in, or NONE */
    for (uint32_t i = 0; free_from && held && i < plan->count && context_work(context, 10); i++) {
        Event *event = &plan->events[i];
        const Operation *operation = &shop->operations.at[event->operation];
        uint32_t *twin = &held[operation->train];
        if (*twin != NONE)
            leave_track(job_shop_uses(shop, *twin).at, event->time, free_from);
        *twin = NONE;
        if (tracks->next_twin[event->operation] == NONE)
            continue;
        *twin = event->operation = take_free_twin(tracks, shop, *event, free_from);
        if (!lists_get(&shop->successors, *twin).count)
            leave_track(job_shop_uses(shop, *twin).at, event->time + operation->min_duration,
                        free_from);
    }
    pool_clear(&pool);
    return context_ok(context);
}
