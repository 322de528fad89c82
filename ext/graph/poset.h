/* Chains of a partial order. Its matrix has passed orientation_check(): a is below b if it has the
 * lower number and they do not conflict. Both functions are false also if the budget ends. */
#ifndef RAIL_GRAPH_POSET_H
#define RAIL_GRAPH_POSET_H

#include "base/bitset.h"
#include "search/budget.h"

/* Adds a heaviest chain to the empty set `chain` (Flier et al., Theorem 4, with weights of at least
 * 0). O(n^2), and O(n (w + n / 64)) if conflicts lie at most w apart. */
bool poset_heaviest_chain(const BitMatrix *conflicts, const int64_t *weight, Budget *budget,
                          Word *chain);

/* Covers `members` by the fewest chains, and numbers those from 0 in `chain_of`. This is the
 * minimum flow through all members, found as a maximum matching of members to their successors
 * (Dilworth; Ford and Fulkerson). O(n^2 / 64) for each phase; there are few, and at most n. */
bool poset_cover(const BitMatrix *conflicts, const Word *members, Budget *budget,
                 uint32_t *chain_of, uint32_t *chain_count);

#endif
