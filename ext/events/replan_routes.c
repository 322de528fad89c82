#include "events/replan_routes.h"

#include "base/integers.h"
#include "base/sort.h"

bool is_whole_route(const JobShop *shop, const int64_t *starts, uint32_t train) {
    uint32_t before = NONE;
    for (uint32_t i = shop->first_operation[train]; i < shop->first_operation[train + 1]; i++) {
        if (starts[i] == NEVER)
            continue;
        List predecessors = lists_get(&shop->predecessors, i);
        uint32_t place = list_search(predecessors, before);
        if (before == NONE ? predecessors.count > 0
                           : place == predecessors.count || predecessors.at[place] != before)
            return false;
        before = i;
    }
    return before != NONE && !lists_get(&shop->successors, before).count;
}

/* The best way from an operation to an end. */
typedef struct {
    int64_t cost, duration;
    uint32_t given_count, next;
    uint32_t first_given; /* its place in the given plan, or NONE */
} RouteTail;

/* A given event has twice its place and one as its key, so that new ones fit between. */
typedef struct {
    int64_t key;
    Event event;
} PlacedEvent;

typedef struct {
    const Plan *given;
    const JobShop *shop;
    RoutePlacing placing;
    int64_t now;
    int64_t *starts;    /* these three by operation */
    uint32_t *event_of; /* or NONE */
    RouteTail *tails;
    PlacedEvent *placed;
    uint32_t count;
} RouteCompletion;

static uint32_t better_tail(const RouteTail *tails, uint32_t a, uint32_t b) {
    if (a == NONE)
        return b;
    if (tails[a].given_count != tails[b].given_count)
        return tails[a].given_count > tails[b].given_count ? a : b;
    if (tails[a].cost != tails[b].cost)
        return tails[a].cost < tails[b].cost ? a : b;
    return tails[a].duration <= tails[b].duration ? a : b;
}

/* Returns the operation that it begins with. */
static uint32_t choose_route(RouteCompletion *work, uint32_t train) {
    const JobShop *shop = work->shop;
    uint32_t begin = NONE;
    for (uint32_t i = shop->first_operation[train + 1]; i-- > shop->first_operation[train];) {
        List successors = lists_get(&shop->successors, i);
        uint32_t next = NONE;
        for (uint32_t k = 0; k < successors.count; k++)
            next = better_tail(work->tails, next, successors.at[k]);
        RouteTail *tail = &work->tails[i];
        *tail = next == NONE ? (RouteTail){.first_given = NONE} : work->tails[next];
        tail->next = next;
        tail->cost += shop->operations.at[i].cost;
        tail->duration += shop->operations.at[i].min_duration;
        if (work->event_of[i] != NONE) {
            tail->given_count++;
            tail->first_given = work->event_of[i];
        }
        if (!lists_get(&shop->predecessors, i).count)
            begin = better_tail(work->tails, begin, i);
    }
    return begin;
}

static void place_train(RouteCompletion *work, uint32_t train) {
    const Plan *given = work->given;
    bool goes_last =
        work->placing == PLACE_LAST && !is_whole_route(work->shop, work->starts, train);
    int64_t ready = 0, key = 0;
    for (uint32_t i = choose_route(work, train); i != NONE; i = work->tails[i].next) {
        const Operation *operation = &work->shop->operations.at[i];
        int64_t time = work->starts[i], limit = 2 * (int64_t)work->tails[i].first_given + 1;
        if (time == NEVER) {
            time = greatest(ready, operation->earliest);
            int64_t before = search_by_key(given->events, given->count, sizeof(Event), time);
            key = greatest(key, least(2 * before, limit - 1));
        } else {
            key = limit;
        }
        work->placed[work->count++] = (PlacedEvent){
            goes_last && time >= work->now ? 2 * (int64_t)given->count : key, {time, i}};
        ready = time + operation->min_duration;
    }
}

bool routes_complete(Plan *whole, const Plan *given, const JobShop *shop, RoutePlacing placing,
                     int64_t now, Context *context) {
    Pool scratch = {.context = context};
    uint32_t size = job_shop_size(shop);
    RouteCompletion work = {.given = given, .shop = shop, .placing = placing, .now = now};
    work.starts = pool_alloc(&scratch, size, sizeof *work.starts);
    work.event_of = pool_indices(&scratch, size);
    work.tails = pool_alloc(&scratch, size, sizeof *work.tails);
    work.placed = pool_alloc(&scratch, size, sizeof *work.placed);
    bool ok = context_ok(context);
    if (ok)
        plan_starts(given, shop, work.starts);
    for (uint32_t i = 0; ok && i < given->count; i++)
        work.event_of[given->events[i].operation] = i;
    for (uint32_t train = 0; ok && train < shop->train_count; train++) {
        place_train(&work, train);
        ok = context_work(context, 30 * (uint64_t)(shop->first_operation[train + 1] -
                                                   shop->first_operation[train]));
    }
    ok = ok && sort_by_key(context, work.placed, work.count, sizeof *work.placed);
    for (uint32_t i = 0; ok && i < work.count; i++)
        whole->events[i] = work.placed[i].event;
    *whole = (Plan){whole->events, work.count, NEVER};
    pool_clear(&scratch);
    return ok;
}
