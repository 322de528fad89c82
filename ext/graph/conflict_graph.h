/* A conflict graph: which items exclude each other. Packing and colouring work on this form. */
#ifndef RAIL_GRAPH_CONFLICT_GRAPH_H
#define RAIL_GRAPH_CONFLICT_GRAPH_H

#include "base/bitrows.h"
#include "graph/items.h"
#include "search/budget.h"

typedef struct {
    Items items;
    BitRows rivals; /* by item, those of other groups that share a cell with it */
} Graph;

static inline BitRow graph_rivals(const Graph *graph, uint32_t item) {
    return bit_rows_get(&graph->rivals, item);
}

/* The items of a group, as a range. */
static inline Run graph_group(const Graph *graph, uint32_t group) {
    return (Run){graph->items.first[group], graph->items.first[group + 1]};
}

static inline Run graph_siblings(const Graph *graph, uint32_t item) {
    return graph_group(graph, graph->items.group[item]);
}

/* Makes an empty set all that an item excludes, which is quicker to look into than its row. Returns
 * the ticks that this and emptying it again take. */
static inline uint64_t graph_mark_excluded(const Graph *graph, uint32_t item, Word *set) {
    BitRow rivals = graph_rivals(graph, item);
    Run siblings = graph_siblings(graph, item);
    for (uint32_t i = 0; i < rivals.count; i++)
        set[rivals.place[i]] = rivals.bits[i];
    bitset_add_range(set, siblings.first, siblings.end);
    bitset_remove(set, item);
    return 15 + rivals.count + (siblings.end - siblings.first) / 32;
}

static inline void graph_unmark_excluded(const Graph *graph, uint32_t item, Word *set) {
    BitRow rivals = graph_rivals(graph, item);
    Run siblings = graph_siblings(graph, item);
    for (uint32_t i = 0; i < rivals.count; i++)
        set[rivals.place[i]] = 0;
    for (uint32_t word = siblings.first / 64; word * 64 < siblings.end; word++)
        set[word] = 0;
}

/* Adds an item to a choice, and takes it and all that it excludes out of `open`. */
static inline void graph_take(const Graph *graph, uint32_t item, Word *chosen, Word *open) {
    Run siblings = graph_siblings(graph, item);
    bitset_add(chosen, item);
    bitset_remove_row(open, graph_rivals(graph, item));
    bitset_remove_range(open, siblings.first, siblings.end);
}

/* Some items of a graph, with new weights. */
typedef struct {
    List items;        /* rising at first; graph_induce() sorts those of each group by weight */
    const Word *alive; /* among the rivals of these items, it holds just them and their partners */
    const int64_t *weight;
    uint32_t *new_number;    /* by item of the whole graph; set for these items */
    const uint32_t *partner; /* NULL, or by item: another whose rivals it takes over, or NONE */
} Subset;

/* False also if the budget ends. */
bool graph_induce(Graph *part, Pool *pool, const Graph *graph, const Subset *subset,
                  Budget *budget);

/* The connected components of the items in `alive`, each in rising order. */
bool graph_components(Lists *components, Pool *pool, const Graph *graph, const Word *alive);

#endif
