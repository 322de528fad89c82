#include "read/relay.h"

/* A shorter table is read before a thread has started. */
enum { BATCHES_BEFORE_WORKER = 32 };

/* To wake a thread takes as long as to visit a batch, so it is woken for several. */
enum { BATCHES_FOR_WAKING = RELAY_BATCHES / 2 };

bool relay_begin(Relay *relay, const Pass *pass, Context *context, Pool *pool, uint32_t width) {
    *relay = (Relay){.pass = pass, .context = context, .pool = pool};
    return batch_create(&relay->batch, pool, width);
}

static bool visit(const Pass *pass, const Batch *batch) {
    if (pass->visit_batch)
        return pass->visit_batch(pass->visitor, batch);
    for (uint32_t row = 0; row < batch->count; row++)
        if (!pass->visit(pass->visitor, batch_row(batch, row)))
            return false;
    return true;
}

static void visit_all(void *argument) {
    Relay *relay = argument;
    monitor_enter(&relay->monitor);
    while (!relay->is_refused && !(relay->is_over && relay->visited == relay->sent)) {
        if (relay->visited == relay->sent) {
            monitor_wait(&relay->monitor);
            continue;
        }
        Batch batch = relay->ring[relay->visited % RELAY_BATCHES];
        monitor_leave(&relay->monitor);
        bool goes_on = visit(relay->pass, &batch);
        monitor_enter(&relay->monitor);
        relay->is_refused = !goes_on;
        uint64_t waiting = relay->sent - ++relay->visited;
        if (!goes_on || !waiting || waiting == BATCHES_FOR_WAKING)
            monitor_notify(&relay->monitor);
    }
    monitor_leave(&relay->monitor);
}

/* The host notices an interrupt itself, as it steps through the table. */
static bool poll_nothing(Context *context) {
    (void)context;
    return true;
}

/* False on failure only: without a thread to be had, the host goes on alone. */
static bool start_worker(Relay *relay) {
    for (int i = 0; i < RELAY_BATCHES; i++)
        if (!batch_create(&relay->ring[i], relay->pool, relay->batch.width))
            return false;
    if (!monitor_create(&relay->monitor))
        return true;
    relay->visited = relay->sent;
    relay->poll = relay->context->poll;
    relay->context->poll = poll_nothing;
    relay->has_worker = worker_start(&relay->worker, visit_all, relay);
    if (!relay->has_worker) {
        relay->context->poll = relay->poll;
        monitor_destroy(&relay->monitor);
    }
    return true;
}

/* The host waits until the ring has a place for the next batch, or has no borrowed text. */
static bool send_to_worker(Relay *relay) {
    Batch full = relay->batch;
    uint64_t most_waiting = full.borrows ? 0 : RELAY_BATCHES - 1;
    monitor_enter(&relay->monitor);
    Batch *place = &relay->ring[relay->sent++ % RELAY_BATCHES];
    relay->batch = *place;
    *place = full;
    if (full.borrows || relay->sent - relay->visited == BATCHES_FOR_WAKING)
        monitor_notify(&relay->monitor);
    while (!relay->is_refused && relay->sent - relay->visited > most_waiting)
        monitor_wait(&relay->monitor);
    bool goes_on = !relay->is_refused;
    monitor_leave(&relay->monitor);
    return goes_on;
}

static bool visit_here(Relay *relay) {
    relay->is_refused = !visit(relay->pass, &relay->batch);
    return !relay->is_refused;
}

bool relay_send(Relay *relay) {
    bool goes_on;
    if (relay->has_worker) {
        goes_on = send_to_worker(relay);
    } else {
        bool wants_worker = ++relay->sent == BATCHES_BEFORE_WORKER && relay->context->workers &&
                            relay->pass->visit_batch;
        goes_on = visit_here(relay) && (!wants_worker || start_worker(relay));
    }
    batch_empty(&relay->batch);
    return goes_on;
}

static void stop_worker(Relay *relay) {
    monitor_enter(&relay->monitor);
    relay->is_over = true;
    monitor_notify(&relay->monitor);
    monitor_leave(&relay->monitor);
    worker_join(&relay->worker);
    monitor_destroy(&relay->monitor);
    relay->context->poll = relay->poll;
}

void relay_end(Relay *relay) {
    if (relay->has_worker)
        stop_worker(relay);
    if (!relay->is_refused && relay->batch.count)
        visit_here(relay);
}
