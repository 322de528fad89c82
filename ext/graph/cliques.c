#include "graph/cliques.h"

#include <string.h>

enum { SETS_PER_LEVEL = 4 };

typedef struct {
    Word *clique;
    Word *open;     /* could join the clique */
    Word *done;     /* could join it too, but those cliques have been listed */
    Word *branches; /* the open vertices still to try */
} CliqueLevel;

static CliqueLevel level_at(const CliqueSearch *search, size_t depth) {
    size_t words = search->graph->words;
    Word *sets = search->stack.at + depth * SETS_PER_LEVEL * words;
    return (CliqueLevel){sets, sets + words, sets + 2 * words, sets + 3 * words};
}

static bool push_level(CliqueSearch *search) {
    search->fresh = true;
    search->depth++;
    return array_reserve(search->pool, &search->stack,
                         search->depth * SETS_PER_LEVEL * search->graph->words);
}

bool clique_search_start(CliqueSearch *search, Pool *pool, const BitMatrix *graph) {
    *search = (CliqueSearch){.pool = pool, .graph = graph};
    if (!graph->count)
        return true;
    if (!push_level(search))
        return false;
    memset(search->stack.at, 0, SETS_PER_LEVEL * graph->words * sizeof(Word));
    bitset_fill(level_at(search, 0).open, graph->count);
    return true;
}

/* An open vertex beside all other open ones is in every clique from here on. Taking them together
 * keeps a large clique from costing one level for each member. */
static bool take_universal(CliqueSearch *search, CliqueLevel level) {
    size_t words = search->graph->words;
    uint32_t left = bitset_count_common(level.open, level.open, words);
    for (uint32_t v = 0; (v = bitset_next(level.open, words, v)) != NONE; v++) {
        const Word *neighbours = bit_matrix_row(search->graph, v);
        if (bitset_count_common(neighbours, level.open, words) == left - 1) {
            bitset_add(level.clique, v);
            bitset_remove(level.open, v);
            bitset_and(level.done, level.done, neighbours, words);
            left--;
        }
        if (!context_work(search->pool->context, 2 * words + 4))
            return false;
    }
    return true;
}

/* Every maximal clique has a member that is not beside the pivot, so only those are tried. */
static bool choose_branches(CliqueSearch *search, CliqueLevel level) {
    size_t words = search->graph->words;
    const Word *best = NULL, *candidates[] = {level.done, level.open};
    uint32_t most = 0;
    for (size_t i = 0; i < COUNT_OF(candidates); i++) {
        for (uint32_t v = 0; (v = bitset_next(candidates[i], words, v)) != NONE; v++) {
            const Word *neighbours = bit_matrix_row(search->graph, v);
            uint32_t count = bitset_count_common(neighbours, level.open, words);
            if (!best || count > most) {
                best = neighbours;
                most = count;
            }
            if (!context_work(search->pool->context, 2 * words + 4))
                return false;
        }
    }
    bitset_and_not(level.branches, level.open, best ? best : level.open, words);
    return true;
}

static bool descend(CliqueSearch *search, uint32_t vertex) {
    if (!push_level(search))
        return false;
    size_t words = search->graph->words;
    const Word *neighbours = bit_matrix_row(search->graph, vertex);
    CliqueLevel parent = level_at(search, search->depth - 2),
                child = level_at(search, search->depth - 1);
    memcpy(child.clique, parent.clique, words * sizeof(Word));
    bitset_add(child.clique, vertex);
    bitset_and(child.open, parent.open, neighbours, words);
    bitset_and(child.done, parent.done, neighbours, words);
    bitset_remove(parent.branches, vertex);
    bitset_remove(parent.open, vertex);
    bitset_add(parent.done, vertex);
    return true;
}

const Word *clique_search_next(CliqueSearch *search) {
    while (search->depth) {
        size_t words = search->graph->words;
        CliqueLevel level = level_at(search, search->depth - 1);
        if (search->fresh) {
            search->fresh = false;
            if (!take_universal(search, level) || !choose_branches(search, level))
                return NULL;
            if (bitset_next(level.open, words, 0) == NONE &&
                bitset_next(level.done, words, 0) == NONE)
                return level.clique;
        }
        uint32_t vertex = bitset_next(level.branches, words, 0);
        if (vertex == NONE)
            search->depth--;
        else if (!descend(search, vertex))
            return NULL;
    }
    return NULL;
}
