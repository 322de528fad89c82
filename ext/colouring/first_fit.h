/* Colours arcs so that those that overlap differ, by one sweep.
 *
 * On a line each takes the lowest free colour, which uses the fewest. A circle is cut open: the
 * arcs across the cut get a colour each and must find it free when they come round again, so every
 * other arc takes the free colour that is wanted back soonest after its end.
 * O(n), plus at worst n x colours / 64. */
#ifndef RAIL_COLOURING_FIRST_FIT_H
#define RAIL_COLOURING_FIRST_FIT_H

#include "colouring/arcs.h"

/* Cuts a circle just before `at`. Returns how many colours it used; NONE on failure. */
uint32_t first_fit(ArcList arcs, int64_t at, uint32_t *colour, Context *context);

#endif
