#include "packing/exact/node.h"

#include "base/integers.h"
#include "base/reals.h"
#include "base/sort.h"
#include "packing/exact/domain.h"

/* The first round and the last find no cuts: one takes in the branch, and the other settles. */
enum { ROUNDS = 5, ROUNDS_FROM_AFAR = 12, ITERATIONS = 100, LAST_ITERATIONS = 200 };

static const Scrutiny SCRUTINY = {.cliques = 0.1, .cycles = 0.02};

typedef struct {
    Pool pool;
    Relaxation relaxation;
    Incumbent *incumbent;
    Budget *budget;
    uint64_t random;
    int64_t bound;
} Evaluation;

static bool is_beaten(const Evaluation *evaluation) {
    return evaluation->bound < tariff_target(&evaluation->relaxation.tariff, evaluation->incumbent);
}

static void narrow(Evaluation *evaluation) {
    Relaxation *relaxation = &evaluation->relaxation;
    if (leeway_propagate(&relaxation->leeway, relaxation->graph, evaluation->budget))
        relaxation_narrow(relaxation);
    else
        evaluation->bound = -1;
}

static bool solve_once(Evaluation *evaluation, uint32_t iterations) {
    Relaxation *relaxation = &evaluation->relaxation;
    const Tariff *tariff = &relaxation->tariff;
    if (!relaxation_solve(relaxation, iterations, evaluation->budget))
        return false;
    evaluation->bound = least(evaluation->bound, tariff->total);
    if (!is_beaten(evaluation)) {
        leeway_reach(&relaxation->leeway, &relaxation->graph->items, tariff,
                     tariff_target(tariff, evaluation->incumbent));
        relaxation_narrow(relaxation);
    }
    return true;
}

static bool tighten(Evaluation *evaluation, uint32_t rounds) {
    for (uint32_t round = 0; round < rounds && evaluation->budget->left && !is_beaten(evaluation);
         round++) {
        bool is_last = round + 1 == rounds;
        if (round && !is_last &&
            !relaxation_cut(&evaluation->relaxation, SCRUTINY, &evaluation->random,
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
    Word *open = relaxation->leeway.alive, *chosen = relaxation->working;
    memset(chosen, 0, bitset_words(items->count) * sizeof(Word));
    for (uint32_t item = 0; (item = bitset_next(open, bitset_words(items->count), item)) != NONE;)
        graph_take(relaxation->graph, item, chosen, open);
    incumbent_offer(evaluation->incumbent, items, chosen, items_weigh(items, chosen));
}

static bool begin(Evaluation *evaluation, const Branching *branching) {
    const Graph *graph = branching->graph;
    Relaxation *relaxation = &evaluation->relaxation;
    if (!relaxation_create(relaxation, &evaluation->pool, graph) ||
        !sketch_restore(branching->start, relaxation))
        return false;
    leeway_copy(&relaxation->leeway, &branching->parent->leeway, &graph->items);
    if (branching->parent->division.group != NONE)
        division_apply(branching->parent->division, branching->is_second, &relaxation->leeway,
                       graph);
    narrow(evaluation);
    budget_spend(evaluation->budget,
                 3000 + 12 * (uint64_t)graph->items.count + branching->start->bytes / 2);
    return context_ok(evaluation->pool.context);
}

static bool keep(Node *node, Pool *pool, Evaluation *evaluation, const Experience *experience) {
    const Relaxation *relaxation = &evaluation->relaxation;
    node->division = division_choose(relaxation, experience);
    if (node->division.group == NONE) {
        offer_leaf(evaluation);
        return true;
    }
    if (!leeway_create(&node->leeway, pool, &relaxation->graph->items))
        return false;
    leeway_copy(&node->leeway, &relaxation->leeway, &relaxation->graph->items);
    return sketch_create(&node->sketch, pool, relaxation);
}

bool node_create(Node *node, Pool *pool, const Branching *branching, Incumbent *incumbent,
                 Budget *budget) {
    Evaluation evaluation = {{.context = budget->context},
                             .incumbent = incumbent,
                             budget,
                             branching->random,
                             branching->parent->bound};
    uint32_t rounds = branching->start == &branching->parent->sketch ? ROUNDS : ROUNDS_FROM_AFAR;
    *node = (Node){.division.group = NONE};
    bool ok = begin(&evaluation, branching) && tighten(&evaluation, rounds) &&
              (is_beaten(&evaluation) || round_off(&evaluation)) &&
              (is_beaten(&evaluation) || keep(node, pool, &evaluation, branching->experience));
    node->bound = evaluation.bound;
    pool_clear(&evaluation.pool);
    return ok;
}

void node_free(Node *node, Pool *pool) {
    pool_free(pool, node->leeway.alive);
    pool_free(pool, node->leeway.must_run);
    sketch_free(&node->sketch, pool);
}
