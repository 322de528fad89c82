/* The colours of trains. They are dealt out in the order in which the trains appear, so that
 * neighbours differ. None is red, which is kept for conflicts. */
#ifndef RAIL_CHART_PALETTE_H
#define RAIL_CHART_PALETTE_H

#include "base/sort.h"
#include "timetable/trains.h"

#define CONFLICT_COLOUR "#c4161c"

enum { COLOUR_COUNT = 8 };

typedef struct {
    const char *pale, *dark;
} Colour;

typedef struct {
    const Roster *roster;
    Pool *pool;
    ARRAY(Keyed) trains; /* those that appear, each with its first time */
    uint32_t *place;     /* by train: where it is in `trains`, or NONE */
} Palette;

/* Start it, note each appearance, and deal. */
bool palette_start(Palette *palette, Pool *pool, const Roster *roster);
bool palette_note(Palette *palette, uint32_t path, int64_t time);
bool palette_deal(Palette *palette);

Colour palette_colour(const Palette *palette, uint32_t train);

#endif
