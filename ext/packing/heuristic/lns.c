#include "packing/heuristic/lns.h"

#include "base/integers.h"
#include "base/random.h"
#include "packing/heuristic/crossover.h"
#include "search/subtasks.h"

enum { MOST_AT_ONCE = 8, CENTRES_TO_PICK_FROM = 8, TRIES_PER_GROUP = 30 };

/* Some groups that are in each other's way, to be chosen again while the
 * rest of a choice stays. */
typedef struct {
    const Graph *graph;
    Word *kept, *alive; /* the chosen items of the other groups, and the items that fit them */
    Word *is_free;      /* by group */
    uint32_t *free_groups, free_count;
    uint64_t work;
} Neighbourhood;

static Neighbourhood neighbourhood_create(Pool *pool, const Graph *graph) {
    const Items *items = &graph->items;
    return (Neighbourhood){graph, bitset_create(pool, items->count),
                           bitset_create(pool, items->count),
                           bitset_create(pool, items->group_count),
                           .free_groups = pool_alloc(pool, items->group_count, sizeof(uint32_t))};
}

static void set_free(Neighbourhood *neighbourhood, uint32_t group) {
    if (bitset_has(neighbourhood->is_free, group))
        return;
    Run all = graph_group(neighbourhood->graph, group);
    bitset_add(neighbourhood->is_free, group);
    bitset_remove_range(neighbourhood->kept, all.first, all.end);
    neighbourhood->free_groups[neighbourhood->free_count++] = group;
}

/* Mostly one that is chosen; otherwise any, which is how groups that are left out come in. */
static uint32_t random_rival(const Neighbourhood *neighbourhood, BitRow rivals, uint64_t *random) {
    uint32_t picked = NONE, seen = 0;
    if (rivals.count && !random_below(random, 4)) {
        uint32_t i = random_below(random, rivals.count), turn = random_below(random, 64);
        Word later = rivals.bits[i] >> turn << turn;
        return rivals.place[i] * 64 + lowest_bit(later ? later : rivals.bits[i]);
    }
    for (BitWalk walk = bit_walk(rivals, neighbourhood->kept); bit_walk_next(&walk);)
        picked = random_below(random, ++seen) ? picked : walk.bit;
    return picked;
}

/* Groups that were freed early are asked more often, which keeps the neighbourhood compact. */
static void spread(Neighbourhood *neighbourhood, uint64_t *random) {
    const Graph *graph = neighbourhood->graph;
    uint32_t from = random_below(random, 1 + random_below(random, neighbourhood->free_count));
    Run all = graph_group(graph, neighbourhood->free_groups[from]);
    BitRow rivals = graph_rivals(graph, all.first + random_below(random, all.end - all.first));
    uint32_t rival = random_rival(neighbourhood, rivals, random);
    neighbourhood->work += 50 + 2 * (uint64_t)rivals.count;
    if (rival != NONE)
        set_free(neighbourhood, graph->items.group[rival]);
}

/* Frees up to `size` groups around the one given. */
static void neighbourhood_choose(Neighbourhood *neighbourhood, const Word *chosen, uint32_t centre,
                                 uint32_t size, uint64_t *random) {
    const Items *items = &neighbourhood->graph->items;
    memcpy(neighbourhood->kept, chosen, bitset_words(items->count) * sizeof(Word));
    while (neighbourhood->free_count)
        bitset_remove(neighbourhood->is_free,
                      neighbourhood->free_groups[--neighbourhood->free_count]);
    neighbourhood->work = 1000 + 3 * bitset_words(items->count);
    set_free(neighbourhood, centre);
    for (uint32_t group = 0; size >= items->group_count && group < items->group_count; group++)
        set_free(neighbourhood, group);
    for (uint64_t tries = (uint64_t)TRIES_PER_GROUP * size;
         tries && neighbourhood->free_count < size &&
         neighbourhood->free_count < items->group_count;
         tries--)
        spread(neighbourhood, random);
}

/* Sets `alive`, once the groups are chosen. */
static void neighbourhood_find_alive(Neighbourhood *neighbourhood) {
    const Graph *graph = neighbourhood->graph;
    memset(neighbourhood->alive, 0, bitset_words(graph->items.count) * sizeof(Word));
    for (uint32_t i = 0; i < neighbourhood->free_count; i++) {
        Run all = graph_group(graph, neighbourhood->free_groups[i]);
        for (uint32_t item = all.first; item < all.end; item++) {
            if (!bit_row_meets(graph_rivals(graph, item), neighbourhood->kept))
                bitset_add(neighbourhood->alive, item);
            neighbourhood->work += 10 + graph_rivals(graph, item).count;
        }
    }
}

bool lns_improve_within(Solver *solver, const Graph *graph, const Word *alive, Incumbent *incumbent,
                        Improve improve) {
    Pool pool = {.context = solver->budget.context};
    size_t words = bitset_words(graph->items.count);
    List items = {pool_alloc(&pool, bitset_count_common(alive, alive, words), sizeof(uint32_t)), 0};
    for (uint32_t item = 0; items.at && (item = bitset_next(alive, words, item)) != NONE; item++)
        items.at[items.count++] = item;
    uint32_t *new_number = pool_alloc(&pool, graph->items.count, sizeof *new_number);
    Subset subset = {items, alive, graph->items.weight, new_number, NULL};
    Graph part;
    Incumbent found;
    bool ok = items.at && new_number &&
              graph_induce(&part, &pool, graph, &subset, &solver->budget) &&
              incumbent_restrict(&found, &pool, &part.items, items.at, incumbent->chosen) &&
              improve(solver, &part, &found);
    if (ok)
        incumbent_put_back(incumbent, &part.items, items.at, &found);
    pool_clear(&pool);
    return context_ok(pool.context);
}

typedef struct {
    Neighbourhood neighbourhood;
    Incumbent incumbent;
} LnsAttempt;

typedef struct {
    const Graph *graph;
    Lns *lns;
    LnsAttempt attempts[MOST_AT_ONCE];
} LnsRun;

static bool run_attempt(void *argument, uint32_t index, Solver *solver) {
    LnsRun *run = argument;
    LnsAttempt *attempt = &run->attempts[index];
    neighbourhood_find_alive(&attempt->neighbourhood);
    if (budget_spend(&solver->budget, attempt->neighbourhood.work))
        lns_improve_within(solver, run->graph, attempt->neighbourhood.alive, &attempt->incumbent,
                           run->lns->improve);
    return context_ok(solver->budget.context);
}

/* Around a group that has seldom been free, so that a large graph is covered evenly. */
static void prepare(LnsRun *run, LnsAttempt *attempt, const Incumbent *incumbent,
                    uint64_t *random) {
    const Items *items = &run->graph->items;
    uint32_t *visits = run->lns->visits, centre = random_below(random, items->group_count);
    for (int i = 1; i < CENTRES_TO_PICK_FROM; i++) {
        uint32_t other = random_below(random, items->group_count);
        centre = visits[other] < visits[centre] ? other : centre;
    }
    incumbent_copy(&attempt->incumbent, items, incumbent);
    neighbourhood_choose(&attempt->neighbourhood, incumbent->chosen, centre, run->lns->size,
                         random);
    for (uint32_t i = 0; i < attempt->neighbourhood.free_count; i++)
        visits[attempt->neighbourhood.free_groups[i]]++;
}

/* Neighbourhoods that overlap do not build on each other, so a small graph gets few at a time. */
static uint32_t count_attempts(const LnsRun *run, uint64_t ticks_left) {
    int64_t room = run->graph->items.group_count / run->lns->size / 2;
    int64_t affordable = (int64_t)(ticks_left / run->lns->ticks_each + 1);
    return (uint32_t)least(least(greatest(room, 2), affordable + 1), MOST_AT_ONCE) / 2 * 2;
}

static bool run_attempts(LnsRun *run, Incumbent *incumbent, Solver *solver) {
    Lns *lns = run->lns;
    uint32_t count = count_attempts(run, solver->budget.left);
    for (uint32_t i = 0; i < count; i++)
        prepare(run, &run->attempts[i], incumbent, &solver->random);
    Solver turn = solver_lend(solver, count * lns->ticks_each);
    bool ok = subtasks_run(&turn, count, NULL, run_attempt, run);
    budget_return(&solver->budget, &turn.budget);
    for (uint32_t i = 0; ok && i < count; i++)
        ok = crossover(run->graph, incumbent, run->attempts[i].incumbent.chosen, &solver->budget);
    return ok;
}

bool lns_run(Solver *solver, const Graph *graph, Incumbent *incumbent, Lns *lns) {
    Pool pool = {.context = solver->budget.context};
    LnsRun run = {graph, .lns = lns};
    for (size_t i = 0; i < MOST_AT_ONCE; i++) {
        run.attempts[i].incumbent.chosen = bitset_create(&pool, graph->items.count);
        run.attempts[i].neighbourhood = neighbourhood_create(&pool, graph);
    }
    while (context_ok(pool.context) && !incumbent_is_proved(incumbent) && solver->budget.left)
        run_attempts(&run, incumbent, solver);
    pool_clear(&pool);
    return context_ok(pool.context);
}
