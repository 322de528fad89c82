#include "graph/two_sat.h"

#include "base/prefetch.h"

enum { FEW = 4 };

bool formula_forbid(Formula *formula, uint32_t a, uint32_t b) {
    return array_push(formula->pool, &formula->forbidden, a) &&
           array_push(formula->pool, &formula->forbidden, b);
}

/* Literals are taken a few at a time. Those are forbidden in pairs, and a new variable then stands
 * for them among the next few. */
bool formula_at_most_one(Formula *formula, List literals) {
    uint32_t few[FEW], count = 0;
    bool ok = true;
    for (uint32_t i = 0; ok && i < literals.count; i++) {
        if (count == FEW) {
            uint32_t any = 2 * formula->variable_count++;
            while (ok && count)
                ok = formula_forbid(formula, few[--count], any ^ 1);
            few[0] = any;
            count = 1;
        }
        for (uint32_t k = 0; ok && k < count; k++)
            ok = formula_forbid(formula, few[k], literals.at[i]);
        few[count++] = literals.at[i];
        ok = ok && context_work(formula->pool->context, 20);
    }
    return ok;
}

/* A literal on the way down from the root of the search. */
typedef struct {
    uint32_t literal, low;
    List untried;
} Frame;

typedef struct {
    Pool *pool;
    Lists implied; /* by literal */

    /* By literal: 0, then the number of its visit, then that of its component. Components count
     * down from the top, sinks first, and so never lower a `low` (Pearce). One number keeps the
     * array small, and following an arc is all cache misses. */
    uint32_t *mark;
    uint32_t visits, component;
    uint32_t *stack, depth;
    Frame *frames;
} Implications;

static Frame enter(Implications *graph, uint32_t literal) {
    graph->stack[graph->depth++] = literal;
    graph->mark[literal] = ++graph->visits;
    List implied = lists_get(&graph->implied, literal);
    for (uint32_t i = 0; i < implied.count; i++) {
        PREFETCH(&graph->mark[implied.at[i]]);
        PREFETCH(&graph->implied.ends.at[implied.at[i]]);
    }
    return (Frame){literal, graph->visits, implied};
}

static void leave(Implications *graph, const Frame *frame) {
    if (frame->low < graph->mark[frame->literal])
        return;
    graph->component--;
    while (graph->mark[frame->literal] != graph->component)
        graph->mark[graph->stack[--graph->depth]] = graph->component;
}

/* Tarjan's search, without recursion: a chain of implications can be millions long. */
static bool visit(Implications *graph, uint32_t root) {
    Frame *frame = graph->frames;
    for (*frame = enter(graph, root); context_work(graph->pool->context, 10);) {
        uint32_t low;
        if (frame->untried.count) {
            uint32_t next = frame->untried.at[--frame->untried.count];
            low = graph->mark[next];
            if (!low) {
                *++frame = enter(graph, next);
                continue;
            }
        } else {
            leave(graph, frame);
            if (frame == graph->frames)
                return true;
            low = frame->low;
            frame--;
        }
        frame->low = low < frame->low ? low : frame->low;
    }
    return false;
}

static bool find_components(Implications *graph, const Formula *formula) {
    uint32_t count = 2 * formula->variable_count;
    const Indices *pairs = &formula->forbidden;
    graph->mark = pool_zeroed(graph->pool, count, sizeof *graph->mark);
    graph->stack = pool_alloc(graph->pool, count, sizeof *graph->stack);
    graph->frames = pool_alloc(graph->pool, count, sizeof *graph->frames);
    if (!graph->mark || !graph->stack || !graph->frames ||
        !lists_group(&graph->implied, graph->pool, pairs->at, pairs->count, count))
        return false;
    uint32_t *arcs = graph->implied.items.at;
    for (size_t i = 0; i < pairs->count; i++)
        arcs[i] = pairs->at[arcs[i] ^ 1] ^ 1;
    for (uint32_t literal = 0; literal < count; literal++)
        if (!graph->mark[literal] && !visit(graph, literal))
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
    Implications graph = {.pool = formula->pool, .component = NONE};
    uint32_t count = 2 * formula->variable_count;
    *variables = bitset_create(graph.pool, formula->variable_count);
    if (!*variables || !find_components(&graph, formula))
        return VERDICT_UNKNOWN;
    for (uint32_t even = 0; even < count; even += 2)
        if (graph.mark[even] == graph.mark[even + 1])
            return add_chain(&graph, even, *variables) && add_chain(&graph, even + 1, *variables)
                       ? VERDICT_NO
                       : VERDICT_UNKNOWN;
    for (uint32_t even = 0; even < count; even += 2)
        if (graph.mark[even + 1] > graph.mark[even])
            bitset_add(*variables, even / 2);
    return VERDICT_YES;
}
