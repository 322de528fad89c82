/* Conflict analysis: resolution to the first unique implication point, and recursive minimisation
 * of the clause (Soerensson and Biere). Each step asks only for the weakest bound that will do. */
#ifndef RAIL_DISPATCH_EXACT_ANALYSIS_H
#define RAIL_DISPATCH_EXACT_ANALYSIS_H

#include "dispatch/exact/trail.h"

typedef struct {
    int64_t needed;  /* the highest bound that the conflict needs of the entry */
    int64_t implied; /* the highest that is known to follow from the clause */
    bool is_needed, is_implied, is_not_implied;
} EntryMark;

/* Starts zeroed but for `trail`, `explain`, `notice` and `host`. */
typedef struct {
    IntegerTrail *trail;

    /* Appends literals that held before an entry was made, and that imply `literal`. */
    void (*explain)(void *host, Reason reason, BoundLiteral literal, uint32_t entry,
                    BoundLiterals *to);
    void (*notice)(void *host, BoundLiteral literal); /* each one that took part */
    void *host;

    ARRAY(EntryMark) marks; /* by entry */
    Indices marked, kept;
    Indices count_at;  /* by level: the needed entries that are not resolved */
    Indices strongest; /* by view: its entry in the clause, or NONE */
    BoundLiterals stack;

    BoundLiterals clause; /* the result, as clauses_add() takes it */
    uint32_t glue, backjump;
    bool is_core; /* it has only negations of assumptions, perhaps none */
} Analysis;

/* Of the trail's failure. The decisions of level 1 are assumptions. False on failure. */
bool analysis_run(Analysis *analysis);

#endif
