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

/* A literal with those that it implies. To follow an arc is a cache miss, so all that is known of a
 * literal lies together, and an arc holds the place of its end among the words of all of them. */
typedef struct {
    /* 0, then the number of its visit, then that of its component. Components count down from the
     * top, sinks first, and so never lower a `low` (Pearce). */
    uint32_t mark;
    uint32_t count;
    uint32_t implied[];
} Literal;

enum { LITERAL_WORDS = sizeof(Literal) / sizeof(uint32_t) };

/* A literal on the way down from the root of the search. */
typedef struct {
    uint32_t place, low, untried;
} Frame;

typedef struct {
    Pool *pool;
    uint32_t literal_count;
    uint32_t *words;
    uint32_t *place; /* by literal */
    uint32_t visits, component;
    uint32_t *stack, depth;
    Frame *frames;
} Implications;

static Literal *literal_at(const Implications *graph, uint32_t place) {
    return (Literal *)&graph->words[place];
}

static uint32_t component_of(const Implications *graph, uint32_t literal) {
    return literal_at(graph, graph->place[literal])->mark;
}

static bool build(Implications *graph, const Indices *pairs) {
    uint32_t count = graph->literal_count;
    uint32_t *place = graph->place = pool_zeroed(graph->pool, count, sizeof *place);
    graph->words =
        pool_zeroed(graph->pool, (size_t)count * LITERAL_WORDS + pairs->count, sizeof(uint32_t));
    if (!place || !graph->words)
        return false;
    for (size_t i = 0; i < pairs->count; i++)
        place[pairs->at[i]]++;
    for (uint32_t literal = 0, next = 0; literal < count; literal++) {
        uint32_t size = LITERAL_WORDS + place[literal];
        place[literal] = next;
        next += size;
    }
    for (size_t i = 0; i < pairs->count; i++) {
        if (pairs->count - i > PREFETCH_AHEAD)
            PREFETCH(literal_at(graph, place[pairs->at[i + PREFETCH_AHEAD]]));
        Literal *literal = literal_at(graph, place[pairs->at[i]]);
        literal->implied[literal->count++] = place[pairs->at[i ^ 1] ^ 1];
        if (!context_work(graph->pool->context, 5))
            return false;
    }
    return context_work(graph->pool->context, count);
}

static Frame enter(Implications *graph, uint32_t place) {
    Literal *literal = literal_at(graph, place);
    graph->stack[graph->depth++] = place;
    literal->mark = ++graph->visits;
    for (uint32_t i = 0; i < literal->count; i++)
        PREFETCH(literal_at(graph, literal->implied[i]));
    return (Frame){place, graph->visits, literal->count};
}

static void leave(Implications *graph, const Frame *frame) {
    const Literal *literal = literal_at(graph, frame->place);
    if (frame->low < literal->mark)
        return;
    graph->component--;
    while (literal->mark != graph->component)
        literal_at(graph, graph->stack[--graph->depth])->mark = graph->component;
}

/* Tarjan's search, without recursion: a chain of implications can be millions long. */
static bool visit(Implications *graph, uint32_t root) {
    Frame *frame = graph->frames;
    for (*frame = enter(graph, root); context_work(graph->pool->context, 10);) {
        uint32_t low;
        if (frame->untried) {
            uint32_t next = literal_at(graph, frame->place)->implied[--frame->untried];
            low = literal_at(graph, next)->mark;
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

static bool find_components(Implications *graph) {
    uint32_t count = graph->literal_count;
    graph->stack = pool_alloc(graph->pool, count, sizeof *graph->stack);
    graph->frames = pool_alloc(graph->pool, count, sizeof *graph->frames);
    if (!graph->stack || !graph->frames)
        return false;
    for (uint32_t literal = 0; literal < count; literal++)
        if (!component_of(graph, literal) && !visit(graph, graph->place[literal]))
            return false;
    return true;
}

/* Adds the variables of a shortest chain from a literal to its opposite. There must be one, and
 * each literal's mark must be its own number. */
static bool add_chain(const Implications *graph, uint32_t from, Word *variables) {
    uint32_t *before = pool_indices(graph->pool, graph->literal_count);
    uint32_t *queue = graph->stack, head = 0, tail = 0;
    if (!before)
        return false;
    before[from] = queue[tail++] = from;
    while (before[from ^ 1] == NONE) {
        const Literal *literal = literal_at(graph, graph->place[queue[head++]]);
        for (uint32_t i = 0; i < literal->count; i++) {
            uint32_t next = literal_at(graph, literal->implied[i])->mark;
            if (before[next] == NONE)
                before[queue[tail++] = next] = literal->mark;
        }
        if (!context_work(graph->pool->context, 10 + 5 * (uint64_t)literal->count))
            return false;
    }
    for (uint32_t literal = from ^ 1; literal != from; literal = before[literal])
        bitset_add(variables, literal / 2);
    return true;
}

static Verdict refute(Implications *graph, uint32_t even, Word *variables) {
    for (uint32_t literal = 0; literal < graph->literal_count; literal++)
        literal_at(graph, graph->place[literal])->mark = literal;
    return add_chain(graph, even, variables) && add_chain(graph, even + 1, variables)
               ? VERDICT_NO
               : VERDICT_UNKNOWN;
}

Verdict two_sat(const Formula *formula, Word **variables) {
    uint32_t count = 2 * formula->variable_count;
    Implications graph = {formula->pool, count, .component = NONE};
    *variables = bitset_create(graph.pool, formula->variable_count);
    if (!*variables || !build(&graph, &formula->forbidden) || !find_components(&graph))
        return VERDICT_UNKNOWN;
    for (uint32_t even = 0; even < count; even += 2)
        if (component_of(&graph, even) == component_of(&graph, even + 1))
            return refute(&graph, even, *variables);
    for (uint32_t even = 0; even < count; even += 2)
        if (component_of(&graph, even + 1) > component_of(&graph, even))
            bitset_add(*variables, even / 2);
    return VERDICT_YES;
}
