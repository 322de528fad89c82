/* The charts of an `allocations` table. Each returns an SVG document in the pool, or NULL. */
#ifndef RAIL_CHART_HOLDS_H
#define RAIL_CHART_HOLDS_H

#include "chart/window.h"
#include "timetable/holds.h"

typedef struct {
    Pool *pool;
    const Holds *holds;
    ChartOptions options;
    Quantity margin; /* that the holds include */
} HoldChart;

/* A row for each resource. */
const Text *chart_occupation(const HoldChart *chart);

/* One resource with a row for each path, and its cliques: the allocation schema of Caimi et al.,
 * section 2.1. */
const Text *chart_schema(const HoldChart *chart, uint32_t resource);

/* A row for each resource of one train, with all that hold them while it passes. `layout` gets
 * the rows as JSON. */
const Text *chart_stairway(const HoldChart *chart, uint32_t train, Text *layout);

#endif
