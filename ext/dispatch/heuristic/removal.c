#include "dispatch/heuristic/removal.h"

#include "base/integers.h"
#include "base/random.h"

enum { STEP_TICKS = 8, MOST_TRIES = 40 };

/* The winner of a tournament among a few that cost anything. */
static uint32_t costly_train(RouteNetwork *network, uint32_t players, uint64_t *random) {
    uint32_t count = network->shop->train_count, train = 0;
    for (uint32_t tries = 0, found = 0; tries < count + 4 && found < players; tries++) {
        uint32_t other = random_below(random, count);
        found += network->train_cost[other] > 0;
        if (!tries || network->train_cost[other] > network->train_cost[train])
            train = other;
        network->work += STEP_TICKS;
    }
    return train;
}

static uint32_t any_event(RouteNetwork *network, uint32_t train, uint64_t *random) {
    const uint32_t *firsts = network->shop->first_operation;
    uint32_t operation = firsts[train] + random_below(random, firsts[train + 1] - firsts[train]);
    while (network->nodes[operation].moment == NEVER) {
        operation = operation > firsts[train] ? operation - 1 : firsts[train + 1] - 1;
        network->work++;
    }
    return operation;
}

/* The event of another train that sets the start of this one, or NONE. */
static uint32_t waits_for(RouteNetwork *network, uint32_t operation) {
    const EventNode *node = &network->nodes[operation];
    for (uint32_t i = node->first_claim; i < node->end_claim; i++) {
        const OrderedClaim *claim = &network->claims[i];
        if (claim->before != NONE && network->claims[claim->before].train != node->train &&
            routes_start_behind(network, claim, claim->before, 0) == node->moment)
            return network->claims[claim->before].operation;
    }
    List links = lists_get(&network->shop->links_at, operation);
    for (uint32_t i = 0; i < links.count; i++) {
        const OperationLink *link = &network->shop->links.at[links.at[i]];
        const EventNode *from = &network->nodes[link->from];
        if (from->train != node->train && from->moment != NEVER &&
            from->moment + routes_length(network, link->min_time) >= node->moment)
            return link->from;
    }
    return NONE;
}

/* One of the train's events up to `last` that waits for another train, or NONE. */
static uint32_t any_wait(RouteNetwork *network, uint32_t train, uint32_t last, uint64_t *random) {
    uint32_t chosen = NONE, count = 0;
    for (uint32_t i = network->entry[train]; i != NONE && i <= last; i = network->nodes[i].next) {
        const EventNode *node = &network->nodes[i];
        const EventNode *previous = node->previous == NONE ? NULL : &network->nodes[node->previous];
        bool is_held = node->moment > node->floor &&
                       (!previous || node->moment > previous->moment + previous->duration);
        if (is_held && !random_below(random, ++count))
            chosen = i;
        network->work += STEP_TICKS;
    }
    return chosen;
}

uint32_t removal_late_event(RouteNetwork *network, uint32_t candidates, uint64_t *random) {
    uint32_t train = costly_train(network, candidates, random);
    uint32_t event = random_below(random, 8) ? any_wait(network, train, NONE, random) : NONE;
    return event == NONE ? any_event(network, train, random) : event;
}

/* Follows a chain of waits back from a costly train, for a few steps. */
static uint32_t delayed_event(RouteNetwork *network, uint64_t *random) {
    uint32_t event = removal_late_event(network, 1 + random_below(random, 2), random);
    while (!random_below(random, 3)) {
        uint32_t cause = waits_for(network, event);
        if (cause == NONE)
            break;
        uint32_t earlier = any_wait(network, network->nodes[cause].train, cause, random);
        event = earlier == NONE ? cause : earlier;
    }
    return event;
}

/* An event of a train that is next to this one on a resource, a few steps from here. */
static uint32_t neighbour(RouteNetwork *network, uint32_t event, uint64_t *random) {
    bool goes_on = random_below(random, 2), looks_behind = random_below(random, 2);
    for (uint32_t steps = random_below(random, 1U << random_below(random, 6)); steps--;) {
        uint32_t next = goes_on ? network->nodes[event].next : network->nodes[event].previous;
        event = next == NONE ? event : next;
        network->work += STEP_TICKS;
    }
    const EventNode *node = &network->nodes[event];
    List links = lists_get(&network->shop->links_at, event);
    if (links.count && random_below(random, 2)) {
        OperationLink link = network->shop->links.at[links.at[random_below(random, links.count)]];
        uint32_t other = link.to == event ? link.from : link.to;
        return network->nodes[other].moment == NEVER ? NONE : other;
    }
    if (node->first_claim == node->end_claim)
        return NONE;
    uint32_t claim = node->first_claim + random_below(random, node->end_claim - node->first_claim);
    while (claim != NONE && network->claims[claim].train == node->train)
        claim = looks_behind ? network->claims[claim].after : network->claims[claim].before;
    return claim == NONE ? NONE : network->claims[claim].operation;
}

/* The cut that takes the event, and all of its train between two moments. */
static RouteCut cut_around(RouteNetwork *network, uint32_t event, uint32_t anchor, int64_t first,
                           int64_t last) {
    const EventNode *nodes = network->nodes;
    RouteCut cut = {nodes[event].train, nodes[event].previous, nodes[event].next};
    while (cut.from != NONE && (nodes[cut.from].moment >= first || nodes[cut.from].is_directed))
        cut.from = nodes[cut.from].previous;
    if (anchor != NONE && nodes[anchor].moment != NEVER && nodes[anchor].next != NONE &&
        (cut.from == NONE || cut.from < anchor))
        cut.from = anchor;
    while (cut.to != NONE &&
           (nodes[cut.to].moment <= last || (cut.from != NONE && cut.to <= cut.from)))
        cut.to = nodes[cut.to].next;
    return cut;
}

RouteCut removal_of_train(RouteNetwork *network, const uint32_t *anchor, uint32_t train) {
    return cut_around(network, network->entry[train], anchor[train], 0, NEVER);
}

RouteSpot removal_spot(RouteNetwork *network, MomentRange range, uint64_t *random) {
    bool seeks_delay = random_below(random, 5) > 0;
    for (int tries = 1;; tries++) {
        uint32_t event =
            seeks_delay
                ? delayed_event(network, random)
                : any_event(network, random_below(random, network->shop->train_count), random);
        int64_t moment = network->nodes[event].moment;
        if (tries == MOST_TRIES || (range.first <= moment && moment <= range.last))
            return (RouteSpot){event, moment};
        network->work += 100;
    }
}

static bool has_train(const RouteCuts *removal, uint32_t train) {
    for (uint32_t i = 0; i < removal->count; i++)
        if (removal->cuts[i].train == train)
            return true;
    return false;
}

RouteCuts removal_choose(RouteNetwork *network, const uint32_t *anchor, RouteSpot spot,
                         RemovalStyle style, uint64_t *random) {
    uint32_t events[MOST_CUTS] = {0};
    uint32_t event = spot.event;
    RouteCuts removal = {.count = 0};
    for (uint32_t tries = 0; removal.count < style.trains && tries < 6 * style.trains; tries++) {
        if (tries == 1 && random_below(random, 4))
            event = waits_for(network, events[0]);
        else if (tries)
            event = neighbour(network, events[random_below(random, removal.count)], random);
        if (event == NONE || has_train(&removal, network->nodes[event].train))
            continue;
        events[removal.count] = event;
        removal.cuts[removal.count++] =
            cut_around(network, event, anchor[network->nodes[event].train],
                       spot.moment - style.before, spot.moment + style.after);
    }
    network->work += 300 * (uint64_t)removal.count;
    return removal;
}
