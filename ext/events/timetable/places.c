#include "events/timetable/places.h"

#include "base/integers.h"
#include "base/sort.h"

typedef struct {
    int64_t start, end;
    uint32_t place;
} PlaceClosure;

typedef ARRAY(PlaceClosure) PlaceClosures;

static bool close_places(PlaceClosures *list, Pool *pool, const TrackClosure *closure,
                         uint32_t first, uint32_t count) {
    for (uint32_t place = first; place < first + count; place++)
        if (!array_push(pool, list, (PlaceClosure){closure->start, closure->end, place}))
            return false;
    return context_work(pool->context, 10 * (uint64_t)count);
}

static bool expand_closure(PlaceClosures *list, Pool *pool, const Places *places,
                           const Timetable *timetable, const TrackClosure *closure) {
    if (closure->section != NONE)
        return close_places(
            list, pool, closure,
            place_of_track(places, closure->section, closure->track ? closure->track : 1),
            closure->track ? 1 : timetable->sections.at[closure->section].tracks);
    const uint32_t *first = &timetable->first_platform[closure->station];
    return close_places(list, pool, closure,
                        place_in_station(places, closure->station, closure->platform), 1) &&
           (closure->platform != NONE ||
            close_places(list, pool, closure, places->first_platform + first[0],
                         first[1] - first[0]));
}

static int compare_closures(const void *a, const void *b, const void *data) {
    const PlaceClosure *x = a, *y = b;
    (void)data;
    return x->place != y->place ? order_of(x->place, y->place) : order_of(x->start, y->start);
}

static bool merge_closures(Places *places, Pool *pool, const PlaceClosures *list) {
    size_t next = 0;
    for (uint32_t place = 0; place <= places->count; place++) {
        size_t first = places->first_closed[place] = (uint32_t)places->closed.count;
        for (; next < list->count && list->at[next].place == place; next++) {
            const PlaceClosure *closure = &list->at[next];
            ClosedTime *last =
                places->closed.count > first ? &places->closed.at[places->closed.count - 1] : NULL;
            if (last && closure->start < last->end)
                last->end = greatest(last->end, closure->end);
            else if (!array_push(pool, &places->closed, (ClosedTime){closure->end, closure->start}))
                return false;
        }
    }
    return context_work(pool->context, 5 * (places->count + list->count));
}

bool places_build(Places *places, Pool *pool, const Timetable *timetable) {
    *places = (Places){.first_track = pool_indices(pool, timetable->sections.count)};
    if (!places->first_track)
        return false;
    for (size_t i = 0; i < timetable->sections.count; i++) {
        places->first_track[i] = places->first_platform;
        places->first_platform += timetable->sections.at[i].tracks;
    }
    places->first_station = places->first_platform + (uint32_t)timetable->platforms.count;
    places->count = places->first_station + ids_count(timetable->stations);
    places->first_closed = pool_indices(pool, (size_t)places->count + 1);

    Pool scratch = {.context = pool->context};
    PlaceClosures list = {0};
    bool ok = places->first_closed != NULL;
    for (size_t i = 0; ok && i < timetable->closures.count; i++)
        ok = expand_closure(&list, &scratch, places, timetable, &timetable->closures.at[i]);
    ok = ok &&
         sort_by(pool->context, list.at, list.count, sizeof *list.at, compare_closures, NULL) &&
         merge_closures(places, pool, &list);
    pool_clear(&scratch);
    return ok;
}

const ClosedTime *place_next_closure(const Places *places, uint32_t place, int64_t time) {
    uint32_t first = places->first_closed[place], count = places->first_closed[place + 1] - first;
    if (!count)
        return NULL;
    uint32_t over = search_by_key(places->closed.at + first, count, sizeof(ClosedTime), time);
    return over < count ? &places->closed.at[first + over] : NULL;
}

int64_t place_first_open(const Places *places, uint32_t place, int64_t start, int64_t duration) {
    for (const ClosedTime *closed;
         (closed = place_next_closure(places, place, start)) && closed->start < start + duration;)
        start = closed->end;
    return start;
}
