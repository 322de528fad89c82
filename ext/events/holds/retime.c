#include "events/holds/retime.h"

#include "base/integers.h"
#include "conflict/occupancy/pairs.h"
#include "events/verify.h"

typedef struct {
    const HoldShop *shop;
    const Plan *plan;
    uint32_t *event_of; /* by operation, or NONE */
    const Wait *waits;  /* by event */
} HoldRetiming;

static int64_t delay_of(const HoldRetiming *retiming, uint32_t operation) {
    return retiming->plan->events[retiming->event_of[operation]].time -
           retiming->shop->shop.operations.at[operation].earliest;
}

/* A train waits for one that it shares with on the resource that they share. */
static Wait wait_of(const HoldRetiming *retiming, const HoldRow *row, uint32_t operation) {
    Wait wait = retiming->waits[retiming->event_of[operation]];
    if (retiming->shop->shop.operations.at[operation].earliest != row->hold.start)
        return (Wait){NONE, NONE};
    if (wait.resource != NONE)
        wait.resource = retiming->shop->copies.resource_of.at[wait.resource];
    else if (wait.train != NONE && row->hold.share_group != NONE)
        wait.resource = row->resource;
    return wait;
}

static bool add_row(RetimedHolds *result, const HoldRetiming *retiming, HoldRow row,
                    Context *context) {
    const HoldShop *shop = retiming->shop;
    uint32_t first = hold_shop_operation_at(shop, row.hold.path, row.hold.start);
    if (retiming->event_of[first] == NONE)
        return true;
    int64_t delay = result->delays[result->count] = delay_of(retiming, first), released;
    result->waits[result->count] = wait_of(retiming, &row, first);
    row.hold.end += delay_of(retiming, hold_shop_operation_at(shop, row.hold.path, row.hold.end));
    if (!checked_add(shop->origin, row.hold.end + shop->holds->margin, &released))
        return context_fail(context, FAULT_LIMIT,
                            "with its delay, %s ends past the range of 64 bits" HINT
                            "Count the times from a nearer origin, or in a larger unit",
                            roster_show_path(shop->holds->roster, row.hold.path).text);
    row.hold.start = shop->origin + (row.hold.start + delay);
    row.hold.end += shop->origin;
    result->rows[result->count++] = row;
    return true;
}

static bool is_fixed(const Pairs *pairs, const Span *span) {
    return pairs->timeline.holds->roster->paths[span_hold(&pairs->timeline, span)->path].fixed;
}

static bool verify_rows(const RetimedHolds *result, Pool *scratch, const HoldShop *shop) {
    Holds holds = *shop->holds;
    Pairs pairs = {0};
    if (!holds_replace(&holds, scratch, result->rows, result->count, shop->holds->margin))
        return false;
    for (uint32_t resource = 0; resource < ids_count(holds.resources); resource++) {
        if (!pairs_start(&pairs, scratch, &holds, resource))
            return false;
        while (pairs_next(&pairs) && context_work(scratch->context, 10))
            if (!is_fixed(&pairs, pairs.pair.a) || !is_fixed(&pairs, pairs.pair.b))
                return context_fail(scratch->context, FAULT_INTERNAL,
                                    "internal error: the result has a conflict on %s" HINT
                                    "Please report this",
                                    ids_show(holds.resources, resource).text);
    }
    return context_ok(scratch->context);
}

static bool retime(RetimedHolds *result, Pool *scratch, const HoldShop *shop, const Plan *plan) {
    HoldRetiming retiming = {shop, plan, pool_indices(scratch, job_shop_size(&shop->shop)),
                             waits_find(scratch, plan, &shop->shop, 0)};
    if (!retiming.event_of || !retiming.waits)
        return false;
    for (uint32_t event = 0; event < plan->count; event++)
        retiming.event_of[plan->events[event].operation] = event;
    for (uint32_t i = 0; i < shop->row_count; i++)
        if (!add_row(result, &retiming, shop->rows[i], scratch->context) ||
            !context_work(scratch->context, 100))
            return false;
    return verify_rows(result, scratch, shop);
}

bool holds_retime(RetimedHolds *result, Pool *pool, const HoldShop *shop, const Plan *plan) {
    Pool scratch = {.context = pool->context};
    *result = (RetimedHolds){0, pool_alloc(pool, shop->row_count, sizeof(HoldRow)),
                             pool_alloc(pool, shop->row_count, sizeof(int64_t)),
                             pool_alloc(pool, shop->row_count, sizeof(Wait))};
    bool ok = context_ok(pool->context) && verify_dispatch_plan(plan, &shop->shop, pool->context) &&
              retime(result, &scratch, shop, plan);
    pool_clear(&scratch);
    return ok;
}
