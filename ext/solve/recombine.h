/* Makes one choice of two. The items on which they differ fall into clusters that do not touch each
 * other, so the heavier side of each can be taken. The result is at least as good as both. */
#ifndef RAIL_SOLVE_RECOMBINE_H
#define RAIL_SOLVE_RECOMBINE_H

#include "solve/answer.h"
#include "solve/graph.h"

/* On a tie it takes the side of `other`, so that a search moves on. */
bool recombine(const Graph *graph, Answer *answer, const Word *other, Context *context);

#endif
