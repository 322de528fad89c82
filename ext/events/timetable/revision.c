#include "events/timetable/revision.h"

#include <string.h>

#include "base/integers.h"

bool revision_create(Revision *revision, Pool *pool, const Timetable *planned,
                     const Places *places) {
    *revision = (Revision){planned, places, *planned, .cost = NEVER};
    Timetable *timetable = &revision->timetable;
    timetable->calls = pool_alloc(pool, planned->call_count, sizeof *timetable->calls);
    timetable->is_cancelled = revision->is_cancelled =
        pool_zeroed(pool, planned->train_count, sizeof(bool));
    timetable->is_broken = revision->is_broken =
        pool_zeroed(pool, planned->links.count, sizeof(bool));
    if (!context_ok(pool->context))
        return false;
    memcpy(timetable->calls, planned->calls, planned->call_count * sizeof *timetable->calls);
    return context_work(pool->context, 10 * (uint64_t)planned->call_count);
}

int64_t track_price(const Timetable *planned, uint32_t call, uint32_t track) {
    const TimetableCall *run = &planned->calls[call];
    const LineSection *section = &planned->sections.at[run->section];
    if (section_track_leads(section, track, run->is_forward))
        return 0;
    return section->wrong_track_cost == NEVER && track == run->track ? 0
                                                                     : section->wrong_track_cost;
}

/* Stops at MAX_DISPATCH_SUM. */
static int64_t add_cost(int64_t sum, int64_t count, int64_t price) {
    int64_t more = 0;
    if (count && price && !checked_multiply(count, price, &more))
        return MAX_DISPATCH_SUM;
    return least(sum + least(more, MAX_DISPATCH_SUM), MAX_DISPATCH_SUM);
}

static int64_t add_call_cost(int64_t sum, const Revision *revision, uint32_t index) {
    const Timetable *planned = revision->planned;
    const TimetableCall *call = &revision->timetable.calls[index], *plan = &planned->calls[index];
    sum = add_cost(sum, call->arrival - plan->arrival, planned->terms[index].delay_cost);
    if (plan->platform != NONE && call->platform != plan->platform)
        sum = add_cost(sum, 1, planned->platform_cost);
    if (call->section != NONE && vehicles_run_leader(&revision->vehicles, index) == index)
        sum = add_cost(sum, 1, track_price(planned, index, call->track));
    return sum;
}

int64_t revision_train_cost(const Revision *revision, uint32_t train) {
    const TimetableTrain *at = &revision->planned->trains[train];
    int64_t sum = 0;
    if (revision->is_cancelled[train])
        return at->cancel_cost;
    for (uint32_t call = at->first; call < at->end; call++)
        sum = add_call_cost(sum, revision, call);
    return sum;
}

bool revision_set_cost(Revision *revision, Context *context) {
    const Timetable *planned = revision->planned;
    int64_t sum = 0;
    for (uint32_t train = 0; train < planned->train_count; train++)
        sum = add_cost(sum, 1, revision_train_cost(revision, train));
    for (size_t i = 0; i < planned->links.count; i++)
        if (revision->is_broken[i])
            sum = add_cost(sum, 1, planned->links.at[i].break_cost);
    revision->cost = sum;
    if (sum == MAX_DISPATCH_SUM)
        return context_fail(context, FAULT_LIMIT,
                            "the costs of the delays are too large to be added up exactly in 64 "
                            "bits" HINT "Round them to fewer digits, or scale them down");
    return context_work(context, 10 * (uint64_t)planned->call_count);
}

int64_t train_cost_alone(const Timetable *planned, uint32_t train) {
    const TimetableTrain *at = &planned->trains[train];
    int64_t cost = 0, time = 0;
    for (uint32_t call = at->first; call < at->end; call++) {
        const CallTerms *terms = &planned->terms[call];
        time = greatest(time + terms->min_run, planned->calls[call].arrival);
        cost = add_cost(cost, time - planned->calls[call].arrival, terms->delay_cost);
        time = greatest(time + terms->min_dwell, event_earliest(planned, departure_event(call)));
        time = least(time, MAX_DISPATCH_SUM);
    }
    return least(cost, at->cancel_cost);
}

int64_t timetable_cost_alone(const Timetable *planned) {
    int64_t sum = 0;
    for (uint32_t train = 0; train < planned->train_count; train++)
        sum = add_cost(sum, 1, train_cost_alone(planned, train));
    return sum;
}
