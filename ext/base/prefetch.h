/* Asks for memory that will be needed soon, so that many cache misses pass at once. */
#ifndef RAIL_BASE_PREFETCH_H
#define RAIL_BASE_PREFETCH_H

#ifdef __GNUC__
#define PREFETCH(address) __builtin_prefetch(address)
#else
#define PREFETCH(address) ((void)(address))
#endif

/* How many items ahead of a short loop. */
enum { PREFETCH_AHEAD = 32 };

#endif
