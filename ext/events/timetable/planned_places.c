#include "events/timetable/planned_places.h"

#include "base/integers.h"
#include "base/sort.h"

typedef struct {
    int64_t arrival, departure;
    uint32_t leader, platform;
    uint32_t next; /* the next stay that names the same platform, or NONE */
} PlannedStay;

typedef struct {
    Revision *revision;
    ARRAY(PlannedStay) stays; /* in listed stations */
    int64_t *free_from;       /* by platform */
    uint32_t *next_named;     /* by platform: a stay, or NONE */
} PlatformChoice;

static void set_platform(Revision *revision, uint32_t leader, uint32_t platform) {
    for (uint32_t call = leader; call != NONE; call = next_in_stay(&revision->vehicles, call))
        revision->timetable.calls[call].platform = platform;
}

/* A fixed train has its way. */
static uint32_t named_platform(const Revision *revision, uint32_t leader, uint32_t first_named) {
    const Timetable *planned = revision->planned;
    for (uint32_t call = leader; call != NONE; call = next_in_stay(&revision->vehicles, call))
        if (planned->calls[call].platform != NONE &&
            planned->trains[planned->calls[call].train].is_fixed)
            return planned->calls[call].platform;
    return first_named;
}

/* For how long the stay would be in conflict there. */
static int64_t overlap_at(const PlatformChoice *choice, const PlannedStay *stay,
                          uint32_t platform) {
    const Places *places = choice->revision->places;
    int64_t start = place_first_open(places, places->first_platform + platform,
                                     greatest(stay->arrival, choice->free_from[platform]),
                                     stay->departure - stay->arrival);
    uint32_t next = choice->next_named[platform];
    int64_t end = stay->departure + choice->revision->timetable.clearance;
    return start - stay->arrival +
           (next == NONE ? 0 : greatest(0, end - choice->stays.at[next].arrival));
}

static uint32_t best_platform(const PlatformChoice *choice, const PlannedStay *stay,
                              Context *context) {
    const Timetable *planned = choice->revision->planned;
    const uint32_t *first = &planned->first_platform[planned->calls[stay->leader].station];
    uint32_t best = NONE;
    int64_t least_overlap = 0;
    for (uint32_t platform = first[0]; platform < first[1]; platform++) {
        if (!planned->platforms.at[platform].is_listed)
            continue;
        int64_t overlap = overlap_at(choice, stay, platform);
        if (best == NONE || overlap < least_overlap ||
            (overlap == least_overlap && choice->free_from[platform] < choice->free_from[best])) {
            best = platform;
            least_overlap = overlap;
        }
    }
    context_work(context, 10 * (uint64_t)(first[1] - first[0]));
    return best;
}

static bool choose_platforms(PlatformChoice *choice, Pool *scratch) {
    const Timetable *planned = choice->revision->planned;
    PlannedStay *stays = choice->stays.at;
    choice->free_from = pool_zeroed(scratch, planned->platforms.count, sizeof(int64_t));
    choice->next_named = pool_indices(scratch, planned->platforms.count);
    if (!context_ok(scratch->context) ||
        !sort_by_key(scratch->context, stays, choice->stays.count, sizeof *stays))
        return false;
    for (uint32_t i = (uint32_t)choice->stays.count; i--;) {
        if (stays[i].platform == NONE)
            continue;
        stays[i].next = choice->next_named[stays[i].platform];
        choice->next_named[stays[i].platform] = i;
    }
    for (size_t i = 0; i < choice->stays.count && context_work(scratch->context, 10); i++) {
        uint32_t platform = stays[i].platform;
        if (platform == NONE)
            platform = best_platform(choice, &stays[i], scratch->context);
        else
            choice->next_named[platform] = stays[i].next;
        set_platform(choice->revision, stays[i].leader, platform);
        choice->free_from[platform] =
            greatest(choice->free_from[platform], stays[i].departure + planned->clearance);
    }
    return context_ok(scratch->context);
}

bool planned_places_choose(Revision *revision, Context *context) {
    const Timetable *planned = revision->planned;
    Pool scratch = {.context = context};
    PlatformChoice choice = {.revision = revision};
    bool ok = true, has_choice = false;
    for (uint32_t call = 0; ok && call < planned->call_count; call++) {
        revision->timetable.calls[call].track =
            planned->calls[vehicles_run_leader(&revision->vehicles, call)].track;
        if (vehicles_stay_leader(&revision->vehicles, call) != call)
            continue;
        VehicleStay stay = vehicles_stay(&revision->vehicles, planned, call);
        uint32_t platform = named_platform(revision, call, stay.platform);
        set_platform(revision, call, platform);
        if (planned->listed_platforms[planned->calls[call].station]) {
            has_choice |= platform == NONE;
            ok = array_push(&scratch, &choice.stays,
                            (PlannedStay){stay.arrival, stay.departure, call, platform, NONE});
        }
        ok = ok && context_work(context, 10);
    }
    ok = ok && (!has_choice || choose_platforms(&choice, &scratch));
    pool_clear(&scratch);
    return ok;
}
