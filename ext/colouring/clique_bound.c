#include "colouring/clique_bound.h"

#include "base/random.h"
#include "search/progress.h"

typedef struct {
    const Graph *graph;
    size_t words;
    Word *common; /* the items that are rivals of every item of the clique */
    Word *spare;  /* empty between uses */
    uint64_t work;
} GreedyClique;

static void take_group(GreedyClique *search, uint32_t group) {
    Run items = graph_group(search->graph, group);
    for (uint32_t item = items.first; item < items.end; item++) {
        BitRow row = graph_rivals(search->graph, item);
        bitset_add_row(search->spare, row);
        bitset_and(search->common, search->common, search->spare, search->words);
        bitset_remove_row(search->spare, row);
        search->work += 10 + search->words + 2 * (uint64_t)row.count;
    }
}

/* The fewest common rivals that an item of the group would leave, or -1 if it cannot join. */
static int64_t promise_of(GreedyClique *search, Run items) {
    int64_t fewest = INT64_MAX;
    for (uint32_t item = items.first; item < items.end; item++) {
        if (!bitset_has(search->common, item))
            return -1;
        BitRow row = graph_rivals(search->graph, item);
        int64_t count = 0;
        for (uint32_t i = 0; i < row.count; i++)
            count += bit_count(row.bits[i] & search->common[row.place[i]]);
        fewest = count < fewest ? count : fewest;
        search->work += 10 + 2 * (uint64_t)row.count;
    }
    return fewest;
}

static uint32_t next_group(GreedyClique *search, uint64_t *random) {
    uint32_t best = NONE;
    int64_t most = -1;
    for (uint32_t item = 0; (item = bitset_next(search->common, search->words, item)) != NONE;) {
        Run items = graph_siblings(search->graph, item);
        int64_t promise = 4 * promise_of(search, items) + random_below(random, 4);
        if (promise > most) {
            most = promise;
            best = search->graph->items.group[item];
        }
        item = items.end;
    }
    return best;
}

static uint32_t grow(GreedyClique *search, Budget *budget, uint64_t *random) {
    uint32_t size = 0, group = random_below(random, search->graph->items.group_count);
    bitset_fill(search->common, search->graph->items.count);
    for (; group != NONE && budget->left; size++) {
        search->work = search->words;
        take_group(search, group);
        group = next_group(search, random);
        budget_spend(budget, search->work);
    }
    return size;
}

uint32_t clique_bound(const Graph *graph, uint32_t enough, Budget *budget, uint64_t *random) {
    Pool pool = {.context = budget->context};
    uint32_t count = graph->items.count, most = 0;
    GreedyClique search = {graph, bitset_words(count), bitset_create(&pool, count),
                           bitset_create(&pool, count), 0};
    for (uint32_t left = graph->items.group_count;
         search.common && search.spare && left && most < enough && budget->left; left--) {
        uint32_t size = grow(&search, budget, random);
        most = size > most ? size : most;
        search_count(pool.context, COUNTER_COLOURING_CLIQUES, 1);
    }
    pool_clear(&pool);
    return most;
}
