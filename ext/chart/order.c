#include "chart/order.h"

#include "base/sort.h"
#include "chart/names.h"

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

/* Resources whose names differ only in a number at the end. */
typedef struct {
    uint32_t routes, routes_with_two; /* that use one of them; and more than one */
    uint32_t latest_route, latest_resource;
    uint32_t first_place;
} Siblings;

/* By resource of the order, the number of its siblings, or NONE. */
static uint32_t *number_siblings(const RouteMerge *merge, const Ids *resources, uint32_t *count) {
    Interner stems = {.pool = merge->pool};
    uint32_t *siblings_of = pool_indices(merge->pool, ids_count(resources));
    for (size_t i = 0; siblings_of && i < merge->order->count; i++) {
        Shown buffer;
        uint32_t resource = merge->order->at[i];
        Value stem = name_stem(ids_value(resources, resource), &buffer);
        if (stem.type != VALUE_NULL)
            siblings_of[resource] = intern(&stems, stem.bytes, stem.size);
        *count += siblings_of[resource] == *count;
    }
    return context_ok(merge->pool->context) ? siblings_of : NULL;
}

static void count_uses(Siblings *all, const uint32_t *siblings_of, Itinerary route,
                       uint32_t number) {
    for (uint32_t i = 0; i < route.count; i++) {
        uint32_t resource = route.at[i].resource;
        if (siblings_of[resource] == NONE)
            continue;
        Siblings *siblings = &all[siblings_of[resource]];
        if (siblings->latest_route != number) {
            siblings->routes++;
            siblings->latest_route = number;
            siblings->latest_resource = resource;
        } else if (siblings->latest_resource != resource && siblings->latest_resource != NONE) {
            siblings->routes_with_two++;
            siblings->latest_resource = NONE;
        }
    }
}

/* Trains take one of a station's platforms, and all of a line's blocks. So siblings of which most
 * trains use one are side by side: they go to the place of the first, in the order of names. */
static bool gather_parallel(const RouteMerge *merge, const Ids *resources) {
    Context *context = merge->pool->context;
    Indices *order = merge->order;
    uint32_t count = 0, *siblings_of = number_siblings(merge, resources, &count);
    Siblings *all = pool_zeroed(merge->pool, count, sizeof *all);
    Keyed *places = pool_alloc(merge->pool, order->count, sizeof *places);
    if (!siblings_of || !all || !places)
        return false;
    for (uint32_t i = 0; i < merge->routes->count; i++)
        count_uses(all, siblings_of, merge->routes->at[i], i + 1);
    for (uint32_t i = (uint32_t)order->count; i--;)
        if (siblings_of[order->at[i]] != NONE)
            all[siblings_of[order->at[i]]].first_place = i;
    if (!names_sort(context, resources, order->at, order->count))
        return false;
    for (size_t i = 0; i < order->count; i++) {
        uint32_t resource = order->at[i];
        const Siblings *own = siblings_of[resource] == NONE ? NULL : &all[siblings_of[resource]];
        bool is_parallel = own && 2 * own->routes_with_two < own->routes;
        places[i] = (Keyed){is_parallel ? own->first_place : merge->place[resource], resource};
    }
    if (!sort_by_key(context, places, order->count, sizeof *places))
        return false;
    for (size_t i = 0; i < order->count; i++)
        order->at[i] = places[i].index;
    return true;
}

bool order_resources(Indices *order, Pool *pool, const ChartRoutes *routes, const Ids *resources) {
    RouteMerge merge = {pool, routes, order, .place = pool_indices(pool, ids_count(resources)),
                        .last_met = pool_indices(pool, ids_count(resources))};
    if (!merge.place || !merge.last_met)
        return false;
    while (load_best_route(&merge))
        if (!merge_route(&merge))
            return false;
    return context_ok(pool->context) && gather_parallel(&merge, resources);
}
