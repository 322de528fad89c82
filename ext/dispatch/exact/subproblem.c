#include "dispatch/exact/subproblem.h"

typedef struct {
    Subproblem *part;
    const JobShop *whole;
    const bool *is_kept;
    Pool *pool, scratch;
    uint32_t *reached_from; /* by operation: the last one from whose successors it was reached */
    Indices stack;
    Indices shortcuts; /* for each, in order, the operation that it leads to */
} Restriction;

static bool is_kept(const Restriction *restriction, uint32_t operation) {
    return !restriction->is_kept || restriction->is_kept[operation];
}

static bool push_successors(Restriction *restriction, uint32_t from, uint32_t at, uint32_t last) {
    List after = lists_get(&restriction->whole->successors, at);
    for (uint32_t i = 0; i < after.count && after.at[i] <= last; i++) {
        if (!is_kept(restriction, after.at[i]) || restriction->reached_from[after.at[i]] == from)
            continue;
        restriction->reached_from[after.at[i]] = from;
        if (!array_push(&restriction->scratch, &restriction->stack, after.at[i]))
            return false;
    }
    return context_work(restriction->pool->context, 10 + 3 * (uint64_t)after.count);
}

/* Marks what can be reached by way of a successor. */
static bool mark_detours(Restriction *restriction, uint32_t from, List after) {
    bool ok = true;
    for (uint32_t i = 0; ok && i + 1 < after.count; i++)
        ok = !is_kept(restriction, after.at[i]) ||
             push_successors(restriction, from, after.at[i], after.at[after.count - 1]);
    while (ok && restriction->stack.count)
        ok = push_successors(restriction, from, restriction->stack.at[--restriction->stack.count],
                             after.at[after.count - 1]);
    return ok;
}

/* The operations for its shortcuts come right after an operation. */
static bool number_operation(Restriction *restriction, uint32_t operation) {
    Subproblem *part = restriction->part;
    List after = lists_get(&restriction->whole->successors, operation);
    part->number[operation] = (uint32_t)part->original.count;
    bool ok = array_push(restriction->pool, &part->original, operation) &&
              mark_detours(restriction, operation, after);
    for (uint32_t i = 0; ok && i < after.count; i++)
        ok = restriction->reached_from[after.at[i]] != operation ||
             (array_push(restriction->pool, &part->original, NONE) &&
              array_push(&restriction->scratch, &restriction->shortcuts, after.at[i]));
    return ok;
}

static bool add_operation(Restriction *restriction, uint32_t holding_as, Operation operation) {
    JobShop *shop = &restriction->part->shop;
    ResourceUses uses = job_shop_uses(restriction->whole, holding_as);
    for (uint32_t i = 0; i < uses.count; i++)
        if (!array_push(restriction->pool, &shop->uses, uses.at[i]))
            return false;
    return job_shop_add(shop, restriction->pool, operation);
}

static bool copy_operation(Restriction *restriction, uint32_t operation, uint32_t train,
                           const uint32_t **shortcuts) {
    Subproblem *part = restriction->part;
    Lists *successors = &part->shop.successors;
    List after = lists_get(&restriction->whole->successors, operation);
    Operation copy = restriction->whole->operations.at[operation];
    uint32_t first = part->number[operation] + 1, count = 0;
    bool ok = true;
    for (; ok && first + count < part->original.count && part->original.at[first + count] == NONE;
         count++)
        ok = lists_add(successors, restriction->pool, first + count);
    for (uint32_t i = 0, passed = 0; ok && i < after.count; i++)
        if (passed < count && (*shortcuts)[passed] == after.at[i])
            passed++;
        else if (is_kept(restriction, after.at[i]))
            ok = lists_add(successors, restriction->pool, part->number[after.at[i]]);
    copy.train = train;
    ok = ok && add_operation(restriction, operation, copy);
    while (ok && count--)
        ok = lists_add(successors, restriction->pool, part->number[*(*shortcuts)++]) &&
             add_operation(restriction, operation,
                           (Operation){.latest = NEVER, .due = NEVER, .train = train});
    return ok;
}

static bool copy_links(Restriction *restriction) {
    const uint32_t *number = restriction->part->number;
    for (size_t i = 0; i < restriction->whole->links.count; i++) {
        OperationLink link = restriction->whole->links.at[i];
        link.from = number[link.from];
        link.to = number[link.to];
        if (link.from != NONE && link.to != NONE &&
            !array_push(restriction->pool, &restriction->part->shop.links, link))
            return false;
    }
    return true;
}

static bool restrict_shop(Restriction *restriction) {
    const JobShop *whole = restriction->whole;
    JobShop *shop = &restriction->part->shop;
    bool ok = true;
    for (uint32_t i = 0; ok && i < job_shop_size(whole); i++)
        ok = !is_kept(restriction, i) || number_operation(restriction, i);
    const uint32_t *shortcuts = restriction->shortcuts.at;
    for (uint32_t train = 0; ok && train < whole->train_count; train++) {
        uint32_t own = shop->train_count;
        for (uint32_t i = whole->first_operation[train];
             ok && i < whole->first_operation[train + 1]; i++)
            ok = !is_kept(restriction, i) || copy_operation(restriction, i, own, &shortcuts);
    }
    return ok && copy_links(restriction) && job_shop_finish(shop, restriction->pool);
}

bool subproblem_create(Subproblem *part, Pool *pool, const JobShop *whole, const bool *is_kept) {
    Restriction restriction = {part, whole, is_kept, pool, .scratch.context = pool->context};
    *part = (Subproblem){.shop.resource_count = whole->resource_count,
                         .number = pool_indices(pool, job_shop_size(whole))};
    restriction.reached_from = pool_indices(&restriction.scratch, job_shop_size(whole));
    bool ok = part->number && restriction.reached_from && restrict_shop(&restriction);
    pool_clear(&restriction.scratch);
    return ok;
}

void subproblem_lift(const Subproblem *part, const Plan *found, Plan *plan) {
    plan->count = 0;
    plan->cost = found->cost;
    for (const Event *event = found->events; event < found->events + found->count; event++)
        if (part->original.at[event->operation] != NONE)
            plan->events[plan->count++] = (Event){event->time, part->original.at[event->operation]};
}
