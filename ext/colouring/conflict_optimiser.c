#include "colouring/conflict_optimiser.h"

#include "base/assert.h"

typedef struct {
    uint32_t item, colour; /* while it waits, the colour is one past the last */
    uint64_t weight;
    uint64_t counted; /* for which look at an item, last */
} ColouredGroup;

typedef struct ConflictOptimiser {
    const Colouring *colouring;
    uint32_t colour_count;
    uint64_t random;
    ColouredGroup *groups;
    uint32_t *holders;              /* the placed groups in each cell, laid out like `users` */
    uint32_t *holder_count;         /* by cell */
    uint32_t *queue, head, waiting; /* a ring */
    uint64_t *cost;                 /* by colour, and one more */
    uint64_t looks, work;
} ConflictOptimiser;

static List cells_of(const ConflictOptimiser *search, uint32_t item) {
    return search->colouring->graph ? (List){0} : lists_get(&search->colouring->cells, item);
}

static BitWalk rivals_of(const ConflictOptimiser *search, uint32_t item) {
    const Graph *graph = search->colouring->graph;
    return bit_walk(graph ? graph_rivals(graph, item) : (BitRow){0}, NULL);
}

static List holders_of(const ConflictOptimiser *search, uint32_t cell) {
    const Lists *users = &search->colouring->users;
    return (List){search->holders + (lists_get(users, cell).at - users->items.at),
                  search->holder_count[cell]};
}

static void enqueue(ConflictOptimiser *search, uint32_t group) {
    ASSERT(search->waiting < search->colouring->items.group_count);
    search->groups[group].colour = search->colour_count;
    search->queue[(search->head + search->waiting++) % search->colouring->items.group_count] =
        group;
}

static void hold(ConflictOptimiser *search, uint32_t group) {
    List cells = cells_of(search, search->groups[group].item);
    for (uint32_t i = 0; i < cells.count; i++)
        holders_of(search, cells.at[i]).at[search->holder_count[cells.at[i]]++] = group;
}

static void push_out(ConflictOptimiser *search, uint32_t group) {
    List cells = cells_of(search, search->groups[group].item);
    for (uint32_t i = 0; i < cells.count; i++) {
        List holders = holders_of(search, cells.at[i]);
        uint32_t place = 0;
        while (holders.at[place] != group)
            place++;
        ASSERT(place < holders.count);
        holders.at[place] = holders.at[--search->holder_count[cells.at[i]]];
        search->work += 8 + place;
    }
    search->groups[group].weight++;
    enqueue(search, group);
}

static void push_out_rivals(ConflictOptimiser *search, uint32_t item, uint32_t colour) {
    List cells = cells_of(search, item);
    for (uint32_t i = 0; i < cells.count; i++) {
        List holders = holders_of(search, cells.at[i]);
        uint32_t place = 0;
        while (place < holders.count && search->groups[holders.at[place]].colour != colour)
            place++;
        if (place < holders.count)
            push_out(search, holders.at[place]);
        search->work += 8 + place;
    }
    for (BitWalk walk = rivals_of(search, item); bit_walk_next(&walk); search->work += 2)
        if (search->groups[walk.bit].colour == colour)
            push_out(search, walk.bit);
}

static void price_colours(ConflictOptimiser *search, uint32_t item) {
    List cells = cells_of(search, item);
    uint64_t look = ++search->looks, *cost = search->cost, work = 20;
    memset(cost, 0, search->colour_count * sizeof *cost);
    for (uint32_t i = 0; i < cells.count; i++) {
        List holders = holders_of(search, cells.at[i]);
        for (uint32_t k = 0; k < holders.count; k++) {
            ColouredGroup *holder = &search->groups[holders.at[k]];
            cost[holder->colour] += holder->counted == look ? 0 : holder->weight;
            holder->counted = look;
        }
        work += 6 + 2 * (uint64_t)holders.count;
    }
    for (BitWalk walk = rivals_of(search, item); bit_walk_next(&walk); work += 2)
        cost[search->groups[walk.bit].colour] += search->groups[walk.bit].weight;
    search->work += work + 3 * (uint64_t)search->colour_count;
}

/* Each cost is blurred by up to a quarter, so that the search does not go round in circles. */
static void place_next(ConflictOptimiser *search) {
    uint32_t group = search->queue[search->head], best_item = NONE, best_colour = NONE;
    Run items = colouring_group(search->colouring, group);
    uint64_t lowest = UINT64_MAX;
    search->head = (search->head + 1) % search->colouring->items.group_count;
    search->waiting--;
    for (uint32_t item = items.first; lowest && item < items.end; item++) {
        price_colours(search, item);
        for (uint32_t colour = 0; colour < search->colour_count; colour++) {
            uint64_t cost = search->cost[colour] * (256 + random_below(&search->random, 64));
            if (cost < lowest) {
                lowest = cost;
                best_item = item;
                best_colour = colour;
            }
        }
    }
    push_out_rivals(search, best_item, best_colour);
    search->groups[group].item = best_item;
    search->groups[group].colour = best_colour;
    hold(search, group);
}

/* The colours from `colour_count` on are given up, after the rarest has changed places with the
 * last. */
static void begin(ConflictOptimiser *search) {
    const Colouring *from = search->colouring;
    uint64_t *size = memset(search->cost, 0, from->count * sizeof *size);
    uint32_t rarest = search->waiting = 0;
    search->colour_count = colouring_target(from);
    memset(search->holder_count, 0, lists_count(&from->users) * sizeof *search->holder_count);
    for (uint32_t group = 0; group < from->items.group_count; group++)
        size[from->colour[group]]++;
    for (uint32_t colour = 0; colour < from->count; colour++)
        rarest = size[colour] < size[rarest] ? colour : rarest;
    for (uint32_t group = 0; group < from->items.group_count; group++) {
        uint32_t colour = from->colour[group] + 1 == from->count ? rarest : from->colour[group];
        search->groups[group] = (ColouredGroup){from->item[group], colour, 1, 0};
        if (from->colour[group] == rarest || colour >= search->colour_count)
            enqueue(search, group);
        else
            hold(search, group);
    }
    search->work = 1000 + 6 * colouring_size(from);
}

/* Goes on from where it was, and is true if it has replaced the colouring. */
static bool reach_target(ConflictOptimiser *search, Colouring *colouring, Budget *budget) {
    uint64_t moves = 0;
    if (!search->waiting || search->colour_count != colouring_target(colouring))
        begin(search);
    for (; budget_spend(budget, search->work) && search->waiting; moves++) {
        search->work = 0;
        place_next(search);
    }
    search_count(budget->context, COUNTER_COLOURING_MOVES, moves);
    if (search->waiting)
        return false;
    for (uint32_t group = 0; group < colouring->items.group_count; group++) {
        colouring->item[group] = search->groups[group].item;
        colouring->colour[group] = search->groups[group].colour;
    }
    colouring_recount(colouring);
    return true;
}

static ConflictOptimiser *create(const Colouring *colouring, Pool *pool, uint64_t seed) {
    uint32_t count = colouring->items.group_count;
    ConflictOptimiser made =
                          {
                              colouring,
                              .random = seed,
                              .groups = pool_alloc(pool, count, sizeof(ColouredGroup)),
                              .holders =
                                  pool_alloc(pool, colouring->users.items.count, sizeof(uint32_t)),
                              .holder_count = pool_indices(pool, lists_count(&colouring->users)),
                              .queue = pool_indices(pool, count),
                              .cost = pool_alloc(pool, colouring->count, sizeof(uint64_t)),
                          },
                      *search = pool_alloc(pool, 1, sizeof made);
    return context_ok(pool->context) ? memcpy(search, &made, sizeof made) : NULL;
}

void conflict_optimiser_run(void *state, Solver *solver, uint64_t ticks) {
    Colouring *colouring = state;
    (void)ticks;
    colouring->search->solved_by = technique_name(TECHNIQUE_LOCAL_SEARCH);
    if (!colouring->optimiser)
        colouring->optimiser =
            create(colouring, colouring->search->pool, random_next(&solver->random));
    for (bool found = colouring->optimiser != NULL; found && colouring_is_open(colouring);)
        found = reach_target(colouring->optimiser, colouring, &solver->budget);
}
