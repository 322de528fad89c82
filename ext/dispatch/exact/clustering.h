/* Puts trains in an order in which those that come close to each other are near: that of the leaves
 * in single-linkage clustering, by the least gap between two trains on a resource. */
#ifndef RAIL_DISPATCH_EXACT_CLUSTERING_H
#define RAIL_DISPATCH_EXACT_CLUSTERING_H

#include "dispatch/exact/overlaps.h"

/* By the earliest times. The result is in the trail's pool, or NULL on failure. O(n) in the
 * blocking times. */
uint32_t *clustering_order(const Overlaps *overlaps);

#endif
