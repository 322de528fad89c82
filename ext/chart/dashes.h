/* The dashes that tell the tracks of a line apart. */
#ifndef RAIL_CHART_DASHES_H
#define RAIL_CHART_DASHES_H

#include "conflict/separation/threads.h"

#define SOLID "none"

enum { DASH_COUNT = 4 };

/* Values of stroke-dasharray. The first is SOLID. */
extern const char *const DASHES[DASH_COUNT];

/* Each name of a track has its own dashes, if there are few enough and every track has one.
 * Otherwise the tracks that are used in one direction of a line take them in turn. */
typedef struct {
    bool go_by_name;
    bool are_used;
    uint8_t *of_lane;
} Dashes;

bool dashes_deal(Dashes *dashes, Pool *pool, const Threads *threads);

static inline const char *dashes_of(const Dashes *dashes, const Leg *leg) {
    return DASHES[dashes->of_lane[leg->lane]];
}

#endif
