#include "solve/neighbourhood.h"

#include "base/random.h"
#include "base/reals.h"
#include "solve/parts.h"

enum { LEAST_SIZE = 4, TRIES_PER_GROUP = 30 };

static bool solve_subset(Solver *inner, Pool *pool, const Graph *graph, const Subset *subset,
                         Answer *answer) {
    Graph part;
    Answer found;
    Technique solved_by;
    if (!graph_induce(&part, pool, graph, subset, &inner->budget) ||
        !answer_restrict(&found, pool, &part.items, subset->items.at, answer->chosen))
        return false;
    int64_t before = found.value;
    if (!parts_solve(inner, &part, &found, &solved_by))
        return false;
    answer_put_back(answer->chosen, &part.items, subset->items.at, &found);
    answer->value += found.value - before;
    return answer_is_proved(&found);
}

bool solve_within(Solver *solver, const Graph *graph, const Word *alive, Answer *answer,
                  uint64_t ticks) {
    Pool pool = {.context = solver->budget.context};
    Solver inner = {budget_lend(&solver->budget, ticks), TECHNIQUE_ANY,
                    random_next(&solver->random), true};
    size_t words = bitset_words(graph->items.count);
    Subset subset = {
        .items.at = pool_alloc(&pool, bitset_count_common(alive, alive, words), sizeof(uint32_t)),
        .alive = alive,
        .weight = graph->items.weight,
        .new_number = pool_alloc(&pool, graph->items.count, sizeof(uint32_t)),
    };
    for (uint32_t item = 0; subset.items.at && (item = bitset_next(alive, words, item)) != NONE;
         item++)
        subset.items.at[subset.items.count++] = item;
    bool proved =
        subset.items.at && subset.new_number && solve_subset(&inner, &pool, graph, &subset, answer);
    budget_return(&solver->budget, &inner.budget);
    pool_clear(&pool);
    return proved;
}

typedef struct {
    const Graph *graph;
    uint64_t *random;
    Word *kept, *alive; /* the chosen items of the other groups, and the items that fit them */
    Word *is_free;      /* by group */
    uint32_t *free_groups, free_count;
    uint64_t work;
} Region;

static void set_free(Region *region, uint32_t group) {
    if (bitset_has(region->is_free, group))
        return;
    Run all = graph_group(region->graph, group);
    bitset_add(region->is_free, group);
    bitset_remove_range(region->kept, all.first, all.end);
    region->free_groups[region->free_count++] = group;
}

/* Mostly one that is chosen; otherwise any, which is how groups that are left out come in. */
static uint32_t random_rival(Region *region, BitRow rivals) {
    uint32_t picked = NONE, seen = 0;
    if (rivals.count && !random_below(region->random, 4)) {
        uint32_t i = random_below(region->random, rivals.count),
                 turn = random_below(region->random, 64);
        Word later = rivals.bits[i] >> turn << turn;
        return rivals.place[i] * 64 + lowest_bit(later ? later : rivals.bits[i]);
    }
    for (BitWalk walk = bit_walk(rivals, region->kept); bit_walk_next(&walk);)
        picked = random_below(region->random, ++seen) ? picked : walk.bit;
    return picked;
}

/* Groups that were freed early are asked more often, which keeps the region compact. */
static void spread(Region *region) {
    const Graph *graph = region->graph;
    uint32_t from =
        random_below(region->random, 1 + random_below(region->random, region->free_count));
    Run all = graph_group(graph, region->free_groups[from]);
    BitRow rivals =
        graph_rivals(graph, all.first + random_below(region->random, all.end - all.first));
    uint32_t rival = random_rival(region, rivals);
    region->work += 50 + 2 * (uint64_t)rivals.count;
    if (rival != NONE)
        set_free(region, graph->items.group[rival]);
}

static void choose_region(Region *region, const Word *chosen, uint32_t size) {
    const Graph *graph = region->graph;
    size_t words = bitset_words(graph->items.count);
    memcpy(region->kept, chosen, words * sizeof(Word));
    memset(region->alive, 0, words * sizeof(Word));
    while (region->free_count)
        bitset_remove(region->is_free, region->free_groups[--region->free_count]);
    region->work = 1000 + 3 * words;
    set_free(region, random_below(region->random, graph->items.group_count));
    for (uint64_t tries = 0; region->free_count < size && tries < (uint64_t)TRIES_PER_GROUP * size;
         tries++)
        spread(region);
    for (uint32_t i = 0; i < region->free_count; i++) {
        Run all = graph_group(graph, region->free_groups[i]);
        for (uint32_t item = all.first; item < all.end; item++) {
            if (!bit_row_meets(graph_rivals(graph, item), region->kept))
                bitset_add(region->alive, item);
            region->work += 10 + graph_rivals(graph, item).count;
        }
    }
}

bool neighbourhood_search(Solver *solver, const Graph *graph, Answer *answer, double *size,
                          uint64_t ticks_each) {
    Pool pool = {.context = solver->budget.context};
    const Items *items = &graph->items;
    Region region = {
        .graph = graph,
        .random = &solver->random,
        .kept = bitset_create(&pool, items->count),
        .alive = bitset_create(&pool, items->count),
        .is_free = bitset_create(&pool, items->group_count),
        .free_groups = pool_alloc(&pool, items->group_count, sizeof(uint32_t)),
    };
    while (context_ok(pool.context) && !answer_is_proved(answer) &&
           budget_spend(&solver->budget, region.work)) {
        *size = lesser(greater(*size, LEAST_SIZE), items->group_count);
        choose_region(&region, answer->chosen, (uint32_t)*size);
        *size *= solve_within(solver, graph, region.alive, answer, ticks_each) ? 1.05 : 0.95;
    }
    pool_clear(&pool);
    return context_ok(pool.context);
}
