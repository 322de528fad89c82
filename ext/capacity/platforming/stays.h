/* The holds of a resource, gathered into stays: what must be on one track.
 *
 * Holds that are joined (joined_holds.h), directly or through others, form a component. That is one
 * stay, unless two of its holds conflict: then each of them is a stay of its own. Holds of
 * different components that overlap always conflict. O(n), as for joining. */
#ifndef RAIL_CAPACITY_PLATFORMING_STAYS_H
#define RAIL_CAPACITY_PLATFORMING_STAYS_H

#include "colouring/arcs.h"
#include "conflict/occupancy/timeline.h"

typedef struct {
    Arc arc;
    int64_t turns; /* the tracks that it takes in turn: above 1 if it meets its own next run */
} Stay;

typedef struct {
    Timeline timeline;
    ARRAY(Stay) stays;     /* in the order of their first spans */
    uint32_t *stay_of;     /* by span */
    ARRAY(Arc) components; /* when each needs a track other than those taken in turn */
    bool has_split;        /* a component, so that some stays can overlap without a conflict */
} Stays;

bool stays_gather(Stays *stays, Pool *pool, const Holds *holds, uint32_t resource);

#endif
