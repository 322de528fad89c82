/* Learnt clauses, propagated by two watched literals, and thinned out by their literal block
 * distance (Audemard and Simon). */
#ifndef RAIL_DISPATCH_EXACT_CLAUSES_H
#define RAIL_DISPATCH_EXACT_CLAUSES_H

#include "dispatch/exact/trail.h"

typedef struct {
    uint32_t first, size;
    uint32_t glue; /* the levels that it was learnt from */
    bool was_used; /* in a conflict, since the last reduction */
} Clause;

typedef struct {
    int64_t threshold; /* the bound of the view that refutes the watched literal */
    int64_t blocker;   /* with `blocker_view`, another literal of the clause */
    uint32_t blocker_view, clause;
} Watcher;

typedef ARRAY(Watcher) Watchers;

/* Starts zeroed but for its trail. */
typedef struct {
    IntegerTrail *trail;
    ARRAY(Clause) list;
    BoundLiterals literals;
    ARRAY(Watchers) watchers; /* by view; later views have none */
} ClauseDatabase;

/* For a clause with each view at most once, whose first two literals are the last to be refuted.
 * Sets the first if the others are refuted. A clause of one is only for level 0. */
bool clauses_add(ClauseDatabase *clauses, const BoundLiterals *literals, uint32_t glue);

/* For a view whose bound has risen from `before`. False at a conflict, and on failure. */
bool clauses_propagate(ClauseDatabase *clauses, uint32_t view, int64_t before);

void clauses_explain(ClauseDatabase *clauses, uint32_t clause, uint32_t view, BoundLiterals *to);

/* Drops about half of them. For a trail that is settled. */
bool clauses_reduce(ClauseDatabase *clauses);

#endif
