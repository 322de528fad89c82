/* Raises headways until the triangle or the quadrangle inequality holds. Lukac (section 5.4)
 * suggests buffer times to that end, and gives no method.
 *
 * Types join one at a time. Given a matrix that is right, and the new type's column, there is a
 * least row that keeps it right; and the same with row and column exchanged. Once all have joined,
 * each row and column is set to its least again until none drops, for at most 16 rounds. A small
 * matrix is tried from each type as the first, and the least total is kept. That need not be the
 * least possible. A matrix that is right stays as it is, and so does the diagonal of any.
 *
 * O(n^3) time and O(n^2) memory for n types. */
#ifndef RAIL_CONFLICT_HEADWAY_MATRIX_REPAIR_H
#define RAIL_CONFLICT_HEADWAY_MATRIX_REPAIR_H

#include "base/pool.h"
#include "conflict/headway/matrix/matrix.h"

/* The result lives in the pool. Its headways can be past MAX_STEPS. */
bool repair_matrix(HeadwayMatrix *repaired, Pool *pool, const HeadwayMatrix *matrix,
                   Inequality inequality);

#endif
