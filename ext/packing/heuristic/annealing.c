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

static void change(Annealer *search, uint32_t group, uint32_t item) {
    search->changes[search->change_count++] = (Change){group, search->counts.chosen_in[group]};
    blocker_counts_set(&search->counts, group, item);
}

static void undo(Annealer *search) {
    while (search->change_count) {
        Change last = search->changes[--search->change_count];
        blocker_counts_set(&search->counts, last.group, last.old_item);
    }
}

/* The first item of a range that is not chosen and has at most so many blockers, or NONE. */
static uint32_t first_open(Annealer *search, Run range, int blockers) {
    BlockerCounts *counts = &search->counts;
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
static uint32_t random_open(Annealer *search, uint32_t group, int blockers) {
    Run all = graph_group(search->graph, group);
    uint32_t skip =
        random_below(&search->random, 1 + random_below(&search->random, all.end - all.first));
    uint32_t item = first_open(search, (Run){all.first + skip, all.end}, blockers);
    return item != NONE ? item : first_open(search, (Run){all.first, all.first + skip}, blockers);
}

typedef struct {
    uint32_t at[2], count;
} Blockers;

/* Of an item that has at most two. */
static Blockers blockers_of(Annealer *search, uint32_t item) {
    Blockers blockers = {.count = 0};
    BitRow rivals = graph_rivals(search->graph, item);
    search->counts.work += 30 + rivals.count;
    for (BitWalk walk = bit_walk(rivals, search->counts.chosen);
         blockers.count < COUNT_OF(blockers.at) && bit_walk_next(&walk);)
        blockers.at[blockers.count++] = walk.bit;
    return blockers;
}

/* Puts an item in, unless this move has placed one of its blockers. */
static bool force(Annealer *search, uint32_t item, Blockers blockers) {
    const uint32_t *group_of = search->graph->items.group;
    for (uint32_t i = 0; i < blockers.count; i++)
        if (search->moved_in[group_of[blockers.at[i]]] == search->move)
            return false;
    for (uint32_t i = 0; i < blockers.count; i++)
        change(search, group_of[blockers.at[i]], NONE);
    change(search, group_of[item], item);
    search->moved_in[group_of[item]] = search->move;
    return true;
}

static void bring_back(Annealer *search, uint32_t ejections) {
    for (uint32_t i = 0; i < search->change_count; i++) {
        uint32_t group = search->changes[i].group;
        if (search->counts.chosen_in[group] != NONE)
            continue;
        uint32_t item = first_open(search, graph_group(search->graph, group), 0);
        if (item != NONE) {
            change(search, group, item);
            search->moved_in[group] = search->move;
        } else if (ejections) {
            item = random_open(search, group, 1);
            ejections -= item != NONE && force(search, item, blockers_of(search, item));
        }
    }
}

/* Takes the gains among the rivals of each item that has left, which may make more leave. */
static void take_gains(Annealer *search) {
    BlockerCounts *counts = &search->counts;
    for (uint32_t i = 0; i < search->change_count; i++) {
        if (search->changes[i].old_item == NONE)
            continue;
        BitRow rivals = graph_rivals(search->graph, search->changes[i].old_item);
        counts->work += 10 + 2 * (uint64_t)rivals.count;
        for (uint32_t k = 0; k < rivals.count && search->change_count < MAX_CHANGES;) {
            uint32_t word = rivals.place[k];
            Word gains =
                rivals.bits[k] & counts->gainful[word] & blocker_counts_at_most(counts, word, 0);
            if (gains) {
                uint32_t item = word * 64 + lowest_bit(gains);
                change(search, search->graph->items.group[item], item);
            }
            k += !gains;
        }
    }
}

/* Two blockers that have nowhere else to go: what they make room for seldom pays for them. */
static bool is_hopeless(const Annealer *search, uint32_t item, Blockers blockers,
                        double allowed_loss) {
    const Items *items = &search->graph->items;
    int64_t loss = -items->weight[item];
    for (uint32_t i = 0; i < blockers.count; i++) {
        Run siblings = graph_siblings(search->graph, blockers.at[i]);
        loss += siblings.end - siblings.first == 1 ? items->weight[blockers.at[i]] : 0;
    }
    return blockers.count == 2 && (double)loss > allowed_loss;
}

/* Most single items are blocked many times over, so the search goes on past one. */
static uint32_t pick_item(Annealer *search, int blockers) {
    const Items *items = &search->graph->items;
    uint32_t group = random_below(&search->random, items->group_count), first = items->first[group];
    if (items->first[group + 1] - first > 1)
        return random_open(search, group, blockers);
    return first_open(search, (Run){first, (uint32_t)least(first + LOOK_AHEAD, items->count)},
                      blockers);
}

static void move(Annealer *search, double allowed_loss) {
    int64_t before = search->counts.value;
    uint64_t dice = random_next(&search->random);
    uint32_t item = pick_item(search, dice % 4 ? 1 : 2);
    if (item == NONE)
        return;
    search->move++;
    search->change_count = 0;
    Blockers blockers = blockers_of(search, item);
    if (is_hopeless(search, item, blockers, allowed_loss) || !force(search, item, blockers))
        return;
    bring_back(search, (uint32_t)(dice / 4 % (MAX_EJECTIONS + 1)));
    take_gains(search);
    if ((double)(before - search->counts.value) > allowed_loss)
        undo(search);
}

/* About -ln(u) for a uniform u, from the place of the highest bit and a straight line between. */
static double random_exponential(uint64_t *random) {
    uint64_t bits = random_next(random) >> 32 | 1;
    unsigned length = bit_length(bits);
    return 0.693 * (34.0 - length - (double)(bits << (32 - length)) / 0x1p31);
}

static void take_free_items(Annealer *search) {
    for (uint32_t group = 0; group < search->graph->items.group_count; group++) {
        uint32_t item = first_open(search, graph_group(search->graph, group), 0);
        if (item != NONE && bitset_has(search->counts.gainful, item))
            blocker_counts_set(&search->counts, group, item);
    }
}

static void keep_if_better(Annealer *search, Incumbent *found) {
    if (search->counts.value <= found->value)
        return;
    incumbent_offer(found, &search->graph->items, search->counts.chosen, search->counts.value);
    search->counts.work += search->graph->items.count / 256;
}

static void run_stage(Annealer *search, Incumbent *found, double temperature, Budget *budget) {
    BlockerCounts *counts = &search->counts;
    while (!incumbent_is_proved(found) && budget_spend(budget, counts->work + 15)) {
        counts->work = 0;
        move(search, temperature * random_exponential(&search->random));
        keep_if_better(search, found);
    }
}

/* The factor that takes `hot` to `cold` in STAGES steps. */
static double cooling_factor(double hot, double cold) {
    double factor = cold / hot;
    for (int halvings = 1; halvings < STAGES; halvings *= 2)
        factor = square_root(factor);
    return factor;
}

static void cool(Annealer *search, Incumbent *found, Budget *budget) {
    const Items *items = &search->graph->items;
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
        run_stage(search, found, temperature, &share);
        budget_return(budget, &share);
        temperature *= factor;
    }
}

bool annealing_run(const Graph *graph, Incumbent *found, Budget *budget, uint64_t *random) {
    Pool pool = {.context = budget->context};
    const Items *items = &graph->items;
    Annealer search = {.graph = graph, .random = random_next(random)};
    search.moved_in = pool_zeroed(&pool, items->group_count, sizeof *search.moved_in);
    if (search.moved_in && blocker_counts_create(&search.counts, &pool, graph)) {
        for (uint32_t i = 0;
             (i = bitset_next(found->chosen, bitset_words(items->count), i)) != NONE; i++)
            blocker_counts_set(&search.counts, items->group[i], i);
        take_free_items(&search);
        keep_if_better(&search, found);
        cool(&search, found, budget);
        search_count(pool.context, COUNTER_ANNEALING_MOVES, search.move);
    }
    pool_clear(&pool);
    return context_ok(budget->context);
}
