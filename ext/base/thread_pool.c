#include "base/thread_pool.h"

#include "base/system.h"

/* Calls that are nested deeper run their tasks in turn, since each level takes 8 KiB of stack. */
enum { MOST_DEPTH = 4 };

typedef struct ThreadPool ThreadPool;

/* The tasks of one call. All but its first four fields change only under the pool's lock. */
typedef struct JobBatch {
    Job job;
    void *argument;
    Context *context;              /* the caller's */
    const struct RunningJob *task; /* the task that is the caller, or NULL for the host */
    uint32_t next, running;
    uint32_t end; /* tasks from here on are not needed */
    uint64_t ticks;
    Status status; /* of the task before `end` */
    Failure failure;
    struct JobBatch *later;
} JobBatch;

/* One task while it runs. */
typedef struct RunningJob {
    Context context; /* first, so that a poll finds the rest */
    ThreadPool *threads;
    const JobBatch *batch;
    uint32_t index;
    bool is_on_host_thread;
    uint64_t ticks_counted; /* in the pool's `ticks` */
} RunningJob;

struct ThreadPool {
    Monitor monitor;
    Context *host;
    Context blank;     /* what the context of a task starts as */
    JobBatch *batches; /* the oldest first */
    Worker workers[MAX_WORKERS];
    uint32_t started, idle;
    uint64_t ticks; /* of all jobs so far, for a host that watches */
    bool is_over;
};

static bool is_needed(const RunningJob *task) {
    while (task && task->index < task->batch->end)
        task = task->batch->task;
    return !task;
}

/* Outside the lock. The oldest batch is the host's, and every other is part of it. */
static void poll_host(ThreadPool *threads) {
    bool goes_on = context_poll(threads->host);
    monitor_enter(&threads->monitor);
    threads->host->ticks_in_threads = threads->ticks;
    if (!goes_on)
        threads->batches->end = 0;
    monitor_leave(&threads->monitor);
}

/* Under the lock. */
static void count_ticks(RunningJob *task) {
    task->threads->ticks += task->context.ticks - task->ticks_counted;
    task->ticks_counted = task->context.ticks;
}

static bool poll_task(Context *context) {
    RunningJob *task = (RunningJob *)context;
    if (task->is_on_host_thread)
        poll_host(task->threads);
    monitor_enter(&task->threads->monitor);
    count_ticks(task);
    bool needed = is_needed(task);
    monitor_leave(&task->threads->monitor);
    if (!needed)
        context->status = STATUS_HOST;
    return needed;
}

static int depth_of(const JobBatch *batch) {
    return batch->task ? depth_of(batch->task->batch) + 1 : 1;
}

/* Entered and left under the lock. */
static void run_next(ThreadPool *threads, JobBatch *batch, bool is_on_host_thread) {
    RunningJob task = {threads->blank, threads, batch, batch->next++, is_on_host_thread, 0};
    task.context.workers = depth_of(batch) < MOST_DEPTH ? task.context.workers : 0;
    batch->running++;
    monitor_leave(&threads->monitor);
    bool goes_on = context_poll(&task.context) &&
                   batch->job(batch->argument, task.index, &task.context) &&
                   context_ok(&task.context);
    monitor_enter(&threads->monitor);
    count_ticks(&task);
    batch->ticks += task.context.ticks;
    if (!goes_on && task.index < batch->end) {
        batch->end = task.index + 1;
        batch->status = task.context.status;
        batch->failure = task.context.failure;
    }
    if (--batch->running == 0)
        monitor_notify(&threads->monitor);
}

static bool is_part_of(const JobBatch *batch, const JobBatch *whole) {
    while (batch != whole && batch->task)
        batch = batch->task->batch;
    return batch == whole;
}

/* A thread that waits for a batch helps only with that, or it might be busy when the batch ends. */
static JobBatch *find_work(const ThreadPool *threads, const JobBatch *awaited) {
    for (JobBatch *batch = threads->batches; batch; batch = batch->later)
        if (batch->next < batch->end && (!awaited || is_part_of(batch, awaited)))
            return batch;
    return NULL;
}

static void serve(void *argument) {
    ThreadPool *threads = argument;
    monitor_enter(&threads->monitor);
    while (!threads->is_over) {
        JobBatch *batch = find_work(threads, NULL);
        if (batch) {
            threads->idle--;
            run_next(threads, batch, false);
            threads->idle++;
        } else {
            monitor_wait(&threads->monitor);
        }
    }
    monitor_leave(&threads->monitor);
}

static void call_for_help(ThreadPool *threads, uint32_t wanted) {
    while (threads->idle < wanted && threads->started < threads->blank.workers &&
           threads->started < MAX_WORKERS &&
           worker_start(&threads->workers[threads->started], serve, threads)) {
        threads->started++;
        threads->idle++;
    }
    monitor_notify(&threads->monitor);
}

static void work_until_done(ThreadPool *threads, const JobBatch *awaited, bool is_on_host_thread) {
    while (awaited->next < awaited->end || awaited->running) {
        JobBatch *batch = find_work(threads, awaited);
        if (batch) {
            run_next(threads, batch, is_on_host_thread);
        } else if (is_on_host_thread) {
            monitor_wait_briefly(&threads->monitor);
            monitor_leave(&threads->monitor);
            poll_host(threads);
            monitor_enter(&threads->monitor);
        } else {
            monitor_wait(&threads->monitor);
        }
    }
}

static JobBatch **link_to(ThreadPool *threads, const JobBatch *batch) {
    JobBatch **link = &threads->batches;
    while (*link != batch)
        link = &(*link)->later;
    return link;
}

static void run_batch(ThreadPool *threads, JobBatch *batch) {
    monitor_enter(&threads->monitor);
    *link_to(threads, NULL) = batch;
    call_for_help(threads, batch->end - 1);
    work_until_done(threads, batch, !batch->task || batch->task->is_on_host_thread);
    *link_to(threads, batch) = batch->later;
    if (!batch->task) {
        threads->is_over = true;
        monitor_notify(&threads->monitor);
    }
    monitor_leave(&threads->monitor);
    Context *context = batch->context;
    context->ticks += batch->ticks;
    context->ticks_in_threads = 0;
    if (context_ok(context) && batch->status != STATUS_OK) {
        context->status = batch->status;
        context->failure = batch->failure;
    }
}

/* False, with nothing done, if there can be no thread pool. */
static bool run_with_new_pool(JobBatch *batch) {
    Context *host = batch->context;
    ThreadPool threads = {.host = host,
                          .blank = {host->resize, host->release, poll_task, host->hash_seed,
                                    .workers = host->workers, .search = host->search,
                                    .heap = host->heap}};
    if (!monitor_create(&threads.monitor))
        return false;
    run_batch(&threads, batch);
    for (uint32_t i = 0; i < threads.started; i++)
        worker_join(&threads.workers[i]);
    monitor_destroy(&threads.monitor);
    return true;
}

static bool run_side_by_side(Context *context, uint32_t count, Job job, void *argument) {
    RunningJob *task = context->poll == poll_task ? (RunningJob *)context : NULL;
    JobBatch batch = {job, argument, context, task, .end = count};
    if (!task)
        return run_with_new_pool(&batch);
    run_batch(task->threads, &batch);
    task->ticks_counted += batch.ticks;
    return true;
}

bool thread_pool_run_in_turn(Context *context, uint32_t count, Job job, void *argument) {
    for (uint32_t i = 0; i < count && context_ok(context) && job(argument, i, context);)
        i++;
    return context_ok(context);
}

bool thread_pool_run(Context *context, uint32_t count, Job job, void *argument) {
    if (context_ok(context) && context->workers && count > 1 &&
        run_side_by_side(context, count, job, argument))
        return context_ok(context);
    return thread_pool_run_in_turn(context, count, job, argument);
}
