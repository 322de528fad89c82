/* A warm start: a relaxation in little memory, from which another can go on where it stopped. */
#ifndef RAIL_PACKING_LP_WARM_START_H
#define RAIL_PACKING_LP_WARM_START_H

#include "packing/lp/relaxation.h"

typedef struct {
    CutPool cuts; /* those with a price, and of each the words with an item that is alive */
    double *group_price;
    Word *working;
    float *shares; /* of the working items */
    double primal_weight;
    size_t bytes;
} WarmStart;

bool warm_start_create(WarmStart *start, Pool *pool, const Relaxation *relaxation);
void warm_start_free(WarmStart *start, Pool *pool);

/* Into a new relaxation of the same graph. Its domain and its dual bound stay as they are. */
bool warm_start_restore(const WarmStart *start, Relaxation *relaxation);

#endif
