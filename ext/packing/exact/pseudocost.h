/* Where to branch: a group's alternatives, which are its items in order and then none, are divided
 * where the relaxation has shared the group out. The shares say little about which group is best to
 * divide, so that is learnt from what earlier divisions took off the bound. */
#ifndef RAIL_PACKING_EXACT_PSEUDOCOST_H
#define RAIL_PACKING_EXACT_PSEUDOCOST_H

#include "packing/lp/relaxation.h"

/* The first side is the items before `middle`. */
typedef struct {
    uint32_t group, middle; /* the group is NONE if there is nothing to divide */
    double first_share;
    double promise; /* by the shares alone */
} Division;

/* What dividing has taken off the bound so far, and what the shares had promised. */
typedef struct {
    double fall, promise;
} Record;

/* Weights by which the items of each group are in order. */
typedef struct {
    const int64_t *of_item;
    int64_t granule;
} Worth;

typedef struct {
    Worth worth;
    Record *of_group, all;
} Experience;

void experience_note(Experience *experience, Division division, double first_fall,
                     double second_fall);

Division division_of_group(const Relaxation *relaxation, Worth worth, uint32_t group);
Division division_choose(const Relaxation *relaxation, const Experience *experience);

void division_apply(Division division, bool is_second, Leeway *leeway, const Graph *graph);

#endif
