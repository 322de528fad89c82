/* A site as a colouring problem: trains are groups, paths are items, vertices are cells, and rounds
 * are colours. Its connected parts are coloured apart. */
#ifndef RAIL_SELECT_JUNCTION_PARTS_H
#define RAIL_SELECT_JUNCTION_PARTS_H

#include "colouring/colouring.h"
#include "conflict/junction/conflict_matrix.h"

typedef struct {
    Colouring colouring;
    Junction junction;
    bool has_no_order;
} JunctionPart;

/* Adds each part of several trains, with its greedy plan and the bound of its busiest vertex,
 * unless the question is answered first. A train that is alone gets its `path` at once. Linear. */
bool parts_add(ColouringSearch *search, const Site *site, List paths, uint32_t *path);

/* Whether a transitive order of its paths was found. It remembers if there is none, which
 * `objection` says the first time. The order is in the objection's pool. */
bool part_find_order(JunctionPart *part, ConflictMatrix *order, Budget *budget, Text *objection);

/* Writes the plans of the parts by the roster's trains. `round` may be NULL. */
void parts_gather(const ColouringSearch *search, uint32_t *path, uint32_t *round);

/* Checks a plan of `count` rounds against the routes. Without `round` all trains run at once, and
 * fixed paths may meet. */
bool parts_verify(const Routes *routes, const uint32_t *path, const uint32_t *round, uint32_t count,
                  Pool *scratch);

#endif
