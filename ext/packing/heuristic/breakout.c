#include "packing/heuristic/breakout.h"

#include "base/integers.h"
#include "base/random.h"
#include "base/reals.h"
#include "packing/heuristic/breakout_scores.h"
#include "packing/heuristic/crossover.h"

enum {
    SWEEPS = 16,      /* from one fading to the next, */
    QUIET_SWEEPS = 3, /* the last of which have no noise */
    NOISE_STARTS = 1024,
    FINE = 256 /* parts of a score in a pressure */
};

/* As parts of a typical score. The noise and the fading are drawn for each run from up to twice as
 * much. */
#define NOISE 0.02
#define LEAST_PENALTY 0.05
#define RISE 0.06
#define FADING 0.02

typedef struct {
    const Graph *graph;
    const Kernels *kernels;
    Pool pool;
    Scores layout;
    int16_t *scores;
    int16_t *noise, *silence;
    int32_t *pressures; /* by pair: its penalty above the least, finely */
    int16_t *penalties;
    uint32_t *chosen_in; /* by group, or NONE */
    Word *chosen, *fitting;
    int32_t fading; /* in parts of FINE */
    uint64_t random, work;
} Jostler;

static void penalise(Jostler *jostler, uint32_t item, int16_t sign) {
    const uint32_t *first = &jostler->layout.first_overlap[item];
    jostler->kernels->penalise(jostler->scores, jostler->layout.overlaps.at + first[0],
                               first[1] - first[0], jostler->penalties, sign);
    jostler->work += 10 + (first[1] - first[0]);
}

static void choose(Jostler *jostler, uint32_t group, uint32_t item) {
    uint32_t old = jostler->chosen_in[group];
    jostler->chosen_in[group] = item;
    if (old != NONE) {
        penalise(jostler, old, 1);
        bitset_remove(jostler->chosen, old);
    }
    if (item != NONE) {
        penalise(jostler, item, -1);
        bitset_add(jostler->chosen, item);
    }
}

static int16_t penalty_of(const Jostler *jostler, uint32_t pair) {
    return (int16_t)((int32_t)(LEAST_PENALTY * TYPICAL_SCORE) + jostler->pressures[pair] / FINE);
}

/* Counts a pair's penalty in or out of the scores that an item of one of the two overlaps. */
static void penalise_pair(Jostler *jostler, uint32_t item, uint16_t pair, int16_t sign) {
    const Overlap *first = jostler->layout.overlaps.at + jostler->layout.first_overlap[item];
    const Overlap *end = jostler->layout.overlaps.at + jostler->layout.first_overlap[item + 1];
    uint32_t count = 0;
    jostler->work += 10 + (uint64_t)(end - first) / 2;
    while (first < end && first->pair != pair)
        first++;
    while (first + count < end && first[count].pair == pair)
        count++;
    jostler->kernels->penalise(jostler->scores, first, count, jostler->penalties, sign);
}

static void raise_penalty(Jostler *jostler, uint32_t item, uint32_t rival) {
    const Items *items = &jostler->graph->items;
    uint16_t pair =
        jostler->layout.pair_of[items->group[item] * items->group_count + items->group[rival]];
    int16_t before = jostler->penalties[pair];
    jostler->pressures[pair] =
        (int32_t)least(jostler->pressures[pair] + (int32_t)(RISE * TYPICAL_SCORE * FINE),
                       (int64_t)jostler->layout.most_penalties.at[pair] * FINE);
    jostler->penalties[pair] = (int16_t)(penalty_of(jostler, pair) - before);
    penalise_pair(jostler, item, pair, -1);
    penalise_pair(jostler, rival, pair, -1);
    jostler->penalties[pair] = penalty_of(jostler, pair);
}

static void sweep(Jostler *jostler, const int16_t *noise) {
    const Graph *graph = jostler->graph;
    const uint32_t *first_block = jostler->layout.first_block;
    for (uint32_t group = 0; group < graph->items.group_count; group++) {
        uint64_t dice = random_next(&jostler->random);
        uint32_t blocks = first_block[group + 1] - first_block[group];
        size_t first = (size_t)first_block[group] * SHORT_LANES;
        uint32_t place =
            jostler->kernels->find_highest(jostler->scores + first, noise + dice % NOISE_STARTS,
                                           blocks, noise[(dice >> 32) % NOISE_STARTS]);
        uint32_t item = place < graph->items.first[group + 1] - graph->items.first[group]
                            ? graph->items.first[group] + place
                            : NONE;
        jostler->work += 16 + blocks;
        if (item != jostler->chosen_in[group])
            choose(jostler, group, item);
        if (item == NONE || jostler->scores[first + place] == jostler->layout.plain[first + place])
            continue;
        jostler->work += 20 + graph_rivals(graph, item).count;
        for (BitWalk walk = bit_walk(graph_rivals(graph, item), jostler->chosen);
             bit_walk_next(&walk);)
            raise_penalty(jostler, item, walk.bit);
    }
}

static void fade(Jostler *jostler) {
    const Scores *layout = &jostler->layout;
    uint32_t group_count = jostler->graph->items.group_count;
    for (uint32_t pair = 0; pair < layout->most_penalties.count; pair++) {
        jostler->pressures[pair] -= jostler->pressures[pair] * jostler->fading / FINE;
        jostler->penalties[pair] = penalty_of(jostler, pair);
    }
    memcpy(jostler->scores, layout->plain,
           (size_t)layout->first_block[group_count] * SHORT_LANES * sizeof(int16_t));
    for (uint32_t group = 0; group < group_count; group++)
        if (jostler->chosen_in[group] != NONE)
            penalise(jostler, jostler->chosen_in[group], -1);
    jostler->work += layout->most_penalties.count + layout->first_block[group_count];
}

static void find_fitting(Jostler *jostler) {
    const Graph *graph = jostler->graph;
    memset(jostler->fitting, 0, bitset_words(graph->items.count) * sizeof(Word));
    for (uint32_t group = 0; group < graph->items.group_count; group++) {
        uint32_t item = jostler->chosen_in[group];
        if (item == NONE)
            continue;
        if (!bit_row_meets(graph_rivals(graph, item), jostler->fitting))
            bitset_add(jostler->fitting, item);
        jostler->work += 10 + graph_rivals(graph, item).count;
    }
}

/* With Gumbel's noise, the highest score is a draw from Boltzmann's distribution. */
static bool make_noise(Jostler *jostler) {
    const uint32_t *first_block = jostler->layout.first_block;
    double temperature = NOISE * TYPICAL_SCORE * (1 + random_below(&jostler->random, 100) / 100.0);
    size_t count = 0;
    for (uint32_t group = 0; group < jostler->graph->items.group_count; group++)
        count = (size_t)greatest((int64_t)count, first_block[group + 1] - first_block[group]);
    count = count * SHORT_LANES + NOISE_STARTS;
    jostler->noise = pool_alloc(&jostler->pool, count, sizeof(int16_t));
    jostler->silence = pool_zeroed(&jostler->pool, count, sizeof(int16_t));
    for (size_t i = 0; jostler->noise && i < count; i++) {
        double uniform = (random_below(&jostler->random, 1 << 20) + 0.5) / (1 << 20);
        jostler->noise[i] = (int16_t)(-temperature * logarithm(-logarithm(uniform)));
    }
    jostler->work += 15 * count;
    return context_ok(jostler->pool.context);
}

static bool begin(Jostler *jostler, const Word *chosen, Budget *budget) {
    const Items *items = &jostler->graph->items;
    Pool *pool = &jostler->pool;
    if (!scores_create(&jostler->layout, pool, jostler->graph, budget) || !make_noise(jostler))
        return false;
    jostler->scores = pool_alloc(pool, jostler->layout.first_block[items->group_count],
                                 SHORT_LANES * sizeof(int16_t));
    jostler->pressures = pool_zeroed(pool, jostler->layout.most_penalties.count, sizeof(int32_t));
    jostler->penalties = pool_zeroed(pool, jostler->layout.most_penalties.count, sizeof(int16_t));
    jostler->chosen_in = pool_indices(pool, items->group_count);
    jostler->chosen = bitset_create(pool, items->count);
    jostler->fitting = bitset_create(pool, items->count);
    jostler->fading = (int32_t)(FADING * FINE * (1 + random_below(&jostler->random, 100) / 100.0));
    if (!context_ok(pool->context))
        return false;
    memcpy(jostler->chosen, chosen, bitset_words(items->count) * sizeof(Word));
    for (uint32_t group = 0; group < items->group_count; group++)
        jostler->chosen_in[group] =
            bitset_first_in(chosen, items->first[group], items->first[group + 1]);
    return true;
}

static bool run_cycle(Jostler *jostler, Incumbent *incumbent, Budget *budget) {
    fade(jostler);
    for (int left = SWEEPS; left > 0; left--) {
        sweep(jostler, left > QUIET_SWEEPS ? jostler->noise : jostler->silence);
        uint64_t work = jostler->work;
        jostler->work = 0;
        if (!budget_spend(budget, work))
            break;
    }
    find_fitting(jostler);
    return recombine(jostler->graph, incumbent, jostler->fitting, budget);
}

bool jostle(const Graph *graph, Incumbent *incumbent, Budget *budget, uint64_t *random) {
    Jostler jostler = {
        graph, kernels_choose(), {.context = budget->context}, .random = random_next(random)};
    bool goes_on = begin(&jostler, incumbent->chosen, budget);
    while (goes_on && budget->left && !incumbent_is_proved(incumbent))
        goes_on = run_cycle(&jostler, incumbent, budget);
    pool_clear(&jostler.pool);
    return context_ok(budget->context);
}
