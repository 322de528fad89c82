/* Departure cliques: the maximal sets of a line's departures that are all too close to each other,
 * less those in which nothing conflicts. Exact for any matrix, and on a circle.
 *
 * Each set is found from its first member: Bron and Kerbosch's search runs on that departure's
 * later neighbours, and a set that an earlier neighbour extends is dropped. With d departures
 * within a headway that is O(d^2) for each departure and each set of its search. A search can have
 * 3^(d/3) sets; each is a part of its own set of the result. */
#ifndef RAIL_CONFLICT_HEADWAY_DEPARTURE_CLIQUES_H
#define RAIL_CONFLICT_HEADWAY_DEPARTURE_CLIQUES_H

#include "conflict/headway/departures.h"
#include "graph/cliques.h"

/* The search takes the square of this in bits. */
enum { MAX_NEIGHBOURS = 30000 };

/* Starts zeroed, and can be started again for another track. */
typedef struct {
    Pool *pool;
    const Departures *departures;
    const Line *line;
    uint32_t next;    /* the first member is the departure before it */
    int64_t shortest; /* headway of the line, once a crowd has made it worth finding; else 0 */
    Indices neighbours, later, earlier;
    Pool search_pool;
    BitMatrix graph; /* of `later` */
    CliqueSearch search;

    Indices members; /* places in the line, in the order of time from `start` on */
    int64_t start,
        end;        /* the first and last departure; on a circle, of the shortest arc with all */
    int64_t number; /* from 1 */
} DepartureCliques;

void departure_cliques_start(DepartureCliques *cliques, Pool *pool, const Departures *departures,
                             uint32_t track);
bool departure_cliques_next(DepartureCliques *cliques);
void departure_cliques_release(DepartureCliques *cliques);

#endif
