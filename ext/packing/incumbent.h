/* The incumbent, which is the best choice so far, and a proved bound on every choice. */
#ifndef RAIL_PACKING_INCUMBENT_H
#define RAIL_PACKING_INCUMBENT_H

#include <string.h>

#include "graph/conflict_graph.h"
#include "packing/packing.h"

typedef struct {
    Word *chosen;
    int64_t value, bound;
    int64_t weight_gcd; /* divides every value */
} Incumbent;

/* The empty choice, and the bound that the groups alone give. */
static inline bool incumbent_create(Incumbent *incumbent, Pool *pool, const Items *items) {
    *incumbent =
        (Incumbent){bitset_create(pool, items->count), 0, items_bound(items), items_gcd(items)};
    return incumbent->chosen != NULL;
}

/* The incumbent for some items of a larger problem, with what is chosen of them there. */
static inline bool incumbent_restrict(Incumbent *incumbent, Pool *pool, const Items *items,
                                      const uint32_t *original, const Word *chosen) {
    if (!incumbent_create(incumbent, pool, items))
        return false;
    for (uint32_t item = 0; item < items->count; item++)
        if (bitset_has(chosen, original[item]))
            bitset_add(incumbent->chosen, item);
    incumbent->value = items_weigh(items, incumbent->chosen);
    return true;
}

/* The way back: sets those items in the larger incumbent as `found` has them. */
static inline void incumbent_put_back(Incumbent *incumbent, const Items *items,
                                      const uint32_t *original, const Incumbent *found) {
    for (uint32_t item = 0; item < items->count; item++) {
        incumbent->value -= bitset_has(incumbent->chosen, original[item]) * items->weight[item];
        bitset_remove(incumbent->chosen, original[item]);
        if (bitset_has(found->chosen, item))
            bitset_add(incumbent->chosen, original[item]);
    }
    incumbent->value += found->value;
}

static inline bool incumbent_is_proved(const Incumbent *incumbent) {
    return incumbent->value >= incumbent->bound;
}

/* For asserts: the choice is an independent set of that value, which is within the bound. */
static inline bool incumbent_is_sound(const Incumbent *incumbent, const Graph *graph) {
    const Word *chosen = incumbent->chosen;
    for (uint32_t i = 0; (i = bitset_first_in(chosen, i, graph->items.count)) != NONE; i++)
        if (bit_row_meets(graph_rivals(graph, i), chosen) ||
            bitset_first_in(chosen, i + 1, graph_siblings(graph, i).end) != NONE)
            return false;
    return incumbent->value == items_weigh(&graph->items, chosen) &&
           incumbent->value <= incumbent->bound;
}

/* The least value that would be an improvement. */
static inline int64_t incumbent_target(const Incumbent *incumbent) {
    return incumbent->value + incumbent->weight_gcd;
}

/* Takes a choice unless it is worse. */
static inline void incumbent_offer(Incumbent *incumbent, const Items *items, const Word *chosen,
                                   int64_t value) {
    if (value < incumbent->value)
        return;
    memcpy(incumbent->chosen, chosen, bitset_words(items->count) * sizeof *chosen);
    incumbent->value = value;
}

/* Into an incumbent with room for a choice. */
static inline void incumbent_copy(Incumbent *to, const Items *items, const Incumbent *from) {
    memcpy(to->chosen, from->chosen, bitset_words(items->count) * sizeof(Word));
    *to = (Incumbent){to->chosen, from->value, from->bound, from->weight_gcd};
}

/* Takes a bound on the choices that are better than the best so far. */
static inline void incumbent_tighten(Incumbent *incumbent, int64_t bound) {
    bound = bound > incumbent->value ? bound - bound % incumbent->weight_gcd : incumbent->value;
    if (bound < incumbent->bound)
        incumbent->bound = bound;
}

#endif
