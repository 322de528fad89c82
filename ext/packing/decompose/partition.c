#include "packing/decompose/partition.h"

typedef struct {
    const Relaxation *relaxation;
    Pool pool;
    Lists members;         /* by cut: the groups with a share in it, if it has a price */
    ARRAY(float) shares;   /* beside the members */
    Lists cuts_of;         /* by group */
    uint32_t *block;       /* by group: one of the groups of its block */
    uint32_t *next, *size; /* by group: a circular list of its block. By block: its groups */
    double *tie;           /* by block; 0 between uses */
    Indices tied;
    uint64_t work;
} Partitioner;

static bool list_members(Partitioner *state, uint32_t cut) {
    const Relaxation *relaxation = state->relaxation;
    BitRow set = bit_rows_get(&relaxation->cuts.sets, cut);
    uint32_t last = NONE;
    set.count = relaxation->cuts.list.at[cut].price > 0 ? set.count : 0;
    for (BitWalk walk = bit_walk(set, relaxation->working); bit_walk_next(&walk);
         state->work += 5) {
        uint32_t group = relaxation->graph->items.group[walk.bit];
        if ((last == NONE || group != last) && !(lists_add(&state->members, &state->pool, group) &&
                                                 array_push(&state->pool, &state->shares, 1e-6F)))
            return false;
        state->shares.at[state->shares.count - 1] += (float)relaxation->share[walk.bit];
        last = group;
    }
    return lists_close(&state->members, &state->pool);
}

/* Adds each member's share, times a factor, to the tie of its block. */
static void add_ties(Partitioner *state, uint32_t cut, double factor) {
    List members = lists_get(&state->members, cut);
    size_t first = (size_t)(members.at - state->members.items.at);
    for (uint32_t i = 0; i < members.count; i++) {
        uint32_t block = state->block[members.at[i]];
        state->tied.at[state->tied.count] = block;
        state->tied.count += state->tie[block] <= 0;
        state->tie[block] += factor * state->shares.at[first + i] + 1e-30;
    }
    state->work += 10 + 3 * (uint64_t)members.count;
}

static double share_in(const Partitioner *state, uint32_t cut, uint32_t group) {
    List members = lists_get(&state->members, cut);
    size_t place = (size_t)(members.at - state->members.items.at);
    while (state->members.items.at[place] != group)
        place++;
    return state->shares.at[place];
}

/* The block with the highest tie that is not `other` and has at most so many groups, or NONE. */
static uint32_t most_tied(Partitioner *state, uint32_t other, uint32_t most_groups,
                          bool per_group) {
    uint32_t best = NONE;
    for (double highest = 0; state->tied.count;) {
        uint32_t block = state->tied.at[--state->tied.count];
        double tie = state->tie[block] / (per_group ? state->size[block] : 1);
        if (block != other && state->size[block] <= most_groups && tie > highest) {
            highest = tie;
            best = block;
        }
        state->tie[block] = 0;
    }
    return best;
}

static void join_neighbour(Partitioner *state, uint32_t block, uint32_t most_groups) {
    const PooledCut *cuts = state->relaxation->cuts.list.at;
    for (uint32_t group = block, left = state->size[block]; left--; group = state->next[group]) {
        List own = lists_get(&state->cuts_of, group);
        for (uint32_t i = 0; i < own.count; i++)
            add_ties(state, own.at[i], cuts[own.at[i]].price * share_in(state, own.at[i], group));
    }
    uint32_t host = most_tied(state, block, most_groups - state->size[block], true);
    if (host == NONE)
        return;
    for (uint32_t group = block, left = state->size[block]; left--; group = state->next[group])
        state->block[group] = host;
    uint32_t after = state->next[host];
    state->next[host] = state->next[block];
    state->next[block] = after;
    state->size[host] += state->size[block];
}

static bool partitioner_create(Partitioner *state, Budget *budget) {
    Pool *pool = &state->pool;
    uint32_t count = state->relaxation->graph->items.group_count;
    for (uint32_t i = 0; i < cut_pool_count(&state->relaxation->cuts); i++, state->work = 0)
        if (!list_members(state, i) || !budget_spend(budget, state->work + 20))
            return false;
    state->block = pool_alloc(pool, count, sizeof(uint32_t));
    state->next = pool_alloc(pool, count, sizeof(uint32_t));
    state->size = pool_alloc(pool, count, sizeof(uint32_t));
    state->tie = pool_zeroed(pool, count, sizeof(double));
    if (!context_ok(pool->context) || !array_reserve(pool, &state->tied, (size_t)count + 1))
        return false;
    for (uint32_t group = 0; group < count; group++) {
        state->block[group] = state->next[group] = group;
        state->size[group] = 1;
    }
    return lists_transpose(&state->cuts_of, pool, &state->members, count);
}

static bool grow_blocks(Partitioner *state, uint32_t most_groups, Budget *budget) {
    uint32_t count = state->relaxation->graph->items.group_count;
    for (uint32_t small = 1; small < most_groups; small += 1 + small / 2) {
        for (uint32_t block = 0; block < count; block++, state->work = 0) {
            if (state->block[block] == block && state->size[block] <= small)
                join_neighbour(state, block, most_groups);
            if (!budget_spend(budget, state->work + 2))
                return false;
        }
    }
    return true;
}

static void number_blocks(BlockPartition *partition, Partitioner *state) {
    uint32_t count = state->relaxation->graph->items.group_count, *number = state->next;
    for (uint32_t group = 0; group < count; group++)
        if (state->block[group] == group)
            number[group] = partition->count++;
    for (uint32_t group = 0; group < count; group++)
        partition->of_group[group] = number[state->block[group]];
    for (uint32_t cut = 0; cut < lists_count(&state->members); cut++) {
        add_ties(state, cut, 1);
        uint32_t block = most_tied(state, NONE, count, false);
        partition->of_cut[cut] = block == NONE ? NONE : number[block];
    }
}

bool partition_create(BlockPartition *partition, Pool *pool, const Relaxation *relaxation,
                      uint32_t most_groups, Budget *budget) {
    Partitioner state = {relaxation, .pool.context = pool->context};
    *partition = (BlockPartition){
        0, pool_alloc(pool, relaxation->graph->items.group_count, sizeof(uint32_t)),
        pool_alloc(pool, cut_pool_count(&relaxation->cuts), sizeof(uint32_t))};
    bool ok = partition->of_group && partition->of_cut && partitioner_create(&state, budget) &&
              grow_blocks(&state, most_groups, budget);
    if (ok)
        number_blocks(partition, &state);
    pool_clear(&state.pool);
    return ok;
}
