/* A problem as an integer program: a binary variable for each option, and rows that sum some.
 *
 * The optimum is the solution's objective. Lateness that has no price is not in the program. */
#ifndef RAIL_SELECT_EXPORT_PROGRAM_H
#define RAIL_SELECT_EXPORT_PROGRAM_H

#include "select/problem.h"

/* The two ways to write the conflicts that Caimi et al. compare. */
typedef enum { FORMULATION_CLIQUES, FORMULATION_PAIRS } Formulation;

typedef struct {
    const Options *options;
    uint32_t variable_count; /* no solver reads a program without any, so it is at least 1 */

    /* The variables of each row, rising. There is a row for each train, which sums to at most 1.
     * Then comes one that sums to 0, of the options that are ruled out, and which can be empty. The
     * others are the conflicts, and sum to at most 1. */
    Lists rows;
    Word *must_run; /* the trains whose rows sum to exactly 1 */
} Program;

bool program_build(Program *program, Pool *pool, const Problem *problem, Formulation formulation);

static inline uint32_t program_closed_row(const Program *program) {
    return roster_train_count(program->options->roster);
}

#endif
