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

static bool list_members(Partitioner *partitioner, uint32_t cut) {
    const Relaxation *relaxation = partitioner->relaxation;
    BitRow set = bit_rows_get(&relaxation->cuts.sets, cut);
    uint32_t last = NONE;
    set.count = relaxation->cuts.list.at[cut].price > 0 ? set.count : 0;
    for (BitWalk walk = bit_walk(set, relaxation->working); bit_walk_next(&walk);
         partitioner->work += 5) {
        uint32_t group = relaxation->graph->items.group[walk.bit];
        if ((last == NONE || group != last) &&
            !(lists_add(&partitioner->members, &partitioner->pool, group) &&
              array_push(&partitioner->pool, &partitioner->shares, 1e-6F)))
            return false;
        partitioner->shares.at[partitioner->shares.count - 1] += (float)relaxation->share[walk.bit];
        last = group;
    }
    return lists_close(&partitioner->members, &partitioner->pool);
}

/* Adds each member's share, times a factor, to the tie of its block. */
static void add_ties(Partitioner *partitioner, uint32_t cut, double factor) {
    List members = lists_get(&partitioner->members, cut);
    size_t first = (size_t)(members.at - partitioner->members.items.at);
    for (uint32_t i = 0; i < members.count; i++) {
        uint32_t block = partitioner->block[members.at[i]];
        partitioner->tied.at[partitioner->tied.count] = block;
        partitioner->tied.count += partitioner->tie[block] <= 0;
        partitioner->tie[block] += factor * partitioner->shares.at[first + i] + 1e-30;
    }
    partitioner->work += 10 + 3 * (uint64_t)members.count;
}

static double share_in(const Partitioner *partitioner, uint32_t cut, uint32_t group) {
    List members = lists_get(&partitioner->members, cut);
    size_t place = (size_t)(members.at - partitioner->members.items.at);
    while (partitioner->members.items.at[place] != group)
        place++;
    return partitioner->shares.at[place];
}

/* The block with the highest tie that is not `other` and has at most so many groups, or NONE. */
static uint32_t most_tied(Partitioner *partitioner, uint32_t other, uint32_t most_groups,
                          bool per_group) {
    uint32_t best = NONE;
    for (double highest = 0; partitioner->tied.count;) {
        uint32_t block = partitioner->tied.at[--partitioner->tied.count];
        double tie = partitioner->tie[block] / (per_group ? partitioner->size[block] : 1);
        if (block != other && partitioner->size[block] <= most_groups && tie > highest) {
            highest = tie;
            best = block;
        }
        partitioner->tie[block] = 0;
    }
    return best;
}

static void join_neighbour(Partitioner *partitioner, uint32_t block, uint32_t most_groups) {
    const PooledCut *cuts = partitioner->relaxation->cuts.list.at;
    for (uint32_t group = block, left = partitioner->size[block]; left--;
         group = partitioner->next[group]) {
        List own = lists_get(&partitioner->cuts_of, group);
        for (uint32_t i = 0; i < own.count; i++)
            add_ties(partitioner, own.at[i],
                     cuts[own.at[i]].price * share_in(partitioner, own.at[i], group));
    }
    uint32_t host = most_tied(partitioner, block, most_groups - partitioner->size[block], true);
    if (host == NONE)
        return;
    for (uint32_t group = block, left = partitioner->size[block]; left--;
         group = partitioner->next[group])
        partitioner->block[group] = host;
    uint32_t after = partitioner->next[host];
    partitioner->next[host] = partitioner->next[block];
    partitioner->next[block] = after;
    partitioner->size[host] += partitioner->size[block];
}

static bool partitioner_create(Partitioner *partitioner, Budget *budget) {
    Pool *pool = &partitioner->pool;
    uint32_t count = partitioner->relaxation->graph->items.group_count;
    for (uint32_t i = 0; i < cut_pool_count(&partitioner->relaxation->cuts);
         i++, partitioner->work = 0)
        if (!list_members(partitioner, i) || !budget_spend(budget, partitioner->work + 20))
            return false;
    partitioner->block = pool_alloc(pool, count, sizeof(uint32_t));
    partitioner->next = pool_alloc(pool, count, sizeof(uint32_t));
    partitioner->size = pool_alloc(pool, count, sizeof(uint32_t));
    partitioner->tie = pool_zeroed(pool, count, sizeof(double));
    if (!context_ok(pool->context) || !array_reserve(pool, &partitioner->tied, (size_t)count + 1))
        return false;
    for (uint32_t group = 0; group < count; group++) {
        partitioner->block[group] = partitioner->next[group] = group;
        partitioner->size[group] = 1;
    }
    return lists_transpose(&partitioner->cuts_of, pool, &partitioner->members, count);
}

static bool grow_blocks(Partitioner *partitioner, uint32_t most_groups, Budget *budget) {
    uint32_t count = partitioner->relaxation->graph->items.group_count;
    for (uint32_t small = 1; small < most_groups; small += 1 + small / 2) {
        for (uint32_t block = 0; block < count; block++, partitioner->work = 0) {
            if (partitioner->block[block] == block && partitioner->size[block] <= small)
                join_neighbour(partitioner, block, most_groups);
            if (!budget_spend(budget, partitioner->work + 2))
                return false;
        }
    }
    return true;
}

static void number_blocks(BlockPartition *partition, Partitioner *partitioner) {
    uint32_t count = partitioner->relaxation->graph->items.group_count, *number = partitioner->next;
    for (uint32_t group = 0; group < count; group++)
        if (partitioner->block[group] == group)
            number[group] = partition->count++;
    for (uint32_t group = 0; group < count; group++)
        partition->of_group[group] = number[partitioner->block[group]];
    for (uint32_t cut = 0; cut < lists_count(&partitioner->members); cut++) {
        add_ties(partitioner, cut, 1);
        uint32_t block = most_tied(partitioner, NONE, count, false);
        partition->of_cut[cut] = block == NONE ? NONE : number[block];
    }
}

bool partition_create(BlockPartition *partition, Pool *pool, const Relaxation *relaxation,
                      uint32_t most_groups, Budget *budget) {
    Partitioner partitioner = {relaxation, .pool.context = pool->context};
    *partition = (BlockPartition){
        0, pool_alloc(pool, relaxation->graph->items.group_count, sizeof(uint32_t)),
        pool_alloc(pool, cut_pool_count(&relaxation->cuts), sizeof(uint32_t))};
    bool ok = partition->of_group && partition->of_cut &&
              partitioner_create(&partitioner, budget) &&
              grow_blocks(&partitioner, most_groups, budget);
    if (ok)
        number_blocks(partition, &partitioner);
    pool_clear(&partitioner.pool);
    return ok;
}
