#include "select/junction/rounds.h"

#include "base/integers.h"
#include "conflict/junction/conditions.h"
#include "select/junction/improve.h"
#include "select/junction/load_bound.h"

enum { PRICE_PASSES = 40, MOST_TURNS = 40 };

/* Parts share no vertex, so the site needs as many rounds as its worst part. */
typedef struct {
    Junction junction;
    RoundSearch state;
    bool has_no_order;
} RoundPart;

typedef struct {
    Rounds *rounds;
    const Site *site;
    const char *method;
    Solver *solver;
    Pool pool;
    RoundPart *parts; /* those of several trains */
    uint32_t part_count;
} RoundPlanner;

static bool is_asked(const RoundPlanner *planner, const char *method) {
    return strcmp(planner->method, method) == 0;
}

static uint32_t most_rounds(const RoundPlanner *planner) {
    uint32_t most = planner->rounds->lower_bound;
    for (uint32_t i = 0; i < planner->part_count; i++)
        most = (uint32_t)greatest(most, planner->parts[i].state.plan.count);
    return most;
}

static bool is_open(const RoundPlanner *planner) {
    return most_rounds(planner) > planner->rounds->lower_bound;
}

static bool add_part(RoundPlanner *planner, List paths) {
    Rounds *rounds = planner->rounds;
    const uint32_t *train_of = rounds->roster->train_of;
    rounds->lower_bound = (uint32_t)greatest(rounds->lower_bound, 1);
    if (train_of[paths.at[0]] == train_of[paths.at[paths.count - 1]]) {
        rounds->path[train_of[paths.at[0]]] = paths.at[0];
        return true;
    }
    RoundPart *part = &planner->parts[planner->part_count++];
    *part =
        (RoundPart){.state = {.bound = &rounds->lower_bound, .random = &planner->solver->random}};
    return junction_create(&part->junction, &planner->pool, planner->site, paths) &&
           plan_create(&part->state.plan, &planner->pool, &part->junction) &&
           load_of_one_vertex(&part->junction, planner->pool.context, &rounds->lower_bound);
}

static bool make_parts(RoundPlanner *planner, List paths) {
    Lists parts;
    if (!junction_split(&parts, &planner->pool, planner->site, paths))
        return false;
    planner->parts = pool_alloc(&planner->pool, lists_count(&parts), sizeof(RoundPart));
    for (uint32_t i = 0; planner->parts && i < lists_count(&parts); i++)
        if (!add_part(planner, lists_get(&parts, i)))
            return false;
    return planner->parts != NULL;
}

/* Goes on until the factor of Theorem 9 is proved. */
static void round_relaxation(RoundSearch *state, const ConflictMatrix *order, Budget *budget) {
    uint64_t factor = order->junction->most_paths;
    for (uint32_t stage = 0; stage < MOST_TURNS && round_search_is_open(state) && budget->left &&
                             context_ok(budget->context);
         stage++) {
        improve_by_relaxing(state, order, stage, budget);
        if (state->plan.count <= factor * *state->bound)
            return;
    }
}

static bool follow_order(RoundPlanner *planner, RoundPart *part, Budget *budget, Text *objection) {
    Pool pool = {.context = budget->context};
    ConflictMatrix order;
    Verdict verdict = find_transitive_order(&order, &pool, &part->junction, budget, objection);
    bool ok = verdict == VERDICT_YES;
    part->has_no_order = objection->bytes.count > 0;
    if (ok && part->junction.most_paths == 1)
        ok = improve_by_chain_cover(&part->state, &order, budget);
    else if (ok && is_asked(planner, "lp_round"))
        round_relaxation(&part->state, &order, budget);
    pool_clear(&pool);
    return ok && context_ok(pool.context);
}

/* Runs one of the paper's methods on every part, as far as its condition holds. */
static void follow_orders(RoundPlanner *planner, const char *method, Budget *budget,
                          Text *objection) {
    for (uint32_t i = 0; i < planner->part_count; i++)
        if (!follow_order(planner, &planner->parts[i], budget, objection))
            return;
    planner->rounds->solved_by = method;
}

static bool run_named(RoundPlanner *planner, List paths) {
    Text objection = {.pool = &planner->pool};
    Junction whole;
    if (is_asked(planner, "lp_round") ||
        (junction_create(&whole, &planner->pool, planner->site, paths) &&
         has_few_paths(&whole, 1, &objection)))
        follow_orders(planner, planner->method, &planner->solver->budget, &objection);
    return objection.bytes.count ? refuse_method(planner->method, &objection)
                                 : context_ok(planner->pool.context);
}

static void relax_part(RoundPlanner *planner, RoundPart *part, uint32_t turn, Budget *budget) {
    Pool pool = {.context = budget->context};
    Text objection = {.pool = &pool};
    ConflictMatrix order;
    bool is_ordered =
        !part->has_no_order &&
        find_transitive_order(&order, &pool, &part->junction, budget, &objection) == VERDICT_YES;
    part->has_no_order |= objection.bytes.count > 0;
    if (is_ordered && part->junction.most_paths == 1) {
        planner->rounds->solved_by = "chain_cover";
        improve_by_chain_cover(&part->state, &order, budget);
    } else if (is_ordered || part->has_no_order) {
        planner->rounds->solved_by = is_ordered ? "lp_round" : "prices";
        improve_by_relaxing(&part->state, is_ordered ? &order : NULL, turn / 3, budget);
    }
    pool_clear(&pool);
}

typedef enum { STEP_PRICES, STEP_LOCAL_SEARCH, STEP_RELAX, STEP_BACKTRACK, STEP_COUNT } RoundStep;

static void take_step(RoundPlanner *planner, RoundPart *part, RoundStep step, uint32_t turn,
                      Budget *budget) {
    RoundSearch *state = &part->state;
    bool is_auto = is_asked(planner, "auto");
    if (step == STEP_PRICES && turn < 4 && part->junction.most_paths > 1 && is_auto) {
        planner->rounds->solved_by = "prices";
        load_by_prices(&part->junction, (uint32_t)PRICE_PASSES << turn, state->plan.count, budget,
                       state->bound);
    } else if (step == STEP_LOCAL_SEARCH && !is_asked(planner, "branch_and_bound")) {
        planner->rounds->solved_by = "local_search";
        improve_by_local_search(state, budget);
    } else if (step == STEP_RELAX && is_auto && !state->is_relaxed) {
        relax_part(planner, part, turn, budget);
    } else if (step == STEP_BACKTRACK && !is_asked(planner, "local_search")) {
        planner->rounds->solved_by = "branch_and_bound";
        improve_by_backtracking(state, budget);
    }
}

/* Only the parts that set the number of rounds are worked on, and only while they do. */
static void take_turn(RoundPlanner *planner, RoundPart *part, uint32_t turn, uint32_t level) {
    Budget *budget = &planner->solver->budget;
    uint64_t ticks = (20000 + 100 * junction_size(&part->junction)) << least(turn, 26);
    for (RoundStep step = 0; step < STEP_COUNT && budget->left && context_ok(budget->context) &&
                             round_search_is_open(&part->state) && part->state.plan.count >= level;
         step++) {
        Budget share = budget_lend(budget, ticks);
        take_step(planner, part, step, turn, &share);
        budget_return(budget, &share);
    }
}

/* The turns grow longer whenever one leaves the number of rounds as it was. */
static bool search(RoundPlanner *planner) {
    const Budget *budget = &planner->solver->budget;
    for (uint32_t turn = 0;
         turn < MOST_TURNS && is_open(planner) && budget->left && context_ok(budget->context);) {
        uint32_t level = most_rounds(planner);
        for (uint32_t i = 0; i < planner->part_count; i++)
            take_turn(planner, &planner->parts[i], turn, level);
        turn += most_rounds(planner) == level;
    }
    return context_ok(budget->context);
}

static bool run(RoundPlanner *planner, List paths) {
    if (is_asked(planner, "chain_cover") || is_asked(planner, "lp_round"))
        return run_named(planner, paths);
    if (is_asked(planner, "auto") && paths.count == roster_train_count(planner->rounds->roster) &&
        (paths.count < MANY_PATHS || is_open(planner))) {
        Text objection = {.pool = &planner->pool};
        Budget share = lend_for_conditions(&planner->solver->budget, planner->site);
        follow_orders(planner, "chain_cover", &share, &objection);
        budget_return(&planner->solver->budget, &share);
    }
    return search(planner);
}

static bool gather(RoundPlanner *planner) {
    Rounds *rounds = planner->rounds;
    for (uint32_t i = 0; i < planner->part_count; i++) {
        const Junction *junction = &planner->parts[i].junction;
        RoundPlan *plan = &planner->parts[i].state.plan;
        if (!plan_prioritise(plan, planner->pool.context))
            return false;
        for (uint32_t train = 0; train < junction->train_count; train++) {
            rounds->path[junction_roster_train(junction, train)] =
                junction->origin[plan->path[train]];
            rounds->round[junction_roster_train(junction, train)] = plan->round[train];
        }
    }
    rounds->count = most_rounds(planner);
    return true;
}

static bool check(const Rounds *rounds, const Routes *routes, Pool *scratch) {
    uint32_t *taken_at = pool_indices(scratch, rounds->count); /* by round: the latest vertex */
    for (uint32_t vertex = 0; taken_at && vertex < lists_count(&routes->through); vertex++) {
        List paths = lists_get(&routes->through, vertex);
        for (uint32_t i = 0; i < paths.count; i++) {
            uint32_t train = rounds->roster->train_of[paths.at[i]];
            if (rounds->path[train] != paths.at[i])
                continue;
            if (taken_at[rounds->round[train]] == vertex)
                return context_fail(scratch->context,
                                    "internal error: two trains of a round meet at %s. Please "
                                    "report this",
                                    ids_show(routes->vertices, vertex).text);
            taken_at[rounds->round[train]] = vertex;
        }
        if (!context_work(scratch->context, 5 * (uint64_t)paths.count))
            return false;
    }
    return taken_at != NULL;
}

bool rounds_find(Rounds *rounds, Pool *pool, const Site *site, const char *method, Solver *solver) {
    const Roster *roster = site->routes->roster;
    uint32_t count = roster_train_count(roster);
    *rounds = (Rounds){roster, pool_indices(pool, count),
                       pool_zeroed(pool, count, sizeof(uint32_t)), .solved_by = "greedy"};
    RoundPlanner planner = {rounds, site, method, solver, .pool.context = pool->context};
    List paths;
    bool ok = rounds->path && rounds->round &&
              routes_list(site->routes, &planner.pool, true, &paths) &&
              make_parts(&planner, paths) && run(&planner, paths) && gather(&planner) &&
              check(rounds, site->routes, &planner.pool);
    pool_clear(&planner.pool);
    return ok;
}
