/* Looks for the clique with the largest share among some items of a support.
 *
 * It takes the item that costs least beside its own share, counting as its cost the shares of all
 * that it rules out, and so on. Greedy, so it can miss the best. O(n^2) for n items, of which it
 * looks at the heaviest MAX_CANDIDATES. */
#ifndef RAIL_PACKING_CUTS_HEAVIEST_CLIQUE_H
#define RAIL_PACKING_CUTS_HEAVIEST_CLIQUE_H

#include "packing/cuts/support.h"

enum { MAX_CANDIDATES = 128 };

typedef struct {
    uint32_t count;
    uint32_t items[MAX_CANDIDATES];
    double share; /* of them all */
} HeavyClique;

void heaviest_clique(Support *support, const RowDraft *among, HeavyClique *clique);

#endif
