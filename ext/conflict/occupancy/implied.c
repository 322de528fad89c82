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
    int64_t start, last;
    uint32_t share_group;
    uint32_t stamp; /* its path + 1, or 0 if its times are too far from 0 */
} Cover;

typedef struct {
    const Itineraries *itineraries;
    Pool pool;
    ARRAY(Candidate) candidates;
    Shortlist *shortlists; /* by resource */
    Cover *covers;         /* by resource: its latest visit */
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

static inline Cover cover_of(const Holds *holds, const Visit *visit, uint32_t path) {
    bool is_near_zero = visit->start >= -MAX_TIME && visit->end <= MAX_TIME;
    return (Cover){visit->start, visit_last(holds, visit), visit->share_group,
                   is_near_zero ? path + 1 : 0};
}

static bool still_covers(Candidate *candidate, const Cover *cover, Cover own) {
    if (cover->stamp != own.stamp ||
        (cover->share_group != NONE && cover->share_group != own.share_group))
        return false;
    candidate->least_shift = greatest(candidate->least_shift, cover->start - own.start);
    candidate->most_shift = least(candidate->most_shift, cover->last - own.last);
    return candidate->least_shift <= candidate->most_shift;
}

static void narrow(ImplicationFinder *finder, Shortlist *shortlist, Cover own) {
    uint32_t count = own.stamp ? shortlist->count : 0;
    for (uint32_t k = count; k-- > 0;) {
        Candidate *candidates = finder->candidates.at + shortlist->first;
        if (!still_covers(&candidates[k], &finder->covers[candidates[k].resource], own))
            candidates[k] = candidates[--count];
    }
    shortlist->count = count;
}

static bool follow(ImplicationFinder *finder, uint32_t path) {
    const Holds *holds = finder->itineraries->holds;
    Itinerary route = itinerary_of(finder->itineraries, path);
    for (uint32_t i = 0; i < route.count; i++)
        finder->covers[route.at[i].resource] = cover_of(holds, &route.at[i], path);
    for (uint32_t i = 0; i < route.count; i++) {
        Shortlist *shortlist = &finder->shortlists[route.at[i].resource];
        if ((shortlist->first == NONE && !nominate(finder, route, i)) ||
            !context_work(finder->pool.context, 4 + 4 * (uint64_t)shortlist->count))
            return false;
        narrow(finder, shortlist, cover_of(holds, &route.at[i], path));
    }
    return true;
}

static bool find(ImplicationFinder *finder, Word *implied) {
    const Holds *holds = finder->itineraries->holds;
    uint32_t resources = ids_count(holds->resources);
    finder->shortlists = pool_alloc(&finder->pool, resources, sizeof *finder->shortlists);
    finder->covers = pool_zeroed(&finder->pool, resources, sizeof *finder->covers);
    if (!finder->shortlists || !finder->covers)
        return false;
    for (uint32_t resource = 0; resource < resources; resource++)
        finder->shortlists[resource] = (Shortlist){NONE, 0};
    for (uint32_t path = 0; path < holds->roster->path_count; path++)
        if (!follow(finder, path))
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
