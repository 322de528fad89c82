#include "select/junction/decide.h"

#include "conflict/junction/conditions.h"
#include "select/junction/unsatisfiable_subset.h"

static bool find_orders(const Site *site, List paths, Budget *budget, Text *objection) {
    Pool pool = {.context = budget->context};
    Lists parts;
    bool ok = junction_split(&parts, objection->pool, site, paths);
    for (uint32_t i = 0; ok && i < lists_count(&parts); i++) {
        Junction junction;
        ConflictMatrix order;
        ok = junction_create(&junction, &pool, site, lists_get(&parts, i)) &&
             find_transitive_order(&order, &pool, &junction, budget, objection) == VERDICT_YES;
        pool_clear(&pool);
    }
    return ok;
}

/* On all that a trial can come to see, so that it also holds while the subset is shrunk. */
static bool test_condition(const Trial *trial, Pool *scratch) {
    const Site *site = trial->site;
    Text objection = {.pool = scratch};
    Junction whole;
    List paths;
    if (strcmp(trial->settings.method, "two_sat") == 0 &&
        routes_list(site->routes, scratch, true, &paths) &&
        junction_create(&whole, scratch, site, paths))
        has_few_paths(&whole, 2, &objection);
    if (strcmp(trial->settings.method, "sep_dp") == 0 &&
        routes_list(site->routes, scratch, true, &paths))
        find_orders(site, paths, &trial->settings.solver->budget, &objection);
    return objection.bytes.count ? refuse_method(trial->settings.method, &objection)
                                 : context_ok(scratch->context);
}

static bool check(const Decision *decision, const Routes *routes, Context *context) {
    const Roster *roster = decision->roster;
    for (uint32_t vertex = 0; vertex < lists_count(&routes->through); vertex++) {
        List paths = lists_get(&routes->through, vertex);
        uint32_t running = 0, fixed = 0;
        for (uint32_t i = 0; i < paths.count; i++) {
            running += decision->path[roster->train_of[paths.at[i]]] == paths.at[i];
            fixed += roster->paths[paths.at[i]].fixed;
        }
        if (running > 1 && running > fixed)
            return context_fail(context,
                                "internal error: two chosen paths meet at %s. Please report this",
                                ids_show(routes->vertices, vertex).text);
        if (!context_work(context, 5 * (uint64_t)paths.count))
            return false;
    }
    return true;
}

static bool judge(Decision *decision, Trial *trial, Pool *scratch) {
    uint32_t count = roster_train_count(decision->roster);
    List trains = {pool_indices(scratch, count), count};
    if (!trains.at)
        return false;
    for (uint32_t train = 0; train < count; train++)
        trains.at[train] = train;
    decision->verdict = trial_run(trial, &trains);
    decision->solved_by = trial->solved_by;
    if (decision->verdict == VERDICT_YES)
        return check(decision, trial->site->routes, scratch->context);
    if (decision->verdict == VERDICT_NO) {
        decision->is_minimal = unsatisfiable_subset_shrink(trial, &trains);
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
    Trial trial = {site, {method, solver, 0}, decision->path, NULL};
    bool ok = decision->path && decision->unsatisfiable && test_condition(&trial, &scratch);
    pool_clear(&scratch);
    ok = ok && judge(decision, &trial, &scratch);
    pool_clear(&scratch);
    return ok;
}
