/* Writes SVG elements. Users' text enters only as the content of <text> and <title>, escaped.
 * Other markup is written with text_print(), and is never users' text. */
#ifndef RAIL_CHART_SVG_H
#define RAIL_CHART_SVG_H

#include "base/text.h"
#include "value/decimal.h"

typedef struct {
    double left, top, right, bottom;
} Box;

typedef struct {
    double x, y;
} Point;

typedef struct {
    Point from, to;
} Segment;

/* A coordinate, to a tenth of a pixel. printf's %f would follow the host's locale. */
typedef struct {
    char text[DECIMAL_TEXT_SIZE];
} Pixels;

Pixels px(double pixels);

/* A line of text whose middle is at the height of `at`. */
void svg_text(Text *svg, Point at, const char *attributes, const char *label);

/* The same along `direction`, which has length 1. */
void svg_slanted_text(Text *svg, Point at, Point direction, const char *attributes,
                      const char *label);

/* A shape without a tooltip has NULL. */
void svg_box(Text *svg, Box box, const char *attributes, const char *tooltip);
void svg_line(Text *svg, Point from, Point to, const char *attributes, const char *tooltip);
void svg_circle(Text *svg, Point centre, double radius, const char *attributes,
                const char *tooltip);

/* The tooltip of the element that is open, and its accessible name. */
void svg_title(Text *svg, const char *label);

#endif
