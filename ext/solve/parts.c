#include "solve/parts.h"

#include "base/integers.h"
#include "solve/fold.h"
#include "solve/search.h"

/* 12 bytes each, and the first split makes a copy. */
enum { MAX_GRAPH_WORDS = 24 << 20 };

/* A part is searched until it is split, and from then on stands for its children. */
typedef struct Part {
    Pool pool;
    Graph graph;
    Answer answer;
    const uint32_t *in_parent; /* by item */
    Search search;
    Technique solved_by;

    bool is_split;
    bool has_folded_much; /* and so its children may reduce further */
    Reduction reduction;
    Answer settled; /* of the children that are done with, in this part's items */
    struct Part *children, *next;
} Part;

static void part_free(Part *part, Pool *owner) {
    while (part->children) {
        Part *child = part->children;
        part->children = child->next;
        part_free(child, &part->pool);
    }
    pool_clear(&part->search.pool);
    pool_clear(&part->pool);
    pool_free(owner, part);
}

static Part *part_create(Solver *solver, Pool *owner) {
    Part *part = pool_zeroed(owner, 1, sizeof *part);
    if (part) {
        part->pool.context = owner->context;
        part->search = (Search){solver, &part->graph, &part->answer, .pool = part->pool};
        part->solved_by = TECHNIQUE_REDUCTIONS;
    }
    return part;
}

static void add_child_to(Answer *sum, const Part *child) {
    answer_put_back(sum->chosen, &child->graph.items, child->in_parent, &child->answer);
    sum->value += child->answer.value;
    sum->bound += child->answer.bound;
}

/* A component that the budget has no time for keeps its choice, and the bound of its groups. */
static void settle_unsearched(Part *part, List items, const Word *chosen) {
    int64_t heaviest = 0;
    for (uint32_t i = 0; i < items.count; i++) {
        uint32_t item = items.at[i];
        const uint32_t *group = part->graph.items.group;
        heaviest = greatest(heaviest, part->reduction.weight[item]);
        if (i + 1 == items.count || group[items.at[i + 1]] != group[item]) {
            part->settled.bound += heaviest;
            heaviest = 0;
        }
        if (bitset_has(chosen, item)) {
            bitset_add(part->settled.chosen, item);
            part->settled.value += part->reduction.weight[item];
        }
    }
}

static bool fill_child(Part *child, const Part *part, const Subset *subset, const Word *chosen) {
    Budget *budget = &part->search.solver->budget;
    child->in_parent = subset->items.at;
    return budget_spend(budget, 2000) &&
           graph_induce(&child->graph, &child->pool, &part->graph, subset, budget) &&
           answer_restrict(&child->answer, &child->pool, &child->graph.items, child->in_parent,
                           chosen);
}

static bool improve(Part *part, uint32_t rounds);
static bool split(Part *part, const Word *useful);

/* Most components are closed by their first round, and then never take memory together. */
static bool add_child(Part *part, const Subset *subset, const Word *chosen, Part ***last) {
    Part *child = part_create(part->search.solver, &part->pool);
    if (!child)
        return false;
    if (!fill_child(child, part, subset, chosen)) {
        settle_unsearched(part, subset->items, chosen);
    } else if ((!part->has_folded_much || split(child, NULL)) && improve(child, 1) &&
               !answer_is_proved(&child->answer)) {
        **last = child;
        *last = &child->next;
        return true;
    } else {
        add_child_to(&part->settled, child);
        part->solved_by = (Technique)greatest(part->solved_by, child->solved_by);
    }
    part_free(child, &part->pool);
    return context_ok(part->pool.context);
}

static bool reduce(Part *part, const Word *useful, Word *chosen) {
    Budget *budget = &part->search.solver->budget;
    size_t words = bitset_words(part->graph.items.count);
    if (!reduction_create(&part->reduction, &part->pool, &part->graph))
        return false;
    if (useful)
        bitset_and(part->reduction.alive, part->reduction.alive, useful, words);
    memcpy(chosen, part->answer.chosen, words * sizeof *chosen);
    Budget share = budget_lend(budget, budget->left / 3);
    bool ok = reduction_run(&part->reduction, &part->pool, &part->graph, chosen, &share);
    budget_return(budget, &share);
    return ok;
}

/* What is left of a component after the folds. */
static List with_weight(const Reduction *reduction, List component) {
    List left = {component.at, 0};
    for (uint32_t i = 0; i < component.count; i++)
        if (bitset_has(reduction->alive, component.at[i]) && reduction->weight[component.at[i]] > 0)
            left.at[left.count++] = component.at[i];
    return left;
}

static bool split(Part *part, const Word *useful) {
    uint32_t count = part->graph.items.count;
    Word *chosen = bitset_create(&part->pool, count);
    uint32_t *new_number = pool_alloc(&part->pool, count, sizeof *new_number);
    Lists components;
    uint32_t folds;
    part->is_split = true;
    part->settled = (Answer){.chosen = bitset_create(&part->pool, count)};
    if (!chosen || !new_number || !part->settled.chosen || !reduce(part, useful, chosen) ||
        !graph_components(&components, &part->pool, &part->graph, part->reduction.alive) ||
        !fold_degree_two(&part->reduction, &part->pool, &part->graph, chosen, &folds))
        return false;
    part->has_folded_much = folds > components.items.count / 32;
    pool_clear(&part->search.pool);
    part->settled.value = part->settled.bound = part->reduction.banked;
    Part **last = &part->children;
    for (uint32_t i = 0; i < lists_count(&components); i++) {
        Subset subset = {with_weight(&part->reduction, lists_get(&components, i)),
                         part->reduction.alive, part->reduction.weight, new_number,
                         part->reduction.partner};
        if (subset.items.count && !add_child(part, &subset, chosen, &last))
            return false;
    }
    return true;
}

/* Unfolding can gain more than the banked weight, so the choice is weighed again. */
static void gather(Part *part) {
    const Items *items = &part->graph.items;
    Answer sum = part->settled;
    sum.chosen = part->answer.chosen;
    memcpy(sum.chosen, part->settled.chosen, bitset_words(items->count) * sizeof(Word));
    for (const Part *child = part->children; child; child = child->next)
        add_child_to(&sum, child);
    reduction_unfold(&part->reduction, &part->graph, sum.chosen);
    part->answer.value = items_weigh(items, sum.chosen);
    answer_tighten(&part->answer, sum.bound);
}

static bool improve_children(Part *part, uint32_t rounds) {
    for (Part **link = &part->children, *child; (child = *link);) {
        if (!improve(child, rounds))
            return false;
        part->solved_by = (Technique)greatest(part->solved_by, child->solved_by);
        if (answer_is_proved(&child->answer)) {
            add_child_to(&part->settled, child);
            *link = child->next;
            part_free(child, &part->pool);
        } else {
            link = &child->next;
        }
    }
    gather(part);
    return true;
}

/* Goes on until every open search below the part has had this many rounds. */
static bool improve(Part *part, uint32_t rounds) {
    Search *search = &part->search;
    while (!part->is_split && search->round < rounds && search->solver->budget.left &&
           !answer_is_proved(&part->answer)) {
        const Word *useful;
        if (!search_round(search, &useful))
            return false;
        part->solved_by = (Technique)greatest(search->latest, TECHNIQUE_REDUCTIONS);
        if (useful && !split(part, useful))
            return false;
    }
    return !part->is_split || improve_children(part, rounds);
}

bool parts_solve(Solver *solver, const Graph *graph, Answer *answer, Technique *solved_by) {
    Pool pool = {.context = solver->budget.context};
    Part *root = part_create(solver, &pool);
    if (!root)
        return false;
    root->graph = *graph;
    root->answer = *answer;
    bool ok = split(root, NULL) && improve(root, 1);
    for (uint32_t rounds = 2; ok && solver->budget.left && !answer_is_proved(&root->answer);
         rounds++)
        ok = improve(root, rounds);
    *answer = root->answer;
    *solved_by = root->solved_by;
    part_free(root, &pool);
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
