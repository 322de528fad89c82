#include "conflict/headway/matrix/matrix.h"

/* Looks for a violation at the current i and j, from `k` on. */
static bool find_from(Violations *violations, uint32_t k) {
    const HeadwayMatrix *matrix = violations->matrix;
    const int64_t *after_i = headways_after(matrix, violations->i);
    const int64_t *after_j = headways_after(matrix, violations->j);
    int64_t allowed = after_i[violations->j];
    if (violations->inequality == INEQUALITY_QUADRANGLE)
        allowed -= after_j[violations->j];
    for (; k < matrix->count; k++) {
        if (after_i[k] - after_j[k] > allowed) {
            violations->k = k;
            violations->deficit = after_i[k] - after_j[k] - allowed;
            return true;
        }
    }
    return false;
}

bool violations_next(Violations *violations, Context *context) {
    uint32_t count = violations->matrix->count;
    uint32_t k = violations->deficit ? violations->k + 1 : 0;
    for (; violations->i < count; violations->i++, violations->j = 0) {
        for (; violations->j < count; violations->j++, k = 0) {
            if (find_from(violations, k))
                return true;
            if (!context_work(context, count))
                return false;
        }
    }
    return false;
}

/* Of two departures at one time, the one of the lower type is a. */
static void next_pair_of_types(WindowEdges *edges) {
    uint32_t count = edges->matrix->count;
    if (++edges->type_b == count) {
        edges->type_b = 0;
        edges->type_a = (edges->type_a + 1) % count;
        edges->time_a += !edges->type_a;
    }
    edges->time_b = edges->time_a + (edges->type_b <= edges->type_a);
}

static bool is_edge(const WindowEdges *edges) {
    return edges->time_b <= edges->window.last &&
           edges->time_b - edges->time_a < headway_of(edges->matrix, edges->type_a, edges->type_b);
}

bool window_edges_next(WindowEdges *edges, Context *context) {
    edges->time_b++;
    while (edges->matrix->count && edges->time_a <= edges->window.last &&
           context_work(context, 5)) {
        if (is_edge(edges))
            return true;
        next_pair_of_types(edges);
    }
    return false;
}
