#include "events/replan_now.h"

#include "base/integers.h"

typedef struct {
    RemainingShop *rest;
    Pool *pool;
    const JobShop *shop;
    int64_t now;

    /* By original operation. */
    int64_t *start;      /* in the past, or NEVER */
    uint32_t *past_next; /* the successor that was taken, or NONE */
    bool *can_finish, *is_reached;
} ShopCut;

static bool can_go(const ShopCut *cut, uint32_t from, uint32_t to) {
    return cut->can_finish[to] && (cut->past_next[from] == NONE || cut->past_next[from] == to);
}

/* Marks what is on a route that is still open. False if there is none. */
static bool mark_routes(ShopCut *cut, uint32_t train) {
    const JobShop *shop = cut->shop;
    uint32_t first = shop->first_operation[train], end = shop->first_operation[train + 1];
    uint32_t first_past = NONE;
    for (uint32_t i = end; i-- > first;) {
        List successors = lists_get(&shop->successors, i);
        if (cut->start[i] != NEVER) {
            cut->past_next[i] = first_past;
            first_past = i;
        } else if (shop->operations.at[i].latest < cut->now) {
            continue;
        }
        cut->can_finish[i] = !successors.count;
        for (uint32_t k = 0; k < successors.count; k++)
            cut->can_finish[i] |= can_go(cut, i, successors.at[k]);
    }
    bool has_route = false;
    for (uint32_t i = first; i < end; i++) {
        List successors = lists_get(&shop->successors, i);
        if (first_past == NONE ? !lists_get(&shop->predecessors, i).count : i == first_past)
            cut->is_reached[i] = cut->can_finish[i];
        for (uint32_t k = 0; cut->is_reached[i] && k < successors.count; k++)
            cut->is_reached[successors.at[k]] |= can_go(cut, i, successors.at[k]);
        has_route |= cut->is_reached[i];
    }
    return has_route;
}

static bool copy_operation(ShopCut *cut, uint32_t index) {
    JobShop *to = &cut->rest->shop;
    List successors = lists_get(&cut->shop->successors, index);
    for (uint32_t k = 0; k < successors.count; k++)
        if (can_go(cut, index, successors.at[k]) &&
            !lists_add(&to->successors, cut->pool, cut->rest->remaining[successors.at[k]]))
            return false;
    ResourceUses uses = job_shop_uses(cut->shop, index);
    for (uint32_t k = 0; k < uses.count; k++)
        if (!array_push(cut->pool, &to->uses, uses.at[k]))
            return false;
    Operation operation = cut->shop->operations.at[index];
    if (cut->start[index] == NEVER)
        operation.earliest = greatest(operation.earliest, cut->now);
    else
        operation.earliest = operation.latest = cut->start[index];
    return job_shop_add(to, cut->pool, operation);
}

static bool copy_link(ShopCut *cut, OperationLink link) {
    link.from = cut->rest->remaining[link.from];
    link.to = cut->rest->remaining[link.to];
    return link.from == NONE || link.to == NONE ||
           array_push(cut->pool, &cut->rest->shop.links, link);
}

/* Times do not say which of two trains entered a line first within one instant. A link does. */
static bool keep_order_on_lines(ShopCut *cut, Pool *scratch, const Plan *past) {
    const JobShop *shop = cut->shop;
    struct {
        int32_t direction;
        uint32_t operation;
    } *last = pool_zeroed(scratch, shop->resource_count, sizeof *last);
    for (uint32_t i = 0; last && i < past->count; i++) {
        uint32_t operation = past->events[i].operation;
        ResourceUses uses = job_shop_uses(shop, operation);
        for (const ResourceUse *use = uses.at; use < uses.at + uses.count; use++) {
            uint32_t ahead = last[use->resource].operation;
            if (use->direction && use->direction == last[use->resource].direction &&
                cut->start[ahead] == cut->start[operation] &&
                !copy_link(cut, (OperationLink){lists_get(&shop->successors, ahead).at[0],
                                                lists_get(&shop->successors, operation).at[0], 0,
                                                NEVER}))
                return false;
            last[use->resource].direction = use->direction;
            last[use->resource].operation = operation;
        }
    }
    return last && context_work(scratch->context, 10 * (uint64_t)past->count);
}

static bool cut_shop(ShopCut *cut, Pool *scratch, const Plan *past) {
    const JobShop *shop = cut->shop;
    RemainingShop *rest = cut->rest;
    plan_starts(past, shop, cut->start);
    for (uint32_t train = 0; train < shop->train_count; train++)
        if (!mark_routes(cut, train)) {
            rest->stuck_train = train;
            return true;
        }
    uint32_t count = 0;
    for (uint32_t i = 0; i < job_shop_size(shop); i++)
        if (cut->is_reached[i]) {
            rest->original[count] = i;
            rest->remaining[i] = count++;
        }
    bool ok = array_reserve(cut->pool, &rest->shop.operations, count) &&
              array_reserve(cut->pool, &rest->shop.uses, shop->uses.count);
    for (uint32_t i = 0; ok && i < count; i++)
        ok = copy_operation(cut, rest->original[i]);
    for (size_t i = 0; ok && i < shop->links.count; i++)
        ok = copy_link(cut, shop->links.at[i]) && context_work(scratch->context, 5);
    return ok && keep_order_on_lines(cut, scratch, past) && job_shop_finish(&rest->shop, cut->pool);
}

bool remaining_shop_build(RemainingShop *rest, Pool *pool, const JobShop *shop, const Plan *past,
                          int64_t now) {
    Pool scratch = {.context = pool->context};
    uint32_t size = job_shop_size(shop);
    *rest = (RemainingShop){.shop.resource_count = shop->resource_count, .stuck_train = NONE};
    rest->original = pool_alloc(pool, size, sizeof(uint32_t));
    rest->remaining = pool_indices(pool, size);
    ShopCut cut = {.rest = rest, .pool = pool, .shop = shop, .now = now};
    cut.start = pool_alloc(&scratch, size, sizeof(int64_t));
    cut.past_next = pool_indices(&scratch, size);
    cut.can_finish = pool_zeroed(&scratch, size, sizeof(bool));
    cut.is_reached = pool_zeroed(&scratch, size, sizeof(bool));
    bool ok = context_ok(pool->context) && cut_shop(&cut, &scratch, past);
    pool_clear(&scratch);
    return ok;
}
