#include "packing/heuristic/elite_pool.h"

#include "base/integers.h"
#include "packing/heuristic/annealing.h"
#include "packing/heuristic/breakout.h"
#include "packing/heuristic/crossover.h"
#include "packing/heuristic/iterated_search.h"
#include "packing/heuristic/tabu_search.h"
#include "search/subtasks.h"

enum {
    MOST_BREAKOUT_WORDS = 4 << 20, /* each thread takes some 50 bytes for one */
    SET_UP_TICKS_PER_WORD = 50,    /* of a neighbourhood's graph */
    LEAST_BREAKOUT_TICKS_PER_WORD = 150,
    MOST_BREAKOUT_TICKS_PER_WORD = 2000,
    MOST_HALVINGS = 3
};

typedef struct {
    const Graph *graph;
    Improve search;
    const Word *start;
    Recipe recipes[TWINS];
    Incumbent children[TWINS];
} Generation;

/* The fresh search starts from nothing, since it would only find the incumbent again. */
static bool raise_child(void *argument, uint32_t index, Solver *solver) {
    Generation *generation = argument;
    Recipe recipe = generation->recipes[index];
    Incumbent *child = &generation->children[index];
    if (recipe.is_fresh)
        return generation->search(solver, generation->graph, child);
    return !solver_option(solver, OPTION_ANNEALING) ||
           annealing_run(solver, generation->graph, generation->start, child, recipe.settings);
}

/* The first child is raised as the last winner was. The second challenges it, with the other search
 * unless that is sitting out, and else with other settings. */
static Recipe recipe_for(const ElitePool *elite, Solver *solver, bool is_challenger) {
    Recipe recipe = elite->champion;
    if (is_challenger)
        recipe.settings = random_next(&solver->random);
    if (is_challenger && !elite->rest)
        recipe.is_fresh = !recipe.is_fresh;
    recipe.is_fresh |= !solver_option(solver, OPTION_ANNEALING);
    recipe.is_fresh &= elite->fresh_search != NULL;
    return recipe;
}

/* A search sits out one generation more each time that it loses again. */
static void judge(ElitePool *elite, const Generation *generation) {
    const Recipe *recipes = generation->recipes;
    int order = order_of(generation->children[0].value, generation->children[1].value);
    if (recipes[0].is_fresh == recipes[1].is_fresh) {
        elite->rest -= elite->rest > 0;
    } else {
        elite->defences = order < 0 ? 0 : elite->defences + (order > 0);
        elite->rest = order > 0 ? elite->defences : 0;
    }
    elite->champion = recipes[order < 0];
}

static bool raise_children(Solver *solver, ElitePool *elite, uint32_t count, Incumbent *incumbent) {
    Generation generation = {elite->graph, elite->fresh_search, .start = incumbent->chosen};
    for (uint32_t i = 0; i < count; i++) {
        Word *chosen = elite->kept[elite->children++ % CHILDREN_KEPT];
        memset(chosen, 0, bitset_words(elite->graph->items.count) * sizeof(Word));
        generation.children[i] = (Incumbent){chosen, 0, incumbent->bound, incumbent->weight_gcd};
        generation.recipes[i] = recipe_for(elite, solver, i > 0);
    }
    bool ok = subtasks_run(solver, count, NULL, raise_child, &generation);
    if (count == TWINS)
        judge(elite, &generation);
    for (uint32_t i = 0; ok && i < count; i++)
        ok = crossover(elite->graph, incumbent, generation.children[i].chosen, &solver->budget);
    return ok;
}

static void count_idle(uint32_t *idle, const Incumbent *incumbent, int64_t before) {
    *idle = incumbent->value > before ? 0 : *idle + 1;
}

static void solve_among_kept(Solver *solver, ElitePool *elite, Incumbent *incumbent) {
    int64_t before = incumbent->value;
    if (!budget_spend(&solver->budget, 0) || incumbent_is_proved(incumbent))
        return;
    for (size_t word = 0; word < bitset_words(elite->graph->items.count); word++) {
        elite->all_kept[word] = incumbent->chosen[word];
        for (size_t i = 0; i < CHILDREN_KEPT; i++)
            elite->all_kept[word] |= elite->kept[i][word];
    }
    search_count(solver->budget.context, COUNTER_ELITE_SOLVES, 1);
    lns_improve_within(solver, elite->graph, elite->all_kept, incumbent, elite->solve);
    count_idle(&elite->idle_solves, incumbent, before);
}

static bool refine_copy(void *argument, uint32_t index, Solver *solver) {
    Generation *generation = argument;
    return iterated_search_run(solver, generation->graph, &generation->children[index]);
}

/* Its gains are local, so a crossover keeps most of those of both copies. */
static void refine(Solver *solver, ElitePool *elite, Incumbent *incumbent) {
    Generation generation = {.graph = elite->graph};
    int64_t before = incumbent->value;
    if (!budget_spend(&solver->budget, 0) || incumbent_is_proved(incumbent))
        return;
    for (uint32_t i = 0; i < TWINS; i++) {
        generation.children[i].chosen = elite->copies[i];
        incumbent_copy(&generation.children[i], &elite->graph->items, incumbent);
    }
    bool ok = subtasks_run(solver, TWINS, NULL, refine_copy, &generation);
    for (uint32_t i = 0; ok && i < TWINS; i++)
        ok = crossover(elite->graph, incumbent, generation.children[i].chosen, &solver->budget);
    count_idle(&elite->idle_refining, incumbent, before);
}

/* A finishing step's part of a generation, halved for each in a row in which it gained nothing. */
static uint64_t part_for(const Solver *solver, SearchOption is_on, SearchOption divisor,
                         uint32_t idle) {
    uint64_t part = solver->budget.left / solver_option(solver, divisor);
    return solver_option(solver, is_on) ? part >> least(idle, MOST_HALVINGS) : 0;
}

static bool run_generation(Solver *solver, ElitePool *elite, Incumbent *incumbent) {
    Budget *budget = &solver->budget;
    Solver for_kicks =
        solver_lend(solver, elite->kicks ? part_for(solver, OPTION_ITERATED_SEARCH,
                                                    OPTION_ITERATED_DIVISOR, elite->idle_refining)
                                         : 0);
    Solver for_kept = solver_lend(solver, part_for(solver, OPTION_ELITE_POOL,
                                                   OPTION_ELITE_SOLVE_DIVISOR, elite->idle_solves));
    raise_children(solver, elite, TWINS, incumbent);
    solve_among_kept(&for_kept, elite, incumbent);
    refine(&for_kicks, elite, incumbent);
    budget_return(budget, &for_kicks.budget);
    budget_return(budget, &for_kept.budget);
    return context_ok(budget->context);
}

/* A short turn on a small graph is one run on the whole. Leaves the budget as it is if that is too
 * little to set the neighbourhoods up, or they are too dense. */
static bool run_breakout(Solver *solver, ElitePool *elite, Incumbent *incumbent) {
    const Graph *graph = elite->graph;
    uint32_t groups = graph->items.group_count;
    uint32_t size =
        groups <= MOST_SCORED_GROUPS ? groups : solver_option(solver, OPTION_BREAKOUT_GROUPS);
    int64_t words =
        (int64_t)((graph->rivals.bits.count + graph->items.count) * size / groups) + 1000;
    int64_t ticks = (int64_t)solver->budget.left;
    if (words > MOST_BREAKOUT_WORDS)
        return true;
    if (ticks < 2 * words * LEAST_BREAKOUT_TICKS_PER_WORD)
        return size < groups || ticks < words * SET_UP_TICKS_PER_WORD ||
               breakout_run(solver, graph, incumbent);
    elite->by_breakout.size = size;
    elite->by_breakout.ticks_each = (uint64_t)least(
        greatest(ticks / 2 / (groups / size), words * LEAST_BREAKOUT_TICKS_PER_WORD),
        words * MOST_BREAKOUT_TICKS_PER_WORD);
    int64_t before = incumbent->value;
    bool ok = lns_run(solver, graph, incumbent, &elite->by_breakout);
    count_idle(&elite->idle_breakout, incumbent, before);
    return ok;
}

/* A generation needs some time for each group to get anywhere. Where it has that, the one that has
 * gained more lately gets more. */
static uint64_t breakout_turn(const ElitePool *elite, const Solver *solver) {
    uint64_t ticks = solver->budget.left, groups = elite->graph->items.group_count;
    uint64_t least_left = ticks / solver_option(solver, OPTION_GENERATION_BEHIND_DIVISOR);
    if (groups > solver_option(solver, OPTION_BREAKOUT_GROUPS) &&
        least_left < groups * solver_option(solver, OPTION_ANNEALING_GROUP_TICKS))
        return ticks;
    if (elite->idle_generations < elite->idle_breakout)
        return ticks / solver_option(solver, OPTION_BREAKOUT_BEHIND_DIVISOR);
    bool is_even = elite->idle_generations == elite->idle_breakout;
    SearchOption rest = is_even ? OPTION_GENERATION_DIVISOR : OPTION_GENERATION_BEHIND_DIVISOR;
    return ticks - ticks / solver_option(solver, rest);
}

static bool elite_pool_create(ElitePool *elite, Pool *pool) {
    uint32_t count = elite->graph->items.count, groups = elite->graph->items.group_count;
    for (size_t i = 0; i < CHILDREN_KEPT; i++)
        elite->kept[i] = bitset_create(pool, count);
    for (size_t i = 0; i < TWINS; i++)
        elite->copies[i] = bitset_create(pool, count);
    elite->kicks =
        search_option(pool->context, OPTION_ITERATED_SEARCH) && iterated_search_suits(elite->graph);
    if (count <= MOST_TABU_ITEMS && search_option(pool->context, OPTION_SWAP_SEARCH))
        elite->fresh_search = tabu_search_run;
    else if (elite->kicks)
        elite->fresh_search = iterated_search_run;
    elite->champion.is_fresh = true;
    elite->all_kept = bitset_create(pool, count);
    elite->by_breakout = (Lns){breakout_run, .visits = pool_zeroed(pool, groups, sizeof(uint32_t))};
    return context_ok(pool->context);
}

bool elite_pool_run(Solver *solver, Pool *pool, ElitePool *elite, Incumbent *incumbent,
                    bool thorough) {
    if (!elite->all_kept && !elite_pool_create(elite, pool))
        return false;
    if (breakout_suits(&elite->graph->items) && !solver->is_nested &&
        solver_option(solver, OPTION_BREAKOUT)) {
        Solver turn = solver_lend(solver, breakout_turn(elite, solver));
        run_breakout(&turn, elite, incumbent);
        budget_return(&solver->budget, &turn.budget);
    }
    if (!solver->budget.left || incumbent_is_proved(incumbent))
        return context_ok(pool->context);
    int64_t before = incumbent->value;
    bool ok = thorough ? run_generation(solver, elite, incumbent)
                       : raise_children(solver, elite, 1, incumbent);
    count_idle(&elite->idle_generations, incumbent, before);
    return ok;
}
