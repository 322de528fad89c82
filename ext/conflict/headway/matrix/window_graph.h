/* The edges of a window's graph (Lukac, section 2.1), each from its earlier departure to its later.
 *
 * A stream in the order of time a, type a, type b and time b, in constant memory. O(n) for each
 * departure of the window with n types, plus the output. */
#ifndef RAIL_CONFLICT_HEADWAY_MATRIX_WINDOW_GRAPH_H
#define RAIL_CONFLICT_HEADWAY_MATRIX_WINDOW_GRAPH_H

#include "conflict/headway/matrix/matrix.h"

typedef struct {
    const HeadwayMatrix *matrix;
    Times window;
    uint32_t type_a, type_b;
    int64_t time_a, time_b;
} WindowEdges;

static inline WindowEdges window_edges_start(const HeadwayMatrix *matrix, Times window) {
    return (WindowEdges){.matrix = matrix, .window = window};
}

bool window_edges_next(WindowEdges *edges, Context *context);

#endif
