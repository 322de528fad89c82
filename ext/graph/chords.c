#include "graph/chords.h"

#include "base/integers.h"
#include "base/sort.h"

uint32_t chords_before(const Chord *chords, uint32_t count, uint32_t point) {
    uint32_t low = 0;
    while (low < count) {
        uint32_t middle = low + (count - low) / 2;
        if (chords[middle].high < point)
            low = middle + 1;
        else
            count = middle;
    }
    return low;
}

typedef struct {
    const Chord *chords;
    uint32_t count;
    Budget *budget;
    uint32_t *before; /* by chord: how many end before it begins */
    int64_t *full;    /* by chord: its weight, and that of the best chords within it */
    int64_t *best;    /* of the chords before this one, in the latest ChordSpan */
} Nesting;

/* The chords first..end-1 that begin at `from` or later. */
typedef struct {
    uint32_t from, first, end;
} ChordSpan;

/* Chord number `count` stands for the whole circle. */
static ChordSpan span_within(const Nesting *nesting, uint32_t outer) {
    if (outer == nesting->count)
        return (ChordSpan){0, 0, outer};
    Chord chord = nesting->chords[outer];
    uint32_t end = chords_before(nesting->chords, outer, chord.high);
    return (ChordSpan){chord.low + 1, chords_before(nesting->chords, end, chord.low + 1), end};
}

static bool weigh_span(const Nesting *nesting, ChordSpan span) {
    int64_t *best = nesting->best;
    best[span.first] = 0;
    for (uint32_t i = span.first; i < span.end; i++)
        best[i + 1] = nesting->chords[i].low < span.from
                          ? best[i]
                          : greatest(best[i], nesting->full[i] + best[nesting->before[i]]);
    return budget_spend(nesting->budget, 100 + 3 * (uint64_t)(span.end - span.first));
}

static bool weigh_chords(const Nesting *nesting, const int64_t *weight) {
    for (uint32_t i = 0; i < nesting->count; i++) {
        ChordSpan span = span_within(nesting, i);
        if (!weigh_span(nesting, span))
            return false;
        nesting->before[i] = chords_before(nesting->chords, i, nesting->chords[i].low);
        nesting->full[i] = weight[i] + nesting->best[span.end];
    }
    return true;
}

/* Weighing a span again is cheaper than keeping all of them. */
static bool choose_within(const Nesting *nesting, uint32_t outer, Word *chosen) {
    ChordSpan span = span_within(nesting, outer);
    if (!weigh_span(nesting, span))
        return false;
    for (uint32_t i = span.end; i > span.first;) {
        i--;
        if (nesting->best[i + 1] > nesting->best[i]) {
            bitset_add(chosen, i);
            i = nesting->before[i];
        }
    }
    return true;
}

bool chords_heaviest(const Chord *chords, const int64_t *weight, uint32_t count, Budget *budget,
                     Word *chosen) {
    Pool pool = {.context = budget->context};
    Nesting nesting = {chords,
                       count,
                       budget,
                       pool_indices(&pool, count),
                       pool_zeroed(&pool, count, sizeof(int64_t)),
                       pool_zeroed(&pool, (size_t)count + 1, sizeof(int64_t))};
    bool ok = context_ok(pool.context) && weigh_chords(&nesting, weight) &&
              choose_within(&nesting, count, chosen);
    for (uint32_t i = count; ok && i--;)
        ok = !bitset_has(chosen, i) || choose_within(&nesting, i, chosen);
    pool_clear(&pool);
    return ok;
}

static bool sort_by_low(const Chord *chords, uint32_t count, Context *context, Keyed *sorted) {
    for (uint32_t i = 0; i < count; i++)
        sorted[i] = (Keyed){chords[i].low, i};
    return sort_by_key(context, sorted, count, sizeof *sorted);
}

/* The arc begins just after the low end of some chord. Those up to that one must then have their
 * high ends in it, and the later ones their low ends alone. Returns its first point, or NONE. */
static uint32_t find_arc(const Chord *chords, const Keyed *sorted, uint32_t count,
                         int64_t *least_high) {
    least_high[count] = INT64_MAX;
    for (uint32_t i = count; i--;)
        least_high[i] = least(least_high[i + 1], chords[sorted[i].index].high);
    int64_t last_inside = sorted[count - 1].key;
    for (uint32_t i = 0; i < count && sorted[i].key < least_high[0]; i++) {
        last_inside = greatest(last_inside, chords[sorted[i].index].high);
        if ((i + 1 == count || sorted[i].key < sorted[i + 1].key) &&
            last_inside < least_high[i + 1])
            return (uint32_t)sorted[i].key + 1;
    }
    return NONE;
}

Verdict chords_separate(const Chord *chords, uint32_t count, Context *context,
                        uint32_t *inner_end) {
    Pool pool = {.context = context};
    Keyed *sorted = pool_alloc(&pool, count, sizeof *sorted);
    int64_t *least_high = pool_alloc(&pool, (size_t)count + 1, sizeof *least_high);
    Verdict verdict = VERDICT_UNKNOWN;
    if (sorted && least_high && sort_by_low(chords, count, context, sorted)) {
        uint32_t from = count ? find_arc(chords, sorted, count, least_high) : 0;
        verdict = from == NONE ? VERDICT_NO : VERDICT_YES;
        for (uint32_t i = 0; i < count; i++)
            inner_end[i] = chords[i].low < from ? chords[i].high : chords[i].low;
    }
    pool_clear(&pool);
    return verdict;
}

/* Counts of high ends by point, as a Fenwick tree. */
typedef struct {
    Context *context;
    int32_t *tree;
    uint32_t size;
    Keyed *sorted;
} Ends;

static void ends_add(const Ends *ends, uint32_t point, int32_t change) {
    for (uint32_t i = point; i < ends->size; i |= i + 1)
        ends->tree[i] += change;
}

static int64_t ends_before(const Ends *ends, uint32_t point) {
    int64_t count = 0;
    for (uint32_t i = point; i; i &= i - 1)
        count += ends->tree[i - 1];
    return count;
}

/* Leaves the tree empty again. Below 0 on failure. */
static int64_t count_crossings(const Ends *ends, const Chord *chords, uint32_t count) {
    const Keyed *sorted = ends->sorted;
    int64_t crossings = 0;
    uint32_t added = 0;
    if (!sort_by_low(chords, count, ends->context, ends->sorted))
        return -1;
    for (uint32_t i = 0; i < count; i++) {
        Chord chord = chords[sorted[i].index];
        for (; sorted[added].key < chord.low; added++)
            ends_add(ends, chords[sorted[added].index].high, 1);
        crossings += greatest(0, ends_before(ends, chord.high) - ends_before(ends, chord.low + 1));
        if (!context_work(ends->context, 100))
            return -1;
    }
    while (added--)
        ends_add(ends, chords[sorted[added].index].high, -1);
    return crossings;
}

Verdict chords_cross(const Chord *chords, const uint32_t *first, uint32_t group_count,
                     uint32_t point_count, Context *context) {
    Pool pool = {.context = context};
    Ends ends = {context, pool_zeroed(&pool, point_count, sizeof(int32_t)), point_count,
                 pool_alloc(&pool, first[group_count], sizeof(Keyed))};
    int64_t between =
        ends.tree && ends.sorted ? count_crossings(&ends, chords, first[group_count]) : 0;
    for (uint32_t group = 0; group < group_count && between > 0 && context_ok(context); group++)
        between -= count_crossings(&ends, chords + first[group], first[group + 1] - first[group]);
    pool_clear(&pool);
    if (!context_ok(context))
        return VERDICT_UNKNOWN;
    return between ? VERDICT_YES : VERDICT_NO;
}
