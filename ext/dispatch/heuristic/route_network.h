/* The state of the local search: routes, and an order on each resource, as an event network whose
 * longest paths are kept up to date (Katriel, Michel and Van Hentenryck, 2005), with undo.
 *
 * A moment is a time shifted left, with a rank in the low bits. An arc of no length raises the
 * rank, so moments rise along every arc and are a topological order of the events. */
#ifndef RAIL_DISPATCH_HEURISTIC_ROUTE_NETWORK_H
#define RAIL_DISPATCH_HEURISTIC_ROUTE_NETWORK_H

#include "base/integers.h"
#include "dispatch/heuristic/queue.h"
#include "dispatch/plan.h"
#include "search/budget.h"

/* A change that takes longer, with so many more for each operation, is given up. Among hundreds of
 * trains on one line at once, a single insertion could otherwise outlast any limit. */
enum { MOST_CHANGE_TICKS = 30000000, MOST_CHANGE_TICKS_EACH = 2000 };

/* The start of an operation. */
typedef struct {
    int64_t moment;          /* NEVER while it is on no route */
    int64_t floor;           /* `earliest`, or where it is pinned behind a cut */
    int64_t duration;        /* in moments, as all lengths here */
    uint32_t previous, next; /* on the route; NONE at its ends and at a cut */
    uint32_t first_claim, end_claim;
    uint32_t train;
    bool is_priced, is_linked, is_directed, is_queued, is_saved;
} EventNode;

/* A use of a resource, by the number that it has in the shop. */
typedef struct {
    uint32_t operation, train;
    uint32_t before, after; /* in the order of the resource */
    uint32_t resource;
    int32_t direction;
    int64_t release, headway;
    int64_t reach; /* the resource's longest release or headway; 0 if only neighbours can bind */
} OrderedClaim;

typedef struct {
    int64_t moment, floor;
    uint32_t previous, next, operation;
} SavedNode;

typedef struct {
    uint32_t claim, place;
} SavedClaim;

typedef struct {
    int64_t first, last;
} MomentRange;

/* What lies between two operations of a route. NONE stands for that end of the route. */
typedef struct {
    uint32_t train, from, to;
} RouteCut;

typedef struct {
    const JobShop *shop;
    const Pool *pool; /* for its context */
    int rank_bits;
    EventNode *nodes;
    OrderedClaim *claims;
    List *orders;    /* by resource: its claims */
    uint32_t *entry; /* by train: the first operation of its route, or NONE */
    bool *is_kept;   /* by link: it is an arc. Otherwise the times may still happen to keep it */

    int64_t cost, *train_cost;
    int64_t violations;   /* of `latest`, the horizon and hard links */
    uint64_t work;        /* ticks that are not yet counted in the context */
    uint64_t change_work; /* those that are, of the change in progress */
    MinQueue queue;
    int64_t falls_until; /* queued events after this moment can only become later */

    /* Since the last commit, in which time an operation may leave once and then come once. */
    SavedNode *saved_nodes;
    SavedClaim *saved_claims;
    uint32_t *flipped_links;
    size_t saved_node_count, saved_claim_count, flipped_link_count;
} RouteNetwork;

/* It has no routes at first. */
bool routes_create(RouteNetwork *network, Pool *pool, const JobShop *shop);
void routes_clear(RouteNetwork *network);

/* Takes the routes and orders of a valid plan. False, rarely, if they cannot be put as arcs. */
bool routes_load(RouteNetwork *network, const Plan *plan);

/* Of the network, or else of moments that it had earlier; the cost is then left to the caller. A
 * failure is left in the context. */
void routes_write_plan(const RouteNetwork *network, const int64_t *moments, Plan *plan);

/* From the first to the last event that takes a resource. `first` is NEVER if none does. */
MomentRange routes_day(RouteNetwork *network);

/* Of an operation on a route, with the broken links that lead to it. */
int64_t routes_cost_at(const RouteNetwork *network, uint32_t operation);

/* Removes the operations within the cut, and pins the one behind it. The one before it, which must
 * have no direction, frees its resources as if the train ended there. */
void routes_cut(RouteNetwork *network, RouteCut cut);

/* Puts an operation on its route after `previous`, and on its resources behind the claims that
 * start by the moment `position`. The network must be propagated up to there. */
void routes_add(RouteNetwork *network, uint32_t operation, uint32_t previous, int64_t position);

/* Closes a cut: `operation` is the one that was pinned. */
void routes_join(RouteNetwork *network, uint32_t operation, uint32_t previous);

void routes_keep_link(RouteNetwork *network, uint32_t link, bool is_kept);

/* Makes each event as early as it can be. False if that breaks a rule. If `until` is an operation,
 * the events after its start stay queued: they are still after it, but no more is known of them. */
bool routes_propagate(RouteNetwork *network, uint32_t until);

/* The same for all events, but false as soon as the cost is above `most` and only delays are left
 * to pass on. One of those might have mended a broken link; such a change is given up too. */
bool routes_propagate_within(RouteNetwork *network, int64_t most);

/* The same for the events up to a moment. Later ones may stay queued, but none belongs before it.
 */
bool routes_propagate_to(RouteNetwork *network, int64_t horizon);

void routes_commit(RouteNetwork *network);
void routes_undo(RouteNetwork *network);

/* The least moment, from `moment` on, at which a claim can start or end behind `before`. */
int64_t routes_start_behind(RouteNetwork *network, const OrderedClaim *claim, uint32_t before,
                            int64_t moment);
int64_t routes_end_behind(RouteNetwork *network, const OrderedClaim *claim, uint32_t before,
                          int64_t moment);

/* Lets the host interrupt a change that runs long. */
static inline bool routes_may_go_on(RouteNetwork *network) {
    uint64_t work = network->work;
    if (work < TICKS_BETWEEN_POLLS)
        return true;
    network->work = 0;
    network->change_work += work;
    return context_work(network->pool->context, work) &&
           network->change_work <
               MOST_CHANGE_TICKS + MOST_CHANGE_TICKS_EACH * (uint64_t)job_shop_size(network->shop);
}

/* Charges a budget with the work that is not yet counted, and with what the context has counted
 * since it had so many ticks: long changes, sorting and loading. As budget_spend(). */
static inline bool routes_pay(RouteNetwork *network, Budget *budget, uint64_t since) {
    uint64_t work = network->work;
    network->work = 0;
    budget_catch_up(budget, since);
    return budget_spend(budget, work + 100);
}

static inline int64_t routes_length(const RouteNetwork *network, int64_t time) {
    return time ? time << network->rank_bits : 1;
}

/* The first moment of a time. Moment 0 is before all events. */
static inline int64_t routes_earliest(const RouteNetwork *network, uint32_t operation) {
    int64_t time = network->shop->operations.at[operation].earliest;
    return (time << network->rank_bits) + 1;
}

/* The last moment of a time, which need not be within the horizon. */
static inline int64_t routes_deadline(const RouteNetwork *network, int64_t time) {
    if (time < 0 || time > network->shop->horizon)
        return time < 0 ? 0 : NEVER;
    return ((time + 1) << network->rank_bits) - 1;
}

static inline int64_t routes_price(const RouteNetwork *network, uint32_t operation,
                                   int64_t moment) {
    return operation_price(&network->shop->operations.at[operation],
                           least(moment >> network->rank_bits, network->shop->horizon));
}

/* Whether a link is broken by starts at these moments. */
static inline bool routes_break(const RouteNetwork *network, const OperationLink *link,
                                int64_t from, int64_t to) {
    return from != NEVER && to != NEVER &&
           to >> network->rank_bits < (from >> network->rank_bits) + link->min_time;
}

static inline int64_t claim_start(const RouteNetwork *network, uint32_t claim) {
    return network->nodes[network->claims[claim].operation].moment;
}

static inline int64_t routes_end(const RouteNetwork *network, const EventNode *node) {
    return node->next == NONE ? node->moment + node->duration : network->nodes[node->next].moment;
}

static inline int64_t claim_end(const RouteNetwork *network, const OrderedClaim *claim) {
    return routes_end(network, &network->nodes[claim->operation]);
}

/* The operation whose start frees the claim. */
static inline uint32_t claim_freed_by(const RouteNetwork *network, const OrderedClaim *claim) {
    uint32_t next = network->nodes[claim->operation].next;
    return next == NONE ? claim->operation : next;
}

static inline bool claims_follow(const OrderedClaim *a, const OrderedClaim *b) {
    return a->direction && a->direction == b->direction;
}

/* How many claims of the order start by that moment. */
static inline uint32_t routes_place(const RouteNetwork *network, List order, int64_t moment) {
    uint32_t low = 0, count = order.count;
    for (; count > 1; count -= count / 2)
        low += claim_start(network, order.at[low + count / 2 - 1]) <= moment ? count / 2 : 0;
    return low + (count && claim_start(network, order.at[low]) <= moment);
}

#endif
