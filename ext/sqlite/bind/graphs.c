/* The tables of a graph, and mis_max.
 *
 *     SELECT vertex FROM mis_max('edges', 'vertices') WHERE chosen; */
#include "sqlite/bind/graphs.h"

#include "graph/independent.h"
#include "sqlite/bind/choices.h"
#include "sqlite/bind/estimates.h"
#include "sqlite/bind/families.h"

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

static const void *load_choice(Call *call) {
    Pool *pool = call_pool(call);
    Solver solver = solver_of(call);
    const Edges *edges = read_edges(call, NULL);
    Choice *choice = pool_alloc(pool, 1, sizeof *choice);
    Question question;
    bool ok = edges && choice && independent_question(&question, pool, edges) &&
              choice_make(choice, pool, &question, method_of(call, &ARG_METHOD), &solver);
    return ok ? choice : NULL;
}

static const Function MIS_MAX = {
    .name = "mis_max",
    .parameters = {&ARG_SOURCE, &ARG_VERTICES, SEARCH_PARAMETERS(ARG_METHOD)},
    .columns = {CHOICE_COLUMNS_OF("vertex")},
    .load = load_choice,
    .state_size = sizeof(ChoiceScan),
    .next = choice_next,
    .cell = choice_cell,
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

const Family GRAPH_FAMILY = {
    .functions = {&MIS_MAX, &MIS_GREEDY, &MIS_LEVELS, &MIS_BOUNDS},
    .checks = {{&EDGES, check_edges}, {&VERTICES, check_vertices}},
};
