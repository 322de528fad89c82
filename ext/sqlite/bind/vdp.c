/* The functions for junctions: vdp_max, vdp_pairs, vdp_decide, vdp_rounds and vdp_classify.
 *
 *     SELECT train, path FROM vdp_max() WHERE chosen;
 *     SELECT train FROM vdp_decide() WHERE in_core;
 *     SELECT round, train, path FROM vdp_rounds() ORDER BY round; */
#include "conflict/junction/conditions.h"
#include "conflict/junction/routes.h"
#include "conflict/junction/site.h"
#include "select/junction/decide.h"
#include "select/junction/maximum.h"
#include "select/junction/rounds.h"
#include "sqlite/bind/families.h"
#include "sqlite/bind/search.h"

static const Parameter ARG_TERMINALS = {"terminals", PARAMETER_OPTIONAL_TABLE,
                                        .example = "'terminals'"};

static const void *load_routes(Call *call) {
    Routes *routes = pool_alloc(call_pool(call), 1, sizeof *routes);
    Table table = table_create(&PATHS, call_pool(call));
    bool ok = routes && call_read(call, &ARG_SOURCE, &table) && routes_build(routes, &table);
    table_release(&table);
    return ok ? routes : NULL;
}

static bool read_terminals(Call *call, Site *site) {
    Table table = table_create(&TERMINALS, call_pool(call));
    bool ok = call_read(call, &ARG_TERMINALS, &table) && terminals_attach(&table, site);
    table_release(&table);
    return ok;
}

/* The source, and the terminals if they are named. */
static const Site *read_site(Call *call) {
    Site *site = pool_zeroed(call_pool(call), 1, sizeof *site);
    if (!site)
        return NULL;
    site->routes = load_routes(call);
    if (!site->routes || (call_has(call, &ARG_TERMINALS) && !read_terminals(call, site)))
        return NULL;
    site->vertex_mark = pool_indices(call_pool(call), ids_count(site->routes->vertices));
    return site->vertex_mark ? site : NULL;
}

static const char *const MAX_METHODS[] = {GENERAL_METHODS, "sep_dp", "circle", NULL};
static const Parameter ARG_MAX_METHOD = {"method", PARAMETER_WORD, "'auto'", .words = MAX_METHODS};

static const void *load_solution(Call *call) {
    Pool *pool = call_pool(call);
    const char *method = method_of(call, &ARG_MAX_METHOD);
    Solver solver = solver_of(call);
    const Site *site = read_site(call);
    Solution *solution = pool_alloc(pool, 1, sizeof *solution);
    Problem problem;
    if (!site || !solution || !maximum_ask(&problem, pool, site, method))
        return NULL;
    problem.all_required = call_integer(call, &ARG_ALL_REQUIRED, 0) != 0;
    return solution_find(solution, pool, &problem, method, &solver) ? solution : NULL;
}

static const Function VDP_MAX = {
    .name = "vdp_max",
    .parameters = {&ARG_SOURCE, &ARG_TERMINALS, SEARCH_PARAMETERS(ARG_MAX_METHOD),
                   &ARG_ALL_REQUIRED, &ARG_SEARCH_OPTIONS},
    .is_timeless = true,
    .columns = {SOLUTION_COLUMNS},
    .load = load_solution,
    SOLUTION_ROWS,
};

static bool start_path_pairs(Scan *scan) {
    return path_pairs_start(scan->state, scan->pool, scan->input);
}

static bool next_pair(Scan *scan) {
    return path_pairs_next(scan->state);
}

enum { PAIR_TRAIN_A, PAIR_PATH_A, PAIR_TRAIN_B, PAIR_PATH_B, PAIR_VERTEX };

static Value pair_cell(Scan *scan, int column) {
    const Routes *routes = scan->input;
    const PathPairs *pairs = scan->state;
    if (column == PAIR_VERTEX)
        return ids_value(routes->vertices, path_pairs_vertex(pairs));
    uint32_t path = column < PAIR_TRAIN_B ? pairs->a : pairs->b;
    return column == PAIR_TRAIN_A || column == PAIR_TRAIN_B ? roster_train_id(routes->roster, path)
                                                            : roster_path_id(routes->roster, path);
}

static const Function VDP_PAIRS = {
    .name = "vdp_pairs",
    .parameters = {&ARG_SOURCE, &ARG_MAX_ROWS},
    .is_timeless = true,
    .columns =
        {
            [PAIR_TRAIN_A] = {"train_a", COLUMN_ID},
            [PAIR_PATH_A] = {"path_a", COLUMN_ID},
            [PAIR_TRAIN_B] = {"train_b", COLUMN_ID},
            [PAIR_PATH_B] = {"path_b", COLUMN_ID},
            [PAIR_VERTEX] = {"vertex", COLUMN_ID},
        },
    .load = load_routes,
    .state_size = sizeof(PathPairs),
    .start = start_path_pairs,
    .next = next_pair,
    .cell = pair_cell,
};

static const void *check_terminals(Call *call) {
    Table table = table_create(&TERMINALS, call_pool(call));
    bool ok = call_read(call, &ARG_SOURCE, &table) && terminals_place(&table);
    table_release(&table);
    return ok ? call : NULL;
}

static Value verdict_value(Verdict verdict) {
    return verdict == VERDICT_UNKNOWN ? value_null() : value_integer(verdict == VERDICT_YES);
}

static const char *const DECIDE_METHODS[] = {GENERAL_METHODS, "two_sat", "sep_dp", "backtracking",
                                             NULL};
static const Parameter ARG_DECIDE_METHOD = {"method", PARAMETER_WORD, "'auto'",
                                            .words = DECIDE_METHODS};

static const void *load_decision(Call *call) {
    Solver solver = solver_of(call);
    const Site *site = read_site(call);
    Decision *decision = pool_alloc(call_pool(call), 1, sizeof *decision);
    bool ok = site && decision &&
              decide(decision, call_pool(call), site, method_of(call, &ARG_DECIDE_METHOD), &solver);
    return ok ? decision : NULL;
}

static bool next_decided(Scan *scan) {
    return scan->index < roster_train_count(((const Decision *)scan->input)->roster);
}

static Value decided_cell(Scan *scan, int column) {
    const Decision *decision = scan->input;
    uint32_t train = (uint32_t)scan->index;
    Verdict verdict = decision->verdict;
    const Value cells[] = {
        ids_value(&decision->roster->trains, train),
        verdict == VERDICT_YES ? roster_path_id(decision->roster, decision->path[train])
                               : value_null(),
        verdict_value(verdict),
        verdict == VERDICT_UNKNOWN ? value_null()
                                   : value_integer(bitset_has(decision->unsatisfiable, train)),
        value_string(decision->solved_by),
        verdict == VERDICT_NO ? value_integer(decision->is_minimal) : value_null(),
    };
    return cells[column];
}

static const Function VDP_DECIDE = {
    .name = "vdp_decide",
    .parameters = {&ARG_SOURCE, &ARG_TERMINALS, SEARCH_PARAMETERS(ARG_DECIDE_METHOD),
                   &ARG_SEARCH_OPTIONS},
    .is_timeless = true,
    .columns = {{"train", COLUMN_ID},
                {"path", COLUMN_ID},
                {"feasible", COLUMN_INTEGER},
                {"in_core", COLUMN_INTEGER},
                {"solved_by", COLUMN_TEXT},
                {"core_is_minimal", COLUMN_INTEGER}},
    .load = load_decision,
    .next = next_decided,
    .cell = decided_cell,
};

static const char *const ROUNDS_METHODS[] = {"auto",        "branch_and_bound", "local_search",
                                             "chain_cover", "lp_round",         NULL};
static const Parameter ARG_ROUNDS_METHOD = {"method", PARAMETER_WORD, "'auto'",
                                            .words = ROUNDS_METHODS};

static const void *load_rounds(Call *call) {
    Solver solver = solver_of(call);
    const Site *site = read_site(call);
    Rounds *rounds = pool_alloc(call_pool(call), 1, sizeof *rounds);
    bool ok =
        site && rounds &&
        rounds_find(rounds, call_pool(call), site, method_of(call, &ARG_ROUNDS_METHOD), &solver);
    return ok ? rounds : NULL;
}

static bool next_in_rounds(Scan *scan) {
    return scan->index < roster_train_count(((const Rounds *)scan->input)->roster);
}

static Value rounds_cell(Scan *scan, int column) {
    const Rounds *rounds = scan->input;
    bool is_optimal = rounds->count == rounds->lower_bound;
    const Value cells[] = {
        ids_value(&rounds->roster->trains, (uint32_t)scan->index),
        roster_path_id(rounds->roster, rounds->path[scan->index]),
        value_integer(rounds->round[scan->index] + 1),
        value_string(outcome_name(is_optimal ? OUTCOME_OPTIMAL : OUTCOME_FEASIBLE)),
        value_integer(rounds->count),
        value_integer(rounds->lower_bound),
        value_string(rounds->solved_by),
    };
    return cells[column];
}

static const Function VDP_ROUNDS = {
    .name = "vdp_rounds",
    .parameters = {&ARG_SOURCE, &ARG_TERMINALS, SEARCH_PARAMETERS(ARG_ROUNDS_METHOD),
                   &ARG_SEARCH_OPTIONS},
    .is_timeless = true,
    .columns = {{"train", COLUMN_ID},
                {"path", COLUMN_ID},
                {"round", COLUMN_KEY},
                {"status", COLUMN_TEXT},
                {"objective", COLUMN_INTEGER},
                {"lower_bound", COLUMN_INTEGER},
                {"solved_by", COLUMN_TEXT}},
    .load = load_rounds,
    .next = next_in_rounds,
    .cell = rounds_cell,
};

static const void *load_classes(Call *call) {
    const Site *site = read_site(call);
    Classes *classes = pool_alloc(call_pool(call), 1, sizeof *classes);
    return site && classes && classify(classes, site, call_pool(call)->context) ? classes : NULL;
}

static bool next_classes(Scan *scan) {
    return scan->index == 0;
}

static Value classes_cell(Scan *scan, int column) {
    const Classes *classes = scan->input;
    const Value cells[] = {
        value_integer(classes->trains),    value_integer(classes->max_paths),
        value_string(classes->layout),     verdict_value(classes->nested),
        verdict_value(classes->monotone),  verdict_value(classes->ordered),
        verdict_value(classes->as_chords),
    };
    return cells[column];
}

static const Function VDP_CLASSIFY = {
    .name = "vdp_classify",
    .parameters = {&ARG_SOURCE, &ARG_TERMINALS},
    .is_timeless = true,
    .columns = {{"trains", COLUMN_INTEGER},
                {"max_paths", COLUMN_INTEGER},
                {"layout", COLUMN_TEXT},
                {"nested", COLUMN_INTEGER},
                {"monotone", COLUMN_INTEGER},
                {"ordered", COLUMN_INTEGER},
                {"as_chords", COLUMN_INTEGER}},
    .load = load_classes,
    .next = next_classes,
    .cell = classes_cell,
};

const Family VDP_FAMILY = {
    .functions = {&VDP_MAX, &VDP_PAIRS, &VDP_DECIDE, &VDP_ROUNDS, &VDP_CLASSIFY},
    .tables = {{&PATHS, .check = load_routes}, {&TERMINALS, .check = check_terminals}},
};
