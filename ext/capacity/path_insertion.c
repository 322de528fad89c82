#include "capacity/path_insertion.h"

#include "conflict/occupancy/sweep.h"

/* In half steps, farther than any hold of the timetable can reach. */
#define FAR (4 * MAX_STRETCH)

static const Blocker NOTHING = {NONE, NONE};

/* The half steps from a hold's start to its last instant. */
static int64_t half_length(int64_t start, int64_t end, int64_t last) {
    return (end - start) + (last - start);
}

/* A start in the first period, and a claim that begins less than a period after it and lasts at
 * most one, can meet these laps only. What is longer than two periods blocks them all anyway. */
static bool add_laps(Obstacles *obstacles, Pool *pool, const Timeline *timeline) {
    int64_t period = timeline->holds->period;
    for (int64_t lap = -1; lap <= 2; lap++)
        for (size_t i = 0; i < timeline->spans.count; i++) {
            const Span *span = &timeline->spans.at[i];
            const Hold *hold = span_hold(timeline, span);
            int64_t first = 2 * (span->start + lap * period);
            int64_t length = half_length(span->start, span_end(timeline, span), span->last);
            Obstacle obstacle = {first, first + least(length, 4 * period), hold->path,
                                 hold->share_group};
            if (obstacle.last >= -1 && !array_push(pool, obstacles, obstacle))
                return false;
        }
    return context_work(pool->context, 20 * timeline->spans.count);
}

static bool add_obstacles(PathInsertion *insertion, Pool *pool, uint32_t resource,
                          Timeline *timeline) {
    const Holds *holds = insertion->timetable;
    Obstacles *obstacles = &insertion->obstacles[resource];
    if (holds->period)
        return timeline_load(timeline, pool, holds, resource) &&
               add_laps(obstacles, pool, timeline);
    HoldList list = holds->on[resource];
    if (!array_reserve(pool, obstacles, list.count))
        return false;
    for (const Hold *hold = list.at; hold < list.at + list.count; hold++) {
        int64_t first = 2 * (hold->start - insertion->origin);
        obstacles->at[obstacles->count++] =
            (Obstacle){first, first + half_length(hold->start, hold->end, hold_last(holds, hold)),
                       hold->path, hold->share_group};
    }
    return context_work(pool->context, 5 * (uint64_t)list.count);
}

/* The number in one table of an id of another. */
static uint32_t translate(const Ids *to, const Ids *from, uint32_t id) {
    return id == NONE ? NONE : ids_find(to, ids_value(from, id));
}

static bool add_claims(PathInsertion *insertion, Pool *pool, const uint32_t *resource_of) {
    const Holds *request = insertion->request;
    Itineraries *claims = &insertion->claims;
    if (!itineraries_of_holds(claims, pool, request, NONE) ||
        !itineraries_find_own_runs(claims, pool))
        return false;
    for (uint32_t i = 0; i < claims->first[claims->path_count] && context_work(pool->context, 10);
         i++) {
        Visit *claim = &claims->visits[i];
        claim->resource = resource_of[claim->resource];
        claim->share_group = translate(insertion->timetable->share_groups, request->share_groups,
                                       claim->share_group);
    }
    return context_ok(pool->context);
}

bool insertion_create(PathInsertion *insertion, Pool *pool, const Holds *timetable,
                      const Holds *request) {
    TimeWindow covered, requested;
    if (!window_of_holds(&covered, timetable, pool->context) ||
        !window_of_holds(&requested, request, pool->context))
        return false;
    if (covered.from < INT64_MIN + (requested.to - requested.from))
        return context_fail(
            pool->context, FAULT_LIMIT,
            "a request that ends as the source begins would start past the range of 64 bits" HINT
            "Count the times from a nearer origin");
    *insertion = (PathInsertion){
        timetable, request, timetable->period ? timetable->origin : covered.from,
        .obstacles = pool_zeroed(pool, ids_count(timetable->resources), sizeof(Obstacles))};
    Timeline timeline = {0};
    uint32_t *resource_of = pool_indices(pool, ids_count(request->resources));
    if (!insertion->obstacles || !resource_of)
        return false;
    for (uint32_t own = 0; own < ids_count(request->resources); own++) {
        uint32_t resource = resource_of[own] =
            translate(timetable->resources, request->resources, own);
        if (!context_work(pool->context, 50) ||
            (resource != NONE && !add_obstacles(insertion, pool, resource, &timeline)))
            return false;
    }
    return add_claims(insertion, pool, resource_of);
}

/* One claim on its way through the obstacles of its resource. */
typedef struct {
    const Obstacle *next, *end;
    int64_t first, last; /* of the claim, in half steps after the path's start */
    uint32_t resource, share_group;
    uint32_t own_first, own_count; /* the timetable's paths of the requested train */
} Probe;

static inline bool is_harmless(const Probe *probe, const Obstacle *obstacle) {
    return obstacle->path - probe->own_first < probe->own_count ||
           (probe->share_group != NONE && obstacle->share_group == probe->share_group);
}

/* Writes what is left of a gap, and returns the end of what it wrote. An obstacle that reaches
 * past the gap stays the next one. */
static inline Gap *cut(Probe *probe, Gap gap, Gap *out) {
    for (; probe->next < probe->end && probe->next->first - probe->last <= gap.last;
         probe->next++) {
        const Obstacle *obstacle = probe->next;
        int64_t first = obstacle->first - probe->last, last = obstacle->last - probe->first;
        if (last < gap.first || is_harmless(probe, obstacle))
            continue;
        Blocker blocker = {obstacle->path, probe->resource};
        if (first > gap.first)
            *out++ = (Gap){gap.first, first - 1, gap.before, blocker};
        if (last >= gap.last)
            return out;
        gap.first = last + 1;
        gap.before = blocker;
    }
    *out = gap;
    return out + 1;
}

static bool take_out(Gaps *gaps, Pool *pool, Probe probe) {
    size_t most = gaps->list.count + (size_t)(probe.end - probe.next);
    if (!array_reserve(pool, &gaps->spare, most))
        return false;
    Gap *out = gaps->spare.at;
    for (size_t i = 0; i < gaps->list.count; i++)
        out = cut(&probe, gaps->list.at[i], out);
    gaps->spare.count = (size_t)(out - gaps->spare.at);
    *gaps = (Gaps){gaps->spare, gaps->list};
    return context_work(pool->context, 20 + 3 * most);
}

/* A tick in half steps, or the nearest that is within reach of the holds. */
static int64_t clamped(const PathInsertion *insertion, int64_t tick) {
    bool is_early = tick < insertion->origin;
    uint64_t away =
        is_early ? distance(tick, insertion->origin) : distance(insertion->origin, tick);
    int64_t half_steps = away < FAR / 2 ? 2 * (int64_t)away : FAR;
    return is_early ? -half_steps : half_steps;
}

/* It reaches half a step past the window, to learn what blocks right at the window's ends. The
 * half step before a circle's 0 is also its last. */
static Gap everything(const PathInsertion *insertion, TimeWindow window) {
    int64_t period = insertion->timetable->period;
    return period ? (Gap){-1, 2 * period - 1, NOTHING, NOTHING}
                  : (Gap){clamped(insertion, window.from) - 1, clamped(insertion, window.to) + 1,
                          NOTHING, NOTHING};
}

static void join_ends(Gaps *gaps, int64_t period) {
    Gap *list = gaps->list.at;
    if (gaps->list.count < 2 || list[0].before.path != NONE)
        return;
    Gap *last = &list[--gaps->list.count];
    last->last = list[0].last + 2 * period;
    last->after = list[0].after;
    memmove(list, list + 1, gaps->list.count * sizeof *list);
}

static Probe probe_of_train(const PathInsertion *insertion, uint32_t path) {
    const Roster *roster = insertion->timetable->roster, *own = insertion->request->roster;
    uint32_t train = translate(&roster->trains, &own->trains, own->train_of[path]);
    if (train == NONE)
        return (Probe){0};
    return (Probe){.own_first = roster->first_path[train],
                   .own_count = roster->first_path[train + 1] - roster->first_path[train]};
}

static void set_probe(Probe *probe, const PathInsertion *insertion, const Visit *claim,
                      int64_t path_start) {
    const Obstacles *obstacles = &insertion->obstacles[claim->resource];
    int64_t period = insertion->timetable->period, offset = claim->start - path_start;
    probe->next = obstacles->at;
    probe->end = obstacles->at + obstacles->count;
    probe->first = 2 * (period ? offset % period : offset);
    probe->last =
        probe->first + half_length(claim->start, claim->end, visit_last(insertion->request, claim));
    probe->resource = claim->resource;
    probe->share_group = claim->share_group;
}

/* Lists the gaps in order. On a line, those outside the window may be missing, and a blocker that
 * is outside it too. On a circle each gap starts in the first period and may end past it. */
static bool gaps_find(Gaps *gaps, Pool *pool, const PathInsertion *insertion, uint32_t path,
                      TimeWindow window) {
    Itinerary claims = itinerary_of(&insertion->claims, path);
    int64_t period = insertion->timetable->period, start = INT64_MAX;
    gaps->list.count = 0;
    if (itinerary_meets_itself(&insertion->claims, path) != NONE)
        return true;
    if (!array_push(pool, &gaps->list, everything(insertion, window)))
        return false;
    for (uint32_t i = 0; i < claims.count; i++)
        start = least(start, claims.at[i].start);
    Probe probe = probe_of_train(insertion, path);
    for (uint32_t i = 0; i < claims.count && gaps->list.count; i++) {
        const Visit *claim = &claims.at[i];
        if (claim->resource == NONE)
            continue;
        set_probe(&probe, insertion, claim, start);
        if (!take_out(gaps, pool, probe))
            return false;
    }
    if (period)
        join_ends(gaps, period);
    return context_work(pool->context, 100) && context_ok(pool->context);
}

void slots_start(Slots *slots, Pool *pool, const PathInsertion *insertion, TimeWindow window) {
    *slots = (Slots){pool, insertion, window, .gaps = slots->gaps};
    slots->gaps.list.count = 0;
}

/* A circle that nothing blocks is one slot, however many periods the window has. */
static bool repeats(const Slots *slots) {
    return slots->insertion->timetable->period && slots->window.has_from &&
           slots->gaps.list.count && slots->gaps.list.at[0].before.path != NONE;
}

/* The lap before that of the window's start can reach into it. */
static bool move_to_next_path(Slots *slots) {
    const PathInsertion *insertion = slots->insertion;
    if (slots->next_path == insertion->request->roster->path_count ||
        !gaps_find(&slots->gaps, slots->pool, insertion, slots->next_path++, slots->window))
        return false;
    int64_t period = insertion->timetable->period, from = slots->window.from;
    slots->next_gap = 0;
    slots->origin = repeats(slots) ? from - floor_modulo(from, period) - period : insertion->origin;
    return true;
}

static SlotEnd end_at(const Slots *slots, int64_t half_steps, bool rounds_up, Blocker blocker) {
    if (blocker.path == NONE)
        return (SlotEnd){rounds_up ? INT64_MAX : INT64_MIN, false, true, blocker};
    return (SlotEnd){slots->origin + floor_divide(half_steps + rounds_up, 2), true,
                     half_steps % 2 == 0, blocker};
}

/* False if nothing of the gap is in the window. */
static bool cut_to_window(Slots *slots, const Gap *gap) {
    TimeWindow window = slots->window;
    SlotEnd *first = &slots->first, *last = &slots->last;
    int64_t period = slots->insertion->timetable->period;
    if (period && !window.has_from && gap->before.path == NONE)
        window = (TimeWindow){slots->origin, slots->origin + period, true, true};
    *first = end_at(slots, gap->first, false, gap->before);
    *last = end_at(slots, gap->last, true, gap->after);
    if (window.has_from && (!first->exists || first->time < window.from))
        *first = (SlotEnd){window.from, true, true, {NONE, NONE}};
    if (window.has_to && (!last->exists || last->time > window.to))
        *last = (SlotEnd){window.to, true, true, {NONE, NONE}};
    return first->time < last->time ||
           (first->time == last->time && first->is_free && last->is_free);
}

bool slots_next(Slots *slots) {
    int64_t period = slots->insertion->timetable->period;
    while (context_work(slots->pool->context, 10)) {
        if (slots->next_gap < slots->gaps.list.count) {
            if (cut_to_window(slots, &slots->gaps.list.at[slots->next_gap++]))
                return true;
        } else if (repeats(slots) && slots->origin + period <= slots->window.to) {
            slots->origin += period;
            slots->next_gap = 0;
        } else if (!move_to_next_path(slots)) {
            break;
        }
    }
    return false;
}
