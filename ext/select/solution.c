#include "select/solution.h"

#include "base/integers.h"
#include "base/sort.h"
#include "packing/exact/interval_scheduling.h"
#include "packing/presolve/crowded_cells.h"
#include "select/objective.h"

const char *outcome_name(Outcome outcome) {
    static const char *const names[] = {"optimal", "feasible", "infeasible", "unknown"};
    return names[outcome];
}

typedef struct {
    Solution *solution;
    Solver *solver;
    Pool pool;
    Model model;
    Objective aims;
    Packing packing;
    uint32_t *item_of, *option_of;
    ARRAY(Keyed) ranked; /* the options of one train */
} Maker;

static bool add_group(Maker *maker, uint32_t train) {
    Run all = options_of_train(maker->aims.options, train);
    Items *items = &maker->packing.items;
    maker->ranked.count = 0;
    for (uint32_t option = all.first;
         (option = bitset_first_in(maker->model.open, option, all.end)) != NONE; option++) {
        int64_t weight = objective_weight(&maker->aims, option);
        if (!context_work(maker->pool.context, 20))
            return false;
        if (weight < 0)
            bitset_add(maker->solution->unwanted, option);
        else if (!array_push(&maker->pool, &maker->ranked, (Keyed){-weight, option}))
            return false;
    }
    if (!sort_by_key(maker->pool.context, maker->ranked.at, maker->ranked.count, sizeof(Keyed)))
        return false;
    for (size_t i = 0; i < maker->ranked.count; i++) {
        maker->item_of[maker->ranked.at[i].index] = items->count;
        maker->option_of[items->count] = maker->ranked.at[i].index;
        items_add(items, -maker->ranked.at[i].key, i == 0);
    }
    return true;
}

static bool make_items(Maker *maker) {
    const Problem *problem = &maker->solution->problem;
    Pool *pool = &maker->pool;
    uint32_t count = problem->options->count, trains = roster_train_count(problem->options->roster);
    Keyed *order = pool_alloc(pool, trains, sizeof *order);
    maker->item_of = pool_indices(pool, count);
    maker->option_of = pool_alloc(pool, count, sizeof *maker->option_of);
    if (!items_create(&maker->packing.items, pool, count) || !context_ok(pool->context))
        return false;
    for (uint32_t train = 0; train < trains; train++)
        order[train] = (Keyed){problem->start ? problem->start[train] : 0, train};
    if (!sort_by_key(pool->context, order, trains, sizeof *order))
        return false;
    for (uint32_t i = 0; i < trains; i++)
        if (!add_group(maker, order[i].index))
            return false;
    return true;
}

static bool try_method(Maker *maker, const Method *method, bool is_named, Incumbent *incumbent) {
    Pool pool = {.context = maker->pool.context};
    Task task = {
        maker->aims.options,   &maker->packing.items, maker->option_of, maker->item_of, &pool,
        &maker->solver->budget};
    Text objection = {.pool = &pool};
    /* With no bound yet, an answer left alone is not proved, even if all the weights are 0. */
    int64_t bound = incumbent->bound;
    incumbent->bound = bound + incumbent->weight_gcd;
    method->run(method, &task, incumbent, &objection);
    if (is_named && objection.bytes.count)
        context_fail(pool.context,
                     "method '%s' does not apply: %s. Leave out method, and one that does is used",
                     method->name, text_string(&objection));
    if (!objection.bytes.count && incumbent_is_proved(incumbent))
        maker->solution->solved_by = method->name;
    incumbent->bound = least(incumbent->bound, bound);
    pool_clear(&pool);
    return context_ok(pool.context);
}

static bool run_solver(Maker *maker, const char *method, Incumbent *incumbent) {
    Pool *pool = &maker->pool;
    Technique solved_by;
    if (!model_lay_out(&maker->model, pool, &maker->solution->problem) ||
        !packing_set_runs(&maker->packing, pool, &maker->model.layout, maker->item_of))
        return false;
    pool_free(pool, maker->model.layout.uses.at);
    maker->solver->method = technique_named(method);
    if (maker->solver->method == TECHNIQUE_ANY && maker->solver->budget.left &&
        interval_scheduling_applies(&maker->packing)) {
        maker->solution->solved_by = technique_name(TECHNIQUE_DYNAMIC_PROGRAM);
        return interval_scheduling_solve(&maker->packing, pool->context, incumbent);
    }
    if (!crowded_cells_solve(maker->solver, &maker->packing, incumbent, &solved_by))
        return false;
    maker->solution->solved_by = technique_name(solved_by);
    return true;
}

static bool find_incumbent(Maker *maker, const char *name, Incumbent *incumbent) {
    Solution *solution = maker->solution;
    if (!incumbent_create(incumbent, &maker->pool, &maker->packing.items))
        return false;
    for (const Method *method = solution->problem.methods; method && !solution->solved_by;
         method = method->next) {
        bool is_named = strcmp(name, method->name) == 0;
        if ((is_named || strcmp(name, "auto") == 0) &&
            !try_method(maker, method, is_named, incumbent))
            return false;
    }
    return solution->solved_by || run_solver(maker, name, incumbent);
}

static void judge(const Maker *maker, const Incumbent *incumbent, int64_t fixed_worth) {
    Solution *solution = maker->solution;
    uint32_t wanted = 0, running = 0;
    for (uint32_t train = 0; train < roster_train_count(maker->aims.options->roster); train++) {
        bool is_required = bitset_has(maker->model.required, train);
        wanted += is_required;
        running += is_required && solution->chosen[train] != NONE;
    }
    solution->upper_bound =
        fixed_worth + objective_worth_bound(&maker->aims, incumbent->bound, running);
    if (running == wanted)
        solution->outcome = incumbent_is_proved(incumbent) ? OUTCOME_OPTIMAL : OUTCOME_FEASIBLE;
    else
        solution->outcome = objective_rules_out(&maker->aims, incumbent->bound, wanted)
                                ? OUTCOME_INFEASIBLE
                                : OUTCOME_UNKNOWN;
}

static bool take_incumbent(const Maker *maker, const Incumbent *incumbent) {
    Solution *solution = maker->solution;
    const Options *options = solution->problem.options;
    int64_t fixed_worth = 0, most;
    for (uint32_t train = 0; train < roster_train_count(options->roster); train++) {
        uint32_t fixed = solution->chosen[train] = maker->model.fixed[train];
        if (fixed != NONE &&
            !(checked_add(fixed_worth, option_worth(options, fixed), &fixed_worth) &&
              checked_add(fixed_worth, maker->aims.most_worth, &most)))
            return context_fail(maker->pool.context, "the weights of the fixed paths are too large "
                                                     "to be added up in 64 bits. Scale them down");
    }
    solution->objective = fixed_worth;
    size_t words = bitset_words(maker->packing.items.count);
    for (uint32_t item = 0; (item = bitset_next(incumbent->chosen, words, item)) != NONE; item++) {
        uint32_t option = maker->option_of[item],
                 *chosen = &solution->chosen[option_train(options, option)];
        if (*chosen != NONE)
            return context_fail(maker->pool.context,
                                "internal error: a train was chosen twice. Please report this");
        *chosen = option;
        solution->objective += option_worth(options, option);
    }
    judge(maker, incumbent, fixed_worth);
    return true;
}

static bool make(Maker *maker, const char *method) {
    Solution *solution = maker->solution;
    Incumbent incumbent;
    if (!model_build(&maker->model, &maker->pool, &solution->problem))
        return false;
    maker->aims = (Objective){solution->problem.options, maker->model.open,
                              .required = maker->model.required};
    return objective_prepare(&maker->aims, &maker->pool) && make_items(maker) &&
           find_incumbent(maker, method, &incumbent) && take_incumbent(maker, &incumbent);
}

static bool check(const Solution *solution, Pool *scratch) {
    const Options *options = solution->problem.options;
    Clashes clashes = {0};
    for (uint32_t train = 0; train < roster_train_count(options->roster); train++) {
        uint32_t option = solution->chosen[train];
        if (option == NONE || option_path(options, option)->fixed)
            continue;
        if (!constraints_find_clashes(solution->problem.constraints, options, option, scratch,
                                      &clashes))
            return false;
        if (clashes.count)
            return context_fail(
                scratch->context,
                "internal error: the chosen trains %s and %s conflict at %s. Please report this",
                ids_show(&options->roster->trains, train).text,
                ids_show(&options->roster->trains, option_train(options, clashes.at[0].option))
                    .text,
                value_show(clashes.at[0].place).text);
    }
    return true;
}

bool solution_find(Solution *solution, Pool *pool, const Problem *problem, const char *method,
                   Solver *solver) {
    const Options *options = problem->options;
    *solution = (Solution){*problem, pool_indices(pool, roster_train_count(options->roster)),
                           .unwanted = bitset_create(pool, options->count)};
    Maker maker = {solution, solver, .pool.context = pool->context};
    bool ok = solution->chosen && solution->unwanted && make(&maker, method);
    pool_clear(&maker.pool);
    for (Constraint *constraint = problem->constraints; ok && constraint;
         constraint = constraint->next)
        ok = constraint->note_choice(constraint, options, pool, solution->chosen);
    ok = ok && check(solution, &maker.pool);
    pool_clear(&maker.pool);
    return ok;
}
