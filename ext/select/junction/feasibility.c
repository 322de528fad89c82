#include "select/junction/feasibility.h"

#include "base/integers.h"
#include "colouring/backtracking.h"
#include "conflict/junction/conditions.h"
#include "select/junction/conflict_optimiser.h"
#include "select/junction/heaviest.h"
#include "select/junction/load_bound.h"

bool feasibility_part_create(FeasibilityPart *part, Pool *pool, const Site *site, List paths) {
    uint32_t load = 0;
    *part = (FeasibilityPart){.solved_by = "greedy"};
    if (!junction_create(&part->junction, pool, site, paths) ||
        !plan_create(&part->plan, pool, &part->junction) ||
        !load_of_one_vertex(&part->junction, pool->context, &load))
        return false;
    if (part->plan.count == 1 || load > 1)
        part->verdict = load > 1 ? VERDICT_NO : VERDICT_YES;
    return true;
}

/* One search, within its share of a turn. */
typedef struct {
    FeasibilityPart *part;
    Technique technique;
    uint64_t *random;
    Pool pool;
    Budget budget;
} Effort;

static void count_trains(Effort *effort, const ConflictMatrix *order) {
    FeasibilityPart *part = effort->part;
    const Junction *junction = &part->junction;
    Heaviest most;
    if (!heaviest_create(&most, &effort->pool, junction, order, *effort->random))
        return;
    most.method = effort->technique;
    if (!heaviest_find(&most, NULL, &effort->budget))
        return;
    *effort->random = most.random;
    part->solved_by = most.solved_by;
    if (most.bound < junction->train_count)
        part->verdict = VERDICT_NO;
    if (most.value < junction->train_count)
        return;
    part->verdict = VERDICT_YES;
    for (uint32_t i = 0; i < most.chosen.count; i++)
        part->plan.path[junction->train_of[most.chosen.at[i]]] = most.chosen.at[i];
}

static void ask_solver(Effort *effort) {
    count_trains(effort, NULL);
}

static void follow_order(Effort *effort) {
    Text objection = {.pool = &effort->pool};
    ConflictMatrix order;
    if (!effort->part->has_no_order &&
        find_transitive_order(&order, &effort->pool, &effort->part->junction, &effort->budget,
                              &objection) == VERDICT_YES)
        count_trains(effort, &order);
    effort->part->has_no_order |= objection.bytes.count > 0;
}

static void backtrack(Effort *effort) {
    FeasibilityPart *part = effort->part;
    Graph graph;
    part->solved_by = "backtracking";
    if (junction_graph(&part->junction, &effort->pool, &effort->budget, &graph))
        part->verdict =
            colouring_find(&graph, 1, &effort->budget, part->plan.path, part->plan.round);
}

static void search_locally(Effort *effort) {
    effort->part->solved_by = "local_search";
    if (conflict_optimiser_run(&effort->part->plan, 1, &effort->budget, effort->random))
        effort->part->verdict = VERDICT_YES;
}

/* Proves that more trains want some switches than there are, also where no graph fits in memory. */
static void count_load(Effort *effort) {
    uint32_t load = 0;
    effort->part->solved_by = "prices";
    if (load_by_prices(&effort->part->junction, 40, 2, &effort->budget, &load) && load > 1)
        effort->part->verdict = VERDICT_NO;
}

typedef enum { BY_LOAD, BY_ORDER, BY_LOCAL_SEARCH, BY_BACKTRACKING, BY_SOLVER, WAY_COUNT } Way;

static bool is_allowed(const FeasibilityPart *part, Way way, const char *method, uint32_t turn) {
    if (strcmp(method, "auto") == 0)
        return way != BY_LOAD || (turn == 0 && part->junction.path_count >= MANY_PATHS);
    if (technique_named(method) != TECHNIQUE_ANY)
        return way == BY_SOLVER;
    return way == (strcmp(method, "sep_dp") == 0 ? BY_ORDER : BY_BACKTRACKING);
}

static void give_share(FeasibilityPart *part, Way way, FeasibilitySettings *settings,
                       uint32_t turn) {
    static void (*const searches[WAY_COUNT])(Effort *) = {count_load, follow_order, search_locally,
                                                          backtrack, ask_solver};
    Budget *budget = &settings->solver->budget;
    if (part->verdict != VERDICT_UNKNOWN || !budget->left || !context_ok(budget->context) ||
        !is_allowed(part, way, settings->method, turn))
        return;
    uint32_t doublings = turn + (settings->favourite == way + 1 ? 4 : 0);
    uint64_t ticks = (50000 + 200 * junction_size(&part->junction)) << least(doublings, 25);
    Effort effort = {part, technique_named(settings->method), &settings->solver->random,
                     .pool.context = budget->context, .budget = budget_lend(budget, ticks)};
    searches[way](&effort);
    budget_return(budget, &effort.budget);
    pool_clear(&effort.pool);
    if (part->verdict == VERDICT_NO)
        settings->favourite = way + 1;
}

void feasibility_take_turn(FeasibilityPart *part, FeasibilitySettings *settings, uint32_t turn) {
    for (Way way = 0; way < WAY_COUNT; way++)
        give_share(part, way, settings, turn);
}
