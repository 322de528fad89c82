/* A choice that changes by pushes, and what each push would gain.
 *
 * A push takes an item and ejects the chosen ones in its way. That one move holds the add, the swap
 * and the (omega,1) swap of other local searches (Zhou, Hao and Goeffon). Gains are counted in
 * scores, which are rounded weights and only steer a search; the value is exact. */
#ifndef RAIL_PACKING_HEURISTIC_PUSH_GAINS_H
#define RAIL_PACKING_HEURISTIC_PUSH_GAINS_H

#include "graph/conflict_graph.h"
#include "packing/kernels/kernels.h"

/* Taken off the gain of an item that may not be pushed. No other gain is below minus half of it. */
enum { BARRED = 1 << 30 };

typedef struct {
    const Graph *graph;
    const Kernels *kernels;
    uint32_t words; /* of a set of items */
    Word *chosen;
    int64_t value;

    /* By item, in whole words: its score, less those of the chosen items in its way and its
     * penalty. Chosen items are barred. */
    int32_t *gains;
    int32_t *scores, *penalties;
    double scale, typical; /* the score of a unit of weight, and of an average group */
    double light;        /* the geometric mean of the groups, which a few heavy ones do not raise */
    float *crowding;     /* by item: the logarithm of its degree over the mean degree */
    Lists sparse_rivals; /* by item; empty where its row is the quicker to go through */

    List ejected; /* by the last push */
    uint64_t work;
} PushGains;

/* Starts from a choice. push_gains_score() must follow. False also if the budget ends. */
bool push_gains_create(PushGains *state, Pool *pool, const Graph *graph, const Word *chosen,
                       Budget *budget);

/* Scores the items afresh, without penalties. Pushes lean to heavy items, since one push ejects
 * many light ones and it takes many to undo that. So a `bias`, from 0 to about a half, shifts score
 * from items with many rivals to those with few. */
void push_gains_score(PushGains *state, double bias);

/* For an item that is not chosen. Those that it ejects get the penalty. */
void push_gains_push(PushGains *state, uint32_t item, int32_t penalty);

/* Takes a quarter off each penalty. */
void push_gains_fade(PushGains *state);

/* Quantiles of the logistic distribution, in a random order. NULL on failure. */
float *logistic_noise(Pool *pool, uint32_t count, uint64_t *random);

#endif
