/* Longest paths and the maximum cycle ratio: the earliest times that keep a set of precedence
 * arcs, "b is at least so long after a".
 *
 * The paths are found by Bellman and Ford's method: O(nodes x arcs) at worst, and one round
 * where the arcs all lead to higher numbers. Arcs that contradict each other show as a positive
 * cycle among those that last moved each node. Where arcs reach into other periods, the shortest
 * period is the maximum cycle ratio, found by raising it to fit each such cycle (Newton's
 * method). */
#ifndef RAIL_GRAPH_LONGEST_PATH_H
#define RAIL_GRAPH_LONGEST_PATH_H

#include "base/lists.h"
#include "search/verdict.h"

/* time[to] + laps x period >= time[from] + gap. `gap` is within a quarter of 64 bits. */
typedef struct {
    int64_t gap, laps;
    uint32_t from, to;
    uint32_t resource; /* these two only explain it */
    bool is_shared;
} Precedence;

typedef struct {
    Pool *pool;
    uint32_t count; /* of nodes */
    ARRAY(Precedence) arcs;
    Lists leaving; /* by node, its arcs */
    int64_t *time;
    uint32_t *reason; /* by node: the arc that set its time, or NONE if that is 0 */
    uint32_t *mark;
    bool *moved;
    Indices cycle; /* arcs, each before the one that leads to it */
} PrecedenceGraph;

/* After the arcs have been added. */
bool longest_paths_prepare(PrecedenceGraph *graph);

/* Sets the least times from 0 on that keep the arcs for every period from `shortest` to `longest`.
 * For no, `cycle` has arcs that cannot all be kept. */
Verdict longest_paths_find(PrecedenceGraph *graph, int64_t shortest, int64_t longest);

/* The shortest whole period that the arcs allow, and the times for it. `cycle` has the arcs that
 * set it, and is empty for 0; for no, it has arcs that rule out the periods that others leave. */
Verdict maximum_cycle_ratio(PrecedenceGraph *graph, int64_t *period);

#endif
