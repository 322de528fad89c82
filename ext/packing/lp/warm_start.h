/* A relaxation in little memory, from which another can go on where it stopped. */
#ifndef RAIL_PACKING_LP_WARM_START_H
#define RAIL_PACKING_LP_WARM_START_H

#include "packing/lp/relaxation.h"

typedef struct {
    Quotas quotas; /* those with a price, and of each the words with an item that is alive */
    double *group_price;
    Word *working;
    float *shares; /* of the working items */
    double balance;
    size_t bytes;
} Sketch;

bool sketch_create(Sketch *sketch, Pool *pool, const Relaxation *relaxation);
void sketch_free(Sketch *sketch, Pool *pool);

/* Into a new relaxation of the same graph. Its leeway and its tariff stay as they are. */
bool sketch_restore(const Sketch *sketch, Relaxation *relaxation);

#endif
