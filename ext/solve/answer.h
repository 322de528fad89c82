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

/* Takes a bound on the choices that are better than the best so far. */
static inline void answer_tighten(Answer *answer, int64_t bound) {
    bound = bound > answer->value ? bound - bound % answer->granule : answer->value;
    if (bound < answer->bound)
        answer->bound = bound;
}

#endif
