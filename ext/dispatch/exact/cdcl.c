#include "dispatch/exact/cdcl.h"

#include "base/reals.h"
#include "search/progress.h"

/* A cycle of links that deadlock.h does not see would fill the trail on its way to the horizon. */
enum { MOST_TRAIL_ENTRIES = 6000000 };

enum { TICKS_BETWEEN_CHECKS = 50000, CACHED_BITS = 15 };

static void explain(void *host, Reason reason, BoundLiteral literal, uint32_t entry,
                    BoundLiterals *to) {
    Cdcl *cdcl = host;
    if (reason.propagator == BY_CLAUSE)
        clauses_explain(&cdcl->clauses, reason.id, literal.view, to);
    else if (reason.propagator == BY_ARC)
        orders_explain(&cdcl->orders, reason.id, literal, to);
    else if (reason.propagator >= BY_PRICE)
        costs_explain(&cdcl->costs, reason, literal, entry, to);
    else
        network_explain(&cdcl->network, reason, literal, to);
}

static void notice(void *host, BoundLiteral literal) {
    Cdcl *cdcl = host;
    VariableRole role = cdcl->trail.roles.at[literal.view / 2];
    if (role.kind == OF_COST)
        cdcl->costs.nodes.at[role.id].needs_limit = true;
    branching_bump(&cdcl->branching, literal);
}

static bool start(Cdcl *cdcl) {
    cdcl->is_later = bitset_create(cdcl->trail.pool, cdcl->network.events.count);
    bool ok = cdcl->is_later && network_start(&cdcl->network);
    for (uint32_t event = 0; ok && event < cdcl->network.events.count; event++)
        ok = costs_propagate_event(&cdcl->costs, event);
    cdcl->is_infeasible = !ok;
    return context_work(cdcl->trail.pool->context, 50 * cdcl->network.events.count) &&
           context_ok(cdcl->trail.pool->context);
}

bool cdcl_create(Cdcl *cdcl, Pool *pool, const JobShop *shop, const uint32_t *capacity) {
    bool *is_in_play = pool_zeroed(pool, shop->train_count, sizeof(bool));
    *cdcl = (Cdcl){.trail.pool = pool,
                   .clauses.trail = &cdcl->trail,
                   .analysis = {&cdcl->trail, explain, notice, .host = cdcl},
                   .branching = {&cdcl->orders, &cdcl->trail, is_in_play, .increment = 1},
                   .is_in_play = is_in_play};
    return is_in_play && network_create(&cdcl->network, &cdcl->trail, shop) &&
           orders_create(&cdcl->orders, &cdcl->network) &&
           deadlock_create(&cdcl->deadlocks, &cdcl->orders) &&
           overlaps_create(&cdcl->overlaps, &cdcl->orders, capacity) &&
           costs_create(&cdcl->costs, &cdcl->orders) &&
           branching_reset(&cdcl->branching, (List){0}, false) && start(cdcl);
}

static uint32_t take_later_event(Cdcl *cdcl) {
    uint32_t event =
        bitset_next(cdcl->is_later, bitset_words(cdcl->network.events.count), cdcl->first_later);
    cdcl->trail.work += 20 + (event - cdcl->first_later) / 64;
    cdcl->later_count--;
    bitset_remove(cdcl->is_later, event);
    return cdcl->first_later = event;
}

static bool propagate_time(Cdcl *cdcl) {
    uint32_t event = take_later_event(cdcl);
    return network_propagate(&cdcl->network, event) && orders_propagate(&cdcl->orders, event) &&
           costs_propagate_event(&cdcl->costs, event);
}

static bool propagate_event(Cdcl *cdcl, uint32_t event, const TrailEntry *entry) {
    if (entry->view % 2 == 0) {
        cdcl->first_later =
            cdcl->later_count && cdcl->first_later < event ? cdcl->first_later : event;
        cdcl->later_count += !bitset_has(cdcl->is_later, event);
        bitset_add(cdcl->is_later, event);
        return true;
    }
    return entry->before > -NEVER || cdcl->network.events.at[event].head != event ||
           (network_exclude_rivals(&cdcl->network, event) &&
            orders_wake_head(&cdcl->orders, event) && costs_propagate_head(&cdcl->costs, event));
}

static bool propagate_entry(Cdcl *cdcl, uint32_t number) {
    TrailEntry entry = cdcl->trail.entries.at[number];
    VariableRole role = cdcl->trail.roles.at[entry.view / 2];
    cdcl->trail.work += 10;
    if (role.kind == OF_EVENT)
        return propagate_event(cdcl, entry.view / 2, &entry);
    if (role.kind == OF_COST)
        return costs_propagate_node(&cdcl->costs, role.id, entry.view % 2);
    return orders_wake(&cdcl->orders, role.id) &&
           (!cdcl->orders.list.at[role.id].is_link || costs_propagate_link(&cdcl->costs, role.id));
}

/* A view that has risen several times is looked at once. */
static bool propagate_clauses(Cdcl *cdcl) {
    size_t first = cdcl->watched, end = cdcl->watched = cdcl->trail.entries.count;
    for (size_t i = first; i < end; i++) {
        TrailEntry entry = cdcl->trail.entries.at[i];
        if ((entry.previous == NONE || entry.previous < first) &&
            !clauses_propagate(&cdcl->clauses, entry.view, entry.before))
            return false;
    }
    return true;
}

static bool spend(Cdcl *cdcl, Budget *budget) {
    unsigned size = bit_length(cdcl->network.events.count); /* a large one misses the cache */
    uint64_t work = cdcl->trail.work * (size > CACHED_BITS ? 4 + size - CACHED_BITS : 4) / 4;
    cdcl->trail.work = 0;
    cdcl->has_given_up |= cdcl->trail.entries.count > MOST_TRAIL_ENTRIES;
    return budget_spend(budget, work) && context_ok(budget->context) && !cdcl->has_given_up;
}

/* Yes at a fixed point, and no at a conflict. New arcs come one disjunction at a time, since the
 * search for deadlocks counts on times that are up to date. */
static Verdict propagate(Cdcl *cdcl, Budget *budget) {
    for (bool ok = true; ok;) {
        uint32_t ready;
        if (cdcl->trail.work > TICKS_BETWEEN_CHECKS && !spend(cdcl, budget))
            return VERDICT_UNKNOWN;
        if (cdcl->propagated < cdcl->trail.entries.count)
            ok = propagate_entry(cdcl, (uint32_t)cdcl->propagated++);
        else if (cdcl->later_count)
            ok = propagate_time(cdcl);
        else if (cdcl->costs.rising.count)
            ok = costs_add_up(&cdcl->costs);
        else if ((ready = orders_next_ready(&cdcl->orders)) != NONE)
            ok =
                deadlock_rule_out(&cdcl->deadlocks, ready) && orders_activate(&cdcl->orders, ready);
        else if (cdcl->costs.limiting.count)
            ok = costs_limit_parts(&cdcl->costs);
        else if (cdcl->watched < cdcl->trail.entries.count)
            ok = propagate_clauses(cdcl);
        else
            return VERDICT_YES;
    }
    return context_ok(budget->context) ? VERDICT_NO : VERDICT_UNKNOWN;
}

static void backtrack(Cdcl *cdcl, uint32_t level) {
    if (level >= trail_level(&cdcl->trail))
        return;
    LevelEnd end = cdcl->level_ends.at[level];
    branching_backtrack(&cdcl->branching, level, end.taken);
    trail_backtrack(&cdcl->trail, level);
    orders_backtrack(&cdcl->orders, end.activated);
    costs_backtrack(&cdcl->costs);
    cdcl->level_ends.count = level;
    cdcl->propagated = cdcl->watched = cdcl->trail.entries.count;
    while (cdcl->later_count)
        take_later_event(cdcl);
}

static bool open_level(Cdcl *cdcl) {
    IntegerTrail *trail = &cdcl->trail;
    LevelEnd end = {cdcl->orders.activated.count, cdcl->branching.taken.count};
    trail->work += 30;
    return array_push(trail->pool, &cdcl->level_ends, end) &&
           array_push(trail->pool, &trail->levels, (uint32_t)trail->entries.count);
}

bool cdcl_rest(Cdcl *cdcl, Budget *budget) {
    if (cdcl->is_infeasible || cdcl->has_given_up || !context_ok(budget->context))
        return false;
    backtrack(cdcl, 0);
    Verdict verdict = propagate(cdcl, budget);
    cdcl->is_infeasible = verdict == VERDICT_NO;
    if (verdict != VERDICT_YES)
        return false;
    trail_settle(&cdcl->trail);
    cdcl->propagated = cdcl->watched = 0;
    return true;
}

bool cdcl_set_trains(Cdcl *cdcl, List trains, bool follows_guide) {
    backtrack(cdcl, 0);
    while (cdcl->in_play.count)
        cdcl->is_in_play[cdcl->in_play.at[--cdcl->in_play.count]] = false;
    for (uint32_t i = 0; i < trains.count; i++) {
        cdcl->is_in_play[trains.at[i]] = true;
        if (!array_push(cdcl->trail.pool, &cdcl->in_play, trains.at[i]))
            return false;
    }
    overlaps_forget(&cdcl->overlaps, trains);
    return branching_reset(&cdcl->branching, trains, follows_guide);
}

bool cdcl_set_all_trains(Cdcl *cdcl) {
    List all = {pool_indices(cdcl->trail.pool, cdcl->network.shop->train_count), 0};
    for (; all.at && all.count < cdcl->network.shop->train_count; all.count++)
        all.at[all.count] = all.count;
    bool ok = all.at && cdcl_set_trains(cdcl, all, false);
    pool_free(cdcl->trail.pool, all.at);
    return ok;
}

/* Those that are not refuted come first. Returns how many they are. */
static uint32_t write_set_clause(Cdcl *cdcl, List set) {
    BoundLiteral *at = cdcl->analysis.clause.at;
    uint32_t open = 0, end = set.count;
    for (uint32_t i = 0; i < set.count; i++) {
        BoundLiteral literal = at_least(cdcl->orders.list.at[set.at[i]].variable, 1);
        at[trail_refutes(&cdcl->trail, literal) ? --end : open++] = literal;
    }
    cdcl->analysis.clause.count = set.count;
    return open;
}

/* A clause that should already have set a literal is added at level 0. False if there can then be
 * no plan, and on failure. */
static bool add_set_clauses(Cdcl *cdcl) {
    BoundLiterals *clause = &cdcl->analysis.clause;
    while (cdcl->set_count < lists_count(&cdcl->orders.sets)) {
        List set = lists_get(&cdcl->orders.sets, cdcl->set_count++);
        if (!array_reserve(cdcl->trail.pool, clause, set.count))
            return false;
        if (write_set_clause(cdcl, set) < 2) {
            backtrack(cdcl, 0);
            write_set_clause(cdcl, set);
        }
        if (!clauses_add(&cdcl->clauses, clause, 0)) {
            cdcl->is_infeasible = context_ok(cdcl->trail.pool->context);
            return false;
        }
    }
    return true;
}

/* Yes if there is nothing left to decide. */
static Verdict decide(Cdcl *cdcl) {
    Overlaps *overlaps = &cdcl->overlaps;
    BoundLiteral decision;
    while (!branching_pick(&cdcl->branching, &decision)) {
        List trains = {cdcl->in_play.at, (uint32_t)cdcl->in_play.count};
        if (!overlaps_find(overlaps, trains, cdcl->is_in_play) ||
            !context_ok(cdcl->trail.pool->context))
            return VERDICT_UNKNOWN;
        if (!overlaps->found.count)
            return VERDICT_YES;
        for (size_t i = 0; i < overlaps->found.count; i++)
            if (!branching_offer(&cdcl->branching,
                                 cdcl->orders.list.at[overlaps->found.at[i]].variable))
                return VERDICT_UNKNOWN;
        if (!add_set_clauses(cdcl) || !trail_level(&cdcl->trail))
            return cdcl->is_infeasible ? VERDICT_NO : VERDICT_UNKNOWN;
    }
    if (open_level(cdcl))
        trail_set(&cdcl->trail, decision, (Reason){BY_DECISION, 0});
    return VERDICT_UNKNOWN;
}

/* No if the assumptions cannot hold. */
static Verdict learn(Cdcl *cdcl) {
    Analysis *analysis = &cdcl->analysis;
    if (!analysis_run(analysis))
        return VERDICT_UNKNOWN;
    cdcl->conflicts++;
    branching_decay(&cdcl->branching);
    backtrack(cdcl, analysis->is_core ? 0 : analysis->backjump);
    if (!analysis->clause.count || !clauses_add(&cdcl->clauses, &analysis->clause, analysis->glue))
        cdcl->is_infeasible = context_ok(cdcl->trail.pool->context);
    return analysis->is_core || cdcl->is_infeasible ? VERDICT_NO : VERDICT_UNKNOWN;
}

/* No if one of them is refuted already. */
static Verdict assume(Cdcl *cdcl, const BoundLiterals *assumptions, Budget *budget) {
    Context *context = budget->context;
    if (!cdcl_rest(cdcl, budget))
        return cdcl->is_infeasible ? VERDICT_NO : VERDICT_UNKNOWN;
    if (cdcl->conflicts >= cdcl->next_reduction) { /* a long proof needs more clauses */
        cdcl->next_reduction = cdcl->conflicts + cdcl->clauses.list.count / 16 +
                               (uint64_t)(16 * square_root((double)cdcl->conflicts)) +
                               (uint64_t)search_option(context, OPTION_DISPATCH_REDUCTION);
        if (!clauses_reduce(&cdcl->clauses))
            return VERDICT_UNKNOWN;
    }
    if (!open_level(cdcl))
        return VERDICT_UNKNOWN;
    for (size_t i = 0; i < assumptions->count; i++)
        if (!trail_set(&cdcl->trail, assumptions->at[i], (Reason){BY_DECISION, 0})) {
            cdcl->analysis.clause.count = 0;
            return array_push(cdcl->trail.pool, &cdcl->analysis.clause,
                              negation(assumptions->at[i])) &&
                           context_ok(context)
                       ? VERDICT_NO
                       : VERDICT_UNKNOWN;
        }
    return VERDICT_YES;
}

/* 1, 1, 2, 1, 1, 2, 4... from 1 on (Luby, Sinclair and Zuckerman). */
static uint64_t luby(uint64_t index) {
    uint64_t size = 1;
    while (size < index)
        size = 2 * size + 1;
    return size == index ? (size + 1) / 2 : luby(index - size / 2);
}

/* Until a restart is due, or a clause has led back to level 0. */
static Verdict descend(Cdcl *cdcl, uint64_t last_conflict, Budget *budget) {
    Verdict verdict = VERDICT_UNKNOWN;
    while (verdict == VERDICT_UNKNOWN && trail_level(&cdcl->trail) && spend(cdcl, budget)) {
        Verdict state = propagate(cdcl, budget);
        if (state == VERDICT_NO)
            verdict = learn(cdcl);
        else if (state == VERDICT_UNKNOWN || cdcl->conflicts >= last_conflict)
            break;
        else
            verdict = decide(cdcl);
    }
    return verdict;
}

Verdict cdcl_solve(Cdcl *cdcl, const BoundLiterals *assumptions, Budget *budget) {
    Context *context = budget->context;
    uint64_t unit = (uint64_t)search_option(context, OPTION_DISPATCH_RESTART);
    uint64_t before = cdcl->conflicts;
    Verdict verdict = VERDICT_UNKNOWN;
    for (uint64_t restart = 1; verdict == VERDICT_UNKNOWN && spend(cdcl, budget); restart++) {
        verdict = assume(cdcl, assumptions, budget);
        if (verdict == VERDICT_YES)
            verdict = descend(cdcl, cdcl->conflicts + unit * luby(restart), budget);
    }
    search_count(context, COUNTER_DISPATCH_CONFLICTS, cdcl->conflicts - before);
    spend(cdcl, budget);
    return context_ok(context) ? verdict : VERDICT_UNKNOWN;
}
