/* An odd number of cliques, and the cut that they give ({0, 1/2}-cuts, after Caprara and
 * Fischetti).
 *
 * A choice has at most one item in each clique. An item in two of the 2k + 1 uses two of those
 * places and one in four uses four, so counting the first once and the second twice, at most k are
 * chosen. A cycle is improved by replacing one clique at a time with the heaviest clique of the
 * items that are in an odd number of the others. */
#ifndef RAIL_PACKING_CUTS_ZERO_HALF_CUT_H
#define RAIL_PACKING_CUTS_ZERO_HALF_CUT_H

#include "packing/cuts/support.h"

typedef struct {
    Support *support;
    uint32_t length;
    Indices cliques[MAX_CYCLE_LENGTH]; /* their items in the support */
    RowDraft odd, joinable[MAX_CYCLE_LENGTH];
    RowDraft counted[MAX_CYCLE_LENGTH / 2]; /* the items that count at least once, twice... */
    Word *is_odd;
} OddCycle;

bool zero_half_cut_create(OddCycle *cycle, Support *support);

/* Fills an empty cycle with the cliques that gave a cut, as they would be now. */
bool zero_half_cut_recall(OddCycle *cycle, const CutPool *cuts, uint32_t index);

/* For a cycle of odd length: improves it, and appends its cut if the shares overfill that. Leaves
 * the cycle empty. */
bool zero_half_cut_add(OddCycle *cycle, CutPool *cuts, Pool *pool);

#endif
