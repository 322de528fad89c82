/* Lays a sparse matrix of 0 and 1 out for the kernels. Columns go in blocks of LANES, and a row has
 * an entry for each block that it meets: the alternatives of a train are neighbours, and a clique
 * takes several of them. O(entries). */
#ifndef RAIL_PACKING_KERNELS_SLICED_MATRIX_H
#define RAIL_PACKING_KERNELS_SLICED_MATRIX_H

#include "base/lists.h"
#include "packing/kernels/kernels.h"

/* An entry has 24 bits for its place. */
enum { MAX_SLICED_LINES = 1 << 24 };

typedef struct {
    Slices rows, blocks;
    uint64_t entry_count; /* of both, with the padding */
} SlicedMatrix;

/* A row may list a column several times. The lines that fill the last slices are numbered on
 * from the real ones, so the sums need room for a multiple of LANES lines. */
bool sliced_matrix_create(SlicedMatrix *matrix, Pool *pool, const Lists *rows,
                          uint32_t column_count);

static inline uint32_t whole_lanes(uint32_t count) {
    return (count + LANES - 1) / LANES * LANES;
}

#endif
