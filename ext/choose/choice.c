#include "choose/choice.h"

#include "base/integers.h"
#include "base/sort.h"
#include "choose/goal.h"
#include "choose/intervals.h"
#include "choose/thinning.h"

const char *outcome_name(Outcome outcome) {
    static const char *const names[] = {"optimal", "feasible", "infeasible", "unknown"};
    return names[outcome];
}

typedef struct {
    Choice *choice;
    Solver *solver;
    Pool pool;
    Model model;
    Goal goal;
    Packing packing;
    uint32_t *item_of, *option_of;
    ARRAY(Keyed) ranked; /* the options of one train */
} Maker;

static bool add_group(Maker *maker, uint32_t train) {
    Run all = options_of_train(maker->goal.options, train);
    Items *items = &maker->packing.items;
    maker->ranked.count = 0;
    for (uint32_t option = all.first;
         (option = bitset_first_in(maker->model.open, option, all.end)) != NONE; option++) {
        int64_t weight = goal_weight(&maker->goal, option);
        if (!context_work(maker->pool.context, 20))
            return false;
        if (weight < 0)
            bitset_add(maker->choice->unwanted, option);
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
    const Question *question = &maker->choice->question;
    Pool *pool = &maker->pool;
    uint32_t count = question->options->count,
             trains = roster_train_count(question->options->roster);
    Keyed *order = pool_alloc(pool, trains, sizeof *order);
    maker->item_of = pool_indices(pool, count);
    maker->option_of = pool_alloc(pool, count, sizeof *maker->option_of);
    if (!items_create(&maker->packing.items, pool, count) || !context_ok(pool->context))
        return false;
    for (uint32_t train = 0; train < trains; train++)
        order[train] = (Keyed){question->start ? question->start[train] : 0, train};
    if (!sort_by_key(pool->context, order, trains, sizeof *order))
        return false;
    for (uint32_t i = 0; i < trains; i++)
        if (!add_group(maker, order[i].index))
            return false;
    return true;
}

static bool try_method(Maker *maker, const Method *method, bool is_named, Answer *answer) {
    Pool pool = {.context = maker->pool.context};
    Task task = {
        maker->goal.options,   &maker->packing.items, maker->option_of, maker->item_of, &pool,
        &maker->solver->budget};
    Text objection = {.pool = &pool};
    /* With no bound yet, an answer left alone is not proved, even if all the weights are 0. */
    int64_t bound = answer->bound;
    answer->bound = bound + answer->granule;
    method->run(method, &task, answer, &objection);
    if (is_named && objection.bytes.count)
        context_fail(pool.context,
                     "method '%s' does not apply: %s. Leave out method, and one that does is used",
                     method->name, text_string(&objection));
    if (!objection.bytes.count && answer_is_proved(answer))
        maker->choice->solved_by = method->name;
    answer->bound = least(answer->bound, bound);
    pool_clear(&pool);
    return context_ok(pool.context);
}

static bool run_solver(Maker *maker, const char *method, Answer *answer) {
    Pool *pool = &maker->pool;
    Technique solved_by;
    if (!model_lay_out(&maker->model, pool, &maker->choice->question) ||
        !packing_set_runs(&maker->packing, pool, &maker->model.layout, maker->item_of))
        return false;
    pool_free(pool, maker->model.layout.uses.at);
    maker->solver->method = technique_named(method);
    if (maker->solver->method == TECHNIQUE_ANY && maker->solver->budget.left &&
        intervals_apply(&maker->packing)) {
        maker->choice->solved_by = technique_name(TECHNIQUE_DYNAMIC_PROGRAM);
        return intervals_solve(&maker->packing, pool->context, answer);
    }
    if (!thinning_solve(maker->solver, &maker->packing, answer, &solved_by))
        return false;
    maker->choice->solved_by = technique_name(solved_by);
    return true;
}

static bool find_answer(Maker *maker, const char *name, Answer *answer) {
    Choice *choice = maker->choice;
    if (!answer_create(answer, &maker->pool, &maker->packing.items))
        return false;
    for (const Method *method = choice->question.methods; method && !choice->solved_by;
         method = method->next) {
        bool is_named = strcmp(name, method->name) == 0;
        if ((is_named || strcmp(name, "auto") == 0) && !try_method(maker, method, is_named, answer))
            return false;
    }
    return choice->solved_by || run_solver(maker, name, answer);
}

static void judge(const Maker *maker, const Answer *answer, int64_t fixed_worth) {
    Choice *choice = maker->choice;
    uint32_t wanted = 0, running = 0;
    for (uint32_t train = 0; train < roster_train_count(maker->goal.options->roster); train++) {
        bool is_required = bitset_has(maker->model.required, train);
        wanted += is_required;
        running += is_required && choice->chosen[train] != NONE;
    }
    choice->upper_bound = fixed_worth + goal_worth_bound(&maker->goal, answer->bound, running);
    if (running == wanted)
        choice->outcome = answer_is_proved(answer) ? OUTCOME_OPTIMAL : OUTCOME_FEASIBLE;
    else
        choice->outcome = goal_rules_out(&maker->goal, answer->bound, wanted) ? OUTCOME_INFEASIBLE
                                                                              : OUTCOME_UNKNOWN;
}

static bool take_answer(const Maker *maker, const Answer *answer) {
    Choice *choice = maker->choice;
    const Options *options = choice->question.options;
    int64_t fixed_worth = 0, most;
    for (uint32_t train = 0; train < roster_train_count(options->roster); train++) {
        uint32_t fixed = choice->chosen[train] = maker->model.fixed[train];
        if (fixed != NONE &&
            !(checked_add(fixed_worth, option_worth(options, fixed), &fixed_worth) &&
              checked_add(fixed_worth, maker->goal.most_worth, &most)))
            return context_fail(maker->pool.context, "the weights of the fixed paths are too large "
                                                     "to be added up in 64 bits. Scale them down");
    }
    choice->objective = fixed_worth;
    size_t words = bitset_words(maker->packing.items.count);
    for (uint32_t item = 0; (item = bitset_next(answer->chosen, words, item)) != NONE; item++) {
        uint32_t option = maker->option_of[item],
                 *chosen = &choice->chosen[option_train(options, option)];
        if (*chosen != NONE)
            return context_fail(maker->pool.context,
                                "internal error: a train was chosen twice. Please report this");
        *chosen = option;
        choice->objective += option_worth(options, option);
    }
    judge(maker, answer, fixed_worth);
    return true;
}

static bool make(Maker *maker, const char *method) {
    Choice *choice = maker->choice;
    Answer answer;
    if (!model_build(&maker->model, &maker->pool, &choice->question))
        return false;
    maker->goal =
        (Goal){choice->question.options, maker->model.open, .required = maker->model.required};
    return goal_prepare(&maker->goal, &maker->pool) && make_items(maker) &&
           find_answer(maker, method, &answer) && take_answer(maker, &answer);
}

static bool check(const Choice *choice, Pool *scratch) {
    const Options *options = choice->question.options;
    Clashes clashes = {0};
    for (uint32_t train = 0; train < roster_train_count(options->roster); train++) {
        uint32_t option = choice->chosen[train];
        if (option == NONE || option_path(options, option)->fixed)
            continue;
        if (!rules_find_clashes(choice->question.rules, options, option, scratch, &clashes))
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

bool choice_make(Choice *choice, Pool *pool, const Question *question, const char *method,
                 Solver *solver) {
    const Options *options = question->options;
    *choice = (Choice){*question, pool_indices(pool, roster_train_count(options->roster)),
                       .unwanted = bitset_create(pool, options->count)};
    Maker maker = {choice, solver, .pool.context = pool->context};
    bool ok = choice->chosen && choice->unwanted && make(&maker, method);
    pool_clear(&maker.pool);
    for (Rule *rule = question->rules; ok && rule; rule = rule->next)
        ok = rule->note_choice(rule, options, pool, choice->chosen);
    ok = ok && check(choice, &maker.pool);
    pool_clear(&maker.pool);
    return ok;
}
