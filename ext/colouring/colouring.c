#include "colouring/colouring.h"

#include "base/assert.h"
#include "base/integers.h"
#include "base/sort.h"

static void report(const ColouringSearch *search) {
    uint32_t count = search->first && !search->first->next ? search->first->count : search->count;
    if (search->is_counted && !search->wanted)
        progress_report(search->pool->context, value_integer(search->reserved + count),
                        value_integer(search->reserved + search->bound));
}

void colouring_recount(Colouring *colouring) {
    colouring->count = 0;
    for (uint32_t group = 0; group < colouring->items.group_count; group++) {
        ASSERT(colouring->items.group[colouring->item[group]] == group);
        colouring->count = (uint32_t)greatest(colouring->count, colouring->colour[group] + 1);
    }
    if (colouring->search)
        report(colouring->search);
}

void colouring_raise_bound(const Colouring *colouring, int64_t bound) {
    ColouringSearch *search = colouring->search;
    ASSERT(bound <= colouring->count);
    if (bound <= search->bound)
        return;
    search->bound = (uint32_t)bound;
    search->critical = colouring;
    report(search);
}

void colouring_add_part(ColouringSearch *search, Colouring *part) {
    part->search = search;
    *(search->last ? &search->last->next : &search->first) = part;
    search->last = part;
}

bool colouring_count(ColouringSearch *search) {
    uint32_t before = search->count;
    search->count = search->bound;
    search->is_counted = true;
    for (Colouring *part = search->first; part; part = part->next)
        search->count = (uint32_t)greatest(search->count, part->count);
    report(search);
    return search->count < before;
}

/* For the fewest colours, only the parts that set their number are worked on. */
static bool needs_turn(const void *state) {
    const Colouring *part = state;
    return colouring_is_open(part) && (part->search->wanted || part->count >= part->search->count);
}

/* All parts go through each round together, since one that is hard must not hide another that
 * proves a bound. Turns grow only after a round that leaves the number of colours as it was. */
bool colouring_search(ColouringSearch *search, const Subsolver *subsolvers, uint32_t count,
                      Solver *solver) {
    const Context *context = solver->budget.context;
    uint64_t ticks = (uint64_t)search_option(context, OPTION_COLOURING_FIRST_TURN);
    uint64_t passes = (uint64_t)search_option(context, OPTION_COLOURING_TURN_PASSES);
    for (Colouring *part = search->first; part; part = part->next)
        part->portfolio = (Portfolio){subsolvers, count, needs_turn,
                                      .first_turn = ticks + passes * colouring_size(part)};
    colouring_count(search);
    for (bool goes_on = true, has_gained = false; goes_on; has_gained = colouring_count(search)) {
        goes_on = false;
        for (Colouring *part = search->first; part; part = part->next) {
            if (!has_gained)
                portfolio_advance(&part->portfolio, context);
            /* A round is charged even if all give up at once, so that the search ends. */
            goes_on |= portfolio_take_turns(&part->portfolio, part, solver) &&
                       budget_spend(&solver->budget, part->portfolio.ticks / 64);
        }
    }
    return context_ok(context);
}

/* The colours in which a cell counts as taken: all before `base`, and from there on those in
 * `taken`, whose lowest bit is never set. */
typedef struct {
    Word taken;
    uint32_t base;
} ColourWindow;

static Word shifted(Word bits, uint32_t places) {
    return places < 64 ? bits >> places : 0;
}

static uint32_t lowest_colour(const ColourWindow *windows, List cells) {
    uint32_t base = 0;
    Word taken = 0;
    for (uint32_t i = 0; i < cells.count; i++)
        base = (uint32_t)greatest(base, windows[cells.at[i]].base);
    for (uint32_t i = 0; i < cells.count; i++)
        taken |= shifted(windows[cells.at[i]].taken, base - windows[cells.at[i]].base);
    return base + (~taken ? lowest_bit(~taken) : 64);
}

static void take_colour(ColourWindow *windows, List cells, uint32_t colour) {
    for (uint32_t i = 0; i < cells.count; i++) {
        ColourWindow *window = &windows[cells.at[i]];
        if (colour - window->base > 63)
            *window =
                (ColourWindow){shifted(window->taken, colour - 63 - window->base), colour - 63};
        for (window->taken |= (Word)1 << (colour - window->base); window->taken & 1; window->base++)
            window->taken >>= 1;
    }
}

typedef struct {
    int64_t most, total; /* of the numbers of users of an item's cells */
} Congestion;

static Congestion congestion_of(const Colouring *colouring, uint32_t item) {
    List cells = lists_get(&colouring->cells, item);
    Congestion found = {0};
    for (uint32_t i = 0; i < cells.count; i++) {
        uint32_t count = lists_get(&colouring->users, cells.at[i]).count;
        found = (Congestion){greatest(found.most, count), found.total + count};
    }
    return found;
}

/* Of the items whose lowest colours are equal, it takes the least congested. */
static bool fit(Colouring *colouring, ColourWindow *windows, uint32_t group, Run items,
                Context *context) {
    uint32_t *best = &colouring->colour[group];
    int64_t lowest = 0;
    *best = NONE;
    for (uint32_t item = items.first; item < items.end; item++) {
        List cells = lists_get(&colouring->cells, item);
        uint32_t colour = lowest_colour(windows, cells);
        int64_t total = congestion_of(colouring, item).total;
        if (colour < *best || (colour == *best && total < lowest)) {
            colouring->item[group] = item;
            *best = colour;
            lowest = total;
        }
        if (!context_work(context, 20 + 10 * (uint64_t)cells.count))
            return false;
    }
    take_colour(windows, lists_get(&colouring->cells, colouring->item[group]), *best);
    return true;
}

static int64_t unavoidable_congestion(const Colouring *colouring, Run items) {
    int64_t lowest = INT64_MAX;
    for (uint32_t item = items.first; item < items.end; item++)
        lowest = least(lowest, congestion_of(colouring, item).most);
    return lowest;
}

/* Without `rank` it is the first colouring, and chooses the items too. */
static bool fit_all(Colouring *colouring, const uint32_t *rank, Context *context) {
    Pool pool = {.context = context};
    uint32_t count = colouring->items.group_count;
    ColourWindow *windows = pool_zeroed(&pool, lists_count(&colouring->users), sizeof *windows);
    Keyed *order = pool_alloc(&pool, count, sizeof *order);
    for (uint32_t group = 0; order && group < count; group++)
        order[group] =
            (Keyed){rank ? rank[colouring->colour[group]]
                         : -unavoidable_congestion(colouring, colouring_group(colouring, group)),
                    group};
    bool ok = windows && order && sort_by_key(context, order, count, sizeof *order);
    for (uint32_t i = 0; ok && i < count; i++) {
        uint32_t group = order[i].index, item = colouring->item[group];
        ok = fit(colouring, windows, group,
                 rank ? (Run){item, item + 1} : colouring_group(colouring, group), context);
        /* A window forgets only colours below the one that it has just taken. */
        ASSERT(!ok || !rank || colouring->colour[group] <= order[i].key);
    }
    if (ok)
        colouring_recount(colouring);
    pool_clear(&pool);
    return ok;
}

bool first_fit_start(Colouring *colouring, Pool *pool) {
    colouring->item = pool_indices(pool, colouring->items.group_count);
    colouring->colour = pool_indices(pool, colouring->items.group_count);
    return colouring->item && colouring->colour && fit_all(colouring, NULL, pool->context);
}

bool first_fit_reorder(Colouring *colouring, const uint32_t *rank, Context *context) {
    return fit_all(colouring, rank, context);
}
