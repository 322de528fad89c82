/* Faults in an input table, and the wording of any fault. A function stops at the first fault;
 * rail_check collects them all. */
#ifndef RAIL_TABLE_FAULTS_H
#define RAIL_TABLE_FAULTS_H

#include "base/intern.h"
#include "base/text.h"
#include "value/value.h"

/* The row of a fault in the table as a whole. Rows count from 1, in the order they are read. */
enum { NO_ROW = 0 };

typedef struct {
    int64_t row;
    FaultCode code;
    const char *field; /* NULL if the fault is in no one field */
    Value value;
    const char *text; /* with the marks of base/fault.h */
} Fault;

typedef struct {
    Pool *pool;
    Interner texts; /* most repeat */
    ARRAY(Fault) list;
} Faults;

static inline Faults faults_create(Pool *pool) {
    return (Faults){.pool = pool, .texts.pool = pool};
}

/* Copies the fault's value and text. */
bool faults_add(Faults *faults, Fault fault);

/* By row, and within a row in the order found. */
bool faults_sort(Faults *faults);

typedef enum {
    PART_CODE,
    PART_OTHER_ROW,
    PART_CAUSE,
    PART_HINT,
    PART_COMMANDS,
    PART_TEMPLATE, /* cause and hint, with each term in braces and without what only SQL needs */
    PART_PROBLEM   /* cause, hint and commands, as the message has them */
} FaultPart;

/* NULL if the fault has no such part. Text is written into `room`, in place of what that had. */
Value fault_part(FaultCode code, const char *text, FaultPart part, Text *room);

/* Appends the message of an SQL error: the function, the place, the value and the problem. */
void failure_add_message(Text *message, const char *function, const Failure *failure);

#endif
