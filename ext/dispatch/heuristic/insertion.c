#include "dispatch/heuristic/insertion.h"

#include "base/integers.h"
#include "base/random.h"

enum { LEAST_LABELS = 30000, LABELS_PER_OPERATION = 8, LABEL_TICKS = 105, GAP_TICKS = 50 };

#define FORBIDDEN 1e300

/* A start of an operation in a gap. */
typedef struct GapLabel {
    int64_t moment, position;
    int64_t next_gap;                   /* the least position that is in a later gap */
    int64_t limit;                      /* it must end at a position before this */
    int64_t exit_moment, exit_position; /* and not before these */
    double cost;
    uint32_t operation, parent;
    uint32_t ahead_of; /* the claim that sets the limit, or NONE */
    uint32_t pushes;   /* the last on the way here, or NONE */
    uint32_t settled_before;
} GapLabel;

/* A train that is pushed at several places is late only once. */
typedef struct TrainPush {
    double price;
    uint32_t train, earlier;
} TrainPush;

bool inserter_create(TrainInserter *inserter, Pool *pool, RouteNetwork *network) {
    const JobShop *shop = network->shop;
    int64_t longest = 0, widest = 0;
    for (uint32_t train = 0; train < shop->train_count; train++)
        longest =
            greatest(longest, shop->first_operation[train + 1] - shop->first_operation[train]);
    for (uint32_t i = 0; i < job_shop_size(shop); i++)
        widest = greatest(widest, job_shop_uses(shop, i).count);
    int64_t usual = least(LEAST_LABELS, 64 * (int64_t)job_shop_size(shop));
    uint32_t capacity = (uint32_t)least(usual + LABELS_PER_OPERATION * longest, 2000000 + longest);
    *inserter = (TrainInserter){.network = network, .capacity = capacity};
    inserter->labels = pool_alloc(pool, capacity, sizeof(GapLabel));
    inserter->pushes = pool_alloc(pool, capacity, sizeof(TrainPush));
    inserter->queue.at = pool_alloc(pool, capacity, sizeof(QueueEntry));
    inserter->settled = pool_indices(pool, job_shop_size(shop));
    inserter->places = pool_indices(pool, (size_t)widest);
    return estimates_create(&inserter->estimates, pool, network);
}

static bool blocked_by(TrainInserter *inserter, uint32_t operation) {
    uint32_t train = inserter->network->nodes[operation].train;
    uint32_t last = (inserter->blocker_count - 1) % REMEMBERED_BLOCKERS;
    if (train != inserter->cut.train &&
        (!inserter->blocker_count || inserter->blockers[last] != train))
        inserter->blockers[inserter->blocker_count++ % REMEMBERED_BLOCKERS] = train;
    return false;
}

/* Pushes */

static double push_price(TrainInserter *inserter, uint32_t operation, int64_t moment) {
    int64_t push = moment - inserter->network->nodes[operation].moment;
    if (push <= 0)
        return 0;
    const EventSlack *slack = estimates_slack(&inserter->estimates, inserter->network, operation);
    if (moment > slack->deadline)
        return FORBIDDEN;
    const InsertionStyle *style = &inserter->style;
    return style->push_weight * slack->slope * (double)greatest(0, moment - slack->free_until) +
           style->knock_on * inserter->estimates.usual_slope * (double)push;
}

/* Pays for making an event of another train wait until `moment`. */
static bool push(TrainInserter *inserter, GapLabel *label, uint32_t operation, int64_t moment) {
    const EventNode *node = &inserter->network->nodes[operation];
    if (moment <= node->moment || node->train == inserter->cut.train)
        return true;
    double price = push_price(inserter, operation, moment), paid = 0;
    if (price >= FORBIDDEN)
        return blocked_by(inserter, operation);
    uint32_t earlier = label->pushes;
    for (int step = 0; step < 8 && earlier != NONE; step++) {
        if (inserter->pushes[earlier].train == node->train) {
            paid = inserter->pushes[earlier].price;
            break;
        }
        earlier = inserter->pushes[earlier].earlier;
    }
    inserter->network->work += 20;
    if (price <= paid)
        return true;
    label->cost += price - paid;
    if (inserter->push_count < inserter->capacity) {
        inserter->pushes[inserter->push_count] = (TrainPush){price, node->train, label->pushes};
        label->pushes = inserter->push_count++;
    }
    return true;
}

/* The first claim behind this one, were it at that position. */
static uint32_t claim_behind(const RouteNetwork *network, const OrderedClaim *claim,
                             int64_t position) {
    List order = network->orders[claim->resource];
    uint32_t place = routes_place(network, order, position);
    return place < order.count ? order.at[place] : NONE;
}

/* Pays for holding the resources of `held` until `end`. */
static bool push_claims(TrainInserter *inserter, GapLabel *label, const GapLabel *held,
                        int64_t end) {
    RouteNetwork *network = inserter->network;
    const EventNode *node = &network->nodes[held->operation];
    bool is_single = node->end_claim - node->first_claim == 1 && !node->is_directed;
    for (uint32_t i = node->first_claim; held->ahead_of != NONE && i < node->end_claim; i++) {
        const OrderedClaim *claim = &network->claims[i];
        if (end + greatest(claim->release, claim->headway) <= held->next_gap)
            continue;
        uint32_t after = is_single ? held->ahead_of : claim_behind(network, claim, held->position);
        network->work += is_single ? 0 : GAP_TICKS;
        if (after == NONE)
            continue;
        const OrderedClaim *other = &network->claims[after];
        if (claims_follow(claim, other)
                ? !push(inserter, label, other->operation, held->moment + claim->headway) ||
                      !push(inserter, label, claim_freed_by(network, other), end + claim->headway)
                : !push(inserter, label, other->operation, end + claim->release))
            return false;
    }
    return true;
}

/* Links */

static double break_price(const TrainInserter *inserter, const OperationLink *link) {
    return link->break_cost == NEVER ? FORBIDDEN
                                     : inserter->style.break_weight * (double)link->break_cost;
}

static bool is_placed(const TrainInserter *inserter, uint32_t operation) {
    return inserter->network->nodes[operation].moment != NEVER;
}

/* The moment of an operation on the way to a label, or NEVER. */
static int64_t moment_on_way(TrainInserter *inserter, const GapLabel *label, uint32_t operation) {
    while (label->operation > operation && label->parent != NONE) {
        label = &inserter->labels[label->parent];
        inserter->network->work += 3;
    }
    return label->operation == operation ? label->moment : NEVER;
}

static int64_t link_source(TrainInserter *inserter, const GapLabel *label,
                           const OperationLink *link) {
    const EventNode *from = &inserter->network->nodes[link->from];
    return from->moment == NEVER && from->train == inserter->cut.train &&
                   link->from != label->operation
               ? moment_on_way(inserter, label, link->from)
               : from->moment;
}

/* Waits for the links that lead here, where that seems cheaper than to break them. */
static void wait_for_links(TrainInserter *inserter, GapLabel *label) {
    const RouteNetwork *network = inserter->network;
    const CostToGo *to_go = &inserter->estimates.to_go[label->operation];
    List links = lists_get(&network->shop->links_at, label->operation);
    for (uint32_t i = 0; i < links.count; i++) {
        const OperationLink *link = &network->shop->links.at[links.at[i]];
        if (link->to != label->operation ||
            (link->from >= link->to && network->nodes[link->from].train == inserter->cut.train))
            continue;
        int64_t from = link_source(inserter, label, link);
        if (from == NEVER)
            continue;
        int64_t moment = greatest(label->moment, from + routes_length(network, link->min_time));
        int64_t position = is_placed(inserter, link->from) ? from : 0;
        double loss = cost_to_go(to_go, moment) - cost_to_go(to_go, label->moment) +
                      (double)(routes_price(network, label->operation, moment) -
                               routes_price(network, label->operation, label->moment));
        bool can_wait = moment <= to_go->deadline &&
                        (label->parent == NONE || position < inserter->labels[label->parent].limit);
        if (label->operation == inserter->cut.to
                ? network->is_kept[links.at[i]]
                : link->break_cost == NEVER || (can_wait && loss < break_price(inserter, link))) {
            label->moment = moment;
            label->position = greatest(label->position, position);
        }
    }
}

/* Whether a link from the label to an operation of the network is to be an arc. */
static bool keeps_link(TrainInserter *inserter, const GapLabel *label, const OperationLink *link) {
    int64_t moment = label->moment + routes_length(inserter->network, link->min_time);
    return label->position < inserter->network->nodes[link->to].moment &&
           push_price(inserter, link->to, moment) < break_price(inserter, link);
}

static bool pay_for_links(TrainInserter *inserter, GapLabel *label) {
    const RouteNetwork *network = inserter->network;
    List links = lists_get(&network->shop->links_at, label->operation);
    for (uint32_t i = 0; i < links.count; i++) {
        const OperationLink *link = &network->shop->links.at[links.at[i]];
        bool leads_here = link->to == label->operation;
        int64_t from =
            link->from == label->operation ? label->moment : link_source(inserter, label, link);
        int64_t to = leads_here ? label->moment : network->nodes[link->to].moment;
        if (to == NEVER && network->nodes[link->to].train == inserter->cut.train)
            to = moment_on_way(inserter, label, link->to);
        if (!routes_break(network, link, from, to))
            continue;
        if (!leads_here && is_placed(inserter, link->to) && keeps_link(inserter, label, link))
            push(inserter, label, link->to, from + routes_length(network, link->min_time));
        else if (link->break_cost == NEVER)
            return blocked_by(inserter, leads_here ? link->from : link->to);
        else
            label->cost += break_price(inserter, link);
    }
    inserter->network->work += 30 * (uint64_t)links.count;
    return true;
}

/* Before any operation of the way is added. */
static void choose_links(TrainInserter *inserter, const GapLabel *label) {
    RouteNetwork *network = inserter->network;
    List links = lists_get(&network->shop->links_at, label->operation);
    for (uint32_t i = 0; i < links.count; i++) {
        const OperationLink *link = &network->shop->links.at[links.at[i]];
        bool is_kept;
        if (link->to != label->operation) {
            if (!is_placed(inserter, link->to))
                continue;
            is_kept = keeps_link(inserter, label, link);
        } else {
            int64_t from = link_source(inserter, label, link);
            is_kept = from != NEVER &&
                      from + routes_length(network, link->min_time) <= label->moment &&
                      (!is_placed(inserter, link->from) || from <= label->position);
        }
        routes_keep_link(network, links.at[i], is_kept);
    }
}

/* Gaps */

/* The position from which a claim can start behind another. */
static int64_t position_behind(const RouteNetwork *network, const OrderedClaim *claim,
                               const OrderedClaim *other) {
    bool overlaps = claims_follow(claim, other) || claim->train == other->train;
    return network->nodes[overlaps ? other->operation : claim_freed_by(network, other)].moment;
}

/* Moves the label to the first position from `from` on at which all its resources are free. */
static void find_gap(TrainInserter *inserter, GapLabel *label, int64_t from) {
    RouteNetwork *network = inserter->network;
    const EventNode *node = &network->nodes[label->operation];
    const OrderedClaim *claims = network->claims + node->first_claim;
    uint32_t count = node->end_claim - node->first_claim, *places = inserter->places;
    from = greatest(from, label->position);
    for (uint32_t i = 0; i < count; i++)
        places[i] = routes_place(network, network->orders[claims[i].resource], from);
    for (uint32_t i = 0, unchanged = 0; unchanged < count; i = i + 1 < count ? i + 1 : 0) {
        List order = network->orders[claims[i].resource];
        int64_t old = label->position;
        for (;; places[i]++) {
            if (places[i])
                label->position = greatest(
                    label->position, position_behind(network, &claims[i],
                                                     &network->claims[order.at[places[i] - 1]]));
            if (places[i] == order.count ||
                claim_start(network, order.at[places[i]]) > label->position)
                break;
        }
        unchanged = label->position == old ? unchanged + 1 : 1;
    }
    network->work += GAP_TICKS * (uint64_t)count;
}

/* The label must end before a follower ends, and before any other claim starts. */
static void limit_by(const RouteNetwork *network, GapLabel *label, const OrderedClaim *claim,
                     uint32_t after) {
    if (after != NONE)
        label->next_gap = least(label->next_gap, claim_start(network, after));
    for (; after != NONE && claim_start(network, after) < label->limit;
         after = network->claims[after].after) {
        const OrderedClaim *other = &network->claims[after];
        if (other->train == claim->train)
            continue;
        label->limit =
            least(label->limit, claims_follow(claim, other) ? claim_end(network, other)
                                                            : claim_start(network, after));
        label->ahead_of = after;
    }
}

static void enter_between(RouteNetwork *network, GapLabel *label, const OrderedClaim *claim,
                          uint32_t before, uint32_t after) {
    label->moment = routes_start_behind(network, claim, before, label->moment);
    limit_by(network, label, claim, after);
    if (claim->direction && before != NONE) {
        label->exit_moment = routes_end_behind(network, claim, before, label->exit_moment);
        uint32_t freeing = claim_freed_by(network, &network->claims[before]);
        label->exit_position = greatest(label->exit_position, network->nodes[freeing].moment);
    }
}

static void enter_gap(TrainInserter *inserter, GapLabel *label, int64_t from) {
    RouteNetwork *network = inserter->network;
    const EventNode *node = &network->nodes[label->operation];
    find_gap(inserter, label, greatest(from, label->moment - inserter->style.most_push));
    for (uint32_t i = node->first_claim; i < node->end_claim; i++) {
        List order = network->orders[network->claims[i].resource];
        uint32_t place = inserter->places[i - node->first_claim];
        enter_between(network, label, &network->claims[i], place ? order.at[place - 1] : NONE,
                      place < order.count ? order.at[place] : NONE);
    }
}

/* The operation behind the cut keeps its places. False if the label is past it already. */
static bool enter_own_places(RouteNetwork *network, GapLabel *label) {
    const EventNode *node = &network->nodes[label->operation];
    for (uint32_t i = node->first_claim; i < node->end_claim; i++) {
        const OrderedClaim *claim = &network->claims[i];
        if (claim->before == NONE)
            continue;
        label->moment = routes_start_behind(network, claim, claim->before, label->moment);
        label->position = greatest(
            label->position, position_behind(network, claim, &network->claims[claim->before]));
    }
    return label->position < node->moment;
}

/* Labels */

static GapLabel blank_label(uint32_t operation, uint32_t parent) {
    return (GapLabel){.next_gap = NEVER,
                      .limit = NEVER,
                      .operation = operation,
                      .parent = parent,
                      .ahead_of = NONE,
                      .pushes = NONE};
}

static bool is_goal(const TrainInserter *inserter, uint32_t operation) {
    if (inserter->cut.to != NONE)
        return operation == inserter->cut.to;
    return operation == inserter->style.stop ||
           !lists_get(&inserter->network->shop->successors, operation).count;
}

static bool pay_for(TrainInserter *inserter, GapLabel *label) {
    const RouteNetwork *network = inserter->network;
    const EventNode *node = &network->nodes[label->operation];
    if (label->parent != NONE &&
        !push_claims(inserter, label, &inserter->labels[label->parent], label->moment))
        return false;
    if (node->is_priced)
        label->cost += (double)routes_price(network, label->operation, label->moment);
    if (inserter->style.usual_routes && inserter->style.usual_routes[label->operation] == NEVER)
        label->cost += inserter->style.detour_price;
    if (inserter->style.noise > 0)
        label->cost += inserter->style.noise * 0x1p-32 *
                       (double)(scramble(inserter->style.seed + label->operation) >> 32);
    return !node->is_linked || label->operation == inserter->cut.to ||
           pay_for_links(inserter, label);
}

/* The start of an operation after a label, in the first gap from a position on. If this is false,
 * no later gap will do either. */
static bool make_label(TrainInserter *inserter, GapLabel *label, int64_t from) {
    RouteNetwork *network = inserter->network;
    const GapLabel *parent = label->parent == NONE ? NULL : &inserter->labels[label->parent];
    label->moment = routes_earliest(network, label->operation);
    if (parent) {
        label->moment = greatest(label->moment, parent->exit_moment);
        label->position = greatest(parent->position, parent->exit_position);
        label->cost = parent->cost;
        label->pushes = parent->pushes;
    }
    network->work += LABEL_TICKS;
    const EventNode *node = &network->nodes[label->operation];
    if (node->is_linked)
        wait_for_links(inserter, label);
    if (label->operation != inserter->cut.to)
        enter_gap(inserter, label, from);
    else if (!enter_own_places(network, label))
        return false;
    if (parent && label->position >= parent->limit)
        return blocked_by(inserter, network->claims[parent->ahead_of].operation);
    if (inserter->cut.to != NONE && label->position >= network->nodes[inserter->cut.to].moment)
        return false;
    label->exit_moment = greatest(label->exit_moment, label->moment + node->duration);
    if (label->moment > least(inserter->estimates.to_go[label->operation].deadline,
                              routes_deadline(network, network->shop->horizon)))
        return false;
    return pay_for(inserter, label);
}

static bool is_dominated(const TrainInserter *inserter, const GapLabel *label) {
    uint32_t rivals = 0;
    for (uint32_t i = inserter->settled[label->operation]; i != NONE;
         i = inserter->labels[i].settled_before) {
        const GapLabel *other = &inserter->labels[i];
        inserter->network->work += 3;
        if (other->next_gap == label->next_gap &&
            (++rivals >= inserter->style.labels_per_gap ||
             (other->moment <= label->moment && other->cost <= label->cost &&
              other->position <= label->position)))
            return true;
    }
    return false;
}

/* The bits of a number that is not below 0 are in its order. */
static int64_t priority(const TrainInserter *inserter, const GapLabel *label) {
    const CostToGo *to_go = &inserter->estimates.to_go[label->operation];
    double haste = inserter->style.haste * inserter->estimates.usual_slope;
    double total = label->cost + cost_to_go(to_go, label->moment) +
                   haste * ((double)label->moment + to_go->remaining);
    int64_t bits;
    memcpy(&bits, &total, sizeof bits);
    return bits;
}

static bool has_later_gap(const TrainInserter *inserter, const GapLabel *label) {
    return label->next_gap <
           (label->parent == NONE ? NEVER : inserter->labels[label->parent].limit);
}

/* Queues the first label that is of use. Those in later gaps follow when it leaves the queue. */
static void offer(TrainInserter *inserter, uint32_t operation, uint32_t parent, int64_t from) {
    if (operation > inserter->cut.to || inserter->label_count == inserter->capacity)
        return;
    GapLabel *label = &inserter->labels[inserter->label_count];
    for (;; from = label->next_gap) {
        *label = blank_label(operation, parent);
        if (!make_label(inserter, label, from))
            return;
        bool ends = inserter->cut.to == NONE && is_goal(inserter, operation);
        if (ends ? push_claims(inserter, label, label, label->exit_moment)
                 : !is_dominated(inserter, label))
            break;
        if (!has_later_gap(inserter, label))
            return;
    }
    queue_push(&inserter->queue, priority(inserter, label), inserter->label_count++);
}

static void offer_successors(TrainInserter *inserter, uint32_t label) {
    List next = lists_get(&inserter->network->shop->successors, inserter->labels[label].operation);
    for (uint32_t i = 0; i < next.count; i++)
        offer(inserter, next.at[i], label, 0);
}

static void offer_first(TrainInserter *inserter) {
    const RouteNetwork *network = inserter->network;
    const JobShop *shop = network->shop;
    RouteCut cut = inserter->cut;
    if (cut.from == NONE) {
        for (uint32_t i = shop->first_operation[cut.train];
             i < shop->first_operation[cut.train + 1]; i++)
            if (!lists_get(&shop->predecessors, i).count)
                offer(inserter, i, NONE, 0);
        return;
    }
    const EventNode *node = &network->nodes[cut.from];
    GapLabel *label = &inserter->labels[inserter->label_count++];
    *label = blank_label(cut.from, NONE);
    label->moment = label->position = node->moment;
    label->exit_moment = node->moment + node->duration;
    for (uint32_t i = node->first_claim; i < node->end_claim; i++)
        limit_by(network, label, &network->claims[i], network->claims[i].after);
    offer_successors(inserter, 0);
}

/* The label at the goal, or NONE. */
static uint32_t find_way(TrainInserter *inserter) {
    offer_first(inserter);
    while (inserter->queue.count && routes_may_go_on(inserter->network)) {
        uint32_t index = queue_pop(&inserter->queue);
        GapLabel *label = &inserter->labels[index];
        if (is_goal(inserter, label->operation))
            return index;
        if (has_later_gap(inserter, label))
            offer(inserter, label->operation, label->parent, label->next_gap);
        if (is_dominated(inserter, label))
            continue;
        label->settled_before = inserter->settled[label->operation];
        inserter->settled[label->operation] = index;
        offer_successors(inserter, index);
    }
    return NONE;
}

static void add_way(TrainInserter *inserter, uint32_t goal) {
    RouteNetwork *network = inserter->network;
    QueueEntry *way = inserter->queue.at;
    uint32_t count = 0, previous = inserter->cut.from;
    for (uint32_t i = goal; i != NONE && inserter->labels[i].operation != previous;
         i = inserter->labels[i].parent) {
        const GapLabel *label = &inserter->labels[i];
        if (network->nodes[label->operation].is_linked && label->operation != inserter->cut.to)
            choose_links(inserter, label);
        way[count++].item = i;
    }
    while (count--) {
        const GapLabel *label = &inserter->labels[way[count].item];
        if (label->operation == inserter->cut.to)
            routes_join(network, label->operation, previous);
        else
            routes_add(network, label->operation, previous, label->position);
        previous = label->operation;
    }
}

bool inserter_close(TrainInserter *inserter, RouteCut cut, InsertionStyle style) {
    inserter->cut = cut;
    inserter->style = style;
    inserter->label_count = inserter->push_count = inserter->queue.count = 0;
    inserter->blocker_count = 0;
    inserter->estimates.version++;
    if (!routes_propagate(inserter->network, cut.to))
        return false;
    uint32_t goal = find_way(inserter);
    for (uint32_t i = 0; i < inserter->label_count; i++)
        inserter->settled[inserter->labels[i].operation] = NONE;
    if (goal == NONE)
        return false;
    add_way(inserter, goal);
    return true;
}
