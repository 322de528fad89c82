/* The tables operations, successors, precedences and plan, as a job shop and a list of events. */
#ifndef RAIL_EVENTS_OPERATIONS_H
#define RAIL_EVENTS_OPERATIONS_H

#include "dispatch/plan.h"
#include "table/mixed_parts.h"

enum { MAX_OPERATION_ROWS = 10000000 }; /* in each of the tables */

extern const Schema OPERATIONS, SUCCESSORS, PRECEDENCES, PLAN_EVENTS;

/* All are read, or absent, and have one pool. Only the first must be there. */
typedef struct {
    Table operations, successors, precedences, plan;
    Quantity now;
    Unit unit;
} OperationTables;

typedef struct {
    JobShop shop;
    const Ids *trains, *names, *resources;
    uint32_t *name_of; /* by operation */
    TrainParts parts;

    /* For operations_find(): the operations in the order of train and name. */
    uint32_t *train_begins; /* by train, and one more */
    uint32_t *sorted_names, *sorted_operations;

    Timescale scale;
    int64_t origin;    /* the shop's time 0 on that scale. Neither `now` nor a plan is before it */
    int64_t now;       /* 0 if it is not given */
    int64_t cost_unit; /* what a cost of 1 is in the shop */
} Operations;

/* Does not depend on the order of rows. Where faults are collected it is false, without an error,
 * if one leaves nothing more to check. */
bool operations_build(Operations *operations, OperationTables *tables);

/* The operation that a train has under a number of `names`, or NONE. Either may be NONE. */
uint32_t operations_find(const Operations *operations, uint32_t train, uint32_t name);

static inline Value operations_train(const Operations *operations, uint32_t operation) {
    return ids_value(operations->trains, operations->shop.operations.at[operation].train);
}

static inline Value operations_name(const Operations *operations, uint32_t operation) {
    return ids_value(operations->names, operations->name_of[operation]);
}

/* The shop's times, durations and costs as the user writes them. */
static inline Value operations_time(const Operations *operations, int64_t time, Shown *buffer) {
    return timescale_time(&operations->scale, operations->origin + time, buffer);
}

static inline Value operations_duration(const Operations *operations, int64_t ticks) {
    return timescale_duration(&operations->scale, (uint64_t)ticks);
}

static inline Value operations_cost(const Operations *operations, int64_t cost) {
    return quotient_to_value(cost, operations->cost_unit);
}

/* A row of a plan that names no operation of the shop. */
typedef struct {
    int64_t key; /* rises with train and operation */
    Value train, operation;
    int64_t time;
} StrayEvent;

/* A plan as its table has it. It may break any rule, have an operation twice or lack a train. */
typedef struct {
    Event *events;  /* by `event` if it is numbered, else by time and operation */
    uint32_t *rows; /* by event: its row in the source */
    uint32_t count;
    bool is_numbered;
    ARRAY(StrayEvent) strays; /* by time and key */
} GivenPlan;

/* After operations_build(). A stray row is a fault, unless they are kept. */
bool operations_read_plan(GivenPlan *plan, const Operations *operations, Table *table,
                          bool keeps_strays);

#endif
