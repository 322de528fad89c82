/* The heaviest independent set as a choice of trains: a vertex is a train with one path, and an
 * edge is a cell. The solver finds larger cliques for itself. */
#ifndef RAIL_GRAPH_INDEPENDENT_H
#define RAIL_GRAPH_INDEPENDENT_H

#include "choose/model.h"
#include "graph/edges.h"

/* Option, path and train number v all stand for vertex v. O(vertices). */
bool independent_question(Question *question, Pool *pool, const Edges *edges);

#endif
