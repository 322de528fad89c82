#include "packing/heuristic/lns_region.h"

#include "base/random.h"

enum { TRIES_PER_GROUP = 30 };

bool region_create(Region *region, Pool *pool, const Graph *graph) {
    const Items *items = &graph->items;
    *region = (Region){
        .graph = graph,
        .kept = bitset_create(pool, items->count),
        .alive = bitset_create(pool, items->count),
        .is_free = bitset_create(pool, items->group_count),
        .free_groups = pool_alloc(pool, items->group_count, sizeof(uint32_t)),
    };
    return context_ok(pool->context);
}

static void set_free(Region *region, uint32_t group) {
    if (bitset_has(region->is_free, group))
        return;
    Run all = graph_group(region->graph, group);
    bitset_add(region->is_free, group);
    bitset_remove_range(region->kept, all.first, all.end);
    region->free_groups[region->free_count++] = group;
}

/* Mostly one that is chosen; otherwise any, which is how groups that are left out come in. */
static uint32_t random_rival(const Region *region, BitRow rivals, uint64_t *random) {
    uint32_t picked = NONE, seen = 0;
    if (rivals.count && !random_below(random, 4)) {
        uint32_t i = random_below(random, rivals.count), turn = random_below(random, 64);
        Word later = rivals.bits[i] >> turn << turn;
        return rivals.place[i] * 64 + lowest_bit(later ? later : rivals.bits[i]);
    }
    for (BitWalk walk = bit_walk(rivals, region->kept); bit_walk_next(&walk);)
        picked = random_below(random, ++seen) ? picked : walk.bit;
    return picked;
}

/* Groups that were freed early are asked more often, which keeps the region compact. */
static void spread(Region *region, uint64_t *random) {
    const Graph *graph = region->graph;
    uint32_t from = random_below(random, 1 + random_below(random, region->free_count));
    Run all = graph_group(graph, region->free_groups[from]);
    BitRow rivals = graph_rivals(graph, all.first + random_below(random, all.end - all.first));
    uint32_t rival = random_rival(region, rivals, random);
    region->work += 50 + 2 * (uint64_t)rivals.count;
    if (rival != NONE)
        set_free(region, graph->items.group[rival]);
}

void region_choose(Region *region, const Word *chosen, uint32_t centre, uint32_t size,
                   uint64_t *random) {
    const Items *items = &region->graph->items;
    memcpy(region->kept, chosen, bitset_words(items->count) * sizeof(Word));
    while (region->free_count)
        bitset_remove(region->is_free, region->free_groups[--region->free_count]);
    region->work = 1000 + 3 * bitset_words(items->count);
    set_free(region, centre);
    for (uint32_t group = 0; size >= items->group_count && group < items->group_count; group++)
        set_free(region, group);
    for (uint64_t tries = (uint64_t)TRIES_PER_GROUP * size;
         tries && region->free_count < size && region->free_count < items->group_count; tries--)
        spread(region, random);
}

void region_find_alive(Region *region) {
    const Graph *graph = region->graph;
    memset(region->alive, 0, bitset_words(graph->items.count) * sizeof(Word));
    for (uint32_t i = 0; i < region->free_count; i++) {
        Run all = graph_group(graph, region->free_groups[i]);
        for (uint32_t item = all.first; item < all.end; item++) {
            if (!bit_row_meets(graph_rivals(graph, item), region->kept))
                bitset_add(region->alive, item);
            region->work += 10 + graph_rivals(graph, item).count;
        }
    }
}
