/* The states of the dynamic program at one border: for each set of blocked items, the best way
 * there. A layer keeps the most promising states only, and remembers what it has given up. */
#ifndef RAIL_PACKING_EXACT_FRONTIER_LAYER_H
#define RAIL_PACKING_EXACT_FRONTIER_LAYER_H

#include "base/bitset.h"

typedef struct {
    int64_t bound; /* on any choice that goes through it */
    int64_t value; /* of the items taken so far */
    uint32_t hash;
    uint32_t trail; /* of the items taken before the last group; see frontier_dp.c */
    uint32_t item;  /* taken from the last group, or NONE */
} State;

/* Starts zeroed but for its pool. */
typedef struct {
    Pool *pool;
    size_t words; /* in a set */
    uint32_t width;
    ARRAY(State) states;
    ARRAY(Word) sets;
    Indices table;     /* open addressing, by hash */
    int64_t threshold; /* the least bound that a state must have to enter */
    int64_t given_up;  /* the highest bound of a state that was dropped for lack of width */
} FrontierLayer;

bool frontier_layer_begin(FrontierLayer *layer, size_t words, uint32_t width, int64_t threshold);

static inline Word *frontier_layer_set(const FrontierLayer *layer, size_t state) {
    return layer->sets.at + state * layer->words;
}

/* Room to write the set of the next state. NULL on failure. */
Word *frontier_layer_draft(FrontierLayer *layer);

/* The state with the same set as the draft, or NULL. Sets the hash of `drafted`. */
State *frontier_layer_find(const FrontierLayer *layer, State *drafted);

bool frontier_layer_add(FrontierLayer *layer, const State *drafted);

/* Keeps the `width` states with the highest bounds, and puts them in that order. */
bool frontier_layer_trim(FrontierLayer *layer);

#endif
