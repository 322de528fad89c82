/* Times such as 0859 in a table without a `time_format`. As numbers, 0859 and 0900 are 41 apart. So
 * they are refused, unless a half minute such as 0858H among them shows what they are. */
#ifndef RAIL_TABLE_CLOCK_DIGITS_H
#define RAIL_TABLE_CLOCK_DIGITS_H

#include "table/table.h"

bool clock_digits_is_half_minute(Value cell);

/* Starts zeroed. */
typedef struct {
    bool has_seconds;
    const Field *field; /* of the first time with a leading zero, and its row and text */
    uint32_t row;
    char text[sizeof "HHMMSS"];
} ClockDigits;

/* Looks at a row before it is counted, as long as the table `has_clock_digits`. A half minute turns
 * the times so far into clock times, and sets the table's format. */
bool clock_digits_watch(ClockDigits *digits, Table *table, uint32_t row, const Value *cells);

/* The same look for one who splits the rows before they are read. It changes nothing. */
typedef enum { SURVEY_OPEN, SURVEY_HALF_MINUTE, SURVEY_OTHER } ClockDigitsSurvey;
ClockDigitsSurvey clock_digits_survey(const Table *table, const Value *cells);

/* Once all rows are read. */
bool clock_digits_check(const ClockDigits *digits, Table *table);

#endif
