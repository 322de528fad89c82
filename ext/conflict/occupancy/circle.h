/* The conflict cliques of one resource where time is a circle: those of a circular-arc graph.
 *
 * Caimi et al. cut the holds in two at time 0, which repeats cliques and reports some that are not
 * maximal. Here the circle is unrolled for the sweep instead, and each set is reported once.
 *
 * Holds that together go round the circle can overlap pairwise with no instant in common (their
 * Figure 3). There can be 2^(n/2) such cliques; if asked for, they come from a general search,
 * after the others, and the sets that they contain are left out. */
#ifndef RAIL_CONFLICT_OCCUPANCY_CIRCLE_H
#define RAIL_CONFLICT_OCCUPANCY_CIRCLE_H

#include "base/sort.h"
#include "conflict/occupancy/sweep.h"
#include "graph/cliques.h"

/* One conflict clique, as the sweeps of the line and of the circle report it. */
typedef struct {
    bool has_times; /* false on a circle, if the members share no instant */
    int64_t start, end;
    uint32_t size;
} Clique;

/* Some arcs of the circle that pairwise overlap. */
typedef struct {
    Pool *pool;
    const Timeline *timeline;
    Indices members;                         /* spans of the timeline, in rising order */
    ARRAY(int64_t) least_before, least_from; /* the earliest end among the members up to, from */
    ARRAY(Keyed) by_path;
} Arcs;

/* The general search takes the square of this in bits. */
enum { MAX_HOLDS_FOR_ALL_CLIQUES = 30000 };

typedef struct {
    Pool *pool;
    const Timeline *timeline;
    Sweep sweep;
    Spans unrolled;
    Indices span_of; /* by place in `unrolled`, the span of the timeline */
    Indices full;    /* the spans that go all the way round, and so are in every clique */
    Arcs arcs;
    bool has_members; /* `arcs` has those of the current clique */
    bool outlasts;    /* some path here does, as all with a full span do */
    bool only_full;   /* there are no other spans, and their one clique is still to come */
    bool searching;   /* there may be cliques without a common instant, and they are wanted */
    Pool search_pool;
    BitMatrix overlaps;
    Word *common;
    CliqueSearch search;
} Circle;

/* A circle starts zeroed, and can be started again. */
bool circle_start(Circle *circle, Pool *pool, const Timeline *timeline, uint32_t resource,
                  bool all_cliques);
bool circle_next(Circle *circle, Clique *clique);

/* The current clique as spans of the timeline, in rising order. NULL on failure. */
const Indices *circle_members(Circle *circle);

void circle_release(Circle *circle);

#endif
