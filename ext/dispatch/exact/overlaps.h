/* Finds the trains that are in each other's way at their earliest times, and gives each such pair a
 * disjunction. So only the few orders that matter ever get a variable.
 *
 * Where both trains hold several resources without a break, neither can pass the other, and one
 * disjunction orders them on all of those: on a whole single track, for example. */
#ifndef RAIL_DISPATCH_EXACT_OVERLAPS_H
#define RAIL_DISPATCH_EXACT_OVERLAPS_H

#include "base/intern.h"
#include "base/sort.h"
#include "dispatch/exact/forbidden_sets.h"

/* A resource, for as long as some operations in a row hold it. */
typedef struct {
    ResourceUse use;
    uint32_t start, end; /* events */
    uint32_t reach;      /* the last end so far, among those of its head */
    uint32_t next_open;  /* during a sweep: another on the resource, or NONE */
    int64_t swept_start, swept_end;
} BlockingTime;

typedef struct {
    uint32_t a, b;
} BlockingPair;

typedef struct {
    Orders *orders;
    const uint32_t *capacity; /* by resource, or NULL for 1 */
    ForbiddenSets forbidden;
    ARRAY(BlockingTime) list; /* by train, then by head, then by start */
    uint32_t *first;          /* by train, and one more */
    Interner pairs;
    Indices disjunction_of;   /* by pair */
    ARRAY(BlockingPair) zone; /* the pairs of the disjunction that is being made */
    bool *has_changed;        /* by resource, since it was last found clear */
    uint32_t *first_open;     /* by resource */
    ARRAY(Keyed) sweep;
    Indices found; /* the result: disjunctions that are not set, and that the times do not keep */
} Overlaps;

bool overlaps_create(Overlaps *overlaps, Orders *orders, const uint32_t *capacity);

/* For trains that come into play. */
void overlaps_forget(Overlaps *overlaps, List trains);

/* At level 0: one blocking time is ahead of another on their resource, which has one track. */
bool overlaps_fix_order(Overlaps *overlaps, uint32_t ahead, uint32_t behind);

/* Among some trains whose routes are decided, when all is propagated. False on failure. */
bool overlaps_find(Overlaps *overlaps, List trains, const bool *is_in_play);

#endif
