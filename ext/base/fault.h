/* A fault as data: a code, a place, and a text from which each host takes the wording it needs.
 *
 *     "{max_delay =} %s needs {delay_step}" HINT "Add it, as in <AND >{delay_step =} 30"
 *
 * In a format, braces hold a term for which a host may have its own word: an argument, `row` or
 * `table`, and after a space what only SQL adds to it. Angle brackets hold what is of no use to
 * someone who writes no SQL. In the text, all marks are control characters. A user's own words get
 * there as value_show() writes them, which is without any, or after MEND, where no mark counts. */
#ifndef RAIL_BASE_FAULT_H
#define RAIL_BASE_FAULT_H

#include <stdarg.h>
#include <stdint.h>

#define HINT "\1" /* ends the cause, as ". ", and begins the way out */
#define MEND "\6" /* ends the hint. After the next colon come commands that mend the table */
#define OTHER_ROW "\2row\3 "   /* "{row} " outside a format */
#define OTHER_LINE "\2line\3 " /* what that becomes for a file */

enum { TERM_OPENS = 2, TERM_CLOSES, SQL_OPENS, SQL_CLOSES }; /* the marks for { } < > */

/* docs/reference/errors.md explains each. Their names are released; their numbers are not. */
typedef enum {
    FAULT_MISSING_TABLE,
    FAULT_MISSING_COLUMN,
    FAULT_MISSING_ROW,
    FAULT_MISSING_VALUE,
    FAULT_DOUBLED_COLUMN,
    FAULT_BAD_IMPORT,
    FAULT_STRAY_ROW,
    FAULT_BAD_TIME,
    FAULT_BAD_VALUE,
    FAULT_AMBIGUOUS_DATE,
    FAULT_AMBIGUOUS_NUMBER,
    FAULT_MIXED_TIMES,
    FAULT_END_BEFORE_START,
    FAULT_UNKNOWN_ID,
    FAULT_LOOKALIKE_IDS,
    FAULT_DISAGREEING_ROWS,
    FAULT_MIXED_PARTS,
    FAULT_BAD_ARGUMENT,
    FAULT_LIMIT,
    FAULT_NOT_ALLOWED,
    FAULT_SUSPECT, /* this and the next are only notes of rail_check */
    FAULT_COLUMN_TAKEN,
    FAULT_SQLITE, /* the text is SQLite's, and has no marks */
    FAULT_INTERNAL
} FaultCode;

enum { SHOWN_SIZE = 256, MESSAGE_SIZE = 4096 };

/* The fault that ended a call. A part that it does not have is empty, or 0. */
typedef struct {
    FaultCode code;
    uint32_t row;
    bool is_in_file; /* `table` is then a file, and `row` a line */
    char table[SHOWN_SIZE], column[SHOWN_SIZE], argument[SHOWN_SIZE], value[SHOWN_SIZE];
    char text[MESSAGE_SIZE];
} Failure;

/* Writes the text of a fault. */
void fault_print(char text[MESSAGE_SIZE], const char *format, va_list arguments);

#endif
