/* The headways of one track, and the graph that they define (Lukac, "Holes, Antiholes, and Maximal
 * Cliques in a Railway Model for a Single Track", section 2.1).
 *
 * A vertex is a departure: a type at a time of the grid. Types i and j, at times s and t, conflict
 * when -H(j,i) < t - s < H(i,j). So the neighbours of a departure are one run of times for each
 * type. A maximal clique is the intersection of its members' neighbourhoods, and hence it too is
 * one run for each type, whatever the matrix. Here all times count steps of the grid. */
#ifndef RAIL_CONFLICT_HEADWAY_MATRIX_MATRIX_H
#define RAIL_CONFLICT_HEADWAY_MATRIX_MATRIX_H

#include "base/context.h"

enum { MAX_TYPES = 1000 };

/* The longest headway or window. The size of a clique, a sum over all types, then fits 64 bits. */
#define MAX_STEPS ((int64_t)1 << 50)

/* Beyond every time that a search meets, yet safe to add headways to. */
#define FAR_STEPS ((int64_t)1 << 60)

typedef struct {
    uint32_t count; /* of types */
    int64_t *steps; /* by first type, then by second; each from 1 to MAX_STEPS */
} HeadwayMatrix;

/* The headways of all types behind one. */
static inline const int64_t *headways_after(const HeadwayMatrix *matrix, uint32_t first) {
    return matrix->steps + (size_t)first * matrix->count;
}

static inline int64_t headway_of(const HeadwayMatrix *matrix, uint32_t first, uint32_t second) {
    return headways_after(matrix, first)[second];
}

/* The times first..last. Empty if first is after last. */
typedef struct {
    int64_t first, last;
} Times;

/* In place of a window, which starts at 0: one clique is wanted for each class of time shifts. */
#define ALL_TIME ((Times){-FAR_STEPS, FAR_STEPS})

static inline bool times_are_window(Times run) {
    return run.first == 0;
}

static inline bool times_are_empty(Times run) {
    return run.first > run.last;
}

static inline int64_t times_count(Times run) {
    return times_are_empty(run) ? 0 : run.last - run.first + 1;
}

/* Where a matrix is not triangle-linear or not quadrangle-linear (Lukac, sections 2.1 and 5.2):
 *
 *     triangle      H(i,j) + H(j,k) >= H(i,k)
 *     quadrangle    H(i,j) + H(j,k) >= H(i,k) + H(j,j)
 *
 * A stream in the order of i, j and k. O(n^3) for n types, in constant memory. */
typedef enum { INEQUALITY_TRIANGLE, INEQUALITY_QUADRANGLE } Inequality;

typedef struct {
    const HeadwayMatrix *matrix;
    Inequality inequality;
    uint32_t i, j, k;
    int64_t deficit; /* the right side less the left, in steps; 0 before the first violation */
} Violations;

static inline Violations violations_start(const HeadwayMatrix *matrix, Inequality inequality) {
    return (Violations){.matrix = matrix, .inequality = inequality};
}

bool violations_next(Violations *violations, Context *context);

static inline const char *inequality_name(Inequality inequality) {
    return inequality == INEQUALITY_TRIANGLE ? "triangle" : "quadrangle";
}

/* The edges of a window's graph (Lukac, section 2.1), each from its earlier departure to its later.
 *
 * A stream in the order of time a, type a, type b and time b, in constant memory. O(n) for each
 * departure of the window with n types, plus the output. */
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
