/* The stretch of time that a chart shows. A timetable that repeats is unrolled over it. */
#ifndef RAIL_CHART_WINDOW_H
#define RAIL_CHART_WINDOW_H

#include "chart/baseline.h"
#include "chart/label.h"
#include "chart/palette.h"

/* What the caller asks of any chart. */
typedef struct {
    Quantity from_time, to_time;
    int64_t width;                 /* of the time axis in pixels, or 0 to suit the data */
    const char *title, *row_order; /* NULL unless they are given */
    ColourGroups groups;
    Baseline baseline;
} ChartOptions;

typedef struct {
    const Timescale *scale;
    int64_t from, to; /* ticks */
    int64_t last;     /* what starts later is not shown */
    int64_t period;   /* 0 where time is a line */
} ChartWindow;

bool chart_options_check(const ChartOptions *options, Context *context);

/* Checks the options, and notes them on a scale that has the form of the table's times. */
bool chart_options_note(const ChartOptions *options, Timescale *scale, Context *context);

/* Takes the ends that the options leave open from `usual`, which has all its fields set. */
bool window_choose(ChartWindow *window, ChartWindow usual, const ChartOptions *options,
                   Context *context);

/* One period from `origin` on, if there is a period; otherwise first..last, or 0 if that is empty.
 */
ChartWindow window_of_all(const Timescale *scale, int64_t period, int64_t origin, int64_t first,
                          int64_t last);

/* The runs of something that are in the window: the i-th is later by shift + i * period. */
typedef struct {
    int64_t shift, count;
} Runs;

/* For what has the ticks start..last. On a circle it starts in the first period. */
Runs window_runs(const ChartWindow *window, int64_t start, int64_t last);

/* The ticks in a second, or in 1 where times are numbers. */
static inline int64_t chart_ticks_in_one(const Timescale *scale) {
    return scale->form == FORM_NUMBER ? timescale_unit_ticks(scale)
                                      : POWERS_OF_TEN[scale->decimals];
}

/* In ticks, and at least 1. */
double window_length(const ChartWindow *window);

Label window_show_time(const ChartWindow *window, int64_t ticks);
Label window_show_times(const ChartWindow *window, int64_t start, int64_t end);

/* Fails: the window has more than `limit` of `things`. `other_way` completes the hint. */
bool window_refuse(const ChartWindow *window, Context *context, size_t limit, const char *things,
                   const char *other_way);

#endif
