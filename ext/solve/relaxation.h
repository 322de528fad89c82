/* The linear relaxation, whose dual gives the prices that prove a bound.
 *
 * It has too many cliques to write down, and most items play no part in it. So it is solved on a
 * working set. Each round adds the quotas that are overfull and the items that the prices make
 * profitable, iterates a little, and drops what has lain idle. */
#ifndef RAIL_SOLVE_RELAXATION_H
#define RAIL_SOLVE_RELAXATION_H

#include "solve/tariff.h"

typedef struct {
    Pool *pool;
    const Graph *graph;
    const Leeway *allowed; /* by group; NULL allows all */
    Tariff tariff;         /* of the latest round */

    Quotas quotas, spare;
    double *group_price;

    Word *working;
    double *share;      /* by item: how much of it the relaxation chooses */
    uint8_t *item_idle; /* rounds without a share */
    double balance;
} Relaxation;

bool relaxation_create(Relaxation *relaxation, Pool *pool, const Graph *graph);

/* Between two of one graph. `allowed` stays as it is. */
bool relaxation_copy(Relaxation *to, const Relaxation *from);

/* To be called when less is allowed of a group than before. */
void relaxation_narrow(Relaxation *relaxation, uint32_t group);

bool relaxation_round(Relaxation *relaxation, uint32_t iterations, bool seeks_cycles,
                      uint64_t *random, Budget *budget);

#endif
