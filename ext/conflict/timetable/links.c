#include "conflict/timetable/links.h"

static bool platforms_differ(const Timetable *timetable, uint32_t a, uint32_t b,
                             const uint32_t *platform_of) {
    uint32_t of_a = timetable->calls[a].platform, of_b = timetable->calls[b].platform;
    uint32_t shared = platform_of ? platform_of[a] : of_a != NONE ? of_a : of_b;
    return (of_a != NONE && of_a != shared) || (of_b != NONE && of_b != shared);
}

static bool coupling_parts(const Timetable *timetable, const TrainLink *link,
                           const uint32_t *platform_of, TimetableConflict *conflict) {
    const TimetableCall *a = &timetable->calls[link->from], *b = &timetable->calls[link->to];
    bool are_apart = platforms_differ(timetable, link->from, link->to, platform_of);
    conflict->to_station = a[link->runs].station;
    for (uint32_t i = 0; i < link->runs; i++) {
        int64_t leaving = b[i].departure + link->shift - a[i].departure;
        int64_t arriving = b[i + 1].arrival + link->shift - a[i + 1].arrival;
        conflict->shortfall =
            greatest(conflict->shortfall,
                     greatest(greatest(leaving, -leaving), greatest(arriving, -arriving)));
        are_apart |= a[i].track != b[i].track ||
                     platforms_differ(timetable, link->from + i + 1, link->to + i + 1, platform_of);
    }
    return are_apart || conflict->shortfall;
}

bool link_is_in_conflict(const Timetable *timetable, const TrainLink *link,
                         const uint32_t *platform_of, TimetableConflict *conflict) {
    const TimetableCall *from = &timetable->calls[link->from];
    int64_t leaves = timetable->calls[link->to].departure + link->shift;
    *conflict = (TimetableConflict){CONFLICT_LINK, link->from, link->to,      from->station,
                                    NONE,          NONE,       .time = leaves};
    if (link->kind == LINK_COUPLED)
        return coupling_parts(timetable, link, platform_of, conflict);
    conflict->shortfall = greatest(0, from->arrival + link->min_time - leaves);
    return conflict->shortfall || (link->kind == LINK_TURN &&
                                   platforms_differ(timetable, link->from, link->to, platform_of));
}
