/* Runs tasks side by side, with the outcome that running them one after the other would have.
 *
 *     static bool sort_part(void *parts, uint32_t index, Context *context) { ... }
 *     bool ok = thread_pool_run(context, part_count, sort_part, parts);
 *
 * Up to `context->workers` threads help the caller's, and none outlives the call. A task gets a
 * context that lasts while it runs: it allocates from pools on that context, and a pool that it
 * hands back must be pointed at the caller's again. Only the host's own thread polls the host. A
 * task may call thread_pool_run() itself, and the same threads then share that work too. */
#ifndef RAIL_BASE_THREAD_POOL_H
#define RAIL_BASE_THREAD_POOL_H

#include "base/context.h"

enum { MAX_WORKERS = 32 };

/* Returns false if it has failed, or if it has made the later tasks needless. */
typedef bool (*Job)(void *argument, uint32_t index, Context *context);

/* Runs the tasks 0..count-1, up to and with the first that returns false. Later ones may have run,
 * wholly or until their context told them to stop; their failures do not count. Returns whether the
 * context is still good. */
bool thread_pool_run(Context *context, uint32_t count, Job job, void *argument);

/* The same without threads. */
bool thread_pool_run_in_turn(Context *context, uint32_t count, Job job, void *argument);

#endif
