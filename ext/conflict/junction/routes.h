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

/* The conflicting pairs of paths, which are of different trains and share a vertex, by the first
 * path and then the second. O(shared vertices of all pairs), in memory for the paths alone. */

/* Starts zeroed, and can be started again. */
typedef struct {
    Pool *pool;
    const Routes *routes;
    uint32_t a, b;
    uint32_t next_a;
    Indices met; /* by a, rising */
    size_t next_met;
    uint32_t *first_met; /* by path: the first vertex along a that it shares, or NONE */
} PathPairs;

bool path_pairs_start(PathPairs *pairs, Pool *pool, const Routes *routes);
bool path_pairs_next(PathPairs *pairs);

static inline uint32_t path_pairs_vertex(const PathPairs *pairs) {
    return pairs->first_met[pairs->b];
}

#endif
