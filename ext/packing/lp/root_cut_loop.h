/* Works on the relaxation of a whole graph, and keeps the best prices found. Once cliques have
 * given most of what they can, it asks for odd cycles too. */
#ifndef RAIL_PACKING_LP_ROOT_CUT_LOOP_H
#define RAIL_PACKING_LP_ROOT_CUT_LOOP_H

#include "packing/lp/relaxation.h"

typedef struct {
    Relaxation relaxation;
    Tariff of_cliques, with_cycles;
    uint32_t rounds;
    bool seeks_cycles;
    bool is_stalled;       /* the last stretch of rounds closed next to none of the gap */
    int64_t earlier_total; /* before that stretch */
} Prices;

bool prices_create(Prices *prices, Pool *pool, const Graph *graph);

/* Runs one round, and tightens the answer's bound. */
bool prices_improve(Prices *prices, Incumbent *incumbent, uint64_t *random, Budget *budget);

static inline const Tariff *prices_best(const Prices *prices) {
    return prices->with_cycles.total < prices->of_cliques.total ? &prices->with_cycles
                                                                : &prices->of_cliques;
}

#endif
