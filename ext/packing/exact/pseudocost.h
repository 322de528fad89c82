/* Pseudocost branching. A group's alternatives, which are its items in order and then none, are
 * divided where the relaxation has shared the group out. The shares say little about which group is
 * best to divide, so that is learnt from what earlier branchings took off the bound. */
#ifndef RAIL_PACKING_EXACT_PSEUDOCOST_H
#define RAIL_PACKING_EXACT_PSEUDOCOST_H

#include "packing/lp/relaxation.h"

/* The first side is the items before `middle`. */
typedef struct {
    uint32_t group, middle; /* the group is NONE if there is nothing to divide */
    double first_share;
    double score; /* by the shares alone */
} Branching;

/* What branching has taken off the bound so far, and the sum of its scores. */
typedef struct {
    double drop, score;
} Pseudocost;

/* Weights by which the items of each group are in order. */
typedef struct {
    const int64_t *of_item;
    int64_t weight_gcd;
} BranchingWeights;

typedef struct {
    BranchingWeights weights;
    Pseudocost *of_group, all;
} Pseudocosts;

void pseudocost_update(Pseudocosts *pseudocosts, Branching branching, double first_drop,
                       double second_drop);

Branching branching_of_group(const Relaxation *relaxation, BranchingWeights weights,
                             uint32_t group);
Branching pseudocost_select(const Relaxation *relaxation, const Pseudocosts *pseudocosts);

void branching_apply(Branching branching, bool is_second, Domain *domain, const Graph *graph);

#endif
