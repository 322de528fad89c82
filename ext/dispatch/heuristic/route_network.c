#include "dispatch/heuristic/route_network.h"

#include <string.h>

#include "base/assert.h"
#include "base/integers.h"
#include "base/sort.h"

enum { MOST_RANK_BITS = 24, EVENT_TICKS = 58, CLAIM_TICKS = 12, REORDER_TICKS = 70 };

/* In a cycle events rise for ever. Without one, few are looked at twice. */
enum { MOST_VISITS = 32 };

static void describe_operation(RouteNetwork *network, uint32_t operation) {
    const JobShop *shop = network->shop;
    const Operation *given = &shop->operations.at[operation];
    ResourceUses uses = job_shop_uses(shop, operation);
    EventNode *node = &network->nodes[operation];
    *node = (EventNode){.duration = routes_length(network, given->min_duration),
                        .first_claim = shop->use_ends.at[operation] - uses.count,
                        .end_claim = shop->use_ends.at[operation],
                        .train = given->train,
                        .is_linked = lists_get(&shop->links_at, operation).count > 0};
    node->is_priced =
        node->is_linked || given->cost || given->latest != NEVER || given->due < shop->horizon;
    for (uint32_t i = 0; i < uses.count; i++) {
        const ResourceUse *use = &uses.at[i];
        network->claims[node->first_claim + i] =
            (OrderedClaim){.operation = operation,
                           .train = given->train,
                           .resource = use->resource,
                           .direction = use->direction,
                           .release = routes_length(network, use->release),
                           .headway = routes_length(network, use->headway)};
        network->orders[use->resource].count++;
        node->is_directed |= use->direction != 0;
    }
}

/* Where all claims are alike, what keeps clear of its neighbour keeps clear of all before that. */
static void set_reach(RouteNetwork *network, List order) {
    int64_t reach = 0;
    bool are_alike = true;
    for (uint32_t i = 0; i < order.count; i++) {
        const OrderedClaim *claim = &network->claims[order.at[i]];
        are_alike &= !claim->direction && claim->release == network->claims[order.at[0]].release;
        reach = greatest(reach, greatest(claim->release, claim->headway));
    }
    for (uint32_t i = 0; i < order.count; i++)
        network->claims[order.at[i]].reach = are_alike ? 0 : reach;
}

static void make_orders(RouteNetwork *network, List room) {
    const JobShop *shop = network->shop;
    for (uint32_t resource = 0; resource < shop->resource_count; resource++) {
        uint32_t count = network->orders[resource].count;
        network->orders[resource] = (List){room.at + room.count, 0};
        room.count += count;
    }
    for (uint32_t claim = 0; claim < shop->uses.count; claim++) {
        List *order = &network->orders[network->claims[claim].resource];
        order->at[order->count++] = claim;
    }
    for (uint32_t resource = 0; resource < shop->resource_count; resource++)
        set_reach(network, network->orders[resource]);
}

bool routes_create(RouteNetwork *network, Pool *pool, const JobShop *shop) {
    size_t size = job_shop_size(shop), uses = shop->uses.count, links = shop->links.count;
    *network = (RouteNetwork){.shop = shop,
                              .pool = pool,
                              .rank_bits = MOST_RANK_BITS,
                              .nodes = pool_alloc(pool, size, sizeof(EventNode)),
                              .claims = pool_alloc(pool, uses, sizeof(OrderedClaim))};
    network->orders = pool_zeroed(pool, shop->resource_count, sizeof(List));
    network->entry = pool_indices(pool, shop->train_count);
    network->is_kept = pool_zeroed(pool, links, sizeof(bool));
    network->train_cost = pool_zeroed(pool, shop->train_count, sizeof(int64_t));
    network->queue.at = pool_alloc(pool, size, sizeof(QueueEntry));
    network->saved_nodes = pool_alloc(pool, size, sizeof(SavedNode));
    network->saved_claims = pool_alloc(pool, 2 * uses, sizeof(SavedClaim));
    network->flipped_links = pool_alloc(pool, 2 * links, sizeof(uint32_t));
    uint32_t *room = pool_alloc(pool, uses, sizeof(uint32_t));
    if (!context_ok(pool->context))
        return false;
    /* A rank that runs over its bits makes an event a tick late, which is still valid. */
    while (network->rank_bits && shop->horizon >= MAX_DISPATCH_SUM >> network->rank_bits)
        network->rank_bits--;
    for (uint32_t operation = 0; operation < size; operation++)
        describe_operation(network, operation);
    make_orders(network, (List){room, 0});
    routes_clear(network);
    return true;
}

void routes_clear(RouteNetwork *network) {
    network->change_work = 0;
    const JobShop *shop = network->shop;
    for (uint32_t operation = 0; operation < job_shop_size(shop); operation++) {
        EventNode *node = &network->nodes[operation];
        node->moment = NEVER;
        node->floor = routes_earliest(network, operation);
        node->previous = node->next = NONE;
        node->is_queued = false;
    }
    for (uint32_t resource = 0; resource < shop->resource_count; resource++)
        network->orders[resource].count = 0;
    for (uint32_t train = 0; train < shop->train_count; train++) {
        network->entry[train] = NONE;
        network->train_cost[train] = 0;
    }
    network->cost = network->violations = network->queue.count = 0;
    network->work += 10 * (uint64_t)job_shop_size(shop) + shop->resource_count;
    routes_commit(network);
}

/* Costs */

static void pay(RouteNetwork *network, uint32_t operation, int64_t amount) {
    network->cost += amount;
    network->train_cost[network->nodes[operation].train] += amount;
}

/* Adds what an operation and its links cost, or with a sign of -1 takes it away. */
static void account(RouteNetwork *network, uint32_t operation, int64_t sign) {
    const JobShop *shop = network->shop;
    int64_t moment = network->nodes[operation].moment;
    if (moment == NEVER)
        return;
    pay(network, operation, sign * routes_price(network, operation, moment));
    network->violations +=
        sign * (moment >> network->rank_bits > shop->operations.at[operation].latest);
    List links = lists_get(&shop->links_at, operation);
    for (uint32_t i = 0; i < links.count; i++) {
        const OperationLink *link = &shop->links.at[links.at[i]];
        if (!routes_break(network, link, network->nodes[link->from].moment,
                          network->nodes[link->to].moment))
            continue;
        if (link->break_cost == NEVER)
            network->violations += sign;
        else
            pay(network, link->to, sign * link->break_cost);
    }
    network->work += 10 + 5 * (uint64_t)links.count;
}

int64_t routes_cost_at(const RouteNetwork *network, uint32_t operation) {
    const JobShop *shop = network->shop;
    int64_t moment = network->nodes[operation].moment;
    int64_t cost = routes_price(network, operation, moment);
    List links = lists_get(&shop->links_at, operation);
    for (uint32_t i = 0; i < links.count; i++) {
        const OperationLink *link = &shop->links.at[links.at[i]];
        if (link->to == operation && link->break_cost != NEVER &&
            routes_break(network, link, network->nodes[link->from].moment, moment))
            cost += link->break_cost;
    }
    return cost;
}

static inline void set_moment(RouteNetwork *network, uint32_t operation, int64_t moment) {
    EventNode *node = &network->nodes[operation];
    if (node->is_priced)
        account(network, operation, -1);
    node->moment = moment;
    if (node->is_priced)
        account(network, operation, 1);
}

static inline EventNode *save(RouteNetwork *network, uint32_t operation) {
    EventNode *node = &network->nodes[operation];
    if (!node->is_saved)
        network->saved_nodes[network->saved_node_count++] =
            (SavedNode){node->moment, node->floor, node->previous, node->next, operation};
    node->is_saved = true;
    return node;
}

/* Propagation */

/* The queue is in the order of the old moments, so an event comes after all that it waits for. */
static inline void enqueue(RouteNetwork *network, uint32_t operation) {
    EventNode *node = &network->nodes[operation];
    if (!node->is_queued)
        queue_push(&network->queue, node->moment, operation);
    node->is_queued = true;
    network->falls_until = greatest(network->falls_until, node->moment);
}

static void wake_within_reach(RouteNetwork *network, const OrderedClaim *claim, int64_t moment) {
    for (uint32_t after = claim->after; after != NONE; after = network->claims[after].after) {
        const OrderedClaim *other = &network->claims[after];
        if (after != claim->after && claim_start(network, after) > moment + claim->reach)
            break;
        enqueue(network, other->operation);
        if (other->direction)
            enqueue(network, claim_freed_by(network, other));
        network->work += CLAIM_TICKS;
    }
}

/* Queues what may wait for the claims of an operation, if that starts or ends at `moment`. */
static inline void wake_claims(RouteNetwork *network, const EventNode *node, int64_t moment) {
    for (uint32_t i = node->first_claim; i < node->end_claim; i++) {
        const OrderedClaim *claim = &network->claims[i];
        if (claim->reach)
            wake_within_reach(network, claim, moment);
        else if (claim->after != NONE)
            enqueue(network, network->claims[claim->after].operation);
    }
}

static void wake_links(RouteNetwork *network, uint32_t operation) {
    List links = lists_get(&network->shop->links_at, operation);
    for (uint32_t i = 0; i < links.count; i++) {
        uint32_t to = network->shop->links.at[links.at[i]].to;
        if (to != operation && network->nodes[to].moment != NEVER)
            enqueue(network, to);
    }
}

static inline void wake_successors(RouteNetwork *network, uint32_t operation, int64_t moment) {
    const EventNode *node = &network->nodes[operation];
    if (node->previous != NONE)
        wake_claims(network, &network->nodes[node->previous], moment);
    if (node->next != NONE)
        enqueue(network, node->next);
    if (node->next == NONE || node->is_directed)
        wake_claims(network, node, moment + node->duration);
    if (node->is_linked)
        wake_links(network, operation);
}

/* Ends rise along an order, so the walk back stops at the first that is out of reach. */
int64_t routes_start_behind(RouteNetwork *network, const OrderedClaim *claim, uint32_t before,
                            int64_t moment) {
    for (; before != NONE; before = network->claims[before].before) {
        const OrderedClaim *other = &network->claims[before];
        int64_t end = claim_end(network, other);
        if (other->train != claim->train)
            moment = greatest(moment, claims_follow(claim, other)
                                          ? claim_start(network, before) + other->headway
                                          : end + other->release);
        if (!claim->reach || end + claim->reach <= moment)
            break;
        network->work += CLAIM_TICKS;
    }
    return moment;
}

int64_t routes_end_behind(RouteNetwork *network, const OrderedClaim *claim, uint32_t before,
                          int64_t moment) {
    for (; claim->direction && before != NONE; before = network->claims[before].before) {
        const OrderedClaim *other = &network->claims[before];
        int64_t end = claim_end(network, other);
        if (other->train != claim->train && claims_follow(claim, other))
            moment = greatest(moment, end + other->headway);
        if (end + claim->reach <= moment)
            break;
        network->work += CLAIM_TICKS;
    }
    return moment;
}

static int64_t after_links(const RouteNetwork *network, uint32_t operation, int64_t moment) {
    List links = lists_get(&network->shop->links_at, operation);
    for (uint32_t i = 0; i < links.count; i++) {
        const OperationLink *link = &network->shop->links.at[links.at[i]];
        int64_t from = network->nodes[link->from].moment;
        if (link->to == operation && network->is_kept[links.at[i]] && from != NEVER)
            moment = greatest(moment, from + routes_length(network, link->min_time));
    }
    return moment;
}

static inline int64_t ready_at(RouteNetwork *network, uint32_t operation) {
    const EventNode *node = &network->nodes[operation];
    const OrderedClaim *claims = network->claims;
    int64_t moment = node->floor;
    if (node->previous != NONE) {
        const EventNode *previous = &network->nodes[node->previous];
        moment = greatest(moment, previous->moment + previous->duration);
        for (uint32_t i = previous->first_claim; previous->is_directed && i < previous->end_claim;
             i++)
            moment = routes_end_behind(network, &claims[i], claims[i].before, moment);
    }
    for (uint32_t i = node->first_claim; i < node->end_claim; i++) {
        uint32_t before = claims[i].before;
        if (claims[i].reach)
            moment = routes_start_behind(network, &claims[i], before, moment);
        else if (before != NONE && claims[before].train != node->train)
            moment = greatest(moment, claim_end(network, &claims[before]) + claims[i].release);
    }
    return node->is_linked ? after_links(network, operation, moment) : moment;
}

/* Once events can only become later, it also stops past `horizon`, or at a cost above `most`. */
static bool propagate(RouteNetwork *network, uint32_t until, int64_t horizon, int64_t most) {
    const int64_t never = NEVER, *enough = until == NONE ? &never : &network->nodes[until].moment;
    uint64_t visits_left = MOST_VISITS * (uint64_t)job_shop_size(network->shop);
    int64_t last = routes_deadline(network, network->shop->horizon);
    while (network->queue.count && network->queue.at[0].key <= *enough) {
        int64_t key = network->queue.at[0].key, falls_until = network->falls_until;
        if (key > falls_until && (key > horizon || network->cost > most))
            break;
        uint32_t operation = queue_pop(&network->queue);
        EventNode *node = &network->nodes[operation];
        node->is_queued = false;
        if (node->moment == NEVER)
            continue;
        int64_t old = node->moment, moment = ready_at(network, operation);
        network->work += EVENT_TICKS + CLAIM_TICKS * (node->end_claim - node->first_claim);
        if (moment == old)
            continue;
        if (moment > last || !visits_left-- || !routes_may_go_on(network))
            return false;
        save(network, operation);
        set_moment(network, operation, moment);
        wake_successors(network, operation, greatest(old, moment));
        if (moment > least(old, horizon))
            network->falls_until = falls_until;
    }
    return network->queue.count || !network->violations;
}

bool routes_propagate(RouteNetwork *network, uint32_t until) {
    return propagate(network, until, NEVER, NEVER);
}

bool routes_propagate_within(RouteNetwork *network, int64_t most) {
    return propagate(network, NONE, NEVER, most) && network->cost <= most;
}

bool routes_propagate_to(RouteNetwork *network, int64_t horizon) {
    return propagate(network, NONE, horizon, NEVER);
}

/* Changes */

static void enter_order(RouteNetwork *network, uint32_t claim, uint32_t place) {
    OrderedClaim *entering = &network->claims[claim];
    List *order = &network->orders[entering->resource];
    entering->before = place ? order->at[place - 1] : NONE;
    entering->after = place < order->count ? order->at[place] : NONE;
    if (entering->before != NONE)
        network->claims[entering->before].after = claim;
    if (entering->after != NONE)
        network->claims[entering->after].before = claim;
    memmove(order->at + place + 1, order->at + place, (order->count++ - place) * sizeof(uint32_t));
    order->at[place] = claim;
    network->work += REORDER_TICKS + (order->count - place) / 8;
}

static void leave_order(RouteNetwork *network, uint32_t claim, uint32_t place) {
    const OrderedClaim *leaving = &network->claims[claim];
    List *order = &network->orders[leaving->resource];
    ASSERT(order->at[place] == claim);
    if (leaving->before != NONE)
        network->claims[leaving->before].after = leaving->after;
    if (leaving->after != NONE)
        network->claims[leaving->after].before = leaving->before;
    memmove(order->at + place, order->at + place + 1, (--order->count - place) * sizeof(uint32_t));
    network->work += REORDER_TICKS + (order->count - place) / 8;
}

static void remove_operation(RouteNetwork *network, uint32_t operation) {
    EventNode *node = save(network, operation);
    wake_claims(network, node, routes_end(network, node));
    wake_links(network, operation);
    for (uint32_t claim = node->first_claim; claim < node->end_claim; claim++) {
        List order = network->orders[network->claims[claim].resource];
        uint32_t place = routes_place(network, order, node->moment) - 1;
        leave_order(network, claim, place);
        network->saved_claims[network->saved_claim_count++] = (SavedClaim){claim, place};
    }
    set_moment(network, operation, NEVER);
    node->previous = node->next = NONE;
}

void routes_cut(RouteNetwork *network, RouteCut cut) {
    uint32_t operation = network->entry[cut.train];
    if (cut.from == NONE) {
        network->entry[cut.train] = NONE;
    } else {
        EventNode *from = save(network, cut.from);
        wake_claims(network, from, routes_end(network, from));
        operation = from->next;
        from->next = NONE;
    }
    while (operation != cut.to) {
        uint32_t next = network->nodes[operation].next;
        remove_operation(network, operation);
        operation = next;
    }
    if (cut.to != NONE) {
        EventNode *to = save(network, cut.to);
        to->previous = NONE;
        to->floor = to->moment;
    }
}

void routes_join(RouteNetwork *network, uint32_t operation, uint32_t previous) {
    EventNode *node = save(network, operation);
    node->previous = previous;
    node->floor = routes_earliest(network, operation);
    enqueue(network, operation);
    if (previous == NONE) {
        network->entry[node->train] = operation;
        return;
    }
    EventNode *before = save(network, previous);
    before->next = operation;
    wake_claims(network, before, greatest(node->moment, before->moment + before->duration));
}

void routes_add(RouteNetwork *network, uint32_t operation, uint32_t previous, int64_t position) {
    EventNode *node = save(network, operation);
    set_moment(network, operation, position);
    for (uint32_t claim = node->first_claim; claim < node->end_claim; claim++) {
        List order = network->orders[network->claims[claim].resource];
        uint32_t place = routes_place(network, order, position);
        enter_order(network, claim, place);
        network->saved_claims[network->saved_claim_count++] = (SavedClaim){claim, place};
    }
    routes_join(network, operation, previous);
    wake_successors(network, operation, position);
}

void routes_keep_link(RouteNetwork *network, uint32_t link, bool is_kept) {
    if (network->is_kept[link] != is_kept)
        network->flipped_links[network->flipped_link_count++] = link;
    network->is_kept[link] = is_kept;
}

void routes_commit(RouteNetwork *network) {
    network->change_work = 0;
    network->falls_until = 0;
    for (size_t i = 0; i < network->saved_node_count; i++)
        network->nodes[network->saved_nodes[i].operation].is_saved = false;
    network->work += 2 * network->saved_node_count;
    network->saved_node_count = network->saved_claim_count = network->flipped_link_count = 0;
}

static void restore_node(RouteNetwork *network, const SavedNode *saved) {
    EventNode *node = &network->nodes[saved->operation];
    uint32_t *entry = &network->entry[node->train];
    set_moment(network, saved->operation, saved->moment);
    node->floor = saved->floor;
    node->previous = saved->previous;
    node->next = saved->next;
    if (saved->moment != NEVER && saved->previous == NONE)
        *entry = saved->operation;
    else if (*entry == saved->operation)
        *entry = NONE;
}

void routes_undo(RouteNetwork *network) {
    network->change_work = 0;
    while (network->queue.count)
        network->nodes[network->queue.at[--network->queue.count].item].is_queued = false;
    for (size_t i = network->saved_claim_count; i--;) {
        SavedClaim saved = network->saved_claims[i];
        List order = network->orders[network->claims[saved.claim].resource];
        if (saved.place < order.count && order.at[saved.place] == saved.claim)
            leave_order(network, saved.claim, saved.place);
        else
            enter_order(network, saved.claim, saved.place);
    }
    for (size_t i = 0; i < network->flipped_link_count; i++)
        network->is_kept[network->flipped_links[i]] ^= true;
    for (size_t i = 0; i < network->saved_node_count; i++)
        restore_node(network, &network->saved_nodes[i]);
    network->work += 4 * network->saved_node_count;
    routes_commit(network);
}

/* At first an event's rank is its place in the plan. */
bool routes_load(RouteNetwork *network, const Plan *plan) {
    const JobShop *shop = network->shop;
    routes_clear(network);
    int64_t moment = 0;
    for (uint32_t i = 0; i < plan->count; i++) {
        uint32_t operation = plan->events[i].operation, previous = NONE;
        List before = lists_get(&shop->predecessors, operation);
        for (uint32_t k = 0; k < before.count; k++)
            if (network->nodes[before.at[k]].moment != NEVER)
                previous = before.at[k];
        int64_t time = least(plan->events[i].time, 2 * shop->horizon);
        moment = greatest(moment, time << network->rank_bits) + 1;
        routes_add(network, operation, previous, moment);
        if (!routes_may_go_on(network))
            return false;
    }
    for (uint32_t i = 0; i < shop->links.count; i++) {
        const OperationLink *link = &shop->links.at[i];
        int64_t from = network->nodes[link->from].moment, to = network->nodes[link->to].moment;
        network->is_kept[i] = from < to && !routes_break(network, link, from, to);
    }
    bool is_valid = routes_propagate(network, NONE);
    routes_commit(network);
    return is_valid;
}

void routes_write_plan(const RouteNetwork *network, const int64_t *moments, Plan *plan) {
    *plan = (Plan){plan->events, 0, network->cost};
    for (uint32_t i = 0; i < job_shop_size(network->shop); i++) {
        int64_t moment = moments ? moments[i] : network->nodes[i].moment;
        if (moment != NEVER)
            plan->events[plan->count++] = (Event){moment, i};
    }
    sort_by_key(network->pool->context, plan->events, plan->count, sizeof(Event));
    for (uint32_t i = 0; i < plan->count; i++)
        plan->events[i].time >>= network->rank_bits;
}

MomentRange routes_day(RouteNetwork *network) {
    MomentRange day = {NEVER, 0};
    const EventNode *end = network->nodes + job_shop_size(network->shop);
    for (const EventNode *node = network->nodes; node < end; node++)
        if (node->moment != NEVER && node->first_claim != node->end_claim)
            day = (MomentRange){least(day.first, node->moment), greatest(day.last, node->moment)};
    network->work += 3 * (uint64_t)job_shop_size(network->shop);
    return day;
}
