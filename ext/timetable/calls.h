/* A timetable of calls at stations, with the network that it runs on. docs/reference/timetables.md
 * has the rules. load/tables.h builds it from its six tables.
 *
 * Times are ticks after `origin`. Those of calls are not below 0, and no time or duration passes
 * MAX_TIMETABLE_TICKS. Costs are multiples of 1 / `cost_unit`, at most MAX_DISPATCH_SUM, and NEVER
 * where a thing cannot be bought.
 *
 * A changed timetable is a copy of the struct with its own `calls`, `is_cancelled` and `is_broken`.
 */
#ifndef RAIL_TIMETABLE_CALLS_H
#define RAIL_TIMETABLE_CALLS_H

#include "dispatch/job_shop.h"
#include "table/mixed_parts.h"

#define MAX_TIMETABLE_TICKS (INT64_C(1) << 56)

enum { MAX_SECTION_TRACKS = 64 };

/* A train at a station, and the run that leaves it. A run is known by that call, and ends at the
 * next. Every run is on one section, since the stations that a train passes have calls too. */
typedef struct {
    int64_t arrival, departure; /* both are set, and never go back along a train */
    uint32_t train, station;
    uint32_t platform; /* in `platforms`; NONE if the row names none */
    uint32_t section;  /* NONE at a train's last call */
    uint32_t row;      /* of the source, from 1; if inferred, that of the call before */
    uint8_t track;     /* of the section, from 1. Where the row names none, the loader picks one */
    bool is_forward : 1; /* the run leaves the section's `from` */
    bool names_track : 1;
    bool stops : 1;
    bool is_inferred : 1; /* a passing point that has no row */
} TimetableCall;

/* What decides how a call can move, and at what price. */
typedef struct {
    int64_t min_run; /* of the run that ends here, after `recovery`; 0 at a first call */
    int64_t min_dwell;
    int64_t delay;      /* it leaves at least so much late; 0 without a row in `delays` */
    int64_t delay_cost; /* for each tick that it arrives late; 0 at a first call and if it passes */
} CallTerms;

typedef struct {
    uint32_t first, end; /* its calls, at least one */
    uint32_t name, type; /* in `train_names`; in `train_types`, or NONE */
    int64_t cancel_cost;
    int64_t every; /* it runs again after so long, for ever; 0 without a period */
    bool is_fixed;
} TimetableTrain;

typedef struct {
    uint32_t from, to; /* the same where a train calls at a station twice in a row */
    uint32_t tracks;
    bool is_listed; /* or else it is made for a run, and leads from the station that sorts first */
    int64_t headway;
    int64_t length; /* above 0, in some unit */
    int64_t wrong_track_cost;
} LineSection;

/* A train may take any listed platform of a station, or keep the one that its call names. Without
 * either, there is room for all. */
typedef struct {
    uint32_t station;
    uint32_t name; /* in `platform_names` */
    bool is_listed;
} StationPlatform;

typedef enum { LINK_CONNECTION, LINK_TURN, LINK_COUPLED } TrainLinkKind;

/* `from` and `to` are calls at one station. In a connection or a turn, `to` leaves at least
 * `min_time` after `from` arrives. Coupled trains share the `runs` runs that begin at these calls,
 * and the platforms at their ends. vehicles.h follows turns and couplings through. */
typedef struct {
    uint32_t from, to;
    TrainLinkKind kind;
    uint32_t runs;
    int64_t min_time, break_cost;
    int64_t
        shift; /* added to the times of `to`, to get the run that is meant; 0 without a period */
} TrainLink;

/* Of one section or else of one station. It does not repeat, and trains may touch its ends. */
typedef struct {
    int64_t start, end; /* start < end; both may be below 0 */
    uint32_t section;   /* or NONE */
    uint32_t track;     /* of the section; 0 for all */
    uint32_t station;   /* or NONE */
    uint32_t platform;  /* of the station; NONE for all, and then no train may be there at all */
} TrackClosure;

typedef struct {
    Timescale scale;
    int64_t origin; /* the first time of any call; with a period, the start of that one's */
    int64_t period; /* or 0 */
    int64_t clearance, platform_cost;
    int64_t cost_unit;

    const Ids *train_names, *train_types, *stations, *platform_names;
    TrainParts parts; /* by name: the days or scenarios, whose trains must not meet */

    uint32_t train_count, call_count;
    TimetableTrain *trains; /* in the order of their names; none that the source has `cancelled` */
    TimetableCall *calls;   /* by train, in their order */
    CallTerms *terms;       /* by call; NULL if the options skip them */
    Value *seqs; /* by call, likewise, and NULL without that column. Null where not given */

    ARRAY(LineSection) sections;      /* those listed come first */
    ARRAY(StationPlatform) platforms; /* by station and name */
    uint32_t *first_platform;         /* by station, and one more */
    uint32_t *listed_platforms;       /* by station: how many it has */
    ARRAY(TrainLink) links;
    ARRAY(TrackClosure) closures; /* by start; they may overlap */

    const bool *is_cancelled; /* by train, or NULL as it is loaded */
    const bool *is_broken;    /* by link, or NULL as it is loaded */
} Timetable;

static inline Value timetable_train_id(const Timetable *timetable, uint32_t train) {
    return ids_value(timetable->train_names, train == NONE ? NONE : timetable->trains[train].name);
}

static inline Value timetable_platform_id(const Timetable *timetable, uint32_t platform) {
    return ids_value(timetable->platform_names,
                     platform == NONE ? NONE : timetable->platforms.at[platform].name);
}

/* In the form of the input. Text is written into `buffer`. */
static inline Value timetable_time(const Timetable *timetable, int64_t time, Shown *buffer) {
    return timescale_time(&timetable->scale, timetable->origin + time, buffer);
}

static inline Value timetable_duration(const Timetable *timetable, int64_t ticks) {
    return timescale_duration(&timetable->scale, (uint64_t)ticks);
}

/* In the user's terms; NULL for NEVER. */
static inline Value timetable_cost(const Timetable *timetable, int64_t cost) {
    if (cost >= NEVER)
        return value_null();
    return cost % timetable->cost_unit ? value_real((double)cost / (double)timetable->cost_unit)
                                       : value_integer(cost / timetable->cost_unit);
}

/* For a time or a duration of the input, or among the options' `others`. FORM_NONE gives 0. Each is
 * cut off at MAX_TIMETABLE_TICKS. */
int64_t timetable_time_ticks(const Timetable *timetable, Quantity time);
int64_t timetable_duration_ticks(const Timetable *timetable, Quantity duration);

/* Whether a track leads in the direction of a run. */
static inline bool section_track_leads(const LineSection *section, uint32_t track,
                                       bool is_forward) {
    return section->tracks == 1 || (track % 2 == 1) == is_forward;
}

static inline bool timetable_runs(const Timetable *timetable, uint32_t train) {
    return !timetable->is_cancelled || !timetable->is_cancelled[train];
}

/* A link lapses with either of its trains. */
static inline bool timetable_link_holds(const Timetable *timetable, uint32_t link) {
    const TrainLink *at = &timetable->links.at[link];
    return !(timetable->is_broken && timetable->is_broken[link]) &&
           timetable_runs(timetable, timetable->calls[at->from].train) &&
           timetable_runs(timetable, timetable->calls[at->to].train);
}

#endif
