/* The parts of the loader, in their order. operations_rows.c finds the operations among the rows,
 * operations_routes.c numbers them so that successors come later, operations_scale.c turns times
 * and costs into integers, and operations.c puts the shop together. */
#ifndef RAIL_EVENTS_OPERATIONS_LOADER_H
#define RAIL_EVENTS_OPERATIONS_LOADER_H

#include "base/sort.h"
#include "events/operations.h"

extern const Field OPERATION_TRAIN, OPERATION_NAME, OPERATION_RESOURCE, OPERATION_RELEASE,
    SUCCESSOR_TRAIN, SUCCESSOR_FROM, SUCCESSOR_TO, PRECEDENCE_FROM_TRAIN, PRECEDENCE_FROM,
    PRECEDENCE_TO_TRAIN, PRECEDENCE_TO, PRECEDENCE_TIME, PRECEDENCE_COST, PLAN_TRAIN,
    PLAN_OPERATION, PLAN_START, PLAN_EVENT;

/* What the rows of one operation must agree on. */
typedef enum {
    TERM_MIN_DURATION,
    TERM_EARLIEST,
    TERM_LATEST,
    TERM_DUE,
    TERM_DELAY_COST,
    TERM_LATE_COST,
    TERM_COST,
    TERM_COUNT
} OperationTerm;

extern const Field OPERATION_TERMS[TERM_COUNT];

/* Until the routes are known, an operation has its place in the order of train and name. */
typedef struct {
    Operations *result;
    OperationTables *tables;
    Pool *pool, *scratch;
    uint32_t count;

    Keyed *rows;          /* of `operations`, by place */
    uint32_t *row_begins; /* by place, and one more */

    Keyed *arcs;           /* the place that each leads to, and the index of its row */
    uint32_t *arc_begins;  /* by place, and one more */
    uint32_t *place_of;    /* by operation */
    bool *has_predecessor; /* by place */

    const TableColumn *terms[TERM_COUNT], *resource, *release;
    int64_t usual_earliest; /* on the scale */
    int cost_decimals;
} OperationLoader;

bool loader_group_rows(OperationLoader *loader);
bool loader_find_routes(OperationLoader *loader);
bool loader_fix_scale(OperationLoader *loader);

/* The place of the operation that two columns of a row name. If there is none it is NONE, and that
 * is a fault. */
uint32_t loader_find_place(const Operations *operations, const Table *table,
                           const TableColumn *train, const TableColumn *name, uint32_t index);

static inline int64_t loader_ticks(const Timescale *scale, Quantity quantity) {
    return timescale_is_plain(scale) ? quantity.amount.digits : timescale_ticks(scale, quantity);
}

/* A time of the scale as one of the shop: NEVER or -NEVER if it is too far from the origin. */
int64_t loader_time(const Operations *operations, int64_t ticks);

/* A price, and a price for each unit of time, in the shop's terms; at most MAX_DISPATCH_SUM. */
int64_t loader_cost(const OperationLoader *loader, Quantity cost);
int64_t loader_rate(const OperationLoader *loader, Quantity cost);

#endif
