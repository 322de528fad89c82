#include "dispatch/plan_graph.h"

#include "base/sort.h"

/* A resource, from the event that takes it. */
typedef struct {
    int64_t key;
    const ResourceUse *use;
    uint32_t event, train;
} PlanClaim;

typedef struct {
    PlanGraph *graph;
    Pool *pool, *scratch;
    const Plan *plan;
    const JobShop *shop;
    uint32_t *event_of; /* by operation, or NONE */
    uint32_t *next;     /* by event: its train's next, or NONE */
    ARRAY(PlanClaim) claims;
} PlanGraphBuilder;

static const Operation *operation_at(const PlanGraphBuilder *builder, uint32_t event) {
    return &builder->shop->operations.at[builder->plan->events[event].operation];
}

static bool add_arc(PlanGraphBuilder *builder, PlanArc arc) {
    return array_push(builder->pool, &builder->graph->arcs, arc);
}

static bool add_routes(PlanGraphBuilder *builder) {
    for (uint32_t event = 0; event < builder->plan->count; event++)
        builder->event_of[builder->plan->events[event].operation] = event;
    for (uint32_t i = 0, before = NONE; i < job_shop_size(builder->shop); i++) {
        uint32_t event = builder->event_of[i];
        if (event == NONE)
            continue;
        if (before != NONE &&
            operation_at(builder, before)->train == operation_at(builder, event)->train) {
            builder->next[before] = event;
            if (!add_arc(builder, (PlanArc){operation_at(builder, before)->min_duration, before,
                                            event, NONE, PLAN_ARC_ROUTE}))
                return false;
        }
        before = event;
    }
    return context_work(builder->pool->context, 5 * (uint64_t)job_shop_size(builder->shop));
}

static bool add_links(PlanGraphBuilder *builder) {
    const Event *events = builder->plan->events;
    for (size_t i = 0; i < builder->shop->links.count; i++) {
        const OperationLink *link = &builder->shop->links.at[i];
        uint32_t from = builder->event_of[link->from], to = builder->event_of[link->to];
        if (from == NONE || to == NONE ||
            (link->break_cost != NEVER && events[to].time < events[from].time + link->min_time))
            continue;
        if (!add_arc(builder, (PlanArc){link->min_time, from, to, NONE, PLAN_ARC_LINK}))
            return false;
    }
    return context_work(builder->pool->context, 5 * builder->shop->links.count);
}

/* By resource, and then in the plan's order. */
static bool list_claims(PlanGraphBuilder *builder) {
    const Plan *plan = builder->plan;
    uint32_t *place =
        pool_zeroed(builder->scratch, (size_t)builder->shop->resource_count + 1, sizeof *place);
    if (!place)
        return false;
    for (uint32_t event = 0; event < plan->count; event++) {
        ResourceUses uses = job_shop_uses(builder->shop, plan->events[event].operation);
        for (uint32_t k = 0; k < uses.count; k++)
            place[uses.at[k].resource + 1]++;
    }
    for (uint32_t resource = 0; resource < builder->shop->resource_count; resource++)
        place[resource + 1] += place[resource];
    size_t count = place[builder->shop->resource_count];
    if (!array_reserve(builder->scratch, &builder->claims, count))
        return false;
    builder->claims.count = count;
    for (uint32_t event = 0; event < plan->count; event++) {
        ResourceUses uses = job_shop_uses(builder->shop, plan->events[event].operation);
        for (const ResourceUse *use = uses.at; use < uses.at + uses.count; use++)
            builder->claims.at[place[use->resource]++] =
                (PlanClaim){(int64_t)use->resource << 32 | (uint32_t)use->direction, use, event,
                            operation_at(builder, event)->train};
        if (!context_work(builder->pool->context, 10 + 10 * (uint64_t)uses.count))
            return false;
    }
    return true;
}

static bool add_release(PlanGraphBuilder *builder, const PlanClaim *ahead, uint32_t event) {
    uint32_t end = builder->next[ahead->event];
    int64_t gap = ahead->use->release;
    if (end == NONE) {
        end = ahead->event;
        gap += operation_at(builder, end)->min_duration;
    }
    return add_arc(builder, (PlanArc){gap, end, event, ahead->use->resource, PLAN_ARC_RESOURCE});
}

/* The claims on one resource that nobody has waited for yet. Once a train has, all later ones do so
 * through it. The first `same_way` have the direction of the last claim. */
typedef struct {
    Indices claims;
    size_t same_way;
} UnreleasedClaims;

static bool wait_for_unreleased(PlanGraphBuilder *builder, UnreleasedClaims *open,
                                const PlanClaim *claim) {
    uint32_t *at = open->claims.at;
    size_t kept = open->same_way, count = open->claims.count;
    if (!context_work(builder->pool->context, 10 * (count - kept)))
        return false;
    for (size_t i = kept; i < count; i++) {
        uint32_t index = at[i];
        const PlanClaim *ahead = &builder->claims.at[index];
        if (uses_follow(ahead->use, claim->use)) {
            at[kept++] = at[open->same_way];
            at[open->same_way++] = index;
        } else if (ahead->train == claim->train) {
            at[kept++] = index;
        } else if (!add_release(builder, ahead, claim->event)) {
            return false;
        }
    }
    open->claims.count = kept;
    return true;
}

static bool add_releases(PlanGraphBuilder *builder) {
    UnreleasedClaims open = {0};
    for (uint32_t i = 0; i < builder->claims.count; i++) {
        const PlanClaim *claim = &builder->claims.at[i], *last = i ? claim - 1 : claim;
        if (claim->use->resource != last->use->resource)
            open.claims.count = 0;
        if (claim->key != last->key)
            open.same_way = 0;
        if (((claim->key != last->key || claim->train != last->train) &&
             !wait_for_unreleased(builder, &open, claim)) ||
            !array_push(builder->scratch, &open.claims, i))
            return false;
    }
    return true;
}

static bool add_headway(PlanGraphBuilder *builder, const PlanClaim *ahead, const PlanClaim *claim) {
    PlanArc entry = {ahead->use->headway, ahead->event, claim->event, ahead->use->resource,
                     PLAN_ARC_RESOURCE};
    PlanArc exit = entry;
    exit.from = builder->next[ahead->event];
    exit.to = builder->next[claim->event];
    return add_arc(builder, entry) && add_arc(builder, exit);
}

/* A train follows each claim of the last train that went its way. Reorders the claims. */
static bool add_headways(PlanGraphBuilder *builder) {
    PlanClaim *claims = builder->claims.at;
    size_t count = 0;
    for (size_t i = 0; i < builder->claims.count; i++)
        if (claims[i].use->direction)
            claims[count++] = claims[i];
    if (!sort_by_key(builder->pool->context, claims, count, sizeof *claims))
        return false;
    for (size_t i = 1, first = 0; i < count; i++) {
        if (claims[i].key != claims[first].key)
            first = i;
        for (; claims[first].train != claims[i].train; first++)
            if (!add_headway(builder, &claims[first], &claims[i]))
                return false;
    }
    return context_work(builder->pool->context, 20 * count);
}

static bool group_arcs(PlanGraphBuilder *builder) {
    PlanGraph *graph = builder->graph;
    uint32_t *heads = pool_alloc(builder->scratch, graph->arcs.count, sizeof *heads);
    if (!heads)
        return false;
    for (size_t i = 0; i < graph->arcs.count; i++)
        heads[i] = graph->arcs.at[i].to;
    return lists_group(&graph->entering, builder->pool, heads, graph->arcs.count,
                       builder->plan->count);
}

bool plan_graph_build(PlanGraph *graph, Pool *pool, const Plan *plan, const JobShop *shop) {
    Pool scratch = {.context = pool->context};
    PlanGraphBuilder builder = {.graph = graph, .pool = pool, .scratch = &scratch};
    builder.plan = plan;
    builder.shop = shop;
    builder.event_of = pool_indices(&scratch, job_shop_size(shop));
    builder.next = pool_indices(&scratch, plan->count);
    *graph = (PlanGraph){0};
    bool ok = builder.event_of && builder.next && add_routes(&builder) && list_claims(&builder) &&
              add_releases(&builder) && add_headways(&builder) && add_links(&builder) &&
              group_arcs(&builder);
    pool_clear(&scratch);
    return ok;
}
