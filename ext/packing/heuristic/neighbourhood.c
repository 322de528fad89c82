#include "packing/heuristic/neighbourhood.h"

#include "base/random.h"

enum { TRIES_PER_GROUP = 30 };

bool neighbourhood_create(Neighbourhood *neighbourhood, Pool *pool, const Graph *graph) {
    const Items *items = &graph->items;
    *neighbourhood = (Neighbourhood){
        .graph = graph,
        .kept = bitset_create(pool, items->count),
        .alive = bitset_create(pool, items->count),
        .is_free = bitset_create(pool, items->group_count),
        .free_groups = pool_alloc(pool, items->group_count, sizeof(uint32_t)),
    };
    return context_ok(pool->context);
}

static void set_free(Neighbourhood *neighbourhood, uint32_t group) {
    if (bitset_has(neighbourhood->is_free, group))
        return;
    Run all = graph_group(neighbourhood->graph, group);
    bitset_add(neighbourhood->is_free, group);
    bitset_remove_range(neighbourhood->kept, all.first, all.end);
    neighbourhood->free_groups[neighbourhood->free_count++] = group;
}

/* Mostly one that is chosen; otherwise any, which is how groups that are left out come in. */
static uint32_t random_rival(const Neighbourhood *neighbourhood, BitRow rivals, uint64_t *random) {
    uint32_t picked = NONE, seen = 0;
    if (rivals.count && !random_below(random, 4)) {
        uint32_t i = random_below(random, rivals.count), turn = random_below(random, 64);
        Word later = rivals.bits[i] >> turn << turn;
        return rivals.place[i] * 64 + lowest_bit(later ? later : rivals.bits[i]);
    }
    for (BitWalk walk = bit_walk(rivals, neighbourhood->kept); bit_walk_next(&walk);)
        picked = random_below(random, ++seen) ? picked : walk.bit;
    return picked;
}

/* Groups that were freed early are asked more often, which keeps the neighbourhood compact. */
static void spread(Neighbourhood *neighbourhood, uint64_t *random) {
    const Graph *graph = neighbourhood->graph;
    uint32_t from = random_below(random, 1 + random_below(random, neighbourhood->free_count));
    Run all = graph_group(graph, neighbourhood->free_groups[from]);
    BitRow rivals = graph_rivals(graph, all.first + random_below(random, all.end - all.first));
    uint32_t rival = random_rival(neighbourhood, rivals, random);
    neighbourhood->work += 50 + 2 * (uint64_t)rivals.count;
    if (rival != NONE)
        set_free(neighbourhood, graph->items.group[rival]);
}

void neighbourhood_choose(Neighbourhood *neighbourhood, const Word *chosen, uint32_t centre,
                          uint32_t size, uint64_t *random) {
    const Items *items = &neighbourhood->graph->items;
    memcpy(neighbourhood->kept, chosen, bitset_words(items->count) * sizeof(Word));
    while (neighbourhood->free_count)
        bitset_remove(neighbourhood->is_free,
                      neighbourhood->free_groups[--neighbourhood->free_count]);
    neighbourhood->work = 1000 + 3 * bitset_words(items->count);
    set_free(neighbourhood, centre);
    for (uint32_t group = 0; size >= items->group_count && group < items->group_count; group++)
        set_free(neighbourhood, group);
    for (uint64_t tries = (uint64_t)TRIES_PER_GROUP * size;
         tries && neighbourhood->free_count < size &&
         neighbourhood->free_count < items->group_count;
         tries--)
        spread(neighbourhood, random);
}

void neighbourhood_find_alive(Neighbourhood *neighbourhood) {
    const Graph *graph = neighbourhood->graph;
    memset(neighbourhood->alive, 0, bitset_words(graph->items.count) * sizeof(Word));
    for (uint32_t i = 0; i < neighbourhood->free_count; i++) {
        Run all = graph_group(graph, neighbourhood->free_groups[i]);
        for (uint32_t item = all.first; item < all.end; item++) {
            if (!bit_row_meets(graph_rivals(graph, item), neighbourhood->kept))
                bitset_add(neighbourhood->alive, item);
            neighbourhood->work += 10 + graph_rivals(graph, item).count;
        }
    }
}
