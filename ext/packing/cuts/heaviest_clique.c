#include "packing/cuts/heaviest_clique.h"

enum { WORDS = MAX_CANDIDATES / 64 };

_Static_assert(WORDS == 2, "take_harmless() names both words");

typedef struct {
    Word word[WORDS];
} Few;

/* The candidates, numbered from 0 in the order of the words that hold them. */
typedef struct {
    uint32_t count, word_count;
    uint32_t place[MAX_CANDIDATES]; /* by word */
    Word bits[MAX_CANDIDATES];
    uint8_t number[MAX_CANDIDATES][64];
    uint32_t item[MAX_CANDIDATES];
    float share[MAX_CANDIDATES];
    float cost[MAX_CANDIDATES]; /* the shares of those that fit beside it, less its own */
    Few fits[MAX_CANDIDATES];
} Candidates;

/* False if there are too many above that share. */
static bool gather(Candidates *all, Support *support, const RowDraft *among, double least_share) {
    all->count = all->word_count = 0;
    for (uint32_t i = 0; i < among->count; i++) {
        uint32_t word = among->touched[i];
        Word taken = 0;
        for (Word left = among->set[word]; left; left &= left - 1, support->work += 3) {
            uint32_t item = word * 64 + lowest_bit(left);
            if (support->share[item] <= least_share)
                continue;
            if (all->count == MAX_CANDIDATES)
                return false;
            taken |= left & (0 - left);
            all->number[all->word_count][item % 64] = (uint8_t)all->count;
            all->item[all->count++] = item;
        }
        if (taken) {
            all->place[all->word_count] = word;
            all->bits[all->word_count++] = taken;
        }
    }
    return true;
}

/* Compares one candidate, which is in word `own`, with those before it. */
static void compare(Candidates *all, Support *support, uint32_t a, uint32_t own) {
    uint32_t item = all->item[a];
    float share = all->share[a] = (float)support->share[item], cost = -share;
    uint64_t work = graph_mark_excluded(support->graph, item, support->near);
    Few fits = {{0}};
    for (uint32_t i = 0; i <= own; i++, work += 2) {
        Word left = all->bits[i] & ~support->near[all->place[i]];
        left &= i < own ? ~(Word)0 : ((Word)1 << item % 64) - 1;
        for (; left; left &= left - 1, work++) {
            uint32_t b = all->number[i][lowest_bit(left)];
            bitset_add(fits.word, b);
            bitset_add(all->fits[b].word, a);
            cost += all->share[b];
            all->cost[b] += share;
        }
    }
    graph_unmark_excluded(support->graph, item, support->near);
    all->fits[a] = fits;
    all->cost[a] = cost;
    support->work += work;
}

static uint32_t cheapest(const Candidates *all, const Few *open, uint64_t *work) {
    const float *cost = all->cost;
    uint32_t best = NONE;
    float lowest = 1e30F;
    for (uint32_t word = 0; word < WORDS; word++) {
        for (Word left = open->word[word]; left; left &= left - 1, ++*work) {
            uint32_t a = word * 64 + lowest_bit(left);
            best = cost[a] < lowest ? a : best;
            lowest = cost[a] < lowest ? cost[a] : lowest;
        }
    }
    return best;
}

static void rule_out(Candidates *all, uint32_t a, const Few *open, uint64_t *work) {
    for (uint32_t word = 0; word < WORDS; word++)
        for (Word left = all->fits[a].word[word] & open->word[word]; left;
             left &= left - 1, ++*work)
            all->cost[word * 64 + lowest_bit(left)] -= all->share[a];
    *work += 6;
}

static void take(const Candidates *all, uint32_t a, HeavyClique *clique) {
    clique->items[clique->count++] = all->item[a];
    clique->share += all->share[a];
}

/* An item that rules out none of the open ones is taken at once. */
static void take_harmless(const Candidates *all, Few *open, HeavyClique *clique, uint64_t *work) {
    for (uint32_t word = 0; word < WORDS; word++) {
        Word harmless = 0;
        for (Word left = open->word[word]; left; left &= left - 1, ++*work) {
            const Word *fits = all->fits[word * 64 + lowest_bit(left)].word;
            harmless |=
                (fits[0] & open->word[0]) | (fits[1] & open->word[1]) ? 0 : left & (0 - left);
        }
        open->word[word] &= ~harmless;
        for (; harmless; harmless &= harmless - 1)
            take(all, word * 64 + lowest_bit(harmless), clique);
    }
}

static void grow(Candidates *all, HeavyClique *clique, uint64_t *work) {
    Few open = {{0}}, lost;
    bitset_fill(open.word, all->count);
    for (uint32_t a; (a = cheapest(all, &open, work)) != NONE; *work += 30) {
        take(all, a, clique);
        bitset_remove(open.word, a);
        bitset_and(lost.word, open.word, all->fits[a].word, WORDS);
        bitset_and_not(open.word, open.word, lost.word, WORDS);
        take_harmless(all, &open, clique, work);
        for (uint32_t b = 0; (b = bitset_next(lost.word, WORDS, b)) != NONE; b++)
            rule_out(all, b, &open, work);
    }
}

void heaviest_clique(Support *support, const RowDraft *among, HeavyClique *clique) {
    Candidates all;
    double least_share = 0;
    while (!gather(&all, support, among, least_share))
        least_share = least_share * 1.5 + 0.004;
    for (uint32_t a = 0, own = 0; a < all.count && own < all.word_count; a++) {
        own += all.place[own] != all.item[a] / 64;
        compare(&all, support, a, own);
    }
    clique->count = 0;
    clique->share = 0;
    grow(&all, clique, &support->work);
}
