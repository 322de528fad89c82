/* The root cut loop: separates cuts and solves the relaxation of a whole graph by turns, and keeps
 * the best prices found. Once cliques have given most of their gain, it seeks odd cycles too. */
#ifndef RAIL_PACKING_LP_ROOT_CUT_LOOP_H
#define RAIL_PACKING_LP_ROOT_CUT_LOOP_H

#include "packing/lp/relaxation.h"

typedef struct {
    Relaxation relaxation;
    DualBound of_cliques, with_cycles;
    uint32_t rounds;
    bool seeks_cycles;
    bool is_stalled;       /* the last stretch of rounds closed next to none of the gap */
    int64_t earlier_total; /* before that stretch */
} RootCutLoop;

bool root_cut_loop_create(RootCutLoop *loop, Pool *pool, const Graph *graph);

/* Runs one round, and tightens the incumbent's bound. */
bool root_cut_loop_round(RootCutLoop *loop, Incumbent *incumbent, Solver *solver);

/* The cuts and the iterations of the round with that number, on any relaxation. */
bool root_cut_loop_advance(Relaxation *relaxation, uint32_t round, bool seeks_cycles,
                           Solver *solver);

static inline const DualBound *root_cut_loop_best(const RootCutLoop *loop) {
    return loop->with_cycles.total < loop->of_cliques.total ? &loop->with_cycles
                                                            : &loop->of_cliques;
}

#endif
