#include "packing/heuristic/lns.h"

#include "base/integers.h"
#include "base/random.h"
#include "base/reals.h"
#include "packing/decompose/components.h"
#include "packing/heuristic/breakout.h"
#include "packing/heuristic/crossover.h"
#include "packing/heuristic/neighbourhood.h"
#include "search/subtasks.h"

enum { LEAST_SIZE = 4, MOST_AT_ONCE = 8, CENTRES_TO_PICK_FROM = 8 };

typedef bool (*Improve)(Solver *solver, const Graph *graph, Incumbent *incumbent);

static bool by_solving(Solver *solver, const Graph *graph, Incumbent *incumbent) {
    Technique solved_by;
    Solver inner = {solver->budget, TECHNIQUE_ANY, random_next(&solver->random), .is_nested = true};
    bool ok = components_solve(&inner, graph, incumbent, &solved_by);
    solver->budget = inner.budget;
    return ok;
}

static bool by_breakout(Solver *solver, const Graph *graph, Incumbent *incumbent) {
    return breakout_run(graph, incumbent, &solver->budget, &solver->random);
}

static bool improve_subset(Solver *solver, Pool *pool, const Graph *graph, const Subset *subset,
                           Incumbent *incumbent, Improve improve) {
    Graph part;
    Incumbent found;
    if (!graph_induce(&part, pool, graph, subset, &solver->budget) ||
        !incumbent_restrict(&found, pool, &part.items, subset->items.at, incumbent->chosen))
        return false;
    int64_t before = found.value;
    if (!improve(solver, &part, &found))
        return false;
    incumbent_put_back(incumbent->chosen, &part.items, subset->items.at, &found);
    incumbent->value += found.value - before;
    return incumbent_is_proved(&found);
}

static bool improve_within(Solver *solver, const Graph *graph, const Word *alive,
                           Incumbent *incumbent, Improve improve) {
    Pool pool = {.context = solver->budget.context};
    size_t words = bitset_words(graph->items.count);
    Subset subset = {
        .items.at = pool_alloc(&pool, bitset_count_common(alive, alive, words), sizeof(uint32_t)),
        .alive = alive,
        .weight = graph->items.weight,
        .new_number = pool_alloc(&pool, graph->items.count, sizeof(uint32_t)),
    };
    for (uint32_t item = 0; subset.items.at && (item = bitset_next(alive, words, item)) != NONE;
         item++)
        subset.items.at[subset.items.count++] = item;
    bool proved = subset.items.at && subset.new_number &&
                  improve_subset(solver, &pool, graph, &subset, incumbent, improve);
    pool_clear(&pool);
    return proved;
}

bool lns_solve_within(Solver *solver, const Graph *graph, const Word *alive, Incumbent *incumbent) {
    return improve_within(solver, graph, alive, incumbent, by_solving);
}

typedef struct {
    Neighbourhood neighbourhood;
    Incumbent incumbent;
    bool is_solved;
} LnsAttempt;

typedef struct {
    const Graph *graph;
    Lns *lns;
    LnsAttempt attempts[MOST_AT_ONCE];
} LnsRun;

static bool run_attempt(void *argument, uint32_t index, Solver *solver) {
    LnsRun *run = argument;
    LnsAttempt *attempt = &run->attempts[index];
    neighbourhood_find_alive(&attempt->neighbourhood);
    attempt->is_solved =
        budget_spend(&solver->budget, attempt->neighbourhood.work) &&
        improve_within(solver, run->graph, attempt->neighbourhood.alive, &attempt->incumbent,
                       run->lns->by_breakout ? by_breakout : by_solving);
    return context_ok(solver->budget.context);
}

/* Around a group that has seldom been free, so that a large graph is covered evenly. */
static void prepare(LnsRun *run, LnsAttempt *attempt, const Incumbent *incumbent,
                    uint64_t *random) {
    const Items *items = &run->graph->items;
    uint32_t *visits = run->lns->visits, centre = random_below(random, items->group_count);
    for (int i = 1; i < CENTRES_TO_PICK_FROM; i++) {
        uint32_t other = random_below(random, items->group_count);
        centre = visits[other] < visits[centre] ? other : centre;
    }
    incumbent_copy(&attempt->incumbent, items, incumbent);
    neighbourhood_choose(&attempt->neighbourhood, incumbent->chosen, centre,
                         (uint32_t)run->lns->size, random);
    for (uint32_t i = 0; i < attempt->neighbourhood.free_count; i++)
        visits[attempt->neighbourhood.free_groups[i]]++;
}

/* Neighbourhoods that overlap do not build on each other, so a small graph gets few at a time. */
static uint32_t count_attempts(const LnsRun *run, uint64_t ticks_left) {
    int64_t room = (int64_t)(run->graph->items.group_count / run->lns->size / 2);
    int64_t affordable = (int64_t)(ticks_left / run->lns->ticks_each + 1);
    return (uint32_t)least(least(greatest(room, 2), affordable + 1), MOST_AT_ONCE) / 2 * 2;
}

static bool run_attempts(LnsRun *run, Incumbent *incumbent, Solver *solver) {
    Lns *lns = run->lns;
    lns->size = lesser(greater(lns->size, LEAST_SIZE), run->graph->items.group_count);
    uint32_t count = count_attempts(run, solver->budget.left);
    for (uint32_t i = 0; i < count; i++)
        prepare(run, &run->attempts[i], incumbent, &solver->random);
    Solver turn = solver_lend(solver, count * lns->ticks_each);
    bool ok = subtasks_run(&turn, count, NULL, run_attempt, run);
    budget_return(&solver->budget, &turn.budget);
    for (uint32_t i = 0; ok && i < count; i++) {
        ok = crossover(run->graph, incumbent, run->attempts[i].incumbent.chosen, &solver->budget);
        if (!lns->by_breakout)
            lns->size *= run->attempts[i].is_solved ? 1.05 : 0.95;
    }
    return ok;
}

bool lns_run(Solver *solver, const Graph *graph, Incumbent *incumbent, Lns *lns) {
    Pool pool = {.context = solver->budget.context};
    LnsRun run = {graph, .lns = lns};
    for (size_t i = 0; i < MOST_AT_ONCE; i++) {
        run.attempts[i].incumbent.chosen = bitset_create(&pool, graph->items.count);
        neighbourhood_create(&run.attempts[i].neighbourhood, &pool, graph);
    }
    while (context_ok(pool.context) && !incumbent_is_proved(incumbent) && solver->budget.left)
        run_attempts(&run, incumbent, solver);
    pool_clear(&pool);
    return context_ok(pool.context);
}
