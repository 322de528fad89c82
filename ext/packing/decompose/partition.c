#include "packing/decompose/partition.h"

typedef struct {
    const Relaxation *relaxation;
    Pool pool;
    Lists members;         /* by quota: the groups with a share in it, if it has a price */
    ARRAY(float) shares;   /* beside the members */
    Lists quotas_of;       /* by group */
    uint32_t *zone;        /* by group: one of the groups of its zone */
    uint32_t *next, *size; /* by group: a ring through its zone. By zone: its groups */
    double *tie;           /* by zone; 0 between uses */
    Indices tied;
    uint64_t work;
} Zoner;

static bool list_members(Zoner *zoner, uint32_t quota) {
    const Relaxation *relaxation = zoner->relaxation;
    BitRow set = bit_rows_get(&relaxation->quotas.sets, quota);
    uint32_t last = NONE;
    set.count = relaxation->quotas.list.at[quota].price > 0 ? set.count : 0;
    for (BitWalk walk = bit_walk(set, relaxation->working); bit_walk_next(&walk);
         zoner->work += 5) {
        uint32_t group = relaxation->graph->items.group[walk.bit];
        if ((last == NONE || group != last) && !(lists_add(&zoner->members, &zoner->pool, group) &&
                                                 array_push(&zoner->pool, &zoner->shares, 1e-6F)))
            return false;
        zoner->shares.at[zoner->shares.count - 1] += (float)relaxation->share[walk.bit];
        last = group;
    }
    return lists_close(&zoner->members, &zoner->pool);
}

/* Adds each member's share, times a factor, to the tie of its zone. */
static void add_ties(Zoner *zoner, uint32_t quota, double factor) {
    List members = lists_get(&zoner->members, quota);
    size_t first = (size_t)(members.at - zoner->members.items.at);
    for (uint32_t i = 0; i < members.count; i++) {
        uint32_t zone = zoner->zone[members.at[i]];
        zoner->tied.at[zoner->tied.count] = zone;
        zoner->tied.count += zoner->tie[zone] <= 0;
        zoner->tie[zone] += factor * zoner->shares.at[first + i] + 1e-30;
    }
    zoner->work += 10 + 3 * (uint64_t)members.count;
}

static double share_in(const Zoner *zoner, uint32_t quota, uint32_t group) {
    List members = lists_get(&zoner->members, quota);
    size_t place = (size_t)(members.at - zoner->members.items.at);
    while (zoner->members.items.at[place] != group)
        place++;
    return zoner->shares.at[place];
}

/* The zone with the highest tie that is not `other` and has at most so many groups, or NONE. */
static uint32_t most_tied(Zoner *zoner, uint32_t other, uint32_t most_groups, bool per_group) {
    uint32_t best = NONE;
    for (double highest = 0; zoner->tied.count;) {
        uint32_t zone = zoner->tied.at[--zoner->tied.count];
        double tie = zoner->tie[zone] / (per_group ? zoner->size[zone] : 1);
        if (zone != other && zoner->size[zone] <= most_groups && tie > highest) {
            highest = tie;
            best = zone;
        }
        zoner->tie[zone] = 0;
    }
    return best;
}

static void join_neighbour(Zoner *zoner, uint32_t zone, uint32_t most_groups) {
    const Quota *quotas = zoner->relaxation->quotas.list.at;
    for (uint32_t group = zone, left = zoner->size[zone]; left--; group = zoner->next[group]) {
        List own = lists_get(&zoner->quotas_of, group);
        for (uint32_t i = 0; i < own.count; i++)
            add_ties(zoner, own.at[i], quotas[own.at[i]].price * share_in(zoner, own.at[i], group));
    }
    uint32_t host = most_tied(zoner, zone, most_groups - zoner->size[zone], true);
    if (host == NONE)
        return;
    for (uint32_t group = zone, left = zoner->size[zone]; left--; group = zoner->next[group])
        zoner->zone[group] = host;
    uint32_t after = zoner->next[host];
    zoner->next[host] = zoner->next[zone];
    zoner->next[zone] = after;
    zoner->size[host] += zoner->size[zone];
}

static bool zoner_create(Zoner *zoner, Budget *budget) {
    Pool *pool = &zoner->pool;
    uint32_t count = zoner->relaxation->graph->items.group_count;
    for (uint32_t i = 0; i < quotas_count(&zoner->relaxation->quotas); i++, zoner->work = 0)
        if (!list_members(zoner, i) || !budget_spend(budget, zoner->work + 20))
            return false;
    zoner->zone = pool_alloc(pool, count, sizeof(uint32_t));
    zoner->next = pool_alloc(pool, count, sizeof(uint32_t));
    zoner->size = pool_alloc(pool, count, sizeof(uint32_t));
    zoner->tie = pool_zeroed(pool, count, sizeof(double));
    if (!context_ok(pool->context) || !array_reserve(pool, &zoner->tied, (size_t)count + 1))
        return false;
    for (uint32_t group = 0; group < count; group++) {
        zoner->zone[group] = zoner->next[group] = group;
        zoner->size[group] = 1;
    }
    return lists_transpose(&zoner->quotas_of, pool, &zoner->members, count);
}

static bool grow_zones(Zoner *zoner, uint32_t most_groups, Budget *budget) {
    uint32_t count = zoner->relaxation->graph->items.group_count;
    for (uint32_t small = 1; small < most_groups; small += 1 + small / 2) {
        for (uint32_t zone = 0; zone < count; zone++, zoner->work = 0) {
            if (zoner->zone[zone] == zone && zoner->size[zone] <= small)
                join_neighbour(zoner, zone, most_groups);
            if (!budget_spend(budget, zoner->work + 2))
                return false;
        }
    }
    return true;
}

static void number_zones(Zoning *zoning, Zoner *zoner) {
    uint32_t count = zoner->relaxation->graph->items.group_count, *number = zoner->next;
    for (uint32_t group = 0; group < count; group++)
        if (zoner->zone[group] == group)
            number[group] = zoning->count++;
    for (uint32_t group = 0; group < count; group++)
        zoning->of_group[group] = number[zoner->zone[group]];
    for (uint32_t quota = 0; quota < lists_count(&zoner->members); quota++) {
        add_ties(zoner, quota, 1);
        uint32_t zone = most_tied(zoner, NONE, count, false);
        zoning->of_quota[quota] = zone == NONE ? NONE : number[zone];
    }
}

bool zoning_create(Zoning *zoning, Pool *pool, const Relaxation *relaxation, uint32_t most_groups,
                   Budget *budget) {
    Zoner zoner = {relaxation, .pool.context = pool->context};
    *zoning = (Zoning){0, pool_alloc(pool, relaxation->graph->items.group_count, sizeof(uint32_t)),
                       pool_alloc(pool, quotas_count(&relaxation->quotas), sizeof(uint32_t))};
    bool ok = zoning->of_group && zoning->of_quota && zoner_create(&zoner, budget) &&
              grow_zones(&zoner, most_groups, budget);
    if (ok)
        number_zones(zoning, &zoner);
    pool_clear(&zoner.pool);
    return ok;
}
