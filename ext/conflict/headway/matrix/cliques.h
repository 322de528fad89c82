/* The maximal cliques of one track, as a stream, by the quickest method that its matrix allows.
 * Choosing the method is O(n^3) for n types. */
#ifndef RAIL_CONFLICT_HEADWAY_MATRIX_CLIQUES_H
#define RAIL_CONFLICT_HEADWAY_MATRIX_CLIQUES_H

#include "conflict/headway/headways.h"
#include "conflict/headway/matrix/general.h"
#include "conflict/headway/matrix/quadrangle.h"
#include "conflict/headway/matrix/triangle.h"

typedef enum {
    HEADWAY_METHOD_AUTO,
    HEADWAY_METHOD_QUADRANGLE,
    HEADWAY_METHOD_TRIANGLE,
    HEADWAY_METHOD_GENERAL
} HeadwayMethod;

/* Zeroed, it is ready to start. */
typedef struct {
    Pool pool;
    const Track *track;
    HeadwayMethod method;
    union {
        QuadrangleSearch quadrangle;
        TriangleSearch triangle;
        GeneralSearch general;
    };
    Times *runs;    /* the clique, by type; a class has its earliest time at 0 */
    int64_t number; /* of the clique, from 1 */
} HeadwayCliques;

/* Fails if a method is named whose condition does not hold on this track. */
bool headway_cliques_start(HeadwayCliques *cliques, Context *context, const Headways *headways,
                           uint32_t track, HeadwayMethod method);
bool headway_cliques_next(HeadwayCliques *cliques);
void headway_cliques_release(HeadwayCliques *cliques);

/* How many departures the clique has. */
int64_t headway_cliques_size(const HeadwayCliques *cliques);

#endif
