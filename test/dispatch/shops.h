/* Seeded job shops with every feature mixed, a check of plans that is written from the definitions,
 * and the optimum by exhaustive search. None of it shares code with the engine. */
#ifndef RAIL_TEST_DISPATCH_SHOPS_H
#define RAIL_TEST_DISPATCH_SHOPS_H

#include "base/integers.h"
#include "base/random.h"
#include "dispatch/plan.h"

enum { SHOP_MOST_OPERATIONS = 256, SHOP_MOST_TRAINS = 16, SHOP_MOST_ARCS = 8192 };

/* At most so many of each. A stage of a route has one or two operations. */
typedef struct {
    uint32_t trains, stages, resources;
} ShopSize;

/* shop_optimum() takes about a millisecond for these. */
#define SMALL_SHOP ((ShopSize){4, 4, 5})

/* A shop has each feature or not, and then one operation in a few has it. */
typedef struct {
    JobShop *shop;
    Pool *pool;
    uint64_t random;
    bool has_choices, has_releases, has_directions, has_deadlines, has_steps, is_instant, is_line;
} ShopMaker;

static inline uint32_t shop_below(ShopMaker *maker, uint32_t limit) {
    return random_below(&maker->random, limit);
}

static inline bool shop_one_in(ShopMaker *maker, uint32_t count) {
    return !shop_below(maker, count);
}

static inline void shop_add_uses(ShopMaker *maker, uint32_t usual, int32_t direction) {
    uint32_t count = shop_one_in(maker, 8) ? 0 : 1U + shop_one_in(maker, 5);
    uint32_t resources = maker->shop->resource_count;
    uint32_t first = maker->is_line ? usual : shop_below(maker, resources);
    for (uint32_t i = 0; i < count && i < resources; i++) {
        ResourceUse use = {.resource = (first + i) % resources};
        use.release = maker->has_releases ? shop_below(maker, 5) : 0;
        if (direction && !shop_one_in(maker, 4)) {
            use.direction = direction;
            use.headway = shop_below(maker, 5);
        }
        (void)array_push(maker->pool, &maker->shop->uses, use);
    }
}

static inline Operation shop_draw_operation(ShopMaker *maker, int64_t time, bool is_first,
                                            bool is_last) {
    Operation operation = {.latest = NEVER, .due = NEVER};
    operation.min_duration = shop_below(maker, maker->is_instant ? 2 : 6);
    if (is_first || shop_one_in(maker, 5))
        operation.earliest = time + shop_below(maker, 3);
    if (maker->has_deadlines && shop_one_in(maker, is_first ? 2 : 8))
        operation.latest = is_first ? operation.earliest : time + 2 + shop_below(maker, 16);
    if (is_last || shop_one_in(maker, 4)) {
        operation.due = time + shop_below(maker, 6) - 3;
        operation.delay_cost = shop_below(maker, 4);
        operation.late_cost = maker->has_steps ? shop_below(maker, 8) : 0;
    }
    if (maker->has_steps && shop_one_in(maker, 4))
        operation.cost = shop_below(maker, 6);
    return operation;
}

static inline void shop_add_train(ShopMaker *maker, uint32_t train, uint32_t stages) {
    JobShop *shop = maker->shop;
    int32_t direction = shop_one_in(maker, 2) ? 1 : -1;
    uint32_t place = shop_below(maker, shop->resource_count) + 2 * stages * shop->resource_count;
    uint32_t width = 1U + (maker->has_choices && shop_one_in(maker, 4));
    int64_t time = shop_below(maker, maker->is_instant ? 2 : 8);
    for (uint32_t stage = 0; stage < stages; stage++) {
        uint32_t next = job_shop_size(shop) + width;
        uint32_t next_width =
            stage + 1 == stages ? 0 : 1U + (maker->has_choices && shop_one_in(maker, 3));
        for (uint32_t i = 0; i < width; i++) {
            uint32_t count = i && next_width == 2 && shop_one_in(maker, 2) ? 1 : next_width;
            for (uint32_t k = 0; k < count; k++)
                (void)lists_add(&shop->successors, maker->pool, next + k);
            shop_add_uses(maker, place + i, maker->has_directions && count ? direction : 0);
            Operation operation = shop_draw_operation(maker, time, !stage, !next_width);
            operation.train = train;
            (void)job_shop_add(shop, maker->pool, operation);
        }
        place += (uint32_t)direction * !shop_one_in(maker, 5);
        time += maker->is_instant ? 0 : 2;
        width = next_width;
    }
}

static inline bool shop_generate(JobShop *shop, Pool *pool, uint64_t seed, ShopSize size) {
    ShopMaker maker = {.shop = shop, .pool = pool, .random = scramble(seed)};
    *shop = (JobShop){.resource_count = 1 + shop_below(&maker, size.resources)};
    maker.has_choices = !shop_one_in(&maker, 3);
    maker.has_releases = shop_one_in(&maker, 2);
    maker.has_directions = shop_one_in(&maker, 3);
    maker.has_deadlines = shop_one_in(&maker, 2);
    maker.has_steps = shop_one_in(&maker, 2);
    maker.is_instant = shop_one_in(&maker, 5);
    maker.is_line = shop_one_in(&maker, 2);
    uint32_t trains = shop_one_in(&maker, 30) ? 1 : 2 + shop_below(&maker, size.trains - 1);
    for (uint32_t train = 0; train < trains; train++)
        shop_add_train(&maker, train, 1 + shop_below(&maker, size.stages));
    for (uint32_t links = shop_one_in(&maker, 2) ? shop_below(&maker, 4) : 0; links--;) {
        OperationLink link = {.from = shop_below(&maker, job_shop_size(shop))};
        link.to = shop_below(&maker, job_shop_size(shop));
        link.min_time = shop_below(&maker, 4);
        link.break_cost = shop_one_in(&maker, 2) ? NEVER : shop_below(&maker, 12);
        (void)array_push(pool, &shop->links, link);
    }
    return context_ok(pool->context) && job_shop_finish(shop, pool);
}

/* The rules */

/* Event `to` is `length` after event `from`. A link compares their times only. */
typedef struct {
    uint32_t from, to;
    int64_t length;
    bool is_link;
} ShopArc;

typedef struct {
    const JobShop *shop;
    bool is_used[SHOP_MOST_OPERATIONS];
    uint32_t next[SHOP_MOST_OPERATIONS];
    int64_t start[SHOP_MOST_OPERATIONS];
    ShopArc arcs[SHOP_MOST_ARCS];
    uint32_t arc_count;
    int64_t best;
} ShopRoutes;

/* Adds the arcs by which a goes before b on the resources that they share. */
static inline void shop_order(ShopRoutes *routes, uint32_t a, uint32_t b) {
    const Operation *operations = routes->shop->operations.at;
    ResourceUses first = job_shop_uses(routes->shop, a), second = job_shop_uses(routes->shop, b);
    uint32_t end = routes->next[a];
    for (uint32_t i = 0; i < first.count * second.count; i++) {
        ResourceUse one = first.at[i / second.count], other = second.at[i % second.count];
        if (one.resource != other.resource || operations[a].train == operations[b].train)
            continue;
        ShopArc *arcs = routes->arcs + routes->arc_count++;
        if (one.direction && one.direction == other.direction) {
            arcs[0] = (ShopArc){a, b, one.headway, false};
            arcs[1] = (ShopArc){end, routes->next[b], one.headway, false};
            routes->arc_count++;
        } else {
            arcs[0] = end == NONE ? (ShopArc){a, b, operations[a].min_duration + one.release, false}
                                  : (ShopArc){end, b, one.release, false};
        }
    }
}

static inline int64_t shop_operations_cost(const ShopRoutes *routes) {
    int64_t cost = 0;
    for (uint32_t i = 0; i < job_shop_size(routes->shop); i++) {
        const Operation *operation = &routes->shop->operations.at[i];
        int64_t late = routes->is_used[i] ? greatest(0, routes->start[i] - operation->due) : 0;
        cost += routes->is_used[i] * operation->cost + late * operation->delay_cost +
                (late > 0) * operation->late_cost;
    }
    return cost;
}

static inline const char *shop_read_routes(ShopRoutes *routes, const Plan *plan) {
    const JobShop *shop = routes->shop;
    uint32_t last[SHOP_MOST_TRAINS];
    memset(last, 0xff, sizeof last);
    for (uint32_t i = 0; i < plan->count; i++) {
        Event event = plan->events[i];
        if (!shop->operations.at || event.operation >= job_shop_size(shop))
            return "there is no such operation";
        const Operation *operation = &shop->operations.at[event.operation];
        uint32_t before = last[operation->train];
        List predecessors = lists_get(&shop->predecessors, event.operation);
        bool follows = before == NONE && !predecessors.count;
        for (uint32_t k = 0; k < predecessors.count; k++)
            follows |= predecessors.at[k] == before;
        if (!follows)
            return "a route is broken";
        if (i && event.time < plan->events[i - 1].time)
            return "the events go back in time";
        if (event.time < operation->earliest || event.time > operation->latest)
            return "an operation starts too early or too late";
        if (before != NONE &&
            event.time < routes->start[before] + shop->operations.at[before].min_duration)
            return "an operation is too short";
        if (before != NONE)
            routes->next[before] = event.operation;
        last[operation->train] = event.operation;
        routes->is_used[event.operation] = true;
        routes->next[event.operation] = NONE;
        routes->start[event.operation] = event.time;
    }
    for (uint32_t train = 0; train < shop->train_count; train++)
        if (last[train] == NONE || lists_get(&shop->successors, last[train]).count)
            return "a train does not reach an end";
    return NULL;
}

static inline bool shop_keeps_apart(ShopRoutes *routes, const Plan *plan) {
    uint32_t place[SHOP_MOST_OPERATIONS];
    for (uint32_t i = 0; i < plan->count; i++)
        place[plan->events[i].operation] = i;
    for (uint32_t i = 0; i < plan->count; i++)
        for (uint32_t k = i + 1; k < plan->count; k++)
            for (shop_order(routes, plan->events[i].operation, plan->events[k].operation);
                 routes->arc_count;) {
                ShopArc arc = routes->arcs[--routes->arc_count];
                if (place[arc.from] > place[arc.to] ||
                    routes->start[arc.from] + arc.length > routes->start[arc.to])
                    return false;
            }
    return true;
}

/* What is wrong with a plan or its cost, or NULL. */
static inline const char *shop_fault(const JobShop *shop, const Plan *plan) {
    static ShopRoutes routes;
    routes.shop = shop;
    routes.arc_count = 0;
    memset(routes.is_used, 0, sizeof routes.is_used);
    const char *fault = shop_read_routes(&routes, plan);
    if (fault)
        return fault;
    if (!shop_keeps_apart(&routes, plan))
        return "two trains are too close on a resource";
    int64_t cost = shop_operations_cost(&routes);
    for (size_t i = 0; i < shop->links.count; i++) {
        OperationLink link = shop->links.at[i];
        if (!routes.is_used[link.from] || !routes.is_used[link.to] ||
            routes.start[link.from] + link.min_time <= routes.start[link.to])
            continue;
        if (link.break_cost == NEVER)
            return "a hard link is broken";
        cost += link.break_cost;
    }
    return cost == plan->cost ? NULL : "the cost is wrong";
}

/* The oracle: all routes, all sets of links, and both orders of each pair */

/* Bellman-Ford on times, and on ranks to find a deadlock. False if there are no such times. */
static inline bool shop_find_starts(ShopRoutes *routes) {
    const JobShop *shop = routes->shop;
    uint32_t size = job_shop_size(shop), rank[SHOP_MOST_OPERATIONS];
    for (uint32_t i = 0; i < size; i++) {
        routes->start[i] = shop->operations.at[i].earliest;
        rank[i] = 0;
    }
    bool has_changed = true;
    for (uint32_t round = 0; has_changed && round <= size; round++) {
        has_changed = false;
        for (const ShopArc *arc = routes->arcs; arc < routes->arcs + routes->arc_count; arc++) {
            if (routes->start[arc->to] < routes->start[arc->from] + arc->length) {
                routes->start[arc->to] = routes->start[arc->from] + arc->length;
                has_changed = true;
            }
            if (!arc->is_link && rank[arc->to] <= rank[arc->from]) {
                rank[arc->to] = rank[arc->from] + 1;
                has_changed = true;
            }
        }
    }
    for (uint32_t i = 0; i < size; i++)
        if (routes->is_used[i] && routes->start[i] > shop->operations.at[i].latest)
            return false;
    return !has_changed;
}

static inline void shop_try_orders(ShopRoutes *routes, uint32_t pair, int64_t paid) {
    if (!shop_find_starts(routes) || paid + shop_operations_cost(routes) >= routes->best)
        return;
    uint32_t size = job_shop_size(routes->shop), count = routes->arc_count;
    for (; pair < size * size; pair++) {
        uint32_t a = pair % size, b = pair / size;
        if (a < b && routes->is_used[a] && routes->is_used[b])
            shop_order(routes, a, b);
        if (routes->arc_count == count)
            continue;
        shop_try_orders(routes, pair + 1, paid);
        routes->arc_count = count;
        shop_order(routes, b, a);
        shop_try_orders(routes, pair + 1, paid);
        routes->arc_count = count;
        return;
    }
    routes->best = paid + shop_operations_cost(routes);
}

static inline void shop_try_links(ShopRoutes *routes, size_t index, int64_t paid) {
    if (index == routes->shop->links.count) {
        shop_try_orders(routes, 0, paid);
        return;
    }
    OperationLink link = routes->shop->links.at[index];
    bool applies = routes->is_used[link.from] && routes->is_used[link.to];
    if (applies)
        routes->arcs[routes->arc_count++] = (ShopArc){link.from, link.to, link.min_time, true};
    shop_try_links(routes, index + 1, paid);
    routes->arc_count -= applies;
    if (applies && link.break_cost != NEVER)
        shop_try_links(routes, index + 1, paid + link.break_cost);
}

/* Goes on after the operation `last` of a train, or with NONE begins its route. */
static inline void shop_try_routes(ShopRoutes *routes, uint32_t train, uint32_t last) {
    const JobShop *shop = routes->shop;
    if (last != NONE && !lists_get(&shop->successors, last).count) {
        routes->next[last] = NONE;
        train++;
        last = NONE;
    }
    if (train == shop->train_count) {
        shop_try_links(routes, 0, 0);
        return;
    }
    for (uint32_t i = shop->first_operation[train]; i < shop->first_operation[train + 1]; i++) {
        List before = lists_get(&shop->predecessors, i);
        bool follows = last == NONE && !before.count;
        for (uint32_t k = 0; k < before.count; k++)
            follows |= before.at[k] == last;
        if (!follows)
            continue;
        if (last != NONE) {
            routes->next[last] = i;
            routes->arcs[routes->arc_count++] =
                (ShopArc){last, i, shop->operations.at[last].min_duration, false};
        }
        routes->is_used[i] = true;
        shop_try_routes(routes, train, i);
        routes->is_used[i] = false;
        routes->arc_count -= last != NONE;
    }
}

/* NEVER if there is no plan. */
static inline int64_t shop_optimum(const JobShop *shop) {
    static ShopRoutes routes;
    routes.shop = shop;
    routes.best = NEVER;
    shop_try_routes(&routes, 0, NONE);
    routes.shop = NULL;
    return routes.best;
}

#endif
