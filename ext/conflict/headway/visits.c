#include "conflict/headway/visits.h"

#include "base/sort.h"

static bool add_line(DepartureVisits *visits, Context *context, const Line *line, uint32_t track) {
    for (uint32_t i = 0; i < line->count; i++) {
        const Departure *departure = &line->at[i];
        visits->at[visits->first[departure->owner + 1]++] = (DepartureVisit){
            departure->time + departure->lap * line->period, track, departure->type};
        if (!context_work(context, 20))
            return false;
    }
    return true;
}

bool visits_build(DepartureVisits *visits, Pool *pool, const Departures *departures) {
    uint32_t paths = departures->roster->path_count;
    /* Counted two places on, so that filling moves each path's beginning into its place. */
    uint32_t *first = visits->first = pool_zeroed(pool, (size_t)paths + 2, sizeof *first);
    if (!first)
        return false;
    for (uint32_t track = 0; track < departures->track_count; track++)
        for (uint32_t i = 0; i < departures->lines[track].count; i++)
            first[departures->lines[track].at[i].owner + 2]++;
    for (uint32_t path = 0; path < paths; path++)
        first[path + 2] += first[path + 1];
    visits->at = pool_alloc(pool, first[paths + 1], sizeof *visits->at);
    if (!visits->at)
        return false;
    for (uint32_t track = 0; track < departures->track_count; track++)
        if (!add_line(visits, pool->context, &departures->lines[track], track))
            return false;
    for (uint32_t path = 0; path < paths; path++) {
        uint32_t count = first[path + 1] - first[path];
        if (count > 1 &&
            !sort_by_key(pool->context, visits->at + first[path], count, sizeof(DepartureVisit)))
            return false;
    }
    return true;
}
