/* The working set of a relaxation as a linear program. */
#ifndef RAIL_PACKING_LP_WORKING_LP_H
#define RAIL_PACKING_LP_WORKING_LP_H

#include "packing/lp/relaxation.h"

/* Moves the shares and the prices towards the program's optimum, as far as the budget allows. */
bool working_lp_iterate(Relaxation *relaxation, uint32_t iterations, Budget *budget);

#endif
