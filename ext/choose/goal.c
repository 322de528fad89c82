#include "choose/goal.h"

#include "base/integers.h"

/* Over all trains: the sums of the best and of the worst worth, and of the most lateness. */
typedef struct {
    int64_t gain, loss, lateness, required_count;
} Spread;

static int64_t worth_of(const Goal *goal, uint32_t option) {
    return option_worth(goal->options, option) -
           (goal->assured ? goal->assured[option_train(goal->options, option)] : 0);
}

/* A train that need not run takes no option at a loss. */
static bool spread_add(Spread *spread, Goal *goal, uint32_t train) {
    const Options *options = goal->options;
    Run all = options_of_train(options, train);
    bool is_required = bitset_has(goal->required, train);
    int64_t gain = 0, loss = 0, lateness = 0;
    for (uint32_t option = all.first;
         (option = bitset_first_in(goal->open, option, all.end)) != NONE; option++) {
        int64_t worth = worth_of(goal, option);
        goal->granule = common_divisor(goal->granule, (int64_t)magnitude(worth));
        gain = greatest(gain, worth);
        loss = greatest(loss, is_required ? -worth : 0);
        lateness = greatest(lateness, option_lateness(options, option));
    }
    spread->lateness += lateness;
    spread->required_count += is_required;
    return checked_add(spread->gain, gain, &spread->gain) &&
           checked_add(spread->loss, loss, &spread->loss);
}

static bool set_scales(Goal *goal, const Spread *spread) {
    int64_t gain, loss, total;
    goal->granule += !goal->granule;
    goal->per_granule = spread->lateness + 1;
    if (!checked_add(spread->gain, goal->all_assured, &goal->most_worth) ||
        !checked_multiply(spread->gain / goal->granule, goal->per_granule, &gain) ||
        !checked_multiply(spread->loss / goal->granule, goal->per_granule, &loss) ||
        gain > MAX_TOTAL_WEIGHT || loss > MAX_TOTAL_WEIGHT)
        return false;
    goal->least_total = -loss - spread->lateness;
    goal->per_required = gain - goal->least_total + 1;
    return checked_multiply(spread->required_count, goal->per_required, &total) &&
           total <= MAX_TOTAL_WEIGHT - gain;
}

static bool measure(Goal *goal, Spread *spread, Context *context) {
    bool fits = true;
    *spread = (Spread){0};
    goal->granule = 0;
    for (uint32_t train = 0; fits && train < roster_train_count(goal->options->roster); train++) {
        Run all = options_of_train(goal->options, train);
        fits = spread_add(spread, goal, train);
        if (!context_work(context, 20 * (uint64_t)(all.end - all.first)))
            return false;
    }
    return fits && set_scales(goal, spread);
}

/* False also if a sum or a difference would overflow. */
static bool assure_required(Goal *goal, Pool *pool) {
    const Options *options = goal->options;
    goal->assured = pool_zeroed(pool, roster_train_count(options->roster), sizeof *goal->assured);
    for (uint32_t train = 0; goal->assured && train < roster_train_count(options->roster);
         train++) {
        Run all = options_of_train(options, train);
        int64_t best = 0, worst = 0, range;
        for (uint32_t option = all.first;
             bitset_has(goal->required, train) &&
             (option = bitset_first_in(goal->open, option, all.end)) != NONE;
             option++) {
            best = greatest(best, option_worth(options, option));
            worst = least(worst, option_worth(options, option));
        }
        goal->assured[train] = best;
        if (!checked_add(best, -worst, &range) ||
            !checked_add(goal->all_assured, best, &goal->all_assured) ||
            !context_work(pool->context, 10 * (uint64_t)(all.end - all.first)))
            return false;
    }
    return goal->assured != NULL;
}

bool goal_prepare(Goal *goal, Pool *pool) {
    Context *context = pool->context;
    Spread spread;
    if (measure(goal, &spread, context) ||
        (context_ok(context) && assure_required(goal, pool) && measure(goal, &spread, context)))
        return true;
    return context_fail(context,
                        "the weights are too large, or too finely graded, to be added up exactly "
                        "in 64 bits%s. Round them to fewer digits, scale them down, or split the "
                        "table",
                        spread.required_count || spread.lateness
                            ? " beside the required trains and the delays"
                            : "");
}

int64_t goal_weight(const Goal *goal, uint32_t option) {
    bool is_required = bitset_has(goal->required, option_train(goal->options, option));
    int64_t worth = worth_of(goal, option);
    if (worth < 0 && !is_required)
        return -1;
    return (is_required ? goal->per_required : 0) + worth / goal->granule * goal->per_granule -
           option_lateness(goal->options, option);
}

bool goal_rules_out(const Goal *goal, int64_t bound, uint32_t required_count) {
    return bound < required_count * goal->per_required + goal->least_total;
}

int64_t goal_worth_bound(const Goal *goal, int64_t bound, uint32_t required_count) {
    int64_t rest = bound - required_count * goal->per_required;
    int64_t granules = floor_divide(rest + goal->per_granule - 1, goal->per_granule);
    int64_t most_granules = (goal->most_worth - goal->all_assured) / goal->granule;
    return least(granules, most_granules) * goal->granule + goal->all_assured;
}
