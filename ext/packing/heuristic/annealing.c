#include "packing/heuristic/annealing.h"

#include "base/integers.h"
#include "base/random.h"
#include "base/reals.h"
#include "packing/heuristic/blocker_counts.h"
#include "search/progress.h"

enum { MAX_CHANGES = 64, MAX_EJECTIONS = 8, LOOK_AHEAD = 16, STAGES = 64 };

typedef struct {
    uint32_t group, old_item;
} Change;

typedef struct {
    const Graph *graph;
    BlockerCounts counts;
    uint64_t random;
    Change changes[MAX_CHANGES]; /* of the current move, to undo it */
    uint32_t change_count;
    uint64_t *moved_in; /* by group, the last move that placed it */
    uint64_t move;
} Annealer;

static void change(Annealer *annealer, uint32_t group, uint32_t item) {
    annealer->changes[annealer->change_count++] =
        (Change){group, annealer->counts.chosen_in[group]};
    blocker_counts_set(&annealer->counts, group, item);
}

static void undo(Annealer *annealer) {
    while (annealer->change_count) {
        Change last = annealer->changes[--annealer->change_count];
        blocker_counts_set(&annealer->counts, last.group, last.old_item);
    }
}

/* The first item of a range that is not chosen and has at most so many blockers, or NONE. */
static uint32_t first_open(Annealer *annealer, Run range, int blockers) {
    BlockerCounts *counts = &annealer->counts;
    for (uint32_t word = range.first / 64; word * 64 < range.end; word++) {
        Word open = blocker_counts_at_most(counts, word, blockers) & ~counts->chosen[word] &
                    range_mask(word, range.first, range.end);
        counts->work += 8;
        if (open)
            return word * 64 + lowest_bit(open);
    }
    return NONE;
}

/* The search starts at a random place, more often early in the group, where the heavy items are. */
static uint32_t random_open(Annealer *annealer, uint32_t group, int blockers) {
    Run all = graph_group(annealer->graph, group);
    uint32_t skip =
        random_below(&annealer->random, 1 + random_below(&annealer->random, all.end - all.first));
    uint32_t item = first_open(annealer, (Run){all.first + skip, all.end}, blockers);
    return item != NONE ? item : first_open(annealer, (Run){all.first, all.first + skip}, blockers);
}

typedef struct {
    uint32_t at[2], count;
} Blockers;

/* Of an item that has at most two. */
static Blockers blockers_of(Annealer *annealer, uint32_t item) {
    Blockers blockers = {.count = 0};
    BitRow rivals = graph_rivals(annealer->graph, item);
    annealer->counts.work += 30 + rivals.count;
    for (BitWalk walk = bit_walk(rivals, annealer->counts.chosen);
         blockers.count < COUNT_OF(blockers.at) && bit_walk_next(&walk);)
        blockers.at[blockers.count++] = walk.bit;
    return blockers;
}

/* Puts an item in, unless this move has placed one of its blockers. */
static bool force(Annealer *annealer, uint32_t item, Blockers blockers) {
    const uint32_t *group_of = annealer->graph->items.group;
    for (uint32_t i = 0; i < blockers.count; i++)
        if (annealer->moved_in[group_of[blockers.at[i]]] == annealer->move)
            return false;
    for (uint32_t i = 0; i < blockers.count; i++)
        change(annealer, group_of[blockers.at[i]], NONE);
    change(annealer, group_of[item], item);
    annealer->moved_in[group_of[item]] = annealer->move;
    return true;
}

static void bring_back(Annealer *annealer, uint32_t ejections) {
    for (uint32_t i = 0; i < annealer->change_count; i++) {
        uint32_t group = annealer->changes[i].group;
        if (annealer->counts.chosen_in[group] != NONE)
            continue;
        uint32_t item = first_open(annealer, graph_group(annealer->graph, group), 0);
        if (item != NONE) {
            change(annealer, group, item);
            annealer->moved_in[group] = annealer->move;
        } else if (ejections) {
            item = random_open(annealer, group, 1);
            ejections -= item != NONE && force(annealer, item, blockers_of(annealer, item));
        }
    }
}

/* Takes the gains among the rivals of each item that has left, which may make more leave. */
static void take_gains(Annealer *annealer) {
    BlockerCounts *counts = &annealer->counts;
    for (uint32_t i = 0; i < annealer->change_count; i++) {
        if (annealer->changes[i].old_item == NONE)
            continue;
        BitRow rivals = graph_rivals(annealer->graph, annealer->changes[i].old_item);
        counts->work += 10 + 2 * (uint64_t)rivals.count;
        for (uint32_t k = 0; k < rivals.count && annealer->change_count < MAX_CHANGES;) {
            uint32_t word = rivals.place[k];
            Word gains =
                rivals.bits[k] & counts->gainful[word] & blocker_counts_at_most(counts, word, 0);
            if (gains) {
                uint32_t item = word * 64 + lowest_bit(gains);
                change(annealer, annealer->graph->items.group[item], item);
            }
            k += !gains;
        }
    }
}

/* Two blockers that have nowhere else to go: what they make room for seldom pays for them. */
static bool is_hopeless(const Annealer *annealer, uint32_t item, Blockers blockers,
                        double allowed_loss) {
    const Items *items = &annealer->graph->items;
    int64_t loss = -items->weight[item];
    for (uint32_t i = 0; i < blockers.count; i++) {
        Run siblings = graph_siblings(annealer->graph, blockers.at[i]);
        loss += siblings.end - siblings.first == 1 ? items->weight[blockers.at[i]] : 0;
    }
    return blockers.count == 2 && (double)loss > allowed_loss;
}

/* Most single items are blocked many times over, so the search goes on past one. */
static uint32_t pick_item(Annealer *annealer, int blockers) {
    const Items *items = &annealer->graph->items;
    uint32_t group = random_below(&annealer->random, items->group_count),
             first = items->first[group];
    if (items->first[group + 1] - first > 1)
        return random_open(annealer, group, blockers);
    return first_open(annealer, (Run){first, (uint32_t)least(first + LOOK_AHEAD, items->count)},
                      blockers);
}

static void move(Annealer *annealer, double allowed_loss) {
    int64_t before = annealer->counts.value;
    uint64_t dice = random_next(&annealer->random);
    uint32_t item = pick_item(annealer, dice % 4 ? 1 : 2);
    if (item == NONE)
        return;
    annealer->move++;
    annealer->change_count = 0;
    Blockers blockers = blockers_of(annealer, item);
    if (is_hopeless(annealer, item, blockers, allowed_loss) || !force(annealer, item, blockers))
        return;
    bring_back(annealer, (uint32_t)(dice / 4 % (MAX_EJECTIONS + 1)));
    take_gains(annealer);
    if ((double)(before - annealer->counts.value) > allowed_loss)
        undo(annealer);
}

/* About -ln(u) for a uniform u, from the place of the highest bit and a straight line between. */
static double random_exponential(uint64_t *random) {
    uint64_t bits = random_next(random) >> 32 | 1;
    unsigned length = bit_length(bits);
    return 0.693 * (34.0 - length - (double)(bits << (32 - length)) / 0x1p31);
}

static void take_free_items(Annealer *annealer) {
    for (uint32_t group = 0; group < annealer->graph->items.group_count; group++) {
        uint32_t item = first_open(annealer, graph_group(annealer->graph, group), 0);
        if (item != NONE && bitset_has(annealer->counts.gainful, item))
            blocker_counts_set(&annealer->counts, group, item);
    }
}

static void keep_if_better(Annealer *annealer, Incumbent *found) {
    if (annealer->counts.value <= found->value)
        return;
    incumbent_offer(found, &annealer->graph->items, annealer->counts.chosen,
                    annealer->counts.value);
    annealer->counts.work += annealer->graph->items.count / 256;
}

static void run_stage(Annealer *annealer, Incumbent *found, double temperature, Budget *budget) {
    BlockerCounts *counts = &annealer->counts;
    while (!incumbent_is_proved(found) && budget_spend(budget, counts->work + 15)) {
        counts->work = 0;
        move(annealer, temperature * random_exponential(&annealer->random));
        keep_if_better(annealer, found);
    }
}

/* The factor that takes `hot` to `cold` in STAGES steps. */
static double cooling_factor(double hot, double cold) {
    double factor = cold / hot;
    for (int halvings = 1; halvings < STAGES; halvings *= 2)
        factor = square_root(factor);
    return factor;
}

static void cool(Annealer *annealer, Incumbent *found, Budget *budget) {
    const Items *items = &annealer->graph->items;
    /* Single items only swap, and need more heat to get anywhere than groups that can make way. */
    bool are_single = 2 * (uint64_t)items->count < 3 * (uint64_t)items->group_count;
    SearchOption percent = are_single ? OPTION_ANNEALING_HEAT_SINGLE : OPTION_ANNEALING_HEAT;
    double heat = search_option(budget->context, percent) / 100.0;
    double hot = heat * (double)items_bound(items) / items->group_count;
    double cold = lesser((double)found->weight_gcd, 0.55 * hot);
    double factor = cooling_factor(hot, cold), temperature = hot;
    for (uint32_t stage = 0; stage < STAGES && budget->left && !incumbent_is_proved(found);
         stage++) {
        Budget share = budget_lend(budget, budget->left / (STAGES - stage) + 1);
        run_stage(annealer, found, temperature, &share);
        budget_return(budget, &share);
        temperature *= factor;
    }
}

bool annealing_run(const Graph *graph, Incumbent *found, Budget *budget, uint64_t *random) {
    Pool pool = {.context = budget->context};
    const Items *items = &graph->items;
    Annealer annealer = {.graph = graph, .random = random_next(random)};
    annealer.moved_in = pool_zeroed(&pool, items->group_count, sizeof *annealer.moved_in);
    if (annealer.moved_in && blocker_counts_create(&annealer.counts, &pool, graph)) {
        for (uint32_t i = 0;
             (i = bitset_next(found->chosen, bitset_words(items->count), i)) != NONE; i++)
            blocker_counts_set(&annealer.counts, items->group[i], i);
        take_free_items(&annealer);
        keep_if_better(&annealer, found);
        cool(&annealer, found, budget);
        search_count(pool.context, COUNTER_ANNEALING_MOVES, annealer.move);
    }
    pool_clear(&pool);
    return context_ok(budget->context);
}
