#include "conflict/headway/matrix/window_graph.h"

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
