/* The earliest times that keep a set of rules "b is at least so long after a".
 *
 * These are longest paths, by Bellman and Ford's method: O(nodes x rules) at worst, and one round
 * where the rules all lead to higher numbers. Rules that contradict each other show as a cycle
 * among those that last moved each node. Where rules reach into other periods, the shortest period
 * is found by raising it to fit each such cycle (the maximum cycle ratio, by Newton's method). */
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
    ARRAY(Precedence) rules;
    Lists leaving; /* by node, its rules */
    int64_t *time;
    uint32_t *reason; /* by node: the rule that set its time, or NONE if that is 0 */
    uint32_t *mark;
    bool *moved;
    Indices cycle; /* rules, each before the one that leads to it */
} PrecedenceGraph;

/* After the rules have been added. */
bool network_prepare(PrecedenceGraph *network);

/* Sets the least times from 0 on that keep the rules for every period from `shortest` to `longest`.
 * For no, `cycle` has rules that cannot all be kept. */
Verdict network_settle(PrecedenceGraph *network, int64_t shortest, int64_t longest);

/* The shortest whole period that the rules allow, and the times for it. `cycle` has the rules that
 * set it, and is empty for 0; for no, it has rules that rule out the periods that others leave. */
Verdict network_shortest_period(PrecedenceGraph *network, int64_t *period);

#endif
