/* A graph laid out for breakout local search: a short score for each item, each group in whole
 * blocks, and for each item the blocks that it overlaps. */
#ifndef RAIL_PACKING_HEURISTIC_BREAKOUT_SCORES_H
#define RAIL_PACKING_HEURISTIC_BREAKOUT_SCORES_H

#include "graph/conflict_graph.h"
#include "packing/kernels/kernels.h"

enum {
    MOST_SCORED_GROUPS = 360, /* so that their pairs have 16-bit numbers */
    TYPICAL_SCORE = 512
};

typedef struct {
    uint32_t *first_block; /* by group, and one more */
    int16_t *plain;        /* by block and lane: the score without penalties */
    ARRAY(Overlap) overlaps;
    uint32_t *first_overlap;       /* by item, and one more */
    uint16_t *pair_of;             /* by two groups that are in each other's way */
    ARRAY(int16_t) most_penalties; /* by pair: more than leaving one of the two out would cost */
} BreakoutScores;

/* False also if the budget ends. */
bool breakout_scores_create(BreakoutScores *scores, Pool *pool, const Graph *graph, Budget *budget);

#endif
