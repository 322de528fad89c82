#include "colouring/fractional_bound.h"

#define FULL_WEIGHT (INT64_C(1) << 30)

/* At each fineness there are enough steps for weights to move by a factor of about e^ROUNDS. */
enum { COARSEST = 2, FINEST = 9, ROUNDS = 8 };

bool fractional_bound_start(FractionalBound *fractional, Pool *pool, ArcList arcs) {
    Cut cut = {.arcs = arcs};
    *fractional = (FractionalBound){pool_alloc(pool, arcs.count, sizeof(Weighted)), arcs.count,
                                    pool_zeroed(pool, (size_t)arcs.count + 1, sizeof(int64_t)),
                                    .fineness = COARSEST};
    if (!fractional->arcs || !fractional->best || !cut_open(&cut, pool))
        return false;
    for (uint32_t i = 0; i < arcs.count; i++) {
        Arc arc = cut_arc(&cut, cut.lasts[i].index);
        fractional->arcs[i] =
            (Weighted){arc, FULL_WEIGHT, first_after(cut.lasts, arcs.count, arc.start - 1)};
    }
    return context_work(pool->context, 50 * (uint64_t)arcs.count);
}

/* A set has at most one arc across the cut. This is the heaviest with that one, or with NONE. */
static int64_t heaviest_with(FractionalBound *fractional, uint32_t across, uint32_t *end) {
    const Weighted *arcs = fractional->arcs;
    int64_t *best = fractional->best, after = across == NONE ? -1 : arcs[across].arc.last;
    *end = across == NONE ? fractional->count : arcs[across].before;
    for (uint32_t i = 0; i < *end; i++) {
        bool fits = arcs[i].arc.start > after && !arc_crosses(arcs[i].arc);
        best[i + 1] = fits ? greatest(best[i], best[arcs[i].before] + arcs[i].weight) : best[i];
    }
    return best[*end] + (across == NONE ? 0 : arcs[across].weight);
}

static void lighten(FractionalBound *fractional, uint32_t arc) {
    fractional->arcs[arc].weight -= fractional->arcs[arc].weight >> fractional->fineness;
}

/* Lightens the heaviest set, and returns what it weighed; or 0 if the budget ends first. */
static int64_t lighten_heaviest(FractionalBound *fractional, Budget *budget) {
    uint32_t across = NONE, end;
    int64_t most = heaviest_with(fractional, NONE, &end);
    for (uint32_t i = 0; i < fractional->count; i++) {
        if (!arc_crosses(fractional->arcs[i].arc))
            continue;
        int64_t weight = heaviest_with(fractional, i, &end);
        across = weight > most ? i : across;
        most = greatest(most, weight);
        if (!budget_spend(budget, 10 + 2 * (uint64_t)end))
            return 0;
    }
    heaviest_with(fractional, across, &end);
    while (end) {
        bool is_member = fractional->best[end] > fractional->best[end - 1];
        if (is_member)
            lighten(fractional, end - 1);
        end = is_member ? fractional->arcs[end - 1].before : end - 1;
    }
    if (across != NONE)
        lighten(fractional, across);
    return most;
}

/* Doubles the weights when there is room, so that they keep their precision. */
static int64_t total_weight(FractionalBound *fractional) {
    int64_t total = 0, most = 0;
    for (uint32_t i = 0; i < fractional->count; i++) {
        total += fractional->arcs[i].weight;
        most = greatest(most, fractional->arcs[i].weight);
    }
    if (most > FULL_WEIGHT / 2)
        return total;
    for (uint32_t i = 0; i < fractional->count; i++)
        fractional->arcs[i].weight *= 2;
    return 2 * total;
}

uint32_t fractional_bound_raise(FractionalBound *fractional, uint32_t bound, uint32_t wanted,
                                Budget *budget) {
    while (!fractional->is_done && bound < wanted &&
           budget_spend(budget, 20 + 8 * (uint64_t)fractional->count)) {
        int64_t total = total_weight(fractional), most = lighten_heaviest(fractional, budget);
        if (!most)
            break;
        bound = (uint32_t)greatest(bound, (total - 1) / most + 1);
        if (++fractional->steps >= ((uint64_t)ROUNDS * wanted << fractional->fineness)) {
            fractional->steps = 0;
            fractional->is_done = ++fractional->fineness > FINEST;
        }
    }
    return bound;
}
