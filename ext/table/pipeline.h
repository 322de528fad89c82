/* Takes batches of rows from the host to a pass's visitor. For a long table, where threads are
 * allowed, a worker visits them while the host reads on.
 *
 * From pipeline_begin() to pipeline_end() the visitor's context is not the host's to use, since it
 * may be the worker's. The host's own work and failures go into another. */
#ifndef RAIL_TABLE_PIPELINE_H
#define RAIL_TABLE_PIPELINE_H

#include "base/system.h"
#include "table/source.h"

enum { PIPELINE_BATCHES = 32 };

typedef struct {
    const Pass *pass;
    Context *context; /* the visitor's */
    Pool *pool;       /* on the host's context */
    Batch batch;      /* that the host fills */
    uint64_t sent;

    bool has_worker;
    Worker worker;
    bool (*poll)(Context *context); /* the visitor's own, which a worker must not call */
    Monitor monitor;                /* for `sent` and what follows */
    Batch ring[PIPELINE_BATCHES];
    uint64_t visited;
    bool is_over, is_refused;
} Pipeline;

bool pipeline_begin(Pipeline *pipeline, const Pass *pass, Context *context, Pool *pool,
                    uint32_t width);

/* Hands the batch over, and leaves an empty one in its place. False if the pass is to end. */
bool pipeline_send(Pipeline *pipeline);

/* Has all rows visited that came before the end, or before the host's failure. */
void pipeline_end(Pipeline *pipeline);

#endif
