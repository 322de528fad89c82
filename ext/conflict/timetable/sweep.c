#include "conflict/timetable/sweep.h"

enum { TICKS_PER_LOOK = 8 };

static bool is_on_line(const PassageSweep *sweep) {
    return sweep->place < sweep->places->section_count;
}

static Context *context_of(const PassageSweep *sweep) {
    return sweep->places->pool->context;
}

static bool lacks_platform(const Passages *passages) {
    for (size_t i = 0; i < passages->count; i++)
        if (passages->at[i].lane == NONE)
            return true;
    return false;
}

bool passage_sweep_start(PassageSweep *sweep, uint32_t place, bool checks_pairs,
                         bool checks_closures) {
    const TimetablePlaces *places = sweep->places;
    const Timetable *timetable = places->timetable;
    uint32_t station = place - places->section_count, lanes;
    sweep->place = place;
    sweep->checks_pairs = checks_pairs;
    sweep->closures = checks_closures ? lists_get(&places->closures, place) : (List){0};
    sweep->next = sweep->listed = sweep->first_lane = 0;
    sweep->closed.count = sweep->last_to_leave.count = 0;
    if (is_on_line(sweep)) {
        sweep->headway = timetable->sections.at[place].headway;
        lanes = 2 * (timetable->sections.at[place].tracks + 1);
    } else {
        sweep->first_lane = timetable->first_platform[station];
        sweep->listed = lacks_platform(&sweep->passages) ? timetable->listed_platforms[station] : 0;
        lanes = timetable->first_platform[station + 1] - sweep->first_lane;
    }
    if (!array_reserve(places->pool, &sweep->lanes, lanes) ||
        !array_reserve(places->pool, &sweep->closed_for, lanes) ||
        !array_reserve(places->pool, &sweep->earlier, sweep->passages.count) ||
        !array_reserve(places->pool, &sweep->last_to_leave, (size_t)sweep->listed + 1) ||
        !array_reserve(places->pool, &sweep->closed, sweep->closures.count))
        return false;
    for (uint32_t lane = 0; lane < lanes; lane++) {
        sweep->lanes.at[lane] = (PassageLinks){NONE, NONE};
        sweep->closed_for.at[lane] = NONE;
    }
    return passages_sort(&sweep->passages, context_of(sweep));
}

static bool add_conflict(PassageSweep *sweep, const Passage *a, TimetableConflict conflict) {
    const TimetableCall *call = &sweep->places->timetable->calls[a->leaving];
    conflict.station = call->station;
    conflict.to_station = is_on_line(sweep) ? call[1].station : NONE;
    return array_push(sweep->places->pool, &sweep->found, conflict);
}

static uint32_t track_of(const PassageSweep *sweep, const Passage *passage) {
    return is_on_line(sweep) ? passage->lane / 2 : passage->lane;
}

/* A train that comes back is not in its own way, but its next run is. */
static bool are_one_journey(const PassageSweep *sweep, const Passage *a, const Passage *b) {
    const TimetableCall *left = &sweep->places->timetable->calls[a->leaving];
    const TimetableCall *entered = &sweep->places->timetable->calls[b->entering];
    if (left->train != entered->train)
        return false;
    return is_on_line(sweep) ? a->enters - left->departure == b->enters - entered->departure
                             : a->leaves - left->departure == b->enters - entered->arrival;
}

static bool add_pair(PassageSweep *sweep, TimetableConflictKind kind, const Passage *a,
                     const Passage *b, int64_t shortfall) {
    const Timetable *timetable = sweep->places->timetable;
    if (!context_work(context_of(sweep), TICKS_PER_LOOK))
        return false;
    bool is_repetition =
        timetable->period &&
        (b->enters < 0 ||
         b->enters >= common_multiple(passage_every(timetable, a), passage_every(timetable, b)));
    return is_repetition || are_one_journey(sweep, a, b) ||
           add_conflict(sweep, a,
                        (TimetableConflict){kind, a->leaving, b->entering,
                                            .track = track_of(sweep, b), .time = b->enters,
                                            .shortfall = shortfall});
}

/* Those of a lane that have not left `clearance` before b enters. */
static inline bool meet_present(PassageSweep *sweep, TimetableConflictKind kind, uint32_t lane,
                                const Passage *b) {
    const Passage *at = sweep->passages.at;
    int64_t free_by = b->enters - sweep->places->timetable->clearance;
    for (uint32_t a = sweep->lanes.at[lane].by_exit; a != NONE && at[a].leaves > free_by;
         a = sweep->earlier.at[a].by_exit)
        if (!add_pair(sweep, kind, &at[a], b, at[a].leaves - free_by))
            return false;
    return true;
}

static inline bool meet_ahead(PassageSweep *sweep, const Passage *b) {
    const Passage *at = sweep->passages.at;
    int64_t entered_by = b->enters - sweep->headway, left_by = b->leaves - sweep->headway;
    PassageLinks lane = sweep->lanes.at[b->lane];
    for (uint32_t a = lane.by_exit; a != NONE && at[a].leaves > left_by;
         a = sweep->earlier.at[a].by_exit)
        if (!add_pair(sweep, at[a].leaves > b->leaves ? CONFLICT_OVERTAKING : CONFLICT_HEADWAY,
                      &at[a], b, greatest(at[a].leaves - left_by, at[a].enters - entered_by)))
            return false;
    for (uint32_t a = lane.by_entry; a != NONE && at[a].enters > entered_by;
         a = sweep->earlier.at[a].by_entry)
        if (at[a].leaves <= left_by &&
            !add_pair(sweep, CONFLICT_HEADWAY, &at[a], b, at[a].enters - entered_by))
            return false;
    return true;
}

/* It passes only those that leave later, and has met each of them. */
static inline void enter_lane(PassageSweep *sweep, uint32_t lane, uint32_t passage) {
    const Passage *at = sweep->passages.at;
    PassageLinks *heads = &sweep->lanes.at[lane];
    uint32_t *link = &heads->by_exit;
    while (*link != NONE && at[*link].leaves > at[passage].leaves)
        link = &sweep->earlier.at[*link].by_exit;
    sweep->earlier.at[passage] = (PassageLinks){heads->by_entry, *link};
    *link = heads->by_entry = passage;
}

/* What the closures that a stay meets leave of a station's listed platforms. */
typedef struct {
    uint32_t closed, closed_at_entry;
    const TrackClosure *first_to_end;
} ClosedPlatforms;

static bool add_closure(PassageSweep *sweep, const TrackClosure *closure, const Passage *passage) {
    return add_conflict(sweep, passage,
                        (TimetableConflict){CONFLICT_CLOSURE, passage->entering, NONE,
                                            .track = track_of(sweep, passage),
                                            .time = greatest(passage->enters, closure->start),
                                            .shortfall = closure->end - passage->enters});
}

static bool meet_closure(PassageSweep *sweep, uint32_t number, const Passage *passage,
                         ClosedPlatforms *platforms) {
    const Timetable *timetable = sweep->places->timetable;
    const TrackClosure *closure = &timetable->closures.at[number];
    uint32_t track =
        is_on_line(sweep) ? (closure->track ? closure->track : NONE) : closure->platform;
    if (sweep->listed && track != NONE && timetable->platforms.at[track].is_listed) {
        uint32_t *met_by = &sweep->closed_for.at[track - sweep->first_lane];
        platforms->closed += *met_by != sweep->next;
        platforms->closed_at_entry += *met_by != sweep->next && closure->start <= passage->enters;
        *met_by = sweep->next;
        if (!platforms->first_to_end || closure->end < platforms->first_to_end->end)
            platforms->first_to_end = closure;
    }
    return context_work(context_of(sweep), TICKS_PER_LOOK) &&
           ((track != NONE && track != track_of(sweep, passage)) ||
            add_closure(sweep, closure, passage));
}

/* A stay without a platform is in a closure if each of the listed ones has one. */
static bool meet_closures(PassageSweep *sweep, const Passage *passage, ClosedPlatforms *platforms) {
    const TrackClosure *closures = sweep->places->timetable->closures.at;
    Indices *closed = &sweep->closed;
    List *ahead = &sweep->closures;
    size_t kept = 0;
    for (; ahead->count && closures[*ahead->at].start < passage->enters;
         ahead->at++, ahead->count--)
        closed->at[closed->count++] = *ahead->at;
    for (size_t i = 0; i < closed->count; i++)
        if (closures[closed->at[i]].end > passage->enters)
            closed->at[kept++] = closed->at[i];
    closed->count = kept;
    for (size_t i = 0; i < kept; i++)
        if (!meet_closure(sweep, closed->at[i], passage, platforms))
            return false;
    for (uint32_t i = 0; i < ahead->count && closures[ahead->at[i]].start < passage->leaves; i++)
        if (!meet_closure(sweep, ahead->at[i], passage, platforms))
            return false;
    return passage->lane != NONE || !platforms->first_to_end || platforms->closed < sweep->listed ||
           add_closure(sweep, platforms->first_to_end, passage);
}

/* Whether b finds `room` stays in the station. If all have platforms, two share one, and that is
 * the conflict. */
static bool meet_crowd(PassageSweep *sweep, const Passage *b, uint32_t room) {
    const Timetable *timetable = sweep->places->timetable;
    const Passage *at = sweep->passages.at;
    const uint32_t *present = sweep->last_to_leave.at;
    if (!room || sweep->last_to_leave.count < room)
        return true;
    const Passage *a = &at[present[room - 1]];
    int64_t shortfall = a->leaves + timetable->clearance - b->enters;
    int64_t cycle = passage_every(timetable, b);
    bool is_open = b->lane == NONE;
    for (uint32_t i = 0; shortfall > 0 && i < room; i++) {
        if (are_one_journey(sweep, &at[present[i]], b))
            return true;
        is_open |= at[present[i]].lane == NONE;
        cycle = cycle ? common_multiple(cycle, passage_every(timetable, &at[present[i]])) : 0;
    }
    return shortfall <= 0 || !is_open || (cycle && (b->enters < 0 || b->enters >= cycle)) ||
           add_conflict(sweep, a,
                        (TimetableConflict){CONFLICT_PLATFORM, a->leaving, b->entering,
                                            .track = NONE, .time = b->enters,
                                            .shortfall = shortfall});
}

static void enter_crowd(PassageSweep *sweep, uint32_t stay) {
    const Passage *at = sweep->passages.at;
    Indices *present = &sweep->last_to_leave;
    size_t place = present->count;
    for (; place && at[present->at[place - 1]].leaves <= at[stay].leaves; place--)
        present->at[place] = present->at[place - 1];
    present->at[place] = stay;
    present->count += present->count < sweep->listed;
}

static bool check_stay(PassageSweep *sweep, const Passage *stay, uint32_t closed) {
    const StationPlatform *platforms = sweep->places->timetable->platforms.at;
    if (stay->lane != NONE) {
        if (!meet_present(sweep, CONFLICT_PLATFORM, stay->lane - sweep->first_lane, stay))
            return false;
        enter_lane(sweep, stay->lane - sweep->first_lane, sweep->next);
    }
    if (!sweep->listed || (stay->lane != NONE && !platforms[stay->lane].is_listed))
        return true;
    bool ok = meet_crowd(sweep, stay, sweep->listed - closed);
    enter_crowd(sweep, sweep->next);
    return ok && context_work(context_of(sweep), sweep->last_to_leave.count);
}

static inline bool check_run(PassageSweep *sweep, const Passage *run) {
    if (!meet_ahead(sweep, run) || !meet_present(sweep, CONFLICT_HEAD_ON, run->lane ^ 1, run))
        return false;
    enter_lane(sweep, run->lane, sweep->next);
    return true;
}

bool passage_sweep_advance(PassageSweep *sweep) {
    bool is_line = is_on_line(sweep);
    for (; sweep->next < sweep->passages.count && !sweep->found.count; sweep->next++) {
        const Passage *passage = &sweep->passages.at[sweep->next];
        ClosedPlatforms platforms = {0};
        if (((sweep->closures.count || sweep->closed.count) &&
             !meet_closures(sweep, passage, &platforms)) ||
            (sweep->checks_pairs &&
             !(is_line ? check_run(sweep, passage)
                       : check_stay(sweep, passage, platforms.closed_at_entry))) ||
            !context_work(context_of(sweep), TICKS_PER_LOOK))
            return false;
    }
    return true;
}
