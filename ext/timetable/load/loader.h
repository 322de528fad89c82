/* The parts of the loader, in their order. scale.c turns times and costs into integers, network.c
 * has the sections and platforms, trains.c puts the calls in order, links.c finds the calls and
 * tracks that the other tables name, and tracks.c gives each run a track. */
#ifndef RAIL_TIMETABLE_LOAD_LOADER_H
#define RAIL_TIMETABLE_LOAD_LOADER_H

#include "timetable/load/tables.h"

extern const Field CALL_TRAIN, CALL_STATION, CALL_ARRIVAL, CALL_DEPARTURE, CALL_SEQ, CALL_PLATFORM,
    CALL_TRACK, CALL_STOP, CALL_MIN_RUN, CALL_MIN_DWELL, CALL_DELAY_COST, CALL_CANCEL_COST,
    CALL_FIXED, CALL_TRAIN_TYPE, CALL_EVERY, CALL_CANCELLED;
extern const Field SECTION_FROM, SECTION_TO, SECTION_TRACKS, SECTION_HEADWAY, SECTION_LENGTH,
    SECTION_WRONG_TRACK_COST, PLATFORM_STATION, PLATFORM_NAME;
extern const Field LINK_FROM_TRAIN, LINK_TO_TRAIN, LINK_STATION, LINK_KIND, LINK_MIN_TIME,
    LINK_BREAK_COST, LINK_TO_STATION;
extern const Field CLOSURE_STATION, CLOSURE_START, CLOSURE_END, CLOSURE_TO_STATION, CLOSURE_TRACK,
    LATE_TRAIN, LATE_STATION, LATE_DELAY;

typedef struct {
    Timetable *result;
    Table *tables;
    const TimetableOptions *options;
    Pool *pool, *scratch;
    Context *context;
    int cost_decimals;
    int64_t headway; /* of a section that gives none */

    Interner pairs; /* of stations, the lower first */
    Lists chains;   /* by pair: the sections from the lower station to the higher */
    struct ChainSearch *search;

    uint32_t *platform_of_row; /* of the calls; NULL without the column */
    uint32_t *train_of_name;   /* NONE if it is cancelled */
} TimetableLoader;

bool loader_scale_timetable(TimetableLoader *loader);
bool loader_add_network(TimetableLoader *loader);
bool loader_add_trains(TimetableLoader *loader);
bool loader_add_links(TimetableLoader *loader);
bool loader_add_closures(TimetableLoader *loader);
bool loader_add_delays(TimetableLoader *loader);
bool loader_pick_tracks(TimetableLoader *loader);

/* A price, NEVER for an empty cell; and a price for each unit of time. */
int64_t loader_price(const TimetableLoader *loader, Quantity cost);
int64_t loader_price_per_tick(const TimetableLoader *loader, Quantity cost);

/* The number of a pair of stations in `chains`. If no sections join them, one is made, or else the
 * result is NONE, as it is on failure. */
uint32_t loader_find_chain(TimetableLoader *loader, uint32_t from, uint32_t to, bool may_add);

/* The section at a place of the way from one station to another. */
static inline uint32_t chain_step(List chain, uint32_t from, uint32_t to, uint32_t place) {
    return chain.at[from <= to ? place : chain.count - 1 - place];
}

/* The track that continues one, in a section that is listed the other way round. */
static inline uint32_t mirrored_track(uint32_t track, uint32_t tracks) {
    return track % 2 == 0 ? track - 1 : track < tracks ? track + 1 : track;
}

/* NONE if the station has no such platform. */
uint32_t loader_find_platform(const Timetable *timetable, uint32_t station, uint32_t name);

/* NONE for an empty cell, and without the column. */
static inline uint32_t cell_id(const Table *table, const Field *field, uint32_t index) {
    const uint32_t *ids = table_column(table, field)->ids;
    return ids ? ids[index] : NONE;
}

/* The cell as it was read, for a message. */
Value cell_as_read(const Table *table, const Field *field, uint32_t index, Shown *buffer);

/* As table_fault(), in the cell of a kept row. */
#define CELL_FAULT(table, code, index, field, ...)                                                 \
    table_fault(table, code, table_row(table, index), field,                                       \
                cell_as_read(table, field, index, &(Shown){{0}}), __VA_ARGS__)

#endif
