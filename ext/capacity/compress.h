/* Pushes trains together, each as a whole, without changing their order on any resource: the
 * compression method of UIC Code 406.
 *
 * Each hold gives an arc to the next one on its resource that is not joined to it. The starts keep
 * their order, so that arc stands for all later holds. O(n) arcs, plus the overlaps within share
 * groups; longest_path.h has the cost of the rest. Each train must have one path. */
#ifndef RAIL_CAPACITY_COMPRESS_H
#define RAIL_CAPACITY_COMPRESS_H

#include "capacity/window.h"

typedef struct {
    int64_t start;  /* of its earliest hold, as given; on a circle, moved into the window */
    int64_t length; /* from there to its latest end */
    int64_t shift;
    uint32_t train;
    bool is_critical;
    uint32_t behind, resource; /* the train before it in the critical chain, and where; or NONE */
} CompressedTrain;

typedef struct {
    ARRAY(CompressedTrain) trains; /* those that start in the window, by start and then by id */
    uint64_t window;
    int64_t occupied;     /* from first start to last end; on a circle, the shortest period */
    int64_t repeat_after; /* the longest such stretch on one resource; on a circle, the same */
} Compression;

/* Fails, and names the trains, if no shifts keep their order without a conflict. */
bool compress(Compression *compression, Pool *pool, const Holds *holds, TimeWindow window);

#endif
