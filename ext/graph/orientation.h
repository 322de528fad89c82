/* Transitive orientation: an order of a graph's vertices in which "earlier and not in conflict" is
 * transitive. A graph has one exactly if its complement is a comparability graph.
 *
 * `conflicts` is symmetric, and each vertex is in conflict with itself. */
#ifndef RAIL_GRAPH_ORIENTATION_H
#define RAIL_GRAPH_ORIENTATION_H

#include "base/bitset.h"
#include "search/budget.h"
#include "search/verdict.h"

/* Writes such an order if there is one, and otherwise any order: test it. This is partition
 * refinement from the last vertex of a lexicographic breadth-first search (Habib, McConnell, Paul
 * and Viennot). O(n^2). False also if the budget ends. */
bool orientation_find(const BitMatrix *conflicts, Budget *budget, uint32_t *order);

/* Whether the vertices are numbered in such an order. For no, `witness` gets a < b < c of which
 * only a and c conflict. O(n / 64) for each vertex and each of its direct successors. */
Verdict orientation_check(const BitMatrix *conflicts, Budget *budget, uint32_t witness[3]);

#endif
