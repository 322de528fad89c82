/* The tables of a graph, and mis_max.
 *
 *     SELECT vertex FROM mis_max('edges', 'vertices') WHERE chosen; */
#include "sqlite/bind/edges_input.h"

#include "mis/problem.h"
#include "sqlite/bind/families.h"
#include "sqlite/bind/mis.h"
#include "sqlite/bind/solution_rows.h"

const Parameter ARG_VERTICES = {"vertices", PARAMETER_OPTIONAL_TABLE, .example = "'vertices'"};

const Edges *read_edges(Call *call, Faults *faults) {
    Edges *edges = pool_alloc(call_pool(call), 1, sizeof *edges);
    Table edge_table = table_create(&EDGES, call_pool(call));
    Table vertex_table = table_create(&VERTICES, call_pool(call));
    bool has_vertices = call_has(call, &ARG_VERTICES);
    edge_table.faults = faults;
    bool ok = edges && call_read(call, &ARG_SOURCE, &edge_table) &&
              (!has_vertices || call_read(call, &ARG_VERTICES, &vertex_table)) &&
              edges_build(edges, &edge_table, has_vertices ? &vertex_table : NULL);
    table_release(&edge_table);
    table_release(&vertex_table);
    return ok ? edges : NULL;
}

static const void *load_solution(Call *call) {
    Pool *pool = call_pool(call);
    Solver solver = solver_of(call);
    const Edges *edges = read_edges(call, NULL);
    Solution *solution = pool_alloc(pool, 1, sizeof *solution);
    Problem problem;
    bool ok = edges && solution && independent_problem(&problem, pool, edges) &&
              solution_find(solution, pool, &problem, method_of(call, &ARG_METHOD), &solver);
    return ok ? solution : NULL;
}

static const Function MIS_MAX = {
    .name = "mis_max",
    .parameters = {&ARG_SOURCE, &ARG_VERTICES, SEARCH_PARAMETERS(ARG_METHOD), &ARG_SEARCH_OPTIONS},
    .columns = {SOLUTION_COLUMNS_OF("vertex")},
    .load = load_solution,
    .state_size = sizeof(SolutionScan),
    .next = solution_next,
    .cell = solution_cell,
};

static bool check_edges(Call *call, Faults *faults) {
    return read_edges(call, faults) != NULL;
}

static bool check_vertices(Call *call, Faults *faults) {
    Edges edges;
    Table table = table_create(&VERTICES, call_pool(call));
    table.faults = faults;
    bool ok = call_read(call, &ARG_SOURCE, &table) && edges_build(&edges, NULL, &table);
    table_release(&table);
    return ok;
}

const Family MIS_FAMILY = {
    .functions = {&MIS_MAX, &MIS_GREEDY, &MIS_LEVELS, &MIS_BOUNDS},
    .checks = {{&EDGES, check_edges}, {&VERTICES, check_vertices}},
};
