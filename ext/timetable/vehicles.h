/* Turns and couplings followed through: which runs are one movement, and which calls one stay. */
#ifndef RAIL_TIMETABLE_VEHICLES_H
#define RAIL_TIMETABLE_VEHICLES_H

#include "timetable/calls.h"

/* Each group is led by its lowest call. The arrays are by call, and NULL if no link that holds is a
 * turn or a coupling. */
typedef struct {
    uint32_t *run_leader;   /* of the runs that are coupled */
    uint32_t *stay_leader;  /* of the calls that share a platform */
    uint32_t *next_in_stay; /* from the leader through the others, to NONE */
    int64_t *stay_shift;    /* takes a call's times to its leader's period; NULL without a period */
} Vehicles;

/* O(n + k log k) for n calls, of which k are linked. */
bool vehicles_find(Vehicles *vehicles, Pool *pool, const Timetable *timetable);

static inline uint32_t vehicles_run_leader(const Vehicles *vehicles, uint32_t call) {
    return vehicles->run_leader ? vehicles->run_leader[call] : call;
}

static inline uint32_t vehicles_stay_leader(const Vehicles *vehicles, uint32_t call) {
    return vehicles->stay_leader ? vehicles->stay_leader[call] : call;
}

/* From the first arrival to the last departure of a group, without the clearance. */
typedef struct {
    int64_t arrival, departure;
    uint32_t arriving, leaving; /* the calls that have these times */
    uint32_t platform;          /* that of the first call to arrive that names one, or NONE */
} VehicleStay;

VehicleStay vehicles_stay(const Vehicles *vehicles, const Timetable *timetable, uint32_t leader);

#endif
