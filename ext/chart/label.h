/* Text for a reader's eyes: one line of valid UTF-8 with nothing invisible in it, and its width. */
#ifndef RAIL_CHART_LABEL_H
#define RAIL_CHART_LABEL_H

#include "chart/svg.h"
#include "timetable/roster.h"

enum { FONT_SIZE = 11 };

/* Has room for five names and some times. */
typedef struct {
    char text[1024];
} Label;

/* The arguments must be labels or ASCII. */
Label label_print(const char *format, ...) PRINTF_LIKE(1, 2);

/* A name or a time. What cannot be seen is spelled as \x1b or \u202e; a long name is cut short. */
Label label_of(Value value);

/* The train, and its path in brackets if it has several. */
Label label_of_path(const Roster *roster, uint32_t path);

/* "1 hold", "2 holds". */
Label label_count(size_t count, const char *noun);

/* Pixels at FONT_SIZE. The viewer picks the font, so this allows for a wide one. */
double label_width(const char *text);

/* Leaves out the middle of a text that is too wide, since names tend to differ at their ends. */
Label label_fit(const char *text, double width);

/* Label placement: a grid of what is taken on the page, so that labels go where nothing else is. */

/* A grid of cells. It starts zeroed but for its pool, and can be cleared for another area. */
typedef struct {
    Pool *pool;
    Box area;
    double cell_height;
    size_t columns, rows;
    ARRAY(char) taken;
} LabelGrid;

bool label_grid_clear(LabelGrid *grid, Box area, double cell_height);
void label_grid_take(LabelGrid *grid, Box box);

/* Whether the box is within the area, and touches no cell that is taken. */
bool label_grid_is_free(const LabelGrid *grid, Box box);

/* Writes names along slanting lines, as on a train graph, and keeps them apart. */
typedef struct {
    Text *svg;
    LabelGrid taken; /* by what a name must not touch */
    LabelGrid lined; /* by what it had better not */
} Tags;

typedef struct {
    const char *text, *colour;
    bool may_cross; /* lines */
    bool is_placed;
    Point latest; /* where it was placed; it is repeated only far from there */
} NameTag;

bool tags_start(Tags *tags, Text *svg, Box area);
bool tags_avoid_line(Tags *tags, Segment line);

/* Writes the name beside the line, which does not run to the left, if there is room. */
void tags_try(Tags *tags, NameTag *tag, Segment line);

#endif
