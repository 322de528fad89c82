/* Where a matrix is not triangle-linear or not quadrangle-linear (Lukac, sections 2.1 and 5.2):
 *
 *     triangle      H(i,j) + H(j,k) >= H(i,k)
 *     quadrangle    H(i,j) + H(j,k) >= H(i,k) + H(j,j)
 *
 * A stream in the order of i, j and k. O(n^3) for n types, in constant memory. */
#ifndef RAIL_CONFLICT_HEADWAY_MATRIX_VIOLATIONS_H
#define RAIL_CONFLICT_HEADWAY_MATRIX_VIOLATIONS_H

#include "conflict/headway/matrix/matrix.h"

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

#endif
