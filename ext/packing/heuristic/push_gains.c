#include "packing/heuristic/push_gains.h"

#include "base/integers.h"
#include "base/random.h"
#include "base/reals.h"

enum {
    MOST_TYPICAL = 1 << 16,
    MOST_TOTAL = BARRED / 8, /* of all groups' scores before the bias, and of a penalty */
    DENSE_BITS = 9,          /* in a word, from which a row is quicker than a list */
    MOST_LISTED = 32 << 20
};

static bool list_rivals(PushGains *state, Pool *pool, uint32_t item) {
    BitRow rivals = graph_rivals(state->graph, item);
    Indices *listed = &state->sparse_rivals.items;
    uint32_t degree = 0;
    for (uint32_t i = 0; i < rivals.count; i++)
        degree += bit_count(rivals.bits[i]);
    state->crowding[item] = (float)(degree + 1);
    state->work += 30 + 3 * (uint64_t)rivals.count;
    if (degree < DENSE_BITS * rivals.count && listed->count < MOST_LISTED) {
        if (!array_reserve(pool, listed, listed->count + degree))
            return false;
        for (BitWalk walk = bit_walk(rivals, NULL); bit_walk_next(&walk);)
            listed->at[listed->count++] = walk.bit;
        state->work += 4 * (uint64_t)degree;
    }
    return lists_close(&state->sparse_rivals, pool);
}

static double geometric_mean(const PushGains *state) {
    const Items *items = &state->graph->items;
    double sum = 0;
    for (uint32_t group = 0; group < items->group_count; group++)
        sum += logarithm(1 + (double)items->weight[items->first[group]] * state->scale);
    return state->typical *
           exponential(greater(sum / items->group_count - logarithm(state->typical), -8));
}

bool push_gains_create(PushGains *state, Pool *pool, const Graph *graph, const Word *chosen,
                       Budget *budget) {
    const Items *items = &graph->items;
    uint32_t words = (uint32_t)bitset_words(items->count);
    double total = (double)greatest(items_bound(items), 1);
    double typical = lesser((double)MOST_TOTAL / items->group_count, MOST_TYPICAL), degrees = 0;
    *state = (PushGains){
        .graph = graph,
        .kernels = kernels_choose(),
        .words = words,
        .chosen = bitset_create(pool, items->count),
        .value = items_weigh(items, chosen),
        .gains = pool_alloc(pool, words, 64 * sizeof(int32_t)),
        .scores = pool_alloc(pool, items->count, sizeof(int32_t)),
        .penalties = pool_alloc(pool, words, 64 * sizeof(int32_t)),
        .scale = typical * items->group_count / total,
        .typical = typical,
        .crowding = pool_alloc(pool, items->count, sizeof(float)),
        .ejected.at = pool_alloc(pool, (size_t)items->count + 1, sizeof(uint32_t)),
    };
    if (!context_ok(pool->context) || !array_reserve(pool, &state->sparse_rivals.items, 1U))
        return false;
    memcpy(state->chosen, chosen, words * sizeof(Word));
    for (uint32_t item = 0; item < items->count; item++, state->work = 0) {
        if (!list_rivals(state, pool, item) || !budget_spend(budget, state->work))
            return false;
        degrees += state->crowding[item];
    }
    for (uint32_t item = 0; item < items->count; item++)
        state->crowding[item] = (float)logarithm(state->crowding[item] / degrees * items->count);
    state->light = geometric_mean(state);
    return true;
}

static void add_to_siblings(PushGains *state, uint32_t item, int32_t amount) {
    const Items *items = &state->graph->items;
    if (items->count == items->group_count)
        return;
    Run siblings = graph_siblings(state->graph, item);
    for (uint32_t other = siblings.first; other < siblings.end; other++)
        state->gains[other] += amount;
    state->gains[item] -= amount;
    state->work += 5 + (siblings.end - siblings.first) / 2;
}

/* To the gains of all that an item excludes. */
static void add_around(PushGains *state, uint32_t item, int32_t amount) {
    List listed = lists_get(&state->sparse_rivals, item);
    int32_t *gains = state->gains;
    add_to_siblings(state, item, amount);
    state->work += 20 + listed.count * 3 / 4;
    for (uint32_t i = 0; i < listed.count; i++)
        gains[listed.at[i]] += amount;
    if (!listed.count) {
        BitRow rivals = graph_rivals(state->graph, item);
        state->kernels->add_to_row(gains, rivals, amount);
        state->work += 6 * (uint64_t)rivals.count;
    }
}

void push_gains_score(PushGains *state, double bias) {
    const Items *items = &state->graph->items;
    memset(state->penalties, 0, (size_t)state->words * 64 * sizeof(int32_t));
    for (uint32_t item = 0; item < items->count; item++) {
        double factor = lesser(greater(1 - bias * state->crowding[item], 0.5), 1.5);
        state->gains[item] = state->scores[item] =
            1 + (int32_t)((double)items->weight[item] * state->scale * factor);
    }
    for (size_t spare = items->count; spare < (size_t)state->words * 64; spare++)
        state->gains[spare] = -BARRED;
    for (uint32_t item = 0; (item = bitset_next(state->chosen, state->words, item)) != NONE;
         item++) {
        state->gains[item] -= BARRED;
        add_around(state, item, -state->scores[item]);
    }
    state->work += 50 + 3 * (uint64_t)items->count;
}

/* Takes an item's score off all that it excludes, and lists those of them that are chosen. */
static void block_around(PushGains *state, uint32_t item) {
    List listed = lists_get(&state->sparse_rivals, item);
    int32_t *gains = state->gains, score = state->scores[item];
    uint32_t *ejected = state->ejected.at, count = 0;
    if (listed.count) {
        uint32_t barred = 0;
        for (uint32_t i = 0; i < listed.count; i++) {
            uint32_t rival = ejected[barred] = listed.at[i];
            barred += (gains[rival] -= score) < -BARRED / 2;
        }
        for (uint32_t i = 0; i < barred; i++)
            count += bitset_has(state->chosen, ejected[count] = ejected[i]);
        add_to_siblings(state, item, -score);
        state->work += 20 + listed.count;
    } else {
        BitRow rivals = graph_rivals(state->graph, item);
        add_around(state, item, -score);
        for (BitWalk walk = bit_walk(rivals, state->chosen); bit_walk_next(&walk);)
            ejected[count++] = walk.bit;
        state->work += rivals.count;
    }
    if (state->graph->items.count > state->graph->items.group_count) {
        Run siblings = graph_siblings(state->graph, item);
        ejected[count] = bitset_first_in(state->chosen, siblings.first, siblings.end);
        count += ejected[count] != NONE;
    }
    state->ejected.count = count;
}

void push_gains_push(PushGains *state, uint32_t item, int32_t penalty) {
    const int64_t *weight = state->graph->items.weight;
    block_around(state, item);
    for (uint32_t i = 0; i < state->ejected.count; i++) {
        uint32_t ejected = state->ejected.at[i];
        int32_t added = state->penalties[ejected] < MOST_TOTAL ? penalty : 0;
        bitset_remove(state->chosen, ejected);
        state->value -= weight[ejected];
        state->penalties[ejected] += added;
        state->gains[ejected] += BARRED - added;
        add_around(state, ejected, state->scores[ejected]);
    }
    bitset_add(state->chosen, item);
    state->value += weight[item];
    state->gains[item] -= BARRED;
}

static void fade_word(int32_t *restrict gains, int32_t *restrict penalties) {
    for (int lane = 0; lane < 64; lane++) {
        int32_t relief = (penalties[lane] + 3) >> 2;
        penalties[lane] -= relief;
        gains[lane] += relief;
    }
}

void push_gains_fade(PushGains *state) {
    for (size_t word = 0; word < state->words; word++)
        fade_word(state->gains + 64 * word, state->penalties + 64 * word);
    state->work += 20 * (uint64_t)state->words;
}

float *logistic_noise(Pool *pool, uint32_t count, uint64_t *random) {
    float *noise = pool_zeroed(pool, count, sizeof *noise);
    for (uint32_t i = 0; noise && i < count; i++) {
        uint32_t place = random_below(random, i + 1);
        noise[i] = noise[place];
        noise[place] = (float)logarithm((i + 0.5) / (count - i - 0.5));
    }
    return noise;
}
