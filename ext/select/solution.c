#include "select/solution.h"

#include "base/sort.h"
#include "packing/exact/interval_scheduling.h"
#include "packing/presolve/crowded_cells.h"

const char *outcome_name(Outcome outcome) {
    static const char *const names[] = {"optimal", "feasible", "infeasible", "unknown"};
    return names[outcome];
}

typedef struct {
    Observer observer; /* first, so that a report finds the rest */
    Solution *solution;
    Solver *solver;
    Stage *stage;
    Pool pool;
    ReducedProblem reduced;
    Objective objective;
    Packing packing;
    uint32_t *item_of, *option_of;
    ARRAY(Keyed) ranked; /* the options of one train */
    int64_t fixed_worth;
    int64_t ideal_worth; /* in a restricted stage: of each train on its best path, and on time */
} Selection;

static int64_t worth_bound(const Selection *selection, int64_t bound, uint32_t required_count) {
    return selection->stage->is_restricted
               ? selection->ideal_worth
               : selection->fixed_worth +
                     objective_worth_bound(&selection->objective, bound, required_count);
}

static void report_progress(const Observer *observer, int64_t value, int64_t bound) {
    const Selection *selection = (const Selection *)observer;
    const Objective *objective = &selection->objective;
    uint32_t running = (uint32_t)((value - objective->least_total) / objective->per_required);
    int64_t worth = selection->fixed_worth + objective_worth_bound(objective, value, running);
    int64_t most = worth_bound(selection, bound, running);
    progress_report(selection->pool.context, options_worth_value(objective->options, worth),
                    options_worth_value(objective->options, most));
}

static bool add_group(Selection *selection, uint32_t train) {
    Run all = options_of_train(selection->objective.options, train);
    Items *items = &selection->packing.items;
    selection->ranked.count = 0;
    for (uint32_t option = all.first;
         (option = bitset_first_in(selection->reduced.open, option, all.end)) != NONE; option++) {
        int64_t weight = objective_weight(&selection->objective, option);
        if (!context_work(selection->pool.context, 20))
            return false;
        if (weight < 0)
            bitset_add(selection->solution->unwanted, option);
        else if (!array_push(&selection->pool, &selection->ranked, (Keyed){-weight, option}))
            return false;
    }
    if (!sort_by_key(selection->pool.context, selection->ranked.at, selection->ranked.count,
                     sizeof(Keyed)))
        return false;
    for (size_t i = 0; i < selection->ranked.count; i++) {
        selection->item_of[selection->ranked.at[i].index] = items->count;
        selection->option_of[items->count] = selection->ranked.at[i].index;
        items_add(items, -selection->ranked.at[i].key, i == 0);
    }
    return true;
}

static bool make_items(Selection *selection) {
    const Problem *problem = &selection->solution->problem;
    Pool *pool = &selection->pool;
    uint32_t count = problem->options->count, trains = roster_train_count(problem->options->roster);
    Keyed *order = pool_alloc(pool, trains, sizeof *order);
    selection->item_of = pool_indices(pool, count);
    selection->option_of = pool_alloc(pool, count, sizeof *selection->option_of);
    if (!items_create(&selection->packing.items, pool, count) || !context_ok(pool->context))
        return false;
    for (uint32_t train = 0; train < trains; train++)
        order[train] = (Keyed){problem->start ? problem->start[train] : 0, train};
    if (!sort_by_key(pool->context, order, trains, sizeof *order))
        return false;
    for (uint32_t i = 0; i < trains; i++)
        if (!add_group(selection, order[i].index))
            return false;
    return true;
}

static bool try_method(Selection *selection, const Method *method, bool is_named,
                       Incumbent *incumbent) {
    Pool pool = {.context = selection->pool.context};
    Task task = {selection->objective.options,
                 &selection->packing.items,
                 selection->option_of,
                 selection->item_of,
                 &pool,
                 &selection->solver->budget};
    Text objection = {.pool = &pool};
    /* With no bound yet, an incumbent left alone is not proved, even if all weights are 0. */
    int64_t bound = incumbent->bound;
    incumbent->bound = bound + incumbent->weight_gcd;
    method->run(method, &task, incumbent, &objection);
    if (is_named && objection.bytes.count)
        context_fail(pool.context, FAULT_BAD_ARGUMENT,
                     "method '%s' does not apply: %s" HINT
                     "Leave out {method}, and one that does is used",
                     method->name, text_string(&objection));
    if (!objection.bytes.count && incumbent_is_proved(incumbent))
        selection->solution->solved_by = method->name;
    incumbent->bound = least(incumbent->bound, bound);
    pool_clear(&pool);
    return context_ok(pool.context);
}

/* Not every search begins with the incumbent that it is given, so the start is also kept aside. */
static bool improve_start(Selection *selection, Incumbent *incumbent, Technique *solved_by) {
    const Items *items = &selection->packing.items;
    const uint32_t *options = selection->stage->start;
    Word *start = bitset_create(&selection->pool, items->count);
    if (!start)
        return false;
    for (uint32_t train = 0; train < roster_train_count(selection->objective.options->roster);
         train++)
        if (options[train] != NONE && selection->item_of[options[train]] != NONE)
            bitset_add(start, selection->item_of[options[train]]);
    int64_t value = items_weigh(items, start);
    incumbent_offer(incumbent, items, start, value);
    if (!crowded_cells_solve(selection->solver, &selection->packing, incumbent, solved_by))
        return false;
    if (value <= incumbent->value)
        return true;
    incumbent_offer(incumbent, items, start, value);
    bool ok = packing_fill(&selection->packing, selection->pool.context, NULL, incumbent->chosen);
    incumbent->value = items_weigh(items, incumbent->chosen);
    return ok;
}

static bool run_solver(Selection *selection, const char *method, Incumbent *incumbent) {
    Pool *pool = &selection->pool;
    Technique solved_by;
    if (!problem_lay_out(&selection->reduced, pool, &selection->solution->problem) ||
        !packing_set_runs(&selection->packing, pool, &selection->reduced.layout,
                          selection->item_of))
        return false;
    pool_free(pool, selection->reduced.layout.uses.at);
    if (selection->stage->on_laid_out)
        selection->stage->on_laid_out(selection->stage, &selection->solver->budget);
    selection->solver->method = technique_named(method);
    if (selection->solver->method == TECHNIQUE_ANY && selection->solver->budget.left &&
        interval_scheduling_applies(&selection->packing, pool->context)) {
        selection->solution->solved_by = technique_name(TECHNIQUE_DYNAMIC_PROGRAM);
        return interval_scheduling_solve(&selection->packing, pool->context, incumbent);
    }
    if (selection->stage->start
            ? !improve_start(selection, incumbent, &solved_by)
            : !crowded_cells_solve(selection->solver, &selection->packing, incumbent, &solved_by))
        return false;
    selection->solution->solved_by = technique_name(solved_by);
    return true;
}

static bool find_incumbent(Selection *selection, const char *name, Incumbent *incumbent) {
    Solution *solution = selection->solution;
    if (!incumbent_create(incumbent, &selection->pool, &selection->packing.items))
        return false;
    for (const Method *method = solution->problem.methods; method && !solution->solved_by;
         method = method->next) {
        bool is_named = strcmp(name, method->name) == 0;
        if ((is_named || strcmp(name, "auto") == 0) &&
            !try_method(selection, method, is_named, incumbent))
            return false;
    }
    return solution->solved_by || run_solver(selection, name, incumbent);
}

static bool is_ideal(const Selection *selection) {
    const Solution *solution = selection->solution;
    const Options *options = solution->problem.options;
    for (uint32_t train = 0; train < roster_train_count(options->roster); train++)
        if (solution->chosen[train] != NONE && option_steps(options, solution->chosen[train]))
            return false;
    return solution->objective == selection->ideal_worth;
}

static void set_outcome(const Selection *selection, const Incumbent *incumbent) {
    Solution *solution = selection->solution;
    uint32_t wanted = 0, running = 0;
    for (uint32_t train = 0; train < roster_train_count(selection->objective.options->roster);
         train++) {
        bool is_required = bitset_has(selection->reduced.required, train);
        wanted += is_required;
        running += is_required && solution->chosen[train] != NONE;
    }
    solution->upper_bound = worth_bound(selection, incumbent->bound, running);
    if (selection->stage->is_restricted)
        solution->outcome = running < wanted      ? OUTCOME_UNKNOWN
                            : is_ideal(selection) ? OUTCOME_OPTIMAL
                                                  : OUTCOME_FEASIBLE;
    else if (running == wanted)
        solution->outcome = incumbent_is_proved(incumbent) ? OUTCOME_OPTIMAL : OUTCOME_FEASIBLE;
    else
        solution->outcome = objective_rules_out(&selection->objective, incumbent->bound, wanted)
                                ? OUTCOME_INFEASIBLE
                                : OUTCOME_UNKNOWN;
}

static bool take_fixed_paths(Selection *selection) {
    Solution *solution = selection->solution;
    const Options *options = solution->problem.options;
    int64_t fixed_worth = 0, most;
    for (uint32_t train = 0; train < roster_train_count(options->roster); train++) {
        uint32_t fixed = solution->chosen[train] = selection->reduced.fixed[train];
        if (fixed != NONE &&
            !(checked_add(fixed_worth, option_worth(options, fixed), &fixed_worth) &&
              checked_add(fixed_worth, selection->objective.most_worth, &most)))
            return context_fail(
                selection->pool.context, FAULT_LIMIT,
                "the weights of the fixed paths are too large to be added up in 64 bits" HINT
                "Scale them down");
    }
    selection->fixed_worth = solution->objective = fixed_worth;
    return true;
}

static bool find_ideal_worth(Selection *selection) {
    const Options *options = selection->objective.options;
    const Roster *roster = options->roster;
    selection->ideal_worth = selection->fixed_worth;
    for (uint32_t train = 0; train < roster_train_count(roster); train++) {
        int64_t best = 0;
        for (uint32_t path = roster->first_path[train];
             selection->reduced.fixed[train] == NONE && path < roster->first_path[train + 1];
             path++)
            best = greatest(best, option_worth(options, options->first[path]));
        if (!checked_add(selection->ideal_worth, best, &selection->ideal_worth))
            return context_fail(selection->pool.context, FAULT_LIMIT,
                                "the weights are too large to be added up in 64 bits" HINT
                                "Scale them down");
    }
    return true;
}

static bool take_incumbent(const Selection *selection, const Incumbent *incumbent) {
    Solution *solution = selection->solution;
    const Options *options = solution->problem.options;
    size_t words = bitset_words(selection->packing.items.count);
    for (uint32_t item = 0; (item = bitset_next(incumbent->chosen, words, item)) != NONE; item++) {
        uint32_t option = selection->option_of[item],
                 *chosen = &solution->chosen[option_train(options, option)];
        if (*chosen != NONE)
            return context_fail(selection->pool.context, FAULT_INTERNAL,
                                "internal error: a train was chosen twice" HINT
                                "Please report this");
        *chosen = option;
        solution->objective += option_worth(options, option);
    }
    set_outcome(selection, incumbent);
    report_progress(&selection->observer, incumbent->value, incumbent->bound);
    return true;
}

static bool select_options(Selection *selection, const char *method) {
    Solution *solution = selection->solution;
    Incumbent incumbent;
    if (!problem_reduce(&selection->reduced, &selection->pool, &solution->problem))
        return false;
    selection->objective = (Objective){solution->problem.options, selection->reduced.open,
                                       .required = selection->reduced.required};
    return objective_prepare(&selection->objective, &selection->pool) &&
           take_fixed_paths(selection) &&
           (!selection->stage->is_restricted || find_ideal_worth(selection)) &&
           make_items(selection) && find_incumbent(selection, method, &incumbent) &&
           take_incumbent(selection, &incumbent);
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
                scratch->context, FAULT_INTERNAL,
                "internal error: the chosen trains %s and %s conflict at %s" HINT
                "Please report this",
                ids_show(&options->roster->trains, train).text,
                ids_show(&options->roster->trains, option_train(options, clashes.at[0].option))
                    .text,
                value_show(clashes.at[0].place).text);
    }
    return true;
}

bool solution_search(Solution *solution, Pool *pool, const Problem *problem, const char *method,
                     Solver *solver, Stage *stage) {
    const Options *options = problem->options;
    *solution = (Solution){*problem, pool_indices(pool, roster_train_count(options->roster)),
                           .unwanted = bitset_create(pool, options->count)};
    Selection selection = {
        {report_progress}, solution, solver, stage, .pool.context = pool->context};
    solver->observer = &selection.observer;
    bool ok = solution->chosen && solution->unwanted && select_options(&selection, method);
    solver->observer = NULL;
    pool_clear(&selection.pool);
    return ok && context_ok(pool->context);
}

bool solution_verify(const Solution *solution, Pool *pool) {
    const Problem *problem = &solution->problem;
    Pool scratch = {.context = pool->context};
    for (Constraint *constraint = problem->constraints; constraint; constraint = constraint->next)
        if (!constraint->note_solution(constraint, problem->options, pool, solution->chosen))
            return false;
    bool ok = check(solution, &scratch);
    pool_clear(&scratch);
    return ok;
}

bool solution_find(Solution *solution, Pool *pool, const Problem *problem, const char *method,
                   Solver *solver) {
    return solution_search(solution, pool, problem, method, solver, &(Stage){0}) &&
           solution_verify(solution, pool);
}

static int compare_clashes(const void *a, const void *b, const void *data) {
    (void)data;
    return order_of(((const Clash *)a)->option, ((const Clash *)b)->option);
}

bool explain_clashes(const Solution *solution, uint32_t option, Pool *pool, Clashes *clashes) {
    if (!constraints_find_clashes(solution->problem.constraints, solution->problem.options, option,
                                  pool, clashes) ||
        !sort_by(pool->context, clashes->at, clashes->count, sizeof(Clash), compare_clashes, NULL))
        return false;
    size_t kept = 0;
    for (size_t i = 0; i < clashes->count; i++)
        if (!kept || clashes->at[i].option != clashes->at[kept - 1].option)
            clashes->at[kept++] = clashes->at[i];
    clashes->count = kept;
    return true;
}

static bool is_better(const Options *options, uint32_t option, uint32_t than) {
    int order = order_of(option_worth(options, option), option_worth(options, than));
    return order ? order > 0 : option_steps(options, option) < option_steps(options, than);
}

uint32_t explain_closest(const Solution *solution, uint32_t train, Pool *pool, Clashes *clashes) {
    const Options *options = solution->problem.options;
    Run all = options_of_train(options, train);
    uint32_t closest = all.first;
    size_t fewest = SIZE_MAX;
    if (solution->chosen[train] != NONE || all.end - all.first == 1)
        return solution->chosen[train] != NONE ? solution->chosen[train] : closest;
    for (uint32_t option = all.first; option < all.end; option++) {
        /* Every wanted option of a train left out has something in its way. */
        if (bitset_has(solution->unwanted, option) ||
            (fewest == 1 && !is_better(options, option, closest)))
            continue;
        if (!explain_clashes(solution, option, pool, clashes))
            return NONE;
        if (clashes->count < fewest ||
            (clashes->count == fewest && is_better(options, option, closest))) {
            fewest = clashes->count;
            closest = option;
        }
    }
    return closest;
}
