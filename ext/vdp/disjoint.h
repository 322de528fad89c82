/* The rule that two trains share no vertex. A vertex is one cell, however many paths pass it. */
#ifndef RAIL_VDP_DISJOINT_H
#define RAIL_VDP_DISJOINT_H

#include "choose/rule.h"
#include "vdp/routes.h"

/* For options without delays. NULL on failure. */
Rule *disjoint_rule(Pool *pool, const Routes *routes);

#endif
