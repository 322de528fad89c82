#include "select/problem.h"

static bool find_fixed(ReducedProblem *reduced, const Problem *problem) {
    const Options *options = problem->options;
    const Roster *roster = options->roster;
    bool any = false;
    for (uint32_t path = 0; path < roster->path_count; path++) {
        if (!roster->paths[path].fixed)
            continue;
        Run all = options_of_train(options, roster->train_of[path]);
        reduced->fixed[roster->train_of[path]] = options->first[path];
        bitset_remove_range(reduced->open, all.first, all.end);
        any = true;
    }
    for (uint32_t train = 0; train < roster_train_count(roster); train++)
        if (reduced->fixed[train] == NONE && (problem->all_required || roster->required[train]))
            bitset_add(reduced->required, train);
    return any;
}

/* By counts, so that many long possessions cost no more than short ones. */
static bool close_fixed_cells(ReducedProblem *reduced, Pool *pool, const Options *options) {
    const Layout *layout = &reduced->layout;
    uint32_t *taken_before = pool_zeroed(pool, (size_t)layout->cell_count + 2, sizeof(uint32_t));
    if (!taken_before)
        return false;
    for (const Use *use = layout->uses.at; use < layout->uses.at + layout->uses.count; use++) {
        if (option_path(options, use->item)->fixed) {
            taken_before[use->run.first + 1]++;
            taken_before[use->run.end + 1]--;
        }
        if (!context_work(pool->context, 3))
            return false;
    }
    for (uint32_t cell = 0, holders = 0; cell < layout->cell_count; cell++) {
        holders += taken_before[cell + 1];
        taken_before[cell + 1] = taken_before[cell] + (holders > 0);
    }
    for (const Use *use = layout->uses.at; use < layout->uses.at + layout->uses.count; use++) {
        if (taken_before[use->run.end] > taken_before[use->run.first])
            bitset_remove(reduced->open, use->item);
        if (!context_work(pool->context, 3))
            return false;
    }
    pool_free(pool, taken_before);
    return true;
}

bool problem_lay_out(ReducedProblem *reduced, Pool *pool, const Problem *problem) {
    if (reduced->layout.uses.at)
        return true;
    bool ok = array_reserve(pool, &reduced->layout.uses, 1);
    for (const Constraint *constraint = problem->constraints; ok && constraint;
         constraint = constraint->next)
        ok = constraint->lay_out(constraint, problem->options, pool, &reduced->layout);
    return ok;
}

bool problem_reduce(ReducedProblem *reduced, Pool *pool, const Problem *problem) {
    const Options *options = problem->options;
    uint32_t train_count = roster_train_count(options->roster);
    *reduced = (ReducedProblem){
        .fixed = pool_indices(pool, train_count),
        .open = bitset_create(pool, options->count),
        .required = bitset_create(pool, train_count),
    };
    if (!context_ok(pool->context))
        return false;
    bitset_fill(reduced->open, options->count);
    for (const Constraint *constraint = problem->constraints; constraint;
         constraint = constraint->next)
        if (constraint->close_impossible &&
            !constraint->close_impossible(constraint, options, pool, reduced->open))
            return false;
    return !find_fixed(reduced, problem) ||
           (problem_lay_out(reduced, pool, problem) && close_fixed_cells(reduced, pool, options));
}

/* Over all trains: the sums of the best and of the worst worth, and of the most lateness. */
typedef struct {
    int64_t gain, loss, lateness, required_count;
} Spread;

static int64_t worth_of(const Objective *objective, uint32_t option) {
    return option_worth(objective->options, option) -
           (objective->assured ? objective->assured[option_train(objective->options, option)] : 0);
}

/* A train that need not run takes no option at a loss. */
static bool spread_add(Spread *spread, Objective *objective, uint32_t train) {
    const Options *options = objective->options;
    Run all = options_of_train(options, train);
    bool is_required = bitset_has(objective->required, train);
    int64_t gain = 0, loss = 0, lateness = 0;
    for (uint32_t option = all.first;
         (option = bitset_first_in(objective->open, option, all.end)) != NONE; option++) {
        int64_t worth = worth_of(objective, option);
        objective->worth_unit = common_divisor(objective->worth_unit, (int64_t)magnitude(worth));
        gain = greatest(gain, worth);
        loss = greatest(loss, is_required ? -worth : 0);
        lateness = greatest(lateness, option_lateness(options, option));
    }
    spread->lateness += lateness;
    spread->required_count += is_required;
    return checked_add(spread->gain, gain, &spread->gain) &&
           checked_add(spread->loss, loss, &spread->loss);
}

static bool set_scales(Objective *objective, const Spread *spread) {
    int64_t gain, loss, total;
    objective->worth_unit += !objective->worth_unit;
    objective->per_unit = spread->lateness + 1;
    if (!checked_add(spread->gain, objective->all_assured, &objective->most_worth) ||
        !checked_multiply(spread->gain / objective->worth_unit, objective->per_unit, &gain) ||
        !checked_multiply(spread->loss / objective->worth_unit, objective->per_unit, &loss) ||
        gain > MAX_TOTAL_WEIGHT || loss > MAX_TOTAL_WEIGHT)
        return false;
    objective->least_total = -loss - spread->lateness;
    objective->per_required = gain - objective->least_total + 1;
    return checked_multiply(spread->required_count, objective->per_required, &total) &&
           total <= MAX_TOTAL_WEIGHT - gain;
}

static bool measure(Objective *objective, Spread *spread, Context *context) {
    bool fits = true;
    *spread = (Spread){0};
    objective->worth_unit = 0;
    for (uint32_t train = 0; fits && train < roster_train_count(objective->options->roster);
         train++) {
        Run all = options_of_train(objective->options, train);
        fits = spread_add(spread, objective, train);
        if (!context_work(context, 20 * (uint64_t)(all.end - all.first)))
            return false;
    }
    return fits && set_scales(objective, spread);
}

/* False also if a sum or a difference would overflow. */
static bool assure_required(Objective *objective, Pool *pool) {
    const Options *options = objective->options;
    objective->assured =
        pool_zeroed(pool, roster_train_count(options->roster), sizeof *objective->assured);
    for (uint32_t train = 0; objective->assured && train < roster_train_count(options->roster);
         train++) {
        Run all = options_of_train(options, train);
        int64_t best = 0, worst = 0, range;
        for (uint32_t option = all.first;
             bitset_has(objective->required, train) &&
             (option = bitset_first_in(objective->open, option, all.end)) != NONE;
             option++) {
            best = greatest(best, option_worth(options, option));
            worst = least(worst, option_worth(options, option));
        }
        objective->assured[train] = best;
        if (!checked_add(best, -worst, &range) ||
            !checked_add(objective->all_assured, best, &objective->all_assured) ||
            !context_work(pool->context, 10 * (uint64_t)(all.end - all.first)))
            return false;
    }
    return objective->assured != NULL;
}

bool objective_prepare(Objective *objective, Pool *pool) {
    Context *context = pool->context;
    Spread spread;
    if (measure(objective, &spread, context) ||
        (context_ok(context) && assure_required(objective, pool) &&
         measure(objective, &spread, context)))
        return true;
    return context_fail(
        context, FAULT_LIMIT,
        "the weights are too large, or too finely graded, to be added up exactly in 64 bits%s" HINT
        "Round them to fewer digits, scale them down, or split the table",
        spread.required_count || spread.lateness ? " beside the required trains and the delays"
                                                 : "");
}

int64_t objective_weight(const Objective *objective, uint32_t option) {
    bool is_required = bitset_has(objective->required, option_train(objective->options, option));
    int64_t worth = worth_of(objective, option);
    if (worth < 0 && !is_required)
        return -1;
    return (is_required ? objective->per_required : 0) +
           worth / objective->worth_unit * objective->per_unit -
           option_lateness(objective->options, option);
}

bool objective_rules_out(const Objective *objective, int64_t bound, uint32_t required_count) {
    return bound < required_count * objective->per_required + objective->least_total;
}

int64_t objective_worth_bound(const Objective *objective, int64_t bound, uint32_t required_count) {
    int64_t rest = bound - required_count * objective->per_required;
    int64_t units = floor_divide(rest + objective->per_unit - 1, objective->per_unit);
    int64_t most_units = (objective->most_worth - objective->all_assured) / objective->worth_unit;
    return least(units, most_units) * objective->worth_unit + objective->all_assured;
}
