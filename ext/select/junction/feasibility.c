#include "select/junction/feasibility.h"

#include "base/integers.h"
#include "colouring/backtracking.h"
#include "conflict/junction/conditions.h"
#include "select/junction/conflict_optimiser.h"
#include "select/junction/heaviest.h"
#include "select/junction/load_bound.h"

bool puzzle_create(Puzzle *puzzle, Pool *pool, const Site *site, List paths) {
    uint32_t load = 0;
    *puzzle = (Puzzle){.solved_by = "greedy"};
    if (!junction_create(&puzzle->junction, pool, site, paths) ||
        !plan_create(&puzzle->plan, pool, &puzzle->junction) ||
        !load_of_one_vertex(&puzzle->junction, pool->context, &load))
        return false;
    if (puzzle->plan.count == 1 || load > 1)
        puzzle->verdict = load > 1 ? VERDICT_NO : VERDICT_YES;
    return true;
}

/* One search, within its share of a turn. */
typedef struct {
    Puzzle *puzzle;
    Technique technique;
    uint64_t *random;
    Pool pool;
    Budget budget;
} Effort;

static void count_trains(Effort *effort, const Lineup *order) {
    Puzzle *puzzle = effort->puzzle;
    const Junction *junction = &puzzle->junction;
    Heaviest most;
    if (!heaviest_create(&most, &effort->pool, junction, order, *effort->random))
        return;
    most.method = effort->technique;
    if (!heaviest_find(&most, NULL, &effort->budget))
        return;
    *effort->random = most.random;
    puzzle->solved_by = most.solved_by;
    if (most.bound < junction->train_count)
        puzzle->verdict = VERDICT_NO;
    if (most.value < junction->train_count)
        return;
    puzzle->verdict = VERDICT_YES;
    for (uint32_t i = 0; i < most.chosen.count; i++)
        puzzle->plan.path[junction->train_of[most.chosen.at[i]]] = most.chosen.at[i];
}

static void ask_solver(Effort *effort) {
    count_trains(effort, NULL);
}

static void follow_order(Effort *effort) {
    Text objection = {.pool = &effort->pool};
    Lineup order;
    if (!effort->puzzle->has_no_order &&
        find_transitive_order(&order, &effort->pool, &effort->puzzle->junction, &effort->budget,
                              &objection) == VERDICT_YES)
        count_trains(effort, &order);
    effort->puzzle->has_no_order |= objection.bytes.count > 0;
}

static void backtrack(Effort *effort) {
    Puzzle *puzzle = effort->puzzle;
    Graph graph;
    puzzle->solved_by = "backtracking";
    if (junction_graph(&puzzle->junction, &effort->pool, &effort->budget, &graph))
        puzzle->verdict =
            colouring_find(&graph, 1, &effort->budget, puzzle->plan.path, puzzle->plan.round);
}

static void search_locally(Effort *effort) {
    effort->puzzle->solved_by = "local_search";
    if (reshuffle(&effort->puzzle->plan, 1, &effort->budget, effort->random))
        effort->puzzle->verdict = VERDICT_YES;
}

/* Proves that more trains want some switches than there are, also where no graph fits in memory. */
static void count_load(Effort *effort) {
    uint32_t load = 0;
    effort->puzzle->solved_by = "prices";
    if (load_by_tolls(&effort->puzzle->junction, 40, 2, &effort->budget, &load) && load > 1)
        effort->puzzle->verdict = VERDICT_NO;
}

typedef enum { BY_LOAD, BY_ORDER, BY_LOCAL_SEARCH, BY_BACKTRACKING, BY_SOLVER, WAY_COUNT } Way;

static bool is_allowed(const Puzzle *puzzle, Way way, const char *method, uint32_t turn) {
    if (strcmp(method, "auto") == 0)
        return way != BY_LOAD || (turn == 0 && puzzle->junction.path_count >= MANY_PATHS);
    if (technique_named(method) != TECHNIQUE_ANY)
        return way == BY_SOLVER;
    return way == (strcmp(method, "sep_dp") == 0 ? BY_ORDER : BY_BACKTRACKING);
}

static void give_share(Puzzle *puzzle, Way way, Tactics *tactics, uint32_t turn) {
    static void (*const searches[WAY_COUNT])(Effort *) = {count_load, follow_order, search_locally,
                                                          backtrack, ask_solver};
    Budget *budget = &tactics->solver->budget;
    if (puzzle->verdict != VERDICT_UNKNOWN || !budget->left || !context_ok(budget->context) ||
        !is_allowed(puzzle, way, tactics->method, turn))
        return;
    uint32_t doublings = turn + (tactics->favourite == way + 1 ? 4 : 0);
    uint64_t ticks = (50000 + 200 * junction_size(&puzzle->junction)) << least(doublings, 25);
    Effort effort = {puzzle, technique_named(tactics->method), &tactics->solver->random,
                     .pool.context = budget->context, .budget = budget_lend(budget, ticks)};
    searches[way](&effort);
    budget_return(budget, &effort.budget);
    pool_clear(&effort.pool);
    if (puzzle->verdict == VERDICT_NO)
        tactics->favourite = way + 1;
}

void puzzle_take_turn(Puzzle *puzzle, Tactics *tactics, uint32_t turn) {
    for (Way way = 0; way < WAY_COUNT; way++)
        give_share(puzzle, way, tactics, turn);
}
