/* Holds that may overlap, for an engine in which all users of a resource exclude each other.
 *
 * A resource becomes several copies, and two holds have a copy in common exactly if they must be
 * kept apart: an edge clique cover of the conflict graph. Without fixed paths that meet and without
 * share groups, one copy is enough. */
#ifndef RAIL_EVENTS_HOLDS_COPIES_H
#define RAIL_EVENTS_HOLDS_COPIES_H

#include "timetable/holds.h"

/* Of the copies that holds take, of shared instants, and of the uses of a job shop. */
enum { MAX_HOLD_CLAIMS = 20000000 };

/* Rows that overlap or touch, as one. Others can take it `release` after its end. */
typedef struct {
    int64_t start, end, release;
    uint32_t path;
} MergedHold;

/* Two paths whose holds of one share group meet are equally late at this planned time. */
typedef struct {
    int64_t time;
    uint32_t paths[2];
} SharedInstant;

typedef struct {
    ARRAY(MergedHold) holds; /* by resource and start */
    Lists copies;            /* by hold */
    Indices resource_of;     /* by copy */
    ARRAY(SharedInstant) instants;
} ResourceCopies;

/* The lists of `holds` have times from 0 on, without the margin and without a period. */
bool resource_copies_build(ResourceCopies *result, Pool *pool, const Holds *holds);

/* Fails if a count is over MAX_HOLD_CLAIMS. */
bool hold_claims_fit(Context *context, uint64_t count);

#endif
