#include "colouring/first_fit.h"

#include "base/assert.h"
#include "base/integers.h"
#include "base/sort.h"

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
