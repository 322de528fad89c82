/* The cells of a resource on which share groups let some trains overlap.
 *
 * A subgroup is the holds of one share group at one delay. Holds conflict unless they are of one
 * subgroup or one train, and such a graph can have exponentially many maximal cliques. So the holds
 * of each subgroup get ranks such that two trains never overlap within one, and the conflicts are
 * covered by layers in which no subgroup has two ranks:
 *
 * - each rank with the holds that are in no group;
 * - for each two ranks and each bit of the subgroups' numbers, the first rank of the subgroups that
 *   have the bit with the second rank of those that do not.
 *
 * With m ranks (two for a coupling) and p subgroups, a hold is in O(m log p) layers. */
#ifndef RAIL_CONFLICT_OCCUPANCY_SHARING_H
#define RAIL_CONFLICT_OCCUPANCY_SHARING_H

#include "conflict/occupancy/cells.h"

/* Reorders the holds. */
bool sharing_add_cells(Cells *cells, const Options *options, DelayedHolds *holds);

#endif
