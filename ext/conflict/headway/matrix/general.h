/* The maximal cliques of any matrix: Bron and Kerbosch's search with a pivot, on runs of times.
 *
 * A node of the search is a set of candidates, one run for each type, and stands for the maximal
 * cliques within it. Call a departure universal if it conflicts with all other candidates. A
 * universal candidate is in all of the node's cliques. A universal departure that is no candidate
 * would extend them all, so there are none. Otherwise the node splits at an end of one run, into
 * the cliques with that departure and those without; both are again one run for each type.
 *
 * Without a window, a class is found with the first of its types starting at 0.
 *
 * An end that is taken stays, so the search is about 2n deep for n types. O(n^2) memory, and
 * O(n^2) for each node. There can be dead ends, and no bound on them is proved; random matrices
 * take two or three nodes for each clique, however fine the grid. */
#ifndef RAIL_CONFLICT_HEADWAY_MATRIX_GENERAL_H
#define RAIL_CONFLICT_HEADWAY_MATRIX_GENERAL_H

#include "base/pool.h"
#include "conflict/headway/matrix/matrix.h"

typedef struct {
    Pool *pool;
    const HeadwayMatrix *matrix;
    Times window;
    uint32_t roots;     /* begun so far */
    ARRAY(Times) stack; /* the nodes that wait, each with a run for each type */
    Times *universal;   /* by type, at the top node */
    Times *addable;     /* by type: what conflicts with all that is universal */
} GeneralSearch;

bool general_start(GeneralSearch *search, Pool *pool, const HeadwayMatrix *matrix, Times window);

/* Writes a run for each type. */
bool general_next(GeneralSearch *search, Times *clique);

#endif
