/* The holds of the options that run, and who among them is in a given option's way.
 *
 * This checks the solver's answer, so it compares times and knows nothing of cells. */
#ifndef RAIL_SCHEDULE_TRAFFIC_H
#define RAIL_SCHEDULE_TRAFFIC_H

#include "choose/rule.h"
#include "schedule/itineraries.h"

typedef struct {
    int64_t start, last;
    uint32_t option, share_group;
    uint32_t outlasted_by; /* the nearest before it on the resource that ends later, or NONE */
} Passage;

typedef struct {
    const Itineraries *itineraries;
    int64_t step;            /* the delay of one step, in ticks */
    ARRAY(Passage) passages; /* by resource and start */
    uint32_t *first;         /* by resource, and one more */
} Traffic;

/* Set the first two fields. `chosen` has an option or NONE for each train. O(n). */
bool traffic_note(Traffic *traffic, const Options *options, Pool *pool, const uint32_t *chosen);

/* As Rule.find_clashes. For each hold of the option O(log n), the holds that it meets, and
 * those that lie within each other just before. */
bool traffic_find_clashes(const Traffic *traffic, const Options *options, uint32_t option,
                          Pool *pool, Clashes *clashes);

#endif
