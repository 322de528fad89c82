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
