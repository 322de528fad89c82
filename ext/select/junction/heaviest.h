/* The heaviest set of disjoint paths of one junction, asked again and again with other weights. */
#ifndef RAIL_SELECT_JUNCTION_HEAVIEST_H
#define RAIL_SELECT_JUNCTION_HEAVIEST_H

#include "conflict/junction/conflict_matrix.h"
#include "packing/solve.h"

typedef struct {
    const Junction *junction;
    const ConflictMatrix *order; /* a transitive one; or NULL, and the general solver is asked */
    Technique method;            /* the solver's; TECHNIQUE_ANY unless set */
    uint64_t random;
    Packing packing;

    List chosen; /* paths, beside which no other fits */
    int64_t value, bound;
    const char *solved_by;
} Heaviest;

bool heaviest_create(Heaviest *heaviest, Pool *pool, const Junction *junction,
                     const ConflictMatrix *order, uint64_t seed);

/* `weight` is by train, or NULL for 1 each. False also if the budget ends without a result. */
bool heaviest_find(Heaviest *heaviest, const int64_t *weight, Budget *budget);

#endif
