/* Whether some trains can all run at once (Flier et al., section 2). A train with a fixed path
 * takes that one, and two fixed paths never exclude each other. */
#ifndef RAIL_SELECT_JUNCTION_TRIAL_H
#define RAIL_SELECT_JUNCTION_TRIAL_H

#include "select/junction/feasibility.h"

typedef struct {
    const Site *site;
    FeasibilitySettings settings; /* whose method may also be two_sat */
    uint32_t *path;               /* by train: after a yes, the paths of those that were tried */
    const char *solved_by;
} Trial;

/* For no, it may drop trains that are not needed for that; the others keep their order. With two
 * paths a train this is linear (Lemma 2), and then takes no notice of the budget. The condition of
 * a named method must have been tested. */
Verdict trial_run(Trial *trial, List *trains);

#endif
