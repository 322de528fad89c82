#include "dispatch/heuristic/crossover.h"

#include "base/integers.h"
#include "base/sort.h"

/* The moments for which a claim may bind others. */
typedef struct {
    int64_t start, end;
    uint32_t claim;
} ClaimSpan;

typedef struct {
    const RouteNetwork *network;
    Pool pool;
    const int64_t *plans[2];
    uint32_t *group;  /* by operation: a union-find forest */
    bool *is_touched; /* by operation: its start or its end differs */
    int64_t *gain;    /* by group: from taking the second plan */
    ARRAY(ClaimSpan) spans;
} PlanCrossing;

static uint32_t group_of(PlanCrossing *crossing, uint32_t operation) {
    uint32_t *group = crossing->group;
    while (group[operation] != operation)
        operation = group[operation] = group[group[operation]];
    return operation;
}

static void unite(PlanCrossing *crossing, uint32_t a, uint32_t b) {
    a = group_of(crossing, a);
    b = group_of(crossing, b);
    crossing->group[greatest(a, b)] = (uint32_t)least(a, b);
}

static bool differs(const PlanCrossing *crossing, uint32_t operation) {
    return crossing->plans[0][operation] != crossing->plans[1][operation];
}

/* The first operation of the train from this one on that the plan uses, or NONE. */
static uint32_t next_used(const JobShop *shop, const int64_t *plan, uint32_t train, uint32_t from) {
    while (from < shop->first_operation[train + 1] && plan[from] == NEVER)
        from++;
    return from < shop->first_operation[train + 1] ? from : NONE;
}

static void unite_route(PlanCrossing *crossing, const int64_t *plan, uint32_t train) {
    const JobShop *shop = crossing->network->shop;
    uint32_t first = shop->first_operation[train], operation = next_used(shop, plan, train, first);
    unite(crossing, operation, next_used(shop, crossing->plans[0], train, first));
    while (operation != NONE) {
        uint32_t next = next_used(shop, plan, train, operation + 1);
        bool end_differs = next != NONE && differs(crossing, next);
        crossing->is_touched[operation] |= end_differs || differs(crossing, operation);
        if (end_differs)
            unite(crossing, operation, next);
        operation = next;
    }
}

static bool list_spans(PlanCrossing *crossing, const int64_t *plan) {
    const RouteNetwork *network = crossing->network;
    for (uint32_t operation = 0; operation < job_shop_size(network->shop); operation++) {
        if (!crossing->is_touched[operation] || plan[operation] == NEVER)
            continue;
        const EventNode *node = &network->nodes[operation];
        uint32_t next = next_used(network->shop, plan, node->train, operation + 1);
        int64_t end = next == NONE ? plan[operation] + node->duration : plan[next];
        for (uint32_t i = node->first_claim; i < node->end_claim; i++) {
            int64_t gap = greatest(network->claims[i].release, network->claims[i].headway);
            if (!array_push(&crossing->pool, &crossing->spans,
                            (ClaimSpan){plan[operation], end + gap, i}))
                return false;
        }
    }
    return true;
}

static bool unite_overlaps(PlanCrossing *crossing) {
    const RouteNetwork *network = crossing->network;
    ClaimSpan *open = pool_zeroed(&crossing->pool, network->shop->resource_count, sizeof *open);
    if (!open || !list_spans(crossing, crossing->plans[0]) ||
        !list_spans(crossing, crossing->plans[1]) ||
        !sort_by_key(crossing->pool.context, crossing->spans.at, crossing->spans.count,
                     sizeof(ClaimSpan)))
        return false;
    for (size_t i = 0; i < crossing->spans.count; i++) {
        ClaimSpan span = crossing->spans.at[i];
        const OrderedClaim *claim = &network->claims[span.claim];
        ClaimSpan *last = &open[claim->resource];
        if (span.start <= last->end)
            unite(crossing, claim->operation, network->claims[last->claim].operation);
        if (span.end > last->end)
            *last = span;
    }
    return context_work(crossing->pool.context, 30 * (uint64_t)crossing->spans.count);
}

static int64_t price_in(const RouteNetwork *network, const int64_t *plan, uint32_t operation) {
    return plan[operation] == NEVER ? 0 : routes_price(network, operation, plan[operation]);
}

static int64_t link_price_in(const RouteNetwork *network, const int64_t *plan,
                             const OperationLink *link) {
    return routes_break(network, link, plan[link->from], plan[link->to]) ? link->break_cost : 0;
}

static void add_gains(PlanCrossing *crossing) {
    const RouteNetwork *network = crossing->network;
    const int64_t *first = crossing->plans[0], *second = crossing->plans[1];
    for (uint32_t i = 0; i < job_shop_size(network->shop); i++)
        if (differs(crossing, i))
            crossing->gain[group_of(crossing, i)] +=
                price_in(network, first, i) - price_in(network, second, i);
    for (size_t i = 0; i < network->shop->links.count; i++) {
        const OperationLink *link = &network->shop->links.at[i];
        crossing->gain[group_of(crossing, differs(crossing, link->to) ? link->to : link->from)] +=
            link_price_in(network, first, link) - link_price_in(network, second, link);
    }
}

static bool find_groups(PlanCrossing *crossing) {
    const JobShop *shop = crossing->network->shop;
    for (uint32_t i = 0; i < job_shop_size(shop); i++)
        crossing->group[i] = i;
    for (uint32_t train = 0; train < shop->train_count; train++) {
        unite_route(crossing, crossing->plans[0], train);
        unite_route(crossing, crossing->plans[1], train);
    }
    for (size_t i = 0; i < shop->links.count; i++)
        if (differs(crossing, shop->links.at[i].from) && differs(crossing, shop->links.at[i].to))
            unite(crossing, shop->links.at[i].from, shop->links.at[i].to);
    return unite_overlaps(crossing);
}

bool routes_cross(const RouteNetwork *network, int64_t *child, const int64_t *other,
                  Context *context) {
    uint32_t size = job_shop_size(network->shop);
    PlanCrossing crossing = {
        .network = network, .pool = {.context = context}, .plans = {child, other}};
    crossing.group = pool_alloc(&crossing.pool, size, sizeof(uint32_t));
    crossing.is_touched = pool_zeroed(&crossing.pool, size, sizeof(bool));
    crossing.gain = pool_zeroed(&crossing.pool, size, sizeof(int64_t));
    bool ok = context_ok(context) && find_groups(&crossing);
    if (ok)
        add_gains(&crossing);
    for (uint32_t i = 0; ok && i < size; i++)
        if (crossing.gain[group_of(&crossing, i)] > 0)
            child[i] = other[i];
    pool_clear(&crossing.pool);
    return ok && context_work(context, 40 * (uint64_t)size);
}
