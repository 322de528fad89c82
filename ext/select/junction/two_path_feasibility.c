#include "select/junction/two_path_feasibility.h"

#include "graph/two_sat.h"

static bool add_vertex(Formula *formula, const Junction *junction, List paths, uint32_t *literals) {
    for (uint32_t i = 0; i < paths.count; i++) {
        uint32_t train = junction->train_of[paths.at[i]];
        literals[i] = 2 * train + paths.at[i] - junction->first_path[train];
    }
    return formula_at_most_one(formula, (List){literals, paths.count});
}

Verdict two_path_decide(const Junction *junction, Pool *pool, Word **trains) {
    Formula formula = {pool, junction->train_count, {0}};
    uint32_t *literals = pool_alloc(pool, junction->path_count, sizeof *literals);
    bool ok = literals != NULL;
    for (uint32_t train = 0; ok && train < junction->train_count; train++)
        if (junction->first_path[train + 1] - junction->first_path[train] == 1)
            ok = formula_forbid(&formula, 2 * train + 1, 2 * train + 1);
    for (uint32_t vertex = 0; ok && vertex < lists_count(&junction->through); vertex++)
        ok = add_vertex(&formula, junction, lists_get(&junction->through, vertex), literals);
    return ok ? two_sat(&formula, trains) : VERDICT_UNKNOWN;
}
