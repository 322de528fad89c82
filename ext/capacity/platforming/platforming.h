/* The fewest parallel tracks for the holds of one resource.
 *
 * On a line the stays are intervals, and one sweep is exact: O(n). On a circle the problem is
 * NP-hard (Garey, Johnson, Miller and Papadimitriou), as it is where share groups contradict each
 * other. Sweeps from several cuts then give the first answer and the load the first bound, and the
 * search for a colouring brings the two together. */
#ifndef RAIL_CAPACITY_PLATFORMING_PLATFORMING_H
#define RAIL_CAPACITY_PLATFORMING_PLATFORMING_H

#include "search/solver.h"
#include "timetable/holds.h"

/* A hold takes the tracks first..first+count-1 in turn. */
typedef struct {
    int64_t first, count;
} TrackRange;

typedef struct {
    TrackRange *tracks; /* the caller's, by span of the resource's timeline */
    int64_t needed, lower_bound;
} Assignment;

/* Tracks are numbered from 1, in the order in which they are first taken. Each train must have one
 * path. */
bool platforming_solve(Assignment *assignment, const Holds *holds, uint32_t resource,
                       Solver *solver);

#endif
