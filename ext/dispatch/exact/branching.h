/* What to decide next: the route or the order that took part in the most recent conflicts (VSIDS),
 * and otherwise the earliest. It gets the value that it had last (phase saving). An order that the
 * times keep as they are is left open, unless it was in a recent conflict. */
#ifndef RAIL_DISPATCH_EXACT_BRANCHING_H
#define RAIL_DISPATCH_EXACT_BRANCHING_H

#include "base/heap.h"
#include "base/sort.h"
#include "dispatch/exact/orders.h"

typedef enum { PHASE_NONE, PHASE_NO, PHASE_YES } Phase;

typedef struct {
    double activity;
    Phase phase; /* of a head, that it is used; of an order, that it is 1 */
} BranchingScore;

typedef struct {
    const Orders *orders;
    IntegerTrail *trail;
    const bool *is_in_play;       /* by train */
    const int64_t *guide;         /* NULL, or by operation: its start in a good plan */
    ARRAY(BranchingScore) scores; /* by variable */
    double increment;
    Heap heap;
    Indices taken; /* off the heap, to go back on it when their level is undone */
} Brancher;

/* At level 0: makes the routes and orders of the trains in play the only candidates. If it forgets
 * their saved values, those of the guide count. */
bool branching_reset(Brancher *branching, List trains, bool forgets);

/* Makes a variable a candidate. False on failure. */
bool branching_offer(Brancher *branching, uint32_t variable);

void branching_bump(Brancher *branching, BoundLiteral literal);
void branching_decay(Brancher *branching);

/* False if there is nothing to decide, and on failure. */
bool branching_pick(Brancher *branching, BoundLiteral *decision);

/* Before the trail goes back to a level. `taken` is the count of that list at the level's end. */
void branching_backtrack(Brancher *branching, uint32_t level, size_t taken);

/* Fills `ranks`, which is by train, with keys that are lowest for the trains of the most recent
 * conflicts. */
void branching_rank_trains(const Brancher *branching, Keyed *ranks);

#endif
