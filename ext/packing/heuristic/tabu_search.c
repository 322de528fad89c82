#include "packing/heuristic/tabu_search.h"

#include "packing/heuristic/push_gains.h"

enum {
    LEAST_TENURE = 2,
    MORE_TENURE = 10,
    TENURE_SLOTS = 16, /* more than the longest tenure */
    FADING_STEPS = 300,
    KICK_DOUBLINGS = 4,
    STEPS_PER_ITEM = 6, /* until the settings are drawn again */
    NOISE_STARTS = 256
};

/* Settings are drawn from these ranges. Heat and penalty are parts of what a group weighs. */
#define LEAST_HEAT 0.02
#define MORE_HEAT 0.1
#define MOST_PENALTY 0.06
#define MOST_BIAS 0.4

typedef struct {
    PushGains state;
    uint64_t random, step;
    uint32_t released[TENURE_SLOTS]; /* by step: a list of the items that stop being tabu */
    uint32_t *next_released;         /* by item */
    const float *unit_noise;
    int32_t *noise;
    uint32_t noise_count, kick_interval;
    int32_t penalty;
} TabuSearch;

static void draw_settings(TabuSearch *search, uint32_t kick_interval) {
    PushGains *state = &search->state;
    double zeal = random_fraction(&search->random);
    double unit = random_below(&search->random, 2) ? state->typical : state->light;
    double heat = unit * (LEAST_HEAT + MORE_HEAT * random_fraction(&search->random));
    search->penalty = (int32_t)(unit * MOST_PENALTY * zeal * zeal);
    search->kick_interval = kick_interval << random_below(&search->random, KICK_DOUBLINGS);
    for (uint32_t i = 0; i < search->noise_count; i++)
        search->noise[i] = (int32_t)(heat * search->unit_noise[i]);
    memset(search->released, 0xff, sizeof search->released);
    push_gains_score(state, MOST_BIAS * random_fraction(&search->random));
    state->work += search->noise_count;
}

/* Now and then any item, to get away. */
static uint32_t pick_item(TabuSearch *search) {
    PushGains *state = &search->state;
    if (!random_below(&search->random, search->kick_interval))
        return random_below(&search->random, state->graph->items.count);
    state->work += 4 * (uint64_t)state->words;
    return state->kernels->find_best(
        state->gains, search->noise + random_below(&search->random, NOISE_STARTS), state->words);
}

static void step(TabuSearch *search) {
    PushGains *state = &search->state;
    uint32_t *due = &search->released[++search->step % TENURE_SLOTS];
    for (; *due != NONE; *due = search->next_released[*due])
        state->gains[*due] += BARRED;
    if (search->step % FADING_STEPS == 0)
        push_gains_fade(state);
    uint32_t item = pick_item(search);
    state->work += 70;
    if (state->gains[item] < -BARRED / 2)
        return;
    push_gains_push(state, item, search->penalty);
    for (uint32_t i = 0; i < state->ejected.count; i++) {
        uint32_t ejected = state->ejected.at[i];
        uint32_t tenure = LEAST_TENURE + random_below(&search->random, MORE_TENURE);
        due = &search->released[(search->step + tenure) % TENURE_SLOTS];
        state->gains[ejected] -= BARRED;
        search->next_released[ejected] = *due;
        *due = ejected;
    }
}

bool tabu_search_run(Solver *solver, const Graph *graph, Incumbent *found) {
    Budget *budget = &solver->budget;
    Pool pool = {.context = budget->context};
    TabuSearch search = {.random = random_next(&solver->random)};
    PushGains *state = &search.state;
    search.noise_count = (uint32_t)bitset_words(graph->items.count) * 64 + NOISE_STARTS;
    search.next_released = pool_alloc(&pool, graph->items.count, sizeof(uint32_t));
    search.noise = pool_alloc(&pool, search.noise_count, sizeof(int32_t));
    search.unit_noise = logistic_noise(&pool, search.noise_count, &search.random);
    bool goes_on = push_gains_create(state, &pool, graph, found->chosen, budget);
    uint64_t epoch = STEPS_PER_ITEM * (uint64_t)graph->items.count + 1000;
    for (; goes_on && !incumbent_is_proved(found); state->work = 0) {
        if (search.step % epoch == 0)
            draw_settings(&search, solver_option(solver, OPTION_SWAP_KICK_INTERVAL));
        step(&search);
        if (state->value > found->value)
            incumbent_offer(found, &graph->items, state->chosen, state->value);
        goes_on = budget_spend(budget, state->work);
    }
    search_count(pool.context, COUNTER_SWAPS, search.step);
    pool_clear(&pool);
    return context_ok(budget->context);
}
