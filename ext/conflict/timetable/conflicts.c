/* Sweeps each place in turn. With a period it does so twice: over one cycle for the pairs, and over
 * the time of its closures, which do not repeat. */
#include "conflict/timetable/links.h"
#include "conflict/timetable/sweep.h"

enum { TICKS_PER_LINKED_CALL = 20 };

struct ConflictFinder {
    Timetable timetable;
    TimetablePlaces places;
    PassageSweep sweep;
    Passages once;
    uint32_t next_place, next_link;
    bool closures_are_due; /* of the latest place */
    size_t given;          /* of those that the sweep has found */
    uint32_t *platform_of; /* by call: that of its vehicle */
    TimetableConflict of_link;
};

static bool count_link_work(const TrainLink *link, Context *context) {
    return context_work(context, TICKS_PER_LINKED_CALL * (1 + (uint64_t)link->runs));
}

static bool give_up_links(Timetable *timetable, Pool *pool) {
    bool *is_broken = pool_alloc(pool, timetable->links.count, sizeof *is_broken);
    for (size_t i = 0; is_broken && i < timetable->links.count; i++) {
        const TrainLink *link = &timetable->links.at[i];
        TimetableConflict conflict;
        is_broken[i] =
            link->break_cost != NEVER && link_is_in_conflict(timetable, link, NULL, &conflict);
        if (!count_link_work(link, pool->context))
            return false;
    }
    timetable->is_broken = is_broken;
    return is_broken != NULL;
}

static bool find_vehicle_platforms(ConflictFinder *finder, Pool *pool) {
    const Timetable *timetable = &finder->timetable;
    const Vehicles *vehicles = &finder->places.vehicles;
    if (!vehicles->stay_leader || !timetable->platforms.count)
        return true;
    uint32_t *platform_of = pool_alloc(pool, timetable->call_count, sizeof *platform_of);
    for (uint32_t call = 0; platform_of && call < timetable->call_count; call++)
        platform_of[call] = vehicles->stay_leader[call] == call
                                ? vehicles_stay(vehicles, timetable, call).platform
                                : platform_of[vehicles->stay_leader[call]];
    finder->platform_of = platform_of;
    return platform_of && context_work(pool->context, 5 * (uint64_t)timetable->call_count);
}

ConflictFinder *conflict_finder_create(Pool *pool, const Timetable *timetable) {
    ConflictFinder *finder = pool_zeroed(pool, 1, sizeof *finder);
    if (!finder)
        return NULL;
    finder->timetable = *timetable;
    finder->sweep.places = &finder->places;
    bool ok = (timetable->is_broken || give_up_links(&finder->timetable, pool)) &&
              places_create(&finder->places, pool, &finder->timetable) &&
              find_vehicle_platforms(finder, pool);
    return ok ? finder : NULL;
}

static bool start_cycle(ConflictFinder *finder, uint32_t place) {
    const TimetablePlaces *places = &finder->places;
    const Timetable *timetable = &finder->timetable;
    int64_t reach = place < places->section_count ? timetable->sections.at[place].headway : 0;
    if (!places_gather(places, place, &finder->once))
        return false;
    int64_t cycle = passages_cycle(places, &finder->once);
    finder->closures_are_due = lists_get(&places->closures, place).count > 0;
    return cycle &&
           passages_repeat(places, &finder->once, -1 - greatest(reach, timetable->clearance), cycle,
                           &finder->sweep.passages) &&
           passage_sweep_start(&finder->sweep, place, true, false);
}

static bool start_closures(ConflictFinder *finder, uint32_t place) {
    const TrackClosure *all = finder->timetable.closures.at;
    List closures = lists_get(&finder->places.closures, place);
    int64_t until = INT64_MIN;
    for (uint32_t i = 0; i < closures.count; i++)
        until = greatest(until, all[closures.at[i]].end);
    finder->closures_are_due = false;
    return passages_repeat(&finder->places, &finder->once, all[closures.at[0]].start, until,
                           &finder->sweep.passages) &&
           passage_sweep_start(&finder->sweep, place, false, true);
}

/* False after the last, and on failure. */
static bool start_next_sweep(ConflictFinder *finder) {
    if (finder->closures_are_due)
        return start_closures(finder, finder->next_place - 1);
    if (finder->next_place == finder->places.count)
        return false;
    uint32_t place = finder->next_place++;
    return finder->timetable.period
               ? start_cycle(finder, place)
               : places_gather(&finder->places, place, &finder->sweep.passages) &&
                     passage_sweep_start(&finder->sweep, place, true, true);
}

static const TimetableConflict *next_of_links(ConflictFinder *finder) {
    const Timetable *timetable = &finder->timetable;
    while (finder->next_link < timetable->links.count) {
        uint32_t number = finder->next_link++;
        const TrainLink *link = &timetable->links.at[number];
        if (!count_link_work(link, finder->places.pool->context))
            break;
        if (timetable_link_holds(timetable, number) &&
            link_is_in_conflict(timetable, link, finder->platform_of, &finder->of_link))
            return &finder->of_link;
    }
    return NULL;
}

const TimetableConflict *conflict_finder_next(ConflictFinder *finder) {
    PassageSweep *sweep = &finder->sweep;
    while (finder->given == sweep->found.count) {
        finder->given = sweep->found.count = 0;
        if (!(sweep->next < sweep->passages.count ? passage_sweep_advance(sweep)
                                                  : start_next_sweep(finder)))
            return context_ok(finder->places.pool->context) ? next_of_links(finder) : NULL;
    }
    return &sweep->found.at[finder->given++];
}

const char *timetable_conflict_name(TimetableConflictKind kind) {
    static const char *const names[] = {"headway",  "overtaking", "head_on",
                                        "platform", "link",       "closure"};
    return names[kind];
}

static uint32_t name_of(const Timetable *timetable, uint32_t call) {
    return call == NONE ? NONE : timetable->trains[timetable->calls[call].train].name;
}

bool timetable_check_parts(const Timetable *timetable, Context *context) {
    Pool pool = {.context = context};
    bool has_parts = false;
    for (int part = 0; part < PART_COLUMN_COUNT; part++)
        has_parts |= timetable->parts.of_train[part] != NULL;
    ConflictFinder *finder = has_parts ? conflict_finder_create(&pool, timetable) : NULL;
    for (const TimetableConflict *found; finder && (found = conflict_finder_next(finder));)
        if (!train_parts_check(&timetable->parts, name_of(timetable, found->a),
                               name_of(timetable, found->b), context))
            break;
    pool_clear(&pool);
    return context_ok(context);
}

bool timetable_verify(const Timetable *timetable, Context *context) {
    Pool pool = {.context = context};
    ConflictFinder *finder = conflict_finder_create(&pool, timetable);
    const TimetableConflict *conflict = finder ? conflict_finder_next(finder) : NULL;
    if (conflict)
        context_fail(
            context, FAULT_INTERNAL,
            "internal error: the result has a conflict of the kind %s, with train %s at %s" HINT
            "Please report this",
            timetable_conflict_name(conflict->kind),
            value_show(timetable_train_id(timetable, timetable->calls[conflict->a].train)).text,
            ids_show(timetable->stations, conflict->station).text);
    pool_clear(&pool);
    return context_ok(context);
}
