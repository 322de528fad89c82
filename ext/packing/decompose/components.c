#include "packing/decompose/components.h"

#include "base/assert.h"
#include "base/integers.h"
#include "packing/graph_build.h"
#include "packing/portfolio.h"
#include "packing/presolve/presolve.h"
#include "search/subtasks.h"

/* 12 bytes each, and the first split makes a copy. */
enum { MAX_GRAPH_WORDS = 64 << 20 };

/* Components are shared out among the threads in batches of at least so many items. */
enum { BATCH_ITEMS = 500 };

/* A tick on a graph whose rivals all lie further off than that counts for so many more. */
enum { NEAR_WORDS = 256, SCATTERED_SURCHARGE = 2 };

/* Some children of a component. Those that are closed are only in `bound` and `is_chosen`. */
typedef struct {
    Run components;
    int64_t bound;
    Technique solved_by;
    struct Component *open;
} ComponentBatch;

/* A component is searched until it is split, and from then on stands for its children. */
typedef struct Component {
    Pool pool; /* which holds the component itself too */
    Graph graph;
    Incumbent incumbent;
    const uint32_t *in_parent; /* by item */
    GraphPortfolio portfolio;
    Technique solved_by;
    struct Component *next;

    bool is_split;
    bool has_folded_much; /* and so its children may reduce further */
    Presolve presolve;
    Lists components;
    Word *start;          /* the choice that the reductions left */
    uint32_t *new_number; /* by item, in its component */
    bool *is_chosen;      /* by item; bytes, since batches write them side by side */
    ARRAY(ComponentBatch) batches;
    ARRAY(uint64_t) claims;
    bool has_open_child;
    uint32_t rounds; /* that its batches are to reach */
} Component;

static Component *component_create(Context *context) {
    Pool pool = {.context = context};
    Component *component = pool_zeroed(&pool, 1, sizeof *component);
    if (component) {
        component->pool = pool;
        graph_portfolio_init(&component->portfolio, &component->graph, &component->incumbent,
                             components_solve_nested);
        component->solved_by = TECHNIQUE_REDUCTIONS;
    }
    return component;
}

static void component_free(Component *component, Context *context) {
    for (size_t i = 0; i < component->batches.count; i++) {
        for (Component *child = component->batches.at[i].open, *next; child; child = next) {
            next = child->next;
            component_free(child, context);
        }
    }
    graph_portfolio_free(&component->portfolio, context);
    Pool pool = component->pool;
    pool.context = context;
    pool_clear(&pool);
}

/* Takes what a child has found. True if that closes it. */
static bool take_result(Component *component, ComponentBatch *batch, const Component *child) {
    for (uint32_t item = 0; item < child->graph.items.count; item++)
        component->is_chosen[child->in_parent[item]] = bitset_has(child->incumbent.chosen, item);
    batch->solved_by = (Technique)greatest(batch->solved_by, child->solved_by);
    if (!incumbent_is_proved(&child->incumbent))
        return false;
    batch->bound += child->incumbent.bound;
    return true;
}

/* A component that the budget has no time for keeps its choice, and the bound of its groups. */
static void settle_unsearched(Component *component, ComponentBatch *batch, List items) {
    int64_t heaviest = 0;
    for (uint32_t i = 0; i < items.count; i++) {
        uint32_t item = items.at[i];
        const uint32_t *group = component->graph.items.group;
        heaviest = greatest(heaviest, component->presolve.weight[item]);
        if (i + 1 == items.count || group[items.at[i + 1]] != group[item]) {
            batch->bound += heaviest;
            heaviest = 0;
        }
        component->is_chosen[item] = bitset_has(component->start, item);
    }
}

static bool fill_child(Component *child, const Component *component, List items, Budget *budget) {
    const Presolve *presolve = &component->presolve;
    Subset subset = {items, presolve->alive, presolve->weight, component->new_number,
                     presolve->partner};
    child->in_parent = items.at;
    return budget_spend(budget, 2000) &&
           graph_induce(&child->graph, &child->pool, &component->graph, &subset, budget) &&
           incumbent_restrict(&child->incumbent, &child->pool, &child->graph.items, items.at,
                              component->start);
}

static bool improve(Component *component, Solver *solver, uint32_t rounds);
static bool split(Component *component, Solver *solver, const Word *useful);

/* Most components are closed by their first round, and then never take memory together. */
static bool add_child(Component *component, ComponentBatch *batch, List items, Solver *solver) {
    Component *child = component_create(solver->budget.context);
    if (!child)
        return false;
    if (!fill_child(child, component, items, &solver->budget)) {
        settle_unsearched(component, batch, items);
    } else if ((!component->has_folded_much || split(child, solver, NULL)) &&
               improve(child, solver, 1) && !take_result(component, batch, child)) {
        child->next = batch->open;
        batch->open = child;
        return true;
    }
    component_free(child, solver->budget.context);
    return context_ok(solver->budget.context);
}

/* What is left of a component after the folds. */
static List with_weight(const Presolve *presolve, List component) {
    List left = {component.at, 0};
    for (uint32_t i = 0; i < component.count; i++)
        if (bitset_has(presolve->alive, component.at[i]) && presolve->weight[component.at[i]] > 0)
            left.at[left.count++] = component.at[i];
    return left;
}

static bool improve_batch(void *argument, uint32_t index, Solver *solver) {
    Component *component = argument;
    ComponentBatch *batch = &component->batches.at[index];
    for (; batch->components.first < batch->components.end; batch->components.first++) {
        List items = with_weight(&component->presolve,
                                 lists_get(&component->components, batch->components.first));
        if (items.count && !add_child(component, batch, items, solver))
            return false;
    }
    for (Component **link = &batch->open, *child; component->rounds > 1 && (child = *link);) {
        if (!improve(child, solver, component->rounds))
            return false;
        if (take_result(component, batch, child)) {
            *link = child->next;
            component_free(child, solver->budget.context);
        } else {
            link = &child->next;
        }
    }
    return true;
}

/* Unfolding can gain more than the offset, so the choice is weighed again. Batches without
 * an open child give up their claim on the budget. */
static void gather(Component *component) {
    const Items *items = &component->graph.items;
    int64_t bound = component->presolve.offset;
    component->has_open_child = false;
    for (size_t i = 0; i < component->batches.count; i++) {
        const ComponentBatch *batch = &component->batches.at[i];
        bound += batch->bound;
        component->has_open_child |= batch->open != NULL;
        component->solved_by = (Technique)greatest(component->solved_by, batch->solved_by);
        component->claims.at[i] = 0;
        for (const Component *child = batch->open; child; child = child->next) {
            bound += child->incumbent.bound;
            component->claims.at[i] += child->graph.items.count;
        }
    }
    memset(component->incumbent.chosen, 0, bitset_words(items->count) * sizeof(Word));
    for (uint32_t item = 0; item < items->count; item++)
        component->incumbent.chosen[item / 64] |= (Word)component->is_chosen[item] << item % 64;
    presolve_unfold(&component->presolve, &component->graph, component->incumbent.chosen);
    component->incumbent.value = items_weigh(items, component->incumbent.chosen);
    incumbent_tighten(&component->incumbent, bound);
    ASSERT(incumbent_is_sound(&component->incumbent, &component->graph));
}

static bool improve_batches(Component *component, Solver *solver, uint32_t rounds) {
    component->rounds = rounds;
    if (!subtasks_run(solver, (uint32_t)component->batches.count, component->claims.at,
                      improve_batch, component))
        return false;
    gather(component);
    return budget_spend(&solver->budget, component->graph.items.count) ||
           context_ok(solver->budget.context);
}

static bool reduce(Component *component, const Word *useful, Budget *budget) {
    size_t words = bitset_words(component->graph.items.count);
    if (!presolve_create(&component->presolve, &component->pool, &component->graph))
        return false;
    if (useful)
        bitset_and(component->presolve.alive, component->presolve.alive, useful, words);
    memcpy(component->start, component->incumbent.chosen, words * sizeof(Word));
    Budget share = budget_lend(
        budget, budget->left / (uint64_t)search_option(budget->context, OPTION_PRESOLVE_DIVISOR));
    bool ok = presolve_run(&component->presolve, &component->pool, &component->graph,
                           component->start, &share);
    budget_return(budget, &share);
    return ok;
}

static bool make_batches(Component *component) {
    for (uint32_t first = 0, end = 0; first < lists_count(&component->components); first = end) {
        uint64_t items = 0;
        while (end < lists_count(&component->components) && items < BATCH_ITEMS)
            items += lists_get(&component->components, end++).count;
        if (!array_push(&component->pool, &component->claims, items + BATCH_ITEMS) ||
            !array_push(&component->pool, &component->batches,
                        (ComponentBatch){.components = {first, end}}))
            return false;
    }
    return true;
}

/* Its components get their first round. */
static bool split(Component *component, Solver *solver, const Word *useful) {
    uint32_t count = component->graph.items.count, folds;
    component->is_split = true;
    component->start = bitset_create(&component->pool, count);
    component->new_number = pool_alloc(&component->pool, count, sizeof(uint32_t));
    component->is_chosen = pool_zeroed(&component->pool, count, sizeof(bool));
    if (!context_ok(component->pool.context) || !reduce(component, useful, &solver->budget) ||
        !graph_components(&component->components, &component->pool, &component->graph,
                          component->presolve.alive) ||
        !presolve_fold(&component->presolve, &component->pool, &component->graph, component->start,
                       &folds))
        return false;
    component->has_folded_much = folds > component->components.items.count / 32;
    graph_portfolio_free(&component->portfolio, component->pool.context);
    return make_batches(component) && improve_batches(component, solver, 1);
}

/* Goes on until every open search below the component has had this many rounds. */
static bool improve(Component *component, Solver *solver, uint32_t rounds) {
    GraphPortfolio *portfolio = &component->portfolio;
    component->pool.context = solver->budget.context;
    while (!component->is_split && portfolio->turns.round < rounds && solver->budget.left &&
           !incumbent_is_proved(&component->incumbent)) {
        const Word *useful;
        if (!graph_portfolio_round(portfolio, solver, &useful))
            return false;
        component->solved_by = portfolio->latest;
        if (useful && !split(component, solver, useful))
            return false;
    }
    return !component->is_split || component->rounds >= rounds ||
           incumbent_is_proved(&component->incumbent) || improve_batches(component, solver, rounds);
}

bool components_solve(Solver *solver, const Graph *graph, Incumbent *incumbent,
                      Technique *solved_by) {
    Component *root = component_create(solver->budget.context);
    if (!root)
        return false;
    solver->item_count = graph->items.count;
    root->graph = *graph;
    root->incumbent = *incumbent;
    bool ok = split(root, solver, NULL);
    for (uint32_t rounds = 2; ok; rounds++) {
        solver_report(solver, root->incumbent.value, root->incumbent.bound);
        if (!solver->budget.left || incumbent_is_proved(&root->incumbent) || !root->has_open_child)
            break;
        ok = improve(root, solver, rounds);
    }
    *incumbent = root->incumbent;
    *solved_by = root->solved_by;
    component_free(root, solver->budget.context);
    return ok;
}

bool components_solve_nested(Solver *solver, const Graph *graph, Incumbent *incumbent) {
    Technique solved_by;
    Solver inner = {solver->budget, TECHNIQUE_ANY, random_next(&solver->random), .is_nested = true};
    bool ok = components_solve(&inner, graph, incumbent, &solved_by);
    solver->budget = inner.budget;
    return ok;
}

/* The part of the rivals that lie alone and far from their item. Each is a miss of the cache, which
 * no technique's count of ticks knows of. */
static double scatter_of(const Graph *graph) {
    size_t scattered = 0;
    for (uint32_t item = 0; graph->items.count > NEAR_WORDS * 64 && item < graph->items.count;
         item++) {
        BitRow rivals = graph_rivals(graph, item);
        for (uint32_t i = 0; i < rivals.count; i++)
            scattered += !(rivals.bits[i] & (rivals.bits[i] - 1)) &&
                         (rivals.place[i] > item / 64 + NEAR_WORDS ||
                          rivals.place[i] + NEAR_WORDS < item / 64);
    }
    return (double)scattered / (double)(graph->rivals.bits.count + 1);
}

static bool solve_at_its_pace(Solver *solver, const Graph *graph, Incumbent *incumbent,
                              Technique *solved_by) {
    double surcharge = SCATTERED_SURCHARGE * scatter_of(graph);
    Budget held = budget_lend(
        &solver->budget, (uint64_t)((double)solver->budget.left * surcharge / (1 + surcharge)));
    uint64_t had = solver->budget.left;
    bool ok = components_solve(solver, graph, incumbent, solved_by);
    budget_lend(&held, solver->budget.left
                           ? (uint64_t)((double)(had - solver->budget.left) * surcharge)
                           : held.left);
    budget_return(&solver->budget, &held);
    return ok;
}

bool components_solve_packing(Solver *solver, const Packing *packing, Incumbent *incumbent,
                              Technique *solved_by) {
    Pool pool = {.context = solver->budget.context};
    Graph graph;
    bool ok = graph_build(&graph, &pool, packing, MAX_GRAPH_WORDS, &solver->budget) &&
              solve_at_its_pace(solver, &graph, incumbent, solved_by);
    pool_clear(&pool);
    return ok;
}
