/* The events are the operations of a HoldShop. On each copy of a resource, a hold follows the one
 * that starts before it. */
#include "base/disjoint_sets.h"
#include "base/integers.h"
#include "events/holds/shop.h"
#include "events/simulation/network.h"

static SimulatedEvent event_of(const HoldShop *shop, uint32_t event, double recovery) {
    const Operation *operation = &shop->shop.operations.at[event];
    bool is_first = event == shop->first_operation[operation->train];
    int64_t run = is_first ? 0 : operation[-1].min_duration;
    return (SimulatedEvent){.planned = operation->earliest,
                            .earliest = operation->earliest,
                            .min_gap = (double)run * (1 - recovery),
                            .train = operation->train,
                            .row = NONE,
                            .place = NONE,
                            .is_fixed = shop->holds->roster->paths[operation->train].fixed};
}

static bool add_events(DelayNetwork *network, Pool *pool, const HoldShop *shop, double recovery) {
    uint32_t count = job_shop_size(&shop->shop);
    if (!array_reserve(pool, &network->events, count) ||
        !array_reserve(pool, &network->rows, shop->row_count))
        return false;
    SimulatedEvent *events = network->events.at;
    for (uint32_t event = 0; event < count; event++)
        events[event] = event_of(shop, event, recovery);
    for (uint32_t i = 0; i < shop->row_count; i++) {
        const HoldRow *row = &shop->rows[i];
        uint32_t event = hold_shop_operation_at(shop, row->hold.path, row->hold.start);
        bool enters = !i || row[-1].hold.path != row->hold.path;
        network->rows.at[i] = (SimulatedRow){event, row->resource};
        if (events[event].row == NONE) {
            events[event].row = i;
            events[event].draw = enters ? DRAW_ENTRY : DRAW_DWELL;
        }
        if (!context_work(pool->context, 50))
            return false;
    }
    network->events.count = count;
    network->rows.count = shop->row_count;
    return true;
}

/* An event that starts no hold has the row of the one before, or at a train's start its first. */
static bool join_events(DelayNetwork *network, Pool *scratch, const HoldShop *shop) {
    SimulatedEvent *events = network->events.at;
    uint32_t *parent = pool_indices(scratch, network->events.count), rows_seen = 0;
    if (!parent)
        return false;
    for (size_t i = 0; i < shop->shop.links.count; i++)
        sets_join(parent, shop->shop.links.at[i].from, shop->shop.links.at[i].to);
    for (uint32_t event = 0; event < network->events.count; event++) {
        while (shop->rows[rows_seen].hold.path != events[event].train)
            rows_seen++;
        if (events[event].row == NONE)
            events[event].row = rows_seen;
        rows_seen = events[event].row;
        events[event].node = set_leader(parent, event);
    }
    return context_work(scratch->context, 20 * (network->events.count + shop->shop.links.count));
}

/* The first of the rows that a hold was merged from. */
static uint32_t row_of(const HoldShop *shop, const MergedHold *hold, uint32_t resource) {
    uint32_t low = 0;
    for (uint32_t end = shop->row_count; low < end;) {
        uint32_t middle = low + (end - low) / 2;
        const HoldRow *row = &shop->rows[middle];
        bool is_before = row->hold.path != hold->path     ? row->hold.path < hold->path
                         : row->hold.start != hold->start ? row->hold.start < hold->start
                                                          : row->resource < resource;
        if (is_before)
            low = middle + 1;
        else
            end = middle;
    }
    return low;
}

static SimulatedArc arc_between(const HoldShop *shop, const MergedHold *ahead,
                                const MergedHold *behind, uint32_t resource) {
    uint32_t from = hold_shop_operation_at(shop, ahead->path, ahead->end);
    return (SimulatedArc){ahead->end + ahead->release - shop->shop.operations.at[from].earliest,
                          from, hold_shop_operation_at(shop, behind->path, behind->start),
                          row_of(shop, ahead, resource)};
}

static bool add_orders(DelayNetwork *network, Pool *pool, Pool *scratch, const HoldShop *shop) {
    const ResourceCopies *copies = &shop->copies;
    uint32_t *last = pool_indices(scratch, copies->resource_of.count);
    for (uint32_t i = 0; last && i < copies->holds.count; i++) {
        const MergedHold *hold = &copies->holds.at[i];
        List taken = lists_get(&copies->copies, i);
        for (const uint32_t *copy = taken.at; copy < taken.at + taken.count; copy++) {
            const MergedHold *ahead = last[*copy] == NONE ? NULL : &copies->holds.at[last[*copy]];
            bool is_own = ahead && ahead->path == hold->path;
            if (ahead && !is_own &&
                !array_push(pool, &network->arcs,
                            arc_between(shop, ahead, hold, copies->resource_of.at[*copy])))
                return false;
            if (!is_own || hold->end + hold->release > ahead->end + ahead->release)
                last[*copy] = i;
        }
        if (!context_work(pool->context, 150 * (uint64_t)taken.count))
            return false;
    }
    return last != NULL;
}

bool delay_network_of_holds(DelayNetwork *network, Pool *pool, const Holds *holds,
                            Decimal recovery) {
    Pool scratch = {.context = pool->context};
    HoldShop shop;
    *network = (DelayNetwork){.train_names = &holds->roster->trains, .stations = holds->resources};
    bool ok = hold_shop_build(&shop, &scratch, holds, &(HoldTerms){0}) &&
              add_events(network, pool, &shop, decimal_to_real(recovery)) &&
              join_events(network, &scratch, &shop) && add_orders(network, pool, &scratch, &shop);
    pool_clear(&scratch);
    return ok;
}
