/* The cells of a resource on which share groups let some trains overlap.
 *
 * A party is the stays of one share group at one delay. Stays conflict unless they are of one party
 * or one train, and such a graph can have exponentially many maximal cliques. So the stays of each
 * party get ranks such that two trains never overlap within one, and the conflicts are covered by
 * layers in which no party has two ranks:
 *
 * - each rank with the stays that are in no group;
 * - for each two ranks and each bit of the parties' numbers, the first rank of the parties that
 *   have the bit with the second rank of those that do not.
 *
 * With m ranks (two for a coupling) and p parties, a stay is in O(m log p) layers. */
#ifndef RAIL_CONFLICT_OCCUPANCY_SHARING_H
#define RAIL_CONFLICT_OCCUPANCY_SHARING_H

#include "conflict/occupancy/cells.h"

/* Reorders the stays. */
bool sharing_add_cells(Cells *cells, const Options *options, DelayedHolds *stays);

#endif
