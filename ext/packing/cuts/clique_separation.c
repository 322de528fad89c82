#include "packing/cuts/clique_separation.h"

#include "base/reals.h"

#define OVERFULL 1.01

typedef struct {
    Support *support;
    Word *covered;     /* the items in a clique found by this call */
    RowDraft joinable; /* the items that exclude all members so far */
    RowDraft clique;
    Indices members; /* those with a share */
} CliqueSeparator;

/* Shares are shaken, differently for each clique: by `salt`, and the more the higher `flat` is. */
static uint32_t heaviest_joinable(CliqueSeparator *search, uint64_t salt, double flat) {
    const RowDraft *joinable = &search->joinable;
    uint32_t best = NONE;
    double highest = 0;
    for (uint32_t i = 0; i < joinable->count; i++) {
        uint32_t word = joinable->touched[i];
        for (Word left = joinable->set[word]; left; left &= left - 1, search->support->work += 3) {
            uint32_t item = word * 64 + lowest_bit(left);
            double rank = (search->support->share[item] + flat) * (512 + (int)(item * salt >> 55));
            best = rank > highest ? item : best;
            highest = greater(rank, highest);
        }
    }
    return best;
}

/* Grows a clique in the support, and returns how full it is. */
static double grow(CliqueSeparator *search, uint32_t seed) {
    Support *support = search->support;
    uint64_t salt = random_next(&support->random);
    double flat = random_below(&support->random, 300) / 1000.0, sum = support->share[seed];
    search->members.count = 0;
    support_begin(support, &search->joinable, seed, support->used);
    for (uint32_t item; (item = heaviest_joinable(search, salt, flat)) != NONE;) {
        search->members.at[search->members.count++] = item;
        sum += support->share[item];
        support_narrow(support, &search->joinable, item);
    }
    return sum;
}

static void join(CliqueSeparator *search, uint32_t item) {
    support_narrow(search->support, &search->joinable, item);
    row_draft_add(&search->clique, item);
    bitset_add(search->covered, item);
}

static bool make_maximal(CliqueSeparator *search, uint32_t seed) {
    Support *support = search->support;
    support_begin(support, &search->joinable, seed, support->alive);
    join(search, seed);
    for (size_t i = 0; i < search->members.count; i++)
        join(search, search->members.at[i]);
    if (!support_queue(support, &search->joinable))
        return false;
    for (size_t i = 0; i < support->queue.count; i++)
        if (bitset_has(search->joinable.set, support->queue.at[i].index))
            join(search, support->queue.at[i].index);
    return true;
}

bool clique_separation_run(CutPool *found, Pool *pool, Support *support, double part,
                           Budget *budget) {
    uint32_t count = support->graph->items.count;
    CliqueSeparator search = {support, .covered = bitset_create(&support->pool, count)};
    if (!search.covered || !row_draft_create(&search.joinable, &support->pool, count) ||
        !row_draft_create(&search.clique, &support->pool, count) ||
        !array_reserve(&support->pool, &search.members, count))
        return false;
    for (uint32_t seed = 0; (seed = bitset_next(support->used, bitset_words(count), seed)) != NONE;
         seed++) {
        if (!support_picks(support, part))
            continue;
        if (!support_spend(support, budget))
            break;
        if (!bitset_has(search.covered, seed) && grow(&search, seed) > OVERFULL &&
            !(make_maximal(&search, seed) && cut_pool_add(found, pool, &search.clique, 1)))
            return false;
    }
    return context_ok(pool->context);
}
