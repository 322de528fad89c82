#include "packing/cuts/zero_half_cut.h"

/* A step of the improvement looks for the clique with the largest share among some items of a
 * support.
 *
 * It takes the item that costs least beside its own share, counting as its cost the shares of all
 * that it rules out, and so on. Greedy, so it can miss the best. O(n^2) for n items, of which it
 * looks at the heaviest MAX_CANDIDATES. */
enum { MAX_CANDIDATES = 128, WORDS = MAX_CANDIDATES / 64 };

typedef struct {
    uint32_t count;
    uint32_t items[MAX_CANDIDATES];
    double share; /* of them all */
} HeavyClique;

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

static void heaviest_clique(Support *support, const RowDraft *among, HeavyClique *clique) {
    Candidates all;
    double least_share = 0;
    while (!gather(&all, support, among, least_share))
        least_share = least_share * 1.5 + 0.004;
    for (uint32_t a = 0, own = 0; a < all.count && own < all.word_count; a++) {
        own += own + 1 < all.word_count && all.place[own] != all.item[a] / 64;
        compare(&all, support, a, own);
    }
    clique->count = 0;
    clique->share = 0;
    grow(&all, clique, &support->work);
}

#define LEAST_EXCESS 0.025
#define LEAST_GAIN 0.002
#define ROUNDING 1e-6

bool zero_half_cut_create(OddCycle *cycle, Support *support) {
    Pool *pool = &support->pool;
    uint32_t count = support->graph->items.count;
    *cycle = (OddCycle){support, .is_odd = bitset_create(pool, count)};
    for (size_t i = 0; i < MAX_CYCLE_LENGTH; i++)
        row_draft_create(&cycle->joinable[i], pool, count);
    for (size_t i = 0; i < COUNT_OF(cycle->counted); i++)
        row_draft_create(&cycle->counted[i], pool, count);
    support->work += 500 + count / 16;
    return row_draft_create(&cycle->odd, pool, count) && context_ok(pool->context);
}

/* Takes a clique into the count or out of it. Returns the share of its items that are now even. */
static double toggle(OddCycle *cycle, const Indices *clique) {
    double even = 0;
    for (size_t i = 0; i < clique->count; i++) {
        uint32_t item = clique->at[i];
        even += bitset_has(cycle->is_odd, item) * cycle->support->share[item];
        cycle->is_odd[item / 64] ^= (Word)1 << item % 64;
    }
    cycle->support->work += 2 * clique->count;
    return even;
}

static void list_odd(OddCycle *cycle) {
    row_draft_clear(&cycle->odd);
    for (uint32_t j = 0; j < cycle->length; j++) {
        for (size_t i = 0; i < cycle->cliques[j].count; i++) {
            uint32_t word = cycle->cliques[j].at[i] / 64;
            if (!cycle->odd.set[word] && cycle->is_odd[word])
                row_draft_add_word(&cycle->odd, word, cycle->is_odd[word]);
        }
        cycle->support->work += cycle->cliques[j].count;
    }
}

static bool append(OddCycle *cycle, Indices *clique, const HeavyClique *more) {
    if (!array_reserve(&cycle->support->pool, clique, clique->count + more->count + 1))
        return false;
    memcpy(clique->at + clique->count, more->items, more->count * sizeof *more->items);
    clique->count += more->count;
    return true;
}

/* The items that make it maximal add nothing yet, but the other cliques may then take them up. */
static bool extend(OddCycle *cycle, Indices *clique) {
    Support *support = cycle->support;
    HeavyClique rest;
    if (!clique->count)
        return true;
    support_begin(support, cycle->joinable, clique->at[0], support->used);
    for (size_t i = 1; i < clique->count && cycle->joinable->count; i++)
        support_narrow(support, cycle->joinable, clique->at[i]);
    heaviest_clique(support, cycle->joinable, &rest);
    return append(cycle, clique, &rest);
}

static bool replace(OddCycle *cycle, Indices *clique, const HeavyClique *core) {
    clique->count = 0;
    return append(cycle, clique, core) && extend(cycle, clique);
}

/* An origin has each item that counted, above a bit for each clique that it was in. Graphs with
 * too many items for that get no cuts: see relaxation_cut(). */
bool zero_half_cut_recall(OddCycle *cycle, const CutPool *cuts, uint32_t index) {
    Support *support = cycle->support;
    List origin = lists_get(&cuts->origins, index);
    cycle->length = 2 * cuts->list.at[index].capacity + 1;
    for (uint32_t i = 0; i < origin.count; i++, support->work += 8) {
        uint32_t item = origin.at[i] >> MAX_CYCLE_LENGTH,
                 in = origin.at[i] % (1U << MAX_CYCLE_LENGTH);
        for (; in && bitset_has(support->used, item); in &= in - 1)
            if (!array_push(&support->pool, &cycle->cliques[lowest_bit(in)], item))
                return false;
    }
    for (uint32_t j = 0; j < cycle->length; j++)
        if (!extend(cycle, &cycle->cliques[j]))
            return false;
    return true;
}

/* Returns by how much the shares exceed the capacity. */
static double improve(OddCycle *cycle) {
    uint32_t capacity = cycle->length / 2;
    double excess = -(double)capacity;
    for (uint32_t j = 0; j < cycle->length; j++)
        excess += toggle(cycle, &cycle->cliques[j]);
    for (uint32_t j = 0, idle = 0; idle < cycle->length && context_ok(cycle->support->pool.context);
         j = (j + 1) % cycle->length) {
        Indices *clique = &cycle->cliques[j];
        HeavyClique core;
        double whole = 0;
        for (size_t i = 0; i < clique->count; i++)
            whole += cycle->support->share[clique->at[i]];
        double counted = whole - toggle(cycle, clique);
        list_odd(cycle);
        heaviest_clique(cycle->support, &cycle->odd, &core);
        idle = core.share > counted + LEAST_GAIN ? 1 : idle + 1;
        if (core.share > counted + ROUNDING && replace(cycle, clique, &core))
            excess += core.share - counted;
        toggle(cycle, clique);
    }
    return excess;
}

/* Puts an item into as many pairs of cliques as `fits` allows, and counts it once for each. */
static void admit(OddCycle *cycle, uint32_t item, uint32_t fits) {
    for (RowDraft *level = cycle->counted; fits & (fits - 1); level++) {
        for (int side = 0; side < 2; side++, fits &= fits - 1)
            support_narrow(cycle->support, &cycle->joinable[lowest_bit(fits)], item);
        row_draft_add(level, item);
    }
}

static uint32_t joinable_by(const OddCycle *cycle, uint32_t item) {
    uint32_t fits = 0;
    for (uint32_t j = 0; j < cycle->length; j++)
        fits |= (uint32_t)bitset_has(cycle->joinable[j].set, item) << j;
    return fits;
}

/* Lists in `odd` the items that are in two of the sets `joinable`, and are not counted yet. */
static void list_shared(OddCycle *cycle) {
    row_draft_clear(&cycle->odd);
    for (uint32_t j = 1; j < cycle->length; j++) {
        for (uint32_t i = 0; i < cycle->joinable[j].count; i++) {
            uint32_t word = cycle->joinable[j].touched[i];
            Word earlier = 0;
            for (uint32_t k = 0; k < j; k++)
                earlier |= cycle->joinable[k].set[word];
            earlier &= cycle->joinable[j].set[word] & ~cycle->counted->set[word];
            if (earlier)
                row_draft_add_word(&cycle->odd, word, earlier);
            cycle->support->work += 2 + j;
        }
    }
}

/* Cuts each clique down to the items that count, so that it has room for more. */
static bool trim(OddCycle *cycle, Lists *origins, Pool *pool) {
    Support *support = cycle->support;
    for (uint32_t j = 0; j < cycle->length; j++) {
        row_draft_clear(&cycle->joinable[j]);
        for (; cycle->cliques[j].count; support->work += 2)
            row_draft_add(&cycle->joinable[j], cycle->cliques[j].at[--cycle->cliques[j].count]);
    }
    list_shared(cycle);
    if (!support_queue(support, &cycle->odd))
        return false;
    for (size_t i = 0; i < support->queue.count; i++) {
        uint32_t item = support->queue.at[i].index, fits = joinable_by(cycle, item);
        if (!lists_add(origins, pool, item << MAX_CYCLE_LENGTH | fits))
            return false;
        for (RowDraft *level = cycle->counted; fits & (fits - 1); level++) {
            for (int side = 0; side < 2; side++, fits &= fits - 1)
                cycle->cliques[lowest_bit(fits)].at[cycle->cliques[lowest_bit(fits)].count++] =
                    item;
            row_draft_add(level, item);
        }
    }
    return true;
}

static bool lift(OddCycle *cycle) {
    Support *support = cycle->support;
    for (uint32_t j = 0; j < cycle->length; j++) {
        const Indices *clique = &cycle->cliques[j];
        row_draft_clear(&cycle->joinable[j]);
        if (clique->count)
            support_begin(support, &cycle->joinable[j], clique->at[0], support->alive);
        for (size_t i = 1; i < clique->count; i++)
            support_narrow(support, &cycle->joinable[j], clique->at[i]);
    }
    list_shared(cycle);
    if (!support_queue(support, &cycle->odd))
        return false;
    for (size_t i = 0; i < support->queue.count; i++, support->work += 10)
        admit(cycle, support->queue.at[i].index, joinable_by(cycle, support->queue.at[i].index));
    return true;
}

bool zero_half_cut_add(OddCycle *cycle, CutPool *cuts, Pool *pool) {
    bool is_overfull = improve(cycle) >= LEAST_EXCESS;
    for (uint32_t j = 0; j < cycle->length; j++)
        toggle(cycle, &cycle->cliques[j]);
    bool ok = !is_overfull || (trim(cycle, &cuts->origins, pool) && lift(cycle) &&
                               cut_pool_add_levels(cuts, pool, cycle->counted, cycle->length / 2));
    while (cycle->length)
        cycle->cliques[--cycle->length].count = 0;
    return ok && context_ok(pool->context);
}
