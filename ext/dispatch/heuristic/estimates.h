/* What guides an insertion: the cost to go of the train itself, and the price of pushing others.
 * All are guesses in floating point. Only the network says what a move really costs. */
#ifndef RAIL_DISPATCH_HEURISTIC_ESTIMATES_H
#define RAIL_DISPATCH_HEURISTIC_ESTIMATES_H

#include "base/reals.h"
#include "dispatch/heuristic/route_network.h"

/* After an operation that starts at m, an empty line costs about fixed + slope * (m - due)+. */
typedef struct {
    double fixed, slope, due;
    double remaining; /* the shortest way to an end */
    int64_t deadline; /* after which no route keeps its `latest` */
} CostToGo;

/* How an event of a route can be put off, if only its own train is looked at. */
typedef struct {
    int64_t free_until, deadline;
    double slope; /* of the cost after `free_until` */
} EventSlack;

typedef struct {
    CostToGo *to_go;                  /* by operation */
    EventSlack *slack;                /* likewise */
    uint64_t *slack_version, version; /* by train; raise `version` when the network has changed */
    double usual_hold;                /* moments for which an operation keeps others out */
    double usual_slope;               /* the cost of a moment's delay to a train; above 0 */
} InsertionEstimates;

bool estimates_create(InsertionEstimates *estimates, Pool *pool, const RouteNetwork *network);

void estimates_update_slack(InsertionEstimates *estimates, RouteNetwork *network, uint32_t train);

static inline const EventSlack *estimates_slack(InsertionEstimates *estimates,
                                                RouteNetwork *network, uint32_t operation) {
    uint32_t train = network->nodes[operation].train;
    if (estimates->slack_version[train] != estimates->version)
        estimates_update_slack(estimates, network, train);
    return &estimates->slack[operation];
}

static inline double cost_to_go(const CostToGo *to_go, int64_t moment) {
    return to_go->fixed + to_go->slope * greater(0, (double)moment - to_go->due);
}

#endif
