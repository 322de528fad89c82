#include "select/junction/heaviest.h"

#include "graph/poset.h"

bool heaviest_create(Heaviest *heaviest, Pool *pool, const Junction *junction,
                     const ConflictMatrix *order, uint64_t seed) {
    *heaviest = (Heaviest){junction, order, TECHNIQUE_ANY, seed,
                           .chosen.at = pool_indices(pool, junction->train_count)};
    return heaviest->chosen.at && junction_packing(junction, pool, &heaviest->packing);
}

/* `path` gives the path of each member, or is NULL if they are paths. */
static void take(Heaviest *heaviest, const Word *members, const uint32_t *path) {
    const Items *items = &heaviest->packing.items;
    heaviest->chosen.count = 0;
    heaviest->value = 0;
    for (uint32_t i = 0; (i = bitset_next(members, bitset_words(items->count), i)) != NONE; i++) {
        heaviest->chosen.at[heaviest->chosen.count++] = path ? path[i] : i;
        heaviest->value += items->weight[path ? path[i] : i];
    }
}

static bool find_chain(Heaviest *heaviest, Pool *pool, Budget *budget) {
    const ConflictMatrix *order = heaviest->order;
    int64_t *weight = pool_alloc(pool, order->conflicts.count, sizeof *weight);
    Word *chain = bitset_create(pool, order->conflicts.count);
    if (!weight || !chain)
        return false;
    for (uint32_t rank = 0; rank < order->conflicts.count; rank++)
        weight[rank] = heaviest->packing.items.weight[order->path[rank]];
    if (!poset_heaviest_chain(&order->conflicts, weight, budget, chain) ||
        !conflict_matrix_complete(order, pool->context, chain))
        return false;
    take(heaviest, chain, order->path);
    heaviest->bound = heaviest->value;
    heaviest->solved_by = "sep_dp";
    budget_spend(budget, order->conflicts.count * order->conflicts.words / 2);
    return true;
}

static bool ask_solver(Heaviest *heaviest, Pool *pool, Budget *budget) {
    Solver solver = {.budget = *budget, .method = heaviest->method, .random = heaviest->random};
    Incumbent incumbent;
    Technique solved_by;
    if (!incumbent_create(&incumbent, pool, &heaviest->packing.items) ||
        !solve(&solver, &heaviest->packing, &incumbent, &solved_by))
        return false;
    *budget = solver.budget;
    take(heaviest, incumbent.chosen, NULL);
    heaviest->random = solver.random;
    heaviest->bound = incumbent.bound;
    heaviest->solved_by = technique_name(solved_by);
    budget_spend(budget, 5 * junction_size(heaviest->junction));
    return true;
}

bool heaviest_find(Heaviest *heaviest, const int64_t *weight, Budget *budget) {
    const Items *items = &heaviest->packing.items;
    Pool pool = {.context = budget->context};
    for (uint32_t path = 0; path < items->count; path++)
        items->weight[path] = weight ? weight[items->group[path]] : 1;
    bool ok =
        heaviest->order ? find_chain(heaviest, &pool, budget) : ask_solver(heaviest, &pool, budget);
    pool_clear(&pool);
    return ok;
}
