#include "conflict/junction/junction.h"

/* A vertex is marked with the one train that has passed it, or with this and its new number. */
#define SHARED 0x80000000U

static void number_trains(Junction *junction) {
    const uint32_t *train_of = junction->site->routes->roster->train_of, *origin = junction->origin;
    for (uint32_t path = 0; path < junction->path_count; path++) {
        junction->train_count += !path || train_of[origin[path]] != train_of[origin[path - 1]];
        uint32_t train = junction->train_of[path] = junction->train_count - 1;
        junction->first_path[train + 1] = path + 1;
        junction->most_paths =
            (uint32_t)greatest(junction->most_paths, path + 1 - junction->first_path[train]);
    }
}

static List whole_path(const Junction *junction, uint32_t path) {
    return lists_get(&junction->site->routes->along, junction->origin[path]);
}

static uint32_t mark_vertices(const Junction *junction) {
    uint32_t count = 0;
    for (uint32_t path = 0; path < junction->path_count; path++) {
        List along = whole_path(junction, path);
        for (uint32_t i = 0; i < along.count; i++) {
            uint32_t *mark = &junction->site->vertex_mark[along.at[i]];
            if (*mark == NONE)
                *mark = junction->train_of[path];
            else if (*mark < SHARED && *mark != junction->train_of[path])
                *mark = SHARED + count++;
        }
    }
    return count;
}

static bool list_shared(Junction *junction, Pool *pool) {
    for (uint32_t path = 0; path < junction->path_count; path++) {
        List along = whole_path(junction, path);
        for (uint32_t i = 0; i < along.count; i++) {
            uint32_t mark = junction->site->vertex_mark[along.at[i]];
            if (mark >= SHARED && !lists_add(&junction->along, pool, mark - SHARED))
                return false;
        }
        if (!lists_close(&junction->along, pool) ||
            !context_work(pool->context, 20 + 8 * (uint64_t)along.count))
            return false;
    }
    return true;
}

static void unmark_vertices(const Junction *junction) {
    for (uint32_t path = 0; path < junction->path_count; path++) {
        List along = whole_path(junction, path);
        for (uint32_t i = 0; i < along.count; i++)
            junction->site->vertex_mark[along.at[i]] = NONE;
    }
}

bool junction_create(Junction *junction, Pool *pool, const Site *site, List paths) {
    *junction = (Junction){
        site,
        paths.count,
        .origin = paths.at,
        .train_of = pool_indices(pool, paths.count),
        .first_path = pool_zeroed(pool, (size_t)paths.count + 1, sizeof(uint32_t)),
    };
    if (!junction->train_of || !junction->first_path)
        return false;
    number_trains(junction);
    uint32_t vertex_count = mark_vertices(junction);
    bool ok = list_shared(junction, pool);
    unmark_vertices(junction);
    return ok && lists_transpose(&junction->through, pool, &junction->along, vertex_count);
}

/* Each train and vertex is seen by two sweeps, and holds the number of the last that saw it. */
typedef struct {
    Junction junction;
    uint8_t *train_seen, *vertex_seen;
    uint32_t *queue, count;
} Sweeper;

static void reach_from(Sweeper *sweeper, uint32_t path, uint8_t sweep) {
    const Junction *junction = &sweeper->junction;
    List along = lists_get(&junction->along, path);
    for (uint32_t i = 0; i < along.count; i++) {
        if (sweeper->vertex_seen[along.at[i]] == sweep)
            continue;
        sweeper->vertex_seen[along.at[i]] = sweep;
        List through = lists_get(&junction->through, along.at[i]);
        for (uint32_t k = 0; k < through.count; k++) {
            uint32_t train = junction->train_of[through.at[k]];
            if (sweeper->train_seen[train] != sweep)
                sweeper->queue[sweeper->count++] = train;
            sweeper->train_seen[train] = sweep;
        }
    }
}

static bool sweep_from(Sweeper *sweeper, uint32_t start, uint8_t sweep, Context *context) {
    const Junction *junction = &sweeper->junction;
    sweeper->queue[0] = start;
    sweeper->count = 1;
    sweeper->train_seen[start] = sweep;
    for (uint32_t head = 0; head < sweeper->count; head++) {
        const uint32_t *first = &junction->first_path[sweeper->queue[head]];
        for (uint32_t path = first[0]; path < first[1]; path++) {
            reach_from(sweeper, path, sweep);
            if (!context_work(context, 10 + 8 * (uint64_t)lists_get(&junction->along, path).count))
                return false;
        }
    }
    return true;
}

/* The first sweep finds a train at the edge of the part, and the second starts there. */
static bool add_part(Sweeper *sweeper, uint32_t train, Pool *pool, Lists *parts) {
    const Junction *junction = &sweeper->junction;
    if (!sweep_from(sweeper, train, 1, pool->context) ||
        !sweep_from(sweeper, sweeper->queue[sweeper->count - 1], 2, pool->context))
        return false;
    while (sweeper->count) {
        const uint32_t *first = &junction->first_path[sweeper->queue[--sweeper->count]];
        for (uint32_t path = first[0]; path < first[1]; path++)
            if (!lists_add(parts, pool, junction->origin[path]))
                return false;
    }
    return lists_close(parts, pool);
}

bool junction_split(Lists *parts, Pool *pool, const Site *site, List paths) {
    Pool scratch = {.context = pool->context};
    Sweeper sweeper = {0};
    *parts = (Lists){0};
    junction_create(&sweeper.junction, &scratch, site, paths);
    uint32_t train_count = sweeper.junction.train_count;
    sweeper.train_seen = pool_zeroed(&scratch, train_count, 1);
    sweeper.vertex_seen = pool_zeroed(&scratch, lists_count(&sweeper.junction.through), 1);
    sweeper.queue = pool_indices(&scratch, train_count);
    bool ok = context_ok(pool->context);
    for (uint32_t train = 0; ok && train < train_count; train++)
        ok = sweeper.train_seen[train] || add_part(&sweeper, train, pool, parts);
    pool_clear(&scratch);
    return ok;
}

bool junction_packing(const Junction *junction, Pool *pool, Packing *packing) {
    const Lists *along = &junction->along;
    packing->cell_count = lists_count(&junction->through);
    packing->first_run = pool_zeroed(pool, (size_t)junction->path_count + 1, sizeof(uint32_t));
    packing->runs = pool_alloc(pool, along->items.count, sizeof(Run));
    if (!packing->first_run || !packing->runs ||
        !items_create(&packing->items, pool, junction->path_count))
        return false;
    for (uint32_t path = 0; path < junction->path_count; path++) {
        items_add(&packing->items, 1, path == junction->first_path[junction->train_of[path]]);
        packing->first_run[path + 1] = along->ends.at[path];
    }
    for (size_t i = 0; i < along->items.count; i++)
        packing->runs[i] = (Run){along->items.at[i], along->items.at[i] + 1};
    return context_work(pool->context, 3 * junction_size(junction));
}
