#include "dispatch/exact/groups.h"

bool groups_create(TrainGroups *groups, Cdcl *cdcl) {
    Pool *pool = cdcl->trail.pool;
    uint32_t count = cdcl->network.shop->train_count;
    *groups = (TrainGroups){cdcl, pool_alloc(pool, count, sizeof(TrainGroup)),
                            pool_indices(pool, count), .next_train = pool_indices(pool, count)};
    if (!groups->at || !groups->group_of || !groups->next_train)
        return false;
    for (uint32_t train = 0; train < count; train++) {
        groups->at[train] = (TrainGroup){cdcl->costs.of_train[train], .last = train};
        groups->group_of[train] = train;
    }
    return true;
}

int64_t groups_recount(TrainGroups *groups, uint32_t group) {
    TrainGroup *at = &groups->at[group];
    int64_t bound = groups->cdcl->trail.root.at[2 * (size_t)groups_variable(groups, group)];
    if (bound > at->bound) {
        groups->bound += bound - at->bound;
        at->bound = bound;
    }
    return at->bound;
}

static void take_in(TrainGroups *groups, uint32_t group, uint32_t other) {
    TrainGroup *at = &groups->at[group];
    for (uint32_t train = other; train != NONE; train = groups->next_train[train])
        groups->group_of[train] = group;
    groups->next_train[at->last] = other;
    at->is_hard |= groups->at[other].is_hard;
    at->last = groups->at[other].last;
    at->bound += groups->at[other].bound;
}

uint32_t groups_join(TrainGroups *groups, const Indices *members) {
    Indices *sums = &groups->scratch;
    uint32_t group = members->at[0];
    sums->count = 0;
    for (size_t i = 0; i < members->count; i++) {
        if (!array_push(groups->cdcl->trail.pool, sums, groups->at[members->at[i]].sum))
            return NONE;
        if (i)
            take_in(groups, group, members->at[i]);
    }
    groups->at[group].sum =
        costs_join(&groups->cdcl->costs, (List){sums->at, (uint32_t)sums->count});
    return groups->at[group].sum == NONE ? NONE : group;
}

bool groups_play(TrainGroups *groups, const Indices *chosen, bool follows_guide) {
    Indices *trains = &groups->scratch;
    trains->count = 0;
    for (size_t i = 0; i < chosen->count; i++)
        for (uint32_t train = chosen->at[i]; train != NONE; train = groups->next_train[train])
            if (!array_push(groups->cdcl->trail.pool, trains, train))
                return false;
    return cdcl_set_trains(groups->cdcl, (List){trains->at, (uint32_t)trains->count},
                           follows_guide);
}
