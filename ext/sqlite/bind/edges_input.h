/* Reads the graph of a call, for every function that takes a table of edges. */
#ifndef RAIL_SQLITE_BIND_EDGES_INPUT_H
#define RAIL_SQLITE_BIND_EDGES_INPUT_H

#include "mis/edges.h"
#include "sqlite/vtab/function.h"

extern const Parameter ARG_VERTICES;
extern const Function MIS_MAX, MIS_GREEDY, MIS_LEVELS, MIS_BOUNDS;

/* It takes any graph, but is in HEADWAY_FAMILY: it is how Lukac's theorems are checked. */
extern const Function GRAPH_HOLES;

/* The edges of ARG_SOURCE, and the table of ARG_VERTICES if the call has one. NULL on failure. */
const Edges *read_edges(Call *call, Faults *faults);

#endif
