/* The names are the C library's: they ask for signal masks, the monotonic clock and madvise(). */
#define _POSIX_C_SOURCE 200809L /* NOLINT */
#define _DEFAULT_SOURCE         /* NOLINT */

#include "base/system.h"

/* Some systems give a thread only 128 KiB unless asked. */
enum { STACK_BYTES = 2 << 20 };

#ifdef _WIN32

#define WIN32_LEAN_AND_MEAN
#define NOGDI
#define NOUSER
#include <process.h>
#include <windows.h>

bool monitor_create(Monitor *monitor) {
    InitializeSRWLock((SRWLOCK *)&monitor->lock);
    InitializeConditionVariable((CONDITION_VARIABLE *)&monitor->change);
    return true;
}

void monitor_destroy(Monitor *monitor) {
    (void)monitor;
}

void monitor_enter(Monitor *monitor) {
    AcquireSRWLockExclusive((SRWLOCK *)&monitor->lock);
}

void monitor_leave(Monitor *monitor) {
    ReleaseSRWLockExclusive((SRWLOCK *)&monitor->lock);
}

void monitor_notify(Monitor *monitor) {
    WakeAllConditionVariable((CONDITION_VARIABLE *)&monitor->change);
}

static void wait_for(Monitor *monitor, DWORD milliseconds) {
    SleepConditionVariableSRW((CONDITION_VARIABLE *)&monitor->change, (SRWLOCK *)&monitor->lock,
                              milliseconds, 0);
}

void monitor_wait(Monitor *monitor) {
    wait_for(monitor, INFINITE);
}

void monitor_wait_briefly(Monitor *monitor) {
    wait_for(monitor, 1);
}

static unsigned __stdcall enter_worker(void *argument) {
    Worker *worker = argument;
    worker->run(worker->argument);
    return 0;
}

bool worker_start(Worker *worker, void (*run)(void *argument), void *argument) {
    *worker = (Worker){.run = run, .argument = argument};
    worker->handle = (void *)_beginthreadex(NULL, STACK_BYTES, enter_worker, worker,
                                            STACK_SIZE_PARAM_IS_A_RESERVATION, NULL);
    return worker->handle != NULL;
}

void worker_join(Worker *worker) {
    WaitForSingleObject(worker->handle, INFINITE);
    CloseHandle(worker->handle);
}

FILE *system_open_to_read(const char *path) {
    enum { LONGEST_PATH = 4096 };
    wchar_t wide[LONGEST_PATH];
    return MultiByteToWideChar(CP_UTF8, 0, path, -1, wide, LONGEST_PATH) ? _wfopen(wide, L"rb")
                                                                         : NULL;
}

double system_seconds(void) {
    LARGE_INTEGER count, frequency;
    QueryPerformanceCounter(&count);
    QueryPerformanceFrequency(&frequency);
    return (double)count.QuadPart / (double)frequency.QuadPart;
}

#else

#include <signal.h>
#include <time.h>

enum { BRIEF_NANOSECONDS = 200000, NANOSECONDS = 1000000000 };

bool monitor_create(Monitor *monitor) {
    if (pthread_mutex_init(&monitor->lock, NULL) != 0)
        return false;
    if (pthread_cond_init(&monitor->change, NULL) == 0)
        return true;
    pthread_mutex_destroy(&monitor->lock);
    return false;
}

void monitor_destroy(Monitor *monitor) {
    pthread_cond_destroy(&monitor->change);
    pthread_mutex_destroy(&monitor->lock);
}

void monitor_enter(Monitor *monitor) {
    pthread_mutex_lock(&monitor->lock);
}

void monitor_leave(Monitor *monitor) {
    pthread_mutex_unlock(&monitor->lock);
}

void monitor_notify(Monitor *monitor) {
    pthread_cond_broadcast(&monitor->change);
}

void monitor_wait(Monitor *monitor) {
    pthread_cond_wait(&monitor->change, &monitor->lock);
}

void monitor_wait_briefly(Monitor *monitor) {
    struct timespec until = {0};
    (void)clock_gettime(CLOCK_REALTIME, &until);
    until.tv_nsec += BRIEF_NANOSECONDS;
    until.tv_sec += until.tv_nsec / NANOSECONDS;
    until.tv_nsec %= NANOSECONDS;
    pthread_cond_timedwait(&monitor->change, &monitor->lock, &until);
}

static void *enter_worker(void *argument) {
    Worker *worker = argument;
    worker->run(worker->argument);
    return NULL;
}

/* A thread inherits the mask, and the host's signal handlers expect to run on its own threads. */
static bool start_without_signals(Worker *worker, const pthread_attr_t *attributes) {
    sigset_t all, before;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    bool started = pthread_create(&worker->handle, attributes, enter_worker, worker) == 0;
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    return started;
}

bool worker_start(Worker *worker, void (*run)(void *argument), void *argument) {
    pthread_attr_t attributes;
    *worker = (Worker){.run = run, .argument = argument};
    if (pthread_attr_init(&attributes) != 0)
        return false;
    bool started = pthread_attr_setstacksize(&attributes, STACK_BYTES) == 0 &&
                   start_without_signals(worker, &attributes);
    pthread_attr_destroy(&attributes);
    return started;
}

void worker_join(Worker *worker) {
    pthread_join(worker->handle, NULL);
}

FILE *system_open_to_read(const char *path) {
    return fopen(path, "rb");
}

double system_seconds(void) {
    struct timespec time = {0};
    (void)clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + (double)time.tv_nsec / NANOSECONDS;
}

#endif

#ifdef __linux__

#include <stdint.h>
#include <sys/mman.h>
#include <unistd.h>

enum { HUGE_PAGE_BYTES = 2 << 20 };

/* Advice for only a part of a mapping would split it, and realloc() would then have to copy. */
void system_prefer_huge_pages(void *block, size_t size) {
    if (size < HUGE_PAGE_BYTES)
        return;
    size_t before = (uintptr_t)block % (size_t)sysconf(_SC_PAGESIZE);
    (void)madvise((char *)block - before, before + size, MADV_HUGEPAGE);
}

#else

void system_prefer_huge_pages(void *block, size_t size) {
    (void)block;
    (void)size;
}

#endif
