#include "base/crew.h"

#include <string.h>

#include "base/system.h"

/* Calls that are nested deeper run their tasks in turn, since each level takes 8 KiB of stack. */
enum { MOST_DEPTH = 4 };

typedef struct Crew Crew;

/* The tasks of one call. All but its first four fields change only under the crew's lock. */
typedef struct Batch {
    Chore chore;
    void *argument;
    Context *context;          /* the caller's */
    const struct Shift *shift; /* the task that is the caller, or NULL for the host */
    uint32_t next, running;
    uint32_t end; /* tasks from here on are not needed */
    uint64_t ticks;
    Status status; /* of the task before `end` */
    char message[MESSAGE_SIZE];
    struct Batch *later;
} Batch;

/* One task while it runs. */
typedef struct Shift {
    Context context; /* first, so that a poll finds the rest */
    Crew *crew;
    const Batch *batch;
    uint32_t index;
    bool is_on_host_thread;
} Shift;

struct Crew {
    Monitor monitor;
    Context *host;
    Context blank;  /* what the context of a task starts as */
    Batch *batches; /* the oldest first */
    Worker workers[MAX_WORKERS];
    uint32_t started, idle;
    bool is_over;
};

static bool is_needed(const Shift *shift) {
    while (shift && shift->index < shift->batch->end)
        shift = shift->batch->shift;
    return !shift;
}

/* Outside the lock. The oldest batch is the host's, and every other is part of it. */
static void poll_host(Crew *crew) {
    if (context_poll(crew->host))
        return;
    monitor_enter(&crew->monitor);
    crew->batches->end = 0;
    monitor_leave(&crew->monitor);
}

static bool poll_shift(Context *context) {
    Shift *shift = (Shift *)context;
    if (shift->is_on_host_thread)
        poll_host(shift->crew);
    monitor_enter(&shift->crew->monitor);
    bool needed = is_needed(shift);
    monitor_leave(&shift->crew->monitor);
    if (!needed)
        context->status = STATUS_HOST;
    return needed;
}

static int depth_of(const Batch *batch) {
    return batch->shift ? depth_of(batch->shift->batch) + 1 : 1;
}

/* Entered and left under the lock. */
static void run_next(Crew *crew, Batch *batch, bool is_on_host_thread) {
    Shift shift = {crew->blank, crew, batch, batch->next++, is_on_host_thread};
    shift.context.workers = depth_of(batch) < MOST_DEPTH ? shift.context.workers : 0;
    batch->running++;
    monitor_leave(&crew->monitor);
    bool goes_on = context_poll(&shift.context) &&
                   batch->chore(batch->argument, shift.index, &shift.context) &&
                   context_ok(&shift.context);
    monitor_enter(&crew->monitor);
    batch->ticks += shift.context.ticks;
    if (!goes_on && shift.index < batch->end) {
        batch->end = shift.index + 1;
        batch->status = shift.context.status;
        memcpy(batch->message, shift.context.message, MESSAGE_SIZE);
    }
    if (--batch->running == 0)
        monitor_notify(&crew->monitor);
}

static bool is_part_of(const Batch *batch, const Batch *whole) {
    while (batch != whole && batch->shift)
        batch = batch->shift->batch;
    return batch == whole;
}

/* A thread that waits for a batch helps only with that, or it might be busy when the batch ends. */
static Batch *find_work(const Crew *crew, const Batch *awaited) {
    for (Batch *batch = crew->batches; batch; batch = batch->later)
        if (batch->next < batch->end && (!awaited || is_part_of(batch, awaited)))
            return batch;
    return NULL;
}

static void serve(void *argument) {
    Crew *crew = argument;
    monitor_enter(&crew->monitor);
    while (!crew->is_over) {
        Batch *batch = find_work(crew, NULL);
        if (batch) {
            crew->idle--;
            run_next(crew, batch, false);
            crew->idle++;
        } else {
            monitor_wait(&crew->monitor);
        }
    }
    monitor_leave(&crew->monitor);
}

static void call_for_help(Crew *crew, uint32_t wanted) {
    while (crew->idle < wanted && crew->started < crew->blank.workers &&
           crew->started < MAX_WORKERS &&
           worker_start(&crew->workers[crew->started], serve, crew)) {
        crew->started++;
        crew->idle++;
    }
    monitor_notify(&crew->monitor);
}

static void work_until_done(Crew *crew, const Batch *awaited, bool is_on_host_thread) {
    while (awaited->next < awaited->end || awaited->running) {
        Batch *batch = find_work(crew, awaited);
        if (batch) {
            run_next(crew, batch, is_on_host_thread);
        } else if (is_on_host_thread) {
            monitor_wait_briefly(&crew->monitor);
            monitor_leave(&crew->monitor);
            poll_host(crew);
            monitor_enter(&crew->monitor);
        } else {
            monitor_wait(&crew->monitor);
        }
    }
}

static Batch **link_to(Crew *crew, const Batch *batch) {
    Batch **link = &crew->batches;
    while (*link != batch)
        link = &(*link)->later;
    return link;
}

static void run_batch(Crew *crew, Batch *batch) {
    monitor_enter(&crew->monitor);
    *link_to(crew, NULL) = batch;
    call_for_help(crew, batch->end - 1);
    work_until_done(crew, batch, !batch->shift || batch->shift->is_on_host_thread);
    *link_to(crew, batch) = batch->later;
    if (!batch->shift) {
        crew->is_over = true;
        monitor_notify(&crew->monitor);
    }
    monitor_leave(&crew->monitor);
    Context *context = batch->context;
    context->ticks += batch->ticks;
    if (context_ok(context) && batch->status != STATUS_OK) {
        context->status = batch->status;
        memcpy(context->message, batch->message, MESSAGE_SIZE);
    }
}

/* False, with nothing done, if there can be no crew. */
static bool run_with_new_crew(Batch *batch) {
    Context *host = batch->context;
    Crew crew = {.host = host,
                 .blank = {host->resize, host->release, poll_shift, host->hash_seed,
                           .workers = host->workers}};
    if (!monitor_create(&crew.monitor))
        return false;
    run_batch(&crew, batch);
    for (uint32_t i = 0; i < crew.started; i++)
        worker_join(&crew.workers[i]);
    monitor_destroy(&crew.monitor);
    return true;
}

static bool run_side_by_side(Context *context, uint32_t count, Chore chore, void *argument) {
    const Shift *shift = context->poll == poll_shift ? (const Shift *)context : NULL;
    Batch batch = {chore, argument, context, shift, .end = count};
    if (!shift)
        return run_with_new_crew(&batch);
    run_batch(shift->crew, &batch);
    return true;
}

bool crew_run_in_turn(Context *context, uint32_t count, Chore chore, void *argument) {
    for (uint32_t i = 0; i < count && context_ok(context) && chore(argument, i, context);)
        i++;
    return context_ok(context);
}

bool crew_run(Context *context, uint32_t count, Chore chore, void *argument) {
    if (context_ok(context) && context->workers && count > 1 &&
        run_side_by_side(context, count, chore, argument))
        return context_ok(context);
    return crew_run_in_turn(context, count, chore, argument);
}
