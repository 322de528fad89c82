#include "colouring/arcs.h"

#include "base/integers.h"
#include "base/sort.h"

/* Arcs as they lie once their circle is cut open, in the order of their first and of their last
 * ticks. A line stays as it is. */
typedef struct {
    ArcList arcs;
    int64_t at; /* the first tick after the cut, which becomes 0 */
    Keyed *starts, *lasts;
} Cut;

static Arc cut_arc(const Cut *cut, uint32_t index) {
    Arc arc = cut->arcs.at[index];
    int64_t period = cut->arcs.period;
    return period ? (Arc){floor_modulo(arc.start - cut->at, period),
                          floor_modulo(arc.last - cut->at, period)}
                  : arc;
}

/* Whether an arc from cut_arc() lies across the cut. */
static bool arc_crosses(Arc arc) {
    return arc.last < arc.start;
}

static bool cut_open(Cut *cut, Pool *pool) {
    uint32_t count = cut->arcs.count;
    cut->starts = pool_alloc(pool, count, sizeof(Keyed));
    cut->lasts = pool_alloc(pool, count, sizeof(Keyed));
    if (!cut->starts || !cut->lasts)
        return false;
    for (uint32_t i = 0; i < count; i++) {
        Arc arc = cut_arc(cut, i);
        cut->starts[i] = (Keyed){arc.start, i};
        cut->lasts[i] = (Keyed){arc.last, i};
    }
    return sort_by_key(pool->context, cut->starts, count, sizeof(Keyed)) &&
           sort_by_key(pool->context, cut->lasts, count, sizeof(Keyed));
}

static uint32_t count_load(const Cut *cut) {
    uint32_t count = cut->arcs.count, across = 0, most = 0, ended = 0;
    for (uint32_t i = 0; i < count; i++)
        across += arc_crosses(cut_arc(cut, i));
    for (uint32_t started = 1; started <= count; started++) {
        while (ended < count && cut->lasts[ended].key < cut->starts[started - 1].key)
            ended++;
        most = (uint32_t)greatest(most, across + started - ended);
    }
    return most;
}

uint32_t arcs_load(ArcList arcs, Context *context) {
    Pool pool = {.context = context};
    Cut cut = {.arcs = arcs};
    uint32_t load = cut_open(&cut, &pool) ? count_load(&cut) : NONE;
    pool_clear(&pool);
    return load;
}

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
        uint32_t from = (uint32_t)greatest(lowest, search_by_key(due, lent, sizeof *due, arc.last));
        uint32_t found = bitset_next(unused, bitset_words(used), from);
        found = colour[start->index] = found == NONE ? used++ : found;
        bitset_remove(unused, found);
        lowest = from == lowest ? found + 1 : lowest;
        if (!context_work(pool->context, 60 + (found - from) / 64))
            return NONE;
    }
    return used;
}

uint32_t arcs_first_fit(ArcList arcs, int64_t at, uint32_t *colour, Context *context) {
    Pool pool = {.context = context};
    Cut cut = {arcs, .at = at};
    uint32_t used = cut_open(&cut, &pool) ? sweep(&cut, colour, &pool) : NONE;
    pool_clear(&pool);
    return used;
}

/* A set has at most one arc across the cut. This is the heaviest with that one, or with NONE. */
static int64_t heaviest_with(const ArcSets *sets, const int64_t *weight, uint32_t across,
                             uint32_t *end) {
    const SortedArc *arcs = sets->arcs;
    int64_t *best = sets->best, after = across == NONE ? -1 : arcs[across].arc.last;
    uint32_t count = *end = across == NONE ? sets->count : arcs[across].before;
    for (uint32_t i = 0; i < count; i++) {
        bool fits = arcs[i].arc.start > after && !arc_crosses(arcs[i].arc);
        best[i + 1] =
            fits ? greatest(best[i], best[arcs[i].before] + weight[arcs[i].index]) : best[i];
    }
    return best[count] + (across == NONE ? 0 : weight[arcs[across].index]);
}

static bool find_heaviest(HeaviestSet *set, const int64_t *weight, Budget *budget) {
    const ArcSets *sets = (const ArcSets *)set;
    uint32_t across = NONE, end;
    set->bound = heaviest_with(sets, weight, NONE, &end);
    for (uint32_t i = 0; i < sets->count; i++) {
        if (!arc_crosses(sets->arcs[i].arc))
            continue;
        int64_t most = heaviest_with(sets, weight, i, &end);
        across = most > set->bound ? i : across;
        set->bound = greatest(set->bound, most);
        if (!budget_spend(budget, 10 + 2 * (uint64_t)end))
            return false;
    }
    heaviest_with(sets, weight, across, &end);
    set->items.count = 0;
    while (end) {
        bool is_member = sets->best[end] > sets->best[end - 1];
        if (is_member)
            set->items.at[set->items.count++] = sets->arcs[end - 1].index;
        end = is_member ? sets->arcs[end - 1].before : end - 1;
    }
    if (across != NONE)
        set->items.at[set->items.count++] = sets->arcs[across].index;
    return true;
}

bool arc_sets_create(ArcSets *sets, Pool *pool, ArcList arcs) {
    Cut cut = {.arcs = arcs};
    *sets = (ArcSets){{find_heaviest, .items.at = pool_indices(pool, arcs.count)},
                      pool_alloc(pool, arcs.count, sizeof(SortedArc)),
                      arcs.count,
                      pool_zeroed(pool, (size_t)arcs.count + 1, sizeof(int64_t))};
    if (!context_ok(pool->context) || !cut_open(&cut, pool))
        return false;
    for (uint32_t i = 0; i < arcs.count; i++) {
        Arc arc = cut_arc(&cut, cut.lasts[i].index);
        uint32_t before = search_by_key(cut.lasts, arcs.count, sizeof(Keyed), arc.start - 1);
        sets->arcs[i] = (SortedArc){arc, cut.lasts[i].index, before};
    }
    return context_work(pool->context, 50 * (uint64_t)arcs.count);
}
