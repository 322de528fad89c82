#include "mis/greedy.h"

enum { GONE = 1, MARKED = 2, CHANGED = 4 };

static int64_t missing_edges(const Greedy *greedy, uint32_t vertex) {
    int64_t degree = greedy->degree[vertex];
    return degree * (degree - 1) / 2 - greedy->triangles[vertex];
}

/* For A and IndSetTree, a key above 0 means that the vertex cannot be taken. */
static HeapEntry rank(const Greedy *greedy, uint32_t vertex) {
    int64_t missing = missing_edges(greedy, vertex);
    if (greedy->method == GREEDY_B)
        return (HeapEntry){missing, UINT32_MAX - greedy->degree[vertex], vertex};
    bool is_barred = greedy->method == GREEDY_A ? missing > 0 : greedy->degree[vertex] > 1;
    return (HeapEntry){is_barred, 0, vertex};
}

/* Directs each edge to its end of greater degree, which leaves a vertex at most sqrt(2E). */
static bool direct_edges(Greedy *greedy) {
    Pool *pool = greedy->pool;
    Indices *items = &greedy->higher.items;
    if (!array_reserve(pool, items, greedy->neighbours->items.count / 2 + 1))
        return false;
    for (uint32_t vertex = 0; vertex < lists_count(greedy->neighbours); vertex++) {
        List around = lists_get(greedy->neighbours, vertex);
        for (uint32_t i = 0; i < around.count; i++) {
            uint32_t other = items->at[items->count] = around.at[i];
            items->count += greedy->degree[other] + (other > vertex) > around.count;
        }
        if (!lists_close(&greedy->higher, pool) ||
            !context_work(pool->context, 10 + 5 * (uint64_t)around.count))
            return false;
    }
    return true;
}

static void toggle_marks(Greedy *greedy, List list) {
    for (uint32_t i = 0; i < list.count; i++)
        greedy->flags[list.at[i]] ^= MARKED;
}

/* Each edge within the list makes a triangle with `apex`. Adds `change` at its three corners. */
static bool change_triangles(Greedy *greedy, uint32_t apex, List list, int change) {
    toggle_marks(greedy, list);
    for (uint32_t i = 0; i < list.count; i++) {
        if (greedy->flags[list.at[i]] & GONE)
            continue;
        List higher = lists_get(&greedy->higher, list.at[i]);
        for (uint32_t k = 0; k < higher.count; k++) {
            if ((greedy->flags[higher.at[k]] & (MARKED | GONE)) != MARKED)
                continue;
            greedy->triangles[higher.at[k]] += change;
            greedy->triangles[list.at[i]] += change;
            greedy->triangles[apex] += change;
        }
        if (!context_work(greedy->pool->context, 10 + 2 * (uint64_t)higher.count))
            return false;
    }
    toggle_marks(greedy, list);
    return true;
}

bool greedy_start(Greedy *greedy, Pool *pool, const Lists *neighbours, GreedyMethod method) {
    uint32_t count = lists_count(neighbours);
    *greedy = (Greedy){
        .pool = pool,
        .neighbours = neighbours,
        .method = method,
        .flags = pool_zeroed(pool, count, sizeof(uint8_t)),
        .degree = pool_alloc(pool, count, sizeof(uint32_t)),
        .triangles = pool_zeroed(pool, count, sizeof(int64_t)),
    };
    if (!greedy->flags || !greedy->degree || !greedy->triangles ||
        !array_reserve(pool, &greedy->changed, (size_t)count + 1) ||
        !heap_create(&greedy->heap, pool, count))
        return false;
    for (uint32_t vertex = 0; vertex < count; vertex++)
        greedy->degree[vertex] = lists_get(neighbours, vertex).count;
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

/* The loop has no branch, so that its reads from all over the graph can overlap. The degree of a
 * vertex that is gone no longer matters. */
static bool delete_vertex(Greedy *greedy, uint32_t vertex) {
    List around = lists_get(greedy->neighbours, vertex);
    Indices *changed = &greedy->changed;
    greedy->flags[vertex] |= GONE;
    heap_remove(&greedy->heap, vertex);
    for (uint32_t i = 0; i < around.count; i++) {
        uint32_t other = changed->at[changed->count] = around.at[i];
        changed->count += !greedy->flags[other];
        greedy->flags[other] |= CHANGED;
        greedy->degree[other]--;
    }
    return (!greedy->triangles[vertex] || change_triangles(greedy, vertex, around, -1)) &&
           context_work(greedy->pool->context, 50 + 5 * (uint64_t)around.count);
}

static bool rank_again(Greedy *greedy) {
    for (; greedy->changed.count; greedy->changed.count--) {
        uint32_t vertex = greedy->changed.at[greedy->changed.count - 1];
        greedy->flags[vertex] &= GONE;
        if (!greedy->flags[vertex])
            heap_set(&greedy->heap, rank(greedy, vertex));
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
    step->k = greedy->degree[step->vertex];
    step->m = missing_edges(greedy, step->vertex);
    step->estimate += step->m;
    List around = lists_get(greedy->neighbours, step->vertex);
    if (!delete_vertex(greedy, step->vertex))
        return false;
    for (uint32_t i = 0; i < around.count; i++)
        if (!(greedy->flags[around.at[i]] & GONE) && !delete_vertex(greedy, around.at[i]))
            return false;
    step->remaining = heap->count;
    return rank_again(greedy);
}
