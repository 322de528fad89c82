#include "dispatch/exact/clauses.h"

#include <string.h>

#include "base/integers.h"

enum { KEPT_GLUE = 2, MOST_GLUE = 63 };

static bool watch(ClauseDatabase *clauses, uint32_t clause, BoundLiteral literal,
                  BoundLiteral blocker) {
    BoundLiteral refuter = negation(literal);
    return array_push(clauses->trail->pool, &clauses->watchers.at[refuter.view],
                      (Watcher){refuter.value, blocker.value, blocker.view, clause});
}

static bool watch_first_two(ClauseDatabase *clauses, uint32_t clause) {
    const BoundLiteral *at = clauses->literals.at + clauses->list.at[clause].first;
    return watch(clauses, clause, at[0], at[1]) && watch(clauses, clause, at[1], at[0]);
}

bool clauses_add(ClauseDatabase *clauses, const BoundLiterals *literals, uint32_t glue) {
    IntegerTrail *trail = clauses->trail;
    uint32_t number = (uint32_t)clauses->list.count, first = (uint32_t)clauses->literals.count;
    if (literals->count == 1)
        return trail_set(trail, literals->at[0], (Reason){BY_DECISION, 0});
    while (clauses->watchers.count < trail->bound.count)
        if (!array_push(trail->pool, &clauses->watchers, (Watchers){0}))
            return false;
    Clause clause = {first, (uint32_t)literals->count, (uint32_t)least(glue, MOST_GLUE), true};
    if (!array_reserve(trail->pool, &clauses->literals, first + literals->count) ||
        !array_push(trail->pool, &clauses->list, clause))
        return false;
    memcpy(clauses->literals.at + first, literals->at, literals->count * sizeof(BoundLiteral));
    clauses->literals.count += literals->count;
    return watch_first_two(clauses, number) &&
           (!trail_refutes(trail, literals->at[1]) ||
            trail_set(trail, literals->at[0], (Reason){BY_CLAUSE, number}));
}

typedef enum { WATCH_STAYS, WATCH_MOVED, WATCH_FAILED } WatchOutcome;

static void exchange(BoundLiteral *a, BoundLiteral *b) {
    BoundLiteral kept = *a;
    *a = *b;
    *b = kept;
}

static WatchOutcome visit_clause(ClauseDatabase *clauses, Watcher *watcher, uint32_t view) {
    IntegerTrail *trail = clauses->trail;
    const Clause *clause = &clauses->list.at[watcher->clause];
    BoundLiteral *at = clauses->literals.at + clause->first;
    if (at[0].view == (view ^ 1))
        exchange(&at[0], &at[1]);
    watcher->blocker = at[0].value;
    watcher->blocker_view = at[0].view;
    trail->work += 80;
    if (trail_holds(trail, at[0]))
        return WATCH_STAYS;
    uint32_t other = 2;
    while (other < clause->size && trail_refutes(trail, at[other]))
        other++;
    trail->work += 4 * (uint64_t)other;
    if (other == clause->size)
        return trail_set(trail, at[0], (Reason){BY_CLAUSE, watcher->clause}) ? WATCH_STAYS
                                                                             : WATCH_FAILED;
    exchange(&at[1], &at[other]);
    return watch(clauses, watcher->clause, at[1], at[0]) ? WATCH_MOVED : WATCH_FAILED;
}

bool clauses_propagate(ClauseDatabase *clauses, uint32_t view, int64_t before) {
    if (view >= clauses->watchers.count)
        return true;
    Watchers *watchers = &clauses->watchers.at[view];
    const int64_t *bound = clauses->trail->bound.at;
    int64_t now = bound[view];
    clauses->trail->work += 3 * watchers->count;
    for (size_t i = watchers->count; i-- > 0;) {
        Watcher *watcher = &watchers->at[i];
        /* Whether the rise has passed the threshold, in one comparison that is seldom true. */
        if ((uint64_t)(now - watcher->threshold) >= (uint64_t)(now - before) ||
            bound[watcher->blocker_view] >= watcher->blocker)
            continue;
        WatchOutcome outcome = visit_clause(clauses, watcher, view);
        if (outcome == WATCH_FAILED)
            return false;
        if (outcome == WATCH_MOVED)
            *watcher = watchers->at[--watchers->count];
    }
    return true;
}

void clauses_explain(ClauseDatabase *clauses, uint32_t clause, uint32_t view, BoundLiterals *to) {
    Clause *reason = &clauses->list.at[clause];
    const BoundLiteral *at = clauses->literals.at + reason->first;
    reason->was_used = true;
    for (uint32_t i = 0; i < reason->size; i++)
        if (at[i].view != view)
            trail_cite(clauses->trail, to, negation(at[i]));
}

/* The lower, the sooner it is kept. */
static uint32_t rank_of(const Clause *clause) {
    return clause->glue <= KEPT_GLUE ? 0 : clause->glue + (clause->was_used ? 0 : MOST_GLUE);
}

static uint32_t median_rank(const ClauseDatabase *clauses) {
    size_t count[2 * MOST_GLUE + 1] = {0}, below = 0;
    uint32_t rank = 0;
    for (size_t i = 0; i < clauses->list.count; i++)
        count[rank_of(&clauses->list.at[i])]++;
    while ((below += count[rank]) < clauses->list.count / 2)
        rank++;
    return rank;
}

/* Moves a clause to the end of those that are kept, without its refuted literals. */
static bool keep_clause(ClauseDatabase *clauses, Clause clause) {
    BoundLiteral *at = clauses->literals.at;
    uint32_t first = (uint32_t)clauses->literals.count, size = 0;
    for (uint32_t i = clause.first; i < clause.first + clause.size; i++) {
        if (trail_holds(clauses->trail, at[i]))
            return true;
        if (!trail_refutes(clauses->trail, at[i]))
            at[first + size++] = at[i];
    }
    clauses->literals.count += size;
    clauses->list.at[clauses->list.count] = (Clause){first, size, clause.glue, false};
    return watch_first_two(clauses, (uint32_t)clauses->list.count++);
}

bool clauses_reduce(ClauseDatabase *clauses) {
    size_t count = clauses->list.count;
    uint32_t median = median_rank(clauses);
    clauses->trail->work += 4 * clauses->literals.count + 2 * clauses->watchers.count;
    for (size_t view = 0; view < clauses->watchers.count; view++)
        clauses->watchers.at[view].count = 0;
    clauses->list.count = clauses->literals.count = 0;
    for (size_t i = 0; i < count; i++) {
        uint32_t rank = rank_of(&clauses->list.at[i]);
        if ((!rank || rank < median || (rank == median && i >= count / 2)) &&
            !keep_clause(clauses, clauses->list.at[i]))
            return false;
    }
    return true;
}
