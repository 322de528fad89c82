/* An undirected graph, from a table of edges and an optional table of vertices, and its
 * independent sets as a problem. */
#ifndef RAIL_MIS_EDGES_H
#define RAIL_MIS_EDGES_H

#include "select/problem.h"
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

/* The heaviest independent set as selecting trains: a vertex is a train with one path, and an
 * edge is a cell. The solver finds larger cliques for itself. */

/* Option, path and train number v all stand for vertex v. O(vertices). */
bool independent_problem(Problem *problem, Pool *pool, const Edges *edges);

#endif
