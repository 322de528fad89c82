#include "events/timetable/reschedule.h"

#include <string.h>

#include "events/timetable/planned_order.h"
#include "events/timetable/search.h"

/* The effort for settling a planned order. It is the same in every call, and so is the order. */
enum { SETTLING_TICKS = 20000000, SETTLING_TICKS_PER_CALL = 20000 };

static bool keep_order(Rescheduled *result, Pool *pool) {
    Pool scratch = {.context = pool->context};
    const Timetable *planned = result->revision.planned;
    OrderGraph graph;
    for (uint32_t train = 0; train < planned->train_count; train++)
        result->waits_for[train] = NONE;
    bool ok = planned_order_keep(&result->revision, pool, &graph, &scratch, result->waits_for);
    result->lower_bound = result->revision.cost == NEVER ? NEVER : timetable_cost_alone(planned);
    pool_clear(&scratch);
    return ok;
}

static bool start_from_plan(Rescheduled *result, Pool *pool, const Timetable *planned) {
    *result = (Rescheduled){.waits_for = pool_indices(pool, planned->train_count)};
    return result->waits_for && places_build(&result->places, pool, planned) &&
           revision_create(&result->revision, pool, planned, &result->places) &&
           keep_order(result, pool);
}

/* The first event that waits for ever, of those that could be before a time; or NONE. */
static uint32_t find_deadlock(const Revision *kept, int64_t before) {
    for (uint32_t event = 0; kept->cost == NEVER && event < 2 * kept->planned->call_count; event++)
        if (event_time(&kept->timetable, event) == NEVER &&
            event_earliest(kept->planned, event) < before)
            return event;
    return NONE;
}

static void *copy_of(Pool *pool, const void *items, size_t count, size_t size) {
    void *copy = pool_alloc(pool, count, size);
    return copy && count ? memcpy(copy, items, count * size) : copy;
}

/* The plan with no delay and no closure, in which every train runs and every link holds. */
static bool leave_undisturbed(Timetable *plan, Pool *pool) {
    plan->closures.count = 0;
    plan->terms = copy_of(pool, plan->terms, plan->call_count, sizeof *plan->terms);
    plan->trains = copy_of(pool, plan->trains, plan->train_count, sizeof *plan->trains);
    plan->links.at = copy_of(pool, plan->links.at, plan->links.count, sizeof *plan->links.at);
    if (!context_ok(pool->context))
        return false;
    for (uint32_t call = 0; call < plan->call_count; call++)
        plan->terms[call].delay = 0;
    for (uint32_t train = 0; train < plan->train_count; train++)
        plan->trains[train].cancel_cost = NEVER;
    for (size_t link = 0; link < plan->links.count; link++)
        plan->links.at[link].break_cost = NEVER;
    return true;
}

/* Planned times that are in conflict may give an order that is a deadlock: a meet where there is no
 * loop, or an overtaking on the line. A short search then settles those conflicts, and its order is
 * the one to keep. */
static bool settle_order(Rescheduled *result, Pool *pool, Solver *solver) {
    Pool scratch = {.context = pool->context};
    Revision *revision = &result->revision;
    Timetable plan = *revision->planned;
    Solver settler = {.budget = solver->budget, .method = TECHNIQUE_ANY};
    settler.budget.left = SETTLING_TICKS + SETTLING_TICKS_PER_CALL * (uint64_t)plan.call_count;
    Rescheduled settled;
    bool ok = leave_undisturbed(&plan, &scratch) && start_from_plan(&settled, &scratch, &plan) &&
              timetable_search(&settled, &scratch, 0, &settler);
    if (ok && settled.revision.ranks) {
        memcpy(revision->timetable.calls, settled.revision.timetable.calls,
               plan.call_count * sizeof *plan.calls);
        revision->ranks = settled.revision.ranks;
        pool_adopt(pool, &scratch);
        ok = keep_order(result, pool);
    }
    pool_clear(&scratch);
    return ok;
}

static bool has_past(const Revision *kept, int64_t now, Context *context) {
    uint32_t event = find_deadlock(kept, now);
    if (event == NONE)
        return true;
    const TimetableCall *call = &kept->planned->calls[event / 2];
    return context_fail(context, FAULT_BAD_ARGUMENT,
                        "it is not known what has happened before {now}: in the planned order, "
                        "train %s waits for ever at %s" HINT
                        "First reschedule without {now}, and take that result for the timetable",
                        value_show(timetable_train_id(kept->planned, call->train)).text,
                        ids_show(kept->planned->stations, call->station).text);
}

bool timetable_reschedule(Rescheduled *result, Pool *pool, const Timetable *planned,
                          RescheduleOptions options, Solver *solver) {
    bool ok =
        start_from_plan(result, pool, planned) &&
        (find_deadlock(&result->revision, NEVER) == NONE || settle_order(result, pool, solver)) &&
        (options.keeps_order || (has_past(&result->revision, options.now, pool->context) &&
                                 timetable_search(result, pool, options.now, solver)));
    if (ok)
        solver_report(solver, result->revision.cost, result->lower_bound);
    return ok;
}
