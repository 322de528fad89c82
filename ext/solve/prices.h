/* Looks for the clique prices that prove the lowest bound: the dual of the linear relaxation.
 *
 * That program has too many cliques to write down, and most items play no part in it. So it is
 * solved on a working set. Each round adds the cliques that are overfull and the items that the
 * prices make profitable, iterates a little, and drops what has lain idle. */
#ifndef RAIL_SOLVE_PRICES_H
#define RAIL_SOLVE_PRICES_H

#include "solve/tariff.h"

typedef struct {
    Pool *pool;
    const Graph *graph;
    Tariff best, latest;

    BitRows cliques, spare;
    ARRAY(double) clique_price;
    ARRAY(uint8_t) clique_idle; /* rounds without a price */
    double *group_price;

    Word *working;
    double *share;      /* by item: how much of it the relaxation chooses */
    uint8_t *item_idle; /* rounds without a share */

    double balance;
    uint32_t rounds;
    uint32_t quiet_rounds; /* in a row that have changed next to nothing */
} Prices;

bool prices_create(Prices *prices, Pool *pool, const Graph *graph);

/* Runs one round, and tightens the answer's bound. */
bool prices_improve(Prices *prices, Answer *answer, uint64_t *random, Budget *budget);

#endif
