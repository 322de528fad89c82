/* A sweep over the passages of one place. Each lane keeps those before in two lists, by entry and
 * by exit, the latest first. So a passage looks only at those that it conflicts with. */
#ifndef RAIL_CONFLICT_TIMETABLE_SWEEP_H
#define RAIL_CONFLICT_TIMETABLE_SWEEP_H

#include "conflict/timetable/conflicts.h"
#include "conflict/timetable/passages.h"

/* Of a lane, its first passages in the two lists; of a passage, the next. */
typedef struct {
    uint32_t by_entry, by_exit;
} PassageLinks;

/* Starts zeroed but for `places`. */
typedef struct {
    const TimetablePlaces *places;
    Passages passages; /* sorted */
    ARRAY(TimetableConflict) found;

    uint32_t place, next;
    bool checks_pairs;
    int64_t headway;
    uint32_t first_lane;
    ARRAY(PassageLinks) lanes, earlier;

    List closures;         /* that have not begun */
    Indices closed;        /* those that have, and may not have ended */
    uint32_t listed;       /* platforms, if a stay here names none; or else 0 */
    Indices last_to_leave; /* as many stays as that, the latest first */
    Indices closed_for;    /* by lane: the latest passage that met a closure of it */
} PassageSweep;

/* For the passages that it has been given. It checks the closures, the pairs, or both. */
bool passage_sweep_start(PassageSweep *sweep, uint32_t place, bool checks_pairs,
                         bool checks_closures);

/* Goes on until it has found conflicts, or to the end. */
bool passage_sweep_advance(PassageSweep *sweep);

#endif
