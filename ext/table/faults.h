/* Faults in an input table. A function stops at the first; rail_check collects them all. */
#ifndef RAIL_TABLE_FAULTS_H
#define RAIL_TABLE_FAULTS_H

#include "base/intern.h"
#include "value/value.h"

/* The row of a fault in the table as a whole. Rows count from 1, in the order they are read. */
enum { NO_ROW = 0 };

typedef struct {
    int64_t row;
    const char *field; /* NULL if the fault is in no one field */
    Value value;
    const char *problem; /* what is wrong, and the way out */
} Fault;

typedef struct {
    Pool *pool;
    Interner problems; /* most repeat */
    ARRAY(Fault) list;
} Faults;

static inline Faults faults_create(Pool *pool) {
    return (Faults){.pool = pool, .problems.pool = pool};
}

/* Copies the fault's value and problem. */
bool faults_add(Faults *faults, Fault fault);

/* By row, and within a row in the order found. */
bool faults_sort(Faults *faults);

#endif
