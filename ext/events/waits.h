/* Who waits for whom: the arc of a plan's graph that sets each start. */
#ifndef RAIL_EVENTS_WAITS_H
#define RAIL_EVENTS_WAITS_H

#include "dispatch/plan.h"

/* Both are NONE if the train could not have been earlier by itself. A link has no resource. */
typedef struct {
    uint32_t train, resource;
} Wait;

/* By event of a valid plan, or NULL on failure. An event at `now` waits for nobody, since it could
 * not be earlier; 0 is for no such time. */
Wait *waits_find(Pool *pool, const Plan *plan, const JobShop *shop, int64_t now);

#endif
