#include "select/junction/feasibility.h"

#include "colouring/backtracking.h"
#include "colouring/conflict_optimiser.h"
#include "colouring/load_bound.h"
#include "conflict/junction/conditions.h"
#include "graph/two_sat.h"
#include "select/junction/heaviest.h"
#include "select/junction/parts.h"

typedef struct {
    ColouringSearch search;
    Feasibility *feasibility;
    const Routes *routes;
    List *trains;
    Pool pool;
    Indices open; /* the paths of the trains that are not fixed, less those that fixed ones bar */
    uint32_t most_open; /* of one train */
    Word *blamed;       /* for no: the trains that prove it, beside the fixed ones */
} FeasibilityCheck;

static bool is_fixed(const Routes *routes, uint32_t train) {
    return routes->roster->paths[routes_usable(routes, train).first].fixed;
}

/* Returns whether there are any. */
static bool mark_fixed(const FeasibilityCheck *check, uint32_t mark) {
    bool any = false;
    for (uint32_t i = 0; i < check->trains->count; i++) {
        uint32_t train = check->trains->at[i], path = routes_usable(check->routes, train).first;
        if (!check->routes->roster->paths[path].fixed)
            continue;
        List along = lists_get(&check->routes->along, path);
        for (uint32_t k = 0; k < along.count; k++)
            check->feasibility->site->vertex_mark[along.at[k]] = mark;
        check->feasibility->path[train] = path;
        any = true;
    }
    return any;
}

/* False also if it has none. */
static bool list_open_paths(FeasibilityCheck *check, uint32_t train, bool has_fixed) {
    Run paths = routes_usable(check->routes, train);
    uint32_t count = 0;
    for (uint32_t path = paths.first; path < paths.end; path++) {
        List along = lists_get(&check->routes->along, path);
        uint32_t passed = has_fixed ? 0 : along.count;
        while (passed < along.count &&
               check->feasibility->site->vertex_mark[along.at[passed]] == NONE)
            passed++;
        count += passed == along.count;
        if ((passed == along.count && !array_push(&check->pool, &check->open, path)) ||
            !context_work(check->pool.context, 20 + 2 * (uint64_t)passed))
            return false;
    }
    check->most_open = count > check->most_open ? count : check->most_open;
    if (!count)
        bitset_add(check->blamed, train);
    return count > 0;
}

static bool settle_fixed(FeasibilityCheck *check) {
    bool ok = true, has_fixed = mark_fixed(check, 0);
    for (uint32_t i = 0; ok && i < check->trains->count; i++)
        ok = is_fixed(check->routes, check->trains->at[i]) ||
             list_open_paths(check, check->trains->at[i], has_fixed);
    mark_fixed(check, NONE);
    return ok;
}

/* The paper has a clause for each two paths that meet. Here a vertex costs only as much as the
 * paths that pass it. */
static bool add_clauses(Formula *formula, const Junction *junction, Pool *pool) {
    uint32_t *literal_of = pool_alloc(pool, junction->path_count, sizeof *literal_of);
    uint32_t *literals = pool_alloc(pool, junction->path_count, sizeof *literals);
    bool ok = literal_of && literals;
    for (uint32_t train = 0; ok && train < junction->train_count; train++) {
        uint32_t first = junction->first_path[train];
        literal_of[first] = 2 * train;
        if (junction->first_path[train + 1] - first == 1)
            ok = formula_forbid(formula, 2 * train + 1, 2 * train + 1);
        else
            literal_of[first + 1] = 2 * train + 1;
    }
    for (uint32_t vertex = 0; ok && vertex < lists_count(&junction->through); vertex++) {
        List paths = lists_get(&junction->through, vertex);
        for (uint32_t i = 0; i < paths.count; i++)
            literals[i] = literal_of[paths.at[i]];
        ok = formula_at_most_one(formula, (List){literals, paths.count});
    }
    return ok;
}

static Verdict decide_by_two_sat(FeasibilityCheck *check, List paths) {
    Junction junction;
    Word *trains; /* for yes those that take their second path, and for no those to blame */
    if (!junction_create(&junction, &check->pool, check->feasibility->site, paths))
        return VERDICT_UNKNOWN;
    Formula formula = {&check->pool, junction.train_count, {0}};
    Verdict verdict = add_clauses(&formula, &junction, &check->pool) ? two_sat(&formula, &trains)
                                                                     : VERDICT_UNKNOWN;
    for (uint32_t i = 0; verdict != VERDICT_UNKNOWN && i < junction.train_count; i++) {
        uint32_t train = junction_roster_train(&junction, i);
        if (verdict == VERDICT_YES)
            check->feasibility->path[train] =
                paths.at[junction.first_path[i] + bitset_has(trains, i)];
        else if (bitset_has(trains, i))
            bitset_add(check->blamed, train);
    }
    return verdict;
}

/* Finds the most trains that fit into one round. */
static void count_trains(JunctionPart *part, const ConflictMatrix *order, Solver *solver) {
    Colouring *plan = &part->colouring;
    Pool pool = {.context = solver->budget.context};
    HeaviestPaths most;
    if (heaviest_create(&most, &pool, &part->junction, order, solver) &&
        most.set.find(&most.set, NULL, &solver->budget)) {
        uint32_t count = plan->items.group_count;
        plan->search->solved_by = most.solved_by;
        colouring_raise_bound(plan, most.set.bound < count ? 2 : 1);
        for (uint32_t i = 0; most.set.items.count == count && i < count; i++) {
            plan->item[plan->items.group[most.set.items.at[i]]] = most.set.items.at[i];
            plan->colour[i] = 0;
        }
        colouring_recount(plan);
    }
    pool_clear(&pool);
}

static void count_by_solver(void *state, Solver *solver, uint64_t ticks) {
    (void)ticks;
    count_trains(state, NULL, solver);
}

static void count_by_order(void *state, Solver *solver, uint64_t ticks) {
    Pool pool = {.context = solver->budget.context};
    ConflictMatrix order;
    (void)ticks;
    if (part_find_order(state, &order, &solver->budget, &(Text){.pool = &pool}))
        count_trains(state, &order, solver);
    pool_clear(&pool);
}

/* Prices prove that more trains want some switches than there are, also where no graph fits. */
static uint64_t load_turn(const void *state, const Solver *solver, uint64_t ticks) {
    const Colouring *plan = state;
    (void)solver;
    return !plan->load_round && plan->items.count >= MANY_PATHS ? ticks : 0;
}

/* While a subset is shrunk, what refuted one set of trains is likely to refute the next. */
static uint64_t favour(const Colouring *plan, bool is_backtracking, uint64_t ticks) {
    const char *last = ((const FeasibilityCheck *)plan->search)->feasibility->refuted_by;
    if (!last || (strcmp(last, "backtracking") == 0) != is_backtracking)
        return ticks;
    return ticks *
           (uint64_t)search_option(plan->search->pool->context, OPTION_JUNCTION_REFUTER_TURNS);
}

static uint64_t counting_turn(const void *state, const Solver *solver, uint64_t ticks) {
    (void)solver;
    return favour(state, false, ticks);
}

static uint64_t branching_turn(const void *state, const Solver *solver, uint64_t ticks) {
    return favour(state, true, backtracking_turn(state, solver, ticks));
}

enum { BY_LOAD, BY_ORDER, BY_LOCAL_SEARCH, BY_BACKTRACKING, BY_SOLVER };

static const Subsolver SUBSOLVERS[] = {
    [BY_LOAD] = {load_bound_run, load_turn, .is_on = OPTION_COLOURING_LOAD_BOUND},
    [BY_ORDER] = {count_by_order, counting_turn, .is_on = OPTION_JUNCTION_ORDER},
    [BY_LOCAL_SEARCH] = {conflict_optimiser_run, .is_on = OPTION_COLOURING_LOCAL_SEARCH},
    [BY_BACKTRACKING] = {backtracking_run, branching_turn, .is_on = OPTION_COLOURING_BACKTRACKING},
    [BY_SOLVER] = {count_by_solver, counting_turn, .is_on = OPTION_JUNCTION_PACKING},
};

static bool run_search(ColouringSearch *search, const char *method, Solver *solver) {
    solver->method = technique_named(method);
    if (strcmp(method, "auto") == 0)
        return colouring_search(search, SUBSOLVERS, COUNT_OF(SUBSOLVERS), solver);
    unsigned only = strcmp(method, "sep_dp") == 0 ? BY_ORDER : BY_BACKTRACKING;
    return colouring_search(search, &SUBSOLVERS[solver->method == TECHNIQUE_ANY ? only : BY_SOLVER],
                            1, solver);
}

static Verdict decide_by_search(FeasibilityCheck *check, List paths) {
    Feasibility *feasibility = check->feasibility;
    ColouringSearch *search = &check->search;
    *search = (ColouringSearch){&check->pool, .wanted = 1, .solved_by = feasibility->solved_by};
    if (!parts_add(search, feasibility->site, paths, feasibility->path) ||
        !run_search(search, feasibility->method, feasibility->solver))
        return VERDICT_UNKNOWN;
    feasibility->solved_by = search->solved_by;
    if (search->bound <= 1) {
        parts_gather(search, feasibility->path, NULL);
        return search->count <= 1 ? VERDICT_YES : VERDICT_UNKNOWN;
    }
    const Junction *junction = &((const JunctionPart *)search->critical)->junction;
    for (uint32_t train = 0; train < junction->train_count; train++)
        bitset_add(check->blamed, junction_roster_train(junction, train));
    if (strcmp(search->solved_by, "greedy") != 0)
        feasibility->refuted_by = search->solved_by;
    return VERDICT_NO;
}

static Verdict run_check(FeasibilityCheck *check) {
    Feasibility *feasibility = check->feasibility;
    bool is_two_sat = strcmp(feasibility->method, "two_sat") == 0;
    feasibility->solved_by =
        is_two_sat || strcmp(feasibility->method, "sep_dp") == 0 ? feasibility->method : "greedy";
    if (!settle_fixed(check))
        return VERDICT_NO;
    List paths = {check->open.at, (uint32_t)check->open.count};
    if (!is_two_sat &&
        (check->most_open > 2 || !search_option(check->pool.context, OPTION_JUNCTION_TWO_SAT) ||
         strcmp(feasibility->method, "auto") != 0))
        return decide_by_search(check, paths);
    feasibility->solved_by = "two_sat";
    return decide_by_two_sat(check, paths);
}

static void keep_blamed(const FeasibilityCheck *check) {
    List *trains = check->trains;
    uint32_t kept = 0;
    for (uint32_t i = 0; i < trains->count; i++)
        if (bitset_has(check->blamed, trains->at[i]) || is_fixed(check->routes, trains->at[i]))
            trains->at[kept++] = trains->at[i];
    trains->count = kept;
}

Verdict feasibility_check(Feasibility *feasibility, List *trains) {
    Context *context = feasibility->solver->budget.context;
    FeasibilityCheck check = {
        .feasibility = feasibility, feasibility->site->routes, trains, .pool.context = context};
    check.blamed = bitset_create(&check.pool, roster_train_count(check.routes->roster));
    Verdict verdict = check.blamed ? run_check(&check) : VERDICT_UNKNOWN;
    if (!context_ok(context))
        verdict = VERDICT_UNKNOWN;
    if (verdict == VERDICT_NO)
        keep_blamed(&check);
    pool_clear(&check.pool);
    return verdict;
}
