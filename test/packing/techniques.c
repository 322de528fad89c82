/* Runs one technique of the solver by itself on seeded random packings, and compares what it claims
 * with exhaustive search.
 *
 *     techniques NAME COUNT [OPTIONS]
 *
 * Prints a line for each false claim, then how many packings the technique made a difference on,
 * and the counters. */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/integers.h"
#include "base/random.h"
#include "packing/decompose/components.h"
#include "packing/decompose/dual_decomposition.h"
#include "packing/decompose/lagrangian.h"
#include "packing/decompose/rolling_horizon.h"
#include "packing/exact/branch_and_bound.h"
#include "packing/exact/branch_and_cut.h"
#include "packing/exact/frontier_dp.h"
#include "packing/exact/interval_scheduling.h"
#include "packing/graph_build.h"
#include "packing/heuristic/annealing.h"
#include "packing/heuristic/breakout.h"
#include "packing/heuristic/crossover.h"
#include "packing/heuristic/elite_pool.h"
#include "packing/heuristic/iterated_search.h"
#include "packing/heuristic/lns.h"
#include "packing/heuristic/push_gains.h"
#include "packing/heuristic/tabu_search.h"
#include "packing/lp/domain.h"
#include "packing/lp/root_cut_loop.h"
#include "packing/lp/subgradient.h"
#include "packing/presolve/crowded_cells.h"
#include "packing/presolve/presolve.h"

enum { MAX_ITEMS = 160, MAX_GROUPS = 22, PLENTY = 1000000000, SOLVER_TICKS = 10000000 };

typedef struct {
    Observer observer; /* first, so that a report finds the rest */
    Pool pool;
    Solver solver;
    uint64_t seed;
    Packing packing;
    Graph graph;
    Incumbent incumbent;
    bool clash[MAX_ITEMS][MAX_ITEMS];
    int64_t optimum;
    unsigned reports;
} Trial;

static uint32_t below(Trial *trial, uint32_t limit) {
    return random_below(&trial->solver.random, limit);
}

static void expect(const Trial *trial, bool holds, const char *claim) {
    if (!holds)
        printf("seed %" PRIu64 ": false that %s\n", trial->seed, claim);
}

/* Groups of one make a plain graph. Weights are equal, small, or near the limit. */
static void make_items(Trial *trial) {
    Items *items = &trial->packing.items;
    uint32_t most_siblings = (uint32_t[]){1, 1, 2, 4, 14}[below(trial, 5)];
    uint32_t groups = 1 + below(trial, most_siblings > 4 ? 7 : most_siblings > 1 ? 11 : MAX_GROUPS);
    int64_t step = (int64_t[]){0, 1, 10, 1000003}[below(trial, 4)];
    int64_t base = (int64_t[]){0, 1, 500, MAX_TOTAL_WEIGHT / 32}[below(trial, 4)];
    items_create(items, &trial->pool, MAX_ITEMS);
    for (uint32_t group = 0; group < groups; group++) {
        int64_t steps = below(trial, 12);
        for (uint32_t i = 0, size = 1 + below(trial, most_siblings); i < size; i++) {
            items_add(items, base + steps * step, i == 0);
            steps = greatest(steps - below(trial, 3), 0);
        }
    }
}

static void make_packing(Trial *trial) {
    make_items(trial);
    uint32_t count = trial->packing.items.count, same[MAX_ITEMS];
    uint32_t lanes = 1 + below(trial, 40), length = 1 + below(trial, 12),
             odds = 1 + below(trial, 4);
    Layout layout = {.cell_count = lanes * length};
    for (uint32_t item = 0; item < count; item++) {
        same[item] = item;
        for (uint32_t lane = 0; lane < lanes; lane++) {
            uint32_t first = below(trial, length),
                     end = first + 1 + below(trial, (length - first + 1) / 2);
            if (below(trial, lanes) < odds)
                (void)array_push(&trial->pool, &layout.uses,
                                 (Use){item, {lane * length + first, lane * length + end}});
        }
    }
    packing_set_runs(&trial->packing, &trial->pool, &layout, same);
    const uint32_t *group = trial->packing.items.group;
    for (uint32_t a = 0; a < count; a++)
        for (uint32_t b = 0; b < count; b++)
            trial->clash[a][b] = group[a] == group[b];
    for (const Use *a = layout.uses.at; a && a < layout.uses.at + layout.uses.count; a++)
        for (const Use *b = layout.uses.at; b < layout.uses.at + layout.uses.count; b++)
            trial->clash[a->item][b->item] |=
                a->run.first < b->run.end && b->run.first < a->run.end;
}

/* The most that the groups from `group` on add to the items taken. */
static int64_t exhaust(const Trial *trial, const int64_t *weight, uint32_t *taken, uint32_t count,
                       uint32_t group) {
    const Items *items = &trial->packing.items;
    if (group == items->group_count)
        return 0;
    int64_t best = exhaust(trial, weight, taken, count, group + 1);
    for (uint32_t item = items->first[group]; item < items->first[group + 1]; item++) {
        bool fits = weight[item] > 0;
        for (uint32_t i = 0; fits && i < count; i++)
            fits = !trial->clash[item][taken[i]];
        taken[count] = item;
        if (fits)
            best =
                greatest(best, weight[item] + exhaust(trial, weight, taken, count + 1, group + 1));
    }
    return best;
}

static int64_t optimum_of(const Trial *trial, const int64_t *weight) {
    return exhaust(trial, weight, (uint32_t[MAX_GROUPS + 1]){0}, 0, 0);
}

/* What a host would be shown, of the whole problem and never of a part. */
static void check_report(const Observer *observer, int64_t value, int64_t bound) {
    Trial *trial = (Trial *)observer;
    expect(trial, value <= trial->optimum && trial->optimum <= bound, "a report holds the optimum");
    trial->reports++;
}

static void expect_sound(const Trial *trial) {
    const Incumbent *incumbent = &trial->incumbent;
    bool fits = true;
    for (uint32_t a = 0; a < trial->packing.items.count; a++)
        for (uint32_t b = 0; b < a; b++)
            fits &= !(trial->clash[a][b] && bitset_has(incumbent->chosen, a) &&
                      bitset_has(incumbent->chosen, b));
    expect(trial, fits, "the chosen items fit together");
    expect(trial, incumbent->value == items_weigh(&trial->packing.items, incumbent->chosen),
           "the value is their weight");
    expect(trial, incumbent->bound >= trial->optimum, "the bound is one");
    expect(trial, context_ok(trial->pool.context), "nothing failed");
}

static bool expect_proved(const Trial *trial) {
    expect(trial, incumbent_is_proved(&trial->incumbent), "it proves the optimum");
    return true;
}

static Budget *budget_of(Trial *trial, uint64_t ticks) {
    trial->solver.budget.left = ticks;
    return &trial->solver.budget;
}

static void set_option(Trial *trial, SearchOption option, uint32_t value) {
    trial->pool.context->search->options.change[option] =
        (int32_t)value - OPTION_TABLE[option].usual;
}

static void fill_at_random(Trial *trial, Word *chosen) {
    uint32_t order[MAX_ITEMS] = {0};
    for (uint32_t item = 0; item < trial->packing.items.count; item++) {
        uint32_t place = below(trial, item + 1);
        order[item] = order[place];
        order[place] = item;
    }
    packing_fill(&trial->packing, trial->pool.context, order, chosen);
}

static int64_t start_at_random(Trial *trial) {
    fill_at_random(trial, trial->incumbent.chosen);
    return trial->incumbent.value = items_weigh(&trial->packing.items, trial->incumbent.chosen);
}

static bool try_graph(Trial *trial) {
    const Items *items = &trial->packing.items;
    bool agrees = true;
    for (uint32_t a = 0; a < items->count; a++)
        for (uint32_t b = 0; b < items->count; b++)
            agrees &= bit_row_has(graph_rivals(&trial->graph, a), b) ==
                      (trial->clash[a][b] && items->group[a] != items->group[b]);
    expect(trial, agrees, "the rivals are those that share a cell");
    return trial->graph.rivals.bits.count > 0;
}

static bool try_cells(Trial *trial) {
    int64_t bound;
    start_at_random(trial);
    cells_bound(&trial->packing, trial->pool.context, &bound);
    incumbent_tighten(&trial->incumbent, bound);
    return bound < items_bound(&trial->packing.items);
}

static bool try_presolve(Trial *trial) {
    Presolve presolve;
    int64_t before = start_at_random(trial), left[MAX_ITEMS];
    presolve_create(&presolve, &trial->pool, &trial->graph);
    presolve_run(&presolve, &trial->pool, &trial->graph, trial->incumbent.chosen,
                 budget_of(trial, PLENTY));
    for (uint32_t item = 0; item < trial->packing.items.count; item++)
        left[item] = bitset_has(presolve.alive, item) ? presolve.weight[item] : 0;
    expect(trial, optimum_of(trial, left) + presolve.offset == trial->optimum,
           "an optimum is kept");
    presolve_unfold(&presolve, &trial->graph, trial->incumbent.chosen);
    trial->incumbent.value = items_weigh(&trial->packing.items, trial->incumbent.chosen);
    expect(trial, trial->incumbent.value >= before, "the choice loses nothing");
    return presolve.gone.count > 0;
}

/* A folded item clashes with whatever its partner did. */
static bool try_folding(Trial *trial) {
    Presolve presolve;
    Trial *folded = pool_alloc(&trial->pool, 1, sizeof *folded);
    int64_t before = start_at_random(trial), left[MAX_ITEMS];
    uint32_t count = trial->packing.items.count, folds;
    presolve_create(&presolve, &trial->pool, &trial->graph);
    bitset_and(trial->incumbent.chosen, trial->incumbent.chosen, presolve.alive,
               bitset_words(count));
    presolve_fold(&presolve, &trial->pool, &trial->graph, trial->incumbent.chosen, &folds);
    *folded = *trial;
    for (uint32_t item = 0; item < count; item++) {
        uint32_t partner = presolve.partner ? presolve.partner[item] : NONE;
        left[item] = bitset_has(presolve.alive, item) ? presolve.weight[item] : 0;
        for (uint32_t other = 0; partner != NONE && other < count; other++)
            folded->clash[other][item] = folded->clash[item][other] |=
                folded->clash[partner][other];
    }
    expect(trial, optimum_of(folded, left) + presolve.offset == trial->optimum,
           "an optimum is kept");
    presolve_unfold(&presolve, &trial->graph, trial->incumbent.chosen);
    trial->incumbent.value = items_weigh(&trial->packing.items, trial->incumbent.chosen);
    expect(trial, trial->incumbent.value >= before, "the choice loses nothing");
    return folds > 0;
}

/* Each gain is what the push would add in scores, after any pushes, penalties and fading. */
static bool try_push_gains(Trial *trial) {
    uint32_t count = trial->packing.items.count;
    PushGains state;
    start_at_random(trial);
    push_gains_create(&state, &trial->pool, &trial->graph, trial->incumbent.chosen,
                      budget_of(trial, PLENTY));
    push_gains_score(&state, below(trial, 7) / 10.0);
    bool agrees = true, has_ejected_many = false;
    for (int step = 0; step < 20; step++) {
        uint32_t item = below(trial, count);
        if (bitset_has(state.chosen, item)) {
            push_gains_fade(&state);
            continue;
        }
        push_gains_push(&state, item, (int32_t)below(trial, 1000));
        has_ejected_many |= state.ejected.count > 1;
    }
    for (uint32_t a = 0; a < count; a++) {
        int64_t gain = state.scores[a] - state.penalties[a] - bitset_has(state.chosen, a) * BARRED;
        for (uint32_t b = 0; b < count; b++)
            gain -=
                a != b && trial->clash[a][b] && bitset_has(state.chosen, b) ? state.scores[b] : 0;
        agrees &= gain == state.gains[a];
    }
    expect(trial, agrees, "the gains are those of the choice");
    trial->incumbent.chosen = state.chosen;
    trial->incumbent.value = state.value;
    return has_ejected_many;
}

static bool try_annealing(Trial *trial) {
    Word *start = bitset_create(&trial->pool, MAX_ITEMS);
    fill_at_random(trial, start);
    budget_of(trial, 300000);
    annealing_run(&trial->solver, &trial->graph, start, &trial->incumbent, trial->seed);
    return trial->incumbent.value == trial->optimum;
}

static bool try_tabu_search(Trial *trial) {
    budget_of(trial, 300000);
    tabu_search_run(&trial->solver, &trial->graph, &trial->incumbent);
    return trial->incumbent.value == trial->optimum;
}

static bool try_iterated_search(Trial *trial) {
    int64_t before = below(trial, 2) ? start_at_random(trial) : 0;
    budget_of(trial, below(trial, 3000));
    iterated_search_run(&trial->solver, &trial->graph, &trial->incumbent);
    expect_sound(trial);
    expect(trial, trial->incumbent.value >= before, "a kick that is cut short is taken back");
    budget_of(trial, 300000);
    iterated_search_run(&trial->solver, &trial->graph, &trial->incumbent);
    return trial->incumbent.value == trial->optimum;
}

static bool try_breakout(Trial *trial) {
    int64_t before = start_at_random(trial);
    budget_of(trial, 400000);
    breakout_run(&trial->solver, &trial->graph, &trial->incumbent);
    expect(trial, trial->incumbent.value >= before, "the choice gets no worse");
    return trial->incumbent.value == trial->optimum;
}

static bool try_crossover(Trial *trial) {
    const Items *items = &trial->packing.items;
    Word *other = bitset_create(&trial->pool, MAX_ITEMS);
    int64_t in_either[MAX_ITEMS];
    fill_at_random(trial, other);
    int64_t better = greatest(start_at_random(trial), items_weigh(items, other));
    for (uint32_t item = 0; item < items->count; item++)
        in_either[item] = items->weight[item] *
                          (bitset_has(other, item) || bitset_has(trial->incumbent.chosen, item));
    crossover(&trial->graph, &trial->incumbent, other, budget_of(trial, below(trial, 1000)));
    expect(trial, trial->incumbent.value == optimum_of(trial, in_either),
           "the result is the best among the items of both");
    return trial->incumbent.value > better;
}

static bool try_lns(Trial *trial) {
    int64_t before = start_at_random(trial);
    Lns lns = {below(trial, 4) ? components_solve_nested : breakout_run, 4 + below(trial, 20),
               100000, (uint32_t[MAX_GROUPS]){0}};
    budget_of(trial, 600000);
    lns_run(&trial->solver, &trial->graph, &trial->incumbent, &lns);
    expect(trial, trial->incumbent.value >= before, "the choice gets no worse");
    return trial->incumbent.value == trial->optimum;
}

static bool try_elite_pool(Trial *trial) {
    ElitePool elite = {&trial->graph, .solve = components_solve_nested};
    for (int generation = 0; generation < 3; generation++) {
        budget_of(trial, UINT64_C(200000) << generation);
        elite_pool_run(&trial->solver, &trial->pool, &elite, &trial->incumbent, true);
    }
    return trial->incumbent.value == trial->optimum;
}

static void run_root_lp(Trial *trial, RootCutLoop *root_lp, uint32_t rounds) {
    root_cut_loop_create(root_lp, &trial->pool, &trial->graph);
    while (root_lp->rounds < rounds) {
        budget_of(trial, PLENTY);
        root_cut_loop_round(root_lp, &trial->incumbent, &trial->solver);
    }
}

static bool try_root_cut_loop(Trial *trial) {
    RootCutLoop root_lp;
    run_root_lp(trial, &root_lp, 24);
    return trial->incumbent.bound == trial->optimum;
}

static bool try_subgradient(Trial *trial) {
    start_at_random(trial);
    subgradient_run(&trial->packing, &trial->incumbent, budget_of(trial, below(trial, 2000000)));
    return trial->incumbent.bound == trial->optimum;
}

/* Each cut is tested by itself: no choice has more of its items than its capacity. */
static bool try_cuts(Trial *trial) {
    Relaxation relaxation;
    bool has_cycle = false;
    relaxation_create(&relaxation, &trial->pool, &trial->graph);
    for (int round = 0; round < 8; round++) {
        relaxation_solve(&relaxation, 40, budget_of(trial, PLENTY));
        relaxation_cut(&relaxation, (SeparationRates){100, 100}, &trial->solver);
    }
    for (uint32_t i = 0; i < cut_pool_count(&relaxation.cuts); i++) {
        int64_t counts[MAX_ITEMS] = {0};
        uint32_t capacity = relaxation.cuts.list.at[i].capacity;
        for (BitWalk walk = bit_walk(bit_rows_get(&relaxation.cuts.sets, i), NULL);
             bit_walk_next(&walk);)
            counts[walk.bit]++;
        expect(trial, optimum_of(trial, counts) <= capacity, "a cut holds");
        has_cycle |= capacity > 1;
    }
    return has_cycle;
}

/* The optimum among the choices within a domain, or below 0 if there is none. */
static int64_t optimum_within(const Trial *trial, const Domain *domain) {
    const Items *items = &trial->packing.items;
    int64_t weight[MAX_ITEMS], bonus = 1000000, bonuses = 0;
    for (uint32_t item = 0; item < items->count; item++)
        weight[item] = bitset_has(domain->alive, item) *
                       (1 + item + bonus * bitset_has(domain->must_run, items->group[item]));
    for (uint32_t group = 0; group < items->group_count; group++)
        bonuses += bonus * bitset_has(domain->must_run, group);
    return greatest(optimum_of(trial, weight) - bonuses, -1);
}

static bool try_propagation(Trial *trial) {
    const Items *items = &trial->packing.items;
    Domain domain;
    domain_create(&domain, &trial->pool, items);
    for (uint32_t item = 0; item < items->count; item++) {
        if (!below(trial, 4))
            bitset_remove(domain.alive, item);
        else if (!below(trial, 6))
            bitset_add(domain.must_run, items->group[item]);
    }
    int64_t before = optimum_within(trial, &domain);
    uint32_t alive = bitset_count_common(domain.alive, domain.alive, bitset_words(items->count));
    bool is_possible = domain_propagate(&domain, &trial->graph, budget_of(trial, PLENTY));
    expect(trial, before == (is_possible ? optimum_within(trial, &domain) : -1),
           "no choice is lost");
    return alive > bitset_count_common(domain.alive, domain.alive, bitset_words(items->count));
}

/* Too narrow or too short it must still be sound; wide enough it is exact. */
static bool try_dynamic_program(Trial *trial) {
    RootCutLoop root_lp;
    run_root_lp(trial, &root_lp, below(trial, 6));
    frontier_dp_run(&trial->graph, &root_lp.of_cliques, 1 + below(trial, 3), &trial->incumbent,
                    budget_of(trial, below(trial, 40000)));
    expect_sound(trial);
    frontier_dp_run(&trial->graph, &root_lp.of_cliques, 1 << 20, &trial->incumbent,
                    budget_of(trial, PLENTY));
    return expect_proved(trial);
}

static bool try_branch_and_bound(Trial *trial) {
    BranchAndBound *search =
        branch_and_bound_create(&trial->pool, &trial->graph, budget_of(trial, PLENTY));
    for (uint64_t ticks = 1; ticks < PLENTY && !incumbent_is_proved(&trial->incumbent);
         ticks *= 3) {
        branch_and_bound_run(search, &trial->incumbent, budget_of(trial, ticks));
        expect_sound(trial);
    }
    return expect_proved(trial);
}

/* With no memory to spare it must give up its warm starts, and search in depth. */
static bool try_branch_and_cut(Trial *trial) {
    RootCutLoop root_lp;
    run_root_lp(trial, &root_lp, below(trial, 4));
    BranchingWeights weights = {trial->graph.items.weight, trial->incumbent.weight_gcd};
    BranchAndCut *tree = branch_and_cut_create(&trial->pool, &root_lp.relaxation, weights,
                                               (size_t[]){0, 3000, PLENTY}[below(trial, 3)]);
    if (below(trial, 2))
        branch_and_cut_plan_probes(tree, &root_lp.relaxation);
    for (uint64_t ticks = 1000; ticks < PLENTY && !incumbent_is_proved(&trial->incumbent);
         ticks *= 3) {
        budget_of(trial, 1 + below(trial, 1000) * ticks / 100);
        branch_and_cut_run(tree, &trial->incumbent, ticks, &trial->solver);
        expect_sound(trial);
    }
    return expect_proved(trial);
}

/* The optima of the blocks together, in a split that must give each item its whole weight. */
static double optima_of_blocks(const Trial *trial, const WeightSplit *split) {
    const Items *items = &trial->packing.items;
    int64_t total[MAX_ITEMS] = {0};
    double optima = 0;
    for (uint32_t number = 0; number < split->partition.count; number++) {
        const BlockWeights *block = &split->blocks[number];
        int64_t weight[MAX_ITEMS] = {0};
        for (uint32_t i = 0; i < block->items.count; i++) {
            expect(trial, block->weight[i] >= 0, "no weight is below 0");
            total[block->items.at[i]] += weight[block->items.at[i]] = block->weight[i];
        }
        optima += (double)optimum_of(trial, weight);
    }
    for (uint32_t item = 0; item < items->count; item++)
        expect(trial, total[item] == items->weight[item] << split->shift, "the parts add up");
    return optima;
}

static bool try_dual_decomposition(Trial *trial) {
    RootCutLoop root_lp;
    WeightSplit split;
    start_at_random(trial);
    run_root_lp(trial, &root_lp, below(trial, 3));
    weight_split_create(&split, &trial->pool, &root_lp.relaxation, trial->incumbent.chosen,
                        1 + below(trial, 3), budget_of(trial, PLENTY));
    double before = optima_of_blocks(trial, &split);
    set_option(trial, OPTION_DUAL_ITEM_TICKS, 2000);
    dual_decomposition_run(&split, &trial->incumbent, &trial->solver);
    return optima_of_blocks(trial, &split) < before;
}

static bool try_lagrangian(Trial *trial) {
    RootCutLoop root_lp;
    start_at_random(trial);
    run_root_lp(trial, &root_lp, below(trial, 8));
    int64_t before = trial->incumbent.bound;
    budget_of(trial, PLENTY);
    set_option(trial, OPTION_DUAL_ITEM_TICKS, 2000);
    Lagrangian *lagrangian =
        lagrangian_create(&root_lp.relaxation, &trial->incumbent, 1 + below(trial, 12), PLENTY,
                          below(trial, 2) ? PLENTY : 0, &trial->solver);
    for (uint64_t ticks = 1000; ticks < PLENTY / 100; ticks *= 3) {
        budget_of(trial, 1 + below(trial, 1000) * ticks / 100);
        lagrangian_run(lagrangian, &trial->incumbent, ticks, &trial->solver);
        expect(trial,
               lagrangian_bound(lagrangian) >> root_lp.relaxation.dual.shift >= trial->optimum,
               "the blocks bound every choice");
    }
    expect(trial, lagrangian_is_spent(lagrangian, &trial->incumbent), "the blocks are solved");
    lagrangian_free(lagrangian, trial->pool.context);
    return trial->incumbent.bound < before;
}

static bool try_components(Trial *trial) {
    Technique solved_by;
    int64_t before = start_at_random(trial);
    budget_of(trial, below(trial, 20000));
    components_solve(&trial->solver, &trial->graph, &trial->incumbent, &solved_by);
    expect_sound(trial);
    expect(trial, trial->incumbent.value >= before, "the choice gets no worse");
    budget_of(trial, PLENTY);
    components_solve(&trial->solver, &trial->graph, &trial->incumbent, &solved_by);
    return expect_proved(trial);
}

static bool try_rolling_horizon(Trial *trial) {
    Technique solved_by = TECHNIQUE_GREEDY;
    int64_t before = start_at_random(trial);
    budget_of(trial, below(trial, 400000));
    set_option(trial, OPTION_WINDOW_ITEMS, 1 + below(trial, 20));
    rolling_horizon_solve(&trial->solver, &trial->packing, &trial->incumbent, &solved_by);
    expect(trial, trial->incumbent.value >= before, "the choice gets no worse");
    return trial->incumbent.value > before &&
           trial->incumbent.bound < items_bound(&trial->packing.items);
}

/* As the *_max functions call it. The options may leave it nothing to prove the optimum with. */
static bool try_solver(Trial *trial) {
    Context *context = trial->pool.context;
    Technique solved_by;
    trial->solver.observer = &trial->observer;
    budget_of(trial, SOLVER_TICKS);
    if (interval_scheduling_applies(&trial->packing, context))
        return interval_scheduling_solve(&trial->packing, context, &trial->incumbent);
    crowded_cells_solve(&trial->solver, &trial->packing, &trial->incumbent, &solved_by);
    expect(trial, trial->reports > 0, "it reports its progress");
    return incumbent_is_proved(&trial->incumbent);
}

static const struct {
    const char *name;
    bool (*run)(Trial *trial);
} TECHNIQUES[] = {
    {"graph", try_graph},
    {"cells", try_cells},
    {"presolve", try_presolve},
    {"folding", try_folding},
    {"push_gains", try_push_gains},
    {"annealing", try_annealing},
    {"tabu_search", try_tabu_search},
    {"iterated_search", try_iterated_search},
    {"breakout", try_breakout},
    {"crossover", try_crossover},
    {"lns", try_lns},
    {"elite_pool", try_elite_pool},
    {"root_cut_loop", try_root_cut_loop},
    {"subgradient", try_subgradient},
    {"cuts", try_cuts},
    {"propagation", try_propagation},
    {"dynamic_program", try_dynamic_program},
    {"branch_and_bound", try_branch_and_bound},
    {"branch_and_cut", try_branch_and_cut},
    {"dual_decomposition", try_dual_decomposition},
    {"lagrangian", try_lagrangian},
    {"components", try_components},
    {"rolling_horizon", try_rolling_horizon},
    {"solver", try_solver},
};

static bool never_stop(Context *context) {
    return context_ok(context);
}

static bool run_trial(bool (*run)(Trial *trial), uint64_t seed, SearchState *search) {
    Context context = {.resize = realloc,
                       .release = free,
                       .poll = never_stop,
                       .workers = seed % 8 ? 0 : 2,
                       .search = search};
    Trial trial = {{check_report},
                   {.context = &context},
                   {budget_start(&context, UNLIMITED, UNLIMITED), TECHNIQUE_ANY, .random = seed},
                   .seed = seed};
    make_packing(&trial);
    trial.optimum = optimum_of(&trial, trial.packing.items.weight);
    graph_build(&trial.graph, &trial.pool, &trial.packing, PLENTY, &trial.solver.budget);
    incumbent_create(&trial.incumbent, &trial.pool, &trial.packing.items);
    bool mattered = run(&trial);
    expect_sound(&trial);
    pool_clear(&trial.pool);
    return mattered;
}

#define COUNTER_NAME(name) #name,

static void print_counters(const Statistics *statistics) {
    static const char *const names[] = {SEARCH_COUNTERS(COUNTER_NAME)};
    Shown buffer;
    for (size_t i = 0; i < COUNTER_COUNT; i++) {
        Value name = search_name_show(names[i], &buffer);
        printf(" %.*s %zu", (int)name.size, name.bytes, atomic_load(&statistics->count[i]));
    }
}

int main(int count, char **arguments) {
    SearchState search = {.function = NULL};
    const char *options = count == 4 ? arguments[3] : "";
    bool ok = (count == 3 || count == 4) &&
              search_options_parse(&search.options, options, strlen(options),
                                   &(Context){.status = STATUS_OK});
    for (size_t i = 0; ok && i < COUNT_OF(TECHNIQUES); i++) {
        if (strcmp(arguments[1], TECHNIQUES[i].name) != 0)
            continue;
        unsigned mattered = 0;
        for (uint64_t seed = strtoull(arguments[2], NULL, 10); seed > 0; seed--)
            mattered += run_trial(TECHNIQUES[i].run, seed, &search);
        printf("mattered %u", mattered);
        print_counters(&search.statistics);
        puts("");
        return 0;
    }
    (void)fputs("usage: techniques NAME COUNT [OPTIONS]\n", stderr);
    return 2;
}
