/* Reads a plan off the trail of a search that has said yes for all trains. */
#ifndef RAIL_DISPATCH_EXACT_EXTRACTION_H
#define RAIL_DISPATCH_EXACT_EXTRACTION_H

#include "dispatch/exact/cdcl.h"
#include "dispatch/exact/parallel_tracks.h"
#include "dispatch/exact/subproblem.h"

/* Replaces `best`, a plan for `whole`, if that one is cheaper with its events as early as they can
 * be. The part has all trains. False on failure. */
bool extraction_offer(const Cdcl *cdcl, const Subproblem *part, const ParallelTracks *tracks,
                      const JobShop *whole, Plan *best);

#endif
