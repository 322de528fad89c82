#include "dispatch/exact/analysis.h"

#include "base/integers.h"
#include "base/sort.h"

enum { MOST_DEPTH = 24 };

static bool make_room(Analysis *analysis) {
    const IntegerTrail *trail = analysis->trail;
    bool ok = true;
    while (ok && analysis->marks.count < trail->entries.count)
        ok = array_push(trail->pool, &analysis->marks, (EntryMark){0});
    while (ok && analysis->count_at.count <= trail_level(trail))
        ok = array_push(trail->pool, &analysis->count_at, 0);
    while (ok && analysis->strongest.count < trail->bound.count)
        ok = array_push(trail->pool, &analysis->strongest, NONE);
    return ok;
}

static EntryMark *mark_of(Analysis *analysis, uint32_t entry) {
    EntryMark *mark = &analysis->marks.at[entry];
    if (!mark->is_needed && !mark->is_implied && !mark->is_not_implied)
        (void)array_push(analysis->trail->pool, &analysis->marked, entry);
    return mark;
}

static BoundLiteral needed_of(const Analysis *analysis, uint32_t entry) {
    return (BoundLiteral){analysis->marks.at[entry].needed,
                          analysis->trail->entries.at[entry].view};
}

static void need_all(Analysis *analysis, const BoundLiterals *literals) {
    IntegerTrail *trail = analysis->trail;
    trail->work += 20 + 20 * literals->count;
    for (size_t i = 0; i < literals->count; i++) {
        BoundLiteral literal = literals->at[i];
        uint32_t entry = trail_entry_of(trail, literal);
        EntryMark *mark = mark_of(analysis, entry);
        if (!mark->is_needed) {
            analysis->count_at.at[trail->entries.at[entry].level]++;
            analysis->notice(analysis->host, literal);
        }
        mark->needed = mark->is_needed ? greatest(mark->needed, literal.value) : literal.value;
        mark->is_needed = true;
    }
}

/* The two bounds may have crossed by more than a tick. The slack goes to the side of the upper one
 * where that is a cost, so that the clause says how much the cost must rise. */
static void explain_failure(Analysis *analysis) {
    IntegerTrail *trail = analysis->trail;
    BoundLiteral literal = trail->failed;
    if (trail->failure.propagator == BY_DEADLOCK)
        return;
    if (trail->failure.propagator != BY_CLAUSE && trail->roles.at[literal.view / 2].kind != OF_COST)
        literal.value = 1 - trail->bound.at[literal.view ^ 1];
    trail->conflict.count = 0;
    analysis->explain(analysis->host, trail->failure, literal, (uint32_t)trail->entries.count,
                      &trail->conflict);
    trail_cite(trail, &trail->conflict, negation(literal));
}

static bool is_time(const Analysis *analysis, uint32_t entry) {
    BoundLiteral literal = needed_of(analysis, entry);
    return analysis->trail->roles.at[literal.view / 2].kind == OF_EVENT && literal.value != NEVER &&
           literal.value != 1 - NEVER;
}

/* Returns the unique implication point, or NONE if only assumptions are left. It is never a time:
 * an upper bound on one rules out no order, and the search would learn them second by second. */
static uint32_t resolve(Analysis *analysis) {
    IntegerTrail *trail = analysis->trail;
    for (uint32_t at = (uint32_t)trail->entries.count; at-- > 0; trail->work++) {
        if (!analysis->marks.at[at].is_needed)
            continue;
        const TrailEntry *entry = &trail->entries.at[at];
        if (entry->level > 1 && analysis->count_at.at[entry->level] == 1 && !is_time(analysis, at))
            return at;
        if (entry->reason.propagator == BY_DECISION)
            continue;
        analysis->stack.count = 0;
        analysis->explain(analysis->host, entry->reason, needed_of(analysis, at), at,
                          &analysis->stack);
        analysis->marks.at[at].is_needed = false;
        analysis->count_at.at[entry->level]--;
        need_all(analysis, &analysis->stack);
    }
    return NONE;
}

static bool reason_is_implied(Analysis *analysis, uint32_t entry, BoundLiteral literal, int depth);

/* Whether literals of the clause that were set before the entry `end` imply one. */
static bool is_implied(Analysis *analysis, BoundLiteral literal, uint32_t end, int depth) {
    uint32_t in_clause = analysis->strongest.at[literal.view];
    if (in_clause < end && analysis->marks.at[in_clause].needed >= literal.value)
        return true;
    uint32_t entry = trail_entry_of(analysis->trail, literal);
    EntryMark known = analysis->marks.at[entry];
    if (known.is_implied && known.implied >= literal.value)
        return true;
    if (known.is_not_implied || depth == MOST_DEPTH)
        return false;
    bool implied = reason_is_implied(analysis, entry, literal, depth + 1);
    EntryMark *mark = mark_of(analysis, entry);
    mark->implied = implied ? literal.value : mark->implied;
    mark->is_implied |= implied;
    mark->is_not_implied = !implied;
    return implied;
}

static bool reason_is_implied(Analysis *analysis, uint32_t entry, BoundLiteral literal, int depth) {
    const TrailEntry *set = &analysis->trail->entries.at[entry];
    if (set->reason.propagator == BY_DECISION || !analysis->count_at.at[set->level])
        return false;
    size_t first = analysis->stack.count;
    bool implied = true;
    analysis->explain(analysis->host, set->reason, literal, entry, &analysis->stack);
    analysis->trail->work += 30 + 8 * (analysis->stack.count - first);
    for (size_t i = first; implied && i < analysis->stack.count; i++)
        implied = is_implied(analysis, analysis->stack.at[i], entry, depth);
    analysis->stack.count = first;
    return implied;
}

/* Lists the needed entries in their order, with only the strongest of each view. */
static bool list_needed(Analysis *analysis) {
    const IntegerTrail *trail = analysis->trail;
    analysis->kept.count = 0;
    for (size_t i = 0; i < analysis->marked.count; i++) {
        uint32_t entry = analysis->marked.at[i];
        uint32_t *strongest = &analysis->strongest.at[trail->entries.at[entry].view];
        if (analysis->marks.at[entry].is_needed && (*strongest == NONE || *strongest < entry))
            *strongest = entry;
    }
    for (size_t i = 0; i < analysis->marked.count; i++) {
        uint32_t entry = analysis->marked.at[i];
        if (analysis->strongest.at[trail->entries.at[entry].view] == entry &&
            !array_push(trail->pool, &analysis->kept, entry))
            return false;
    }
    return sort_indices(trail->pool->context, analysis->kept.at, analysis->kept.count);
}

static bool write_clause(Analysis *analysis) {
    const IntegerTrail *trail = analysis->trail;
    uint32_t level = NONE;
    analysis->clause.count = analysis->glue = analysis->backjump = 0;
    for (size_t i = analysis->kept.count; i-- > 0;) {
        uint32_t entry = analysis->kept.at[i];
        BoundLiteral literal = needed_of(analysis, entry);
        if (analysis->clause.count && reason_is_implied(analysis, entry, literal, 0))
            continue;
        analysis->glue += trail->entries.at[entry].level != level;
        level = trail->entries.at[entry].level;
        if (analysis->clause.count == 1)
            analysis->backjump = level;
        if (!array_push(trail->pool, &analysis->clause, negation(literal)))
            return false;
    }
    return true;
}

static void clear_marks(Analysis *analysis) {
    analysis->trail->work += 20 * analysis->marked.count;
    while (analysis->marked.count) {
        uint32_t at = analysis->marked.at[--analysis->marked.count];
        const TrailEntry *entry = &analysis->trail->entries.at[at];
        analysis->marks.at[at] = (EntryMark){0};
        analysis->count_at.at[entry->level] = 0;
        analysis->strongest.at[entry->view] = NONE;
    }
}

bool analysis_run(Analysis *analysis) {
    if (!make_room(analysis))
        return false;
    explain_failure(analysis);
    need_all(analysis, &analysis->trail->conflict);
    analysis->is_core = resolve(analysis) == NONE;
    bool ok = list_needed(analysis) && write_clause(analysis);
    clear_marks(analysis);
    return ok && context_ok(analysis->trail->pool->context);
}
