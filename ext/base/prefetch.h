/* Asks for memory that will be needed soon, so that many cache misses pass at once. */
#ifndef RAIL_BASE_PREFETCH_H
#define RAIL_BASE_PREFETCH_H

#include <stdint.h>

#ifdef __GNUC__
#define PREFETCH(address) __builtin_prefetch(address)
#else
#define PREFETCH(address) ((void)(address))
#endif

/* For one of many arrays that are written by turns, which are too many for the processor to follow.
 * The line may lie past the array, where no pointer may point. */
static inline void prefetch_next_line(const void *address) {
    PREFETCH((const void *)((uintptr_t)address + 64)); /* NOLINT(performance-no-int-to-ptr) */
}

/* How many items ahead of a short loop. */
enum { PREFETCH_AHEAD = 32 };

#endif
