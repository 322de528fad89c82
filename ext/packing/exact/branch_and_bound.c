#include "packing/exact/branch_and_bound.h"

#include "base/integers.h"
#include "search/progress.h"

/* An item to try. No choice among it and the candidates covered before it is above `bound`. */
typedef struct {
    int64_t bound;
    uint32_t vertex;
} Branch;

typedef struct {
    int64_t value; /* of the items taken on the way here */
    size_t first_branch;
    uint32_t taken; /* the last of them */
} BranchLevel;

/* Vertices are the items in the order in which the cover meets them. */
struct BranchAndBound {
    Pool *pool;
    const Graph *graph;
    BitMatrix excludes;
    uint32_t *item_of;
    int64_t *weight, *uncovered_weight;
    uint32_t *clique;
    Word *uncovered, *joinable, *chosen;
    ARRAY(BranchLevel) levels;
    ARRAY(Word) candidates; /* a set for each level */
    ARRAY(Branch) branches;
    bool started;
    uint64_t work, nodes; /* since they were last counted */
};

/* Picks a maximal clique of the uncovered vertices, from `first` on, and returns its size. */
static uint32_t pick_clique(BranchAndBound *search, uint32_t first) {
    size_t words = search->excludes.words;
    Word *joinable = search->joinable;
    uint32_t size = 0;
    memcpy(joinable + first / 64, search->uncovered + first / 64,
           (words - first / 64) * sizeof(Word));
    for (size_t word = first / 64; word < words; word++) {
        while (joinable[word]) {
            uint32_t vertex = (uint32_t)word * 64 + lowest_bit(joinable[word]);
            search->clique[size++] = vertex;
            bitset_and(joinable + word, joinable + word,
                       bit_matrix_row(&search->excludes, vertex) + word, words - word);
        }
    }
    search->work += 8 + size * (6 + words / 3);
    return size;
}

/* Covers the candidates, and lists as branches those that may reach `needed`. */
static bool cover(BranchAndBound *search, const Word *candidates, int64_t needed) {
    size_t words = search->excludes.words;
    int64_t *left = search->uncovered_weight, total = 0;
    size_t count = 0;
    memcpy(search->uncovered, candidates, words * sizeof(Word));
    for (uint32_t v = 0; (v = bitset_next(candidates, words, v)) != NONE; v++, count++)
        left[v] = search->weight[v];
    if (!array_reserve(search->pool, &search->branches, search->branches.count + count))
        return false;
    for (uint32_t first = 0; (first = bitset_next(search->uncovered, words, first)) != NONE;) {
        uint32_t size = pick_clique(search, first);
        int64_t share = INT64_MAX;
        for (uint32_t i = 0; i < size; i++)
            share = least(share, left[search->clique[i]]);
        total = least(total + share, 2 * MAX_TOTAL_WEIGHT);
        for (uint32_t i = 0; i < size; i++) {
            uint32_t vertex = search->clique[i];
            if ((left[vertex] -= share) > 0)
                continue;
            bitset_remove(search->uncovered, vertex);
            if (total >= needed)
                search->branches.at[search->branches.count++] = (Branch){total, vertex};
        }
        if (!context_work(search->pool->context, words))
            return false;
    }
    return true;
}

static Word *candidates_at(const BranchAndBound *search, size_t depth) {
    return search->candidates.at + depth * search->excludes.words;
}

static void record(BranchAndBound *search, Incumbent *incumbent, int64_t value) {
    memset(search->chosen, 0, search->excludes.words * sizeof(Word));
    for (size_t depth = 1; depth < search->levels.count; depth++)
        bitset_add(search->chosen, search->item_of[search->levels.at[depth].taken]);
    incumbent_offer(incumbent, &search->graph->items, search->chosen, value);
}

/* Takes a vertex, or with NONE opens the root. */
static bool descend(BranchAndBound *search, Incumbent *incumbent, uint32_t vertex) {
    size_t depth = search->levels.count, words = search->excludes.words;
    int64_t value = depth ? search->levels.at[depth - 1].value + search->weight[vertex] : 0;
    if (!array_push(search->pool, &search->levels,
                    (BranchLevel){value, search->branches.count, vertex}) ||
        !array_reserve(search->pool, &search->candidates, (depth + 1) * words))
        return false;
    Word *candidates = candidates_at(search, depth);
    if (depth) {
        bitset_remove(candidates - words, vertex);
        bitset_and_not(candidates, candidates - words, bit_matrix_row(&search->excludes, vertex),
                       words);
    } else {
        bitset_fill(candidates, search->excludes.count);
    }
    if (value > incumbent->value)
        record(search, incumbent, value);
    search->work += 30 + words;
    search->nodes++;
    return cover(search, candidates, incumbent_target(incumbent) - value);
}

/* The root's branches are tried from the highest bound down, so the one in progress bounds all that
 * is left. It stays on the stack until it is done. */
int64_t branch_and_bound_bound(const BranchAndBound *search) {
    size_t end =
        search->levels.count > 1 ? search->levels.at[1].first_branch : search->branches.count;
    return search->levels.count && end ? search->branches.at[end - 1].bound : 0;
}

static bool step(BranchAndBound *search, Incumbent *incumbent) {
    const BranchLevel *level = &search->levels.at[search->levels.count - 1];
    size_t top = search->branches.count;
    if (top > level->first_branch &&
        level->value + search->branches.at[top - 1].bound >= incumbent_target(incumbent))
        return descend(search, incumbent, search->branches.at[top - 1].vertex);
    search->branches.count = level->first_branch - (level->first_branch > 0);
    search->levels.count--;
    return true;
}

bool branch_and_bound_run(BranchAndBound *search, Incumbent *incumbent, Budget *budget) {
    if (!search->started && !descend(search, incumbent, NONE))
        return false;
    search->started = true;
    while (search->levels.count && !incumbent_is_proved(incumbent) &&
           budget_spend(budget, search->work)) {
        search->work = 0;
        if (!step(search, incumbent))
            return false;
    }
    search_count(budget->context, COUNTER_BRANCH_AND_BOUND_NODES, search->nodes);
    search->nodes = 0;
    incumbent_tighten(incumbent, branch_and_bound_bound(search));
    return context_ok(search->pool->context);
}

static bool fill_matrix(BranchAndBound *search, Budget *budget) {
    const Graph *graph = search->graph;
    uint32_t count = graph->items.count, *vertex_of = search->clique;
    memset(search->excludes.bits, 0, count * search->excludes.words * sizeof(Word));
    for (uint32_t vertex = 0; vertex < count; vertex++)
        vertex_of[search->item_of[vertex]] = vertex;
    for (uint32_t item = 0; item < count; item++) {
        Word *row = bit_matrix_row(&search->excludes, vertex_of[item]);
        Run siblings = graph_siblings(graph, item);
        uint64_t work = search->excludes.words + 2 * (uint64_t)(siblings.end - siblings.first);
        for (BitWalk walk = bit_walk(graph_rivals(graph, item), NULL); bit_walk_next(&walk);
             work += 2)
            bitset_add(row, vertex_of[walk.bit]);
        for (uint32_t other = siblings.first; other < siblings.end; other++)
            bitset_add(row, vertex_of[other]);
        bitset_remove(row, vertex_of[item]);
        search->weight[vertex_of[item]] = graph->items.weight[item];
        if (!budget_spend(budget, work))
            return false;
    }
    return true;
}

/* Again and again, the item that excludes the most of those left goes last. It is then branched on
 * early, and leaves few candidates. The matrix is still in the order of the items. */
static bool order_by_degree(BranchAndBound *search, Budget *budget) {
    const BitMatrix *excludes = &search->excludes;
    int64_t *degree = search->uncovered_weight;
    Word *left = search->uncovered;
    bitset_fill(left, excludes->count);
    for (uint32_t v = 0; v < excludes->count; v++)
        degree[v] = bitset_count_common(bit_matrix_row(excludes, v), left, excludes->words);
    for (uint32_t place = excludes->count; place-- > 0;) {
        uint32_t most = 0;
        for (uint32_t v = 1; v < excludes->count; v++)
            most = degree[v] >= degree[most] ? v : most;
        search->item_of[place] = most;
        degree[most] = -1;
        const Word *row = bit_matrix_row(excludes, most);
        for (uint32_t v = 0; (v = bitset_next(row, excludes->words, v)) != NONE; v++)
            degree[v]--;
        if (!budget_spend(budget, 2 * (uint64_t)excludes->count))
            return false;
    }
    return fill_matrix(search, budget);
}

static bool keep_given_order(BranchAndBound *search, Budget *budget) {
    for (uint32_t item = 0; item < search->excludes.count; item++)
        search->item_of[item] = item;
    return fill_matrix(search, budget);
}

static int64_t root_bound(BranchAndBound *search) {
    bitset_fill(search->chosen, search->excludes.count);
    int64_t bound = cover(search, search->chosen, 0) && search->branches.count
                        ? search->branches.at[search->branches.count - 1].bound
                        : 0;
    search->branches.count = 0;
    return bound;
}

/* The given order keeps groups together, which suits trains; the other suits plain graphs. */
static bool choose_order(BranchAndBound *search, Budget *budget) {
    if (!keep_given_order(search, budget))
        return false;
    int64_t given = root_bound(search);
    if (!order_by_degree(search, budget))
        return false;
    bool has_groups = search->graph->items.group_count < search->excludes.count;
    return !has_groups || root_bound(search) < given || keep_given_order(search, budget);
}

BranchAndBound *branch_and_bound_create(Pool *pool, const Graph *graph, Budget *budget) {
    uint32_t count = graph->items.count;
    BranchAndBound *search = pool_alloc(pool, 1, sizeof *search);
    if (!search)
        return NULL;
    *search = (BranchAndBound){
        .pool = pool,
        .graph = graph,
        .item_of = pool_alloc(pool, count, sizeof(uint32_t)),
        .weight = pool_alloc(pool, count, sizeof(int64_t)),
        .uncovered_weight = pool_alloc(pool, count, sizeof(int64_t)),
        .clique = pool_alloc(pool, count, sizeof(uint32_t)),
        .uncovered = bitset_create(pool, count),
        .joinable = bitset_create(pool, count),
        .chosen = bitset_create(pool, count),
    };
    bool ok = context_ok(pool->context) && bit_matrix_create(&search->excludes, pool, count);
    return ok && choose_order(search, budget) && context_ok(pool->context) ? search : NULL;
}
