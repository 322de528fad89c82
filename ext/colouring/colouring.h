/* Gives each group one of its items and a colour, so that items of one colour do not conflict, with
 * as few colours as possible. That is NP-hard, so techniques that lower the count and techniques
 * that raise the bound take turns. The caller lists those that suit its problem as subsolvers,
 * whose state is a Colouring. */
#ifndef RAIL_COLOURING_COLOURING_H
#define RAIL_COLOURING_COLOURING_H

#include "graph/conflict_graph.h"
#include "search/portfolio.h"

/* One part of a problem. Parts have no conflicts with each other, and so use the same colours. */
typedef struct Colouring {
    Items items; /* their weights play no part */
    /* Items conflict if they share a cell, which takes linear memory. Only backtracking then needs
     * a graph, which is false if that is too large or the budget ends. */
    Lists cells, users; /* by item; and by cell, rising */
    bool (*build_graph)(const struct Colouring *colouring, Pool *pool, Budget *budget,
                        Graph *graph);
    const Graph *graph; /* or NULL. In place of those three, where each group has one item */

    uint32_t *item, *colour; /* by group: the best so far */
    uint32_t count;          /* of its colours, of which none is unused */

    /* The rest starts zeroed. */
    struct ColouringSearch *search;
    struct Colouring *next;
    Portfolio portfolio;
    uint32_t load_round; /* the last in which cells were priced */
    struct ConflictOptimiser *optimiser;
    struct FractionalColouring *fractional;
    bool is_relaxed, has_no_graph;
} Colouring;

typedef struct ColouringSearch {
    Pool *pool;
    uint32_t wanted;  /* 0 for the fewest colours; else it only asks whether so many will do */
    int64_t reserved; /* colours that the caller needs besides, which reports of progress include */
    uint32_t bound;
    const char *solved_by;
    Colouring *first, *last;   /* parts */
    uint32_t count;            /* the most colours of a part, as of the last round */
    const Colouring *critical; /* the part that proved the bound */
    bool is_counted;           /* all parts are there, so that progress can be reported */
} ColouringSearch;

/* The part must stay where it is. */
void colouring_add_part(ColouringSearch *search, Colouring *part);

/* Sets `count` from the parts, and returns whether it fell. */
bool colouring_count(ColouringSearch *search);

/* Until the question is answered or the budget ends. False on failure. */
bool colouring_search(ColouringSearch *search, const Subsolver *subsolvers, uint32_t count,
                      Solver *solver);

static inline bool colouring_is_open(const Colouring *colouring) {
    const ColouringSearch *search = colouring->search;
    return colouring->count > search->bound && (!search->wanted || search->bound <= search->wanted);
}

/* The number of colours to try for next. A bound above it closes the part. */
static inline uint32_t colouring_target(const Colouring *colouring) {
    return colouring->search->wanted ? colouring->search->wanted : colouring->count - 1;
}

static inline Run colouring_group(const Colouring *colouring, uint32_t group) {
    return (Run){colouring->items.first[group], colouring->items.first[group + 1]};
}

/* About what one pass over it costs, in steps. */
static inline uint64_t colouring_size(const Colouring *colouring) {
    return colouring->items.count +
           (colouring->graph ? colouring->graph->rivals.bits.count : colouring->cells.items.count);
}

/* Lends the percentage of a budget that an option gives. */
static inline Budget colouring_lend(Budget *budget, SearchOption percent) {
    return budget_lend(budget,
                       budget->left / 100 * (uint64_t)search_option(budget->context, percent));
}

/* Sets `count` after the colours have been written. */
void colouring_recount(Colouring *colouring);

/* Takes a bound that is proved, if it is higher. */
void colouring_raise_bound(const Colouring *colouring, int64_t bound);

/* Greedy colouring over cells: each group in turn takes the lowest colour in which one of its items
 * is free. Linear, since a cell remembers only its last 64 colours. */

/* Makes the first colouring, in which the groups at the busiest cells go first. */
bool first_fit_start(Colouring *colouring, Pool *pool);

/* Colours the chosen items again, class by class in the order of `rank`, which is by colour. That
 * never adds a colour (Culberson's iterated greedy). */
bool first_fit_reorder(Colouring *colouring, const uint32_t *rank, Context *context);

#endif
