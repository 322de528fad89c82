#include "packing/decompose/weight_split.h"

#include "base/integers.h"
#include "base/reals.h"
#include "base/sort.h"
#include "packing/decompose/partition.h"

enum { MOST_FRACTION_BITS = 10 };

typedef struct {
    const Relaxation *whole;
    const Incumbent *incumbent;
    Budget *budget;
    unsigned shift;
    size_t bytes_per_item;
    Pool pool;
    Zoning zoning;
    Lists quotas_of, groups_of; /* by zone */
    int64_t *unassigned;        /* by item: what is left of its weight for the zone of its group */
    int64_t *weight;            /* by item, in the zone that is being made; 0 between zones */
    RowDraft members;
    uint32_t *new_number;
    Indices items;
} Splitter;

static int64_t price_of(const Splitter *splitter, uint32_t quota) {
    double price = splitter->whole->quotas.list.at[quota].price * (double)(1 << splitter->shift);
    return (int64_t)lesser(price + 0.5, (double)MAX_TOTAL_WEIGHT);
}

/* Takes what the items of other zones pay for a zone's quotas out of their weights. With `keeps`,
 * that becomes their weight in the zone. */
static bool charge(Splitter *splitter, uint32_t zone, int64_t *left, bool keeps) {
    const uint32_t *group = splitter->whole->graph->items.group;
    List quotas = lists_get(&splitter->quotas_of, zone);
    for (uint32_t i = 0; i < quotas.count; i++) {
        int64_t price = price_of(splitter, quotas.at[i]);
        uint64_t work = 20;
        for (BitWalk walk =
                 bit_walk(bit_rows_get(&splitter->whole->quotas.sets, quotas.at[i]), NULL);
             bit_walk_next(&walk); work += 3) {
            bool is_own = splitter->zoning.of_group[group[walk.bit]] == zone;
            int64_t paid = is_own ? 0 : least(price, left[walk.bit]);
            left[walk.bit] -= paid;
            if (keeps && paid) {
                splitter->weight[walk.bit] += paid;
                row_draft_add(&splitter->members, walk.bit);
            }
        }
        if (!budget_spend(splitter->budget, work))
            return false;
    }
    return true;
}

static bool list_items(Splitter *splitter, uint32_t zone) {
    List groups = lists_get(&splitter->groups_of, zone);
    RowDraft *members = &splitter->members;
    for (uint32_t i = 0; i < groups.count; i++) {
        Run all = graph_group(splitter->whole->graph, groups.at[i]);
        for (uint32_t item = all.first; item < all.end; item++) {
            splitter->weight[item] = splitter->unassigned[item];
            if (splitter->weight[item])
                row_draft_add(members, item);
        }
    }
    splitter->items.count = 0;
    if (!sort_indices(splitter->pool.context, members->touched, members->count))
        return false;
    for (uint32_t i = 0; i < members->count; i++)
        for (Word left = members->set[members->touched[i]]; left; left &= left - 1)
            if (!array_push(&splitter->pool, &splitter->items,
                            members->touched[i] * 64 + lowest_bit(left)))
                return false;
    return true;
}

static bool inherit_quota(Splitter *splitter, Relaxation *own, uint32_t quota, RowDraft *levels) {
    const Quotas *quotas = &splitter->whole->quotas;
    uint32_t capacity = quotas->list.at[quota].capacity;
    const Word *members = splitter->members.set;
    for (BitWalk walk = bit_walk(bit_rows_get(&quotas->sets, quota), members);
         bit_walk_next(&walk);) {
        RowDraft *level = levels;
        while (bitset_has(level->set, splitter->new_number[walk.bit]))
            level++;
        row_draft_add(level, splitter->new_number[walk.bit]);
    }
    if (!levels->count)
        return true;
    List origin = lists_get(&quotas->origins, quota);
    for (uint32_t i = 0; i < origin.count; i++) {
        uint32_t item = origin.at[i] >> MAX_RING_LENGTH;
        if (bitset_has(members, item) && !lists_add(&own->quotas.origins, own->pool,
                                                    splitter->new_number[item] << MAX_RING_LENGTH |
                                                        origin.at[i] % (1U << MAX_RING_LENGTH)))
            return false;
    }
    if (!quotas_add_levels(&own->quotas, own->pool, levels, capacity))
        return false;
    own->quotas.list.at[quotas_count(&own->quotas) - 1].price = (double)price_of(splitter, quota);
    return true;
}

/* The zone's part of the relaxation is an optimum of its own. */
static bool inherit(Splitter *splitter, uint32_t zone, Relaxation *own) {
    const Relaxation *whole = splitter->whole;
    const Items *items = &own->graph->items;
    double scale = (double)(1 << splitter->shift);
    RowDraft levels[MAX_RING_LENGTH / 2];
    own->balance = whole->balance * scale;
    for (uint32_t i = 0; i < items->count; i++) {
        uint32_t item = splitter->items.at[i], group = whole->graph->items.group[item];
        own->share[i] = whole->share[item];
        if (bitset_has(whole->working, item))
            bitset_add(own->working, i);
        own->group_price[items->group[i]] =
            splitter->zoning.of_group[group] == zone ? whole->group_price[group] * scale : 0;
    }
    for (size_t i = 0; i < COUNT_OF(levels); i++)
        if (!row_draft_create(&levels[i], own->pool, items->count))
            return false;
    List quotas = lists_get(&splitter->quotas_of, zone);
    for (uint32_t i = 0; i < quotas.count; i++)
        if (!inherit_quota(splitter, own, quotas.at[i], levels))
            return false;
    return tariff_set(&own->tariff, own->pool, items, &own->quotas, &own->leeway, splitter->budget);
}

/* The graph is induced with the whole weights, so that its items stay in their order. */
static bool fill_zone(Zone *zone, Splitter *splitter, uint32_t number) {
    const Graph *graph = splitter->whole->graph;
    Subset subset = {{splitter->items.at, (uint32_t)splitter->items.count},
                     splitter->members.set,
                     graph->items.weight,
                     splitter->new_number,
                     NULL};
    int64_t *weight = pool_alloc(&zone->pool, subset.items.count, sizeof *weight);
    if (!weight || !graph_induce(&zone->graph, &zone->pool, graph, &subset, splitter->budget))
        return false;
    const int64_t *worth = zone->graph.items.weight;
    zone->graph.items.weight = weight;
    for (uint32_t i = 0; i < subset.items.count; i++)
        weight[i] = splitter->weight[subset.items.at[i]];
    Pool scratch = {.context = zone->pool.context};
    Relaxation own;
    if (incumbent_restrict(&zone->incumbent, &zone->pool, &zone->graph.items, subset.items.at,
                           splitter->incumbent->chosen) &&
        relaxation_create(&own, &scratch, &zone->graph) && inherit(splitter, number, &own)) {
        incumbent_tighten(&zone->incumbent, own.tariff.total >> own.tariff.shift);
        zone->tree = tree_create(&zone->pool, &own, (Worth){worth, splitter->incumbent->granule},
                                 splitter->bytes_per_item * subset.items.count);
    }
    bool ok = zone->tree && tree_plan_probes(zone->tree, &own);
    pool_clear(&scratch);
    return ok;
}

static bool make_zone(Zone *zone, Splitter *splitter, uint32_t number, int64_t *left) {
    zone->pool.context = splitter->pool.context;
    if (!charge(splitter, number, left, true) || !list_items(splitter, number) ||
        (splitter->items.count && !fill_zone(zone, splitter, number)))
        return false;
    for (size_t i = 0; i < splitter->items.count; i++)
        splitter->weight[splitter->items.at[i]] = 0;
    row_draft_clear(&splitter->members);
    return true;
}

static bool splitter_create(Splitter *splitter, uint32_t most_groups) {
    const Items *items = &splitter->whole->graph->items;
    uint32_t quota_count = quotas_count(&splitter->whole->quotas);
    Pool *pool = &splitter->pool;
    Zoning *zoning = &splitter->zoning;
    if (!zoning_create(zoning, pool, splitter->whole, most_groups, splitter->budget))
        return false;
    for (uint32_t quota = 0; quota < quota_count; quota++)
        zoning->of_quota[quota] = (uint32_t)least(zoning->of_quota[quota], zoning->count);
    splitter->unassigned = pool_alloc(pool, items->count, sizeof(int64_t));
    splitter->weight = pool_zeroed(pool, items->count, sizeof(int64_t));
    splitter->new_number = pool_alloc(pool, items->count, sizeof(uint32_t));
    return context_ok(pool->context) && row_draft_create(&splitter->members, pool, items->count) &&
           lists_group(&splitter->groups_of, pool, zoning->of_group, items->group_count,
                       zoning->count) &&
           lists_group(&splitter->quotas_of, pool, zoning->of_quota, quota_count,
                       zoning->count + 1);
}

/* The charges are made twice in the same order: first to learn what is left of each weight. */
static bool make_zones(Split *split, Pool *pool, Splitter *splitter) {
    const Items *items = &splitter->whole->graph->items;
    uint32_t count = splitter->zoning.count;
    int64_t *left = pool_alloc(&splitter->pool, items->count, sizeof *left);
    split->zones = pool_zeroed(pool, count, sizeof(Zone));
    if (!context_ok(pool->context))
        return false;
    for (uint32_t item = 0; item < items->count; item++)
        left[item] = splitter->unassigned[item] = items->weight[item] << splitter->shift;
    for (uint32_t zone = 0; zone < count; zone++)
        if (!charge(splitter, zone, splitter->unassigned, false))
            return false;
    while (split->count < count) {
        uint32_t zone = split->count++;
        if (!make_zone(&split->zones[zone], splitter, zone, left))
            return false;
    }
    return true;
}

bool split_create(Split *split, Pool *pool, const Relaxation *relaxation,
                  const Incumbent *incumbent, uint32_t most_groups, size_t most_bytes,
                  Budget *budget) {
    *split = (Split){.shift = (unsigned)least(relaxation->tariff.shift, MOST_FRACTION_BITS)};
    /* An item is in about two zones. */
    size_t bytes_per_item = most_bytes / relaxation->graph->items.count / 2;
    Splitter splitter = {relaxation,   incumbent,      budget,
                         split->shift, bytes_per_item, .pool.context = pool->context};
    bool ok = splitter_create(&splitter, most_groups) && make_zones(split, pool, &splitter);
    pool_clear(&splitter.pool);
    return ok;
}
