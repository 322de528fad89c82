/* Whether some trains can all run at once (Flier et al., section 2). With at most two paths a train
 * that is 2-SAT (Lemma 2). With more it is NP-complete (Theorem 1), and is searched as a colouring
 * with one colour. A train with a fixed path takes that one, and two fixed paths never exclude each
 * other. */
#ifndef RAIL_SELECT_JUNCTION_FEASIBILITY_H
#define RAIL_SELECT_JUNCTION_FEASIBILITY_H

#include "conflict/junction/site.h"
#include "search/solver.h"

typedef struct {
    const Site *site;
    const char *method; /* auto, two_sat, sep_dp, backtracking, or a technique of the solver */
    Solver *solver;
    uint32_t *path; /* by train: after a yes, the paths of those that were tried */
    const char *solved_by;
    const char *refuted_by; /* the search that last proved a no, which gets longer turns; or NULL */
} Feasibility;

/* For no, it may drop trains that are not needed for that; the others keep their order. 2-SAT is
 * linear, and takes no notice of the budget. The condition of a named method must have been tested.
 */
Verdict feasibility_check(Feasibility *feasibility, List *trains);

#endif
