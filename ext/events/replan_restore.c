#include "events/replan_restore.h"

#include "base/bitset.h"
#include "base/integers.h"
#include "base/sort.h"
#include "dispatch/keep_order.h"

/* Each doubling of the operations beyond so many bits slows a trial's steps, by missing the cache.
 */
enum { CACHED_BITS = 16 };

typedef enum { RESTORE_GROUPS, RESTORE_STRETCHES, RESTORE_DETOURS } RestoreUnit;

/* A plan, as the operations on each resource. */
typedef struct {
    Lists claims;    /* by resource: places in the plan */
    uint32_t *place; /* by operation, or NONE */
    const Plan *plan;
} PlanIndex;

typedef struct {
    const JobShop *shop;
    Budget *budget;
    Plan *plan, trial;
    PlanIndex earlier, current;
    Pool current_pool;
    bool *is_new; /* by train */
    RestoreUnit unit;

    /* By operation. A change is named by one of its operations, and then by its rank in time. */
    uint32_t *change; /* or NONE */
    uint32_t *parent; /* a union-find forest */
    int64_t *time;    /* in the current plan, or a guess on a detour from it */
    uint32_t change_count, changed_operations;
    uint32_t first, end; /* the changes that a trial takes back */
} Restoration;

static bool index_plan(PlanIndex *index, Pool *pool, const Plan *plan, const JobShop *shop) {
    Lists resources = {0};
    *index = (PlanIndex){.place = pool_indices(pool, job_shop_size(shop)), .plan = plan};
    for (uint32_t i = 0; index->place && i < plan->count; i++) {
        ResourceUses uses = job_shop_uses(shop, plan->events[i].operation);
        index->place[plan->events[i].operation] = i;
        for (uint32_t k = 0; k < uses.count; k++)
            if (!lists_add(&resources, pool, uses.at[k].resource))
                return false;
        if (!lists_close(&resources, pool) || !context_work(pool->context, 10 + 5 * uses.count))
            return false;
    }
    return index->place && lists_transpose(&index->claims, pool, &resources, shop->resource_count);
}

static uint32_t claimant(const PlanIndex *index, List claims, uint32_t k) {
    return index->plan->events[claims.at[k]].operation;
}

static bool can_go_on(const Restoration *r) {
    return context_ok(r->budget->context) && budget_spend(r->budget, 1);
}

static bool was_planned(const Restoration *r, uint32_t operation) {
    return r->earlier.place[operation] != NONE;
}

static bool is_used(const Restoration *r, uint32_t operation) {
    return r->current.place[operation] != NONE;
}

static bool is_rerouted(const Restoration *r, uint32_t operation) {
    return was_planned(r, operation) != is_used(r, operation) &&
           !r->is_new[r->shop->operations.at[operation].train];
}

/* Indexes the current plan. What it has left out of a route is taken to be as late as the operation
 * before. */
static bool index_current(Restoration *r) {
    pool_clear(&r->current_pool);
    if (!index_plan(&r->current, &r->current_pool, r->plan, r->shop))
        return false;
    for (uint32_t train = 0; train < r->shop->train_count; train++) {
        int64_t delay = 0;
        for (uint32_t i = r->shop->first_operation[train]; i < r->shop->first_operation[train + 1];
             i++) {
            int64_t planned =
                was_planned(r, i) ? r->earlier.plan->events[r->earlier.place[i]].time : 0;
            r->time[i] =
                is_used(r, i) ? r->plan->events[r->current.place[i]].time : planned + delay;
            if (was_planned(r, i))
                delay = r->time[i] - planned;
        }
    }
    return context_work(r->budget->context, 5 * (uint64_t)job_shop_size(r->shop));
}

/* What has changed */

static uint32_t find_root(uint32_t *parent, uint32_t item) {
    while (parent[item] != item)
        item = parent[item] = parent[parent[item]];
    return item;
}

static void join_changes(Restoration *r, uint32_t a, uint32_t b) {
    uint32_t root = find_root(r->parent, a);
    r->parent[root] = find_root(r->parent, b);
}

/* The two orders fall into blocks that have the same operations. One of a single operation is as it
 * was. */
static void mark_reordered(Restoration *r, uint32_t resource) {
    List now = lists_get(&r->current.claims, resource);
    List then = lists_get(&r->earlier.claims, resource);
    uint32_t first = NONE, furthest = 0;
    for (uint32_t k = 0, j = 0; k < now.count; k++) {
        uint32_t operation = claimant(&r->current, now, k);
        if (!was_planned(r, operation))
            continue;
        while (!is_used(r, claimant(&r->earlier, then, j)))
            j++;
        if (r->earlier.place[operation] > furthest)
            furthest = r->earlier.place[operation];
        if (first == NONE) {
            first = operation;
        } else {
            r->change[first] = r->change[operation] = 0;
            if (r->unit == RESTORE_GROUPS)
                join_changes(r, first, operation);
        }
        if (furthest == then.at[j++])
            first = NONE;
    }
}

/* A train can get its track back only if the one that has taken it goes back too. That is taken to
 * be the one that comes there last before it, or first after. */
static void join_displaced(Restoration *r, uint32_t resource) {
    List now = lists_get(&r->current.claims, resource);
    List then = lists_get(&r->earlier.claims, resource);
    for (uint32_t j = 0, k = 0; j < then.count; j++) {
        uint32_t left = claimant(&r->earlier, then, j);
        if (is_used(r, left))
            continue;
        while (k < now.count && r->time[claimant(&r->current, now, k)] < r->time[left])
            k++;
        for (uint32_t near = k ? k - 1 : 0; near <= k && near < now.count; near++)
            if (is_rerouted(r, claimant(&r->current, now, near)))
                join_changes(r, left, claimant(&r->current, now, near));
    }
}

/* A stretch ends at an operation that both routes have, so either can be taken through it. */
static void join_stretches(Restoration *r, uint32_t train) {
    uint32_t open = NONE;
    for (uint32_t i = r->shop->first_operation[train]; i < r->shop->first_operation[train + 1];
         i++) {
        if (is_rerouted(r, i))
            r->change[i] = 0;
        if (r->change[i] != NONE && open != NONE)
            join_changes(r, i, open);
        if (r->change[i] != NONE || is_used(r, i))
            open = r->change[i] == NONE ? NONE : i;
    }
}

/* In order of time, so that a half has those that are close. */
static bool number_changes(Restoration *r, Pool *scratch) {
    ARRAY(Keyed) changed = {0};
    uint32_t *number = pool_indices(scratch, job_shop_size(r->shop));
    for (uint32_t i = 0; number && i < job_shop_size(r->shop); i++)
        if (r->change[i] != NONE && !array_push(scratch, &changed, (Keyed){r->time[i], i}))
            return false;
    if (!number || !sort_by_key(scratch->context, changed.at, changed.count, sizeof(Keyed)))
        return false;
    r->change_count = 0;
    r->changed_operations = (uint32_t)changed.count;
    for (size_t i = 0; i < changed.count; i++) {
        uint32_t root = find_root(r->parent, changed.at[i].index);
        if (number[root] == NONE)
            number[root] = r->change_count++;
        r->change[changed.at[i].index] = number[root];
    }
    return true;
}

/* False if the budget is used up, or on failure. */
static bool find_changes(Restoration *r, RestoreUnit unit) {
    if (!can_go_on(r))
        return false;
    r->unit = unit;
    for (uint32_t i = 0; i < job_shop_size(r->shop); i++) {
        r->change[i] = NONE;
        r->parent[i] = i;
    }
    for (uint32_t resource = 0; resource < r->shop->resource_count; resource++) {
        if (unit != RESTORE_DETOURS)
            mark_reordered(r, resource);
        if (unit == RESTORE_GROUPS)
            join_displaced(r, resource);
    }
    for (uint32_t train = 0; train < r->shop->train_count; train++)
        join_stretches(r, train);
    Pool scratch = {.context = r->budget->context};
    bool ok = number_changes(r, &scratch) &&
              context_work(scratch.context, 20 * (job_shop_size(r->shop) + r->shop->uses.count));
    pool_clear(&scratch);
    return ok;
}

/* A trial */

/* Pairs of operations, of which the first has to start first. */
typedef struct {
    Pool *pool;
    Indices before, after;
    uint32_t *waiting; /* by operation: for how many others */
} StartOrder;

static bool add_pair(StartOrder *order, uint32_t before, uint32_t after) {
    if (before == NONE)
        return true;
    order->waiting[after]++;
    return array_push(order->pool, &order->before, before) &&
           array_push(order->pool, &order->after, after);
}

static bool goes_back(const Restoration *r, uint32_t operation) {
    return r->change[operation] >= r->first && r->change[operation] < r->end;
}

static bool is_in_trial(const Restoration *r, uint32_t operation) {
    return goes_back(r, operation) ? was_planned(r, operation) : is_used(r, operation);
}

static bool goes_ahead(const Restoration *r, uint32_t restored, uint32_t other) {
    if (r->shop->operations.at[restored].train == r->shop->operations.at[other].train)
        return restored < other;
    if (r->unit != RESTORE_DETOURS && was_planned(r, other))
        return r->earlier.place[restored] < r->earlier.place[other];
    return r->time[restored] < r->time[other];
}

/* Merges the operations that go back, in their earlier order, with those that stay in theirs. */
static bool merge_claims(const Restoration *r, StartOrder *order, uint32_t resource) {
    List now = lists_get(&r->current.claims, resource);
    List then = lists_get(&r->earlier.claims, resource);
    for (uint32_t k = 0, j = 0, last = NONE;;) {
        while (k < now.count && goes_back(r, claimant(&r->current, now, k)))
            k++;
        while (j < then.count && !goes_back(r, claimant(&r->earlier, then, j)))
            j++;
        if (k == now.count && j == then.count)
            return context_work(order->pool->context, 10 + 10 * (uint64_t)(k + j));
        bool restores =
            k == now.count || (j < then.count && goes_ahead(r, claimant(&r->earlier, then, j),
                                                            claimant(&r->current, now, k)));
        uint32_t next =
            restores ? claimant(&r->earlier, then, j++) : claimant(&r->current, now, k++);
        if (!add_pair(order, last, next))
            return false;
        last = next;
    }
}

/* Sorts the operations of the trial topologically (Kahn). No if their orders close a cycle. */
static Verdict arrange_trial(Restoration *r, Pool *scratch) {
    const JobShop *shop = r->shop;
    StartOrder order = {scratch,
                        .waiting = pool_zeroed(scratch, job_shop_size(shop), sizeof(uint32_t))};
    uint32_t wanted = 0;
    bool ok = order.waiting != NULL;
    for (uint32_t resource = 0; ok && resource < shop->resource_count; resource++)
        ok = merge_claims(r, &order, resource);
    r->trial.count = 0;
    for (uint32_t i = 0, last = NONE; ok && i < job_shop_size(shop); i++) {
        if (i == shop->first_operation[shop->operations.at[i].train])
            last = NONE;
        if (!is_in_trial(r, i))
            continue;
        ok = add_pair(&order, last, i);
        if (!order.waiting[i])
            r->trial.events[r->trial.count++] = (Event){r->time[i], i};
        last = i;
        wanted++;
    }
    Lists pairs_from = {0};
    if (!ok || !lists_group(&pairs_from, scratch, order.before.at, order.before.count,
                            job_shop_size(shop)))
        return VERDICT_UNKNOWN;
    for (uint32_t i = 0; i < r->trial.count; i++) {
        List pairs = lists_get(&pairs_from, r->trial.events[i].operation);
        for (uint32_t k = 0; k < pairs.count; k++) {
            uint32_t after = order.after.at[pairs.at[k]];
            if (!--order.waiting[after])
                r->trial.events[r->trial.count++] = (Event){r->time[after], after};
        }
    }
    return r->trial.count == wanted ? VERDICT_YES : VERDICT_NO;
}

/* Whether the changes from `first` to `end` could be taken back. */
static bool try_restoring(Restoration *r, uint32_t first, uint32_t end) {
    Context *context = r->budget->context;
    Pool scratch = {.context = context};
    uint64_t ticks = context->ticks;
    r->first = first;
    r->end = end;
    bool is_free = arrange_trial(r, &scratch) == VERDICT_YES &&
                   plan_keep_order(&r->trial, r->shop, context) == VERDICT_YES &&
                   r->trial.cost <= r->plan->cost;
    pool_clear(&scratch);
    if (is_free) {
        plan_copy(r->plan, &r->trial);
        index_current(r);
    }
    unsigned size = bit_length(job_shop_size(r->shop));
    context_work(context, (context->ticks - ticks) * (size > CACHED_BITS ? size - CACHED_BITS : 0));
    budget_catch_up(r->budget, ticks);
    budget_check_clock(r->budget);
    return is_free;
}

/* NOLINTNEXTLINE(misc-no-recursion): as deep as the logarithm of the changes */
static void restore_range(Restoration *r, uint32_t first, uint32_t end) {
    if (first == end || !can_go_on(r) || try_restoring(r, first, end) || end == first + 1)
        return;
    restore_range(r, first, first + (end - first) / 2);
    restore_range(r, first + (end - first) / 2, end);
}

/* One change taken back may free another, so this goes on while it brings the plans closer. */
static void restore_all(Restoration *r) {
    for (uint32_t distance = NONE; find_changes(r, RESTORE_GROUPS);) {
        if (r->changed_operations >= distance)
            return;
        distance = r->changed_operations;
        restore_range(r, 0, r->change_count);
        for (RestoreUnit unit = RESTORE_STRETCHES; unit <= RESTORE_DETOURS; unit++)
            if (find_changes(r, unit))
                restore_range(r, 0, r->change_count);
    }
}

bool replan_restore(Plan *plan, const Plan *earlier, const JobShop *shop, Budget *budget) {
    Pool scratch = {.context = budget->context};
    Restoration r = {.shop = shop, .budget = budget, .plan = plan, .current_pool = scratch};
    r.is_new = pool_alloc(&scratch, shop->train_count, sizeof *r.is_new);
    r.change = pool_alloc(&scratch, job_shop_size(shop), sizeof *r.change);
    r.parent = pool_alloc(&scratch, job_shop_size(shop), sizeof *r.parent);
    r.time = pool_alloc(&scratch, job_shop_size(shop), sizeof *r.time);
    if (context_ok(budget->context) && plan_create(&r.trial, &scratch, shop) &&
        index_plan(&r.earlier, &scratch, earlier, shop) && index_current(&r)) {
        for (uint32_t train = 0; train < shop->train_count; train++)
            r.is_new[train] = true;
        for (uint32_t i = 0; i < earlier->count; i++)
            r.is_new[shop->operations.at[earlier->events[i].operation].train] = false;
        restore_all(&r);
    }
    pool_clear(&r.current_pool);
    pool_clear(&scratch);
    return context_ok(budget->context);
}
