#include "packing/exact/frontier_layer.h"

#include "base/integers.h"
#include "base/random.h"
#include "base/sort.h"

enum { FIRST_TABLE_SIZE = 16 };

static void enter(FrontierLayer *layer, uint32_t state) {
    size_t mask = layer->table.count - 1, i = layer->states.at[state].hash & mask;
    while (layer->table.at[i] != NONE)
        i = (i + 1) & mask;
    layer->table.at[i] = state;
}

static bool rehash(FrontierLayer *layer, size_t size) {
    if (!array_reserve(layer->pool, &layer->table, size))
        return false;
    layer->table.count = size;
    memset(layer->table.at, 0xff, size * sizeof *layer->table.at);
    for (uint32_t state = 0; state < layer->states.count; state++)
        enter(layer, state);
    return true;
}

bool frontier_layer_begin(FrontierLayer *layer, size_t words, uint32_t width, int64_t threshold) {
    layer->words = words;
    layer->width = width;
    layer->threshold = threshold;
    layer->given_up = INT64_MIN;
    layer->states.count = 0;
    return rehash(layer, FIRST_TABLE_SIZE);
}

/* One word more than the sets need, so that a mask without bits has something to read. */
Word *frontier_layer_draft(FrontierLayer *layer) {
    size_t count = layer->states.count;
    if (!array_reserve(layer->pool, &layer->sets, (count + 1) * layer->words + 1))
        return NULL;
    frontier_layer_set(layer, count + 1)[0] = 0;
    return frontier_layer_set(layer, count);
}

State *frontier_layer_find(const FrontierLayer *layer, State *drafted) {
    const Word *set = frontier_layer_set(layer, layer->states.count);
    uint64_t hash = 0;
    for (size_t i = 0; i < layer->words; i++)
        hash = ((hash << 23 | hash >> 41) ^ set[i]) * 0x9e3779b97f4a7c15U;
    drafted->hash = (uint32_t)scramble(hash);
    size_t mask = layer->table.count - 1;
    for (size_t i = drafted->hash & mask; layer->table.at[i] != NONE; i = (i + 1) & mask) {
        State *state = &layer->states.at[layer->table.at[i]];
        if (state->hash == drafted->hash && memcmp(frontier_layer_set(layer, layer->table.at[i]),
                                                   set, layer->words * sizeof *set) == 0)
            return state;
    }
    return NULL;
}

bool frontier_layer_add(FrontierLayer *layer, const State *drafted) {
    if (!array_push(layer->pool, &layer->states, *drafted))
        return false;
    enter(layer, (uint32_t)layer->states.count - 1);
    if (layer->states.count >= 2 * (size_t)layer->width)
        return frontier_layer_trim(layer) &&
               rehash(layer, 2 * layer->states.count < layer->table.count ? layer->table.count
                                                                          : 2 * layer->table.count);
    return 2 * layer->states.count < layer->table.count || rehash(layer, 4 * layer->table.count);
}

static bool keep_first(FrontierLayer *layer, Pool *scratch, const Keyed *order, size_t count) {
    State *states = pool_alloc(scratch, count, sizeof *states);
    Word *sets = pool_alloc(scratch, count * layer->words, sizeof *sets);
    if (!states || !sets)
        return false;
    for (size_t i = 0; i < count; i++) {
        states[i] = layer->states.at[order[i].index];
        memcpy(sets + i * layer->words, frontier_layer_set(layer, order[i].index),
               layer->words * sizeof *sets);
    }
    memcpy(layer->states.at, states, count * sizeof *states);
    memcpy(layer->sets.at, sets, count * layer->words * sizeof *sets);
    layer->states.count = count;
    return true;
}

static bool trim(FrontierLayer *layer, Pool *scratch) {
    size_t count = layer->states.count;
    Keyed *order = pool_alloc(scratch, count, sizeof *order);
    if (!order)
        return false;
    for (uint32_t i = 0; i < count; i++)
        order[i] = (Keyed){-layer->states.at[i].bound, i};
    if (!sort_by_key(scratch->context, order, count, sizeof *order))
        return false;
    if (count > layer->width) {
        count = layer->width;
        layer->given_up = greatest(layer->given_up, -order[count].key);
        layer->threshold = -order[count - 1].key + 1;
    }
    return keep_first(layer, scratch, order, count);
}

bool frontier_layer_trim(FrontierLayer *layer) {
    Pool scratch = {.context = layer->pool->context};
    bool ok = layer->states.count < 2 || trim(layer, &scratch);
    pool_clear(&scratch);
    return ok;
}
