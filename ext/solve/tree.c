#include "solve/tree.h"

#include "base/integers.h"
#include "base/reals.h"
#include "base/sort.h"

enum { MAX_SAVED = 64, ITERATIONS = 60, MOST_ROUNDS = 12 /* of the relaxation, for a node */ };

typedef struct {
    uint32_t group;
    Leeway before, second;
    bool is_on_second;
    int64_t bound; /* of the node that it divides */
} Fork;

struct Tree {
    Pool *pool;
    const Graph *graph;
    Relaxation current;
    Relaxation saved[MAX_SAVED]; /* at the forks nearest the root, to start their second sides */
    Leeway *allowed;
    ARRAY(Fork) forks;
    Word *chosen;
    Keyed *order;
    int64_t bound; /* of the current node */
    bool is_done;
};

Tree *tree_create(Pool *pool, const Relaxation *root) {
    const Items *items = &root->graph->items;
    Tree *tree = pool_zeroed(pool, 1, sizeof *tree);
    if (!tree)
        return NULL;
    tree->pool = pool;
    tree->graph = root->graph;
    tree->allowed = pool_alloc(pool, items->group_count, sizeof *tree->allowed);
    tree->chosen = bitset_create(pool, items->count);
    tree->order = pool_alloc(pool, items->count, sizeof *tree->order);
    tree->bound = root->tariff.total;
    if (!context_ok(pool->context) || !relaxation_create(&tree->current, pool, root->graph) ||
        !relaxation_copy(&tree->current, root))
        return NULL;
    for (uint32_t group = 0; group < items->group_count; group++)
        tree->allowed[group] = (Leeway){graph_group(root->graph, group), true};
    tree->current.allowed = tree->allowed;
    return tree;
}

/* Takes the working items that fit, those with the largest shares first. */
static bool round_off(Tree *tree, Answer *answer, Budget *budget) {
    const Graph *graph = tree->graph;
    size_t words = bitset_words(graph->items.count), count = 0;
    for (uint32_t item = 0; (item = bitset_next(tree->current.working, words, item)) != NONE;
         item++)
        tree->order[count++] =
            (Keyed){-(int64_t)lesser(tree->current.share[item] * 1000, 2000), item};
    if (!sort_by_key(budget->context, tree->order, count, sizeof(Keyed)))
        return false;
    memset(tree->chosen, 0, words * sizeof(Word));
    for (size_t i = 0; i < count; i++) {
        uint32_t item = tree->order[i].index;
        Run siblings = graph_siblings(graph, item);
        if (bitset_first_in(tree->chosen, siblings.first, siblings.end) == NONE &&
            !bit_row_meets(graph_rivals(graph, item), tree->chosen))
            bitset_add(tree->chosen, item);
    }
    answer_offer(answer, &graph->items, tree->chosen, items_weigh(&graph->items, tree->chosen));
    budget_spend(budget, 40 * count);
    return true;
}

static double relaxed_value(const Tree *tree) {
    const Items *items = &tree->graph->items;
    double value = 0;
    for (uint32_t item = 0;
         (item = bitset_next(tree->current.working, bitset_words(items->count), item)) != NONE;
         item++)
        value += tree->current.share[item] * (double)items->weight[item];
    return value;
}

static bool is_beaten(const Tree *tree, const Answer *answer, int64_t bound) {
    return bound < tariff_target(&tree->current.tariff, answer);
}

/* Goes on while the prices and the shares are far enough apart that the node might yet be closed.
 */
static bool evaluate(Tree *tree, Answer *answer, uint64_t *random, Budget *budget) {
    const Tariff *tariff = &tree->current.tariff;
    double scale = (double)(INT64_C(1) << tariff->shift);
    for (uint32_t round = 0;
         round < MOST_ROUNDS && budget->left && !is_beaten(tree, answer, tree->bound); round++) {
        if (!relaxation_round(&tree->current, ITERATIONS, false, random, budget))
            return false;
        tree->bound = least(tree->bound, tariff->total);
        double target = (double)answer_target(answer), relaxed = relaxed_value(tree);
        double doubt = (double)tariff->total / scale - relaxed;
        if (round && relaxed - target > greater(doubt, -doubt))
            break;
    }

    return round_off(tree, answer, budget);
}

/* Where to divide a group: its first side is the items before `middle`. */
typedef struct {
    double score, first_share;
    uint32_t group, middle;
} Division;

/* The more even the shares of the sides and the further apart their weights, the better. */
static void consider_group(const Tree *tree, uint32_t group, int64_t granule, Division *best) {
    Leeway allowed = tree->allowed[group];
    const int64_t *weight = tree->graph->items.weight;
    const double *share = tree->current.share;
    double total = 0, total_gain = 0, before = 0, gain_before = 0;
    for (uint32_t item = allowed.items.first; item < allowed.items.end; item++) {
        total += share[item];
        total_gain += share[item] * (double)weight[item];
    }
    total = allowed.may_be_none ? greater(total, 1) : total;
    for (uint32_t item = allowed.items.first; item + !allowed.may_be_none < allowed.items.end;
         item++) {
        before += share[item];
        gain_before += share[item] * (double)weight[item];
        double after = total - before;
        double apart = before > 0.001 && after > 0.001
                           ? gain_before / before - (total_gain - gain_before) / after
                           : 0;
        double score = before * after * (greater(apart, 0) + (double)granule);
        if (best->group == NONE || score > best->score)
            *best = (Division){score, before / greater(total, 0.001), group, item + 1};
    }
}

static void allow(Tree *tree, uint32_t group, Leeway range) {
    tree->allowed[group] = range;
    relaxation_narrow(&tree->current, group);
}

static bool descend(Tree *tree, Division division) {
    size_t depth = tree->forks.count;
    Leeway whole = tree->allowed[division.group];
    Leeway sides[] = {{{whole.items.first, division.middle}, false},
                      {{division.middle, whole.items.end}, whole.may_be_none}};
    bool first = division.first_share < 0.5;
    if (depth < MAX_SAVED) {
        Relaxation *saved = &tree->saved[depth];
        if ((!saved->pool && !relaxation_create(saved, tree->pool, tree->graph)) ||
            !relaxation_copy(saved, &tree->current))
            return false;
    }
    allow(tree, division.group, sides[first]);
    return array_push(tree->pool, &tree->forks,
                      (Fork){division.group, whole, sides[!first], false, tree->bound});
}

static bool backtrack(Tree *tree, const Answer *answer) {
    for (; tree->forks.count; tree->forks.count--) {
        size_t depth = tree->forks.count - 1;
        Fork *fork = &tree->forks.at[depth];
        tree->allowed[fork->group] = fork->before;
        if (fork->is_on_second || is_beaten(tree, answer, fork->bound))
            continue;
        if (depth < MAX_SAVED && !relaxation_copy(&tree->current, &tree->saved[depth]))
            return false;
        fork->is_on_second = true;
        tree->bound = fork->bound;
        allow(tree, fork->group, fork->second);
        return true;
    }
    tree->is_done = true;
    return true;
}

/* Where no group can be divided, each has one alternative, and so the node has one choice at most.
 */
static void offer_leaf(Tree *tree, Answer *answer) {
    const Graph *graph = tree->graph;
    memset(tree->chosen, 0, bitset_words(graph->items.count) * sizeof(Word));
    for (uint32_t group = 0; group < graph->items.group_count; group++) {
        Run items = tree->allowed[group].items;
        if (items.first < items.end &&
            !bit_row_meets(graph_rivals(graph, items.first), tree->chosen))
            bitset_add(tree->chosen, items.first);
    }
    answer_offer(answer, &graph->items, tree->chosen, items_weigh(&graph->items, tree->chosen));
}

static bool step(Tree *tree, Answer *answer, uint64_t *random, Budget *budget) {
    Division best = {.group = NONE};
    if (!evaluate(tree, answer, random, budget))
        return false;
    budget_spend(budget, 10 * (uint64_t)tree->graph->items.count +
                             3 * tree->current.quotas.sets.bits.count);
    if (is_beaten(tree, answer, tree->bound))
        return backtrack(tree, answer);
    for (uint32_t group = 0; group < tree->graph->items.group_count; group++)
        consider_group(tree, group, answer->granule, &best);
    if (best.group != NONE)
        return descend(tree, best);
    offer_leaf(tree, answer);
    return backtrack(tree, answer);
}

/* Bounds only fall on the way down, so the first fork with a side still to come has the highest. */
static int64_t open_bound(const Tree *tree) {
    for (size_t depth = 0; depth < tree->forks.count; depth++)
        if (!tree->forks.at[depth].is_on_second)
            return tree->forks.at[depth].bound;
    return tree->is_done ? 0 : tree->bound;
}

bool tree_run(Tree *tree, Answer *answer, uint64_t ticks, uint64_t *random, Budget *budget) {
    uint64_t stop_at = budget->left > ticks ? budget->left - ticks : 0;
    while (!tree->is_done && budget->left > stop_at && !answer_is_proved(answer))
        if (!step(tree, answer, random, budget))
            return false;
    answer_tighten(answer, greatest(open_bound(tree), 0) >> tree->current.tariff.shift);
    return context_ok(budget->context);
}

double tree_progress(const Tree *tree) {
    double done = tree->is_done, part = 0.5;
    for (size_t depth = 0; depth < tree->forks.count; depth++) {
        done += tree->forks.at[depth].is_on_second ? part : 0;
        part /= 2;
    }
    return done;
}
