#include "dispatch/crossover.h"

#include "base/disjoint_sets.h"
#include "base/integers.h"
#include "base/sort.h"
#include "search/progress.h"

/* By operation. Events of one instant are in the order of their ranks, as far as that matters. */
typedef struct {
    int64_t *start;
    uint32_t *rank; /* from 1, once it has been read */
    uint32_t *next; /* on its route, or NONE */
} ParentPlan;

/* The times for which a use of a resource may bind others. */
typedef struct {
    int64_t start, end;
    uint32_t operation, resource;
} UseSpan;

typedef struct {
    const JobShop *shop;
    Pool pool;
    ParentPlan parents[2];
    uint32_t *group; /* by operation: disjoint sets */
    int64_t *gain;   /* by group: from taking the second parent */
    ARRAY(UseSpan) spans;
} PlanCrossing;

static void rank_after(ParentPlan *parent, uint32_t event, uint32_t earlier) {
    if (earlier != NONE && earlier != event && parent->start[earlier] == parent->start[event])
        parent->rank[event] = (uint32_t)greatest(parent->rank[event], parent->rank[earlier] + 1);
}

/* `last` is by resource: the last event that took or freed it. */
static void rank_on_resources(ParentPlan *parent, uint32_t event, ResourceUses uses,
                              uint32_t *last) {
    for (const ResourceUse *use = uses.at; use < uses.at + uses.count; use++) {
        rank_after(parent, event, last[use->resource]);
        last[use->resource] = event;
    }
}

/* The local search takes a link of no length as kept only if its ends are in that order. */
static void rank_on_links(ParentPlan *parent, uint32_t event, const JobShop *shop) {
    List links = lists_get(&shop->links_at, event);
    for (uint32_t i = 0; i < links.count; i++) {
        const OperationLink *link = &shop->links.at[links.at[i]];
        if (link->to == event && parent->rank[link->from])
            rank_after(parent, event, link->from);
    }
}

/* Ranks are the least that will do, so they differ only where the orders do. */
static bool read_parent(PlanCrossing *crossing, ParentPlan *parent, const Plan *plan) {
    const JobShop *shop = crossing->shop;
    Pool *pool = &crossing->pool;
    *parent = (ParentPlan){pool_alloc(pool, job_shop_size(shop), sizeof(int64_t)),
                           pool_zeroed(pool, job_shop_size(shop), sizeof(uint32_t)),
                           pool_indices(pool, job_shop_size(shop))};
    uint32_t *on_resource = pool_indices(pool, shop->resource_count);
    uint32_t *of_train = pool_indices(pool, shop->train_count);
    if (!context_ok(pool->context))
        return false;
    plan_starts(plan, shop, parent->start);
    for (uint32_t i = 0; i < plan->count; i++) {
        uint32_t event = plan->events[i].operation;
        uint32_t *previous = &of_train[shop->operations.at[event].train];
        parent->rank[event] = 1;
        rank_on_links(parent, event, shop);
        if (*previous != NONE) {
            parent->next[*previous] = event;
            rank_after(parent, event, *previous);
            rank_on_resources(parent, event, job_shop_uses(shop, *previous), on_resource);
        }
        rank_on_resources(parent, event, job_shop_uses(shop, event), on_resource);
        *previous = event;
    }
    return context_work(pool->context, 20 * (job_shop_size(shop) + (uint64_t)shop->uses.count));
}

static bool differs(const PlanCrossing *crossing, uint32_t operation) {
    const ParentPlan *parents = crossing->parents;
    return operation != NONE && (parents[0].start[operation] != parents[1].start[operation] ||
                                 parents[0].rank[operation] != parents[1].rank[operation]);
}

static bool end_differs(const PlanCrossing *crossing, uint32_t operation) {
    const ParentPlan *parents = crossing->parents;
    return parents[0].next[operation] != parents[1].next[operation] ||
           differs(crossing, parents[0].next[operation]);
}

static bool add_spans(PlanCrossing *crossing, const ParentPlan *parent, uint32_t operation) {
    const JobShop *shop = crossing->shop;
    ResourceUses uses = job_shop_uses(shop, operation);
    uint32_t next = parent->next[operation];
    int64_t start = parent->start[operation];
    int64_t end =
        next == NONE ? start + shop->operations.at[operation].min_duration : parent->start[next];
    for (const ResourceUse *use = uses.at; use < uses.at + uses.count; use++) {
        UseSpan span = {start, end + greatest(use->release, use->headway), operation,
                        use->resource};
        if (!array_push(&crossing->pool, &crossing->spans, span))
            return false;
    }
    return true;
}

/* Where two routes part, both ways are in one group; so they are where they begin apart. */
static bool join_along_routes(PlanCrossing *crossing, uint32_t train) {
    const JobShop *shop = crossing->shop;
    uint32_t entries[2] = {NONE, NONE};
    for (uint32_t i = shop->first_operation[train + 1]; i-- > shop->first_operation[train];)
        for (int side = 0; side < 2; side++) {
            const ParentPlan *parent = &crossing->parents[side];
            if (parent->start[i] == NEVER)
                continue;
            entries[side] = i;
            if (end_differs(crossing, i) && differs(crossing, parent->next[i]))
                sets_join(crossing->group, i, parent->next[i]);
            if ((differs(crossing, i) || end_differs(crossing, i)) &&
                !add_spans(crossing, parent, i))
                return false;
        }
    sets_join(crossing->group, entries[0], entries[1]);
    return true;
}

static bool join_overlaps(PlanCrossing *crossing) {
    Context *context = crossing->pool.context;
    uint32_t *open = pool_indices(&crossing->pool, crossing->shop->resource_count);
    UseSpan *spans = crossing->spans.at;
    if (!open || !sort_by_key(context, spans, crossing->spans.count, sizeof *spans))
        return false;
    for (uint32_t i = 0; i < crossing->spans.count; i++) {
        uint32_t *last = &open[spans[i].resource];
        if (*last != NONE && spans[i].start <= spans[*last].end)
            sets_join(crossing->group, spans[i].operation, spans[*last].operation);
        if (*last == NONE || spans[i].end > spans[*last].end)
            *last = i;
    }
    return context_work(context, 30 * (uint64_t)crossing->spans.count);
}

static bool find_groups(PlanCrossing *crossing) {
    const JobShop *shop = crossing->shop;
    for (uint32_t train = 0; train < shop->train_count; train++)
        if (!join_along_routes(crossing, train))
            return false;
    for (size_t i = 0; i < shop->links.count; i++) {
        OperationLink link = shop->links.at[i];
        if (differs(crossing, link.from) || differs(crossing, link.to))
            sets_join(crossing->group, link.from, link.to);
    }
    return join_overlaps(crossing);
}

static int64_t cost_in(const PlanCrossing *crossing, int side, uint32_t operation) {
    const int64_t *start = crossing->parents[side].start;
    return start[operation] == NEVER ? 0 : plan_operation_cost(crossing->shop, start, operation);
}

static const ParentPlan *parent_of(PlanCrossing *crossing, uint32_t operation) {
    return &crossing->parents[crossing->gain[set_leader(crossing->group, operation)] > 0];
}

static bool write_child(PlanCrossing *crossing, Plan *child) {
    Context *context = crossing->pool.context;
    child->count = 0;
    for (uint32_t i = 0; i < job_shop_size(crossing->shop); i++)
        if (parent_of(crossing, i)->start[i] != NEVER)
            child->events[child->count++] = (Event){parent_of(crossing, i)->rank[i], i};
    if (!sort_by_key(context, child->events, child->count, sizeof(Event)))
        return false;
    for (Event *event = child->events; event < child->events + child->count; event++)
        event->time = parent_of(crossing, event->operation)->start[event->operation];
    return sort_by_key(context, child->events, child->count, sizeof(Event));
}

static bool cross(PlanCrossing *crossing, Plan *child) {
    uint32_t size = job_shop_size(crossing->shop);
    int64_t gain = 0;
    if (!find_groups(crossing) || !context_work(crossing->pool.context, 50 * (uint64_t)size))
        return false;
    for (uint32_t i = 0; i < size; i++)
        crossing->gain[set_leader(crossing->group, i)] +=
            cost_in(crossing, 0, i) - cost_in(crossing, 1, i);
    for (uint32_t i = 0; i < size; i++)
        gain += greatest(crossing->gain[i], 0);
    child->cost -= gain;
    return !gain || write_child(crossing, child);
}

bool plan_cross(Plan *child, const Plan *other, const JobShop *shop, Context *context) {
    PlanCrossing crossing = {shop, .pool.context = context};
    crossing.group = pool_indices(&crossing.pool, job_shop_size(shop));
    crossing.gain = pool_zeroed(&crossing.pool, job_shop_size(shop), sizeof(int64_t));
    search_count(context, COUNTER_DISPATCH_CROSSOVERS, 1);
    bool ok = read_parent(&crossing, &crossing.parents[0], child) &&
              read_parent(&crossing, &crossing.parents[1], other) && cross(&crossing, child);
    pool_clear(&crossing.pool);
    return ok;
}
