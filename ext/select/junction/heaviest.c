#include "select/junction/heaviest.h"

#include "graph/poset.h"
#include "packing/solve.h"

/* `path` gives the path of each member, or is NULL if they are paths. */
static void take(List *paths, const Word *members, size_t words, const uint32_t *path) {
    paths->count = 0;
    for (uint32_t i = 0; (i = bitset_next(members, words, i)) != NONE; i++)
        paths->at[paths->count++] = path ? path[i] : i;
}

bool heaviest_in_order(const ConflictMatrix *order, const int64_t *weight, Budget *budget,
                       List *paths) {
    Pool pool = {.context = budget->context};
    const Chord *chords = order->chords;
    uint32_t count = order->conflicts.count;
    int64_t *by_rank = pool_alloc(&pool, count, sizeof *by_rank);
    Word *ranks = bitset_create(&pool, count);
    for (uint32_t rank = 0; by_rank && rank < count; rank++)
        by_rank[rank] = weight[order->path[rank]];
    bool ok = by_rank && ranks &&
              (chords ? chords_heaviest(chords, by_rank, count, budget, ranks)
                      : poset_heaviest_chain(&order->conflicts, by_rank, budget, ranks)) &&
              conflict_matrix_complete(order, pool.context, ranks);
    if (ok)
        take(paths, ranks, order->conflicts.words, order->path);
    pool_clear(&pool);
    return ok;
}

static bool find_chain(HeaviestPaths *heaviest, Budget *budget) {
    const ConflictMatrix *order = heaviest->order;
    const int64_t *weight = heaviest->packing.items.weight;
    HeaviestSet *set = &heaviest->set;
    if (!heaviest_in_order(order, weight, budget, &set->items))
        return false;
    set->bound = 0;
    for (uint32_t i = 0; i < set->items.count; i++)
        set->bound += weight[set->items.at[i]];
    heaviest->solved_by = "sep_dp";
    budget_spend(budget, order->conflicts.count * order->conflicts.words / 2);
    return true;
}

static bool ask_solver(HeaviestPaths *heaviest, Pool *pool, Budget *budget) {
    Solver solver = {*budget, heaviest->solver->method,
                     .random = random_next(&heaviest->solver->random)};
    Incumbent incumbent;
    Technique solved_by;
    if (!incumbent_create(&incumbent, pool, &heaviest->packing.items) ||
        !solve(&solver, &heaviest->packing, &incumbent, &solved_by))
        return false;
    *budget = solver.budget;
    take(&heaviest->set.items, incumbent.chosen, bitset_words(heaviest->packing.items.count), NULL);
    heaviest->set.bound = incumbent.bound;
    heaviest->solved_by = technique_name(solved_by);
    budget_spend(budget, 5 * junction_size(heaviest->junction));
    return true;
}

/* Weights are one question of many, which may not take all that is left. */
static bool find(HeaviestSet *set, const int64_t *weight, Budget *budget) {
    HeaviestPaths *heaviest = (HeaviestPaths *)set;
    const Items *items = &heaviest->packing.items;
    Pool pool = {.context = budget->context};
    Budget share = weight ? colouring_lend(budget, OPTION_COLOURING_PRICING_SHARE)
                          : budget_lend(budget, UINT64_MAX);
    for (uint32_t path = 0; path < items->count; path++)
        items->weight[path] = weight ? weight[items->group[path]] : 1;
    bool ok = heaviest->order ? find_chain(heaviest, &share) : ask_solver(heaviest, &pool, &share);
    budget_return(budget, &share);
    search_count(pool.context,
                 heaviest->order ? COUNTER_JUNCTION_CHAINS : COUNTER_JUNCTION_PACKINGS, ok);
    pool_clear(&pool);
    return ok;
}

bool heaviest_create(HeaviestPaths *heaviest, Pool *pool, const Junction *junction,
                     const ConflictMatrix *order, Solver *solver) {
    *heaviest = (HeaviestPaths){{find, .items.at = pool_indices(pool, junction->train_count)},
                                junction,
                                order,
                                .solver = solver};
    return heaviest->set.items.at && junction_packing(junction, pool, &heaviest->packing);
}
