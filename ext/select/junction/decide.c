#include "select/junction/decide.h"

#include "conflict/junction/conditions.h"
#include "select/junction/parts.h"

/* Shrinks a set of trains that cannot run together until none can be dropped.
 *
 * Trains are dropped in runs that grow while that works and shrink while it does not. When all but
 * one can run, that one is needed; and if one of its paths is barred by a single other train, the
 * two change roles and that one is needed too (model rotation, Belov and Marques-Silva). So a
 * subset that is one long chain takes a few checks, and not one for each train. */

/* The trains at a vertex. Only fixed ones are ever there together. */
typedef struct {
    uint32_t count;
    uint32_t trains; /* their numbers, joined by exclusive or */
} Holding;

/* A train that has made way, and which of its paths is tried next. */
typedef struct {
    uint32_t train;
    Run untried;
    uint32_t own_path, rival_path; /* that it left, and that took its place */
} Swap;

typedef struct {
    Feasibility *feasibility;
    const Routes *routes;
    List *trains;
    List rest; /* of the latest check */
    Word *needed;
    Holding *holdings; /* by vertex; empty between rotations */
    Swap *swaps;
} Shrinker;

static void hold(const Shrinker *shrinker, uint32_t path, bool holds) {
    List along = lists_get(&shrinker->routes->along, path);
    for (uint32_t i = 0; i < along.count; i++) {
        Holding *holding = &shrinker->holdings[along.at[i]];
        holding->count = holds ? holding->count + 1 : holding->count - 1;
        holding->trains ^= shrinker->routes->roster->train_of[path];
    }
    budget_spend(&shrinker->feasibility->solver->budget, 5 + 3 * (uint64_t)along.count);
}

/* The one train in the way of a path, or NONE if there are more. */
static uint32_t only_rival(const Shrinker *shrinker, uint32_t path) {
    const Path *paths = shrinker->routes->roster->paths;
    List along = lists_get(&shrinker->routes->along, path);
    uint32_t rival = NONE;
    for (uint32_t i = 0; i < along.count; i++) {
        Holding holding = shrinker->holdings[along.at[i]];
        if (!holding.count ||
            (paths[path].fixed &&
             (holding.count > 1 || paths[shrinker->feasibility->path[holding.trains]].fixed)))
            continue;
        if (holding.count > 1 || (rival != NONE && rival != holding.trains))
            return NONE;
        rival = holding.trains;
    }
    return rival;
}

static void exchange(const Shrinker *shrinker, uint32_t leaving, uint32_t coming) {
    hold(shrinker, leaving, false);
    hold(shrinker, coming, true);
    shrinker->feasibility->path[shrinker->routes->roster->train_of[coming]] = coming;
}

/* The rest is held, and can run without this train. */
static void rotate(const Shrinker *shrinker, uint32_t train) {
    const Routes *routes = shrinker->routes;
    Swap *swap = shrinker->swaps;
    *swap = (Swap){train, routes_usable(routes, train), NONE, NONE};
    bitset_add(shrinker->needed, train);
    while (swap > shrinker->swaps || swap->untried.first < swap->untried.end) {
        if (swap->untried.first == swap->untried.end) {
            exchange(shrinker, swap->rival_path, swap->own_path);
            swap--;
            continue;
        }
        uint32_t path = swap->untried.first++, rival = only_rival(shrinker, path);
        if (rival == NONE || bitset_has(shrinker->needed, rival))
            continue;
        bitset_add(shrinker->needed, rival);
        *++swap =
            (Swap){rival, routes_usable(routes, rival), shrinker->feasibility->path[rival], path};
        exchange(shrinker, swap->own_path, path);
    }
}

static void hold_rest(const Shrinker *shrinker, bool holds) {
    for (uint32_t i = 0; i < shrinker->rest.count; i++)
        hold(shrinker, shrinker->feasibility->path[shrinker->rest.at[i]], holds);
}

/* Makes the rest all trains but up to `run` that are not known to be needed. Returns how many it
 * left out, and the last of them in `dropped`. */
static uint32_t drop(Shrinker *shrinker, uint32_t run, uint32_t *dropped) {
    uint32_t count = 0;
    shrinker->rest.count = 0;
    for (uint32_t i = 0; i < shrinker->trains->count; i++) {
        uint32_t train = shrinker->trains->at[i];
        if (count < run && !bitset_has(shrinker->needed, train)) {
            *dropped = train;
            count++;
        } else {
            shrinker->rest.at[shrinker->rest.count++] = train;
        }
    }
    return count;
}

/* A check's linear work is not held against the budget, so that is made up for here. */
static Verdict try_rest(Shrinker *shrinker) {
    Budget *budget = &shrinker->feasibility->solver->budget;
    uint64_t ticks = budget->context->ticks, left = budget->left;
    Verdict verdict =
        left ? feasibility_check(shrinker->feasibility, &shrinker->rest) : VERDICT_UNKNOWN;
    budget_spend(budget, 1000 + (uint64_t)greatest(0, (int64_t)(budget->context->ticks - ticks) -
                                                          (int64_t)(left - budget->left)));
    return verdict;
}

static bool shrink(Shrinker *shrinker) {
    List *trains = shrinker->trains;
    uint32_t dropped = NONE;
    for (uint32_t run = 1; (run = drop(shrinker, run, &dropped)) > 0;) {
        Verdict verdict = try_rest(shrinker);
        if (verdict == VERDICT_UNKNOWN)
            return false;
        if (verdict == VERDICT_NO) {
            trains->count = shrinker->rest.count;
            memcpy(trains->at, shrinker->rest.at, trains->count * sizeof *trains->at);
            run *= 2;
        } else if (run > 1) {
            run /= 2;
        } else {
            hold_rest(shrinker, true);
            rotate(shrinker, dropped);
            hold_rest(shrinker, false);
        }
    }
    return true;
}

/* False on failure, or if the budget ends first: the trains then still cannot run together. */
static bool unsatisfiable_subset_shrink(Feasibility *feasibility, List *trains) {
    const Routes *routes = feasibility->site->routes;
    Pool pool = {.context = feasibility->solver->budget.context};
    Shrinker shrinker = {
        feasibility,
        routes,
        trains,
        .rest.at = pool_indices(&pool, trains->count),
        .needed = bitset_create(&pool, roster_train_count(routes->roster)),
        .holdings = pool_zeroed(&pool, ids_count(routes->vertices), sizeof(Holding)),
        .swaps = pool_alloc(&pool, trains->count, sizeof(Swap)),
    };
    bool is_minimal = context_ok(pool.context) && shrink(&shrinker);
    pool_clear(&pool);
    return is_minimal;
}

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
