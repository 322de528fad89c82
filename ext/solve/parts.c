#include "solve/parts.h"

#include "base/integers.h"
#include "solve/errands.h"
#include "solve/fold.h"
#include "solve/search.h"

/* 12 bytes each, and the first split makes a copy. */
enum { MAX_GRAPH_WORDS = 64 << 20 };

/* Components are shared out among the threads in bundles of at least so many items. */
enum { BUNDLE_ITEMS = 500 };

struct Part;

/* Some components of a part. Those that are done with are only in its bound and the part's marks.
 */
typedef struct {
    Run components;
    int64_t bound;
    Technique solved_by;
    struct Part *open;
} Bundle;

/* A part is searched until it is split, and from then on stands for its children. */
typedef struct Part {
    Pool pool; /* which holds the part itself too */
    Graph graph;
    Answer answer;
    const uint32_t *in_parent; /* by item */
    Search search;
    Technique solved_by;
    struct Part *next;

    bool is_split;
    bool has_folded_much; /* and so its children may reduce further */
    Reduction reduction;
    Lists components;
    Word *start;          /* the choice that the reductions left */
    uint32_t *new_number; /* by item, in its component */
    bool *is_chosen;      /* by item; bytes, since bundles write them side by side */
    ARRAY(Bundle) bundles;
    ARRAY(uint64_t) claims;
    uint32_t rounds; /* that its bundles are to reach */
} Part;

static Part *part_create(Context *context) {
    Pool pool = {.context = context};
    Part *part = pool_zeroed(&pool, 1, sizeof *part);
    if (part) {
        part->pool = pool;
        part->search = search_create(&part->graph, &part->answer);
        part->solved_by = TECHNIQUE_REDUCTIONS;
    }
    return part;
}

static void part_free(Part *part, Context *context) {
    for (size_t i = 0; i < part->bundles.count; i++) {
        for (Part *child = part->bundles.at[i].open, *next; child; child = next) {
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
static bool take_result(Part *part, Bundle *bundle, const Part *child) {
    for (uint32_t item = 0; item < child->graph.items.count; item++)
        part->is_chosen[child->in_parent[item]] = bitset_has(child->answer.chosen, item);
    bundle->solved_by = (Technique)greatest(bundle->solved_by, child->solved_by);
    if (!answer_is_proved(&child->answer))
        return false;
    bundle->bound += child->answer.bound;
    return true;
}

/* A component that the budget has no time for keeps its choice, and the bound of its groups. */
static void settle_unsearched(Part *part, Bundle *bundle, List items) {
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

static bool fill_child(Part *child, const Part *part, List items, Budget *budget) {
    const Reduction *reduction = &part->reduction;
    Subset subset = {items, reduction->alive, reduction->weight, part->new_number,
                     reduction->partner};
    child->in_parent = items.at;
    return budget_spend(budget, 2000) &&
           graph_induce(&child->graph, &child->pool, &part->graph, &subset, budget) &&
           answer_restrict(&child->answer, &child->pool, &child->graph.items, items.at,
                           part->start);
}

static bool improve(Part *part, Solver *solver, uint32_t rounds);
static bool split(Part *part, Solver *solver, const Word *useful);

/* Most components are closed by their first round, and then never take memory together. */
static bool add_child(Part *part, Bundle *bundle, List items, Solver *solver) {
    Part *child = part_create(solver->budget.context);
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
    Part *part = argument;
    Bundle *bundle = &part->bundles.at[index];
    for (; bundle->components.first < bundle->components.end; bundle->components.first++) {
        List items =
            with_weight(&part->reduction, lists_get(&part->components, bundle->components.first));
        if (items.count && !add_child(part, bundle, items, solver))
            return false;
    }
    for (Part **link = &bundle->open, *child; part->rounds > 1 && (child = *link);) {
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
static void gather(Part *part) {
    const Items *items = &part->graph.items;
    int64_t bound = part->reduction.banked;
    for (size_t i = 0; i < part->bundles.count; i++) {
        const Bundle *bundle = &part->bundles.at[i];
        bound += bundle->bound;
        part->solved_by = (Technique)greatest(part->solved_by, bundle->solved_by);
        part->claims.at[i] = 0;
        for (const Part *child = bundle->open; child; child = child->next) {
            bound += child->answer.bound;
            part->claims.at[i] += child->graph.items.count;
        }
    }
    memset(part->answer.chosen, 0, bitset_words(items->count) * sizeof(Word));
    for (uint32_t item = 0; item < items->count; item++)
        part->answer.chosen[item / 64] |= (Word)part->is_chosen[item] << item % 64;
    reduction_unfold(&part->reduction, &part->graph, part->answer.chosen);
    part->answer.value = items_weigh(items, part->answer.chosen);
    answer_tighten(&part->answer, bound);
}

static bool improve_bundles(Part *part, Solver *solver, uint32_t rounds) {
    part->rounds = rounds;
    if (!errands_run(solver, (uint32_t)part->bundles.count, part->claims.at, improve_bundle, part))
        return false;
    gather(part);
    return budget_spend(&solver->budget, part->graph.items.count) ||
           context_ok(solver->budget.context);
}

static bool reduce(Part *part, const Word *useful, Budget *budget) {
    size_t words = bitset_words(part->graph.items.count);
    if (!reduction_create(&part->reduction, &part->pool, &part->graph))
        return false;
    if (useful)
        bitset_and(part->reduction.alive, part->reduction.alive, useful, words);
    memcpy(part->start, part->answer.chosen, words * sizeof(Word));
    Budget share = budget_lend(budget, budget->left / 3);
    bool ok = reduction_run(&part->reduction, &part->pool, &part->graph, part->start, &share);
    budget_return(budget, &share);
    return ok;
}

static bool make_bundles(Part *part) {
    for (uint32_t first = 0, end = 0; first < lists_count(&part->components); first = end) {
        uint64_t items = 0;
        while (end < lists_count(&part->components) && items < BUNDLE_ITEMS)
            items += lists_get(&part->components, end++).count;
        if (!array_push(&part->pool, &part->claims, items + BUNDLE_ITEMS) ||
            !array_push(&part->pool, &part->bundles, (Bundle){.components = {first, end}}))
            return false;
    }
    return true;
}

/* Its components get their first round. */
static bool split(Part *part, Solver *solver, const Word *useful) {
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
static bool improve(Part *part, Solver *solver, uint32_t rounds) {
    Search *search = &part->search;
    part->pool.context = solver->budget.context;
    while (!part->is_split && search->round < rounds && solver->budget.left &&
           !answer_is_proved(&part->answer)) {
        const Word *useful;
        if (!search_round(search, solver, &useful))
            return false;
        part->solved_by = search->latest;
        if (useful && !split(part, solver, useful))
            return false;
    }
    return !part->is_split || part->rounds >= rounds || answer_is_proved(&part->answer) ||
           improve_bundles(part, solver, rounds);
}

static bool has_open_child(const Part *part) {
    for (size_t i = 0; i < part->bundles.count; i++)
        if (part->bundles.at[i].open)
            return true;
    return false;
}

bool parts_solve(Solver *solver, const Graph *graph, Answer *answer, Technique *solved_by) {
    Part *root = part_create(solver->budget.context);
    if (!root)
        return false;
    solver->item_count = graph->items.count;
    root->graph = *graph;
    root->answer = *answer;
    bool ok = split(root, solver, NULL);
    for (uint32_t rounds = 2;
         ok && solver->budget.left && !answer_is_proved(&root->answer) && has_open_child(root);
         rounds++)
        ok = improve(root, solver, rounds);
    *answer = root->answer;
    *solved_by = root->solved_by;
    part_free(root, solver->budget.context);
    return ok;
}

bool parts_solve_packing(Solver *solver, const Packing *packing, Answer *answer,
                         Technique *solved_by) {
    Pool pool = {.context = solver->budget.context};
    Graph graph;
    bool ok = graph_build(&graph, &pool, packing, MAX_GRAPH_WORDS, &solver->budget) &&
              parts_solve(solver, &graph, answer, solved_by);
    pool_clear(&pool);
    return ok;
}
