/* What all charts have, from the top down: a title, a line of facts, a legend, and time axes with
 * names at their sides. A failure is left in the context, and page_finish() reports it. */
#ifndef RAIL_CHART_PAGE_H
#define RAIL_CHART_PAGE_H

#include "chart/window.h"

/* The time axis, with round times to mark, in the input's own kind. */
typedef struct {
    const ChartWindow *window;
    double left, width;
    int64_t step; /* ticks between two marks */
} Axis;

/* A time outside the window is at its edge. */
double axis_x(const Axis *axis, int64_t ticks);

void axis_draw_grid(const Axis *axis, Text *svg, double top, double bottom);

/* A tall chart has its time axis again after about this many pixels, so that one is in sight. */
enum { AXIS_REPEAT = 640 };

typedef struct {
    Text svg; /* all but the head, which needs the height */
    Axis axis;
    Label title;
    double width, name_width;
    double y;        /* all above is drawn */
    double legend_x; /* where the next key goes */
} Page;

/* The width of the time axis: the caller's, or the nearest to `wanted` that suits a screen. */
double page_axis_width(const ChartOptions *options, double wanted);

/* `name_width` is that of the widest name. */
void page_start(Page *page, Pool *pool, const ChartWindow *window, double axis_width,
                double name_width);

/* Fails if `most` of the `things`, side by side, would run into one another. */
bool page_check_pitch(const Page *page, size_t most, const char *things);

/* The window and its period are put before the facts. */
void page_heading(Page *page, const char *title, const char *facts);

/* Adds a key to the legend, and returns the box in which to draw its symbol. */
Box page_key(Page *page, const char *meaning);
void page_end_legend(Page *page);

/* A line of text in the legend's place or below it. */
void page_note(Page *page, const char *note);

/* Draws the labels of the time axis, and moves below them. */
void page_axis(Page *page);

/* Names what is at height y: on the left, and in a wide chart on the right too. */
void page_name(Page *page, double y, const char *name, bool has_conflict);

/* The document, in the page's pool; or NULL if anything has failed. */
const Text *page_finish(Page *page);

#endif
