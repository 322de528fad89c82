/* One conflict clique, as the sweeps of the line and of the circle report it. */
#ifndef RAIL_CONFLICT_OCCUPANCY_CLIQUE_H
#define RAIL_CONFLICT_OCCUPANCY_CLIQUE_H

#include <stdbool.h>
#include <stdint.h>

typedef struct {
    bool has_times; /* false on a circle, if the members share no instant */
    int64_t start, end;
    uint32_t size;
} Clique;

#endif
