/* The holes of a graph, which are its chordless cycles of four or more vertices, or those of its
 * complement; one at a time.
 *
 * A hole is grown as a chordless path from its lowest vertex, towards the lower of that vertex's
 * two neighbours. A breadth-first search from the vertices that could close it says which steps
 * still lead to a hole that is short enough (the idea of Uno and Satoh), so there are no dead ends:
 * O(n + m) for each edge, and for each vertex of each hole. Holes that are too short are found and
 * passed over, as it is NP-hard to tell whether there is a long one. */
#ifndef RAIL_MIS_HOLES_H
#define RAIL_MIS_HOLES_H

#include "mis/edges.h"

/* The complement takes the square of this in bits. */
enum { MAX_VERTICES_FOR_COMPLEMENT = 30000 };

/* The neighbours of each vertex, in the graph or in its complement. */
bool holes_neighbours(BitRows *rows, Pool *pool, const Edges *edges, bool complement);

/* A vertex of the path. The neighbours that it took out of the search are taken[first..end-1]. */
typedef struct {
    uint32_t first, next, end;
} HoleLevel;

/* Starts zeroed, and can be started again for the same graph. O(n) memory. */
typedef struct {
    Context *context;
    const BitRows *graph;
    uint64_t least_length, most_length;
    uint32_t next_root;

    uint32_t *path; /* after holes_next(), the hole is path[0..length-1] */
    uint32_t length, depth;
    HoleLevel *levels;
    uint32_t *taken, *queue;

    Word *free;     /* above the root, and beside no vertex of the path */
    Word *closing;  /* the root's neighbours that can still end the path */
    Word *closers;  /* all of the root's neighbours that are above it */
    Word *doubtful; /* taken, and not known to lead to a hole */
} Holes;

bool holes_start(Holes *holes, Pool *pool, const BitRows *graph, uint64_t least_length,
                 uint64_t most_length);
bool holes_next(Holes *holes);

#endif
