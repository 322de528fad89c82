/* An undirected graph, from a table of edges and an optional table of vertices. */
#ifndef RAIL_MIS_EDGES_H
#define RAIL_MIS_EDGES_H

#include "base/lists.h"
#include "table/table.h"

extern const Schema EDGES, VERTICES;

/* Vertices are numbered in the order of their ids. Repeated and reversed edges are one edge. */
typedef struct {
    const Ids *vertices;
    Lists neighbours; /* by vertex, rising; never the vertex itself */
    int64_t *weight;  /* by vertex, in millionths */
} Edges;

static inline uint32_t edges_vertex_count(const Edges *edges) {
    return lists_count(&edges->neighbours);
}

static inline List edges_around(const Edges *edges, uint32_t vertex) {
    return lists_get(&edges->neighbours, vertex);
}

/* Builds the graph in the tables' pool. Either table may be NULL. A vertex that only the edges name
 * weighs 1. O(V log V + E log E). */
bool edges_build(Edges *edges, Table *edge_table, Table *vertex_table);

#endif
