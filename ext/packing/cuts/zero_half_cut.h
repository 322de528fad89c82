/* An odd number of cliques, and the cut that they give ({0, 1/2}-cuts, after Caprara and
 * Fischetti).
 *
 * A choice has at most one item in each clique. An item in two of the 2k + 1 uses two of those
 * places and one in four uses four, so counting the first once and the second twice, at most k are
 * chosen. A ring is improved by replacing one clique at a time with the fullest clique of the items
 * that are in an odd number of the others. */
#ifndef RAIL_PACKING_CUTS_ZERO_HALF_CUT_H
#define RAIL_PACKING_CUTS_ZERO_HALF_CUT_H

#include "packing/cuts/heaviest_clique.h"

typedef struct {
    Support *support;
    uint32_t length;
    Indices cliques[MAX_RING_LENGTH]; /* their items in the support */
    RowDraft odd, joinable[MAX_RING_LENGTH];
    RowDraft counted[MAX_RING_LENGTH / 2]; /* the items that count at least once, twice... */
    Word *is_odd;
} Ring;

bool ring_create(Ring *ring, Support *support);

/* Fills an empty ring with the cliques that gave a cycle, as they would be now. */
bool ring_recall(Ring *ring, const Quotas *quotas, uint32_t cycle);

/* For a ring of odd length: improves it, and appends its quota if the shares overfill that. Leaves
 * the ring empty. */
bool ring_cut(Ring *ring, Quotas *quotas, Pool *pool);

#endif
