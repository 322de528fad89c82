/* Union-find with path compression. Each call also knows its shift against its parent. */
#include "timetable/vehicles.h"

enum { TICKS_PER_JOIN = 30 };

typedef struct {
    uint32_t *parent;
    int64_t *shift; /* or NULL */
} CallGroups;

/* Sums stay in range however many links there are. A stay that long meets its own next run. */
static int64_t bounded(int64_t shift) {
    return greatest(-MAX_TIMETABLE_TICKS, least(shift, MAX_TIMETABLE_TICKS));
}

/* Afterwards the call's parent is its leader. */
static uint32_t find_leader(CallGroups groups, uint32_t call) {
    uint32_t leader = call;
    int64_t shift = 0;
    for (; groups.parent[leader] != leader; leader = groups.parent[leader])
        shift = groups.shift ? bounded(shift + groups.shift[leader]) : 0;
    while (call != leader) {
        uint32_t parent = groups.parent[call];
        groups.parent[call] = leader;
        if (groups.shift) {
            int64_t own = groups.shift[call];
            groups.shift[call] = shift;
            shift = bounded(shift - own);
        }
        call = parent;
    }
    return leader;
}

/* `shift` takes the times of b to those of a. */
static void join(CallGroups groups, uint32_t a, uint32_t b, int64_t shift) {
    uint32_t of_a = find_leader(groups, a), of_b = find_leader(groups, b);
    if (of_a == of_b)
        return;
    uint32_t led = of_a < of_b ? of_b : of_a;
    if (groups.shift) {
        shift = bounded(shift + groups.shift[a] - groups.shift[b]);
        groups.shift[led] = led == of_b ? shift : -shift;
    }
    groups.parent[led] = of_a < of_b ? of_a : of_b;
}

static bool joins_vehicles(const Timetable *timetable, uint32_t link) {
    return timetable->links.at[link].kind != LINK_CONNECTION &&
           timetable_link_holds(timetable, link);
}

bool vehicles_find(Vehicles *vehicles, Pool *pool, const Timetable *timetable) {
    uint32_t count = timetable->call_count, first = 0;
    *vehicles = (Vehicles){0};
    while (first < timetable->links.count && !joins_vehicles(timetable, first))
        first++;
    if (first == timetable->links.count)
        return true;
    CallGroups runs = {pool_alloc(pool, count, sizeof(uint32_t)), NULL};
    CallGroups stays = {pool_alloc(pool, count, sizeof(uint32_t)),
                        timetable->period ? pool_zeroed(pool, count, sizeof(int64_t)) : NULL};
    uint32_t *next = pool_indices(pool, count);
    if (!context_ok(pool->context))
        return false;
    for (uint32_t call = 0; call < count; call++)
        runs.parent[call] = stays.parent[call] = call;
    for (uint32_t i = first; i < timetable->links.count; i++) {
        const TrainLink *link = &timetable->links.at[i];
        for (uint32_t run = 0; joins_vehicles(timetable, i) && run <= link->runs; run++) {
            join(stays, link->from + run, link->to + run, link->shift);
            if (run < link->runs)
                join(runs, link->from + run, link->to + run, 0);
        }
        if (!context_work(pool->context, TICKS_PER_JOIN * (1 + (uint64_t)link->runs)))
            return false;
    }
    for (uint32_t call = count; call--;) {
        uint32_t leader = find_leader(stays, call);
        find_leader(runs, call);
        if (leader != call) {
            next[call] = next[leader];
            next[leader] = call;
        }
    }
    *vehicles = (Vehicles){runs.parent, stays.parent, next, stays.shift};
    return context_work(pool->context, 5 * (uint64_t)count);
}

VehicleStay vehicles_stay(const Vehicles *vehicles, const Timetable *timetable, uint32_t leader) {
    const TimetableCall *call = &timetable->calls[leader];
    VehicleStay stay = {call->arrival, call->departure, leader, leader, call->platform};
    int64_t named_at = call->platform == NONE ? INT64_MAX : call->arrival;
    for (uint32_t at = leader;
         vehicles->next_in_stay && (at = vehicles->next_in_stay[at]) != NONE;) {
        call = &timetable->calls[at];
        int64_t shift = vehicles->stay_shift ? vehicles->stay_shift[at] : 0;
        if (call->arrival + shift < stay.arrival) {
            stay.arrival = call->arrival + shift;
            stay.arriving = at;
        }
        if (call->departure + shift > stay.departure) {
            stay.departure = call->departure + shift;
            stay.leaving = at;
        }
        if (call->platform != NONE && call->arrival + shift < named_at) {
            named_at = call->arrival + shift;
            stay.platform = call->platform;
        }
    }
    return stay;
}
