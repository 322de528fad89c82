#include "select/junction/round_plan.h"

#include "base/integers.h"
#include "base/sort.h"

/* The rounds in which a vertex counts as taken: all before `base`, and from there on those in
 * `taken`, whose lowest bit is never set. */
typedef struct {
    Word taken;
    uint32_t base;
} RoundWindow;

static Word shifted(Word bits, uint32_t places) {
    return places < 64 ? bits >> places : 0;
}

static uint32_t earliest_round(const RoundWindow *windows, List along) {
    uint32_t base = 0;
    Word taken = 0;
    for (uint32_t i = 0; i < along.count; i++)
        base = (uint32_t)greatest(base, windows[along.at[i]].base);
    for (uint32_t i = 0; i < along.count; i++)
        taken |= shifted(windows[along.at[i]].taken, base - windows[along.at[i]].base);
    return base + (~taken ? lowest_bit(~taken) : 64);
}

static void book(RoundWindow *windows, List along, uint32_t round) {
    for (uint32_t i = 0; i < along.count; i++) {
        RoundWindow *window = &windows[along.at[i]];
        if (round - window->base > 63)
            *window = (RoundWindow){shifted(window->taken, round - 63 - window->base), round - 63};
        for (window->taken |= (Word)1 << (round - window->base); window->taken & 1; window->base++)
            window->taken >>= 1;
    }
}

typedef struct {
    int64_t most, total; /* of the numbers of paths at the vertices of a path */
} VertexLoad;

static VertexLoad traffic_of(const Junction *junction, uint32_t path) {
    List along = lists_get(&junction->along, path);
    VertexLoad traffic = {0};
    for (uint32_t i = 0; i < along.count; i++) {
        uint32_t count = lists_get(&junction->through, along.at[i]).count;
        traffic = (VertexLoad){greatest(traffic.most, count), traffic.total + count};
    }
    return traffic;
}

/* Of the paths that are free equally early, it takes the quietest. */
static bool fit(RoundPlan *plan, RoundWindow *windows, uint32_t train, Run paths,
                Context *context) {
    const Junction *junction = plan->junction;
    int64_t quietest = 0;
    plan->round[train] = NONE;
    for (uint32_t path = paths.first; path < paths.end; path++) {
        List along = lists_get(&junction->along, path);
        uint32_t round = earliest_round(windows, along);
        int64_t traffic = traffic_of(junction, path).total;
        if (round < plan->round[train] || (round == plan->round[train] && traffic < quietest)) {
            plan->path[train] = path;
            plan->round[train] = round;
            quietest = traffic;
        }
        if (!context_work(context, 20 + 10 * (uint64_t)along.count))
            return false;
    }
    book(windows, lists_get(&junction->along, plan->path[train]), plan->round[train]);
    return true;
}

/* In the order of the keys. */
static bool fit_all(RoundPlan *plan, Pool *scratch, Keyed *trains, bool keeps_paths) {
    const Junction *junction = plan->junction;
    RoundWindow *windows = pool_zeroed(scratch, lists_count(&junction->through), sizeof *windows);
    if (!windows || !sort_by_key(scratch->context, trains, junction->train_count, sizeof *trains))
        return false;
    for (uint32_t i = 0; i < junction->train_count; i++) {
        uint32_t train = trains[i].index;
        Run paths = keeps_paths
                        ? (Run){plan->path[train], plan->path[train] + 1}
                        : (Run){junction->first_path[train], junction->first_path[train + 1]};
        if (!fit(plan, windows, train, paths, scratch->context))
            return false;
    }
    plan_count_rounds(plan);
    return true;
}

void plan_count_rounds(RoundPlan *plan) {
    plan->count = 0;
    for (uint32_t train = 0; train < plan->junction->train_count; train++)
        plan->count = (uint32_t)greatest(plan->count, plan->round[train] + 1);
}

bool plan_create(RoundPlan *plan, Pool *pool, const Junction *junction) {
    Pool scratch = {.context = pool->context};
    uint32_t count = junction->train_count;
    *plan = (RoundPlan){junction, pool_indices(pool, count), pool_indices(pool, count), 0};
    Keyed *trains = pool_alloc(&scratch, count, sizeof *trains);
    for (uint32_t train = 0; trains && train < count; train++) {
        int64_t unavoidable = INT64_MAX;
        for (uint32_t path = junction->first_path[train]; path < junction->first_path[train + 1];
             path++)
            unavoidable = least(unavoidable, traffic_of(junction, path).most);
        trains[train] = (Keyed){-unavoidable, train};
    }
    bool ok = trains && plan->path && plan->round && fit_all(plan, &scratch, trains, false);
    pool_clear(&scratch);
    return ok;
}

typedef struct {
    uint32_t round, required;
    double weight; /* a sum of weights can be past 64 bits */
} Urgency;

static int compare_urgencies(const void *left, const void *right, const void *data) {
    const Urgency *a = left, *b = right;
    (void)data;
    if (a->required != b->required)
        return order_of(b->required, a->required);
    return (b->weight > a->weight) - (b->weight < a->weight);
}

static bool renumber_rounds(RoundPlan *plan, Pool *scratch) {
    const Junction *junction = plan->junction;
    const Roster *roster = junction->site->routes->roster;
    Urgency *rounds = pool_zeroed(scratch, plan->count, sizeof *rounds);
    uint32_t *new_number = pool_indices(scratch, plan->count);
    if (!rounds || !new_number)
        return false;
    for (uint32_t train = 0; train < junction->train_count; train++) {
        uint32_t path = junction->origin[plan->path[train]];
        Urgency *round = &rounds[plan->round[train]];
        round->round = plan->round[train];
        round->required += roster->paths[path].fixed || roster->required[roster->train_of[path]];
        round->weight += (double)roster->paths[path].weight;
    }
    if (!sort_by(scratch->context, rounds, plan->count, sizeof *rounds, compare_urgencies, NULL))
        return false;
    for (uint32_t i = 0; i < plan->count; i++)
        new_number[rounds[i].round] = i;
    for (uint32_t train = 0; train < junction->train_count; train++)
        plan->round[train] = new_number[plan->round[train]];
    return true;
}

/* Taken round by round, no train comes out later than it was. A window forgets only rounds that lie
 * before the one it has just booked, so that holds for any number of them. */
bool plan_prioritise(RoundPlan *plan, Context *context) {
    Pool scratch = {.context = context};
    Keyed *trains = pool_alloc(&scratch, plan->junction->train_count, sizeof *trains);
    bool ok = trains && renumber_rounds(plan, &scratch);
    for (uint32_t train = 0; ok && train < plan->junction->train_count; train++)
        trains[train] = (Keyed){plan->round[train], train};
    ok = ok && fit_all(plan, &scratch, trains, true);
    pool_clear(&scratch);
    return ok;
}
