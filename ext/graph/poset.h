/* Partial orders: how to find one, and its chains. For those, the matrix has passed
 * orientation_check(): a is below b if it has the lower number and they do not conflict. Both
 * functions on chains are false also if the budget ends. */
#ifndef RAIL_GRAPH_POSET_H
#define RAIL_GRAPH_POSET_H

#include "base/bitset.h"
#include "search/budget.h"
#include "search/verdict.h"

/* Adds a heaviest chain to the empty set `chain` (Flier et al., Theorem 4, with weights of at least
 * 0). O(n^2), and O(n (w + n / 64)) if conflicts lie at most w apart. */
bool poset_heaviest_chain(const BitMatrix *conflicts, const int64_t *weight, Budget *budget,
                          Word *chain);

/* Covers `members` by the fewest chains, and numbers those from 0 in `chain_of`. This is the
 * minimum flow through all members, found as a maximum matching of members to their successors
 * (Dilworth; Ford and Fulkerson). O(n^2 / 64) for each phase; there are few, and at most n. */
bool poset_cover(const BitMatrix *conflicts, const Word *members, Budget *budget,
                 uint32_t *chain_of, uint32_t *chain_count);

/* Transitive orientation: an order of a graph's vertices in which "earlier and not in conflict" is
 * transitive. A graph has one exactly if its complement is a comparability graph.
 *
 * `conflicts` is symmetric, and each vertex is in conflict with itself. */

/* Writes such an order if there is one, and otherwise any order: test it. This is partition
 * refinement from the last vertex of a lexicographic breadth-first search (Habib, McConnell, Paul
 * and Viennot). O(n^2). False also if the budget ends. */
bool orientation_find(const BitMatrix *conflicts, Budget *budget, uint32_t *order);

/* Whether the vertices are numbered in such an order. For no, `witness` gets a < b < c of which
 * only a and c conflict. O(n / 64) for each vertex and each of its direct successors. */
Verdict orientation_check(const BitMatrix *conflicts, Budget *budget, uint32_t witness[3]);

#endif
