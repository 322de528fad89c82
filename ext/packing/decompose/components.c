#include "packing/decompose/components.h"

#include "base/integers.h"
#include "packing/graph_build.h"
#include "packing/portfolio.h"
#include "packing/presolve/folding.h"
#include "search/subtasks.h"

/* 12 bytes each, and the first split makes a copy. */
enum { MAX_GRAPH_WORDS = 64 << 20 };

/* Components are shared out among the threads in bundles of at least so many items. */
enum { BUNDLE_ITEMS = 500 };

struct Component;

/* Some components of a part. Those that are done with are only in its bound and the part's marks.
 */
typedef struct {
    Run components;
    int64_t bound;
    Technique solved_by;
    struct Component *open;
} ComponentBatch;

/* A part is searched until it is split, and from then on stands for its children. */
typedef struct Component {
    Pool pool; /* which holds the part itself too */
    Graph graph;
    Incumbent incumbent;
    const uint32_t *in_parent; /* by item */
    Search search;
    Technique solved_by;
    struct Component *next;

    bool is_split;
    bool has_folded_much; /* and so its children may reduce further */
    Reduction reduction;
    Lists components;
    Word *start;          /* the choice that the reductions left */
    uint32_t *new_number; /* by item, in its component */
    bool *is_chosen;      /* by item; bytes, since bundles write them side by side */
    ARRAY(ComponentBatch) bundles;
    ARRAY(uint64_t) claims;
    uint32_t rounds; /* that its bundles are to reach */
} Component;

static Component *part_create(Context *context) {
    Pool pool = {.context = context};
    Component *part = pool_zeroed(&pool, 1, sizeof *part);
    if (part) {
        part->pool = pool;
        part->search = search_create(&part->graph, &part->incumbent);
        part->solved_by = TECHNIQUE_REDUCTIONS;
    }
    return part;
}

static void part_free(Component *part, Context *context) {
    for (size_t i = 0; i < part->bundles.count; i++) {
        for (Component *child = part->bundles.at[i].open, *next; child; child = next) {
            next = child->next;
            part_free(child, context);
        }
    }
    search_free(&part->search, context);
    Pool pool = part->pool;
    pool.context = context;
    pool_clear(&pool);
}

/* Takes what a child has found. True if that closes it. */
static bool take_result(Component *part, ComponentBatch *bundle, const Component *child) {
    for (uint32_t item = 0; item < child->graph.items.count; item++)
        part->is_chosen[child->in_parent[item]] = bitset_has(child->incumbent.chosen, item);
    bundle->solved_by = (Technique)greatest(bundle->solved_by, child->solved_by);
    if (!incumbent_is_proved(&child->incumbent))
        return false;
    bundle->bound += child->incumbent.bound;
    return true;
}

/* A component that the budget has no time for keeps its choice, and the bound of its groups. */
static void settle_unsearched(Component *part, ComponentBatch *bundle, List items) {
    int64_t heaviest = 0;
    for (uint32_t i = 0; i < items.count; i++) {
        uint32_t item = items.at[i];
        const uint32_t *group = part->graph.items.group;
        heaviest = greatest(heaviest, part->reduction.weight[item]);
        if (i + 1 == items.count || group[items.at[i + 1]] != group[item]) {
            bundle->bound += heaviest;
            heaviest = 0;
        }
        part->is_chosen[item] = bitset_has(part->start, item);
    }
}

static bool fill_child(Component *child, const Component *part, List items, Budget *budget) {
    const Reduction *reduction = &part->reduction;
    Subset subset = {items, reduction->alive, reduction->weight, part->new_number,
                     reduction->partner};
    child->in_parent = items.at;
    return budget_spend(budget, 2000) &&
           graph_induce(&child->graph, &child->pool, &part->graph, &subset, budget) &&
           incumbent_restrict(&child->incumbent, &child->pool, &child->graph.items, items.at,
                              part->start);
}

static bool improve(Component *part, Solver *solver, uint32_t rounds);
static bool split(Component *part, Solver *solver, const Word *useful);

/* Most components are closed by their first round, and then never take memory together. */
static bool add_child(Component *part, ComponentBatch *bundle, List items, Solver *solver) {
    Component *child = part_create(solver->budget.context);
    if (!child)
        return false;
    if (!fill_child(child, part, items, &solver->budget)) {
        settle_unsearched(part, bundle, items);
    } else if ((!part->has_folded_much || split(child, solver, NULL)) &&
               improve(child, solver, 1) && !take_result(part, bundle, child)) {
        child->next = bundle->open;
        bundle->open = child;
        return true;
    }
    part_free(child, solver->budget.context);
    return context_ok(solver->budget.context);
}

/* What is left of a component after the folds. */
static List with_weight(const Reduction *reduction, List component) {
    List left = {component.at, 0};
    for (uint32_t i = 0; i < component.count; i++)
        if (bitset_has(reduction->alive, component.at[i]) && reduction->weight[component.at[i]] > 0)
            left.at[left.count++] = component.at[i];
    return left;
}

static bool improve_bundle(void *argument, uint32_t index, Solver *solver) {
    Component *part = argument;
    ComponentBatch *bundle = &part->bundles.at[index];
    for (; bundle->components.first < bundle->components.end; bundle->components.first++) {
        List items =
            with_weight(&part->reduction, lists_get(&part->components, bundle->components.first));
        if (items.count && !add_child(part, bundle, items, solver))
            return false;
    }
    for (Component **link = &bundle->open, *child; part->rounds > 1 && (child = *link);) {
        if (!improve(child, solver, part->rounds))
            return false;
        if (take_result(part, bundle, child)) {
            *link = child->next;
            part_free(child, solver->budget.context);
        } else {
            link = &child->next;
        }
    }
    return true;
}

/* Unfolding can gain more than the banked weight, so the choice is weighed again. Bundles without
 * an open child give up their claim on the budget. */
static void gather(Component *part) {
    const Items *items = &part->graph.items;
    int64_t bound = part->reduction.banked;
    for (size_t i = 0; i < part->bundles.count; i++) {
        const ComponentBatch *bundle = &part->bundles.at[i];
        bound += bundle->bound;
        part->solved_by = (Technique)greatest(part->solved_by, bundle->solved_by);
        part->claims.at[i] = 0;
        for (const Component *child = bundle->open; child; child = child->next) {
            bound += child->incumbent.bound;
            part->claims.at[i] += child->graph.items.count;
        }
    }
    memset(part->incumbent.chosen, 0, bitset_words(items->count) * sizeof(Word));
    for (uint32_t item = 0; item < items->count; item++)
        part->incumbent.chosen[item / 64] |= (Word)part->is_chosen[item] << item % 64;
    reduction_unfold(&part->reduction, &part->graph, part->incumbent.chosen);
    part->incumbent.value = items_weigh(items, part->incumbent.chosen);
    incumbent_tighten(&part->incumbent, bound);
}

static bool improve_bundles(Component *part, Solver *solver, uint32_t rounds) {
    part->rounds = rounds;
    if (!subtasks_run(solver, (uint32_t)part->bundles.count, part->claims.at, improve_bundle, part))
        return false;
    gather(part);
    return budget_spend(&solver->budget, part->graph.items.count) ||
           context_ok(solver->budget.context);
}

static bool reduce(Component *part, const Word *useful, Budget *budget) {
    size_t words = bitset_words(part->graph.items.count);
    if (!reduction_create(&part->reduction, &part->pool, &part->graph))
        return false;
    if (useful)
        bitset_and(part->reduction.alive, part->reduction.alive, useful, words);
    memcpy(part->start, part->incumbent.chosen, words * sizeof(Word));
    Budget share = budget_lend(budget, budget->left / 3);
    bool ok = reduction_run(&part->reduction, &part->pool, &part->graph, part->start, &share);
    budget_return(budget, &share);
    return ok;
}

static bool make_bundles(Component *part) {
    for (uint32_t first = 0, end = 0; first < lists_count(&part->components); first = end) {
        uint64_t items = 0;
        while (end < lists_count(&part->components) && items < BUNDLE_ITEMS)
            items += lists_get(&part->components, end++).count;
        if (!array_push(&part->pool, &part->claims, items + BUNDLE_ITEMS) ||
            !array_push(&part->pool, &part->bundles, (ComponentBatch){.components = {first, end}}))
            return false;
    }
    return true;
}

/* Its components get their first round. */
static bool split(Component *part, Solver *solver, const Word *useful) {
    uint32_t count = part->graph.items.count, folds;
    part->is_split = true;
    part->start = bitset_create(&part->pool, count);
    part->new_number = pool_alloc(&part->pool, count, sizeof(uint32_t));
    part->is_chosen = pool_zeroed(&part->pool, count, sizeof(bool));
    if (!context_ok(part->pool.context) || !reduce(part, useful, &solver->budget) ||
        !graph_components(&part->components, &part->pool, &part->graph, part->reduction.alive) ||
        !fold_degree_two(&part->reduction, &part->pool, &part->graph, part->start, &folds))
        return false;
    part->has_folded_much = folds > part->components.items.count / 32;
    search_free(&part->search, part->pool.context);
    return make_bundles(part) && improve_bundles(part, solver, 1);
}

/* Goes on until every open search below the part has had this many rounds. */
static bool improve(Component *part, Solver *solver, uint32_t rounds) {
    Search *search = &part->search;
    part->pool.context = solver->budget.context;
    while (!part->is_split && search->round < rounds && solver->budget.left &&
           !incumbent_is_proved(&part->incumbent)) {
        const Word *useful;
        if (!search_round(search, solver, &useful))
            return false;
        part->solved_by = search->latest;
        if (useful && !split(part, solver, useful))
            return false;
    }
    return !part->is_split || part->rounds >= rounds || incumbent_is_proved(&part->incumbent) ||
           improve_bundles(part, solver, rounds);
}

static bool has_open_child(const Component *part) {
    for (size_t i = 0; i < part->bundles.count; i++)
        if (part->bundles.at[i].open)
            return true;
    return false;
}

bool parts_solve(Solver *solver, const Graph *graph, Incumbent *incumbent, Technique *solved_by) {
    Component *root = part_create(solver->budget.context);
    if (!root)
        return false;
    solver->item_count = graph->items.count;
    root->graph = *graph;
    root->incumbent = *incumbent;
    bool ok = split(root, solver, NULL);
    for (uint32_t rounds = 2; ok && solver->budget.left && !incumbent_is_proved(&root->incumbent) &&
                              has_open_child(root);
         rounds++)
        ok = improve(root, solver, rounds);
    *incumbent = root->incumbent;
    *solved_by = root->solved_by;
    part_free(root, solver->budget.context);
    return ok;
}

bool parts_solve_packing(Solver *solver, const Packing *packing, Incumbent *incumbent,
                         Technique *solved_by) {
    Pool pool = {.context = solver->budget.context};
    Graph graph;
    bool ok = graph_build(&graph, &pool, packing, MAX_GRAPH_WORDS, &solver->budget) &&
              parts_solve(solver, &graph, incumbent, solved_by);
    pool_clear(&pool);
    return ok;
}
