#include "conflict/headway/matrix/general.h"

#include <string.h>

#include "base/integers.h"

typedef struct {
    uint32_t type;
    int64_t time;
} GridDeparture;

typedef struct {
    GridDeparture vertex; /* of type NONE if there is none */
    int64_t compatible;   /* how many candidates it does not conflict with */
} Pivot;

static const Times NO_TIMES = {1, 0};

static Times intersect(Times a, Times b) {
    return (Times){greatest(a.first, b.first), least(a.last, b.last)};
}

static bool contains(Times run, int64_t time) {
    return run.first <= time && time <= run.last;
}

/* The times at which `type` conflicts with all of a run of the type `of` (Lukac, Lemma 5.5). */
static Times neighbours(const HeadwayMatrix *matrix, uint32_t of, Times run, uint32_t type) {
    return (Times){run.last - headway_of(matrix, type, of) + 1,
                   run.first + headway_of(matrix, of, type) - 1};
}

static Times vertex_neighbours(const HeadwayMatrix *matrix, GridDeparture vertex, uint32_t type) {
    return neighbours(matrix, vertex.type, (Times){vertex.time, vertex.time}, type);
}

static void find_common_neighbours(const GeneralSearch *search, const Times *runs, Times *common) {
    uint32_t count = search->matrix->count;
    for (uint32_t type = 0; type < count; type++)
        common[type] = search->window;
    for (uint32_t of = 0; of < count; of++)
        for (uint32_t type = 0; !times_are_empty(runs[of]) && type < count; type++)
            common[type] = intersect(common[type], neighbours(search->matrix, of, runs[of], type));
}

static Times *top_node(const GeneralSearch *search) {
    return search->stack.at + search->stack.count - search->matrix->count;
}

static Times *push_node(GeneralSearch *search) {
    if (!array_reserve(search->pool, &search->stack, search->stack.count + search->matrix->count))
        return NULL;
    search->stack.count += search->matrix->count;
    return top_node(search);
}

/* A window is one root. Classes have one for each type: it starts at 0, and no lower type runs. */
static bool push_root(GeneralSearch *search) {
    bool is_window = times_are_window(search->window);
    if (search->roots == (is_window ? 1 : search->matrix->count))
        return false;
    GridDeparture root = {search->roots++, 0};
    Times *node = push_node(search);
    if (!node)
        return false;
    for (uint32_t type = 0; type < search->matrix->count; type++)
        node[type] = is_window          ? search->window
                     : type < root.type ? NO_TIMES
                                        : vertex_neighbours(search->matrix, root, type);
    node[root.type].first = 0;
    return true;
}

typedef enum { NODE_DEAD, NODE_CLIQUE, NODE_OPEN } NodeKind;

static NodeKind classify(const GeneralSearch *search, const Times *node) {
    NodeKind kind = NODE_CLIQUE;
    for (uint32_t type = 0; type < search->matrix->count; type++) {
        Times universal = search->universal[type];
        if (times_count(intersect(universal, node[type])) < times_count(universal))
            return NODE_DEAD;
        if (times_count(universal) < times_count(node[type]))
            kind = NODE_OPEN;
    }
    return kind;
}

/* In a maximal clique, a run starts at the window's edge or just where the end of some run keeps
 * it from starting earlier. This is the first candidate of a type that could be such a start. */
static int64_t first_possible_start(const GeneralSearch *search, const Times *node, uint32_t type) {
    int64_t now = node[type].first, best = now == search->window.first ? now : FAR_STEPS;
    for (uint32_t other = 0; other < search->matrix->count && best != now; other++) {
        Times ends = intersect(node[other], (Times){search->universal[other].last, FAR_STEPS});
        int64_t reach = headway_of(search->matrix, type, other) - 1;
        if (!times_are_empty(ends) && ends.last - reach >= now)
            best = least(best, greatest(now, ends.first - reach));
    }
    return best;
}

/* The same with time reversed. */
static int64_t last_possible_end(const GeneralSearch *search, const Times *node, uint32_t type) {
    int64_t now = node[type].last, best = now == search->window.last ? now : -FAR_STEPS;
    for (uint32_t other = 0; other < search->matrix->count && best != now; other++) {
        Times starts = intersect(node[other], (Times){-FAR_STEPS, search->universal[other].first});
        int64_t reach = headway_of(search->matrix, other, type) - 1;
        if (!times_are_empty(starts) && starts.first + reach <= now)
            best = greatest(best, least(now, starts.last + reach));
    }
    return best;
}

/* Drops at once the ends that splitting would rule out one step of the grid at a time. True if
 * there were any. */
static bool trim(const GeneralSearch *search, Times *node) {
    bool changed = false;
    for (uint32_t type = 0; type < search->matrix->count; type++) {
        if (times_are_empty(node[type]))
            continue;
        Times run = {first_possible_start(search, node, type),
                     last_possible_end(search, node, type)};
        changed |= times_count(run) < times_count(node[type]);
        node[type] = run;
    }
    return changed;
}

static void try_pivot(const GeneralSearch *search, const Times *node, GridDeparture vertex,
                      Pivot *best) {
    int64_t compatible = 0;
    for (uint32_t type = 0; type < search->matrix->count && compatible < best->compatible; type++) {
        Times conflicting = intersect(node[type], vertex_neighbours(search->matrix, vertex, type));
        compatible += times_count(node[type]) - times_count(conflicting);
    }
    if (compatible < best->compatible)
        *best = (Pivot){vertex, compatible};
}

/* Of a run of pivots, tries those that come nearest to being universal on either side. */
static void try_pivots(const GeneralSearch *search, const Times *node, uint32_t type, Times run,
                       Pivot *best) {
    if (times_are_empty(run))
        return;
    int64_t one = least(greatest(search->universal[type].first, run.first), run.last);
    int64_t other = least(greatest(search->universal[type].last, run.first), run.last);
    try_pivot(search, node, (GridDeparture){type, one}, best);
    if (other != one)
        try_pivot(search, node, (GridDeparture){type, other}, best);
}

/* A departure that is no candidate, but could still extend a clique. Each maximal clique must have
 * a member that is compatible with it, so the fewer such candidates, the sooner the node ends. */
static Pivot choose_pivot(GeneralSearch *search, const Times *node) {
    Pivot best = {{NONE, 0}, INT64_MAX};
    find_common_neighbours(search, search->universal, search->addable);
    for (uint32_t type = 0; type < search->matrix->count; type++) {
        Times addable = search->addable[type];
        if (times_are_empty(node[type])) {
            try_pivots(search, node, type, addable, &best);
        } else {
            try_pivots(search, node, type, (Times){addable.first, node[type].first - 1}, &best);
            try_pivots(search, node, type, (Times){node[type].last + 1, addable.last}, &best);
        }
    }
    return best;
}

/* An end that is compatible with the pivot or, without a pivot, one that is not universal. An open
 * node has one. */
static GridDeparture choose_end(GeneralSearch *search, const Times *node) {
    GridDeparture pivot = choose_pivot(search, node).vertex;
    for (uint32_t type = 0;; type++) {
        if (times_are_empty(node[type]))
            continue;
        Times passed = pivot.type == NONE ? search->universal[type]
                                          : vertex_neighbours(search->matrix, pivot, type);
        if (!contains(passed, node[type].first))
            return (GridDeparture){type, node[type].first};
        if (!contains(passed, node[type].last))
            return (GridDeparture){type, node[type].last};
    }
}

static GridDeparture earliest_candidate(const GeneralSearch *search, const Times *node) {
    GridDeparture earliest = {NONE, FAR_STEPS};
    for (uint32_t type = 0; type < search->matrix->count; type++)
        if (!times_are_empty(node[type]) && node[type].first < earliest.time)
            earliest = (GridDeparture){type, node[type].first};
    return earliest;
}

/* The top node loses the end, and the node of the cliques with it goes on top. */
static bool split(GeneralSearch *search, GridDeparture end) {
    uint32_t count = search->matrix->count;
    Times *with = push_node(search);
    if (!with)
        return false;
    Times *without = with - count;
    for (uint32_t type = 0; type < count; type++)
        with[type] = intersect(without[type], vertex_neighbours(search->matrix, end, type));
    if (end.time == without[end.type].first)
        without[end.type].first++;
    else
        without[end.type].last--;
    return true;
}

/* A window's root is swept from its start, so that the cliques come in the order of time. */
static bool branch(GeneralSearch *search) {
    Times *node = top_node(search);
    if (trim(search, node))
        return true;
    bool sweeps = times_are_window(search->window) && node == search->stack.at;
    return split(search, sweeps ? earliest_candidate(search, node) : choose_end(search, node));
}

bool general_start(GeneralSearch *search, Pool *pool, const HeadwayMatrix *matrix, Times window) {
    *search = (GeneralSearch){.pool = pool, .matrix = matrix, .window = window};
    search->universal = pool_alloc(pool, matrix->count, sizeof *search->universal);
    search->addable = pool_alloc(pool, matrix->count, sizeof *search->addable);
    return search->universal && search->addable;
}

bool general_next(GeneralSearch *search, Times *clique) {
    size_t count = search->matrix->count;
    while (context_work(search->pool->context, 50 + 8 * count * count) &&
           (search->stack.count || push_root(search))) {
        const Times *node = top_node(search);
        find_common_neighbours(search, node, search->universal);
        NodeKind kind = classify(search, node);
        if (kind != NODE_OPEN)
            search->stack.count -= count;
        else if (!branch(search))
            return false;
        if (kind == NODE_CLIQUE) {
            memcpy(clique, node, count * sizeof *clique);
            return true;
        }
    }
    return false;
}
