/* Some paths of a site as a problem of their own. Paths, trains and vertices are numbered anew, and
 * only the vertices that several trains pass are left. */
#ifndef RAIL_CONFLICT_JUNCTION_JUNCTION_H
#define RAIL_CONFLICT_JUNCTION_JUNCTION_H

#include "conflict/junction/site.h"
#include "graph/conflict_graph.h"

typedef struct {
    const Site *site;
    uint32_t path_count, train_count;
    uint32_t most_paths;    /* of one train */
    const uint32_t *origin; /* by path: its number in the roster */
    uint32_t *train_of;
    uint32_t *first_path; /* by train, and one more */
    Lists along;          /* by path: its vertices */
    Lists through;        /* by vertex: its paths, rising */
} Junction;

/* `paths` has those of a train next to each other, and must stay. Linear in their length. */
bool junction_create(Junction *junction, Pool *pool, const Site *site, List paths);

/* Splits paths into the most parts such that no train and no vertex is in two. Within a part,
 * trains that conflict lie near each other (Cuthill and McKee). Linear. */
bool junction_split(Lists *parts, Pool *pool, const Site *site, List paths);

/* The items are the paths, each of weight 1. */
bool junction_packing(const Junction *junction, Pool *pool, Packing *packing);

/* About what one pass over it costs, in steps. */
static inline uint64_t junction_size(const Junction *junction) {
    return junction->path_count + junction->along.items.count;
}

static inline uint32_t junction_roster_train(const Junction *junction, uint32_t train) {
    return junction->site->routes->roster->train_of[junction->origin[junction->first_path[train]]];
}

#endif
