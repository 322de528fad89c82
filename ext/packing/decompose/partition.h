/* Divides the groups of a relaxation into zones, so that little of the price of its quotas is
 * shared between zones. On a line these are spans of time, and in a network also areas.
 *
 * Each group starts as a zone, and small zones join the neighbour that they are most tied to. */
#ifndef RAIL_PACKING_DECOMPOSE_PARTITION_H
#define RAIL_PACKING_DECOMPOSE_PARTITION_H

#include "packing/lp/relaxation.h"

typedef struct {
    uint32_t count;
    uint32_t *of_group;
    uint32_t *of_quota; /* the zone with the largest share in it, or NONE if it has no price */
} Zoning;

/* A zone has at most `most_groups`. False also if the budget ends. */
bool zoning_create(Zoning *zoning, Pool *pool, const Relaxation *relaxation, uint32_t most_groups,
                   Budget *budget);

#endif
