#include "events/verify.h"

#include "base/integers.h"
#include "base/sort.h"

enum { TICKS_PER_EVENT = 50, TICKS_PER_HOLD = 10 };

typedef struct {
    int64_t time;
    uint32_t operation;
    uint32_t given;          /* its place in the order that it claimed */
    uint32_t previous, next; /* of its train, or NONE */
} CheckedEvent;

/* A use that may still be in the way of another. Those of a resource are a linked list. */
typedef struct {
    const ResourceUse *use;
    uint32_t train, operation;
    uint32_t freed_by; /* an event */
    uint32_t next;
    int64_t start, end, released;
} OpenHold;

struct PlanVerifier {
    Pool *pool;
    const JobShop *shop;
    const Event *given;
    CheckedEvent *events;
    uint32_t count;
    uint32_t *event_of;   /* by operation: its first, or NONE */
    uint32_t *last_event; /* by train */
    uint32_t *first_hold; /* by resource */
    ARRAY(OpenHold) holds;

    uint32_t event, train; /* the next to check; trains come after all events */
    ARRAY(Breach) found;
    size_t taken;
};

static void link_events(PlanVerifier *verifier) {
    for (uint32_t i = 0; i < verifier->count; i++) {
        CheckedEvent *event = &verifier->events[i];
        uint32_t *last =
            &verifier->last_event[verifier->shop->operations.at[event->operation].train];
        if (verifier->event_of[event->operation] != NONE)
            continue;
        verifier->event_of[event->operation] = i;
        event->previous = *last;
        if (*last != NONE)
            verifier->events[*last].next = i;
        *last = i;
    }
}

PlanVerifier *verifier_create(Pool *pool, const JobShop *shop, const Event *events,
                              uint32_t count) {
    PlanVerifier *verifier = pool_alloc(pool, 1, sizeof *verifier);
    if (!verifier)
        return NULL;
    *verifier = (PlanVerifier){.pool = pool, .shop = shop, .given = events, .count = count};
    verifier->events = pool_alloc(pool, count, sizeof(CheckedEvent));
    verifier->event_of = pool_indices(pool, job_shop_size(shop));
    verifier->last_event = pool_indices(pool, shop->train_count);
    verifier->first_hold = pool_indices(pool, shop->resource_count);
    if (!context_ok(pool->context) ||
        !array_reserve(pool, &verifier->holds, (size_t)shop->resource_count + 1))
        return NULL;
    for (uint32_t i = 0; i < count; i++)
        verifier->events[i] = (CheckedEvent){events[i].time, events[i].operation, i, NONE, NONE};
    if (!sort_by_key(pool->context, verifier->events, count, sizeof(CheckedEvent)))
        return NULL;
    link_events(verifier);
    return verifier;
}

static const CheckedEvent *current(const PlanVerifier *verifier) {
    return &verifier->events[verifier->event];
}

static const Operation *current_operation(const PlanVerifier *verifier) {
    return &verifier->shop->operations.at[current(verifier)->operation];
}

/* A failure stays in the context. */
static void report_on(PlanVerifier *verifier, BreachKind kind, uint32_t other, int64_t limit,
                      uint32_t resource) {
    const CheckedEvent *event = current(verifier);
    (void)array_push(verifier->pool, &verifier->found,
                     (Breach){kind, current_operation(verifier)->train, event->operation, other,
                              resource, event->time, limit});
}

static void report(PlanVerifier *verifier, BreachKind kind, uint32_t other, int64_t limit) {
    report_on(verifier, kind, other, limit, NONE);
}

static void check_route(PlanVerifier *verifier) {
    const JobShop *shop = verifier->shop;
    const CheckedEvent *event = current(verifier);
    if (event->previous != NONE) {
        uint32_t before = verifier->events[event->previous].operation;
        List allowed = lists_get(&shop->successors, before);
        uint32_t place = list_search(allowed, event->operation);
        if (place == allowed.count || allowed.at[place] != event->operation)
            report(verifier, BREACH_NO_SUCCESSOR, before, NEVER);
    } else if (lists_get(&shop->predecessors, event->operation).count) {
        report(verifier, BREACH_NO_ENTRY, NONE, NEVER);
    }
    if (event->next == NONE && lists_get(&shop->successors, event->operation).count)
        report(verifier, BREACH_NO_EXIT, NONE, NEVER);
}

static int64_t end_of_current(const PlanVerifier *verifier) {
    const CheckedEvent *event = current(verifier);
    return event->next == NONE ? event->time + current_operation(verifier)->min_duration
                               : verifier->events[event->next].time;
}

static void check_times(PlanVerifier *verifier) {
    const CheckedEvent *event = current(verifier);
    const Operation *operation = current_operation(verifier);
    int64_t end = end_of_current(verifier);
    if (event->time < operation->earliest)
        report(verifier, BREACH_EARLIEST, NONE, operation->earliest);
    if (event->time > operation->latest)
        report(verifier, BREACH_LATEST, NONE, operation->latest);
    if (end < event->time + operation->min_duration)
        report(verifier, BREACH_MIN_DURATION, verifier->events[event->next].operation, end);
}

static bool is_broken(const PlanVerifier *verifier, const OperationLink *link) {
    uint32_t from = verifier->event_of[link->from], to = verifier->event_of[link->to];
    return from != NONE && to != NONE &&
           verifier->events[to].time < verifier->events[from].time + link->min_time;
}

static void check_links(PlanVerifier *verifier) {
    uint32_t operation = current(verifier)->operation;
    List links = lists_get(&verifier->shop->links_at, operation);
    for (uint32_t i = 0; i < links.count; i++) {
        const OperationLink *link = &verifier->shop->links.at[links.at[i]];
        if (link->to == operation && link->break_cost == NEVER && is_broken(verifier, link))
            report(verifier, BREACH_PRECEDENCE, link->from,
                   verifier->events[verifier->event_of[link->from]].time + link->min_time);
    }
    context_work(verifier->pool->context, (uint64_t)TICKS_PER_HOLD * links.count);
}

static bool is_held(const PlanVerifier *verifier, const OpenHold *hold) {
    return hold->freed_by > verifier->event || hold->end > current(verifier)->time;
}

static bool is_past(const PlanVerifier *verifier, const OpenHold *hold) {
    return !is_held(verifier, hold) &&
           greatest(hold->released, hold->end + hold->use->headway) <= current(verifier)->time;
}

static void check_pair(PlanVerifier *verifier, const OpenHold *first, const OpenHold *second) {
    uint32_t other = first->operation, resource = first->use->resource;
    int64_t headway = first->use->headway;
    if (first->use->direction && first->use->direction == second->use->direction) {
        if (second->start < first->start + headway)
            report_on(verifier, BREACH_HEADWAY_START, other, first->start + headway, resource);
        if (second->end < first->end + headway || second->freed_by < first->freed_by)
            report_on(verifier, BREACH_HEADWAY_END, other, first->end + headway, resource);
    } else if (is_held(verifier, first)) {
        report_on(verifier, BREACH_HELD, other, first->end, resource);
    } else if (second->start < first->released) {
        report_on(verifier, BREACH_NOT_RELEASED, other, first->released, resource);
    }
}

/* A train's hold takes the place of its last one, so each in the list is dropped or is a breach. */
static void check_use(PlanVerifier *verifier, const ResourceUse *use) {
    const CheckedEvent *event = current(verifier);
    OpenHold hold = {.use = use,
                     .train = current_operation(verifier)->train,
                     .operation = event->operation,
                     .freed_by = event->next == NONE ? verifier->event : event->next,
                     .start = event->time,
                     .end = end_of_current(verifier)};
    uint32_t *first = &verifier->first_hold[use->resource], room = NONE;
    hold.released = hold.end + use->release;
    for (uint32_t *at = first; *at != NONE;) {
        OpenHold *earlier = &verifier->holds.at[*at];
        bool is_own = earlier->train == hold.train;
        bool is_replaced = is_own && !use->direction && !earlier->use->direction;
        if (!context_work(verifier->pool->context, TICKS_PER_HOLD))
            return;
        if (is_replaced)
            hold.released = greatest(hold.released, earlier->released);
        if (is_replaced || is_past(verifier, earlier)) {
            room = *at;
            *at = earlier->next;
            continue;
        }
        if (!is_own)
            check_pair(verifier, earlier, &hold);
        at = &earlier->next;
    }
    hold.next = *first;
    if (room != NONE)
        verifier->holds.at[ *first = room] = hold;
    else if (array_push(verifier->pool, &verifier->holds, hold))
        *first = (uint32_t)verifier->holds.count - 1;
}

static void check_event(PlanVerifier *verifier) {
    const CheckedEvent *event = current(verifier);
    uint32_t first = verifier->event_of[event->operation];
    const Event *claimed = &verifier->given[event->given];
    if (event->given && claimed[-1].time > event->time)
        report(verifier, BREACH_BACK_IN_TIME, claimed[-1].operation, claimed[-1].time);
    if (first != verifier->event) {
        report(verifier, BREACH_REPEATED, NONE, verifier->events[first].time);
        return;
    }
    check_route(verifier);
    check_times(verifier);
    check_links(verifier);
    ResourceUses uses = job_shop_uses(verifier->shop, event->operation);
    for (uint32_t i = 0; i < uses.count && context_ok(verifier->pool->context); i++)
        check_use(verifier, &uses.at[i]);
}

/* False if nothing is left to check. */
static bool check_next(PlanVerifier *verifier) {
    verifier->taken = verifier->found.count = 0;
    if (verifier->event < verifier->count) {
        check_event(verifier);
        verifier->event++;
        return true;
    }
    if (verifier->train == verifier->shop->train_count)
        return false;
    Breach breach = {BREACH_NO_EVENTS, verifier->train++, NONE, NONE, NONE, NEVER, NEVER};
    return verifier->last_event[breach.train] != NONE ||
           array_push(verifier->pool, &verifier->found, breach);
}

const Breach *verifier_next(PlanVerifier *verifier) {
    Context *context = verifier->pool->context;
    while (verifier->taken == verifier->found.count)
        if (!check_next(verifier) || !context_work(context, TICKS_PER_EVENT) ||
            !context_ok(context))
            return NULL;
    return &verifier->found.at[verifier->taken++];
}

/* NEVER if an event is so late that the sum might not fit. */
static int64_t total_cost(const PlanVerifier *verifier) {
    const JobShop *shop = verifier->shop;
    int64_t sum = 0;
    for (uint32_t i = 0; i < verifier->count; i++) {
        const Operation *operation = &shop->operations.at[verifier->events[i].operation];
        int64_t late = verifier->events[i].time - operation->due, price = 0;
        if (late > 0 && !checked_multiply(operation->delay_cost, late, &price))
            return NEVER;
        sum += operation->cost + (late > 0 ? operation->late_cost : 0) + least(price, NEVER);
        if (sum >= NEVER)
            return NEVER;
    }
    for (size_t i = 0; i < shop->links.count; i++)
        if (is_broken(verifier, &shop->links.at[i]))
            sum += shop->links.at[i].break_cost;
    return sum;
}

bool verify_dispatch_plan(const Plan *plan, const JobShop *shop, Context *context) {
    Pool scratch = {.context = context};
    PlanVerifier *verifier = verifier_create(&scratch, shop, plan->events, plan->count);
    const Breach *breach = verifier ? verifier_next(verifier) : NULL;
    if (breach || (verifier && context_ok(context) && total_cost(verifier) != plan->cost))
        context_fail(context, FAULT_INTERNAL,
                     "internal error: the plan that was found %s" HINT "Please report this",
                     breach ? "breaks a rule" : "does not cost what it should");
    pool_clear(&scratch);
    return context_ok(context);
}
