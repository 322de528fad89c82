/* What every piece of work needs from its host: memory, a way to be stopped, a place for an error.
 *
 * A function that can fail returns false (or NULL) and leaves the reason here. The first reason
 * stays, so a caller may make several calls and test once. A stream's `next` also returns false
 * at its end; context_ok() tells the two apart. */
#ifndef RAIL_BASE_CONTEXT_H
#define RAIL_BASE_CONTEXT_H

#include <stdbool.h>
#include <stddef.h>

#include "base/fault.h"

/* To mingw's gcc, `printf` means Microsoft's formats, though C11 programs get the standard ones. */
#if defined __MINGW32__ && !defined __clang__
#define DIALECT gnu_printf
#else
#define DIALECT printf
#endif

#ifdef __GNUC__
#define PRINTF_LIKE(format_at, first_at) __attribute__((format(DIALECT, format_at, first_at)))
#define ALWAYS_INLINE inline __attribute__((always_inline))
#else
#define PRINTF_LIKE(format_at, first_at)
#define ALWAYS_INLINE inline
#endif

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

/* The index that points at nothing. */
#define NONE UINT32_MAX

/* A progress handler counts the host's instructions, and a poll is only a few of them: poll often
 * enough that a handler set to a thousand instructions is called within a tenth of a second. */
enum { TICKS_BETWEEN_POLLS = 200000 };

typedef enum {
    STATUS_OK,
    STATUS_ERROR,     /* bad input or a limit; `failure` says which */
    STATUS_NO_MEMORY, /* the allocator refused */
    STATUS_TOO_LATE,  /* the deadline has passed; whoever set it ends that state */
    STATUS_HOST       /* the host failed or interrupted us, and knows why */
} Status;

typedef struct Context {
    void *(*resize)(void *block, size_t size);
    void (*release)(void *block);
    bool (*poll)(struct Context *context); /* false, with a status set, to stop the work */
    uint64_t hash_seed;                    /* random, so that ids cannot be made to collide */
    uint64_t ticks;                        /* work done; a tick is about a nanosecond */
    uint64_t next_poll;
    uint32_t workers; /* threads that may help the host's; `resize` and `release` then allow that */
    uint64_t ticks_in_threads;  /* of jobs that still run, and so are not yet in `ticks` */
    struct SearchState *search; /* see search/progress.h; may be NULL */
    struct HeapAccount *heap;   /* see base/pool.h; NULL if `resize` keeps the host's limit */
    double deadline;            /* on the clock, for work that can be dropped; or 0 */
    Status status;
    Failure failure;
} Context;

static inline bool context_ok(const Context *context) {
    return context->status == STATUS_OK;
}

/* Both record a failure, unless there is one already, and return false. */
bool context_fail(Context *context, FaultCode code, const char *format, ...) PRINTF_LIKE(3, 4);
bool context_out_of_memory(Context *context);

/* For a function that adds the failure's place: returns whether this one was recorded. */
bool context_record(Context *context, FaultCode code, const char *format, va_list arguments);

bool context_poll(Context *context);

/* Lets work go on, whether the deadline has passed or not. False after any other failure. */
bool context_lift_deadline(Context *context);

/* Counts work. Every loop that can run long calls this, and gives up when it returns false. */
static inline bool context_work(Context *context, uint64_t ticks) {
    context->ticks += ticks;
    return context->ticks < context->next_poll || context_poll(context);
}

#endif
