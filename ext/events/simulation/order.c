/* A depth-first search against the arcs, from each node in the order of time. */
#include "events/simulation/order.h"

#include "base/sort.h"
#include "base/text.h"

enum { MOST_TRAINS_SHOWN = 4 };

typedef enum { NODE_NEW, NODE_ON_PATH, NODE_SORTED } NodeState;

typedef struct {
    NetworkOrder *order;
    const DelayNetwork *network;
    Pool *pool, *scratch;
    uint8_t *state;
    uint32_t *seen; /* by node: how many of those before it */
    Indices path;
} NetworkSorter;

static bool group(NetworkSorter *sorter) {
    const DelayNetwork *network = sorter->network;
    uint32_t count = (uint32_t)network->events.count;
    uint32_t *nodes = pool_indices(sorter->scratch, count);
    uint32_t *heads = pool_indices(sorter->scratch, network->arcs.count);
    if (!nodes || !heads)
        return false;
    for (uint32_t event = 0; event < count; event++)
        nodes[event] = network->events.at[event].node;
    for (size_t i = 0; i < network->arcs.count; i++)
        heads[i] = nodes[network->arcs.at[i].to];
    return lists_group(&sorter->order->members, sorter->pool, nodes, count, count) &&
           lists_group(&sorter->order->entering, sorter->pool, heads, network->arcs.count, count);
}

/* Within a node, only what takes time is a cycle. */
static bool add_before(NetworkSorter *sorter, uint32_t node, uint32_t event, bool takes_time) {
    uint32_t from = sorter->network->events.at[event].node;
    return (from == node && !takes_time) || lists_add(&sorter->order->before, sorter->pool, from);
}

static bool list_before(NetworkSorter *sorter, uint32_t node) {
    const DelayNetwork *network = sorter->network;
    List members = lists_get(&sorter->order->members, node);
    List arcs = lists_get(&sorter->order->entering, node);
    bool ok = context_work(sorter->pool->context, 10 + 10 * ((uint64_t)members.count + arcs.count));
    if (node_is_fixed(sorter->order, network, node))
        members.count = arcs.count = 0;
    for (const uint32_t *event = members.at; ok && members.count--; event++)
        ok = !event_continues(network, *event) ||
             add_before(sorter, node, *event - 1, network->events.at[*event].min_gap > 0);
    for (const uint32_t *arc = arcs.at; ok && arcs.count--; arc++)
        ok = add_before(sorter, node, network->arcs.at[*arc].from, network->arcs.at[*arc].gap > 0);
    return ok && lists_close(&sorter->order->before, sorter->pool);
}

static bool refuse_cycle(const NetworkSorter *sorter, uint32_t first) {
    const DelayNetwork *network = sorter->network;
    Text text = {.pool = sorter->scratch};
    size_t place = sorter->path.count - 1;
    while (sorter->path.at[place] != first)
        place--;
    for (uint32_t shown = 0, last = NONE; place < sorter->path.count; place++) {
        const SimulatedEvent *event = &network->events.at[sorter->path.at[place]];
        if (event->train == last || shown++ >= MOST_TRAINS_SHOWN)
            continue;
        text_add_item(&text, ", ", ids_show(network->train_names, last = event->train).text);
        text_add_string(&text, " at ");
        text_add_string(&text,
                        ids_show(network->stations, network->rows.at[event->row].station).text);
    }
    return context_fail(sorter->pool->context, FAULT_DISAGREEING_ROWS,
                        "the planned order cannot be kept, since trains wait for each other: "
                        "%s" HINT "Resolve the conflicts first<, with reschedule or "
                        "reschedule_holds>",
                        text_string(&text));
}

static bool sort_from(NetworkSorter *sorter, uint32_t root) {
    Indices *path = &sorter->path, *sorted = &sorter->order->sorted;
    if (sorter->state[root] == NODE_NEW)
        path->at[path->count++] = root;
    while (path->count && context_work(sorter->pool->context, 10)) {
        uint32_t node = path->at[path->count - 1];
        List before = lists_get(&sorter->order->before, node);
        sorter->state[node] = NODE_ON_PATH;
        if (sorter->seen[node] == before.count) {
            sorter->state[node] = NODE_SORTED;
            sorted->at[sorted->count++] = path->at[--path->count];
            continue;
        }
        uint32_t next = before.at[sorter->seen[node]++];
        if (sorter->state[next] == NODE_ON_PATH)
            return refuse_cycle(sorter, next);
        if (sorter->state[next] == NODE_NEW)
            path->at[path->count++] = next;
    }
    return context_ok(sorter->pool->context);
}

static bool sort_all(NetworkSorter *sorter) {
    const DelayNetwork *network = sorter->network;
    uint32_t count = (uint32_t)network->events.count;
    Keyed *by_time = pool_alloc(sorter->scratch, count, sizeof *by_time);
    sorter->state = pool_zeroed(sorter->scratch, count, sizeof *sorter->state);
    sorter->seen = pool_zeroed(sorter->scratch, count, sizeof *sorter->seen);
    bool ok = by_time && sorter->state && sorter->seen &&
              array_reserve(sorter->scratch, &sorter->path, count) &&
              array_reserve(sorter->pool, &sorter->order->sorted, count) && group(sorter);
    for (uint32_t event = 0; ok && event < count; event++) {
        by_time[event] = (Keyed){network->events.at[event].planned, network->events.at[event].node};
        ok = list_before(sorter, event);
    }
    ok = ok && sort_by_key(sorter->pool->context, by_time, count, sizeof *by_time);
    for (uint32_t i = 0; ok && i < count; i++)
        ok = sort_from(sorter, by_time[i].index);
    return ok;
}

bool network_order_find(NetworkOrder *order, Pool *pool, const DelayNetwork *network) {
    Pool scratch = {.context = pool->context};
    *order = (NetworkOrder){0};
    bool ok = sort_all(&(NetworkSorter){order, network, pool, .scratch = &scratch});
    pool_clear(&scratch);
    return ok;
}
