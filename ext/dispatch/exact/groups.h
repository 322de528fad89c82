/* The trains in groups, each with the sum of its costs. What is proved for the sums adds up. */
#ifndef RAIL_DISPATCH_EXACT_GROUPS_H
#define RAIL_DISPATCH_EXACT_GROUPS_H

#include "dispatch/exact/cdcl.h"

typedef struct {
    uint32_t sum;  /* its cost node */
    uint32_t last; /* of its trains */
    int64_t bound; /* on its sum, as it was last counted */
    bool is_set_aside, was_exhausted;
    bool is_hard; /* it, or a part of it, has had to be set aside */
} TrainGroup;

/* A group has the number of its first train. */
typedef struct {
    Cdcl *cdcl;
    TrainGroup *at;
    uint32_t *group_of, *next_train; /* by train */
    int64_t bound;                   /* of all */
    Indices scratch;
} TrainGroups;

/* A group for each train. */
bool groups_create(TrainGroups *groups, Cdcl *cdcl);

static inline uint32_t groups_variable(const TrainGroups *groups, uint32_t group) {
    return groups->cdcl->costs.nodes.at[groups->at[group].sum].variable;
}

/* Brings a group's bound up to date, and returns it. */
int64_t groups_recount(TrainGroups *groups, uint32_t group);

/* At level 0. Returns the first of them, which takes the others in; NONE on failure. */
uint32_t groups_join(TrainGroups *groups, const Indices *members);

/* Brings just their trains into play, as cdcl_set_trains() does. */
bool groups_play(TrainGroups *groups, const Indices *chosen, bool follows_guide);

#endif
