#include "packing/heuristic/elite_pool.h"

#include "base/integers.h"
#include "packing/heuristic/annealing.h"
#include "packing/heuristic/breakout.h"
#include "packing/heuristic/crossover.h"
#include "packing/heuristic/swap_search.h"
#include "search/subtasks.h"

enum {
    MOST_BREAKOUT_WORDS = 4 << 20, /* each thread takes some 50 bytes for one */
    SET_UP_TICKS_PER_WORD = 50,    /* of a neighbourhood's graph */
    LEAST_BREAKOUT_TICKS_PER_WORD = 150,
    MOST_BREAKOUT_TICKS_PER_WORD = 2000
};

typedef struct {
    ElitePool *elite;
    uint64_t polishing; /* ticks for each child */
    Incumbent children[TWINS];
    bool by_swaps[TWINS], is_polished[TWINS];
} Generation;

static bool polish(Solver *solver, const Graph *graph, Lns *lns, Incumbent *incumbent,
                   uint64_t ticks) {
    Solver turn = solver_lend(solver, ticks);
    int64_t each = greatest((int64_t)ticks / solver_option(solver, OPTION_LNS_TRIES),
                            solver_option(solver, OPTION_LNS_LEAST_TICKS));
    lns->ticks_each = (uint64_t)least(each, solver_option(solver, OPTION_LNS_MOST_TICKS));
    bool ok = !solver_option(solver, OPTION_LNS) || lns_run(&turn, graph, incumbent, lns);
    budget_return(&solver->budget, &turn.budget);
    return ok;
}

static bool raise_child(void *argument, uint32_t index, Solver *solver) {
    Generation *generation = argument;
    const Graph *graph = generation->elite->graph;
    Incumbent *child = &generation->children[index];
    Budget *budget = &solver->budget;
    int64_t ticks = greatest((int64_t)budget->left - (int64_t)generation->polishing, 0);
    Budget share = budget_lend(budget, (uint64_t)ticks);
    bool ok = true;
    if (generation->by_swaps[index])
        ok = swap_search_run(graph, child, &share, &solver->random);
    else if (solver_option(solver, OPTION_ANNEALING))
        ok = annealing_run(graph, child, &share, &solver->random);
    budget_return(budget, &share);
    int64_t before = child->value;
    if (ok && generation->polishing)
        ok = polish(solver, graph, &generation->elite->solved[index], child, budget->left);
    generation->is_polished[index] = child->value > before;
    return ok;
}

static bool raise_children(Solver *solver, Generation *generation, uint32_t count,
                           Incumbent *incumbent) {
    ElitePool *elite = generation->elite;
    for (uint32_t i = 0; i < count; i++) {
        Word *chosen = elite->kept[elite->children++ % CHILDREN_KEPT];
        memset(chosen, 0, bitset_words(elite->graph->items.count) * sizeof(Word));
        generation->children[i] = (Incumbent){chosen, 0, incumbent->bound, incumbent->weight_gcd};
        generation->by_swaps[i] = elite->children % 2 == 0 && swap_search_applies(elite->graph) &&
                                  solver_option(solver, OPTION_SWAP_SEARCH);
    }
    bool ok = subtasks_run(solver, count, NULL, raise_child, generation);
    for (uint32_t i = 0; ok && i < count; i++)
        ok = crossover(elite->graph, incumbent, generation->children[i].chosen, &solver->budget);
    return ok;
}

static bool solve_among_kept(Solver *solver, const ElitePool *elite, Incumbent *incumbent,
                             uint64_t ticks) {
    for (size_t word = 0; word < bitset_words(elite->graph->items.count); word++) {
        elite->all_kept[word] = incumbent->chosen[word];
        for (size_t i = 0; i < CHILDREN_KEPT; i++)
            elite->all_kept[word] |= elite->kept[i][word];
    }
    Solver turn = solver_lend(solver, ticks);
    if (!incumbent_is_proved(incumbent) && solver_option(solver, OPTION_ELITE_POOL)) {
        search_count(turn.budget.context, COUNTER_ELITE_SOLVES, 1);
        lns_improve_within(&turn, elite->graph, elite->all_kept, incumbent, elite->solve);
    }
    budget_return(&solver->budget, &turn.budget);
    return context_ok(solver->budget.context);
}

/* Where annealing is as good as polishing, as on graphs without structure, it gets the time. */
static bool run_generation(Solver *solver, ElitePool *elite, Incumbent *incumbent) {
    uint64_t polishing = solver->budget.left / solver_option(solver, OPTION_LNS_DIVISOR) >>
                         least(elite->idle_polishing, 4);
    uint64_t for_child = polishing * solver_option(solver, OPTION_LNS_CHILD_PERCENT) / 100;
    uint64_t reserve = polishing * solver_option(solver, OPTION_LNS_RESERVE_PERCENT) / 100;
    uint64_t for_kept = polishing / solver_option(solver, OPTION_ELITE_SOLVE_DIVISOR);
    Generation generation = {elite, .polishing = for_child};
    Solver turn = solver_lend(solver, solver->budget.left - reserve);
    bool ok = raise_children(&turn, &generation, TWINS, incumbent);
    budget_return(&solver->budget, &turn.budget);
    bool is_polished = generation.is_polished[0] || generation.is_polished[1];
    elite->idle_polishing = is_polished ? 0 : elite->idle_polishing + 1;
    return ok && solve_among_kept(solver, elite, incumbent, for_kept) &&
           polish(solver, elite->graph, elite->solved, incumbent, solver->budget.left);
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
    elite->idle_breakout = incumbent->value > before ? 0 : elite->idle_breakout + 1;
    return ok;
}

/* Annealing starts from nothing, and needs some time for each group to get anywhere. Where it has
 * that, the one that has gained more lately gets more. */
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
    double size = search_option(pool->context, OPTION_LNS_FIRST_GROUPS);
    for (size_t i = 0; i < CHILDREN_KEPT; i++)
        elite->kept[i] = bitset_create(pool, count);
    elite->all_kept = bitset_create(pool, count);
    for (size_t i = 0; i < TWINS; i++)
        elite->solved[i] =
            (Lns){elite->solve, true, size, 0, pool_zeroed(pool, groups, sizeof(uint32_t))};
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
                       : raise_children(solver, &(Generation){.elite = elite}, 1, incumbent);
    elite->idle_generations = incumbent->value > before ? 0 : elite->idle_generations + 1;
    return ok;
}
