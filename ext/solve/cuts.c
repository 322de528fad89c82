#include "solve/cuts.h"

#include "base/random.h"
#include "base/sort.h"

#define LEAST_SHARE 0.002
#define OVERFULL 1.01

typedef struct {
    const Graph *graph;
    const double *share;
    const Tariff *tariff;
    Pool pool;
    Word *support;     /* the items with a share */
    Word *covered;     /* those in a clique found by this call */
    float *rank;       /* of the support: its share, a little shaken so that calls differ */
    RowDraft joinable; /* the items that exclude all members so far */
    RowDraft clique;
    Indices members;
    ARRAY(Keyed) queue;
    uint64_t work;
} Cutter;

static void begin_with(Cutter *cutter, uint32_t item, const Word *within) {
    RowDraft *joinable = &cutter->joinable;
    BitRow rivals = graph_rivals(cutter->graph, item);
    Run siblings = graph_siblings(cutter->graph, item);
    uint32_t next = 0, word = siblings.first / 64;
    row_draft_clear(joinable);
    /* Merged in rising order, which narrow() relies on. */
    while (next < rivals.count || word * 64 < siblings.end) {
        bool is_rival =
            next < rivals.count && (word * 64 >= siblings.end || rivals.place[next] <= word);
        uint32_t place = is_rival ? rivals.place[next] : word++;
        Word bits =
            is_rival ? rivals.bits[next++] : range_mask(place, siblings.first, siblings.end);
        bits &= within ? within[place] : ~(Word)0;
        if (bits)
            row_draft_add_word(joinable, place, bits);
    }
    bitset_remove(joinable->set, item);
    cutter->work += 20 + 5 * (uint64_t)rivals.count;
}

static void narrow(Cutter *cutter, uint32_t item) {
    RowDraft *joinable = &cutter->joinable;
    BitRow rivals = graph_rivals(cutter->graph, item);
    Run siblings = graph_siblings(cutter->graph, item);
    uint32_t kept = 0, next = 0;
    bitset_remove(joinable->set, item);
    for (uint32_t i = 0; i < joinable->count; i++) {
        uint32_t word = joinable->touched[i];
        while (next < rivals.count && rivals.place[next] < word)
            next++;
        joinable->set[word] &=
            range_mask(word, siblings.first, siblings.end) |
            (next < rivals.count && rivals.place[next] == word ? rivals.bits[next] : 0);
        joinable->touched[kept] = word;
        kept += joinable->set[word] != 0;
    }
    cutter->work += 25 + next + 5 * (uint64_t)joinable->count;
    joinable->count = kept;
}

static uint32_t fullest_joinable(Cutter *cutter) {
    const RowDraft *joinable = &cutter->joinable;
    uint32_t best = NONE;
    float highest = 0;
    for (uint32_t i = 0; i < joinable->count; i++) {
        uint32_t word = joinable->touched[i];
        for (Word left = joinable->set[word]; left; left &= left - 1, cutter->work += 4) {
            uint32_t item = word * 64 + lowest_bit(left);
            best = cutter->rank[item] > highest ? item : best;
            highest = cutter->rank[item] > highest ? cutter->rank[item] : highest;
        }
    }
    return best;
}

/* Grows a clique in the support, and returns how full it is. */
static double grow(Cutter *cutter, uint32_t seed) {
    double sum = cutter->share[seed];
    cutter->members.at[0] = seed;
    cutter->members.count = 1;
    begin_with(cutter, seed, cutter->support);
    for (uint32_t item; (item = fullest_joinable(cutter)) != NONE;) {
        cutter->members.at[cutter->members.count++] = item;
        sum += cutter->share[item];
        narrow(cutter, item);
    }
    return sum;
}

static bool queue_joinable(Cutter *cutter) {
    const RowDraft *joinable = &cutter->joinable;
    const Items *items = &cutter->graph->items;
    const Tariff *tariff = cutter->tariff;
    cutter->queue.count = 0;
    for (uint32_t i = 0; i < joinable->count; i++) {
        uint32_t word = joinable->touched[i];
        for (Word left = joinable->set[word]; left; left &= left - 1) {
            uint32_t item = word * 64 + lowest_bit(left);
            int64_t loss = tariff->best[items->group[item]] - tariff->profit[item];
            if (!array_push(&cutter->pool, &cutter->queue,
                            (Keyed){loss >> (tariff->shift * 3 / 4), item}))
                return false;
        }
    }
    cutter->work += 20 * cutter->queue.count;
    return sort_by_key(cutter->pool.context, cutter->queue.at, cutter->queue.count, sizeof(Keyed));
}

static bool make_maximal(Cutter *cutter) {
    begin_with(cutter, cutter->members.at[0], NULL);
    for (size_t i = 0; i < cutter->members.count; i++) {
        uint32_t item = cutter->members.at[i];
        narrow(cutter, item);
        row_draft_add(&cutter->clique, item);
        bitset_add(cutter->covered, item);
    }
    if (!queue_joinable(cutter))
        return false;
    for (size_t i = 0; i < cutter->queue.count; i++) {
        uint32_t item = cutter->queue.at[i].index;
        if (bitset_has(cutter->joinable.set, item)) {
            narrow(cutter, item);
            row_draft_add(&cutter->clique, item);
        }
    }
    return true;
}

static bool cutter_create(Cutter *cutter, uint64_t *random) {
    Pool *pool = &cutter->pool;
    uint32_t count = cutter->graph->items.count;
    cutter->support = bitset_create(pool, count);
    cutter->covered = bitset_create(pool, count);
    cutter->rank = pool_alloc(pool, count, sizeof *cutter->rank);
    if (!row_draft_create(&cutter->joinable, pool, count) ||
        !row_draft_create(&cutter->clique, pool, count) ||
        !array_reserve(pool, &cutter->members, count) || !context_ok(pool->context))
        return false;
    double flat = random_below(random, 300) / 1000.0; /* the more, the less the shares count */
    for (uint32_t item = 0; item < count; item++) {
        if (cutter->share[item] < LEAST_SHARE)
            continue;
        bitset_add(cutter->support, item);
        cutter->rank[item] =
            (float)((cutter->share[item] + flat) * (512 + random_below(random, 512)));
    }
    cutter->work = count;
    return true;
}

static bool find(Cutter *cutter, Quotas *found, Pool *pool, Budget *budget) {
    uint32_t count = cutter->graph->items.count;
    size_t words = bitset_words(count);
    for (uint32_t seed = 0; (seed = bitset_next(cutter->support, words, seed)) != NONE; seed++) {
        if (!budget_spend(budget, cutter->work))
            break;
        cutter->work = 0;
        if (!bitset_has(cutter->covered, seed) && grow(cutter, seed) > OVERFULL &&
            !(make_maximal(cutter) && quotas_add(found, pool, &cutter->clique, 1)))
            return false;
    }
    return context_ok(pool->context);
}

bool cuts_find(Quotas *found, Pool *pool, const Graph *graph, const double *share,
               const Tariff *tariff, uint64_t *random, Budget *budget) {
    Cutter cutter = {graph, share, tariff, .pool.context = pool->context};
    bool ok = cutter_create(&cutter, random) && find(&cutter, found, pool, budget);
    pool_clear(&cutter.pool);
    return ok;
}
