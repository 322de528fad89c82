/* An order for the events of one instant, where a plan gives none.
 *
 * A use is brief if it begins and ends in the instant and needs no release. Any other that begins
 * there is lasting, and must wait for all brief ones. A train that can run on until it holds
 * nothing brief is in nobody's way, so it does. What is then left is decided by backtracking. */
#include <string.h>

#include "events/verify.h"

enum { TICKS_PER_STEP = 30, MOST_SEARCH_STEPS = 200000, MOST_DEPTH = 200 };

/* The events of one train in the instant. */
typedef struct {
    uint32_t first, end;
    uint32_t at;           /* its next event */
    uint32_t held_before;  /* the operation that it is in when the instant begins, or NONE */
    uint32_t next_waiting; /* for the same resource */
} InstantRun;

typedef struct {
    uint32_t holders; /* who will free it in this instant */
    uint32_t brief_to_come;
    uint32_t first_waiting; /* run, or NONE */
    uint32_t kept_by;       /* the first event of the last run that has a lasting use of it */
} InstantResource;

typedef struct {
    Pool pool;
    const JobShop *shop;
    const Event *events;
    uint32_t *operation_of; /* by train: where it is, or NONE */
    InstantResource *resources;
    bool *is_brief; /* by use */

    ARRAY(InstantRun) runs;
    Indices ready, stuck; /* runs */
    Indices trail;        /* the run of each event so far, with room for all */
    uint32_t blocked_on;  /* the resource at which the last step failed */
    int64_t steps_left;
    bool is_relaxed; /* any number of trains may share a brief use */
    Verdict verdict;
    int64_t open_at;
} Instant;

static InstantResource *resource_of(const Instant *instant, const ResourceUse *use) {
    return &instant->resources[use->resource];
}

static bool *brief_flag(const Instant *instant, const ResourceUse *use) {
    return &instant->is_brief[use - instant->shop->uses.at];
}

static ResourceUses uses_at(const Instant *instant, uint32_t event) {
    return job_shop_uses(instant->shop, instant->events[event].operation);
}

/* Counts, or with -1 takes back, what a run holds before its event `at` and frees with that. */
static uint32_t count_held(Instant *instant, const InstantRun *run, uint32_t at, int change) {
    if (at == run->end || (at == run->first && run->held_before == NONE))
        return 0;
    ResourceUses uses = at == run->first ? job_shop_uses(instant->shop, run->held_before)
                                         : uses_at(instant, at - 1);
    uint32_t count = 0;
    for (const ResourceUse *use = uses.at; use < uses.at + uses.count; use++) {
        if (at == run->first || (*brief_flag(instant, use) && !instant->is_relaxed)) {
            resource_of(instant, use)->holders += (uint32_t)change;
            count++;
        }
    }
    return count;
}

static void count_brief(Instant *instant, uint32_t event, int change) {
    ResourceUses uses = uses_at(instant, event);
    for (const ResourceUse *use = uses.at; use < uses.at + uses.count; use++)
        if (*brief_flag(instant, use))
            resource_of(instant, use)->brief_to_come += (uint32_t)change;
}

static bool can_step(Instant *instant, const InstantRun *run) {
    ResourceUses uses = uses_at(instant, run->at);
    instant->blocked_on = NONE;
    instant->steps_left--;
    count_held(instant, run, run->at, -1);
    for (const ResourceUse *use = uses.at; use < uses.at + uses.count; use++) {
        const InstantResource *resource = resource_of(instant, use);
        if (resource->holders || (!*brief_flag(instant, use) && resource->brief_to_come))
            instant->blocked_on = use->resource;
    }
    count_held(instant, run, run->at, 1);
    return context_work(instant->pool.context, TICKS_PER_STEP * (1 + (uint64_t)uses.count)) &&
           instant->blocked_on == NONE;
}

/* Returns whether the run then holds anything brief. */
static bool step(Instant *instant, uint32_t number) {
    InstantRun *run = &instant->runs.at[number];
    instant->trail.at[instant->trail.count++] = number;
    count_held(instant, run, run->at, -1);
    count_brief(instant, run->at++, -1);
    return count_held(instant, run, run->at, 1) > 0;
}

static void step_back_to(Instant *instant, size_t length) {
    while (instant->trail.count > length) {
        InstantRun *run = &instant->runs.at[instant->trail.at[--instant->trail.count]];
        count_held(instant, run, run->at, -1);
        count_brief(instant, --run->at, 1);
        count_held(instant, run, run->at, 1);
    }
}

static bool is_done(const Instant *instant, uint32_t number) {
    return instant->runs.at[number].at == instant->runs.at[number].end;
}

/* Takes a run as far as it can go without being left in something brief. */
static bool advance(Instant *instant, uint32_t number) {
    size_t before = instant->trail.count, safe = before;
    while (!is_done(instant, number) && can_step(instant, &instant->runs.at[number]))
        if (!step(instant, number))
            safe = instant->trail.count;
    step_back_to(instant, safe);
    return safe > before;
}

static void wake(Instant *instant, uint32_t operation) {
    ResourceUses uses = job_shop_uses(instant->shop, operation);
    for (const ResourceUse *use = uses.at; use < uses.at + uses.count; use++) {
        InstantResource *resource = resource_of(instant, use);
        if (resource->holders || (*brief_flag(instant, use) && resource->brief_to_come))
            continue;
        for (uint32_t *run = &resource->first_waiting; *run != NONE;
             *run = instant->runs.at[*run].next_waiting)
            instant->ready.at[instant->ready.count++] = *run;
    }
}

/* Wakes those who wait for what a run has left since its event `from`. */
static void wake_behind(Instant *instant, const InstantRun *run, uint32_t from) {
    uint32_t left = from == run->first ? run->held_before : instant->events[from - 1].operation;
    if (from < run->at && left != NONE)
        wake(instant, left);
    for (uint32_t event = from; event < run->at; event++)
        wake(instant, instant->events[event].operation);
}

/* Each run that is not done is either ready or waiting for one resource. */
static void advance_ready(Instant *instant) {
    while (instant->ready.count && context_ok(instant->pool.context)) {
        uint32_t number = instant->ready.at[--instant->ready.count];
        InstantRun *run = &instant->runs.at[number];
        uint32_t from = run->at;
        advance(instant, number);
        wake_behind(instant, run, from);
        if (!is_done(instant, number) && instant->blocked_on != NONE) {
            run->next_waiting = instant->resources[instant->blocked_on].first_waiting;
            instant->resources[instant->blocked_on].first_waiting = number;
        }
    }
}

/* Returns whether all are done. */
static bool advance_stuck(Instant *instant) {
    bool has_moved = true, are_done = false;
    while (has_moved && instant->steps_left > 0) {
        has_moved = false;
        are_done = true;
        instant->steps_left -= (int64_t)instant->stuck.count;
        for (size_t i = 0; i < instant->stuck.count; i++) {
            has_moved |= advance(instant, instant->stuck.at[i]);
            are_done &= is_done(instant, instant->stuck.at[i]);
        }
    }
    return are_done;
}

/* NOLINTNEXTLINE(misc-no-recursion): at most MOST_DEPTH deep */
static bool backtrack(Instant *instant, int depth) {
    if (depth && advance_stuck(instant))
        return true;
    size_t length = instant->trail.count;
    if (depth == MOST_DEPTH)
        instant->steps_left = 0;
    for (size_t i = 0; i < instant->stuck.count && instant->steps_left > 0; i++) {
        uint32_t number = instant->stuck.at[i];
        if (is_done(instant, number) || !can_step(instant, &instant->runs.at[number]))
            continue;
        step(instant, number);
        if (backtrack(instant, depth + 1))
            return true;
        step_back_to(instant, length);
    }
    return false;
}

/* Where not even this works, as in a plain swap, there is nothing to search for. */
static bool can_finish_relaxed(Instant *instant) {
    size_t length = instant->trail.count;
    instant->is_relaxed = true;
    bool are_done = advance_stuck(instant);
    step_back_to(instant, length);
    instant->is_relaxed = false;
    return are_done;
}

/* No order was found. One train after another goes regardless, and lets others follow. */
static void force(Instant *instant) {
    for (size_t i = 0; i < instant->stuck.count; i++) {
        uint32_t number = instant->stuck.at[i], from = instant->runs.at[number].at;
        while (!is_done(instant, number))
            step(instant, number);
        wake_behind(instant, &instant->runs.at[number], from);
        advance_ready(instant);
    }
}

static bool find_order(Instant *instant) {
    instant->trail.count = instant->stuck.count = 0;
    for (uint32_t number = (uint32_t)instant->runs.count; number--;)
        instant->ready.at[instant->ready.count++] = number;
    advance_ready(instant);
    for (uint32_t number = 0; number < instant->runs.count; number++)
        if (!is_done(instant, number))
            instant->stuck.at[instant->stuck.count++] = number;
    instant->steps_left = MOST_SEARCH_STEPS + 10 * (int64_t)instant->stuck.count;
    return !instant->stuck.count || (can_finish_relaxed(instant) && backtrack(instant, 0));
}

static bool ends_in_instant(const Instant *instant, const InstantRun *run, uint32_t event) {
    uint32_t operation = instant->events[event].operation;
    return event + 1 < run->end || (!instant->shop->operations.at[operation].min_duration &&
                                    !lists_get(&instant->shop->successors, operation).count);
}

static void mark_uses(Instant *instant, const InstantRun *run) {
    for (uint32_t event = run->first; event < run->end; event++) {
        ResourceUses uses = uses_at(instant, event);
        for (const ResourceUse *use = uses.at; use < uses.at + uses.count; use++) {
            InstantResource *resource = resource_of(instant, use);
            if (use->release || !ends_in_instant(instant, run, event))
                resource->kept_by = run->first;
            *brief_flag(instant, use) = resource->kept_by != run->first;
        }
        count_brief(instant, event, 1);
    }
}

static void forget_uses(Instant *instant, uint32_t operation) {
    ResourceUses uses = job_shop_uses(instant->shop, operation);
    for (const ResourceUse *use = uses.at; use < uses.at + uses.count; use++) {
        *resource_of(instant, use) = (InstantResource){0, 0, NONE, NONE};
        *brief_flag(instant, use) = false;
    }
}

static uint32_t train_at(const Instant *instant, uint32_t event) {
    return instant->shop->operations.at[instant->events[event].operation].train;
}

static bool list_runs(Instant *instant, uint32_t first, uint32_t end) {
    instant->runs.count = 0;
    while (first < end) {
        uint32_t train = train_at(instant, first);
        InstantRun run = {first, first, first, instant->operation_of[train], NONE};
        while (run.end < end && train_at(instant, run.end) == train)
            run.end++;
        if (!array_push(&instant->pool, &instant->runs, run))
            return false;
        instant->operation_of[train] = instant->events[run.end - 1].operation;
        first = run.end;
    }
    return true;
}

/* Writes the events of the instant in their new order. */
static void order_runs(Instant *instant, int64_t time, Event *ordered) {
    for (InstantRun *run = instant->runs.at; run < instant->runs.at + instant->runs.count; run++) {
        if (run->held_before != NONE)
            forget_uses(instant, run->held_before);
        for (uint32_t event = run->first; event < run->end; event++)
            forget_uses(instant, instant->events[event].operation);
    }
    for (InstantRun *run = instant->runs.at; run < instant->runs.at + instant->runs.count; run++) {
        mark_uses(instant, run);
        count_held(instant, run, run->first, 1);
    }
    if (!find_order(instant)) {
        if (instant->steps_left > 0)
            instant->verdict = VERDICT_NO;
        else if (instant->open_at == NEVER)
            instant->open_at = time;
        force(instant);
    }
    for (size_t i = instant->trail.count; i--;)
        ordered[i] = instant->events[--instant->runs.at[instant->trail.at[i]].at];
}

static bool instant_create(Instant *instant, const Event *events, uint32_t count) {
    const JobShop *shop = instant->shop;
    Pool *pool = &instant->pool;
    Event *copy = pool_alloc(pool, count, sizeof *copy);
    instant->operation_of = pool_indices(pool, shop->train_count);
    instant->resources = pool_alloc(pool, shop->resource_count, sizeof(InstantResource));
    instant->is_brief = pool_zeroed(pool, shop->uses.count, sizeof(bool));
    instant->ready.at = pool_alloc(pool, shop->train_count, sizeof(uint32_t));
    instant->stuck.at = pool_alloc(pool, shop->train_count, sizeof(uint32_t));
    instant->trail.at = pool_alloc(pool, count, sizeof(uint32_t));
    if (!context_ok(pool->context))
        return false;
    instant->events = memcpy(copy, events, count * sizeof *copy);
    return true;
}

Verdict order_instants(Event *events, uint32_t count, const JobShop *shop, Context *context,
                       int64_t *open_at) {
    Instant instant = {
        .pool.context = context, .shop = shop, .verdict = VERDICT_YES, .open_at = NEVER};
    bool ok = instant_create(&instant, events, count);
    for (uint32_t first = 0, end = 0; ok && first < count; first = end) {
        while (end < count && events[end].time == events[first].time)
            end++;
        ok = list_runs(&instant, first, end) && context_work(context, TICKS_PER_STEP);
        if (ok && instant.runs.count > 1)
            order_runs(&instant, events[first].time, events + first);
        ok = context_ok(context);
    }
    pool_clear(&instant.pool);
    *open_at = instant.open_at;
    bool is_open = instant.verdict == VERDICT_YES && instant.open_at != NEVER;
    return !ok || is_open ? VERDICT_UNKNOWN : instant.verdict;
}
