/* The paths of a junction in some order, with a bit for each two that says whether they conflict.
 * The paths of one train conflict with each other, and each with itself. */
#ifndef RAIL_CONFLICT_JUNCTION_CONFLICT_MATRIX_H
#define RAIL_CONFLICT_JUNCTION_CONFLICT_MATRIX_H

#include "conflict/junction/junction.h"

/* The bits then take 128 MiB. */
enum { MAX_MATRIX_PATHS = 32768 };

typedef struct {
    const Junction *junction;
    uint32_t *path;      /* by rank */
    uint32_t *rank;      /* by path */
    BitMatrix conflicts; /* by rank */
    Chord *chords;       /* by rank, if it is an order of chords; else NULL */
} ConflictMatrix;

/* In the junction's own order, with no bits set yet. False also if the budget does not reach, or
 * if there are too many paths, which `objection` then says. */
bool conflict_matrix_create(ConflictMatrix *matrix, Pool *pool, const Junction *junction,
                            Budget *budget, Text *objection);

/* Sorts the paths by a key that each has. */
bool conflict_matrix_sort(ConflictMatrix *matrix,
                          uint32_t (*key)(const Site *site, uint32_t roster_path),
                          Context *context);

/* Sets the ranks and the bits for the order in `path`. A vertex of k paths costs k times the words
 * that they lie in, at most k n / 64. False also if the budget ends. */
bool conflict_matrix_fill(ConflictMatrix *matrix, Budget *budget);

/* Adds each rank that conflicts with none of those chosen. */
bool conflict_matrix_complete(const ConflictMatrix *matrix, Context *context, Word *chosen);

/* For messages: the path at a rank, and why those at two ranks conflict. */
void conflict_matrix_name(const ConflictMatrix *matrix, uint32_t rank, Text *text);
void conflict_matrix_explain(const ConflictMatrix *matrix, uint32_t a, uint32_t b, Text *text);

#endif
