/* The colours of trains. They are dealt out in the order in which the trains appear, so that
 * neighbours differ, or else to the values of a column in their order. None is red, which is kept
 * for conflicts. */
#ifndef RAIL_CHART_PALETTE_H
#define RAIL_CHART_PALETTE_H

#include "base/sort.h"
#include "chart/label.h"
#include "timetable/trains.h"

#define CONFLICT_COLOUR "#c4161c"

enum { COLOUR_COUNT = 8 };

typedef struct {
    const char *pale, *dark;
} Colour;

/* The argument colour_by. Zeroed, each train has a colour of its own. */
typedef struct {
    const char *column;
    const Ids *values;
    const uint32_t *of_train; /* NONE where a train has no value */
} ColourGroups;

typedef struct {
    const Roster *roster;
    Pool *pool;
    ColourGroups groups;
    ARRAY(Keyed) trains; /* those that appear, each with its first time */
    uint32_t *place;     /* by train: where it is in `trains`, or once dealt in `keys`; or NONE */
    Indices keys;        /* a train for each colour that is dealt */
} Palette;

/* Start it, note each appearance, and deal. */
bool palette_start(Palette *palette, Pool *pool, const Roster *roster, ColourGroups groups);
bool palette_note(Palette *palette, uint32_t path, int64_t time);
bool palette_deal(Palette *palette);

Colour palette_colour(const Palette *palette, uint32_t train);

/* How many of `keys` the legend has: all while each has a colour of its own, and else one. */
static inline size_t palette_key_count(const Palette *palette) {
    return palette->keys.count <= COLOUR_COUNT ? palette->keys.count : 1;
}

/* What the legend says for a train among `keys`. `noun` is what has the colours. */
Label palette_meaning(const Palette *palette, uint32_t train, const char *noun);

#endif
