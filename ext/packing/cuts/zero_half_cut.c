#include "packing/cuts/zero_half_cut.h"

#define LEAST_EXCESS 0.025
#define LEAST_GAIN 0.002
#define ROUNDING 1e-6

bool ring_create(Ring *ring, Support *support) {
    Pool *pool = &support->pool;
    uint32_t count = support->graph->items.count;
    *ring = (Ring){support, .is_odd = bitset_create(pool, count)};
    for (size_t i = 0; i < MAX_RING_LENGTH; i++)
        row_draft_create(&ring->joinable[i], pool, count);
    for (size_t i = 0; i < COUNT_OF(ring->counted); i++)
        row_draft_create(&ring->counted[i], pool, count);
    support->work += 500 + count / 16;
    return row_draft_create(&ring->odd, pool, count) && context_ok(pool->context);
}

/* Takes a clique into the count or out of it. Returns the share of its items that are now even. */
static double toggle(Ring *ring, const Indices *clique) {
    double even = 0;
    for (size_t i = 0; i < clique->count; i++) {
        uint32_t item = clique->at[i];
        even += bitset_has(ring->is_odd, item) * ring->support->share[item];
        ring->is_odd[item / 64] ^= (Word)1 << item % 64;
    }
    ring->support->work += 2 * clique->count;
    return even;
}

static void list_odd(Ring *ring) {
    row_draft_clear(&ring->odd);
    for (uint32_t j = 0; j < ring->length; j++) {
        for (size_t i = 0; i < ring->cliques[j].count; i++) {
            uint32_t word = ring->cliques[j].at[i] / 64;
            if (!ring->odd.set[word] && ring->is_odd[word])
                row_draft_add_word(&ring->odd, word, ring->is_odd[word]);
        }
        ring->support->work += ring->cliques[j].count;
    }
}

static bool append(Ring *ring, Indices *clique, const FullClique *more) {
    if (!array_reserve(&ring->support->pool, clique, clique->count + more->count + 1))
        return false;
    memcpy(clique->at + clique->count, more->items, more->count * sizeof *more->items);
    clique->count += more->count;
    return true;
}

/* The items that make it maximal add nothing yet, but the other cliques may then take them up. */
static bool extend(Ring *ring, Indices *clique) {
    Support *support = ring->support;
    FullClique rest;
    if (!clique->count)
        return true;
    support_begin(support, ring->joinable, clique->at[0], support->used);
    for (size_t i = 1; i < clique->count && ring->joinable->count; i++)
        support_narrow(support, ring->joinable, clique->at[i]);
    fullest_clique(support, ring->joinable, &rest);
    return append(ring, clique, &rest);
}

static bool replace(Ring *ring, Indices *clique, const FullClique *core) {
    clique->count = 0;
    return append(ring, clique, core) && extend(ring, clique);
}

/* An origin has each item that counted, above a bit for each clique that it was in. Graphs with
 * too many items for that get no cuts: see relaxation_cut(). */
bool ring_recall(Ring *ring, const Quotas *quotas, uint32_t cycle) {
    Support *support = ring->support;
    List origin = lists_get(&quotas->origins, cycle);
    ring->length = 2 * quotas->list.at[cycle].capacity + 1;
    for (uint32_t i = 0; i < origin.count; i++, support->work += 8) {
        uint32_t item = origin.at[i] >> MAX_RING_LENGTH,
                 in = origin.at[i] % (1U << MAX_RING_LENGTH);
        for (; in && bitset_has(support->used, item); in &= in - 1)
            if (!array_push(&support->pool, &ring->cliques[lowest_bit(in)], item))
                return false;
    }
    for (uint32_t j = 0; j < ring->length; j++)
        if (!extend(ring, &ring->cliques[j]))
            return false;
    return true;
}

/* Returns by how much the shares exceed the capacity. */
static double improve(Ring *ring) {
    uint32_t capacity = ring->length / 2;
    double excess = -(double)capacity;
    for (uint32_t j = 0; j < ring->length; j++)
        excess += toggle(ring, &ring->cliques[j]);
    for (uint32_t j = 0, idle = 0; idle < ring->length && context_ok(ring->support->pool.context);
         j = (j + 1) % ring->length) {
        Indices *clique = &ring->cliques[j];
        FullClique core;
        double whole = 0;
        for (size_t i = 0; i < clique->count; i++)
            whole += ring->support->share[clique->at[i]];
        double counted = whole - toggle(ring, clique);
        list_odd(ring);
        fullest_clique(ring->support, &ring->odd, &core);
        idle = core.share > counted + LEAST_GAIN ? 1 : idle + 1;
        if (core.share > counted + ROUNDING && replace(ring, clique, &core))
            excess += core.share - counted;
        toggle(ring, clique);
    }
    return excess;
}

/* Puts an item into as many pairs of cliques as `fits` allows, and counts it once for each. */
static void admit(Ring *ring, uint32_t item, uint32_t fits) {
    for (RowDraft *level = ring->counted; fits & (fits - 1); level++) {
        for (int side = 0; side < 2; side++, fits &= fits - 1)
            support_narrow(ring->support, &ring->joinable[lowest_bit(fits)], item);
        row_draft_add(level, item);
    }
}

static uint32_t joinable_by(const Ring *ring, uint32_t item) {
    uint32_t fits = 0;
    for (uint32_t j = 0; j < ring->length; j++)
        fits |= (uint32_t)bitset_has(ring->joinable[j].set, item) << j;
    return fits;
}

/* Lists in `odd` the items that are in two of the sets `joinable`, and are not counted yet. */
static void list_shared(Ring *ring) {
    row_draft_clear(&ring->odd);
    for (uint32_t j = 1; j < ring->length; j++) {
        for (uint32_t i = 0; i < ring->joinable[j].count; i++) {
            uint32_t word = ring->joinable[j].touched[i];
            Word earlier = 0;
            for (uint32_t k = 0; k < j; k++)
                earlier |= ring->joinable[k].set[word];
            earlier &= ring->joinable[j].set[word] & ~ring->counted->set[word];
            if (earlier)
                row_draft_add_word(&ring->odd, word, earlier);
            ring->support->work += 2 + j;
        }
    }
}

/* Cuts each clique down to the items that count, so that it has room for more. */
static bool trim(Ring *ring, Lists *origins, Pool *pool) {
    Support *support = ring->support;
    for (uint32_t j = 0; j < ring->length; j++) {
        row_draft_clear(&ring->joinable[j]);
        for (; ring->cliques[j].count; support->work += 2)
            row_draft_add(&ring->joinable[j], ring->cliques[j].at[--ring->cliques[j].count]);
    }
    list_shared(ring);
    if (!support_queue(support, &ring->odd))
        return false;
    for (size_t i = 0; i < support->queue.count; i++) {
        uint32_t item = support->queue.at[i].index, fits = joinable_by(ring, item);
        if (!lists_add(origins, pool, item << MAX_RING_LENGTH | fits))
            return false;
        for (RowDraft *level = ring->counted; fits & (fits - 1); level++) {
            for (int side = 0; side < 2; side++, fits &= fits - 1)
                ring->cliques[lowest_bit(fits)].at[ring->cliques[lowest_bit(fits)].count++] = item;
            row_draft_add(level, item);
        }
    }
    return true;
}

static bool lift(Ring *ring) {
    Support *support = ring->support;
    for (uint32_t j = 0; j < ring->length; j++) {
        const Indices *clique = &ring->cliques[j];
        row_draft_clear(&ring->joinable[j]);
        if (clique->count)
            support_begin(support, &ring->joinable[j], clique->at[0], support->alive);
        for (size_t i = 1; i < clique->count; i++)
            support_narrow(support, &ring->joinable[j], clique->at[i]);
    }
    list_shared(ring);
    if (!support_queue(support, &ring->odd))
        return false;
    for (size_t i = 0; i < support->queue.count; i++, support->work += 10)
        admit(ring, support->queue.at[i].index, joinable_by(ring, support->queue.at[i].index));
    return true;
}

bool ring_cut(Ring *ring, Quotas *quotas, Pool *pool) {
    bool is_overfull = improve(ring) >= LEAST_EXCESS;
    for (uint32_t j = 0; j < ring->length; j++)
        toggle(ring, &ring->cliques[j]);
    bool ok = !is_overfull || (trim(ring, &quotas->origins, pool) && lift(ring) &&
                               quotas_add_levels(quotas, pool, ring->counted, ring->length / 2));
    while (ring->length)
        ring->cliques[--ring->length].count = 0;
    return ok && context_ok(pool->context);
}
