#include "select/junction/decide.h"

#include "conflict/junction/conditions.h"
#include "select/junction/parts.h"
#include "select/junction/unsatisfiable_subset.h"

/* On all that a check can come to see, so that it also holds while the subset is shrunk. */
static bool test_condition(const Site *site, const char *method, Budget *budget, Pool *scratch) {
    bool is_two_sat = strcmp(method, "two_sat") == 0;
    Text objection = {.pool = scratch};
    List paths;
    if (!is_two_sat && strcmp(method, "sep_dp") != 0)
        return true;
    if (!routes_list(site->routes, scratch, true, &paths))
        return false;
    if (is_two_sat)
        return require_few_paths(site, paths, 2, method, scratch);
    are_parts_ordered(site, paths, budget, &objection);
    return objection.bytes.count ? refuse_method(method, &objection) : context_ok(scratch->context);
}

static bool judge(Decision *decision, Feasibility *feasibility, Pool *scratch) {
    uint32_t count = roster_train_count(decision->roster);
    List trains = {pool_indices(scratch, count), count};
    if (!trains.at)
        return false;
    for (uint32_t train = 0; train < count; train++)
        trains.at[train] = train;
    decision->verdict = feasibility_check(feasibility, &trains);
    decision->solved_by = feasibility->solved_by;
    if (decision->verdict == VERDICT_YES)
        return parts_verify(feasibility->site->routes, decision->path, NULL, 1, scratch);
    if (decision->verdict == VERDICT_NO) {
        decision->is_minimal = unsatisfiable_subset_shrink(feasibility, &trains);
        for (uint32_t i = 0; i < trains.count; i++)
            bitset_add(decision->unsatisfiable, trains.at[i]);
    }
    return context_ok(scratch->context);
}

bool decide(Decision *decision, Pool *pool, const Site *site, const char *method, Solver *solver) {
    const Roster *roster = site->routes->roster;
    Pool scratch = {.context = pool->context};
    *decision = (Decision){roster, .path = pool_indices(pool, roster_train_count(roster)),
                           .unsatisfiable = bitset_create(pool, roster_train_count(roster))};
    Feasibility feasibility = {site, method, solver, .path = decision->path};
    bool ok = decision->path && decision->unsatisfiable &&
              test_condition(site, method, &solver->budget, &scratch);
    pool_clear(&scratch);
    ok = ok && judge(decision, &feasibility, &scratch);
    pool_clear(&scratch);
    return ok;
}
