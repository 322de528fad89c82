/* An event-activity network in which delays arise and spread, with the order of trains given. */
#ifndef RAIL_EVENTS_SIMULATION_NETWORK_H
#define RAIL_EVENTS_SIMULATION_NETWORK_H

#include "events/timetable/places.h"
#include "timetable/holds.h"

/* An entry is late by what it draws, and a dwell lasts so much longer than its least. */
typedef enum { DRAW_NONE, DRAW_ENTRY, DRAW_DWELL } DelayDraw;

/* Those of a train follow each other. */
typedef struct {
    int64_t planned, earliest;
    double min_gap; /* since the train's event before */
    uint32_t train;
    uint32_t node;  /* the event that leads those at one instant with it */
    uint32_t row;   /* that is blamed if it holds up another train of its node */
    uint32_t place; /* that it takes until the next event, if that may be closed; or NONE */
    DelayDraw draw;
    bool is_fixed;
} SimulatedEvent;

/* Event `to` is at least `gap` after event `from`, and `row` is to blame. */
typedef struct {
    int64_t gap;
    uint32_t from, to, row;
} SimulatedArc;

/* A row of the result, which shows the delay of one event. */
typedef struct {
    uint32_t event, station;
} SimulatedRow;

typedef struct {
    ARRAY(SimulatedEvent) events;
    ARRAY(SimulatedArc) arcs; /* but for those along a train */
    ARRAY(SimulatedRow) rows;
    Places places;
    const Ids *train_names, *stations;
} DelayNetwork;

/* A row for each call that has one in the source. */
bool delay_network_of_timetable(DelayNetwork *network, Pool *pool, const Timetable *timetable);

/* A row for each of theirs, with its resource for a station. The holds keep their rows, and have
 * one path a train and no period. A train can save the share `recovery` between two starts. */
bool delay_network_of_holds(DelayNetwork *network, Pool *pool, const Holds *holds,
                            Decimal recovery);

#endif
