#include "solve/solve.h"

#include "solve/parts.h"

/* 12 bytes each, and the first split makes a copy. */
enum { MAX_GRAPH_WORDS = 24 << 20 };

const char *technique_name(Technique technique) {
    static const char *const names[] = {
        [TECHNIQUE_GREEDY] = "greedy",
        [TECHNIQUE_REDUCTIONS] = "reductions",
        [TECHNIQUE_LOCAL_SEARCH] = "local_search",
        [TECHNIQUE_PRICES] = "prices",
        [TECHNIQUE_DYNAMIC_PROGRAM] = "dynamic_program",
        [TECHNIQUE_BRANCH_AND_BOUND] = "branch_and_bound",
    };
    return names[technique];
}

Technique technique_named(const char *name) {
    Technique technique = TECHNIQUE_GREEDY;
    while (technique < TECHNIQUE_ANY && strcmp(name, technique_name(technique)) != 0)
        technique++;
    return technique;
}

static bool solve_as_graph(Solver *solver, const Packing *packing, Answer *answer,
                           Technique *solved_by) {
    Pool pool = {.context = solver->budget.context};
    Graph graph;
    if (graph_build(&graph, &pool, packing, MAX_GRAPH_WORDS, &solver->budget))
        parts_solve(solver, &graph, answer, solved_by);
    pool_clear(&pool);
    return context_ok(pool.context);
}

static bool fill(const Packing *packing, Context *context, Answer *answer) {
    if (!packing_fill(packing, context, NULL, answer->chosen))
        return false;
    answer->value = items_weigh(&packing->items, answer->chosen);
    return true;
}

bool solve(Solver *solver, const Packing *packing, Answer *answer, Technique *solved_by) {
    *solved_by = TECHNIQUE_GREEDY;
    if (!fill(packing, solver->budget.context, answer))
        return false;
    return answer_is_proved(answer) || (solve_as_graph(solver, packing, answer, solved_by) &&
                                        fill(packing, solver->budget.context, answer));
}
