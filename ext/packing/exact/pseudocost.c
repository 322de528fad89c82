#include "packing/exact/pseudocost.h"

#include "base/reals.h"

#define LEAST_SHARE 0.001

/* A side that does not fall spoils a branching, but does not make it worthless. */
#define LEAST_SIDE_RATIO 0.05

/* The mean of all groups counts as this much of a branching of each. */
#define PRIOR 0.3

void pseudocost_update(Pseudocosts *pseudocosts, Branching branching, double first_drop,
                       double second_drop) {
    double larger = greater(greater(first_drop, second_drop), 1);
    double drop =
        square_root(larger * greater(lesser(first_drop, second_drop), LEAST_SIDE_RATIO * larger));
    Pseudocost *updated[] = {&pseudocosts->of_group[branching.group], &pseudocosts->all};
    for (size_t i = 0; i < COUNT_OF(updated); i++) {
        updated[i]->drop += drop;
        updated[i]->score += branching.score;
    }
}

/* The more even the shares of the sides and the further apart their worth, the better. */
Branching branching_of_group(const Relaxation *relaxation, BranchingWeights weights,
                             uint32_t group) {
    const Word *alive = relaxation->domain.alive;
    const double *share = relaxation->share;
    Run all = graph_group(relaxation->graph, group);
    bool may_be_none = !bitset_has(relaxation->domain.must_run, group);
    double total = 0, total_gain = 0, before = 0, gain_before = 0;
    uint32_t alternatives = may_be_none;
    for (uint32_t item = all.first; item < all.end; item++) {
        total += share[item];
        total_gain += share[item] * (double)weights.of_item[item];
        alternatives += bitset_has(alive, item);
    }
    total = may_be_none ? greater(total, 1) : total;
    Branching best = {.group = NONE};
    for (uint32_t item = all.first; alternatives > 1; item++) {
        if (!bitset_has(alive, item))
            continue;
        alternatives--;
        before += share[item];
        gain_before += share[item] * (double)weights.of_item[item];
        double after = greater(total - before, 0);
        double apart = before > LEAST_SHARE && after > LEAST_SHARE
                           ? gain_before / before - (total_gain - gain_before) / after
                           : 0;
        double score = before * after * square_root(greater(apart, 0) + (double)weights.weight_gcd);
        if (best.group == NONE || score > best.score)
            best = (Branching){group, item + 1, before / greater(total, LEAST_SHARE), score};
    }
    return best;
}

static double expected_drop(const Pseudocosts *pseudocosts, Branching branching) {
    if (pseudocosts->all.score <= 0 || branching.score <= 0)
        return branching.score;
    Pseudocost own = pseudocosts->of_group[branching.group], all = pseudocosts->all;
    double prior = PRIOR * branching.score;
    return branching.score * (own.drop + prior * all.drop / all.score) / (own.score + prior);
}

Branching pseudocost_select(const Relaxation *relaxation, const Pseudocosts *pseudocosts) {
    Branching best = {.group = NONE};
    double highest = 0;
    for (uint32_t group = 0; group < relaxation->graph->items.group_count; group++) {
        Branching branching = branching_of_group(relaxation, pseudocosts->weights, group);
        double drop = expected_drop(pseudocosts, branching);
        if (branching.group != NONE && (best.group == NONE || drop > highest)) {
            best = branching;
            highest = drop;
        }
    }
    return best;
}

void branching_apply(Branching branching, bool is_second, Domain *domain, const Graph *graph) {
    Run all = graph_group(graph, branching.group);
    if (is_second) {
        bitset_remove_range(domain->alive, all.first, branching.middle);
    } else {
        bitset_remove_range(domain->alive, branching.middle, all.end);
        bitset_add(domain->must_run, branching.group);
    }
}
