#include "colouring/first_fit.h"

#include "base/bitset.h"
#include "base/integers.h"

/* The arcs across the cut get the first colours, in the order in which they want them back. */
static uint32_t sweep(const Cut *cut, uint32_t *colour, Pool *pool) {
    uint32_t count = cut->arcs.count, lent = 0;
    Keyed *due = pool_alloc(pool, count, sizeof *due);
    Word *unused = bitset_create(pool, count);
    if (!due || !unused)
        return NONE;
    for (const Keyed *start = cut->starts; start < cut->starts + count; start++)
        if (arc_crosses(cut_arc(cut, start->index))) {
            due[lent] = *start;
            colour[start->index] = lent++;
        }
    uint32_t used = lent, ended = 0, lowest = lent; /* no colour below that is free */
    for (const Keyed *start = cut->starts; start < cut->starts + count; start++) {
        Arc arc = cut_arc(cut, start->index);
        for (; ended < count && cut->lasts[ended].key < arc.start; ended++) {
            bitset_add(unused, colour[cut->lasts[ended].index]);
            lowest = (uint32_t)least(lowest, colour[cut->lasts[ended].index]);
        }
        if (arc_crosses(arc))
            continue;
        uint32_t from = (uint32_t)greatest(lowest, first_after(due, lent, arc.last));
        uint32_t found = bitset_next(unused, bitset_words(used), from);
        found = colour[start->index] = found == NONE ? used++ : found;
        bitset_remove(unused, found);
        lowest = from == lowest ? found + 1 : lowest;
        if (!context_work(pool->context, 60 + (found - from) / 64))
            return NONE;
    }
    return used;
}

uint32_t first_fit(ArcList arcs, int64_t at, uint32_t *colour, Context *context) {
    Pool pool = {.context = context};
    Cut cut = {arcs, .at = at};
    uint32_t used = cut_open(&cut, &pool) ? sweep(&cut, colour, &pool) : NONE;
    pool_clear(&pool);
    return used;
}
