/* Which of the cases of Flier et al. a site is. All its paths count, fixed or not. */
#ifndef RAIL_CONFLICT_JUNCTION_CLASSIFY_H
#define RAIL_CONFLICT_JUNCTION_CLASSIFY_H

#include "conflict/junction/site.h"

typedef struct {
    uint32_t trains, max_paths;
    const char *layout;
    Verdict nested, monotone, as_chords; /* unknown without terminals */
    Verdict ordered;
} Classes;

/* What needs the paths compared with each other is unknown beyond MAX_MATRIX_PATHS. */
bool classify(Classes *classes, const Site *site, Context *context);

#endif
