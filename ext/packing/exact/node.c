#include "packing/exact/node.h"

#include "base/integers.h"
#include "base/reals.h"
#include "base/sort.h"
#include "packing/lp/domain.h"

/* The first round and the last find no cuts: one takes in the branch, and the other settles. */
enum { ROUNDS = 5, ROUNDS_FROM_AFAR = 12, ITERATIONS = 100, LAST_ITERATIONS = 200 };

static const SeparationRates NODE_RATES = {.cliques = 0.1, .cycles = 0.02};

typedef struct {
    Pool pool;
    Relaxation relaxation;
    Incumbent *incumbent;
    Budget *budget;
    uint64_t random;
    int64_t bound;
} Evaluation;

static bool is_beaten(const Evaluation *evaluation) {
    return evaluation->bound <
           dual_bound_target(&evaluation->relaxation.dual, evaluation->incumbent);
}

static void narrow(Evaluation *evaluation) {
    Relaxation *relaxation = &evaluation->relaxation;
    if (domain_propagate(&relaxation->domain, relaxation->graph, evaluation->budget))
        relaxation_narrow(relaxation);
    else
        evaluation->bound = -1;
}

static bool solve_once(Evaluation *evaluation, uint32_t iterations) {
    Relaxation *relaxation = &evaluation->relaxation;
    const DualBound *dual = &relaxation->dual;
    if (!relaxation_solve(relaxation, iterations, evaluation->budget))
        return false;
    evaluation->bound = least(evaluation->bound, dual->total);
    if (!is_beaten(evaluation)) {
        domain_fix_by_reduced_cost(&relaxation->domain, &relaxation->graph->items, dual,
                                   dual_bound_target(dual, evaluation->incumbent));
        relaxation_narrow(relaxation);
    }
    return true;
}

static bool tighten(Evaluation *evaluation, uint32_t rounds) {
    for (uint32_t round = 0; round < rounds && evaluation->budget->left && !is_beaten(evaluation);
         round++) {
        bool is_last = round + 1 == rounds;
        if (round && !is_last &&
            !relaxation_cut(&evaluation->relaxation, NODE_RATES, &evaluation->random,
                            evaluation->budget))
            return false;
        if (!solve_once(evaluation, is_last ? LAST_ITERATIONS : ITERATIONS))
            return false;
    }
    return true;
}

/* Takes the items that fit, those with the largest shares first. */
static bool round_off(Evaluation *evaluation) {
    const Relaxation *relaxation = &evaluation->relaxation;
    const Graph *graph = relaxation->graph;
    size_t words = bitset_words(graph->items.count), count = 0;
    Word *chosen = bitset_create(&evaluation->pool, graph->items.count);
    Word *open = pool_alloc(&evaluation->pool, words, sizeof(Word));
    Keyed *order = pool_alloc(&evaluation->pool, graph->items.count, sizeof *order);
    if (!chosen || !open || !order)
        return false;
    for (uint32_t item = 0; (item = bitset_next(relaxation->working, words, item)) != NONE; item++)
        order[count++] = (Keyed){-(int64_t)lesser(relaxation->share[item] * 1000, 2000), item};
    if (!sort_by_key(evaluation->pool.context, order, count, sizeof *order))
        return false;
    memcpy(open, relaxation->working, words * sizeof(Word));
    for (size_t i = 0; i < count; i++)
        if (bitset_has(open, order[i].index))
            graph_take(graph, order[i].index, chosen, open);
    incumbent_offer(evaluation->incumbent, &graph->items, chosen,
                    items_weigh(&graph->items, chosen));
    budget_spend(evaluation->budget, 15 * count);
    return true;
}

/* Where no group can be divided, each has one alternative, and so the node has one choice at most.
 */
static void offer_leaf(Evaluation *evaluation) {
    Relaxation *relaxation = &evaluation->relaxation;
    const Items *items = &relaxation->graph->items;
    Word *open = relaxation->domain.alive, *chosen = relaxation->working;
    memset(chosen, 0, bitset_words(items->count) * sizeof(Word));
    for (uint32_t item = 0; (item = bitset_next(open, bitset_words(items->count), item)) != NONE;)
        graph_take(relaxation->graph, item, chosen, open);
    incumbent_offer(evaluation->incumbent, items, chosen, items_weigh(items, chosen));
}

static bool begin(Evaluation *evaluation, const NodeTask *task) {
    const Graph *graph = task->graph;
    Relaxation *relaxation = &evaluation->relaxation;
    if (!relaxation_create(relaxation, &evaluation->pool, graph) ||
        !warm_start_restore(task->start, relaxation))
        return false;
    domain_copy(&relaxation->domain, &task->parent->domain, &graph->items);
    if (task->parent->branching.group != NONE)
        branching_apply(task->parent->branching, task->is_second, &relaxation->domain, graph);
    narrow(evaluation);
    budget_spend(evaluation->budget,
                 3000 + 12 * (uint64_t)graph->items.count + task->start->bytes / 2);
    return context_ok(evaluation->pool.context);
}

static bool keep(Node *node, Pool *pool, Evaluation *evaluation, const Pseudocosts *pseudocosts) {
    const Relaxation *relaxation = &evaluation->relaxation;
    node->branching = pseudocost_select(relaxation, pseudocosts);
    if (node->branching.group == NONE) {
        offer_leaf(evaluation);
        return true;
    }
    if (!domain_create(&node->domain, pool, &relaxation->graph->items))
        return false;
    domain_copy(&node->domain, &relaxation->domain, &relaxation->graph->items);
    return warm_start_create(&node->warm_start, pool, relaxation);
}

bool node_create(Node *node, Pool *pool, const NodeTask *task, Incumbent *incumbent,
                 Budget *budget) {
    Evaluation evaluation = {{.context = budget->context},
                             .incumbent = incumbent,
                             budget,
                             task->random,
                             task->parent->bound};
    uint32_t rounds = task->start == &task->parent->warm_start ? ROUNDS : ROUNDS_FROM_AFAR;
    *node = (Node){.branching.group = NONE};
    bool ok = begin(&evaluation, task) && tighten(&evaluation, rounds) &&
              (is_beaten(&evaluation) || round_off(&evaluation)) &&
              (is_beaten(&evaluation) || keep(node, pool, &evaluation, task->pseudocosts));
    node->bound = evaluation.bound;
    pool_clear(&evaluation.pool);
    return ok;
}

void node_free(Node *node, Pool *pool) {
    pool_free(pool, node->domain.alive);
    pool_free(pool, node->domain.must_run);
    warm_start_free(&node->warm_start, pool);
}
