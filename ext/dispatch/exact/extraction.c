#include "dispatch/exact/extraction.h"

#include "base/assert.h"
#include "dispatch/keep_order.h"

/* The events of one instant go in a topological order of the routes and the active arcs. */
typedef struct {
    const Cdcl *cdcl;
    Pool pool;
    uint32_t *operation_of; /* by event of the network: the operation whose start it is, or NONE */
    uint32_t *waiting;      /* by operation: those that must come first and have not */
    Indices tails, heads;   /* of the arcs between operations */
    Plan plan;
} Extraction;

static int64_t start_of(const Extraction *extraction, uint32_t operation) {
    return trail_lower(&extraction->cdcl->trail, extraction->cdcl->network.start[operation]);
}

static bool add_arc(Extraction *extraction, uint32_t from, uint32_t to) {
    if (start_of(extraction, from) != start_of(extraction, to))
        return true;
    extraction->waiting[to]++;
    return array_push(&extraction->pool, &extraction->tails, from) &&
           array_push(&extraction->pool, &extraction->heads, to);
}

/* The end of a train's last operation goes with its start. */
static bool follow_route(Extraction *extraction, uint32_t train) {
    const EventNetwork *network = &extraction->cdcl->network;
    const uint32_t *first = network->shop->first_operation;
    for (uint32_t i = first[train], before = NONE; i < first[train + 1]; i++) {
        if (start_of(extraction, i) == NEVER)
            continue;
        extraction->operation_of[network->start[i]] = extraction->operation_of[network->end[i]] = i;
        if (before != NONE) {
            extraction->operation_of[network->end[before]] = i;
            if (!add_arc(extraction, before, i))
                return false;
        }
        before = i;
    }
    return true;
}

static bool list_arcs(Extraction *extraction) {
    const Orders *orders = &extraction->cdcl->orders;
    bool ok = true;
    for (uint32_t train = 0; ok && train < orders->network->shop->train_count; train++)
        ok = follow_route(extraction, train);
    for (size_t i = 0; ok && i < orders->active.count; i++) {
        const ActiveArc *active = &orders->active.at[i];
        ok = orders->list.at[active->disjunction].is_link ||
             add_arc(extraction, extraction->operation_of[active->arc.from],
                     extraction->operation_of[active->arc.to]);
    }
    return ok;
}

static void append(Extraction *extraction, uint32_t operation) {
    extraction->plan.events[extraction->plan.count++] =
        (Event){start_of(extraction, operation), operation};
}

static bool sort_events(Extraction *extraction) {
    uint32_t size = job_shop_size(extraction->cdcl->network.shop);
    Plan *plan = &extraction->plan;
    Lists leaving;
    if (!lists_group(&leaving, &extraction->pool, extraction->tails.at, extraction->tails.count,
                     size))
        return false;
    for (uint32_t i = 0; i < size; i++)
        if (start_of(extraction, i) != NEVER && !extraction->waiting[i])
            append(extraction, i);
    for (uint32_t done = 0; done < plan->count; done++) {
        List arcs = lists_get(&leaving, plan->events[done].operation);
        for (uint32_t i = 0; extraction->heads.at && i < arcs.count; i++)
            if (--extraction->waiting[extraction->heads.at[arcs.at[i]]] == 0)
                append(extraction, extraction->heads.at[arcs.at[i]]);
    }
    return context_work(extraction->pool.context, 30 * (uint64_t)size) &&
           sort_by_key(extraction->pool.context, plan->events, plan->count, sizeof(Event));
}

/* Clauses may have made an event later than its order asks. */
bool extraction_offer(const Cdcl *cdcl, const Subproblem *part, const ParallelTracks *tracks,
                      const JobShop *whole, Plan *best) {
    Context *context = cdcl->trail.pool->context;
    Extraction extraction = {cdcl, .pool.context = context};
    Pool *pool = &extraction.pool;
    Plan lifted;
    extraction.operation_of = pool_indices(pool, cdcl->network.events.count);
    extraction.waiting = pool_zeroed(pool, job_shop_size(&part->shop), sizeof(uint32_t));
    if (context_ok(context) && plan_create(&extraction.plan, pool, &part->shop) &&
        plan_create(&lifted, pool, whole) && list_arcs(&extraction) && sort_events(&extraction)) {
        subproblem_lift(part, &extraction.plan, &lifted);
        Verdict verdict = parallel_tracks_assign(tracks, &lifted, whole, context)
                              ? plan_keep_order(&lifted, whole, context)
                              : VERDICT_UNKNOWN;
        ASSERT(verdict != VERDICT_NO);
        if (verdict == VERDICT_YES && lifted.cost < best->cost)
            plan_copy(best, &lifted);
    }
    pool_clear(pool);
    return context_ok(context);
}
