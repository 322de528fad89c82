/* Whether a link between two trains is kept. */
#ifndef RAIL_CONFLICT_TIMETABLE_LINKS_H
#define RAIL_CONFLICT_TIMETABLE_LINKS_H

#include "conflict/timetable/conflicts.h"

/* `platform_of` has, by call, the platform of its vehicle. With NULL, the two calls are compared.
 */
bool link_is_in_conflict(const Timetable *timetable, const TrainLink *link,
                         const uint32_t *platform_of, TimetableConflict *conflict);

#endif
