/* The classes of maximal cliques of a quadrangle-linear matrix (Lukac, Theorem 5.7 and Lemma 5.8).
 *
 * Each type i has exactly H(i,i) times, from some t(i) on, and the starts are those that satisfy
 * t(k) - t(i) <= H(i,k) - H(k,k) for all pairs. The quadrangle inequality says that no chain of
 * these bounds is tighter than the direct one, so starts that suit the first types always extend
 * to the rest, and the search has no dead end. The first type starts at 0.
 *
 * Not for windows, which cut cliques short. For n types: O(n^2) for each class at worst, and O(n)
 * on a fine grid; O(n) memory. */
#ifndef RAIL_CONFLICT_HEADWAY_MATRIX_QUADRANGLE_H
#define RAIL_CONFLICT_HEADWAY_MATRIX_QUADRANGLE_H

#include "base/pool.h"
#include "conflict/headway/matrix/matrix.h"

typedef struct {
    Context *context;
    const HeadwayMatrix *matrix;
    Times *starts;   /* by type: its start now, and the last that it will take */
    uint32_t placed; /* types that have a start */
} QuadrangleSearch;

bool quadrangle_start(QuadrangleSearch *search, Pool *pool, const HeadwayMatrix *matrix);

/* Writes a run for each type. Not to be called again after it has returned false. */
bool quadrangle_next(QuadrangleSearch *search, Times *clique);

#endif
