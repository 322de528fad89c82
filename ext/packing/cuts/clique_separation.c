#include "packing/cuts/clique_separation.h"

#include "base/reals.h"

#define OVERFULL 1.01

typedef struct {
    Support *support;
    Word *covered;     /* the items in a clique found by this call */
    RowDraft joinable; /* the items that exclude all members so far */
    RowDraft clique;
    Indices members; /* those with a share */
} Cutter;

/* Shares are shaken, differently for each clique: by `salt`, and the more the higher `flat` is. */
static uint32_t fullest_joinable(Cutter *cutter, uint64_t salt, double flat) {
    const RowDraft *joinable = &cutter->joinable;
    uint32_t best = NONE;
    double highest = 0;
    for (uint32_t i = 0; i < joinable->count; i++) {
        uint32_t word = joinable->touched[i];
        for (Word left = joinable->set[word]; left; left &= left - 1, cutter->support->work += 3) {
            uint32_t item = word * 64 + lowest_bit(left);
            double rank = (cutter->support->share[item] + flat) * (512 + (int)(item * salt >> 55));
            best = rank > highest ? item : best;
            highest = greater(rank, highest);
        }
    }
    return best;
}

/* Grows a clique in the support, and returns how full it is. */
static double grow(Cutter *cutter, uint32_t seed) {
    Support *support = cutter->support;
    uint64_t salt = random_next(&support->random);
    double flat = random_below(&support->random, 300) / 1000.0, sum = support->share[seed];
    cutter->members.count = 0;
    support_begin(support, &cutter->joinable, seed, support->used);
    for (uint32_t item; (item = fullest_joinable(cutter, salt, flat)) != NONE;) {
        cutter->members.at[cutter->members.count++] = item;
        sum += support->share[item];
        support_narrow(support, &cutter->joinable, item);
    }
    return sum;
}

static void join(Cutter *cutter, uint32_t item) {
    support_narrow(cutter->support, &cutter->joinable, item);
    row_draft_add(&cutter->clique, item);
    bitset_add(cutter->covered, item);
}

static bool make_maximal(Cutter *cutter, uint32_t seed) {
    Support *support = cutter->support;
    support_begin(support, &cutter->joinable, seed, support->alive);
    join(cutter, seed);
    for (size_t i = 0; i < cutter->members.count; i++)
        join(cutter, cutter->members.at[i]);
    if (!support_queue(support, &cutter->joinable))
        return false;
    for (size_t i = 0; i < support->queue.count; i++)
        if (bitset_has(cutter->joinable.set, support->queue.at[i].index))
            join(cutter, support->queue.at[i].index);
    return true;
}

bool cuts_find(Quotas *found, Pool *pool, Support *support, double part, Budget *budget) {
    uint32_t count = support->graph->items.count;
    Cutter cutter = {support, .covered = bitset_create(&support->pool, count)};
    if (!cutter.covered || !row_draft_create(&cutter.joinable, &support->pool, count) ||
        !row_draft_create(&cutter.clique, &support->pool, count) ||
        !array_reserve(&support->pool, &cutter.members, count))
        return false;
    for (uint32_t seed = 0; (seed = bitset_next(support->used, bitset_words(count), seed)) != NONE;
         seed++) {
        if (!support_picks(support, part))
            continue;
        if (!support_spend(support, budget))
            break;
        if (!bitset_has(cutter.covered, seed) && grow(&cutter, seed) > OVERFULL &&
            !(make_maximal(&cutter, seed) && quotas_add(found, pool, &cutter.clique, 1)))
            return false;
    }
    return context_ok(pool->context);
}
