#include "dispatch/heuristic/first_plan.h"

#include "base/integers.h"
#include "base/random.h"
#include "base/sort.h"

static bool is_usable(const TrainInserter *inserter, uint32_t operation) {
    return routes_earliest(inserter->network, operation) <=
           inserter->estimates.to_go[operation].deadline;
}

/* NONE if the train has a choice, or no way. */
static uint32_t only_entry(const TrainInserter *inserter, uint32_t train) {
    const JobShop *shop = inserter->network->shop;
    uint32_t entry = NONE, count = 0;
    for (uint32_t i = shop->first_operation[train]; i < shop->first_operation[train + 1]; i++)
        if (!lists_get(&shop->predecessors, i).count && is_usable(inserter, i))
            entry = count++ ? NONE : i;
    return entry;
}

static uint32_t only_successor(const TrainInserter *inserter, uint32_t operation) {
    List successors = lists_get(&inserter->network->shop->successors, operation);
    uint32_t next = NONE, count = 0;
    for (uint32_t i = 0; i < successors.count; i++)
        if (is_usable(inserter, successors.at[i]))
            next = count++ ? NONE : successors.at[i];
    return next;
}

static uint32_t find_anchor(const TrainInserter *inserter, uint32_t train) {
    const RouteNetwork *network = inserter->network;
    uint32_t anchor = NONE;
    for (uint32_t i = only_entry(inserter, train);
         i != NONE && network->shop->operations.at[i].latest != NEVER;
         i = only_successor(inserter, i))
        if (!network->nodes[i].is_directed)
            anchor = i;
    return anchor;
}

/* When the train first needs a resource. Those that have a deadline on the way come before all. */
static int64_t urgency(const FirstPlan *first, uint32_t train) {
    const JobShop *shop = first->inserter->network->shop;
    int64_t start = shop->horizon;
    bool has_deadline = false;
    for (uint32_t i = shop->first_operation[train]; i < shop->first_operation[train + 1]; i++) {
        if (job_shop_uses(shop, i).count && start == shop->horizon)
            start = shop->operations.at[i].earliest;
        has_deadline |= shop->operations.at[i].latest != NEVER &&
                        (first->anchor[train] == NONE || i > first->anchor[train]);
    }
    return has_deadline ? start - shop->horizon - 1 : start;
}

bool first_plan_create(FirstPlan *first, Pool *pool, TrainInserter *inserter) {
    uint32_t count = inserter->network->shop->train_count;
    *first = (FirstPlan){.inserter = inserter, .anchor = pool_indices(pool, count)};
    first->order = pool_indices(pool, count);
    first->waiting = pool_indices(pool, count);
    first->failures = pool_indices(pool, count);
    Keyed *trains = pool_alloc(pool, count, sizeof(Keyed));
    if (!context_ok(pool->context))
        return false;
    for (uint32_t train = 0; train < count; train++) {
        first->anchor[train] = find_anchor(inserter, train);
        trains[train] = (Keyed){urgency(first, train), train};
    }
    if (!sort_by_key(pool->context, trains, count, sizeof(Keyed)))
        return false;
    for (uint32_t i = 0; i < count; i++)
        first->order[i] = trains[i].index;
    pool_free(pool, trains);
    return true;
}

void first_plan_restart(FirstPlan *first, uint64_t *random) {
    uint32_t count = first->inserter->network->shop->train_count;
    routes_clear(first->inserter->network);
    for (uint32_t i = 0; i < count; i++) {
        /* Each attempt strays further from the order. */
        uint32_t place = count - 1 - i;
        uint32_t other = place + random_below(random, (uint32_t)least(first->attempts, i) + 1);
        first->waiting[place] = first->order[i];
        first->waiting[place] = first->waiting[other];
        first->waiting[other] = first->order[i];
        first->failures[i] = 0;
    }
    first->waiting_count = count;
    first->anchored_count = 0;
    first->attempts++;
}

/* First with short pushes, then with any, then with as few as can be. */
static bool insert(FirstPlan *first, RouteCut cut, uint32_t stop, uint64_t *random) {
    TrainInserter *inserter = first->inserter;
    double hold = inserter->estimates.usual_hold;
    bool is_varied = first->attempts > 1 || first->failures[cut.train];
    InsertionStyle style = {.most_push = (int64_t)lesser(2 * hold, (double)MAX_DISPATCH_SUM),
                            .push_weight = 1,
                            .knock_on = 0.3,
                            .haste = 0.01,
                            .break_weight = is_varied ? random_below(random, 2) : 1,
                            .noise = is_varied ? hold * inserter->estimates.usual_slope : 0,
                            .seed = random_next(random),
                            .labels_per_gap = 2,
                            .stop = stop};
    for (int attempt = 0; attempt < 3; attempt++) {
        if (inserter_close(inserter, cut, style) && routes_propagate(inserter->network, NONE)) {
            routes_commit(inserter->network);
            return true;
        }
        routes_undo(inserter->network);
        style.most_push = NEVER;
        style.labels_per_gap = 4;
        style.knock_on = attempt ? 1000 : 1;
    }
    return false;
}

/* What is still missing of a route, or what an ejection takes from it. */
static RouteCut behind_anchor(const FirstPlan *first, uint32_t train) {
    uint32_t anchor = first->anchor[train];
    bool is_placed = anchor != NONE && first->inserter->network->nodes[anchor].moment != NEVER;
    return (RouteCut){train, is_placed ? anchor : NONE, NONE};
}

static bool is_waiting(const FirstPlan *first, uint32_t train) {
    first->inserter->network->work += first->waiting_count;
    for (uint32_t i = 0; i < first->waiting_count; i++)
        if (first->waiting[i] == train)
            return true;
    return false;
}

/* The ejected train comes next after the one on top of the stack. */
static void eject(FirstPlan *first, uint32_t train, bool with_anchor) {
    RouteNetwork *network = first->inserter->network;
    routes_cut(network, with_anchor ? (RouteCut){train, NONE, NONE} : behind_anchor(first, train));
    if (!routes_propagate(network, NONE)) {
        routes_undo(network);
        return;
    }
    routes_commit(network);
    if (is_waiting(first, train))
        return;
    first->waiting[first->waiting_count] = first->waiting[first->waiting_count - 1];
    first->waiting[first->waiting_count++ - 1] = train;
}

/* Some train that uses a resource which this one might, at about that time. */
static uint32_t any_rival(const FirstPlan *first, uint32_t train, uint64_t *random) {
    const RouteNetwork *network = first->inserter->network;
    const uint32_t *firsts = network->shop->first_operation;
    uint32_t operation = firsts[train] + random_below(random, firsts[train + 1] - firsts[train]);
    const EventNode *node = &network->nodes[operation];
    if (node->first_claim == node->end_claim)
        return random_below(random, network->shop->train_count);
    List order = network->orders[network->claims[node->first_claim].resource];
    uint32_t place = routes_place(network, order, node->floor) + random_below(random, 3);
    return place && place <= order.count ? network->claims[order.at[place - 1]].train : train;
}

static void make_room(FirstPlan *first, uint32_t train, uint64_t *random) {
    const TrainInserter *inserter = first->inserter;
    uint32_t known = (uint32_t)least(inserter->blocker_count, REMEMBERED_BLOCKERS);
    uint32_t failures = ++first->failures[train];
    for (uint32_t count = 1 + random_below(random, failures); count--;) {
        uint32_t other = known && (failures < 3 || random_below(random, 4))
                             ? inserter->blockers[random_below(random, known)]
                             : any_rival(first, train, random);
        eject(first, other, failures > 8 && !random_below(random, 4));
    }
}

bool first_plan_step(FirstPlan *first, uint64_t *random) {
    const JobShop *shop = first->inserter->network->shop;
    if (first->anchored_count < shop->train_count) {
        uint32_t train = first->waiting[shop->train_count - ++first->anchored_count];
        if (first->anchor[train] != NONE)
            insert(first, (RouteCut){train, NONE, NONE}, first->anchor[train], random);
        return false;
    }
    if (!first->waiting_count)
        return true;
    uint32_t train = first->waiting[first->waiting_count - 1];
    RouteCut cut = behind_anchor(first, train);
    bool is_whole = cut.from != NONE && !lists_get(&shop->successors, cut.from).count;
    if (is_whole || insert(first, cut, NONE, random))
        return !--first->waiting_count;
    make_room(first, train, random);
    if (first->failures[train] > 16 + first->attempts)
        first_plan_restart(first, random);
    return false;
}
