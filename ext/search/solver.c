#include "search/solver.h"

const char *technique_name(Technique technique) {
    static const char *const names[] = {
        [TECHNIQUE_GREEDY] = "greedy",
        [TECHNIQUE_REDUCTIONS] = "reductions",
        [TECHNIQUE_LOCAL_SEARCH] = "local_search",
        [TECHNIQUE_PRICES] = "prices",
        [TECHNIQUE_DYNAMIC_PROGRAM] = "dynamic_program",
        [TECHNIQUE_BRANCH_AND_BOUND] = "branch_and_bound",
        [TECHNIQUE_BRANCH_AND_CUT] = "branch_and_cut",
    };
    return names[technique];
}

Technique technique_named(const char *name) {
    Technique technique = TECHNIQUE_GREEDY;
    while (technique < TECHNIQUE_ANY && strcmp(name, technique_name(technique)) != 0)
        technique++;
    return technique;
}
