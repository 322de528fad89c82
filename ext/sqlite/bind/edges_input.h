/* Reads the graph of a call, for every function that takes a table of edges. */
#ifndef RAIL_SQLITE_BIND_EDGES_INPUT_H
#define RAIL_SQLITE_BIND_EDGES_INPUT_H

#include "mis/edges.h"
#include "sqlite/vtab/call.h"

extern const Parameter ARG_VERTICES;

/* The edges of ARG_SOURCE, and the table of ARG_VERTICES if the call has one. NULL on failure. */
const Edges *read_edges(Call *call, Faults *faults);

#endif
