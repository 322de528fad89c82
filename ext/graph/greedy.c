#include "graph/greedy.h"

static int64_t missing_edges(const GreedyVertex *vertex) {
    return (int64_t)vertex->degree * ((int64_t)vertex->degree - 1) / 2 - vertex->triangles;
}

/* For A and IndSetTree, a key above 0 means that the vertex cannot be taken. */
static HeapEntry rank(const Greedy *greedy, uint32_t number) {
    const GreedyVertex *vertex = &greedy->vertices[number];
    if (greedy->method == GREEDY_B)
        return (HeapEntry){missing_edges(vertex), UINT32_MAX - vertex->degree, number};
    bool is_barred = greedy->method == GREEDY_A ? missing_edges(vertex) > 0 : vertex->degree > 1;
    return (HeapEntry){is_barred, 0, number};
}

/* Directs each edge to its end of greater degree, which leaves a vertex at most sqrt(2E). */
static bool direct_edges(Greedy *greedy) {
    const GreedyVertex *vertices = greedy->vertices;
    Pool *pool = greedy->pool;
    uint32_t count = lists_count(greedy->neighbours);
    if (!array_reserve(pool, &greedy->higher.items, greedy->neighbours->items.count / 2) ||
        !array_reserve(pool, &greedy->higher.ends, count))
        return false;
    for (uint32_t vertex = 0; vertex < count; vertex++) {
        List around = lists_get(greedy->neighbours, vertex);
        for (uint32_t i = 0; i < around.count; i++) {
            uint32_t other = around.at[i], degree = vertices[other].degree;
            bool is_higher = degree != around.count ? degree > around.count : other > vertex;
            if (is_higher && !lists_add(&greedy->higher, pool, other))
                return false;
        }
        if (!lists_close(&greedy->higher, pool) ||
            !context_work(pool->context, 10 + 5 * (uint64_t)around.count))
            return false;
    }
    return true;
}

static void mark(Greedy *greedy, List list, bool is_marked) {
    for (uint32_t i = 0; i < list.count; i++) {
        GreedyVertex *vertex = &greedy->vertices[list.at[i]];
        vertex->is_marked = is_marked && !vertex->is_gone;
    }
}

/* Adds `change` to the triangles of both ends of each edge within the list, and of `apex`. */
static bool change_triangles(Greedy *greedy, uint32_t apex, List list, int change) {
    GreedyVertex *vertices = greedy->vertices;
    mark(greedy, list, true);
    for (uint32_t i = 0; i < list.count; i++) {
        if (vertices[list.at[i]].is_gone)
            continue;
        List higher = lists_get(&greedy->higher, list.at[i]);
        int64_t total = 0;
        for (uint32_t k = 0; k < higher.count; k++) {
            GreedyVertex *other = &vertices[higher.at[k]];
            int share = other->is_marked ? change : 0;
            other->triangles += share;
            total += share;
        }
        vertices[list.at[i]].triangles += total;
        vertices[apex].triangles += total;
        if (!context_work(greedy->pool->context, 10 + 2 * (uint64_t)higher.count))
            return false;
    }
    mark(greedy, list, false);
    return true;
}

bool greedy_start(Greedy *greedy, Pool *pool, const Lists *neighbours, GreedyMethod method) {
    uint32_t count = lists_count(neighbours);
    *greedy = (Greedy){pool, neighbours, method,
                       .vertices = pool_alloc(pool, count, sizeof(GreedyVertex))};
    if (!greedy->vertices || !heap_create(&greedy->heap, pool, count))
        return false;
    for (uint32_t vertex = 0; vertex < count; vertex++)
        greedy->vertices[vertex] = (GreedyVertex){.degree = lists_get(neighbours, vertex).count};
    if (!direct_edges(greedy))
        return false;
    for (uint32_t vertex = 0; vertex < count; vertex++)
        if (!change_triangles(greedy, vertex, lists_get(&greedy->higher, vertex), 1))
            return false;
    for (uint32_t vertex = 0; vertex < count; vertex++) {
        heap_set(&greedy->heap, rank(greedy, vertex));
        if (!context_work(pool->context, 20))
            return false;
    }
    return true;
}

static bool delete_vertex(Greedy *greedy, uint32_t number) {
    List around = lists_get(greedy->neighbours, number);
    GreedyVertex *deleted = &greedy->vertices[number];
    deleted->is_gone = true;
    heap_remove(&greedy->heap, number);
    for (uint32_t i = 0; i < around.count; i++) {
        GreedyVertex *other = &greedy->vertices[around.at[i]];
        if (other->is_gone)
            continue;
        if (!other->has_changed && !array_push(greedy->pool, &greedy->changed, around.at[i]))
            return false;
        other->has_changed = true;
        other->degree--;
    }
    return (!deleted->triangles || change_triangles(greedy, number, around, -1)) &&
           context_work(greedy->pool->context, 50 + 5 * (uint64_t)around.count);
}

static bool rank_again(Greedy *greedy) {
    for (; greedy->changed.count; greedy->changed.count--) {
        uint32_t number = greedy->changed.at[greedy->changed.count - 1];
        greedy->vertices[number].has_changed = false;
        if (!greedy->vertices[number].is_gone)
            heap_set(&greedy->heap, rank(greedy, number));
        if (!context_work(greedy->pool->context, 30))
            return false;
    }
    return true;
}

bool greedy_next(Greedy *greedy) {
    const Heap *heap = &greedy->heap;
    GreedyStep *step = &greedy->step;
    if (!heap->count || (greedy->method != GREEDY_B && heap->at[0].key))
        return false;
    step->vertex = heap->at[0].item;
    step->k = greedy->vertices[step->vertex].degree;
    step->m = missing_edges(&greedy->vertices[step->vertex]);
    step->estimate += step->m;
    List around = lists_get(greedy->neighbours, step->vertex);
    if (!delete_vertex(greedy, step->vertex))
        return false;
    for (uint32_t i = 0; i < around.count; i++)
        if (!greedy->vertices[around.at[i]].is_gone && !delete_vertex(greedy, around.at[i]))
            return false;
    step->remaining = heap->count;
    return rank_again(greedy);
}
