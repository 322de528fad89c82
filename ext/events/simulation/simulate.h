/* Monte Carlo simulation of delays in a fixed order of trains.
 *
 * There is one pass over the network, in which each node gets its delay on all days at once. Those
 * are kept only until the last node that needs them, so memory grows with the trains and tracks
 * that are in use together. A draw depends on the seed, the node and the day alone. */
#ifndef RAIL_EVENTS_SIMULATION_SIMULATE_H
#define RAIL_EVENTS_SIMULATION_SIMULATE_H

#include "events/simulation/network.h"

enum { MAX_SIMULATED_DAYS = 1000000 };

/* Durations are in ticks. */
typedef struct {
    uint32_t days;
    uint64_t seed;
    double entry_delay, dwell_delay; /* the means */
    double late_after;
} SimulationOptions;

typedef struct {
    double mean, p90, punctuality;
    double knock_on; /* the mean of what other trains wait for this row, beyond their own delay */
} DelayStatistics;

/* By row, or NULL on failure. O(days x (events + arcs)). */
DelayStatistics *delays_simulate(Pool *pool, const DelayNetwork *network,
                                 const SimulationOptions *options);

#endif
