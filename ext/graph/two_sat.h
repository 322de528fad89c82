/* 2-SAT by the strong components of the implication graph (Aspvall, Plass and Tarjan), in time and
 * memory linear in the formula. Variable v has the literals 2v and 2v + 1, and exactly one holds.
 */
#ifndef RAIL_GRAPH_TWO_SAT_H
#define RAIL_GRAPH_TWO_SAT_H

#include "base/bitset.h"
#include "base/lists.h"
#include "search/verdict.h"

typedef struct {
    Pool *pool;
    uint32_t variable_count;
    Indices forbidden; /* pairs of literals that do not both hold */
} Formula;

bool formula_forbid(Formula *formula, uint32_t a, uint32_t b);

/* Adds new variables, and at most four clauses for each literal. */
bool formula_at_most_one(Formula *formula, List literals);

/* `variables` gets a set in the formula's pool: for yes those whose odd literal holds, and for no
 * some whose clauses among themselves already contradict each other. */
Verdict two_sat(const Formula *formula, Word **variables);

#endif
