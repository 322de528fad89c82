/* The paths of a `paths` table, each as the vertices that it passes (Flier et al.). */
#ifndef RAIL_CONFLICT_JUNCTION_ROUTES_H
#define RAIL_CONFLICT_JUNCTION_ROUTES_H

#include "base/lists.h"
#include "packing/packing.h"
#include "timetable/trains.h"

extern const Schema PATHS;
extern const Field PATH_VERTEX;

typedef struct {
    const Roster *roster;
    const Ids *vertices;
    Lists along;    /* by path: each of its vertices once, by seq, or without one by id */
    Lists through;  /* by vertex: its paths, rising */
    uint32_t *last; /* by path: the vertex where it ends, or NONE if it has no seq */
} Routes;

/* O(n log n) in the rows. The result lives in the table's pool. */
bool routes_build(Routes *routes, Table *table);

/* The paths that a train can take: only its fixed one, if it has one. */
Run routes_usable(const Routes *routes, uint32_t train);

/* All paths, or only the usable ones, rising. */
bool routes_list(const Routes *routes, Pool *pool, bool only_usable, List *paths);

#endif
