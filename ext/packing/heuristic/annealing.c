#include "packing/heuristic/annealing.h"

#include "base/integers.h"
#include "base/reals.h"
#include "packing/heuristic/crossover.h"
#include "packing/heuristic/push_gains.h"

enum {
    STAGES = 32,
    QUENCHES = 3, /* the last stages, each of which halves the temperature */
    FADING_SWEEPS = 20,
    NOISE_COUNT = 1024,
    CROSSOVER_DIVISOR = 5 /* the part of the work that crossovers may take */
};

/* Settings are drawn from these ranges. Temperatures are parts of what a group weighs. */
#define MORE_HEAT 0.25
#define LEAST_COLD 0.06
#define MORE_COLD 0.09
#define MOST_BIAS 0.6
#define PENALTY 0.3 /* of the temperature */

typedef struct {
    PushGains state;
    Incumbent *found;
    uint64_t random, sweeps, pushes, kept_at;
    const float *unit_noise;
    int32_t *noise;
    int32_t penalty;
    int64_t crossover_credit; /* in ticks */
} Annealer;

/* A long choice is copied only after some pushes, so that this takes little of the time. */
static void keep_if_better(Annealer *search) {
    const PushGains *state = &search->state;
    if (state->value > search->found->value &&
        search->pushes > search->kept_at + state->words / 16) {
        incumbent_offer(search->found, &state->graph->items, state->chosen, state->value);
        search->kept_at = search->pushes;
    }
}

static bool sweep(Annealer *search, Budget *budget) {
    PushGains *state = &search->state;
    if (++search->sweeps % FADING_SWEEPS == 0)
        push_gains_fade(state);
    for (uint32_t word = 0; word < state->words; word++) {
        const int32_t *gains = state->gains + (size_t)word * 64;
        const int32_t *noise = search->noise + random_below(&search->random, NOISE_COUNT - 64);
        state->work += 12;
        for (Word left = state->kernels->find_above(gains, noise, 0); left; left &= left - 1) {
            uint32_t lane = lowest_bit(left);
            if (gains[lane] + noise[lane] <= 0)
                continue;
            push_gains_push(state, word * 64 + lane, search->penalty);
            search->pushes++;
            state->work += 30;
            keep_if_better(search);
        }
        if (word % 16 == 15 || word + 1 == state->words) {
            uint64_t work = state->work;
            state->work = 0;
            search->crossover_credit += (int64_t)work / CROSSOVER_DIVISOR;
            if (!budget_spend(budget, work))
                return false;
        }
    }
    return true;
}

static void run_stage(Annealer *search, double temperature, double bias, bool crosses,
                      uint64_t until, Budget *budget) {
    PushGains *state = &search->state;
    for (uint32_t i = 0; i < NOISE_COUNT; i++)
        search->noise[i] = (int32_t)(temperature * search->unit_noise[i]);
    search->penalty = (int32_t)(PENALTY * temperature);
    state->work += NOISE_COUNT;
    push_gains_score(state, bias);
    while (!incumbent_is_proved(search->found) && sweep(search, budget) && budget->left > until) {
    }
    search->crossover_credit = crosses ? search->crossover_credit : 0;
    if (search->crossover_credit > 0 || !budget->left) {
        uint64_t had = budget->left;
        crossover(state->graph, search->found, state->chosen, budget);
        search->crossover_credit -= (int64_t)(had - budget->left);
    }
}

/* The bias fades with the heat. A stage whose ticks an earlier one has taken is left out. */
static void cool(Annealer *search, uint64_t settings, Budget *budget) {
    double least_heat = search_option(budget->context, OPTION_ANNEALING_HEAT) / 100.0;
    double hot = search->state.typical * (least_heat + MORE_HEAT * random_fraction(&settings));
    double cold = search->state.light * (LEAST_COLD + MORE_COLD * random_fraction(&settings));
    double bias = MOST_BIAS * random_fraction(&settings);
    uint64_t each = budget->left / STAGES + 1;
    while (budget->left && !incumbent_is_proved(search->found)) {
        uint64_t later = (budget->left - 1) / each; /* stages */
        double heat = (double)greatest((int64_t)later - QUENCHES, 0) / (STAGES - 1 - QUENCHES);
        double temperature = cold * exponential(heat * logarithm(hot / cold)) /
                             (1 << greatest(QUENCHES - (int64_t)later, 0));
        run_stage(search, temperature, bias * heat, later < STAGES * 2 / 3, later * each, budget);
    }
}

bool annealing_run(Solver *solver, const Graph *graph, const Word *start, Incumbent *found,
                   uint64_t settings) {
    Budget *budget = &solver->budget;
    Pool pool = {.context = budget->context};
    Annealer search = {.found = found, .random = random_next(&solver->random)};
    search.noise = pool_alloc(&pool, NOISE_COUNT, sizeof(int32_t));
    search.unit_noise = logistic_noise(&pool, NOISE_COUNT, &search.random);
    if (push_gains_create(&search.state, &pool, graph, start, budget))
        cool(&search, settings, budget);
    search_count(pool.context, COUNTER_ANNEALING_MOVES, search.pushes);
    pool_clear(&pool);
    return context_ok(budget->context);
}
