/* Finds resources that every train may exchange for each other, as the tracks of a loop often are.
 * The exact search takes them as one resource with a capacity. So it chooses no track, and need not
 * repeat a proof for each way to number them. The tracks are dealt out afterwards. */
#ifndef RAIL_DISPATCH_EXACT_PARALLEL_TRACKS_H
#define RAIL_DISPATCH_EXACT_PARALLEL_TRACKS_H

#include "dispatch/plan.h"

/* Twins are operations that differ only in such a track. The one on the first stands for all. */
typedef struct {
    uint32_t *capacity;  /* by resource; above 1 for the first of some parallel tracks */
    uint32_t *next_twin; /* by operation: round and round, or NONE */
    bool *is_kept;       /* by operation: it has no twins, or stands for them */
} ParallelTracks;

bool parallel_tracks_find(ParallelTracks *tracks, Pool *pool, const JobShop *shop);

/* The start of an operation or of one of its twins, from what plan_starts() gives. NEVER for NONE.
 */
int64_t parallel_tracks_start(const ParallelTracks *tracks, const int64_t *starts,
                              uint32_t operation);

/* For a plan of kept operations within the capacities: moves each train to a track that is free. */
bool parallel_tracks_assign(const ParallelTracks *tracks, Plan *plan, const JobShop *shop,
                            Context *context);

#endif
