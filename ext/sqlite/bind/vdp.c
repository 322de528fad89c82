/* The family of functions for junctions, with its tables, vdp_max and vdp_pairs.
 *
 *     SELECT train, path FROM vdp_max() WHERE chosen; */
#include "sqlite/bind/vdp.h"

#include "conflict/junction/routes.h"
#include "conflict/junction/terminals.h"
#include "select/junction/maximum.h"
#include "sqlite/bind/families.h"
#include "sqlite/bind/solution_rows.h"

const Parameter ARG_TERMINALS = {"terminals", PARAMETER_OPTIONAL_TABLE, .example = "'terminals'"};

/* With `faults`, those are collected. */
static Routes *read_routes(Call *call, Faults *faults) {
    Routes *routes = pool_alloc(call_pool(call), 1, sizeof *routes);
    Table table = table_create(&PATHS, call_pool(call));
    table.faults = faults;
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

const Site *read_site(Call *call) {
    Site *site = pool_zeroed(call_pool(call), 1, sizeof *site);
    if (!site)
        return NULL;
    site->routes = read_routes(call, NULL);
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
    .columns = {SOLUTION_COLUMNS},
    .load = load_solution,
    .state_size = sizeof(SolutionScan),
    .next = solution_next,
    .cell = solution_cell,
};

static const void *load_routes(Call *call) {
    return read_routes(call, NULL);
}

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

static bool check_paths(Call *call, Faults *faults) {
    return read_routes(call, faults) != NULL;
}

static bool check_terminals(Call *call, Faults *faults) {
    Table table = table_create(&TERMINALS, call_pool(call));
    table.faults = faults;
    bool ok = call_read(call, &ARG_SOURCE, &table) && terminals_place(&table);
    table_release(&table);
    return ok;
}

const Family VDP_FAMILY = {
    .functions = {&VDP_MAX, &VDP_PAIRS, &VDP_DECIDE, &VDP_ROUNDS, &VDP_CLASSIFY},
    .tables = {{&PATHS, check_paths}, {&TERMINALS, check_terminals}},
};
