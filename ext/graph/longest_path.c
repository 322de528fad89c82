#include "graph/longest_path.h"

#include "base/integers.h"

#define MAX_TIME (INT64_MAX / 4)

bool network_prepare(PrecedenceGraph *network) {
    Pool *pool = network->pool;
    uint32_t *sources = pool_alloc(pool, network->rules.count, sizeof *sources);
    network->time = pool_alloc(pool, network->count, sizeof *network->time);
    network->reason = pool_indices(pool, network->count);
    network->mark = pool_indices(pool, network->count);
    network->moved = pool_alloc(pool, network->count, sizeof *network->moved);
    if (!context_ok(pool->context))
        return false;
    for (size_t i = 0; i < network->rules.count; i++)
        sources[i] = network->rules.at[i].from;
    return lists_group(&network->leaving, pool, sources, network->rules.count, network->count) &&
           array_reserve(pool, &network->cycle, network->count);
}

static bool refuse_range(const PrecedenceGraph *network) {
    return context_fail(network->pool->context,
                        "one after another, the trains take longer than 64 bits can count. Use a "
                        "larger unit");
}

/* The least time that a rule allows its `to`. */
static bool demand(const PrecedenceGraph *network, const Precedence *rule, int64_t period,
                   int64_t *time) {
    int64_t credit = 0;
    if (rule->laps && period &&
        (!checked_multiply(rule->laps, period, &credit) || magnitude(credit) > MAX_TIME))
        return refuse_range(network);
    *time = network->time[rule->from] + rule->gap - credit;
    return *time <= MAX_TIME || refuse_range(network);
}

/* One round. Returns whether any node moved; false on failure too. */
static bool push_on(PrecedenceGraph *network, int64_t shortest, int64_t longest) {
    bool any = false;
    for (uint32_t node = 0; node < network->count; node++) {
        if (!network->moved[node])
            continue;
        network->moved[node] = false;
        List leaving = lists_get(&network->leaving, node);
        for (uint32_t i = 0; i < leaving.count; i++) {
            const Precedence *rule = &network->rules.at[leaving.at[i]];
            int64_t time = 0;
            if (!demand(network, rule, rule->laps > 0 ? shortest : longest, &time))
                return false;
            if (time > network->time[rule->to]) {
                network->time[rule->to] = time;
                network->reason[rule->to] = leaving.at[i];
                network->moved[rule->to] = any = true;
            }
        }
        if (!context_work(network->pool->context, 10 * (uint64_t)leaving.count))
            return false;
    }
    return context_work(network->pool->context, 10 * (uint64_t)network->count) && any;
}

static uint32_t pushed_by(const PrecedenceGraph *network, uint32_t node) {
    uint32_t reason = network->reason[node];
    return reason == NONE ? NONE : network->rules.at[reason].from;
}

/* Leaves `cycle` as it is if there is none. */
static bool find_cycle(PrecedenceGraph *network) {
    for (uint32_t node = 0; node < network->count; node++)
        network->mark[node] = NONE;
    for (uint32_t first = 0; first < network->count; first++) {
        uint32_t node = first;
        for (; node != NONE && network->mark[node] == NONE; node = pushed_by(network, node))
            network->mark[node] = first;
        if (node == NONE || network->mark[node] != first)
            continue;
        network->cycle.count = 0;
        for (; network->mark[node] == first; node = pushed_by(network, node)) {
            network->cycle.at[network->cycle.count++] = network->reason[node];
            network->mark[node] = NONE;
        }
        return true;
    }
    return false;
}

Verdict network_settle(PrecedenceGraph *network, int64_t shortest, int64_t longest) {
    for (uint32_t node = 0; node < network->count; node++) {
        network->time[node] = 0;
        network->reason[node] = NONE;
        network->moved[node] = true;
    }
    while (push_on(network, shortest, longest))
        if (find_cycle(network))
            return VERDICT_NO;
    return context_ok(network->pool->context) ? VERDICT_YES : VERDICT_UNKNOWN;
}

static bool add_up_cycle(const PrecedenceGraph *network, int64_t *gap, int64_t *laps) {
    *gap = *laps = 0;
    for (size_t i = 0; i < network->cycle.count; i++) {
        const Precedence *rule = &network->rules.at[network->cycle.at[i]];
        if (!checked_add(*gap, rule->gap, gap) || !checked_add(*laps, rule->laps, laps))
            return refuse_range(network);
    }
    return true;
}

/* Every period so far is a proved lower bound. So a cycle that gains nothing from a longer one
 * rules them all out. */
Verdict network_shortest_period(PrecedenceGraph *network, int64_t *period) {
    Verdict verdict;
    network->cycle.count = 0;
    for (*period = 0; (verdict = network_settle(network, *period, *period)) == VERDICT_NO;) {
        int64_t gap, laps;
        if (!add_up_cycle(network, &gap, &laps))
            return VERDICT_UNKNOWN;
        if (laps <= 0)
            break;
        *period = (gap - 1) / laps + 1;
    }
    return verdict;
}
