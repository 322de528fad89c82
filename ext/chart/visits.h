/* The holds of each path, in the order in which it passes their resources. */
#ifndef RAIL_CHART_VISITS_H
#define RAIL_CHART_VISITS_H

#include "timetable/holds.h"

typedef struct {
    int64_t start, end;
    uint32_t path, resource;
} ChartVisit;

typedef ARRAY(ChartVisit) ChartVisits;

/* By path, then by time; of one train, or with NONE of all. On a circle, a path that is written as
 * minutes past the hour gets a period added to the times that come after the wrap. */
bool visits_collect(ChartVisits *visits, Pool *pool, const Holds *holds, uint32_t train);

/* The end of the path's visits that begin at `first`. */
size_t visits_path_end(const ChartVisits *visits, size_t first);

#endif
