#include "chart/order.h"

#include "base/integers.h"

typedef struct {
    Pool *pool;
    const ChartVisits *visits;
    Indices *order;
    uint32_t *place;    /* by resource: where it is in the order, or NONE */
    uint32_t *last_met; /* by resource: the number of the latest route that had it */
    uint32_t routes_met;
    uint32_t network; /* where the resources begin that are connected to the latest path */
    Indices route;    /* the resources of one path, each once */
} Weaver;

static bool load_route(Weaver *weaver, size_t first, size_t end) {
    weaver->route.count = 0;
    weaver->routes_met++;
    for (size_t i = first; i < end; i++) {
        uint32_t resource = weaver->visits->at[i].resource;
        if (weaver->last_met[resource] != weaver->routes_met &&
            !array_push(weaver->pool, &weaver->route, resource))
            return false;
        weaver->last_met[resource] = weaver->routes_met;
    }
    return context_work(weaver->pool->context, 8 * (end - first));
}

/* 0 if the route has nothing new. The more it shares with the order, the surer its place is. */
static uint64_t merit_of_route(const Weaver *weaver) {
    uint64_t fresh = 0;
    for (size_t i = 0; i < weaver->route.count; i++)
        fresh += weaver->place[weaver->route.at[i]] == NONE;
    return fresh ? (weaver->route.count - fresh) << 32 | fresh : 0;
}

/* Of equal routes the earliest wins, so that the first train runs down the page. */
static bool load_best_route(Weaver *weaver) {
    const ChartVisits *visits = weaver->visits;
    size_t best = 0;
    uint64_t most = 0;
    for (size_t first = 0, end; first < visits->count; first = end) {
        end = visits_path_end(visits, first);
        if (!load_route(weaver, first, end))
            return false;
        uint64_t merit = merit_of_route(weaver);
        if (merit > most || (merit == most && visits->at[first].start < visits->at[best].start)) {
            most = merit;
            best = first;
        }
    }
    return most && load_route(weaver, best, visits_path_end(visits, best));
}

static void turn_route_downward(Weaver *weaver) {
    uint32_t *route = weaver->route.at, previous = NONE;
    size_t count = weaver->route.count;
    int64_t downward = 0;
    for (size_t i = 0; i < count; i++) {
        uint32_t place = weaver->place[route[i]];
        if (place != NONE && previous != NONE)
            downward += order_of(place, previous);
        previous = place == NONE ? previous : place;
    }
    for (size_t i = 0; downward < 0 && i < count / 2; i++) {
        uint32_t other = route[count - 1 - i];
        route[count - 1 - i] = route[i];
        route[i] = other;
    }
}

/* Where the new resources route[first..end-1] go. A detour goes before the resource at which it
 * rejoins. A branch goes beside its junction, or, so as not to split a line for little gain, to
 * the edge of the network if that is near. */
static size_t place_of_stretch(Weaver *weaver, size_t first, size_t end) {
    const Indices *route = &weaver->route;
    size_t count = weaver->order->count, near = 2 * (end - first) + 2;
    if (first == 0 && end == route->count)
        return weaver->network = (uint32_t)count;
    if (end == route->count) {
        size_t after = weaver->place[route->at[first - 1]] + 1;
        return count - after <= near ? count : after;
    }
    size_t before = weaver->place[route->at[end]];
    return first == 0 && before - weaver->network <= near ? weaver->network : before;
}

static bool insert_stretch(Weaver *weaver, size_t first, size_t end) {
    Indices *order = weaver->order;
    size_t at = place_of_stretch(weaver, first, end), count = end - first;
    if (!array_reserve(weaver->pool, order, order->count + count))
        return false;
    memmove(order->at + at + count, order->at + at, (order->count - at) * sizeof *order->at);
    memcpy(order->at + at, weaver->route.at + first, count * sizeof *order->at);
    order->count += count;
    for (size_t i = at; i < order->count; i++)
        weaver->place[order->at[i]] = (uint32_t)i;
    return context_work(weaver->pool->context, 2 * order->count);
}

static bool weave_route(Weaver *weaver) {
    const Indices *route = &weaver->route;
    turn_route_downward(weaver);
    for (size_t first = 0, end; first < route->count; first = end + 1) {
        for (end = first; end < route->count && weaver->place[route->at[end]] == NONE;)
            end++;
        if (end > first && !insert_stretch(weaver, first, end))
            return false;
    }
    return true;
}

bool order_resources(Indices *order, Pool *pool, const ChartVisits *visits,
                     uint32_t resource_count) {
    Weaver weaver = {pool, visits, order, .place = pool_indices(pool, resource_count),
                     .last_met = pool_indices(pool, resource_count)};
    while (weaver.place && weaver.last_met && load_best_route(&weaver))
        if (!weave_route(&weaver))
            return false;
    return context_ok(pool->context);
}
