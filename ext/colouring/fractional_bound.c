#include "colouring/fractional_bound.h"

#define FULL_WEIGHT (INT64_C(1) << 30)

/* At each fineness there are enough steps for weights to move by a factor of about e^ROUNDS. */
enum { COARSEST = 2, FINEST = 9, ROUNDS = 8 };

bool weighing_start(Weighing *weighing, Pool *pool, ArcList arcs) {
    Cut cut = {.arcs = arcs};
    *weighing = (Weighing){pool_alloc(pool, arcs.count, sizeof(Weighted)), arcs.count,
                           pool_zeroed(pool, (size_t)arcs.count + 1, sizeof(int64_t)),
                           .fineness = COARSEST};
    if (!weighing->arcs || !weighing->best || !cut_open(&cut, pool))
        return false;
    for (uint32_t i = 0; i < arcs.count; i++) {
        Arc arc = cut_arc(&cut, cut.lasts[i].index);
        weighing->arcs[i] =
            (Weighted){arc, FULL_WEIGHT, first_after(cut.lasts, arcs.count, arc.start - 1)};
    }
    return context_work(pool->context, 50 * (uint64_t)arcs.count);
}

/* A set has at most one arc across the cut. This is the heaviest with that one, or with NONE. */
static int64_t heaviest_with(Weighing *weighing, uint32_t across, uint32_t *end) {
    const Weighted *arcs = weighing->arcs;
    int64_t *best = weighing->best, after = across == NONE ? -1 : arcs[across].arc.last;
    *end = across == NONE ? weighing->count : arcs[across].before;
    for (uint32_t i = 0; i < *end; i++) {
        bool fits = arcs[i].arc.start > after && !arc_crosses(arcs[i].arc);
        best[i + 1] = fits ? greatest(best[i], best[arcs[i].before] + arcs[i].weight) : best[i];
    }
    return best[*end] + (across == NONE ? 0 : arcs[across].weight);
}

static void lighten(Weighing *weighing, uint32_t arc) {
    weighing->arcs[arc].weight -= weighing->arcs[arc].weight >> weighing->fineness;
}

/* Lightens the heaviest set, and returns what it weighed; or 0 if the budget ends first. */
static int64_t lighten_heaviest(Weighing *weighing, Budget *budget) {
    uint32_t across = NONE, end;
    int64_t most = heaviest_with(weighing, NONE, &end);
    for (uint32_t i = 0; i < weighing->count; i++) {
        if (!arc_crosses(weighing->arcs[i].arc))
            continue;
        int64_t weight = heaviest_with(weighing, i, &end);
        across = weight > most ? i : across;
        most = greatest(most, weight);
        if (!budget_spend(budget, 10 + 2 * (uint64_t)end))
            return 0;
    }
    heaviest_with(weighing, across, &end);
    while (end) {
        bool is_member = weighing->best[end] > weighing->best[end - 1];
        if (is_member)
            lighten(weighing, end - 1);
        end = is_member ? weighing->arcs[end - 1].before : end - 1;
    }
    if (across != NONE)
        lighten(weighing, across);
    return most;
}

/* Doubles the weights when there is room, so that they keep their precision. */
static int64_t total_weight(Weighing *weighing) {
    int64_t total = 0, most = 0;
    for (uint32_t i = 0; i < weighing->count; i++) {
        total += weighing->arcs[i].weight;
        most = greatest(most, weighing->arcs[i].weight);
    }
    if (most > FULL_WEIGHT / 2)
        return total;
    for (uint32_t i = 0; i < weighing->count; i++)
        weighing->arcs[i].weight *= 2;
    return 2 * total;
}

uint32_t weighing_bound(Weighing *weighing, uint32_t bound, uint32_t wanted, Budget *budget) {
    while (!weighing->is_done && bound < wanted &&
           budget_spend(budget, 20 + 8 * (uint64_t)weighing->count)) {
        int64_t total = total_weight(weighing), most = lighten_heaviest(weighing, budget);
        if (!most)
            break;
        bound = (uint32_t)greatest(bound, (total - 1) / most + 1);
        if (++weighing->steps >= ((uint64_t)ROUNDS * wanted << weighing->fineness)) {
            weighing->steps = 0;
            weighing->is_done = ++weighing->fineness > FINEST;
        }
    }
    return bound;
}
