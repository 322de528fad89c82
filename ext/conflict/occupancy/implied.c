#include "conflict/occupancy/implied.h"

#include "base/integers.h"

/* How far along a route to look, each way. */
enum { REACH = 8 };

/* Times further from 0 could overflow when one is taken from another. */
#define MAX_TIME (INT64_MAX / 2)

/* A resource that may imply another, and the shifts that have suited every hold so far. */
typedef struct {
    int64_t least_shift, most_shift;
    uint32_t resource;
} Candidate;

typedef struct {
    uint32_t first, count; /* `first` is NONE until the resource is met */
} Shortlist;

typedef struct {
    const Itineraries *itineraries;
    Pool pool;
    ARRAY(Candidate) candidates;
    Shortlist *shortlists; /* by resource */
    uint32_t *place;       /* by resource, in the latest itinerary that visits it */
} ImplicationFinder;

/* A resource with few holds has little to save, and gets no more candidates than it has holds. */
static bool nominate(ImplicationFinder *finder, Itinerary route, uint32_t i) {
    const HoldList *on = finder->itineraries->holds->on;
    uint32_t resource = route.at[i].resource;
    int64_t reach = least(REACH, on[resource].count / 2);
    Shortlist *shortlist = &finder->shortlists[resource];
    *shortlist = (Shortlist){(uint32_t)finder->candidates.count, 0};
    for (int64_t k = greatest(i - reach, 0); k < least(i + reach + 1, route.count); k++) {
        uint32_t other = route.at[k].resource;
        if (other == resource || on[other].count < on[resource].count)
            continue;
        if (!array_push(&finder->pool, &finder->candidates,
                        (Candidate){INT64_MIN, INT64_MAX, other}))
            return false;
        shortlist->count++;
    }
    return true;
}

static bool is_near_zero(const Visit *visit) {
    return visit->start >= -MAX_TIME && visit->end <= MAX_TIME;
}

static bool still_covers(const Holds *holds, Candidate *candidate, const Visit *cover,
                         const Visit *visit) {
    if (cover->resource != candidate->resource || !is_near_zero(cover) || !is_near_zero(visit) ||
        (cover->share_group != NONE && cover->share_group != visit->share_group))
        return false;
    candidate->least_shift = greatest(candidate->least_shift, cover->start - visit->start);
    candidate->most_shift =
        least(candidate->most_shift, visit_last(holds, cover) - visit_last(holds, visit));
    return candidate->least_shift <= candidate->most_shift;
}

static void narrow(ImplicationFinder *finder, Itinerary route, const Visit *visit) {
    Shortlist *shortlist = &finder->shortlists[visit->resource];
    for (uint32_t k = shortlist->count; k-- > 0;) {
        Candidate *candidates = finder->candidates.at + shortlist->first;
        uint32_t place = finder->place[candidates[k].resource];
        if (place >= route.count ||
            !still_covers(finder->itineraries->holds, &candidates[k], &route.at[place], visit))
            candidates[k] = candidates[--shortlist->count];
    }
}

static bool follow(ImplicationFinder *finder, Itinerary route) {
    for (uint32_t i = 0; i < route.count; i++)
        finder->place[route.at[i].resource] = i;
    for (uint32_t i = 0; i < route.count; i++) {
        const Shortlist *shortlist = &finder->shortlists[route.at[i].resource];
        if ((shortlist->first == NONE && !nominate(finder, route, i)) ||
            !context_work(finder->pool.context, 4 + 4 * (uint64_t)shortlist->count))
            return false;
        narrow(finder, route, &route.at[i]);
    }
    return true;
}

static bool find(ImplicationFinder *finder, Word *implied) {
    const Holds *holds = finder->itineraries->holds;
    uint32_t resources = ids_count(holds->resources);
    finder->shortlists = pool_alloc(&finder->pool, resources, sizeof *finder->shortlists);
    finder->place = pool_indices(&finder->pool, resources);
    if (!finder->shortlists || !finder->place)
        return false;
    for (uint32_t resource = 0; resource < resources; resource++)
        finder->shortlists[resource] = (Shortlist){NONE, 0};
    for (uint32_t path = 0; path < holds->roster->path_count; path++)
        if (!follow(finder, itinerary_of(finder->itineraries, path)))
            return false;
    /* Each leans on one that still stands, so of those that imply each other one remains. */
    for (uint32_t resource = 0; resource < resources; resource++) {
        Shortlist shortlist = finder->shortlists[resource];
        for (uint32_t k = 0; k < shortlist.count; k++)
            if (!bitset_has(implied, finder->candidates.at[shortlist.first + k].resource))
                bitset_add(implied, resource);
    }
    return true;
}

Word *implied_resources(const Itineraries *itineraries, Pool *pool) {
    ImplicationFinder finder = {itineraries, .pool.context = pool->context};
    Word *implied = bitset_create(pool, ids_count(itineraries->holds->resources));
    bool ok = implied && find(&finder, implied);
    pool_clear(&finder.pool);
    return ok ? implied : NULL;
}
