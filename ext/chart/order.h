/* Puts resources in the order in which trains pass them, so that a train is a stairway.
 *
 * No order suits every network. The path with the most resources is laid down first. Then the path
 * that shares most with what is laid has its new resources merged in, backwards if it runs the
 * other way, and so on. O(resources * visits). Numbered platforms are then put together, by number.
 */
#ifndef RAIL_CHART_ORDER_H
#define RAIL_CHART_ORDER_H

#include "timetable/itinerary.h"

typedef ARRAY(Itinerary) ChartRoutes;

/* The itineraries that are not empty, of one train or with NONE of all, each by start and end. On a
 * circle, a path written as minutes past the hour gets a period added to the times after the wrap.
 */
bool order_visits(ChartRoutes *routes, Pool *pool, const Holds *holds, uint32_t train);

/* `order` starts empty, and gets each resource of the routes once. */
bool order_resources(Indices *order, Pool *pool, const ChartRoutes *routes, const Ids *resources);

#endif
