#include "colouring/backtracking.h"

#include "base/assert.h"
#include "base/integers.h"
#include "search/verdict.h"

/* Groups of a graph of which any two are rivals, whichever items they take. Each needs a colour of
 * its own, so their number is a lower bound. A greedy search: it may miss the largest. */

typedef struct {
    const Graph *graph;
    size_t words;
    Word *common; /* the items that are rivals of every item of the clique */
    Word *spare;  /* empty between uses */
    uint64_t work;
} GreedyClique;

static void take_group(GreedyClique *search, uint32_t group) {
    Run items = graph_group(search->graph, group);
    for (uint32_t item = items.first; item < items.end; item++) {
        BitRow row = graph_rivals(search->graph, item);
        bitset_add_row(search->spare, row);
        bitset_and(search->common, search->common, search->spare, search->words);
        bitset_remove_row(search->spare, row);
        search->work += 10 + search->words + 2 * (uint64_t)row.count;
    }
}

/* The fewest common rivals that an item of the group would leave, or -1 if it cannot join. */
static int64_t promise_of(GreedyClique *search, Run items) {
    int64_t fewest = INT64_MAX;
    for (uint32_t item = items.first; item < items.end; item++) {
        if (!bitset_has(search->common, item))
            return -1;
        BitRow row = graph_rivals(search->graph, item);
        int64_t count = 0;
        for (uint32_t i = 0; i < row.count; i++)
            count += bit_count(row.bits[i] & search->common[row.place[i]]);
        fewest = count < fewest ? count : fewest;
        search->work += 10 + 2 * (uint64_t)row.count;
    }
    return fewest;
}

static uint32_t next_group(GreedyClique *search, uint64_t *random) {
    uint32_t best = NONE;
    int64_t most = -1;
    for (uint32_t item = 0; (item = bitset_next(search->common, search->words, item)) != NONE;) {
        Run items = graph_siblings(search->graph, item);
        int64_t promise = 4 * promise_of(search, items) + random_below(random, 4);
        if (promise > most) {
            most = promise;
            best = search->graph->items.group[item];
        }
        item = items.end;
    }
    return best;
}

static uint32_t grow(GreedyClique *search, Budget *budget, uint64_t *random) {
    uint32_t size = 0, group = random_below(random, search->graph->items.group_count);
    bitset_fill(search->common, search->graph->items.count);
    for (; group != NONE && budget->left; size++) {
        search->work = search->words;
        take_group(search, group);
        group = next_group(search, random);
        budget_spend(budget, search->work);
    }
    return size;
}

/* Starts from random groups, about once from each, until it has `enough` or the budget ends.
 * Returns the most that it found, or 0. */
static uint32_t clique_bound(const Graph *graph, uint32_t enough, Budget *budget,
                             uint64_t *random) {
    Pool pool = {.context = budget->context};
    uint32_t count = graph->items.count, most = 0;
    GreedyClique search = {graph, bitset_words(count), bitset_create(&pool, count),
                           bitset_create(&pool, count), 0};
    for (uint32_t left = graph->items.group_count;
         search.common && search.spare && left && most < enough && budget->left; left--) {
        uint32_t size = grow(&search, budget, random);
        most = size > most ? size : most;
        search_count(pool.context, COUNTER_COLOURING_CLIQUES, 1);
    }
    pool_clear(&pool);
    return most;
}

enum { MAX_OPEN_WORDS = 16 << 20 };

/* Bits that were taken out of a word of the open items of a colour. */
typedef struct {
    Word bits;
    uint32_t word;
} Removal;

typedef struct {
    uint32_t group, item, colour; /* the item is NONE before the first try */
    uint32_t used;                /* colours, before this step */
    size_t trail_count;
} Assumption;

typedef struct {
    uint64_t choices; /* open items, over all colours */
    uint32_t useful;  /* items */
    bool is_placed;
    double weight;
} Group;

typedef struct {
    const Graph *graph;
    uint32_t colour_count, used, depth;
    Budget *budget;
    Pool pool;
    size_t words;
    Word *open;    /* by colour: the items that can still take it */
    Word *waiting; /* the items of the groups that are not placed */
    Group *groups;
    Assumption *steps;
    ARRAY(Removal) trail;
    uint64_t dead_ends;
} Backtracking;

static Word *open_in(const Backtracking *search, uint32_t colour) {
    return search->open + colour * search->words;
}

static bool row_within(BitRow row, const Word *set) {
    for (uint32_t i = 0; i < row.count; i++)
        if (row.bits[i] & ~set[row.place[i]])
            return false;
    return true;
}

/* An item is of no use if another of its group has no rivals that it lacks. */
static bool drop_dominated(Backtracking *search, uint32_t item, Word *rivals) {
    Run siblings = graph_siblings(search->graph, item);
    BitRow row = graph_rivals(search->graph, item);
    bitset_add_row(rivals, row);
    for (uint32_t other = siblings.first; other < siblings.end; other++)
        if (other != item && bitset_has(search->open, other) &&
            row_within(graph_rivals(search->graph, other), rivals))
            bitset_remove(search->open, item);
    bitset_remove_row(rivals, row);
    return budget_spend(search->budget,
                        3 * (uint64_t)row.count + 8 * (uint64_t)(siblings.end - siblings.first));
}

/* Until there have been dead ends, the groups with the most rivals count as the most trouble. */
static void weigh_group(Backtracking *search, uint32_t number) {
    Group *group = &search->groups[number];
    Run items = graph_group(search->graph, number);
    uint32_t fewest = NONE;
    for (uint32_t item = items.first; item < items.end; item++) {
        BitRow row = graph_rivals(search->graph, item);
        fewest = (uint32_t)least(fewest, bitset_count_common(row.bits, row.bits, row.count));
        group->useful += bitset_has(search->open, item);
    }
    group->choices = (uint64_t)group->useful * search->colour_count;
    group->weight = 1 + fewest / (search->graph->items.count * 1024.0);
}

static bool prepare(Backtracking *search) {
    const Items *items = &search->graph->items;
    Pool *pool = &search->pool;
    search->words = bitset_words(items->count);
    if (search->words > MAX_OPEN_WORDS / search->colour_count ||
        !budget_spend(search->budget, 1000 + 2 * search->words * search->colour_count))
        return false;
    search->open = pool_alloc(pool, search->colour_count, search->words * sizeof(Word));
    search->waiting = bitset_create(pool, items->count);
    search->groups = pool_zeroed(pool, items->group_count, sizeof *search->groups);
    search->steps = pool_zeroed(pool, items->group_count, sizeof *search->steps);
    if (!context_ok(pool->context))
        return false;
    bitset_fill(search->open, items->count);
    for (uint32_t item = items->count; item--;)
        if (!drop_dominated(search, item, search->waiting))
            return false;
    for (uint32_t colour = 1; colour < search->colour_count; colour++)
        memcpy(open_in(search, colour), search->open, search->words * sizeof(Word));
    bitset_fill(search->waiting, items->count);
    for (uint32_t group = 0; group < items->group_count; group++)
        weigh_group(search, group);
    return true;
}

static uint32_t hardest_group(const Backtracking *search) {
    uint64_t spare = (uint64_t)greatest(0, (int64_t)search->colour_count - search->used - 1);
    uint32_t best = NONE;
    double fewest = 0, weight = 0;
    for (uint32_t number = 0; number < search->graph->items.group_count; number++) {
        const Group *group = &search->groups[number];
        if (group->is_placed)
            continue;
        int64_t choices = (int64_t)(group->choices - spare * group->useful);
        if (choices == 1 && search->used)
            return number;
        if (best == NONE || (double)choices * weight < fewest * group->weight) {
            best = number;
            fewest = (double)choices;
            weight = group->weight;
        }
    }
    return best;
}

static void begin_step(Backtracking *search) {
    uint32_t group = hardest_group(search);
    Run items = graph_group(search->graph, group);
    search->steps[search->depth++] =
        (Assumption){group, NONE, 0, search->used, search->trail.count};
    search->groups[group].is_placed = true;
    bitset_remove_range(search->waiting, items.first, items.end);
    budget_spend(search->budget, 20 + 2 * (uint64_t)search->graph->items.group_count);
}

static void undo(Backtracking *search, const Assumption *step) {
    const uint32_t *group_of = search->graph->items.group;
    while (search->trail.count > step->trail_count) {
        Removal removal = search->trail.at[--search->trail.count];
        open_in(search, step->colour)[removal.word] |= removal.bits;
        for (; removal.bits; removal.bits &= removal.bits - 1)
            search->groups[group_of[removal.word * 64 + lowest_bit(removal.bits)]].choices++;
    }
    search->used = step->used;
}

static void end_step(Backtracking *search) {
    const Assumption *step = &search->steps[--search->depth];
    Run items = graph_group(search->graph, step->group);
    undo(search, step);
    search->groups[step->group].is_placed = false;
    bitset_add_range(search->waiting, items.first, items.end);
}

static bool next_choice(Backtracking *search, Assumption *step) {
    Run items = graph_group(search->graph, step->group);
    uint32_t from = step->item == NONE ? items.first : step->item + 1;
    undo(search, step);
    for (uint32_t colour = step->colour; colour <= step->used && colour < search->colour_count;
         colour++, from = items.first) {
        step->item = bitset_first_in(open_in(search, colour), from, items.end);
        if (step->item != NONE) {
            step->colour = colour;
            return true;
        }
    }
    return false;
}

/* False if a group is left without a choice. The trail has room for the item's row. */
static bool place(Backtracking *search, const Assumption *step) {
    BitRow row = graph_rivals(search->graph, step->item);
    Word *open = open_in(search, step->colour);
    Group *stuck = NULL;
    ASSERT(step->colour <= search->used && bitset_has(open, step->item));
    uint64_t work = 40 + 4 * (uint64_t)row.count + step->used;
    search->used += step->colour == search->used;
    for (uint32_t i = 0; i < row.count && !stuck; i++) {
        uint32_t word = row.place[i];
        Word bits = row.bits[i] & open[word] & search->waiting[word];
        if (bits)
            search->trail.at[search->trail.count++] = (Removal){bits, word};
        for (open[word] &= ~bits; bits; bits &= bits - 1, work += 6) {
            Group *group =
                &search->groups[search->graph->items.group[word * 64 + lowest_bit(bits)]];
            stuck = --group->choices ? stuck : group;
        }
    }
    budget_spend(search->budget, work);
    if (stuck) {
        stuck->weight++;
        search->groups[step->group].weight++;
    }
    return !stuck;
}

/* Unknown once the dead ends reach the limit. */
static Verdict descend(Backtracking *search, uint64_t limit) {
    begin_step(search);
    while (search->dead_ends < limit && search->budget->left &&
           array_reserve(&search->pool, &search->trail, search->trail.count + search->words)) {
        Assumption *step = &search->steps[search->depth - 1];
        if (!next_choice(search, step)) {
            end_step(search);
            if (!search->depth)
                return VERDICT_NO;
        } else if (!place(search, step)) {
            search->dead_ends++;
        } else if (search->depth == search->graph->items.group_count) {
            return VERDICT_YES;
        } else {
            begin_step(search);
        }
    }
    while (search->depth)
        end_step(search);
    return VERDICT_UNKNOWN;
}

/* Whether it found out if so many colours will do. */
static bool try_colours(Colouring *colouring, const Graph *graph, uint32_t count, Budget *budget) {
    Backtracking search = {graph, count, .budget = budget, .pool.context = budget->context};
    Verdict verdict = VERDICT_UNKNOWN;
    bool is_ready = prepare(&search);
    for (uint64_t more = (uint64_t)search_option(budget->context, OPTION_COLOURING_FIRST_RESTART);
         is_ready && verdict == VERDICT_UNKNOWN && budget->left && context_ok(budget->context);
         more *= 2)
        verdict = descend(&search, search.dead_ends + more);
    for (uint32_t i = 0; verdict == VERDICT_YES && i < search.depth; i++) {
        colouring->item[search.steps[i].group] = search.steps[i].item;
        colouring->colour[search.steps[i].group] = search.steps[i].colour;
    }
    colouring_recount(colouring);
    if (verdict == VERDICT_NO)
        colouring_raise_bound(colouring, count + 1);
    search_count(budget->context, COUNTER_COLOURING_DEAD_ENDS, search.dead_ends);
    pool_clear(&search.pool);
    return verdict != VERDICT_UNKNOWN;
}

static void close_gap(Colouring *colouring, const Graph *graph, Solver *solver) {
    const ColouringSearch *search = colouring->search;
    Budget *budget = &solver->budget;
    Budget share = colouring_lend(budget, OPTION_COLOURING_CLIQUE_SHARE);
    if (!search->wanted)
        colouring_raise_bound(colouring,
                              clique_bound(graph, colouring->count, &share, &solver->random));
    budget_return(budget, &share);
    share = colouring_lend(budget, OPTION_COLOURING_BOUND_SHARE);
    for (bool known = true; known && search->bound < colouring_target(colouring);)
        known = try_colours(colouring, graph, search->bound, &share);
    budget_return(budget, &share);
    for (bool known = true; known && colouring_is_open(colouring);)
        known = try_colours(colouring, graph, colouring_target(colouring), budget);
}

void backtracking_run(void *state, Solver *solver, uint64_t ticks) {
    Colouring *colouring = state;
    Pool pool = {.context = solver->budget.context};
    Graph built;
    (void)ticks;
    colouring->search->solved_by =
        colouring->search->wanted ? "backtracking" : technique_name(TECHNIQUE_BRANCH_AND_BOUND);
    if (colouring->graph || colouring->build_graph(colouring, &pool, &solver->budget, &built))
        close_gap(colouring, colouring->graph ? colouring->graph : &built, solver);
    else
        colouring->has_no_graph = solver->budget.left > 0;
    pool_clear(&pool);
}

uint64_t backtracking_turn(const void *state, const Solver *solver, uint64_t ticks) {
    (void)solver;
    return ((const Colouring *)state)->has_no_graph ? 0 : ticks;
}
