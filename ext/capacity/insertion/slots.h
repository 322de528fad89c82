/* The free slots of each requested path: its gaps as times, cut to a window. On a circle they
 * repeat for as long as the window lasts. O(1) for each slot, after gaps_find(). */
#ifndef RAIL_CAPACITY_INSERTION_SLOTS_H
#define RAIL_CAPACITY_INSERTION_SLOTS_H

#include "capacity/insertion/gaps.h"

typedef struct {
    int64_t time;
    bool exists;  /* false where the slot goes on for ever */
    bool is_free; /* false if a start at this very time conflicts */
    Blocker blocker;
} SlotEnd;

typedef struct {
    Pool *pool;
    const PathInsertion *insertion;
    TimeWindow window;
    Gaps gaps;
    uint32_t next_path; /* the slot is of the path before it */
    size_t next_gap;
    int64_t origin; /* of the lap that the gaps are read in */
    SlotEnd first, last;
} Slots;

/* `slots` starts zeroed, and can be started again. */
void slots_start(Slots *slots, Pool *pool, const PathInsertion *insertion, TimeWindow window);
bool slots_next(Slots *slots);

#endif
