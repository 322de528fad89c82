/* Integer variables whose bounds only tighten, and the trail that undoes that. A literal is a bound
 * on a variable, so a search can learn clauses about times without a Boolean for each (lazy clause
 * generation: Ohrimenko, Stuckey and Codish; bounds as literals: Bit-Monnot). */
#ifndef RAIL_DISPATCH_EXACT_TRAIL_H
#define RAIL_DISPATCH_EXACT_TRAIL_H

#include "dispatch/job_shop.h"

/* Variable v has two views: 2v is the variable, and 2v + 1 its negation. A literal says that a view
 * is at least `value`. */
typedef struct {
    int64_t value;
    uint32_t view;
} BoundLiteral;

typedef ARRAY(BoundLiteral) BoundLiterals;

static inline BoundLiteral at_least(uint32_t variable, int64_t value) {
    return (BoundLiteral){value, 2 * variable};
}

static inline BoundLiteral at_most(uint32_t variable, int64_t value) {
    return (BoundLiteral){-value, 2 * variable + 1};
}

static inline BoundLiteral negation(BoundLiteral literal) {
    return (BoundLiteral){1 - literal.value, literal.view ^ 1};
}

/* The propagator that set a bound. It is asked why only when a conflict is analysed. */
typedef enum {
    BY_DECISION,
    BY_CLAUSE,
    BY_PREDECESSORS,
    BY_SUCCESSORS,
    BY_LATEST,
    BY_RIVAL,
    BY_ARC,
    BY_PRICE,
    BY_PRICE_LIMIT,
    BY_SUM,
    BY_SUM_LIMIT,
    BY_DEADLOCK /* only of a failure, whose `conflict` is then complete */
} Propagator;

typedef struct {
    Propagator propagator;
    uint32_t id; /* of its clause, variable, arc or sum */
} Reason;

typedef struct {
    int64_t before; /* the bound that it replaced */
    uint32_t view;
    uint32_t previous; /* entry of that view, or NONE */
    uint32_t level;
    Reason reason;
} TrailEntry;

typedef enum { OF_EVENT, OF_ORDER, OF_COST } VariableKind;

typedef struct {
    VariableKind kind;
    uint32_t id; /* of its disjunction, or its cost */
} VariableRole;

/* Starts zeroed but for its pool. */
typedef struct {
    Pool *pool;
    ARRAY(int64_t) bound, root; /* by view: now, and at level 0 */
    Indices latest;             /* by view: its entry, or NONE */
    ARRAY(VariableRole) roles;
    ARRAY(TrailEntry) entries;
    Indices levels; /* for each above 0, the entries before it */
    uint64_t work;  /* of all propagators, since it was last spent */

    BoundLiteral failed; /* that could not be set, */
    Reason failure;      /* though this asked for it */
    BoundLiterals conflict;
} IntegerTrail;

/* At any level, with these bounds for all levels. NONE on failure. */
uint32_t trail_add_variable(IntegerTrail *trail, int64_t lower, int64_t upper, VariableRole role);

static inline int64_t trail_lower(const IntegerTrail *trail, uint32_t variable) {
    return trail->bound.at[2 * (size_t)variable];
}

static inline int64_t trail_upper(const IntegerTrail *trail, uint32_t variable) {
    return -trail->bound.at[2 * (size_t)variable + 1];
}

static inline bool trail_holds(const IntegerTrail *trail, BoundLiteral literal) {
    return trail->bound.at[literal.view] >= literal.value;
}

static inline bool trail_refutes(const IntegerTrail *trail, BoundLiteral literal) {
    return trail_holds(trail, negation(literal));
}

static inline uint32_t trail_level(const IntegerTrail *trail) {
    return (uint32_t)trail->levels.count;
}

/* Makes a literal hold. False if it is refuted, and on failure. */
static inline bool trail_set(IntegerTrail *trail, BoundLiteral literal, Reason reason) {
    if (trail_holds(trail, literal))
        return true;
    if (trail_refutes(trail, literal)) {
        trail->failed = literal;
        trail->failure = reason;
        return false;
    }
    TrailEntry entry = {trail->bound.at[literal.view], literal.view, trail->latest.at[literal.view],
                        trail_level(trail), reason};
    if (!array_push(trail->pool, &trail->entries, entry))
        return false;
    trail->bound.at[literal.view] = literal.value;
    trail->latest.at[literal.view] = (uint32_t)trail->entries.count - 1;
    return true;
}

/* The first entry that made a literal hold, for one that holds, but not at level 0. */
static inline uint32_t trail_entry_of(const IntegerTrail *trail, BoundLiteral literal) {
    uint32_t entry = trail->latest.at[literal.view];
    while (trail->entries.at[entry].before >= literal.value)
        entry = trail->entries.at[entry].previous;
    return entry;
}

/* The bound of a view just before an entry was made. */
int64_t trail_bound_before(const IntegerTrail *trail, uint32_t view, uint32_t entry);

/* Appends a literal to an explanation, unless it holds at level 0. A failure is left in the
 * context. */
static inline void trail_cite(const IntegerTrail *trail, BoundLiterals *to, BoundLiteral literal) {
    if (literal.value > trail->root.at[literal.view])
        (void)array_push(trail->pool, to, literal);
}

/* To a level below the current one. */
void trail_backtrack(IntegerTrail *trail, uint32_t level);

/* At level 0, once all is propagated: its entries need no reasons, and go. */
void trail_settle(IntegerTrail *trail);

#endif
