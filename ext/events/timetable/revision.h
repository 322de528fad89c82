/* A timetable that is being changed, beside the one that was planned. */
#ifndef RAIL_EVENTS_TIMETABLE_REVISION_H
#define RAIL_EVENTS_TIMETABLE_REVISION_H

#include "events/timetable/places.h"
#include "timetable/vehicles.h"

/* Why an event is not earlier. Both are NONE if the train itself could not have been. A closure has
 * no train, and a link has its station for a place. */
typedef struct {
    uint32_t train, place;
} Hindrance;

typedef struct {
    const Timetable *planned;
    const Places *places;
    Timetable timetable; /* with its own calls, and the two arrays below */
    bool *is_cancelled, *is_broken;
    Vehicles vehicles;     /* whoever cancels a train or breaks a link finds them anew */
    uint32_t *ranks;       /* by event: the order within an instant, if a search has found one */
    Hindrance *hindrances; /* by call, once waits_place() has run */
    int64_t cost;          /* NEVER while it is no valid timetable */
} Revision;

/* A copy of the plan. */
bool revision_create(Revision *revision, Pool *pool, const Timetable *planned,
                     const Places *places);

/* The objective, from its definition. Fails if it passes MAX_DISPATCH_SUM. */
bool revision_set_cost(Revision *revision, Context *context);
int64_t revision_train_cost(const Revision *revision, uint32_t train);

/* A bound: what a train costs if no other is in its way. */
int64_t train_cost_alone(const Timetable *planned, uint32_t train);
int64_t timetable_cost_alone(const Timetable *planned);

/* What the run that leaves a call pays on a track, or NEVER if it cannot take it. */
int64_t track_price(const Timetable *planned, uint32_t call, uint32_t track);

/* Each call has two events, its arrival and then its departure. */
static inline uint32_t arrival_event(uint32_t call) {
    return 2 * call;
}

static inline uint32_t departure_event(uint32_t call) {
    return 2 * call + 1;
}

static inline bool is_departure(uint32_t event) {
    return event % 2;
}

static inline int64_t event_time(const Timetable *timetable, uint32_t event) {
    const TimetableCall *call = &timetable->calls[event / 2];
    return is_departure(event) ? call->departure : call->arrival;
}

static inline uint32_t event_train(const Timetable *timetable, uint32_t event) {
    return timetable->calls[event / 2].train;
}

static inline bool is_first_call(const Timetable *timetable, uint32_t call) {
    return !call || timetable->calls[call - 1].section == NONE;
}

static inline bool is_first_event(const Timetable *timetable, uint32_t event) {
    return !is_departure(event) && is_first_call(timetable, event / 2);
}

static inline bool is_last_event(const Timetable *timetable, uint32_t event) {
    return is_departure(event) && timetable->calls[event / 2].section == NONE;
}

/* The planned time, with the delay that is known. */
static inline int64_t event_earliest(const Timetable *planned, uint32_t event) {
    return event_time(planned, event) + (is_departure(event) ? planned->terms[event / 2].delay : 0);
}

/* The least time since the train's event before. */
static inline int64_t event_min_gap(const Timetable *planned, uint32_t event) {
    const CallTerms *terms = &planned->terms[event / 2];
    return is_departure(event) ? terms->min_dwell : terms->min_run;
}

/* What the train holds from this event to its next. Not for its last. */
static inline uint32_t event_place(const Revision *revision, uint32_t event) {
    const TimetableCall *call = &revision->timetable.calls[event / 2];
    return is_departure(event) ? place_of_run(revision->places, call)
                               : place_of_call(revision->places, call);
}

static inline uint32_t next_in_stay(const Vehicles *vehicles, uint32_t call) {
    return vehicles->next_in_stay ? vehicles->next_in_stay[call] : NONE;
}

#endif
