#include "sqlite/bind/edges_input.h"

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
    .tables = {{&EDGES, check_edges}, {&VERTICES, check_vertices}},
};
