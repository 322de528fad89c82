/* Text for a reader's eyes: one line of valid UTF-8 with nothing invisible in it, and its width. */
#ifndef RAIL_CHART_LABEL_H
#define RAIL_CHART_LABEL_H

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

#endif
