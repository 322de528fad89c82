#include "select/junction/rounds.h"

#include "base/sort.h"
#include "colouring/backtracking.h"
#include "colouring/conflict_optimiser.h"
#include "colouring/load_bound.h"
#include "conflict/junction/conditions.h"
#include "graph/poset.h"
#include "select/junction/heaviest.h"
#include "select/junction/parts.h"

/* The one that the fractional colouring uses most. */
static uint32_t fullest_path(const Colouring *plan, uint32_t train) {
    Run paths = colouring_group(plan, train);
    uint32_t best = paths.first;
    for (uint32_t path = best + 1; path < paths.end; path++)
        best = plan->fractional->amount[path] > plan->fractional->amount[best] ? path : best;
    return best;
}

/* Covers the fullest paths by the fewest chains, which is exact with one path a train (Corollary
 * 7). The plan stays unless that is better. False also if the budget ends. */
static bool cover_by_chains(Colouring *plan, const ConflictMatrix *order, Budget *budget) {
    Pool pool = {.context = budget->context};
    Word *members = bitset_create(&pool, plan->items.count);
    uint32_t *chain_of = pool_indices(&pool, plan->items.count), count = NONE;
    for (uint32_t train = 0; members && train < plan->items.group_count; train++)
        bitset_add(members, order->rank[fullest_path(plan, train)]);
    bool ok =
        members && chain_of && poset_cover(&order->conflicts, members, budget, chain_of, &count);
    for (uint32_t train = 0; ok && count < plan->count && train < plan->items.group_count;
         train++) {
        plan->item[train] = fullest_path(plan, train);
        plan->colour[train] = chain_of[order->rank[plan->item[train]]];
    }
    colouring_recount(plan);
    if (ok && order->junction->most_paths == 1)
        colouring_raise_bound(plan, plan->count);
    search_count(pool.context, COUNTER_JUNCTION_CHAIN_COVERS, ok);
    pool_clear(&pool);
    return ok;
}

/* Takes the fractional bound, and with a transitive order rounds it. The independent sets are then
 * chains, and this is the linear program of Theorem 9: a minimum flow through the order, in which
 * the paths of each train together carry at least 1. Once it is solved, the fullest paths take at
 * most p times the bound, for p paths a train. */
static void relax(JunctionPart *part, const ConflictMatrix *order, Solver *solver) {
    Pool pool = {.context = solver->budget.context};
    Budget share = colouring_lend(&solver->budget, OPTION_JUNCTION_RELAXATION_SHARE);
    HeaviestPaths heaviest;
    bool ok = heaviest_create(&heaviest, &pool, &part->junction, order, solver) &&
              fractional_bound_raise(&part->colouring, &heaviest.set, &share);
    budget_return(&solver->budget, &share);
    if (ok && order && colouring_is_open(&part->colouring))
        cover_by_chains(&part->colouring, order, &solver->budget);
    pool_clear(&pool);
}

static void take_relaxing_turn(void *state, Solver *solver, uint64_t ticks) {
    JunctionPart *part = state;
    Pool pool = {.context = solver->budget.context};
    ConflictMatrix order;
    (void)ticks;
    part->has_no_order |= !search_option(pool.context, OPTION_JUNCTION_ORDER);
    bool is_ordered = part_find_order(part, &order, &solver->budget, &(Text){.pool = &pool});
    if (is_ordered && part->junction.most_paths == 1) {
        part->colouring.search->solved_by = "chain_cover";
        cover_by_chains(&part->colouring, &order, &solver->budget);
    } else if (is_ordered || part->has_no_order) {
        part->colouring.search->solved_by = is_ordered ? "lp_round" : "prices";
        relax(part, is_ordered ? &order : NULL, solver);
    }
    pool_clear(&pool);
}

enum { BY_LOAD, BY_LOCAL_SEARCH, BY_RELAXATION, BY_BACKTRACKING };

static const Subsolver SUBSOLVERS[] = {
    [BY_LOAD] = {load_bound_run, load_bound_turn, .is_on = OPTION_COLOURING_LOAD_BOUND},
    [BY_LOCAL_SEARCH] = {conflict_optimiser_run, .is_on = OPTION_COLOURING_LOCAL_SEARCH},
    [BY_RELAXATION] = {take_relaxing_turn, fractional_bound_turn,
                       .is_on = OPTION_COLOURING_FRACTIONAL_BOUND},
    [BY_BACKTRACKING] = {backtracking_run, backtracking_turn,
                         .is_on = OPTION_COLOURING_BACKTRACKING},
};

/* With several paths a train it goes on until the factor of Theorem 9 is proved. */
static bool follow_order(JunctionPart *part, const ConflictMatrix *order, Solver *solver) {
    Colouring *plan = &part->colouring;
    uint64_t factor = part->junction.most_paths;
    if (factor == 1)
        return cover_by_chains(plan, order, &solver->budget);
    for (int left = LAST_STAGE; left && colouring_is_open(plan) && solver->budget.left; left--) {
        relax(part, order, solver);
        if (plan->count <= factor * plan->search->bound)
            break;
    }
    return context_ok(solver->budget.context);
}

/* Runs one of the paper's methods on every part, as far as its condition holds. If that fails, it
 * refuses a method that was asked for. */
static void follow_orders(ColouringSearch *search, const char *method, bool is_named,
                          Solver *solver) {
    Pool pool = {.context = search->pool->context};
    bool ok = true;
    for (Colouring *plan = search->first; ok && plan; plan = plan->next) {
        JunctionPart *part = (JunctionPart *)plan;
        Text objection = {.pool = &pool};
        ConflictMatrix order;
        ok = part_find_order(part, &order, &solver->budget, &objection) &&
             follow_order(part, &order, solver);
        if (is_named && objection.bytes.count)
            refuse_method(method, &objection);
        pool_clear(&pool);
    }
    search->solved_by = ok ? method : search->solved_by;
}

static bool run(ColouringSearch *search, const Site *site, List paths, const char *method,
                Solver *solver) {
    bool is_cover = strcmp(method, "chain_cover") == 0;
    colouring_count(search);
    if (is_cover && !require_few_paths(site, paths, 1, method, search->pool))
        return false;
    if (is_cover || strcmp(method, "lp_round") == 0) {
        follow_orders(search, method, true, solver);
        return context_ok(search->pool->context);
    }
    if (strcmp(method, "auto") != 0)
        return colouring_search(
            search,
            &SUBSOLVERS[strcmp(method, "local_search") == 0 ? BY_LOCAL_SEARCH : BY_BACKTRACKING], 1,
            solver);
    if (paths.count == roster_train_count(site->routes->roster) &&
        (paths.count < MANY_PATHS || search->count > search->bound) &&
        search_option(search->pool->context, OPTION_JUNCTION_ORDER)) {
        Solver share = {.budget = lend_for_conditions(&solver->budget, site)};
        follow_orders(search, "chain_cover", false, &share);
        budget_return(&solver->budget, &share.budget);
    }
    return colouring_search(search, SUBSOLVERS, COUNT_OF(SUBSOLVERS), solver);
}

typedef struct {
    uint32_t round, required;
    double weight; /* a sum of weights can be past 64 bits */
} Urgency;

static int compare_urgencies(const void *left, const void *right, const void *data) {
    const Urgency *a = left, *b = right;
    (void)data;
    if (a->required != b->required)
        return order_of(b->required, a->required);
    return (b->weight > a->weight) - (b->weight < a->weight);
}

/* Puts the rounds with the most required or fixed trains first, then the heaviest, and lets each
 * train go in an earlier round where its path is free. */
static bool prioritise(Colouring *plan, const Roster *roster, Context *context) {
    Pool pool = {.context = context};
    Urgency *rounds = pool_zeroed(&pool, plan->count, sizeof *rounds);
    uint32_t *rank = pool_indices(&pool, plan->count);
    for (uint32_t train = 0; rounds && train < plan->items.group_count; train++) {
        uint32_t path = ((JunctionPart *)plan)->junction.origin[plan->item[train]];
        Urgency *round = &rounds[plan->colour[train]];
        round->round = plan->colour[train];
        round->required += roster->paths[path].fixed || roster->required[roster->train_of[path]];
        round->weight += (double)roster->paths[path].weight;
    }
    bool ok = rounds && rank &&
              sort_by(context, rounds, plan->count, sizeof *rounds, compare_urgencies, NULL);
    for (uint32_t i = 0; ok && i < plan->count; i++)
        rank[rounds[i].round] = i;
    ok = ok && first_fit_reorder(plan, rank, context);
    pool_clear(&pool);
    return ok;
}

bool rounds_find(Rounds *rounds, Pool *pool, const Site *site, const char *method, Solver *solver) {
    const Roster *roster = site->routes->roster;
    uint32_t *path = pool_indices(pool, roster_train_count(roster));
    uint32_t *round = pool_zeroed(pool, roster_train_count(roster), sizeof *round);
    Pool scratch = {.context = pool->context};
    ColouringSearch search = {&scratch, .solved_by = "greedy"};
    List paths;
    bool ok = path && round && routes_list(site->routes, &scratch, true, &paths) &&
              parts_add(&search, site, paths, path) && run(&search, site, paths, method, solver);
    for (Colouring *plan = search.first; ok && plan; plan = plan->next)
        ok = prioritise(plan, roster, pool->context);
    if (ok) {
        colouring_count(&search);
        parts_gather(&search, path, round);
    }
    *rounds = (Rounds){roster, path, round, search.count, search.bound, search.solved_by};
    ok = ok && parts_verify(site->routes, path, round, search.count, &scratch);
    pool_clear(&scratch);
    return ok;
}
