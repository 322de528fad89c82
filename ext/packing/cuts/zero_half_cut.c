#include "packing/cuts/zero_half_cut.h"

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
