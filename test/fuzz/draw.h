/* Turns the fuzzer's bytes into choices, and choices into SQL literals. Most literals are valid and
 * fit together, so that a call gets past the reader. */
#ifndef RAIL_FUZZ_DRAW_H
#define RAIL_FUZZ_DRAW_H

#include "fuzz.h"

typedef struct {
    const uint8_t *at, *end;
    uint64_t state; /* of the choices that follow the bytes */
    int id_style, time_style;
    int size;     /* about how many trains, vertices and the like there are */
    bool is_wild; /* whether some literals are anything at all */
} Draw;

typedef struct {
    char text[200];
} Literal;

Draw draw_begin(const uint8_t *bytes, size_t size);

/* From 0 to below `limit`, which is at most 256. */
int draw_below(Draw *draw, int limit);

static inline bool draw_one_in(Draw *draw, int count) {
    return draw_below(draw, count) == count - 1;
}

Literal literal_print(const char *format, ...);

/* Each is the same in one input for the same number, unless it is wild. */
Literal draw_id(Draw *draw, int number);
Literal draw_time(Draw *draw, int steps);
Literal draw_duration(Draw *draw, int steps);
Literal draw_number(Draw *draw, int number);

#endif
