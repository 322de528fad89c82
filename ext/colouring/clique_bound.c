#include "colouring/clique_bound.h"

#include "base/random.h"

typedef struct {
    const Graph *graph;
    size_t words;
    Word *common; /* the items that are rivals of every item of the clique */
    Word *spare;  /* empty between uses */
    uint64_t work;
} Grower;

static void take_group(Grower *grower, uint32_t group) {
    Run items = graph_group(grower->graph, group);
    for (uint32_t item = items.first; item < items.end; item++) {
        BitRow row = graph_rivals(grower->graph, item);
        bitset_add_row(grower->spare, row);
        bitset_and(grower->common, grower->common, grower->spare, grower->words);
        bitset_remove_row(grower->spare, row);
        grower->work += 10 + grower->words + 2 * (uint64_t)row.count;
    }
}

/* The fewest common rivals that an item of the group would leave, or -1 if it cannot join. */
static int64_t promise_of(Grower *grower, Run items) {
    int64_t fewest = INT64_MAX;
    for (uint32_t item = items.first; item < items.end; item++) {
        if (!bitset_has(grower->common, item))
            return -1;
        BitRow row = graph_rivals(grower->graph, item);
        int64_t count = 0;
        for (uint32_t i = 0; i < row.count; i++)
            count += bit_count(row.bits[i] & grower->common[row.place[i]]);
        fewest = count < fewest ? count : fewest;
        grower->work += 10 + 2 * (uint64_t)row.count;
    }
    return fewest;
}

static uint32_t next_group(Grower *grower, uint64_t *random) {
    uint32_t best = NONE;
    int64_t most = -1;
    for (uint32_t item = 0; (item = bitset_next(grower->common, grower->words, item)) != NONE;) {
        Run items = graph_siblings(grower->graph, item);
        int64_t promise = 4 * promise_of(grower, items) + random_below(random, 4);
        if (promise > most) {
            most = promise;
            best = grower->graph->items.group[item];
        }
        item = items.end;
    }
    return best;
}

static uint32_t grow(Grower *grower, Budget *budget, uint64_t *random) {
    uint32_t size = 0, group = random_below(random, grower->graph->items.group_count);
    bitset_fill(grower->common, grower->graph->items.count);
    for (; group != NONE && budget->left; size++) {
        grower->work = grower->words;
        take_group(grower, group);
        group = next_group(grower, random);
        budget_spend(budget, grower->work);
    }
    return size;
}

uint32_t clique_bound(const Graph *graph, uint32_t enough, Budget *budget, uint64_t *random) {
    Pool pool = {.context = budget->context};
    uint32_t count = graph->items.count, most = 0;
    Grower grower = {graph, bitset_words(count), bitset_create(&pool, count),
                     bitset_create(&pool, count), 0};
    for (uint32_t left = graph->items.group_count;
         grower.common && grower.spare && left && most < enough && budget->left; left--) {
        uint32_t size = grow(&grower, budget, random);
        most = size > most ? size : most;
    }
    pool_clear(&pool);
    return most;
}
