/* The heaviest independent set as selecting trains: a vertex is a train with one path, and an
 * edge is a cell. The solver finds larger cliques for itself. */
#ifndef RAIL_MIS_PROBLEM_H
#define RAIL_MIS_PROBLEM_H

#include "mis/edges.h"
#include "select/problem.h"

/* Option, path and train number v all stand for vertex v. O(vertices). */
bool independent_problem(Problem *problem, Pool *pool, const Edges *edges);

#endif
