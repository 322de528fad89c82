#include "events/holds/shop.h"

#include "base/integers.h"
#include "base/sort.h"

/* A real such as 1.0 / 60 has more, by accident. */
enum { MAX_COST_DECIMALS = 9 };

typedef struct {
    Pool *pool, *scratch;
    HoldShop *result;
    const HoldTerms *terms;
    int decimals; /* of the costs */
    int64_t ticks_per_unit;
    Lists holds_of;    /* by path */
    Lists instants_of; /* by path: twice the instant, plus its side */
    uint32_t *use_of;  /* by copy: its latest use, or NONE */

    /* Of the current path. */
    ARRAY(Keyed) starts; /* with the hold, or NONE for a shared instant */
    Indices held;
} HoldShopBuilder;

static bool refuse_range(Context *context, const char *what) {
    return context_fail(context, FAULT_LIMIT,
                        "the %s are too large, or too finely graded, to be added up exactly in 64 "
                        "bits" HINT "Round them to fewer digits, or scale them down",
                        what);
}

static bool copy_rows(HoldShop *result, Pool *pool) {
    const Holds *holds = result->holds;
    const Roster *roster = holds->roster;
    bool *has_fixed = pool_zeroed(pool, roster_train_count(roster), sizeof *has_fixed);
    result->rows = pool_alloc(pool, holds->row_count, sizeof *result->rows);
    if (!has_fixed || !result->rows)
        return false;
    for (uint32_t path = 0; path < roster->path_count; path++)
        has_fixed[roster->train_of[path]] |= roster->paths[path].fixed;
    result->origin = holds->row_count ? holds_row(holds, 0).hold.start : 0;
    for (uint32_t i = 0; i < holds->row_count; i++)
        result->origin = least(result->origin, holds_row(holds, i).hold.start);
    for (uint32_t i = 0; i < holds->row_count; i++) {
        HoldRow row = holds_row(holds, i);
        if (distance(result->origin, row.hold.end + result->holds->margin) >= MAX_DISPATCH_SUM)
            return refuse_range(pool->context, "times");
        row.hold.start -= result->origin;
        row.hold.end -= result->origin;
        if (roster->paths[row.hold.path].fixed == has_fixed[roster->train_of[row.hold.path]])
            result->rows[result->row_count++] = row;
    }
    return context_work(pool->context, 10 * (uint64_t)holds->row_count) &&
           hold_rows_sort(result->rows, result->row_count, pool->context);
}

static Quantity own_or(const Quantity *own, uint32_t path, Quantity argument) {
    return own && own[path].form != FORM_NONE ? own[path] : argument;
}

static Decimal delay_cost_of(const HoldShopBuilder *builder, uint32_t path) {
    Quantity cost =
        own_or(builder->result->holds->roster->delay_cost, path, builder->terms->delay_cost);
    return cost.form == FORM_NONE ? (Decimal){1, 0} : cost.amount;
}

static bool fix_cost_unit(HoldShopBuilder *builder) {
    const Holds *holds = builder->result->holds;
    const Roster *roster = holds->roster;
    int64_t decimals = 0;
    for (uint32_t path = 0; path < roster->path_count; path++) {
        uint32_t first = roster->first_path[roster->train_of[path]];
        int64_t lost = roster->paths[path].weight - roster->paths[first].weight;
        decimals = greatest(decimals, greatest(delay_cost_of(builder, path).decimals,
                                               decimal_make(lost, WEIGHT_DECIMALS).decimals));
    }
    builder->decimals = (int)least(decimals, MAX_COST_DECIMALS);
    builder->ticks_per_unit = timescale_unit_ticks(&holds->scale);
    return checked_multiply(POWERS_OF_TEN[builder->decimals], builder->ticks_per_unit,
                            &builder->result->cost_unit) ||
           refuse_range(builder->pool->context, "costs");
}

/* job_shop_finish() refuses what is cut off here. */
static int64_t scaled_cost(const HoldShopBuilder *builder, Decimal cost, int64_t factor) {
    int64_t units;
    bool fits =
        decimal_rescale(cost, builder->decimals, &units) && checked_multiply(units, factor, &units);
    return fits ? least(units, MAX_DISPATCH_SUM) : MAX_DISPATCH_SUM;
}

static int64_t max_delay_of(const HoldShopBuilder *builder, uint32_t path) {
    const Holds *holds = builder->result->holds;
    Quantity most = own_or(holds->roster->max_delay, path, builder->terms->max_delay);
    if (holds->roster->paths[path].fixed)
        return 0;
    return most.form == FORM_NONE ? NEVER : least(timescale_ticks(&holds->scale, most), NEVER);
}

static bool group_by_path(HoldShopBuilder *builder) {
    const ResourceCopies *copies = &builder->result->copies;
    uint32_t lists = builder->result->holds->roster->path_count;
    size_t holds = copies->holds.count, sides = 2 * copies->instants.count;
    uint32_t *paths = pool_alloc(builder->scratch, holds + sides, sizeof *paths);
    if (!paths)
        return false;
    for (size_t i = 0; i < holds; i++)
        paths[i] = copies->holds.at[i].path;
    for (size_t i = 0; i < sides; i++)
        paths[holds + i] = copies->instants.at[i / 2].paths[i % 2];
    return lists_group(&builder->holds_of, builder->scratch, paths, holds, lists) &&
           lists_group(&builder->instants_of, builder->scratch, paths + holds, sides, lists);
}

static bool list_starts(HoldShopBuilder *builder, uint32_t path) {
    const ResourceCopies *copies = &builder->result->copies;
    List holds = lists_get(&builder->holds_of, path);
    List sides = lists_get(&builder->instants_of, path);
    builder->starts.count = (size_t)holds.count + sides.count;
    if (!array_reserve(builder->scratch, &builder->starts, builder->starts.count))
        return false;
    Keyed *at = builder->starts.at;
    for (uint32_t i = 0; i < holds.count; i++)
        *at++ = (Keyed){copies->holds.at[holds.at[i]].start, holds.at[i]};
    for (uint32_t i = 0; i < sides.count; i++)
        *at++ = (Keyed){copies->instants.at[sides.at[i] / 2].time, NONE};
    return sort_by_key(builder->pool->context, builder->starts.at, builder->starts.count,
                       sizeof(Keyed));
}

static bool add_uses(HoldShopBuilder *builder, uint32_t hold, int64_t release) {
    JobShop *shop = &builder->result->shop;
    List copies = lists_get(&builder->result->copies.copies, hold);
    uint32_t first = shop->use_ends.count ? shop->use_ends.at[shop->use_ends.count - 1] : 0;
    for (uint32_t k = 0; k < copies.count; k++) {
        uint32_t *use = &builder->use_of[copies.at[k]];
        if (*use == NONE || *use < first) {
            *use = (uint32_t)shop->uses.count;
            if (!array_push(builder->pool, &shop->uses, (ResourceUse){.resource = copies.at[k]}))
                return false;
        }
        shop->uses.at[*use].release = greatest(shop->uses.at[*use].release, release);
    }
    return hold_claims_fit(builder->pool->context, shop->uses.count) &&
           context_work(builder->pool->context, 10 + 10 * (uint64_t)copies.count);
}

/* An operation with all that is held. What ends before `kept_until` is released after it. */
static bool add_operation(HoldShopBuilder *builder, Operation operation, int64_t kept_until,
                          bool is_last) {
    JobShop *shop = &builder->result->shop;
    int64_t end = operation.earliest + operation.min_duration;
    size_t kept = 0;
    for (size_t i = 0; i < builder->held.count; i++) {
        uint32_t index = builder->held.at[i];
        const MergedHold *hold = &builder->result->copies.holds.at[index];
        bool goes_on = hold->end >= kept_until;
        if (goes_on)
            builder->held.at[kept++] = index;
        if (!add_uses(builder, index, goes_on ? 0 : hold->end - end + hold->release))
            return false;
    }
    builder->held.count = kept;
    return (is_last || lists_add(&shop->successors, builder->pool, job_shop_size(shop) + 1)) &&
           job_shop_add(shop, builder->pool, operation);
}

/* The place in `starts` of the first time after that at `place`. */
static size_t next_time(const HoldShopBuilder *builder, size_t place) {
    size_t next = place;
    while (next < builder->starts.count &&
           builder->starts.at[next].key == builder->starts.at[place].key)
        next++;
    return next;
}

static int64_t time_at(const HoldShopBuilder *builder, size_t place) {
    return place < builder->starts.count ? builder->starts.at[place].key : NEVER;
}

/* A hold that is over before the next start must not be kept while the train waits there, so it
 * gets an operation of no length ahead of the one that waits. */
static bool add_step(HoldShopBuilder *builder, Operation operation, size_t first, size_t end) {
    int64_t next = time_at(builder, end);
    bool has_short_hold = false;
    for (const Keyed *at = builder->starts.at + first; at < builder->starts.at + end; at++) {
        if (at->index == NONE)
            continue;
        has_short_hold |= builder->result->copies.holds.at[at->index].end < next;
        if (!array_push(builder->scratch, &builder->held, at->index))
            return false;
    }
    if (has_short_hold || next == NEVER) {
        if (!add_operation(builder, operation, next, next == NEVER))
            return false;
        operation.cost = 0;
    }
    operation.min_duration = next - operation.earliest;
    return next == NEVER ||
           add_operation(builder, operation, time_at(builder, next_time(builder, end)), false);
}

static bool add_path(HoldShopBuilder *builder, uint32_t path, int64_t best_weight) {
    const Roster *roster = builder->result->holds->roster;
    int64_t max_delay = max_delay_of(builder, path);
    int64_t lost = roster->paths[path].fixed ? 0 : best_weight - roster->paths[path].weight;
    if (!list_starts(builder, path))
        return false;
    for (size_t first = 0, end; first < builder->starts.count; first = end) {
        int64_t time = time_at(builder, first);
        Operation operation = {.earliest = time,
                               .latest = least(time + max_delay, NEVER),
                               .due = NEVER,
                               .train = roster->train_of[path]};
        end = next_time(builder, first);
        if (!first)
            operation.cost =
                scaled_cost(builder, decimal_make(lost, WEIGHT_DECIMALS), builder->ticks_per_unit);
        if (end == builder->starts.count) {
            operation.due = time;
            operation.delay_cost = scaled_cost(builder, delay_cost_of(builder, path), 1);
        }
        if (!add_step(builder, operation, first, end))
            return false;
    }
    builder->result->first_operation[path + 1] = job_shop_size(&builder->result->shop);
    return context_work(builder->pool->context, 100);
}

static bool add_train(HoldShopBuilder *builder, uint32_t train) {
    const Roster *roster = builder->result->holds->roster;
    int64_t best_weight = 0;
    for (uint32_t path = roster->first_path[train]; path < roster->first_path[train + 1]; path++)
        best_weight = greatest(best_weight, roster->paths[path].weight);
    for (uint32_t path = roster->first_path[train]; path < roster->first_path[train + 1]; path++)
        if (!add_path(builder, path, best_weight))
            return false;
    return true;
}

static bool add_links(HoldShop *result, Pool *pool) {
    for (size_t i = 0; i < result->copies.instants.count; i++) {
        const SharedInstant *instant = &result->copies.instants.at[i];
        uint32_t a = hold_shop_operation_at(result, instant->paths[0], instant->time);
        uint32_t b = hold_shop_operation_at(result, instant->paths[1], instant->time);
        if (!array_push(pool, &result->shop.links, (OperationLink){a, b, 0, NEVER}) ||
            !array_push(pool, &result->shop.links, (OperationLink){b, a, 0, NEVER}) ||
            !context_work(pool->context, 100))
            return false;
    }
    return true;
}

static bool build(HoldShopBuilder *builder) {
    HoldShop *result = builder->result;
    const Roster *roster = result->holds->roster;
    Holds merged = *result->holds;
    if (!copy_rows(result, builder->pool) || !fix_cost_unit(builder) ||
        !holds_replace(&merged, builder->scratch, result->rows, result->row_count, 0) ||
        !resource_copies_build(&result->copies, builder->pool, &merged) || !group_by_path(builder))
        return false;
    result->shop.resource_count = (uint32_t)result->copies.resource_of.count;
    result->first_operation =
        pool_zeroed(builder->pool, (size_t)roster->path_count + 1, sizeof(uint32_t));
    builder->use_of = pool_indices(builder->scratch, result->shop.resource_count);
    bool ok = result->first_operation && builder->use_of;
    for (uint32_t train = 0; ok && train < roster_train_count(roster); train++)
        ok = add_train(builder, train);
    return ok && add_links(result, builder->pool) && job_shop_finish(&result->shop, builder->pool);
}

bool hold_shop_build(HoldShop *result, Pool *pool, const Holds *holds, const HoldTerms *terms) {
    Pool scratch = {.context = pool->context};
    *result = (HoldShop){.holds = holds};
    bool ok = build(&(HoldShopBuilder){pool, &scratch, result, .terms = terms});
    pool_clear(&scratch);
    return ok;
}

bool hold_shop_write_plan(Plan *plan, Pool *pool, const HoldShop *shop) {
    const Operation *operations = shop->shop.operations.at;
    if (!plan_create(plan, pool, &shop->shop))
        return false;
    for (uint32_t path = 0, next_train = 0; path < shop->holds->roster->path_count; path++) {
        uint32_t first = shop->first_operation[path], end = shop->first_operation[path + 1];
        if (first == end || operations[first].cost || operations[first].train != next_train)
            continue;
        next_train++;
        for (uint32_t i = first; i < end; i++)
            plan->events[plan->count++] = (Event){operations[i].earliest, i};
    }
    return sort_by_key(pool->context, plan->events, plan->count, sizeof(Event));
}

uint32_t hold_shop_operation_at(const HoldShop *shop, uint32_t path, int64_t time) {
    const Operation *operations = shop->shop.operations.at;
    uint32_t first = shop->first_operation[path], low = first,
             end = shop->first_operation[path + 1];
    while (end - low > 1) {
        uint32_t middle = low + (end - low) / 2;
        if (operations[middle].earliest <= time)
            low = middle;
        else
            end = middle;
    }
    return low - (low > first && operations[low - 1].earliest == operations[low].earliest);
}
