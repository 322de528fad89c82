#include "conflict/timetable/passages.h"

#include "base/prefetch.h"
#include "base/sort.h"

enum { TICKS_PER_PASSAGE = 10, MAX_REPETITIONS = 10000000, LOOKAHEAD = 8 };

static bool group_closures(TimetablePlaces *places) {
    size_t count = places->timetable->closures.count;
    uint32_t *keys = pool_alloc(places->pool, count, sizeof *keys);
    for (size_t i = 0; keys && i < count; i++) {
        const TrackClosure *closure = &places->timetable->closures.at[i];
        keys[i] =
            closure->section != NONE ? closure->section : places->section_count + closure->station;
    }
    return keys && lists_group(&places->closures, places->pool, keys, count, places->count);
}

/* What is left out goes into a list after the last. */
static bool group_runs(TimetablePlaces *places, uint32_t *keys) {
    const Timetable *timetable = places->timetable;
    uint32_t count = places->section_count;
    for (uint32_t i = 0; i < timetable->call_count; i++) {
        const TimetableCall *call = &timetable->calls[i];
        bool counts = call->section != NONE && vehicles_run_leader(&places->vehicles, i) == i &&
                      timetable_runs(timetable, call->train);
        keys[i] = counts ? call->section : count;
    }
    return lists_group(&places->runs, places->pool, keys, timetable->call_count, count + 1);
}

static bool station_matters(const TimetablePlaces *places, uint32_t station) {
    const uint32_t *first = places->timetable->first_platform;
    return first[station] < first[station + 1] ||
           lists_get(&places->closures, places->section_count + station).count;
}

static bool group_stays(TimetablePlaces *places, uint32_t *keys) {
    const Timetable *timetable = places->timetable;
    uint32_t count = places->count - places->section_count, call_count = 0;
    for (uint32_t station = 0; station < count; station++)
        call_count = station_matters(places, station) ? timetable->call_count : call_count;
    for (uint32_t i = 0; i < call_count; i++) {
        const TimetableCall *call = &timetable->calls[i];
        bool counts = station_matters(places, call->station) &&
                      vehicles_stay_leader(&places->vehicles, i) == i &&
                      timetable_runs(timetable, call->train);
        keys[i] = counts ? call->station : count;
    }
    return lists_group(&places->stays, places->pool, keys, call_count, count + 1);
}

bool places_create(TimetablePlaces *places, Pool *pool, const Timetable *timetable) {
    uint32_t sections = (uint32_t)timetable->sections.count;
    uint32_t *keys = pool_alloc(pool, timetable->call_count, sizeof *keys);
    *places = (TimetablePlaces){timetable, pool, .section_count = sections,
                                .count = sections + ids_count(timetable->stations)};
    bool ok = keys && vehicles_find(&places->vehicles, pool, timetable) && group_closures(places) &&
              group_runs(places, keys) && group_stays(places, keys) &&
              context_work(pool->context, 4 * (uint64_t)timetable->call_count);
    pool_free(pool, keys);
    return ok;
}

static Passage stay_of(const TimetablePlaces *places, uint32_t leader) {
    const TimetableCall *call = &places->timetable->calls[leader];
    if (!places->vehicles.next_in_stay || places->vehicles.next_in_stay[leader] == NONE)
        return (Passage){call->arrival, call->departure, leader,
                         leader,        call->platform,  call->train};
    VehicleStay stay = vehicles_stay(&places->vehicles, places->timetable, leader);
    return (Passage){stay.arrival, stay.departure, stay.arriving,
                     stay.leaving, stay.platform,  places->timetable->calls[stay.arriving].train};
}

bool places_gather(const TimetablePlaces *places, uint32_t place, Passages *passages) {
    const TimetableCall *calls = places->timetable->calls;
    bool is_line = place < places->section_count;
    List leaders = is_line ? lists_get(&places->runs, place)
                           : lists_get(&places->stays, place - places->section_count);
    if (!array_reserve(places->pool, passages, leaders.count))
        return false;
    passages->count = leaders.count;
    for (uint32_t i = 0; i < leaders.count; i++) {
        uint32_t leader = leaders.at[i];
        const TimetableCall *call = &calls[leader];
        if (i + LOOKAHEAD < leaders.count) {
            PREFETCH(&calls[leaders.at[i + LOOKAHEAD]]);
            PREFETCH(&calls[leaders.at[i + LOOKAHEAD] + 1]);
        }
        passages->at[i] = is_line ? (Passage){call->departure,
                                              call[1].arrival,
                                              leader,
                                              leader,
                                              2U * call->track + call->is_forward,
                                              call->train}
                                  : stay_of(places, leader);
    }
    return context_work(places->pool->context, TICKS_PER_PASSAGE * (1 + (uint64_t)leaders.count));
}

static bool refuse_repetitions(const TimetablePlaces *places, const Passage *passage) {
    const Timetable *timetable = places->timetable;
    return context_fail(
        places->pool->context, FAULT_LIMIT,
        "to check train %s at %s, the trains there must be repeated more than 10 million times" HINT
        "Give each an every that divides the {period}, in the unit of the times, and keep the "
        "closures close together",
        value_show(timetable_train_id(timetable, passage->train)).text,
        ids_show(timetable->stations, timetable->calls[passage->entering].station).text);
}

int64_t passages_cycle(const TimetablePlaces *places, const Passages *passages) {
    int64_t cycle = 1;
    for (size_t i = 0; i < passages->count; i++) {
        int64_t every = passage_every(places->timetable, &passages->at[i]);
        if (!checked_multiply(cycle / common_divisor(cycle, every), every, &cycle) || cycle < 1 ||
            cycle > MAX_TIMETABLE_TICKS)
            return refuse_repetitions(places, &passages->at[i]);
    }
    return cycle;
}

bool passages_repeat(const TimetablePlaces *places, const Passages *once, int64_t from,
                     int64_t until, Passages *repeated) {
    repeated->count = 0;
    for (size_t i = 0; i < once->count; i++) {
        Passage passage = once->at[i];
        int64_t every = passage_every(places->timetable, &passage);
        int64_t first = floor_divide(from - passage.leaves, every) + 1;
        int64_t count = greatest(0, floor_divide(until - 1 - passage.enters, every) + 1 - first);
        if (count > MAX_REPETITIONS - (int64_t)repeated->count)
            return refuse_repetitions(places, &passage);
        if (!array_reserve(places->pool, repeated, repeated->count + (size_t)count) ||
            !context_work(places->pool->context, TICKS_PER_PASSAGE * (uint64_t)(1 + count)))
            return false;
        for (int64_t lap = first; lap < first + count; lap++) {
            passage.enters = once->at[i].enters + lap * every;
            passage.leaves = once->at[i].leaves + lap * every;
            repeated->at[repeated->count++] = passage;
        }
    }
    return true;
}

static int compare_exits(const void *one, const void *other, const void *data) {
    const Passage *a = one, *b = other;
    (void)data;
    return a->leaves != b->leaves ? order_of(a->leaves, b->leaves)
                                  : order_of(a->entering, b->entering);
}

bool passages_sort(Passages *passages, Context *context) {
    Passage *at = passages->at;
    if (!sort_by_key(context, at, passages->count, sizeof *at))
        return false;
    for (size_t first = 0, end; first < passages->count; first = end) {
        bool is_sorted = true;
        for (end = first + 1; end < passages->count && at[end].enters == at[first].enters; end++)
            is_sorted &= compare_exits(&at[end - 1], &at[end], NULL) <= 0;
        if (!is_sorted &&
            !sort_by(context, at + first, end - first, sizeof *at, compare_exits, NULL))
            return false;
    }
    return true;
}
