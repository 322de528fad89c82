#include "graph/poset.h"

#include <string.h>

/* The heaviest chain that ends in a vertex. */
typedef struct {
    int64_t weight;
    uint32_t below;
    uint32_t best_so_far; /* among the vertices up to this one */
} PosetLink;

static bool link_up(const BitMatrix *conflicts, uint32_t top, PosetLink *links, Budget *budget) {
    const Word *row = bit_matrix_row(conflicts, top);
    uint32_t first = bitset_next(row, conflicts->words, 0);
    uint32_t best = first ? links[first - 1].best_so_far : NONE;
    int64_t most = first ? links[best].weight : -1;
    for (uint32_t word = first / 64; word * 64 < top; word++) {
        for (Word bits = ~row[word] & range_mask(word, first, top); bits; bits &= bits - 1) {
            uint32_t below = word * 64 + lowest_bit(bits);
            if (links[below].weight > most)
                most = links[best = below].weight;
        }
    }
    links[top] = (PosetLink){best == NONE ? 0 : most, best, top};
    return budget_spend(budget, 15 + first / 64 + top - first);
}

static bool find_chain(const BitMatrix *conflicts, const int64_t *weight, PosetLink *links,
                       Budget *budget, Word *chain) {
    uint32_t best = NONE;
    for (uint32_t top = 0; top < conflicts->count; top++) {
        if (!link_up(conflicts, top, links, budget))
            return false;
        links[top].weight += weight[top];
        if (best == NONE || links[top].weight > links[best].weight)
            best = top;
        links[top].best_so_far = best;
    }
    for (; best != NONE; best = links[best].below)
        bitset_add(chain, best);
    return true;
}

bool poset_heaviest_chain(const BitMatrix *conflicts, const int64_t *weight, Budget *budget,
                          Word *chain) {
    Pool pool = {.context = budget->context};
    PosetLink *links = pool_alloc(&pool, conflicts->count, sizeof *links);
    bool ok = links && find_chain(conflicts, weight, links, budget, chain);
    pool_clear(&pool);
    return ok;
}

typedef struct {
    const BitMatrix *conflicts;
    const Word *members;
    Budget *budget;
    uint32_t *above, *below; /* the neighbours in the chain, or NONE */
    Word *bottoms;           /* the members with none below */

    /* A phase grows a forest of alternating paths from the tops of all chains. */
    Word *unreached;
    uint32_t *reached_from, *root, *queue;
    uint32_t tail;
} Matching;

/* The first member of `set` from `from` on that does not conflict with `vertex`, or NONE. */
static uint32_t next_above(const Matching *matching, uint32_t vertex, const Word *set,
                           uint32_t from) {
    const Word *row = bit_matrix_row(matching->conflicts, vertex);
    Word wanted = ~(Word)0 << (from % 64);
    for (uint32_t word = from / 64; word < matching->conflicts->words; word++, wanted = ~(Word)0)
        if (set[word] & ~row[word] & wanted)
            return word * 64 + lowest_bit(set[word] & ~row[word] & wanted);
    return NONE;
}

static void augment(Matching *matching, uint32_t lower, uint32_t upper) {
    bitset_remove(matching->bottoms, upper);
    bitset_remove(matching->unreached, upper);
    for (;;) {
        uint32_t released = matching->above[lower];
        matching->above[lower] = upper;
        matching->below[upper] = lower;
        if (released == NONE)
            return;
        upper = released;
        lower = matching->reached_from[released];
    }
}

/* True if it joined two chains. */
static bool grow(Matching *matching, uint32_t lower) {
    uint32_t upper = next_above(matching, lower, matching->bottoms, lower);
    if (upper != NONE) {
        augment(matching, lower, upper);
        return true;
    }
    for (upper = lower;
         (upper = next_above(matching, lower, matching->unreached, upper)) != NONE;) {
        bitset_remove(matching->unreached, upper);
        matching->reached_from[upper] = lower;
        matching->root[matching->below[upper]] = matching->root[lower];
        matching->queue[matching->tail++] = matching->below[upper];
    }
    return false;
}

/* A tree that has been augmented rests until the next phase. */
static bool run_phase(Matching *matching, bool *joined) {
    size_t words = matching->conflicts->words;
    memcpy(matching->unreached, matching->members, words * sizeof(Word));
    matching->tail = 0;
    for (uint32_t top = 0; (top = bitset_next(matching->members, words, top)) != NONE; top++)
        if (matching->above[top] == NONE)
            matching->queue[matching->tail++] = matching->root[top] = top;
    *joined = false;
    for (uint32_t head = 0; head < matching->tail; head++) {
        uint32_t lower = matching->queue[head];
        if (matching->above[matching->root[lower]] == NONE && grow(matching, lower))
            *joined = true;
        if (!budget_spend(matching->budget, 30 + words))
            return false;
    }
    return true;
}

static bool match(Matching *matching) {
    memcpy(matching->bottoms, matching->members, matching->conflicts->words * sizeof(Word));
    for (bool joined = true; joined;)
        if (!run_phase(matching, &joined))
            return false;
    return true;
}

static uint32_t number_chains(const Matching *matching, uint32_t *chain_of) {
    size_t words = matching->conflicts->words;
    uint32_t count = 0;
    for (uint32_t i = 0; (i = bitset_next(matching->members, words, i)) != NONE; i++)
        chain_of[i] = matching->below[i] == NONE ? count++ : chain_of[matching->below[i]];
    return count;
}

bool poset_cover(const BitMatrix *conflicts, const Word *members, Budget *budget,
                 uint32_t *chain_of, uint32_t *chain_count) {
    Pool pool = {.context = budget->context};
    uint32_t count = conflicts->count;
    Matching matching = {
        conflicts,
        members,
        budget,
        .above = pool_indices(&pool, count),
        .below = pool_indices(&pool, count),
        .bottoms = bitset_create(&pool, count),
        .unreached = bitset_create(&pool, count),
        .reached_from = pool_indices(&pool, count),
        .root = pool_indices(&pool, count),
        .queue = pool_indices(&pool, count),
    };
    bool ok = context_ok(pool.context) && match(&matching);
    if (ok)
        *chain_count = number_chains(&matching, chain_of);
    pool_clear(&pool);
    return ok;
}

typedef struct {
    uint32_t first, middle, end;
} ClassSplit;

/* The order is cut into classes, each a range of places. */
typedef struct {
    const BitMatrix *conflicts;
    Budget *budget;
    uint32_t *order;
    uint32_t *end; /* by the place where a class begins */
    Word *open;    /* the places where a class of several vertices begins */
    ClassSplit
        *splits; /* whose halves have yet to refine each other; there are fewer than n in all */
    uint32_t split_count;
} Partition;

static void set_class(Partition *partition, uint32_t first, uint32_t end) {
    partition->end[first] = end;
    if (end - first > 1)
        bitset_add(partition->open, first);
    else
        bitset_remove(partition->open, first);
}

static void split(Partition *partition, uint32_t first, uint32_t middle) {
    uint32_t end = partition->end[first];
    if (middle == first || middle == end)
        return;
    set_class(partition, first, middle);
    set_class(partition, middle, end);
    partition->splits[partition->split_count++] = (ClassSplit){first, middle, end};
}

static void swap(uint32_t *order, uint32_t a, uint32_t b) {
    uint32_t vertex = order[a];
    order[a] = order[b];
    order[b] = vertex;
}

/* Splits each class in first..end-1, so that the rivals of the vertex at `place` lie nearer to it
 * than the others do. */
static bool refine(Partition *partition, uint32_t place, uint32_t first, uint32_t end) {
    uint32_t *order = partition->order;
    const Word *rivals = bit_matrix_row(partition->conflicts, order[place]);
    bool rivals_first = place < first;
    uint64_t work = 10 + (end - first) / 64;
    for (uint32_t at = first; (at = bitset_first_in(partition->open, at, end)) != NONE;) {
        uint32_t middle = at, class_end = partition->end[at];
        for (uint32_t i = at; i < class_end; i++)
            if (bitset_has(rivals, order[i]) == rivals_first)
                swap(order, i, middle++);
        split(partition, at, middle);
        work += 8 + class_end - at;
        at = class_end;
    }
    return budget_spend(partition->budget, work);
}

static bool refine_by_all(Partition *partition, uint32_t from, uint32_t to, uint32_t first,
                          uint32_t end) {
    for (; from < to && bitset_first_in(partition->open, first, end) != NONE; from++)
        if (!refine(partition, from, first, end))
            return false;
    return true;
}

static bool search_breadth_first(Partition *partition, uint32_t *visit) {
    uint32_t count = partition->conflicts->count;
    set_class(partition, 0, count);
    for (uint32_t place = 0; place < count; place++) {
        visit[partition->order[place]] = place;
        split(partition, place, place + 1);
        if (!refine(partition, place, place + 1, count))
            return false;
    }
    partition->split_count = 0;
    return true;
}

/* A class that no vertex splits is a module, and the vertex of it that was visited last can come
 * first in it. Every other split is forced. */
static bool orient(Partition *partition, const uint32_t *visit) {
    uint32_t count = partition->conflicts->count, *order = partition->order;
    set_class(partition, 0, count);
    for (uint32_t at = 0; (at = bitset_first_in(partition->open, at, count)) != NONE;) {
        for (uint32_t i = at + 1; i < partition->end[at]; i++)
            if (visit[order[i]] > visit[order[at]])
                swap(order, i, at);
        split(partition, at, at + 1);
        while (partition->split_count) {
            ClassSplit next = partition->splits[--partition->split_count];
            if (!refine_by_all(partition, next.first, next.middle, next.middle, next.end) ||
                !refine_by_all(partition, next.middle, next.end, next.first, next.middle))
                return false;
        }
    }
    return true;
}

bool orientation_find(const BitMatrix *conflicts, Budget *budget, uint32_t *order) {
    Pool pool = {.context = budget->context};
    uint32_t count = conflicts->count, *visit = pool_indices(&pool, count);
    Partition partition = {conflicts,
                           budget,
                           order,
                           pool_indices(&pool, count),
                           bitset_create(&pool, count),
                           pool_alloc(&pool, count, sizeof(ClassSplit)),
                           0};
    for (uint32_t i = 0; i < count; i++)
        order[i] = i;
    bool ok = context_ok(pool.context) &&
              (!count || (search_breadth_first(&partition, visit) && orient(&partition, visit)));
    pool_clear(&pool);
    return ok;
}

/* Only the direct successors b of a need testing: the others follow some b, and are tested from
 * there. Nothing after a's last conflict matters. `left` is room for a row. */
static Verdict check_from(const BitMatrix *conflicts, uint32_t a, Word *left, Budget *budget,
                          uint32_t witness[3]) {
    const Word *of_a = bit_matrix_row(conflicts, a);
    uint32_t words = (uint32_t)conflicts->words, count = conflicts->count;
    while (!of_a[words - 1])
        words--;
    for (uint32_t word = a / 64; word < words; word++)
        left[word] = ~of_a[word] & range_mask(word, a, count);
    for (uint32_t b = a; (b = bitset_next(left, words, b + 1)) != NONE;) {
        const Word *of_b = bit_matrix_row(conflicts, b);
        Word later = range_mask(b / 64, b, count);
        for (uint32_t word = b / 64; word < words; word++, later = ~(Word)0) {
            Word wrong = of_a[word] & ~of_b[word] & later;
            if (wrong) {
                witness[0] = a;
                witness[1] = b;
                witness[2] = word * 64 + lowest_bit(wrong);
                return VERDICT_NO;
            }
            left[word] &= of_b[word];
        }
        if (!budget_spend(budget, 10 + words - b / 64))
            return VERDICT_UNKNOWN;
    }
    return budget_spend(budget, 10 + conflicts->words) ? VERDICT_YES : VERDICT_UNKNOWN;
}

Verdict orientation_check(const BitMatrix *conflicts, Budget *budget, uint32_t witness[3]) {
    Pool pool = {.context = budget->context};
    Word *left = bitset_create(&pool, conflicts->count);
    Verdict verdict = left ? VERDICT_YES : VERDICT_UNKNOWN;
    for (uint32_t a = 0; a < conflicts->count && verdict == VERDICT_YES; a++)
        verdict = check_from(conflicts, a, left, budget, witness);
    pool_clear(&pool);
    return verdict;
}
