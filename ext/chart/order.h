/* Puts resources in the order in which trains pass them, so that a train is a stairway.
 *
 * No order suits every network. The path with the most resources is laid down first. Then the path
 * that shares most with what is laid has its new resources merged in, backwards if it runs the
 * other way, and so on. O(resources * visits). */
#ifndef RAIL_CHART_ORDER_H
#define RAIL_CHART_ORDER_H

#include "chart/visits.h"

/* `order` starts empty, and gets each resource of the visits once. */
bool order_resources(Indices *order, Pool *pool, const ChartVisits *visits,
                     uint32_t resource_count);

#endif
