#include "table/pipeline.h"

/* A shorter table is read before a thread has started. */
enum { BATCHES_BEFORE_WORKER = 32 };

/* To wake a thread takes as long as to visit a batch, so it is woken for several. */
enum { BATCHES_FOR_WAKING = PIPELINE_BATCHES / 2 };

bool pipeline_begin(Pipeline *pipeline, const Pass *pass, Context *context, Pool *pool,
                    uint32_t width) {
    *pipeline = (Pipeline){.pass = pass, .context = context, .pool = pool};
    return batch_create(&pipeline->batch, pool, width);
}

static void visit_all(void *argument) {
    Pipeline *pipeline = argument;
    monitor_enter(&pipeline->monitor);
    while (!pipeline->is_refused && !(pipeline->is_over && pipeline->visited == pipeline->sent)) {
        if (pipeline->visited == pipeline->sent) {
            monitor_wait(&pipeline->monitor);
            continue;
        }
        Batch batch = pipeline->ring[pipeline->visited % PIPELINE_BATCHES];
        monitor_leave(&pipeline->monitor);
        bool goes_on = pass_visit(pipeline->pass, &batch);
        monitor_enter(&pipeline->monitor);
        pipeline->is_refused = !goes_on;
        uint64_t waiting = pipeline->sent - ++pipeline->visited;
        if (!goes_on || !waiting || waiting == BATCHES_FOR_WAKING)
            monitor_notify(&pipeline->monitor);
    }
    monitor_leave(&pipeline->monitor);
}

/* The host notices an interrupt itself, as it steps through the table. */
static bool poll_nothing(Context *context) {
    (void)context;
    return true;
}

/* False on failure only: without a thread to be had, the host goes on alone. */
static bool start_worker(Pipeline *pipeline) {
    for (int i = 0; i < PIPELINE_BATCHES; i++)
        if (!batch_create(&pipeline->ring[i], pipeline->pool, pipeline->batch.width))
            return false;
    if (!monitor_create(&pipeline->monitor))
        return true;
    pipeline->visited = pipeline->sent;
    pipeline->poll = pipeline->context->poll;
    pipeline->context->poll = poll_nothing;
    pipeline->has_worker = worker_start(&pipeline->worker, visit_all, pipeline);
    if (!pipeline->has_worker) {
        pipeline->context->poll = pipeline->poll;
        monitor_destroy(&pipeline->monitor);
    }
    return true;
}

/* The host waits until the ring has a place for the next batch, or has no borrowed text. */
static bool send_to_worker(Pipeline *pipeline) {
    Batch full = pipeline->batch;
    uint64_t most_waiting = full.borrows ? 0 : PIPELINE_BATCHES - 1;
    monitor_enter(&pipeline->monitor);
    Batch *place = &pipeline->ring[pipeline->sent++ % PIPELINE_BATCHES];
    pipeline->batch = *place;
    *place = full;
    if (full.borrows || pipeline->sent - pipeline->visited == BATCHES_FOR_WAKING)
        monitor_notify(&pipeline->monitor);
    while (!pipeline->is_refused && pipeline->sent - pipeline->visited > most_waiting)
        monitor_wait(&pipeline->monitor);
    bool goes_on = !pipeline->is_refused;
    monitor_leave(&pipeline->monitor);
    return goes_on;
}

static bool visit_here(Pipeline *pipeline) {
    pipeline->is_refused = !pass_visit(pipeline->pass, &pipeline->batch);
    return !pipeline->is_refused;
}

bool pipeline_send(Pipeline *pipeline) {
    bool goes_on;
    if (pipeline->has_worker) {
        goes_on = send_to_worker(pipeline);
    } else {
        bool wants_worker = ++pipeline->sent == BATCHES_BEFORE_WORKER &&
                            pipeline->context->workers && pipeline->pass->visit_batch;
        goes_on = visit_here(pipeline) && (!wants_worker || start_worker(pipeline));
    }
    batch_empty(&pipeline->batch);
    return goes_on;
}

static void stop_worker(Pipeline *pipeline) {
    monitor_enter(&pipeline->monitor);
    pipeline->is_over = true;
    monitor_notify(&pipeline->monitor);
    monitor_leave(&pipeline->monitor);
    worker_join(&pipeline->worker);
    monitor_destroy(&pipeline->monitor);
    pipeline->context->poll = pipeline->poll;
}

void pipeline_end(Pipeline *pipeline) {
    if (pipeline->has_worker)
        stop_worker(pipeline);
    if (!pipeline->is_refused && pipeline->batch.count)
        visit_here(pipeline);
}
