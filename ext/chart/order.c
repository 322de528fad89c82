#include "chart/order.h"

#include "base/sort.h"

/* A path whose holds all start in the first period is taken to begin after its longest pause. */
static void unwrap(Visit *path, size_t count, int64_t period) {
    if (path[0].start < 0 || path[count - 1].start >= period)
        return;
    int64_t reach = 0, longest = INT64_MIN;
    size_t beginning = 0;
    for (size_t i = 0; i < count; i++)
        reach = greatest(reach, path[i].end);
    reach -= period;
    for (size_t i = 0; i < count; i++) {
        if (path[i].start - reach > longest) {
            longest = path[i].start - reach;
            beginning = i;
        }
        reach = greatest(reach, path[i].end);
    }
    for (size_t i = 0; i < beginning; i++) {
        path[i].start += period;
        path[i].end += period;
    }
}

static int compare_visits(const void *left, const void *right, const void *data) {
    const Visit *a = left, *b = right;
    (void)data;
    return a->start != b->start ? order_of(a->start, b->start) : order_of(a->end, b->end);
}

bool order_visits(ChartRoutes *routes, Pool *pool, const Holds *holds, uint32_t train) {
    Itineraries all;
    if (!itineraries_of_holds(&all, pool, holds, train) || !itineraries_sort(&all, pool->context))
        return false;
    for (uint32_t path = 0; path < all.path_count; path++) {
        Itinerary route = itinerary_of(&all, path);
        if (!route.count)
            continue;
        if (holds->period)
            unwrap(route.at, route.count, holds->period);
        if (!sort_by(pool->context, route.at, route.count, sizeof(Visit), compare_visits, NULL) ||
            !array_push(pool, routes, route))
            return false;
    }
    return true;
}

typedef struct {
    Pool *pool;
    const ChartRoutes *routes;
    Indices *order;
    uint32_t *place;    /* by resource: where it is in the order, or NONE */
    uint32_t *last_met; /* by resource: the number of the latest route that had it */
    uint32_t routes_met;
    uint32_t network; /* where the resources begin that are connected to the latest path */
    Indices route;    /* the resources of one path, each once */
} RouteMerge;

static bool load_route(RouteMerge *merge, Itinerary visits) {
    merge->route.count = 0;
    merge->routes_met++;
    for (uint32_t i = 0; i < visits.count; i++) {
        uint32_t resource = visits.at[i].resource;
        if (merge->last_met[resource] != merge->routes_met &&
            !array_push(merge->pool, &merge->route, resource))
            return false;
        merge->last_met[resource] = merge->routes_met;
    }
    return context_work(merge->pool->context, 8 * (uint64_t)visits.count);
}

/* 0 if the route has nothing new. The more it shares with the order, the surer its place is. */
static uint64_t merit_of_route(const RouteMerge *merge) {
    uint64_t fresh = 0;
    for (size_t i = 0; i < merge->route.count; i++)
        fresh += merge->place[merge->route.at[i]] == NONE;
    return fresh ? (merge->route.count - fresh) << 32 | fresh : 0;
}

/* Of equal routes the earliest wins, so that the first train runs down the page. */
static bool load_best_route(RouteMerge *merge) {
    const Itinerary *routes = merge->routes->at;
    size_t best = 0;
    uint64_t most = 0;
    for (size_t i = 0; i < merge->routes->count; i++) {
        if (!load_route(merge, routes[i]))
            return false;
        uint64_t merit = merit_of_route(merge);
        if (merit > most || (merit == most && routes[i].at->start < routes[best].at->start)) {
            most = merit;
            best = i;
        }
    }
    return most && load_route(merge, routes[best]);
}

static void turn_route_downward(RouteMerge *merge) {
    uint32_t *route = merge->route.at, previous = NONE;
    size_t count = merge->route.count;
    int64_t downward = 0;
    for (size_t i = 0; i < count; i++) {
        uint32_t place = merge->place[route[i]];
        if (place != NONE && previous != NONE)
            downward += order_of(place, previous);
        previous = place == NONE ? previous : place;
    }
    if (downward < 0)
        reverse_indices(route, count);
}

/* Where the new resources route[first..end-1] go. A detour goes before the resource at which it
 * rejoins. A branch goes beside its junction, or, so as not to split a line for little gain, to
 * the edge of the network if that is near. */
static size_t place_of_stretch(RouteMerge *merge, size_t first, size_t end) {
    const Indices *route = &merge->route;
    size_t count = merge->order->count, near = 2 * (end - first) + 2;
    if (first == 0 && end == route->count)
        return merge->network = (uint32_t)count;
    if (end == route->count) {
        size_t after = merge->place[route->at[first - 1]] + 1;
        return count - after <= near ? count : after;
    }
    size_t before = merge->place[route->at[end]];
    return first == 0 && before - merge->network <= near ? merge->network : before;
}

static bool insert_stretch(RouteMerge *merge, size_t first, size_t end) {
    Indices *order = merge->order;
    size_t at = place_of_stretch(merge, first, end), count = end - first;
    if (!array_reserve(merge->pool, order, order->count + count))
        return false;
    memmove(order->at + at + count, order->at + at, (order->count - at) * sizeof *order->at);
    memcpy(order->at + at, merge->route.at + first, count * sizeof *order->at);
    order->count += count;
    for (size_t i = at; i < order->count; i++)
        merge->place[order->at[i]] = (uint32_t)i;
    return context_work(merge->pool->context, 2 * order->count);
}

static bool merge_route(RouteMerge *merge) {
    const Indices *route = &merge->route;
    turn_route_downward(merge);
    for (size_t first = 0, end; first < route->count; first = end + 1) {
        for (end = first; end < route->count && merge->place[route->at[end]] == NONE;)
            end++;
        if (end > first && !insert_stretch(merge, first, end))
            return false;
    }
    return true;
}

bool order_resources(Indices *order, Pool *pool, const ChartRoutes *routes,
                     uint32_t resource_count) {
    RouteMerge merge = {pool, routes, order, .place = pool_indices(pool, resource_count),
                        .last_met = pool_indices(pool, resource_count)};
    while (merge.place && merge.last_met && load_best_route(&merge))
        if (!merge_route(&merge))
            return false;
    return context_ok(pool->context);
}
