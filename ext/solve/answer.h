/* What is known about a problem: the best choice so far, and a proved bound on every choice. */
#ifndef RAIL_SOLVE_ANSWER_H
#define RAIL_SOLVE_ANSWER_H

#include <string.h>

#include "solve/packing.h"

typedef struct {
    Word *chosen;
    int64_t value, bound;
    int64_t granule; /* divides every value */
} Answer;

/* The empty choice, and the bound that the groups alone give. */
static inline bool answer_create(Answer *answer, Pool *pool, const Items *items) {
    *answer =
        (Answer){bitset_create(pool, items->count), 0, items_bound(items), items_granule(items)};
    return answer->chosen != NULL;
}

/* The answer for some items of a larger problem, with what is chosen of them there. */
static inline bool answer_restrict(Answer *answer, Pool *pool, const Items *items,
                                   const uint32_t *original, const Word *chosen) {
    if (!answer_create(answer, pool, items))
        return false;
    for (uint32_t item = 0; item < items->count; item++)
        if (bitset_has(chosen, original[item]))
            bitset_add(answer->chosen, item);
    answer->value = items_weigh(items, answer->chosen);
    return true;
}

/* The way back: sets those items in the larger choice as the answer has them. */
static inline void answer_put_back(Word *chosen, const Items *items, const uint32_t *original,
                                   const Answer *answer) {
    for (uint32_t item = 0; item < items->count; item++) {
        bitset_remove(chosen, original[item]);
        if (bitset_has(answer->chosen, item))
            bitset_add(chosen, original[item]);
    }
}

static inline bool answer_is_proved(const Answer *answer) {
    return answer->value >= answer->bound;
}

/* The least value that would be an improvement. */
static inline int64_t answer_target(const Answer *answer) {
    return answer->value + answer->granule;
}

/* Takes a choice unless it is worse. */
static inline void answer_offer(Answer *answer, const Items *items, const Word *chosen,
                                int64_t value) {
    if (value < answer->value)
        return;
    memcpy(answer->chosen, chosen, bitset_words(items->count) * sizeof *chosen);
    answer->value = value;
}

/* Into an answer with room for a choice. */
static inline void answer_copy(Answer *to, const Items *items, const Answer *from) {
    memcpy(to->chosen, from->chosen, bitset_words(items->count) * sizeof(Word));
    *to = (Answer){to->chosen, from->value, from->bound, from->granule};
}

/* Takes a bound on the choices that are better than the best so far. */
static inline void answer_tighten(Answer *answer, int64_t bound) {
    bound = bound > answer->value ? bound - bound % answer->granule : answer->value;
    if (bound < answer->bound)
        answer->bound = bound;
}

#endif
