#include "conflict/headway/matrix/triangle.h"

#include "base/integers.h"

bool triangle_start(TriangleSearch *search, Pool *pool, const HeadwayMatrix *matrix, Times window) {
    size_t count = matrix->count;
    *search = (TriangleSearch){.context = pool->context, .matrix = matrix, .window = window};
    search->starts = pool_alloc(pool, count, sizeof *search->starts);
    search->ends = pool_alloc(pool, (count + 1) * count, sizeof *search->ends);
    if (!search->starts || !search->ends)
        return false;
    for (size_t type = 0; type < count; type++)
        search->ends[type] = window.last + 1;
    return true;
}

static int64_t *ends_before(const TriangleSearch *search, uint32_t type) {
    return search->ends + (size_t)type * search->matrix->count;
}

/* The earliest start of type k, from `floor` on, that leaves type i one of its tight ends. */
static int64_t start_that_spares(const TriangleSearch *search, uint32_t k, uint32_t i,
                                 int64_t floor) {
    const int64_t *ends = ends_before(search, k);
    const int64_t *after_i = headways_after(search->matrix, i);
    const int64_t *after_k = headways_after(search->matrix, k);
    int64_t earliest = FAR_STEPS;
    for (uint32_t j = 0; j < search->matrix->count && earliest > floor; j++)
        if (ends[j] == search->starts[i].first + after_i[j])
            earliest = least(earliest, ends[j] - after_k[j]);
    return greatest(earliest, floor);
}

static Times possible_starts(const TriangleSearch *search, uint32_t k) {
    if (!k && !times_are_window(search->window))
        return (Times){0, 0};
    const int64_t *ends = ends_before(search, k), *after_k = headways_after(search->matrix, k);
    int64_t edge = search->window.first;
    Times range = {edge, edge};
    for (uint32_t j = 0; j < search->matrix->count; j++)
        range.last = greatest(range.last, ends[j] - after_k[j]);
    for (uint32_t i = 0; i < k && range.first < range.last; i++)
        if (search->starts[i].first != edge)
            range.first = start_that_spares(search, k, i, range.first);
    return range;
}

static void lower_ends(TriangleSearch *search, uint32_t k) {
    const int64_t *before = ends_before(search, k), *after_k = headways_after(search->matrix, k);
    int64_t *ends = ends_before(search, k + 1), start = search->starts[k].first;
    for (uint32_t j = 0; j < search->matrix->count; j++)
        ends[j] = least(before[j], start + after_k[j]);
}

/* Moves the last type that can still move, and forgets those after it. */
static bool advance(TriangleSearch *search) {
    for (; search->placed; search->placed--) {
        Times *starts = &search->starts[search->placed - 1];
        if (starts->first++ < starts->last) {
            lower_ends(search, search->placed - 1);
            return true;
        }
    }
    return false;
}

bool triangle_next(TriangleSearch *search, Times *clique) {
    uint32_t count = search->matrix->count;
    if (search->placed && !advance(search))
        return false;
    for (; search->placed < count; search->placed++) {
        search->starts[search->placed] = possible_starts(search, search->placed);
        lower_ends(search, search->placed);
        if (!context_work(search->context, (uint64_t)count * (search->placed + 2)))
            return false;
    }
    const int64_t *ends = ends_before(search, count);
    for (uint32_t type = 0; type < count; type++)
        clique[type] = (Times){search->starts[type].first, ends[type] - 1};
    return true;
}
