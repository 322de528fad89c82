/* The timetable that a chart is compared with, such as the plan before a repair. It is put into the
 * names and the ticks of the chart's own table. What lies on a place that this lacks is left out.
 */
#ifndef RAIL_CHART_BASELINE_H
#define RAIL_CHART_BASELINE_H

#include "conflict/separation/threads.h"
#include "timetable/holds.h"

#define BASELINE_COLOUR "#7b838c"

/* A hold, or a run. On a circle it starts in the first period. */
typedef struct {
    int64_t start, end;
    uint32_t place, upper_station; /* a resource; or the lower station of a line, and its other */
    double from, to;               /* as parts of the line, from its lower station */
    Value train;
} BaselineItem;

typedef ARRAY(BaselineItem) Baseline;

bool baseline_of_holds(Baseline *baseline, Pool *pool, const Holds *own, const Holds *other);
bool baseline_of_threads(Baseline *baseline, Pool *pool, const Threads *own, const Threads *other);

/* Widens first..last to all its times. */
void baseline_cover(const Baseline *baseline, int64_t *first, int64_t *last);

#endif
