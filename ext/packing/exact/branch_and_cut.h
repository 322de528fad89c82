/* Branch and cut, with the prices of the relaxation for bounds.
 *
 * It divides the open nodes with the highest bounds, a few at a time, so the bound of the whole
 * falls from the start. Now and then it dives, always into the side with the larger share, which
 * finds good choices. Exponential at worst, but in memory that hardly grows past a limit. */
#ifndef RAIL_PACKING_EXACT_BRANCH_AND_CUT_H
#define RAIL_PACKING_EXACT_BRANCH_AND_CUT_H

#include "packing/exact/pseudocost.h"
#include "search/solver.h"

typedef struct BranchAndCut BranchAndCut;

/* The graph of `root` must outlast it. The open nodes take about `most_bytes`. */
BranchAndCut *branch_and_cut_create(Pool *pool, const Relaxation *root, BranchingWeights weights,
                                    size_t most_bytes);

/* Makes it try each group at the root before it begins. That costs two nodes for each, and pays in
 * a search of thousands. */
bool branch_and_cut_plan_probes(BranchAndCut *tree, const Relaxation *root);

/* Searches on from where the last call ended, for about `ticks`, and improves the incumbent and its
 * bound. */
bool branch_and_cut_run(BranchAndCut *tree, Incumbent *incumbent, uint64_t ticks, Solver *solver);

/* What it has proved so far about the choices that beat the incumbent, times 2^shift. */
int64_t branch_and_cut_bound(const BranchAndCut *tree);

#endif
