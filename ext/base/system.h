/* Threads, locks, files, pages and the clock, on POSIX and on Windows. Most code wants
 * thread_pool.h instead. */
#ifndef RAIL_BASE_SYSTEM_H
#define RAIL_BASE_SYSTEM_H

#include <stdbool.h>
#include <stdio.h>

#ifndef _WIN32
#include <pthread.h>
#endif

/* A lock, and a way to wait under it for a change. */
typedef struct {
#ifdef _WIN32
    void *lock, *change;
#else
    pthread_mutex_t lock;
    pthread_cond_t change;
#endif
} Monitor;

bool monitor_create(Monitor *monitor);
void monitor_destroy(Monitor *monitor);
void monitor_enter(Monitor *monitor);
void monitor_leave(Monitor *monitor);
void monitor_notify(Monitor *monitor); /* wakes all that wait */

/* Both may return without a change. The brief one does so after a fifth of a millisecond, or the
 * least that the system offers, so that the host's thread can poll while it waits. */
void monitor_wait(Monitor *monitor);
void monitor_wait_briefly(Monitor *monitor);

/* It must stay in place from its start until it is joined. */
typedef struct {
    void (*run)(void *argument);
    void *argument;
#ifdef _WIN32
    void *handle;
#else
    pthread_t handle;
#endif
} Worker;

/* False if the system has no thread to give, which is no error: the caller does the work. */
bool worker_start(Worker *worker, void (*run)(void *argument), void *argument);
void worker_join(Worker *worker);

/* The path is in UTF-8. As fopen() otherwise. */
FILE *system_open_to_read(const char *path);

/* A hint for a block of memory, which a small one ignores, as do systems other than Linux. To fault
 * a large array in by ordinary pages takes longer than to fill it. */
void system_prefer_huge_pages(void *block, size_t size);

/* From some fixed moment, by a clock that is never set back. */
double system_seconds(void);

#endif
