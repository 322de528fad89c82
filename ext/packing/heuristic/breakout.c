#include "packing/heuristic/breakout.h"

#include "base/integers.h"
#include "base/random.h"
#include "base/reals.h"
#include "base/sort.h"
#include "packing/heuristic/crossover.h"
#include "packing/kernels/kernels.h"

/* A graph laid out for breakout local search: a short score for each item, each group in whole
 * blocks, and for each item the blocks that it overlaps. */
typedef struct {
    uint32_t *first_block; /* by group, and one more */
    int16_t *plain;        /* by block and lane: the score without penalties */
    ARRAY(Overlap) overlaps;
    uint32_t *first_overlap;       /* by item, and one more */
    uint16_t *pair_of;             /* by two groups that are in each other's way */
    ARRAY(int16_t) most_penalties; /* by pair: more than leaving one of the two out would cost */
} BreakoutScores;

enum {
    TYPICAL_SCORE = 512,
    NO_ITEM_SCORE = -20000, /* for the lanes that fill a block */
    SPREAD = 4,             /* no group scores more than this times the typical, or less */
    NO_PAIR = UINT16_MAX
};

/* The alternatives of a typical group span at least this part of its score. */
#define LEAST_RANGE 0.15

static int64_t heaviest_of(const Items *items, uint32_t group) {
    return items->weight[items->first[group]];
}

static int64_t range_of(const Items *items, uint32_t group) {
    return heaviest_of(items, group) - items->weight[items->first[group + 1] - 1];
}

/* Of the groups for which it is above 0; 1 if there is none. */
static double median_of(const Items *items, int64_t (*measure)(const Items *, uint32_t),
                        Context *context) {
    int64_t values[MOST_SCORED_GROUPS];
    size_t count = 0;
    for (uint32_t group = 0; group < items->group_count; group++) {
        values[count] = measure(items, group);
        count += values[count] > 0;
    }
    size_t middle = count / 2;
    return count && sort_by_key(context, values, count, sizeof *values) ? (double)values[middle]
                                                                        : 1;
}

/* Weights may differ by many orders, as when a train counts for more than all delays. Scores only
 * steer the search, so they are pressed into a range in which it feels them all. */
static void set_plain(BreakoutScores *scores, const Items *items, Context *context) {
    double scale = TYPICAL_SCORE / median_of(items, heaviest_of, context);
    double loss_scale =
        greater(scale, LEAST_RANGE * TYPICAL_SCORE / median_of(items, range_of, context));
    for (uint32_t group = 0; group < items->group_count; group++) {
        double top = lesser(
            greater((double)heaviest_of(items, group) * scale, (double)TYPICAL_SCORE / SPREAD),
            TYPICAL_SCORE * SPREAD);
        int16_t *score = scores->plain + (size_t)scores->first_block[group] * SHORT_LANES;
        for (uint32_t item = items->first[group]; item < items->first[group + 1]; item++) {
            double loss = (double)(heaviest_of(items, group) - items->weight[item]) * loss_scale;
            *score++ = (int16_t)greater(top - loss + 0.5, 1);
        }
        while (score < scores->plain + (size_t)scores->first_block[group + 1] * SHORT_LANES)
            *score++ = NO_ITEM_SCORE;
    }
}

static bool number_pair(BreakoutScores *scores, Pool *pool, uint32_t count, uint32_t a,
                        uint32_t b) {
    int64_t lighter = least(scores->plain[(size_t)scores->first_block[a] * SHORT_LANES],
                            scores->plain[(size_t)scores->first_block[b] * SHORT_LANES]);
    scores->pair_of[a * count + b] = scores->pair_of[b * count + a] =
        (uint16_t)scores->most_penalties.count;
    return array_push(pool, &scores->most_penalties, (int16_t)(lighter + lighter / 2));
}

/* `places` has the block and the lane of each item. */
static bool add_overlaps(BreakoutScores *scores, Pool *pool, const Graph *graph,
                         const uint32_t *places, uint32_t item, uint64_t *work) {
    uint32_t count = graph->items.group_count, own = graph->items.group[item], block = NONE;
    for (BitWalk walk = bit_walk(graph_rivals(graph, item), NULL); bit_walk_next(&walk);
         *work += 2) {
        if (places[walk.bit] / SHORT_LANES != block) {
            uint32_t other = graph->items.group[walk.bit];
            const uint16_t *pair = &scores->pair_of[own * count + other];
            block = places[walk.bit] / SHORT_LANES;
            if ((*pair == NO_PAIR && !number_pair(scores, pool, count, own, other)) ||
                !array_push(pool, &scores->overlaps, (Overlap){block, 0, *pair}))
                return false;
            *work += 10;
        }
        scores->overlaps.at[scores->overlaps.count - 1].mask |=
            (uint16_t)(1U << places[walk.bit] % SHORT_LANES);
    }
    scores->first_overlap[item + 1] = (uint32_t)scores->overlaps.count;
    return true;
}

/* False also if the budget ends. */
static bool breakout_scores_create(BreakoutScores *scores, Pool *pool, const Graph *graph,
                                   Budget *budget) {
    const Items *items = &graph->items;
    size_t count = items->group_count;
    uint32_t *places = pool_alloc(pool, items->count, sizeof *places);
    *scores = (BreakoutScores){
        .first_block = pool_zeroed(pool, count + 1, sizeof(uint32_t)),
        .first_overlap = pool_zeroed(pool, (size_t)items->count + 1, sizeof(uint32_t)),
        .pair_of = pool_alloc(pool, count * count, sizeof(uint16_t)),
    };
    if (!context_ok(pool->context) || !array_reserve(pool, &scores->overlaps, items->count))
        return false;
    memset(scores->pair_of, 0xff, count * count * sizeof(uint16_t));
    for (uint32_t group = 0, item = 0; group < count; group++) {
        uint32_t place = scores->first_block[group] * SHORT_LANES;
        while (item < items->first[group + 1])
            places[item++] = place++;
        scores->first_block[group + 1] = (place + SHORT_LANES - 1) / SHORT_LANES;
    }
    scores->plain = pool_alloc(pool, scores->first_block[count], SHORT_LANES * sizeof(int16_t));
    if (!scores->plain)
        return false;
    set_plain(scores, items, pool->context);
    for (uint32_t item = 0; item < items->count; item++) {
        uint64_t work = 20;
        if (!add_overlaps(scores, pool, graph, places, item, &work) || !budget_spend(budget, work))
            return false;
    }
    return true;
}

enum {
    SWEEPS = 16,      /* from one fading to the next, */
    QUIET_SWEEPS = 3, /* the last of which have no noise */
    NOISE_STARTS = 1024,
    FINE = 256 /* parts of a score in a pressure */
};

#define LEAST_PENALTY 0.05 /* of a typical score */
typedef struct {
    const Graph *graph;
    const Kernels *kernels;
    Pool pool;
    BreakoutScores layout;
    int16_t *scores;
    int16_t *noise, *silence;
    int32_t *pressures; /* by pair: its penalty above the least, finely */
    int16_t *penalties;
    uint32_t *chosen_in; /* by group, or NONE */
    Word *chosen, *fitting;
    int32_t rise, fading; /* in parts of FINE */
    uint64_t random, work;
} Breakout;

static void penalise(Breakout *search, uint32_t item, int16_t sign) {
    const uint32_t *first = &search->layout.first_overlap[item];
    search->kernels->penalise(search->scores, search->layout.overlaps.at + first[0],
                              first[1] - first[0], search->penalties, sign);
    search->work += 10 + (first[1] - first[0]);
}

static void choose(Breakout *search, uint32_t group, uint32_t item) {
    uint32_t old = search->chosen_in[group];
    search->chosen_in[group] = item;
    if (old != NONE) {
        penalise(search, old, 1);
        bitset_remove(search->chosen, old);
    }
    if (item != NONE) {
        penalise(search, item, -1);
        bitset_add(search->chosen, item);
    }
}

static int16_t penalty_of(const Breakout *search, uint32_t pair) {
    return (int16_t)((int32_t)(LEAST_PENALTY * TYPICAL_SCORE) + search->pressures[pair] / FINE);
}

/* Counts a pair's penalty in or out of the scores that an item of one of the two overlaps. */
static void penalise_pair(Breakout *search, uint32_t item, uint16_t pair, int16_t sign) {
    const Overlap *first = search->layout.overlaps.at + search->layout.first_overlap[item];
    const Overlap *end = search->layout.overlaps.at + search->layout.first_overlap[item + 1];
    uint32_t count = 0;
    search->work += 10 + (uint64_t)(end - first) / 2;
    while (first < end && first->pair != pair)
        first++;
    while (first + count < end && first[count].pair == pair)
        count++;
    search->kernels->penalise(search->scores, first, count, search->penalties, sign);
}

static void raise_penalty(Breakout *search, uint32_t item, uint32_t rival) {
    const Items *items = &search->graph->items;
    uint16_t pair =
        search->layout.pair_of[items->group[item] * items->group_count + items->group[rival]];
    int16_t before = search->penalties[pair];
    search->pressures[pair] =
        (int32_t)least(search->pressures[pair] + search->rise,
                       (int64_t)search->layout.most_penalties.at[pair] * FINE);
    search->penalties[pair] = (int16_t)(penalty_of(search, pair) - before);
    penalise_pair(search, item, pair, -1);
    penalise_pair(search, rival, pair, -1);
    search->penalties[pair] = penalty_of(search, pair);
}

static void sweep(Breakout *search, const int16_t *noise) {
    const Graph *graph = search->graph;
    const uint32_t *first_block = search->layout.first_block;
    for (uint32_t group = 0; group < graph->items.group_count; group++) {
        uint64_t dice = random_next(&search->random);
        uint32_t blocks = first_block[group + 1] - first_block[group];
        size_t first = (size_t)first_block[group] * SHORT_LANES;
        uint32_t place =
            search->kernels->find_highest(search->scores + first, noise + dice % NOISE_STARTS,
                                          blocks, noise[(dice >> 32) % NOISE_STARTS]);
        uint32_t item = place < graph->items.first[group + 1] - graph->items.first[group]
                            ? graph->items.first[group] + place
                            : NONE;
        search->work += 16 + blocks;
        if (item != search->chosen_in[group])
            choose(search, group, item);
        if (item == NONE || search->scores[first + place] == search->layout.plain[first + place])
            continue;
        search->work += 20 + graph_rivals(graph, item).count;
        for (BitWalk walk = bit_walk(graph_rivals(graph, item), search->chosen);
             bit_walk_next(&walk);)
            raise_penalty(search, item, walk.bit);
    }
}

static void fade(Breakout *search) {
    const BreakoutScores *layout = &search->layout;
    uint32_t group_count = search->graph->items.group_count;
    for (uint32_t pair = 0; pair < layout->most_penalties.count; pair++) {
        search->pressures[pair] -= search->pressures[pair] * search->fading / FINE;
        search->penalties[pair] = penalty_of(search, pair);
    }
    memcpy(search->scores, layout->plain,
           (size_t)layout->first_block[group_count] * SHORT_LANES * sizeof(int16_t));
    for (uint32_t group = 0; group < group_count; group++)
        if (search->chosen_in[group] != NONE)
            penalise(search, search->chosen_in[group], -1);
    search->work += layout->most_penalties.count + layout->first_block[group_count];
}

static void find_fitting(Breakout *search) {
    const Graph *graph = search->graph;
    memset(search->fitting, 0, bitset_words(graph->items.count) * sizeof(Word));
    for (uint32_t group = 0; group < graph->items.group_count; group++) {
        uint32_t item = search->chosen_in[group];
        if (item == NONE)
            continue;
        if (!bit_row_meets(graph_rivals(graph, item), search->fitting))
            bitset_add(search->fitting, item);
        search->work += 10 + graph_rivals(graph, item).count;
    }
}

/* An option in thousandths, times a scale, and drawn for each run from up to twice as much. */
static double draw(Breakout *search, SearchOption option, double scale) {
    double usual = search_option(search->pool.context, option) / 1000.0 * scale;
    return usual * (1 + random_below(&search->random, 100) / 100.0);
}

/* With Gumbel's noise, the highest score is a draw from Boltzmann's distribution. */
static bool make_noise(Breakout *search) {
    const uint32_t *first_block = search->layout.first_block;
    double temperature = draw(search, OPTION_BREAKOUT_NOISE, TYPICAL_SCORE);
    size_t count = 0;
    for (uint32_t group = 0; group < search->graph->items.group_count; group++)
        count = (size_t)greatest((int64_t)count, first_block[group + 1] - first_block[group]);
    count = count * SHORT_LANES + NOISE_STARTS;
    search->noise = pool_alloc(&search->pool, count, sizeof(int16_t));
    search->silence = pool_zeroed(&search->pool, count, sizeof(int16_t));
    for (size_t i = 0; search->noise && i < count; i++) {
        double uniform = (random_below(&search->random, 1 << 20) + 0.5) / (1 << 20);
        search->noise[i] = (int16_t)(-temperature * logarithm(-logarithm(uniform)));
    }
    search->work += 15 * count;
    return context_ok(search->pool.context);
}

static bool begin(Breakout *search, const Word *chosen, Budget *budget) {
    const Items *items = &search->graph->items;
    Pool *pool = &search->pool;
    if (!breakout_scores_create(&search->layout, pool, search->graph, budget) ||
        !make_noise(search))
        return false;
    search->scores = pool_alloc(pool, search->layout.first_block[items->group_count],
                                SHORT_LANES * sizeof(int16_t));
    search->pressures = pool_zeroed(pool, search->layout.most_penalties.count, sizeof(int32_t));
    search->penalties = pool_zeroed(pool, search->layout.most_penalties.count, sizeof(int16_t));
    search->chosen_in = pool_indices(pool, items->group_count);
    search->chosen = bitset_create(pool, items->count);
    search->fitting = bitset_create(pool, items->count);
    search->fading = (int32_t)draw(search, OPTION_BREAKOUT_FADING, FINE);
    search->rise = search_option(pool->context, OPTION_BREAKOUT_RISE) * TYPICAL_SCORE * FINE / 1000;
    if (!context_ok(pool->context))
        return false;
    memcpy(search->chosen, chosen, bitset_words(items->count) * sizeof(Word));
    for (uint32_t group = 0; group < items->group_count; group++)
        search->chosen_in[group] =
            bitset_first_in(chosen, items->first[group], items->first[group + 1]);
    return true;
}

static bool run_cycle(Breakout *search, Incumbent *incumbent, Budget *budget) {
    fade(search);
    for (int left = SWEEPS; left > 0; left--) {
        sweep(search, left > QUIET_SWEEPS ? search->noise : search->silence);
        uint64_t work = search->work;
        search->work = 0;
        if (!budget_spend(budget, work))
            break;
    }
    find_fitting(search);
    return crossover(search->graph, incumbent, search->fitting, budget);
}

bool breakout_run(Solver *solver, const Graph *graph, Incumbent *incumbent) {
    Budget *budget = &solver->budget;
    Breakout search = {graph,
                       kernels_choose(),
                       {.context = budget->context},
                       .random = random_next(&solver->random)};
    search_count(budget->context, COUNTER_BREAKOUT_RUNS, 1);
    bool goes_on = begin(&search, incumbent->chosen, budget);
    while (goes_on && budget->left && !incumbent_is_proved(incumbent))
        goes_on = run_cycle(&search, incumbent, budget);
    pool_clear(&search.pool);
    return context_ok(budget->context);
}
