#include "packing/heuristic/crossover.h"

#include "base/integers.h"
#include "search/progress.h"

enum { STEPS_PER_ARC = 300 };

/* An item of one of the choices only. Weight flows from the incumbent's to the other's. */
typedef struct {
    int64_t spare; /* of its weight */
    uint32_t item;
    uint32_t first_arc;  /* or NONE */
    uint32_t reached_by; /* an arc, NONE, or SOURCE */
    bool is_own;
} FlowVertex;

/* Arcs 2i and 2i + 1 are each other's reverse, and the even one leaves the incumbent's item. */
typedef struct {
    int64_t room;
    uint32_t to, next;
} FlowArc;

#define SOURCE (NONE - 1)

typedef struct {
    const Graph *graph;
    Pool pool;
    ARRAY(FlowVertex) vertices;
    ARRAY(FlowArc) arcs;
    uint32_t *vertex_of; /* by item */
    uint32_t *queue;
    Word *own; /* the items that only the incumbent has */
    uint64_t work;
} FlowNetwork;

static bool add_arc(FlowNetwork *network, uint32_t from, uint32_t to, int64_t room) {
    uint32_t next = network->vertices.at[from].first_arc;
    network->vertices.at[from].first_arc = (uint32_t)network->arcs.count;
    return array_push(&network->pool, &network->arcs, (FlowArc){room, to, next});
}

static bool link(FlowNetwork *network, uint32_t own_item, uint32_t other) {
    uint32_t own = network->vertex_of[own_item];
    network->work += 15;
    return add_arc(network, own, other, MAX_TOTAL_WEIGHT + 1) && add_arc(network, other, own, 0);
}

/* The sibling comes last, and so is tried first: it takes most of the flow. */
static bool link_to_own(FlowNetwork *network, uint32_t vertex) {
    uint32_t item = network->vertices.at[vertex].item;
    BitRow rivals = graph_rivals(network->graph, item);
    Run siblings = graph_siblings(network->graph, item);
    for (BitWalk walk = bit_walk(rivals, network->own); bit_walk_next(&walk);)
        if (!link(network, walk.bit, vertex))
            return false;
    uint32_t sibling = bitset_first_in(network->own, siblings.first, siblings.end);
    network->work += 20 + rivals.count;
    return (sibling == NONE || link(network, sibling, vertex)) &&
           context_work(network->pool.context, rivals.count);
}

static bool build(FlowNetwork *network, const Word *chosen, const Word *other) {
    const Items *items = &network->graph->items;
    network->vertex_of = pool_alloc(&network->pool, items->count, sizeof(uint32_t));
    network->own = pool_alloc(&network->pool, bitset_words(items->count), sizeof(Word));
    if (!network->vertex_of || !network->own)
        return false;
    for (uint32_t word = 0; word < bitset_words(items->count); word++, network->work++) {
        network->own[word] = chosen[word] & ~other[word];
        for (Word left = chosen[word] ^ other[word]; left; left &= left - 1) {
            uint32_t item = word * 64 + lowest_bit(left);
            network->vertex_of[item] = (uint32_t)network->vertices.count;
            if (!array_push(
                    &network->pool, &network->vertices,
                    (FlowVertex){items->weight[item], item, NONE, NONE, bitset_has(chosen, item)}))
                return false;
        }
    }
    for (uint32_t vertex = 0; vertex < network->vertices.count; vertex++)
        if (!network->vertices.at[vertex].is_own && !link_to_own(network, vertex))
            return false;
    network->queue = pool_alloc(&network->pool, network->vertices.count, sizeof(uint32_t));
    return network->queue != NULL;
}

/* Sends what it can along the way on which a vertex was reached. */
static void augment(FlowNetwork *network, FlowVertex *end) {
    FlowVertex *vertices = network->vertices.at, *start = end;
    FlowArc *arcs = network->arcs.at;
    int64_t amount = end->spare;
    for (; amount && start->reached_by != SOURCE; network->work += 3) {
        amount = least(amount, arcs[start->reached_by].room);
        start = &vertices[arcs[start->reached_by ^ 1].to];
    }
    amount = least(amount, start->spare);
    start->spare -= amount;
    end->spare -= amount;
    for (; amount && end != start; end = &vertices[arcs[end->reached_by ^ 1].to]) {
        arcs[end->reached_by].room -= amount;
        arcs[end->reached_by ^ 1].room += amount;
    }
}

/* One search in breadth from all the incumbent's items that have weight to spare. Returns whether
 * it reached one of the other's that has. */
static bool send_flow(FlowNetwork *network, uint64_t most_work) {
    FlowVertex *vertices = network->vertices.at;
    uint32_t count = 0;
    bool has_sent = false;
    for (uint32_t i = 0; i < network->vertices.count; i++, network->work += 2) {
        vertices[i].reached_by = vertices[i].is_own && vertices[i].spare ? SOURCE : NONE;
        network->queue[count] = i;
        count += vertices[i].reached_by == SOURCE;
    }
    for (uint32_t next = 0; next < count && network->work < most_work; next++) {
        for (uint32_t i = vertices[network->queue[next]].first_arc; i != NONE;
             i = network->arcs.at[i].next, network->work += 5) {
            FlowArc arc = network->arcs.at[i];
            if (!arc.room || vertices[arc.to].reached_by != NONE)
                continue;
            vertices[arc.to].reached_by = i;
            network->queue[count++] = arc.to;
            if (!vertices[arc.to].is_own && vertices[arc.to].spare) {
                augment(network, &vertices[arc.to]);
                has_sent = true;
            }
        }
    }
    return has_sent;
}

/* The best choice has the incumbent's items that are reached, and the other's that are not. */
static void take_cut(const FlowNetwork *network, Incumbent *incumbent) {
    for (size_t i = 0; i < network->vertices.count; i++) {
        const FlowVertex *vertex = &network->vertices.at[i];
        int64_t weight = network->graph->items.weight[vertex->item];
        if (vertex->reached_by != NONE)
            continue;
        incumbent->chosen[vertex->item / 64] ^= (Word)1 << vertex->item % 64;
        incumbent->value += vertex->is_own ? -weight : weight;
    }
}

/* False if that takes too long. */
static bool find_cut(FlowNetwork *network) {
    uint64_t most_work =
        network->work + STEPS_PER_ARC * (network->arcs.count + network->vertices.count + 1);
    search_count(network->pool.context, COUNTER_CROSSOVERS, 1);
    while (send_flow(network, most_work) && network->work < most_work &&
           context_work(network->pool.context, network->vertices.count)) {
    }
    return network->work < most_work && context_ok(network->pool.context);
}

bool crossover(const Graph *graph, Incumbent *incumbent, const Word *other, Budget *budget) {
    FlowNetwork network = {graph, {.context = budget->context}, .work = 500};
    if (search_option(budget->context, OPTION_CROSSOVER) &&
        build(&network, incumbent->chosen, other) && find_cut(&network))
        take_cut(&network, incumbent);
    else
        incumbent_offer(incumbent, &graph->items, other, items_weigh(&graph->items, other));
    pool_clear(&network.pool);
    budget_spend(budget, network.work);
    return context_ok(budget->context);
}
