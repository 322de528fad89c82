#include "graph/two_sat.h"

bool formula_forbid(Formula *formula, uint32_t a, uint32_t b) {
    return array_push(formula->pool, &formula->forbidden, a) &&
           array_push(formula->pool, &formula->forbidden, b);
}

bool formula_at_most_one(Formula *formula, List literals) {
    uint32_t earlier = literals.count ? literals.at[0] : NONE; /* holds if an earlier one does */
    for (uint32_t i = 1; i < literals.count; i++) {
        if (!formula_forbid(formula, earlier, literals.at[i]))
            return false;
        if (i + 1 == literals.count)
            break;
        uint32_t so_far = 2 * formula->variable_count++;
        if (!formula_forbid(formula, earlier, so_far ^ 1) ||
            !formula_forbid(formula, literals.at[i], so_far ^ 1) ||
            !context_work(formula->pool->context, 20))
            return false;
        earlier = so_far;
    }
    return context_work(formula->pool->context, 10);
}

typedef struct {
    uint32_t number; /* in the order of visits, from 1 */
    uint32_t low, parent, next_arc;
    uint32_t component; /* from 1, sinks first */
} Node;

typedef struct {
    Pool *pool;
    Lists implied; /* by literal */
    Node *nodes;
    uint32_t *stack;
    uint32_t depth, visits, components;
} Implications;

static uint32_t enter(Implications *graph, uint32_t literal, uint32_t parent) {
    graph->visits++;
    graph->nodes[literal] = (Node){graph->visits, graph->visits, parent, 0, 0};
    return graph->stack[graph->depth++] = literal;
}

static uint32_t leave(Implications *graph, uint32_t literal) {
    const Node *node = &graph->nodes[literal];
    if (node->low == node->number) {
        graph->components++;
        while (!node->component)
            graph->nodes[graph->stack[--graph->depth]].component = graph->components;
    } else if (node->low < graph->nodes[node->parent].low) {
        graph->nodes[node->parent].low = node->low;
    }
    return node->parent;
}

/* Tarjan's search, without recursion: a chain of implications can be millions long. */
static bool visit(Implications *graph, uint32_t root) {
    for (uint32_t literal = enter(graph, root, NONE); literal != NONE;) {
        Node *node = &graph->nodes[literal];
        List implied = lists_get(&graph->implied, literal);
        if (!context_work(graph->pool->context, 10))
            return false;
        if (node->next_arc == implied.count) {
            literal = leave(graph, literal);
            continue;
        }
        uint32_t next = implied.at[node->next_arc++];
        const Node *other = &graph->nodes[next];
        if (!other->number)
            literal = enter(graph, next, literal);
        else if (!other->component && other->number < node->low)
            node->low = other->number;
    }
    return true;
}

static bool find_components(Implications *graph, const Formula *formula) {
    uint32_t count = 2 * formula->variable_count;
    const Indices *pairs = &formula->forbidden;
    graph->nodes = pool_zeroed(graph->pool, count, sizeof *graph->nodes);
    graph->stack = pool_alloc(graph->pool, count, sizeof *graph->stack);
    if (!graph->nodes || !graph->stack ||
        !lists_group(&graph->implied, graph->pool, pairs->at, pairs->count, count))
        return false;
    uint32_t *arcs = graph->implied.items.at;
    for (size_t i = 0; i < pairs->count; i++)
        arcs[i] = pairs->at[arcs[i] ^ 1] ^ 1;
    for (uint32_t literal = 0; literal < count; literal++)
        if (!graph->nodes[literal].number && !visit(graph, literal))
            return false;
    return true;
}

/* Adds the variables of a shortest chain from a literal to its opposite. There must be one. */
static bool add_chain(const Implications *graph, uint32_t from, Word *variables) {
    uint32_t *before = pool_indices(graph->pool, lists_count(&graph->implied));
    uint32_t *queue = graph->stack, head = 0, tail = 0;
    if (!before)
        return false;
    before[from] = queue[tail++] = from;
    while (before[from ^ 1] == NONE) {
        uint32_t literal = queue[head++];
        List implied = lists_get(&graph->implied, literal);
        for (uint32_t i = 0; i < implied.count; i++)
            if (before[implied.at[i]] == NONE)
                before[queue[tail++] = implied.at[i]] = literal;
        if (!context_work(graph->pool->context, 10 + 5 * (uint64_t)implied.count))
            return false;
    }
    for (uint32_t literal = from ^ 1; literal != from; literal = before[literal])
        bitset_add(variables, literal / 2);
    return true;
}

Verdict two_sat(const Formula *formula, Word **variables) {
    Implications graph = {.pool = formula->pool};
    uint32_t count = 2 * formula->variable_count;
    *variables = bitset_create(graph.pool, formula->variable_count);
    if (!*variables || !find_components(&graph, formula))
        return VERDICT_UNKNOWN;
    for (uint32_t even = 0; even < count; even += 2)
        if (graph.nodes[even].component == graph.nodes[even + 1].component)
            return add_chain(&graph, even, *variables) && add_chain(&graph, even + 1, *variables)
                       ? VERDICT_NO
                       : VERDICT_UNKNOWN;
    for (uint32_t even = 0; even < count; even += 2)
        if (graph.nodes[even + 1].component < graph.nodes[even].component)
            bitset_add(*variables, even / 2);
    return VERDICT_YES;
}
