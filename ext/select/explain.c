#include "select/explain.h"

#include "base/integers.h"
#include "base/sort.h"

static int compare_clashes(const void *a, const void *b, const void *data) {
    (void)data;
    return order_of(((const Clash *)a)->option, ((const Clash *)b)->option);
}

bool explain_clashes(const Solution *solution, uint32_t option, Pool *pool, Clashes *clashes) {
    if (!constraints_find_clashes(solution->problem.constraints, solution->problem.options, option,
                                  pool, clashes) ||
        !sort_by(pool->context, clashes->at, clashes->count, sizeof(Clash), compare_clashes, NULL))
        return false;
    size_t kept = 0;
    for (size_t i = 0; i < clashes->count; i++)
        if (!kept || clashes->at[i].option != clashes->at[kept - 1].option)
            clashes->at[kept++] = clashes->at[i];
    clashes->count = kept;
    return true;
}

static bool is_better(const Options *options, uint32_t option, uint32_t than) {
    int order = order_of(option_worth(options, option), option_worth(options, than));
    return order ? order > 0 : option_steps(options, option) < option_steps(options, than);
}

uint32_t explain_closest(const Solution *solution, uint32_t train, Pool *pool, Clashes *clashes) {
    const Options *options = solution->problem.options;
    Run all = options_of_train(options, train);
    uint32_t closest = all.first;
    size_t fewest = SIZE_MAX;
    if (solution->chosen[train] != NONE || all.end - all.first == 1)
        return solution->chosen[train] != NONE ? solution->chosen[train] : closest;
    for (uint32_t option = all.first; option < all.end; option++) {
        /* Every wanted option of a train left out has something in its way. */
        if (bitset_has(solution->unwanted, option) ||
            (fewest == 1 && !is_better(options, option, closest)))
            continue;
        if (!explain_clashes(solution, option, pool, clashes))
            return NONE;
        if (clashes->count < fewest ||
            (clashes->count == fewest && is_better(options, option, closest))) {
            fewest = clashes->count;
            closest = option;
        }
    }
    return closest;
}
