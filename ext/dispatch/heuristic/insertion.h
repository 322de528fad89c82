/* Closes a cut in a route by safe-interval path planning (Phillips and Likhachev, 2011): an A*
 * search over the gaps in the orders. A gap may be too short; the trains behind it are then pushed,
 * at an estimated price.
 *
 * Each label has a position in the order of all events: it is behind those up to a moment and ahead
 * of the rest. Positions never go back along a route, so no insertion makes a deadlock. */
#ifndef RAIL_DISPATCH_HEURISTIC_INSERTION_H
#define RAIL_DISPATCH_HEURISTIC_INSERTION_H

#include "dispatch/heuristic/estimates.h"

enum { REMEMBERED_BLOCKERS = 16 };

typedef struct {
    int64_t most_push;   /* it goes ahead of no claim that starts longer before it than this */
    double push_weight;  /* for what a push costs the pushed train */
    double knock_on;     /* for each moment of a push, in usual slopes */
    double haste;        /* for each moment of its own, likewise */
    double break_weight; /* for the cost of a broken link */
    double noise;        /* the most that is added to an operation's cost, by chance */
    double detour_price; /* for each operation that is NEVER in `usual_routes`, if that is given */
    const int64_t *usual_routes;
    uint64_t seed;
    uint32_t labels_per_gap;
    uint32_t stop; /* an operation at which the route ends for now, or NONE */
} InsertionStyle;

typedef struct {
    RouteNetwork *network;
    InsertionEstimates estimates;
    InsertionStyle style;
    RouteCut cut;

    struct GapLabel *labels;
    struct TrainPush *pushes;
    uint32_t label_count, push_count, capacity;
    uint32_t *settled; /* by operation: its last settled label */
    uint32_t *places;  /* by use of one operation */
    MinQueue queue;

    /* The last trains that were in the way, round and round. */
    uint32_t blockers[REMEMBERED_BLOCKERS], blocker_count;
} TrainInserter;

bool inserter_create(TrainInserter *inserter, Pool *pool, RouteNetwork *network);

/* Propagates only as far as it must look, and leaves what follows from the new way to the caller.
 * If this is false the caller must undo. */
bool inserter_close(TrainInserter *inserter, RouteCut cut, InsertionStyle style);

#endif
