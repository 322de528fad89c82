/* Branch and cut: a depth-first search whose bounds are the prices of the relaxation.
 *
 * A branch divides the alternatives of one group, which are its items from the heaviest down and
 * then none, where the relaxation has shared it out. The side with the larger share goes first, so
 * the way down also finds good choices. Exponential at worst. */
#ifndef RAIL_SOLVE_TREE_H
#define RAIL_SOLVE_TREE_H

#include "solve/relaxation.h"

typedef struct Tree Tree;

/* Starts from a relaxation of the whole graph. */
Tree *tree_create(Pool *pool, const Relaxation *root);

/* Searches on from where the last call ended, for about `ticks`, and improves the answer and its
 * bound. */
bool tree_run(Tree *tree, Answer *answer, uint64_t ticks, uint64_t *random, Budget *budget);

/* The part of the tree that is done, from 0 to 1, if both sides of a branch count as half. */
double tree_progress(const Tree *tree);

#endif
