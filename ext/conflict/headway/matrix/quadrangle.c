#include "conflict/headway/matrix/quadrangle.h"

#include "base/integers.h"

bool quadrangle_start(QuadrangleSearch *search, Pool *pool, const HeadwayMatrix *matrix) {
    *search = (QuadrangleSearch){.context = pool->context, .matrix = matrix};
    search->starts = pool_alloc(pool, matrix->count, sizeof *search->starts);
    return search->starts != NULL;
}

/* The starts of type k that suit those of the types before it. */
static Times possible_starts(const QuadrangleSearch *search, uint32_t k) {
    const HeadwayMatrix *matrix = search->matrix;
    Times range = k ? ALL_TIME : (Times){0, 0};
    for (uint32_t i = 0; i < k; i++) {
        int64_t start = search->starts[i].first;
        range.first =
            greatest(range.first, start + headway_of(matrix, i, i) - headway_of(matrix, k, i));
        range.last = least(range.last, start + headway_of(matrix, i, k) - headway_of(matrix, k, k));
    }
    return range;
}

/* Moves the last type that can still move, and forgets those after it. */
static bool advance(QuadrangleSearch *search) {
    for (; search->placed; search->placed--) {
        Times *starts = &search->starts[search->placed - 1];
        if (starts->first++ < starts->last)
            return true;
    }
    return false;
}

bool quadrangle_next(QuadrangleSearch *search, Times *clique) {
    const HeadwayMatrix *matrix = search->matrix;
    if (search->placed && !advance(search))
        return false;
    for (; search->placed < matrix->count; search->placed++) {
        search->starts[search->placed] = possible_starts(search, search->placed);
        if (!context_work(search->context, 2 * (uint64_t)search->placed))
            return false;
    }
    for (uint32_t type = 0; type < matrix->count; type++) {
        int64_t start = search->starts[type].first;
        clique[type] = (Times){start, start + headway_of(matrix, type, type) - 1};
    }
    return true;
}
