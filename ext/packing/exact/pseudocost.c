#include "packing/exact/pseudocost.h"

#include "base/reals.h"

#define LEAST_SHARE 0.001

/* A side that does not fall spoils a division, but does not make it worthless. */
#define LEAST_BALANCE 0.05

/* The mean of all groups counts as this much of a division of each. */
#define PRIOR 0.3

void experience_note(Experience *experience, Division division, double first_fall,
                     double second_fall) {
    double larger = greater(greater(first_fall, second_fall), 1);
    double fall =
        square_root(larger * greater(lesser(first_fall, second_fall), LEAST_BALANCE * larger));
    Record *records[] = {&experience->of_group[division.group], &experience->all};
    for (size_t i = 0; i < COUNT_OF(records); i++) {
        records[i]->fall += fall;
        records[i]->promise += division.promise;
    }
}

/* The more even the shares of the sides and the further apart their worth, the better. */
Division division_of_group(const Relaxation *relaxation, Worth worth, uint32_t group) {
    const Word *alive = relaxation->leeway.alive;
    const double *share = relaxation->share;
    Run all = graph_group(relaxation->graph, group);
    bool may_be_none = !bitset_has(relaxation->leeway.must_run, group);
    double total = 0, total_gain = 0, before = 0, gain_before = 0;
    uint32_t alternatives = may_be_none;
    for (uint32_t item = all.first; item < all.end; item++) {
        total += share[item];
        total_gain += share[item] * (double)worth.of_item[item];
        alternatives += bitset_has(alive, item);
    }
    total = may_be_none ? greater(total, 1) : total;
    Division best = {.group = NONE};
    for (uint32_t item = all.first; alternatives > 1; item++) {
        if (!bitset_has(alive, item))
            continue;
        alternatives--;
        before += share[item];
        gain_before += share[item] * (double)worth.of_item[item];
        double after = greater(total - before, 0);
        double apart = before > LEAST_SHARE && after > LEAST_SHARE
                           ? gain_before / before - (total_gain - gain_before) / after
                           : 0;
        double promise = before * after * square_root(greater(apart, 0) + (double)worth.granule);
        if (best.group == NONE || promise > best.promise)
            best = (Division){group, item + 1, before / greater(total, LEAST_SHARE), promise};
    }
    return best;
}

static double expected_fall(const Experience *experience, Division division) {
    if (experience->all.promise <= 0 || division.promise <= 0)
        return division.promise;
    Record own = experience->of_group[division.group], all = experience->all;
    double prior = PRIOR * division.promise;
    return division.promise * (own.fall + prior * all.fall / all.promise) / (own.promise + prior);
}

Division division_choose(const Relaxation *relaxation, const Experience *experience) {
    Division best = {.group = NONE};
    double highest = 0;
    for (uint32_t group = 0; group < relaxation->graph->items.group_count; group++) {
        Division division = division_of_group(relaxation, experience->worth, group);
        double fall = expected_fall(experience, division);
        if (division.group != NONE && (best.group == NONE || fall > highest)) {
            best = division;
            highest = fall;
        }
    }
    return best;
}

void division_apply(Division division, bool is_second, Leeway *leeway, const Graph *graph) {
    Run all = graph_group(graph, division.group);
    if (is_second) {
        bitset_remove_range(leeway->alive, all.first, division.middle);
    } else {
        bitset_remove_range(leeway->alive, division.middle, all.end);
        bitset_add(leeway->must_run, division.group);
    }
}
