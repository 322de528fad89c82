/* Delay propagation, waits and replanning against brute force, on small seeded job shops.
 *
 *     replan_oracle keep_order|now COUNT
 *
 * Prints each claim that fails, and then how many seeds mattered: those whose order can be kept,
 * or those in which a search gains. */
#include <stdio.h>
#include <stdlib.h>

#include "../dispatch/shops.h"
#include "dispatch/keep_order.h"
#include "events/replan.h"
#include "events/verify.h"
#include "events/waits.h"

enum { MOST_OPERATIONS = 64, MOST_TRAINS = 5, MOST_RULES = 8192 };

typedef struct {
    Pool pool;
    uint64_t seed, random;
    JobShop shop;
} Trial;

typedef struct {
    Event events[MOST_OPERATIONS];
    uint32_t count;
} Sequence;

static void expect(const Trial *trial, bool holds, const char *claim) {
    if (!holds)
        printf("seed %u: %s\n", (unsigned)trial->seed, claim);
}

static uint32_t below(Trial *trial, uint32_t limit) {
    return random_below(&trial->random, limit);
}

/* Every fourth also gets two links of no length in a circle. */
static void make_shop(Trial *trial, ShopSize size) {
    JobShop *shop = &trial->shop;
    shop_generate(shop, &trial->pool, trial->seed, size);
    uint32_t a = below(trial, job_shop_size(shop)), b = below(trial, job_shop_size(shop));
    if (!below(trial, 4) &&
        array_push(&trial->pool, &shop->links, (OperationLink){a, b, 0, NEVER}) &&
        array_push(&trial->pool, &shop->links, (OperationLink){b, a, 0, NEVER}))
        job_shop_finish(shop, &trial->pool);
}

/* What a train can do after an operation, or with NONE at first. `room` is for two. */
static List choices_after(const JobShop *shop, uint32_t train, uint32_t before, uint32_t *room) {
    List entries = {room, 0};
    for (uint32_t i = shop->first_operation[train]; i < shop->first_operation[train + 1]; i++)
        if (!lists_get(&shop->predecessors, i).count)
            room[entries.count++] = i;
    return before == NONE ? entries : lists_get(&shop->successors, before);
}

static const Operation *operation_at(const Trial *trial, const Sequence *sequence, uint32_t i) {
    return &trial->shop.operations.at[sequence->events[i].operation];
}

/* Random routes in a random order, with times that mean nothing but for breakable links. */
static Sequence random_sequence(Trial *trial) {
    const JobShop *shop = &trial->shop;
    Sequence sequence = {0};
    uint32_t next[MOST_TRAINS] = {0}, running = shop->train_count, train = 0;
    for (uint32_t i = 0, room[2] = {0}; i < running; i++) {
        List entries = choices_after(shop, i, NONE, room);
        next[i] = entries.at[below(trial, entries.count)];
    }
    for (int64_t time = 0; running; time += below(trial, 2)) {
        while (next[train] == NONE || !below(trial, 4))
            train = below(trial, shop->train_count);
        List successors = lists_get(&shop->successors, next[train]);
        sequence.events[sequence.count++] = (Event){time, next[train]};
        next[train] = successors.count ? successors.at[below(trial, successors.count)] : NONE;
        running -= !successors.count;
    }
    return sequence;
}

/* The oracle has a rule for every pair, straight from the definitions. */
typedef struct {
    uint32_t from, to, resource;
    int64_t gap;
    bool orders, is_route;
} Rule;

typedef struct {
    Rule at[MOST_RULES];
    uint32_t count;
} Rules;

static uint32_t next_of_train(const Trial *trial, const Sequence *sequence, uint32_t i) {
    for (uint32_t k = i + 1; k < sequence->count; k++)
        if (operation_at(trial, sequence, k)->train == operation_at(trial, sequence, i)->train)
            return k;
    return NONE;
}

static uint32_t place_of(const Sequence *sequence, uint32_t operation) {
    for (uint32_t i = 0; i < sequence->count; i++)
        if (sequence->events[i].operation == operation)
            return i;
    return NONE;
}

static void add_pair(const Trial *trial, const Sequence *sequence, uint32_t i, uint32_t k,
                     Rules *rules) {
    ResourceUses first = job_shop_uses(&trial->shop, sequence->events[i].operation);
    ResourceUses second = job_shop_uses(&trial->shop, sequence->events[k].operation);
    for (const ResourceUse *a = first.at; a < first.at + first.count; a++)
        for (const ResourceUse *b = second.at; b < second.at + second.count; b++) {
            if (a->resource != b->resource)
                continue;
            uint32_t end = next_of_train(trial, sequence, i);
            Rule rule = {end, k, a->resource, a->release, true, false};
            if (uses_follow(a, b)) {
                rules->at[rules->count++] = (Rule){i, k, a->resource, a->headway, true, false};
                rule = (Rule){
                    end, next_of_train(trial, sequence, k), a->resource, a->headway, true, false};
            } else if (end == NONE) {
                rule.from = i;
                rule.gap += operation_at(trial, sequence, i)->min_duration;
            }
            rules->at[rules->count++] = rule;
        }
}

/* `kept` has a bit for each breakable link. */
static void list_rules(const Trial *trial, const Sequence *sequence, uint32_t kept, Rules *rules) {
    rules->count = 0;
    for (uint32_t i = 0; i < sequence->count; i++) {
        const Operation *operation = operation_at(trial, sequence, i);
        uint32_t next = next_of_train(trial, sequence, i);
        if (next != NONE)
            rules->at[rules->count++] = (Rule){i, next, NONE, operation->min_duration, true, true};
        for (uint32_t k = i + 1; k < sequence->count; k++)
            if (operation_at(trial, sequence, k)->train != operation->train)
                add_pair(trial, sequence, i, k, rules);
    }
    for (uint32_t i = 0; i < trial->shop.links.count; i++) {
        const OperationLink *link = &trial->shop.links.at[i];
        uint32_t from = place_of(sequence, link->from), to = place_of(sequence, link->to);
        if (from != NONE && to != NONE && (link->break_cost == NEVER || kept >> i & 1))
            rules->at[rules->count++] = (Rule){from, to, NONE, link->min_time, false, false};
    }
}

static uint32_t kept_links(const Trial *trial, const Sequence *sequence) {
    uint32_t kept = 0;
    for (uint32_t i = 0; i < trial->shop.links.count; i++) {
        const OperationLink *link = &trial->shop.links.at[i];
        uint32_t from = place_of(sequence, link->from), to = place_of(sequence, link->to);
        if (from != NONE && to != NONE &&
            sequence->events[to].time >= sequence->events[from].time + link->min_time)
            kept |= 1U << i;
    }
    return kept;
}

static bool relax(Sequence *sequence, const Rules *rules) {
    uint32_t rank[MOST_OPERATIONS] = {0};
    for (uint32_t round = 0; round <= sequence->count; round++) {
        bool has_moved = false;
        for (const Rule *rule = rules->at; rule < rules->at + rules->count; rule++) {
            int64_t time = sequence->events[rule->from].time + rule->gap;
            if (time > sequence->events[rule->to].time) {
                sequence->events[rule->to].time = time;
                has_moved = true;
            }
            if (rule->orders && rank[rule->to] <= rank[rule->from]) {
                rank[rule->to] = rank[rule->from] + 1;
                has_moved = true;
            }
        }
        if (!has_moved)
            return true;
    }
    return false;
}

/* The first `past` events keep their times. Returns the cost, or NEVER. */
static int64_t retime(const Trial *trial, Sequence *sequence, uint32_t kept, uint32_t past,
                      int64_t now) {
    static Rules rules;
    int64_t starts[MOST_OPERATIONS];
    list_rules(trial, sequence, kept, &rules);
    for (uint32_t i = 0; i < sequence->count; i++) {
        if (i >= past)
            sequence->events[i].time = greatest(now, operation_at(trial, sequence, i)->earliest);
        starts[i] = sequence->events[i].time;
    }
    if (!relax(sequence, &rules))
        return NEVER;
    for (uint32_t i = 0; i < sequence->count; i++)
        if (sequence->events[i].time >
            (i < past ? starts[i] : operation_at(trial, sequence, i)->latest))
            return NEVER;
    Plan plan = {sequence->events, sequence->count, 0};
    plan_set_cost(&plan, &trial->shop, starts);
    return plan.cost;
}

static bool have_same_times(const Sequence *a, const Sequence *b) {
    bool same = a->count == b->count;
    for (uint32_t i = 0; same && i < a->count; i++) {
        uint32_t place = place_of(b, a->events[i].operation);
        same = place != NONE && b->events[place].time == a->events[i].time;
    }
    return same;
}

static bool begin_alike(const Sequence *a, const Sequence *b, uint32_t count) {
    bool same = true;
    for (uint32_t i = 0; i < count; i++)
        same &= a->events[i].operation == b->events[i].operation &&
                a->events[i].time == b->events[i].time;
    return same;
}

static bool have_same_orders(const Trial *trial, const Sequence *a, const Sequence *b) {
    static Rules rules;
    for (uint32_t i = 0; i < a->count; i++)
        if (place_of(b, a->events[i].operation) == NONE)
            return false;
    list_rules(trial, a, 0, &rules);
    for (const Rule *rule = rules.at; rule < rules.at + rules.count; rule++)
        if (rule->orders && place_of(b, a->events[rule->from].operation) >
                                place_of(b, a->events[rule->to].operation))
            return false;
    return true;
}

static void check_waits(Trial *trial, Sequence *sequence, int64_t now) {
    static Rules rules;
    const Wait *waits =
        waits_find(&trial->pool, &(Plan){sequence->events, sequence->count, 0}, &trial->shop, now);
    list_rules(trial, sequence, kept_links(trial, sequence), &rules);
    for (uint32_t i = 0; i < sequence->count; i++) {
        int64_t time = sequence->events[i].time;
        bool is_own = time == now || time == operation_at(trial, sequence, i)->earliest;
        bool is_explained = false;
        for (const Rule *rule = rules.at; rule < rules.at + rules.count; rule++) {
            if (rule->to != i || sequence->events[rule->from].time + rule->gap != time)
                continue;
            is_own |= rule->is_route;
            is_explained |= waits[i].train == operation_at(trial, sequence, rule->from)->train &&
                            waits[i].resource == rule->resource;
        }
        if (time >= now)
            expect(trial, is_own ? waits[i].train == NONE : is_explained,
                   "each wait has its cause");
    }
}

static void check_blame(const Trial *trial, const Sequence *given, const bool *is_stuck) {
    Sequence group = {0};
    for (uint32_t i = 0; i < given->count; i++)
        if (is_stuck[operation_at(trial, given, i)->train])
            group.events[group.count++] = given->events[i];
    expect(trial, retime(trial, &group, kept_links(trial, given), 0, 0) == NEVER,
           "the trains that are blamed cannot run by themselves");
}

static bool try_keep_order(Trial *trial) {
    Context *context = trial->pool.context;
    make_shop(trial, (ShopSize){MOST_TRAINS, 6, 4});
    Sequence given = random_sequence(trial), wanted = given, got = given;
    int64_t cost = retime(trial, &wanted, kept_links(trial, &given), 0, 0);
    Plan plan = {got.events, got.count, NEVER};
    bool is_stuck[MOST_TRAINS] = {false};
    Verdict verdict = plan_keep_order_or_blame(&plan, &trial->shop, context, is_stuck);
    expect(trial, verdict == (cost == NEVER ? VERDICT_NO : VERDICT_YES), "the verdict is right");
    expect(trial, plan.cost == cost, "the cost is right");
    if (verdict != VERDICT_YES) {
        expect(trial, begin_alike(&got, &given, given.count), "no leaves the plan as it was");
        check_blame(trial, &given, is_stuck);
        return false;
    }
    expect(trial, have_same_times(&got, &wanted), "the times are the earliest");
    expect(trial, have_same_orders(trial, &given, &got), "the orders are kept");
    expect(trial, !shop_fault(&trial->shop, &plan), "the plan is valid");
    check_waits(trial, &got, 0);
    wanted = got;
    plan_keep_order(&plan, &trial->shop, context);
    expect(trial, have_same_times(&got, &wanted), "a second time changes nothing");
    return true;
}

typedef struct {
    Sequence sequence;
    uint32_t past, at[MOST_TRAINS]; /* each train's last operation, or NONE */
    int64_t now;
} Enumeration;

/* Tries every way to go on. NOLINTNEXTLINE(misc-no-recursion): as deep as a plan has events */
static int64_t least_cost(const Trial *trial, Enumeration *state) {
    const JobShop *shop = &trial->shop;
    int64_t best = NEVER;
    bool is_whole = true;
    for (uint32_t train = 0; train < shop->train_count; train++) {
        uint32_t before = state->at[train], room[2];
        List next = choices_after(shop, train, before, room);
        for (uint32_t k = 0; k < next.count; k++) {
            is_whole = false;
            state->at[train] = state->sequence.events[state->sequence.count++].operation =
                next.at[k];
            best = least(best, least_cost(trial, state));
            state->sequence.count--;
        }
        state->at[train] = before;
    }
    for (uint32_t kept = 0; is_whole && kept < 1U << shop->links.count; kept++) {
        Sequence timed = state->sequence;
        best = least(best, retime(trial, &timed, kept, state->past, state->now));
    }
    return best;
}

static DispatchResult replan(Trial *trial, Sequence *into, Replan request) {
    Solver solver = {.budget = budget_start(trial->pool.context, 1, UNLIMITED),
                     .method = TECHNIQUE_ANY,
                     .random = trial->seed};
    DispatchResult result = {.plan = {into->events, 0, NEVER}};
    expect(trial, replan_solve(&result, &trial->pool, &trial->shop, &request, &solver),
           "it succeeds");
    into->count = result.plan.count;
    return result;
}

static void check_replanned(Trial *trial, const DispatchResult *result, Sequence *got,
                            const Enumeration *state) {
    if (!plan_exists(&result->plan)) {
        uint32_t train = 0;
        while (train < trial->shop.train_count && result->waits_for[train] == NONE)
            train++;
        expect(trial, result->lower_bound == NEVER, "it proves that there is no plan");
        expect(trial, train < trial->shop.train_count, "it names trains that cannot run");
        return;
    }
    expect(trial, verify_dispatch_plan(&result->plan, &trial->shop, trial->pool.context),
           "the plan is valid");
    expect(trial, begin_alike(got, &state->sequence, state->past), "the past stays");
    expect(trial, state->past == got->count || got->events[state->past].time >= state->now,
           "nothing else is before now");
    check_waits(trial, got, state->now);
}

/* One event that is still to come is held up, and the rest may be missing from the plan. */
static bool try_now(Trial *trial) {
    make_shop(trial, (ShopSize){3, 4, 3});
    Sequence earlier = random_sequence(trial), got, kept;
    Plan plan = {earlier.events, earlier.count, NEVER};
    if (plan_keep_order(&plan, &trial->shop, trial->pool.context) != VERDICT_YES)
        return false;
    Enumeration state = {earlier, .at = {NONE, NONE, NONE}};
    state.now = earlier.events[below(trial, plan.count)].time;
    for (; earlier.events[state.past].time < state.now; state.past++)
        state.at[operation_at(trial, &earlier, state.past)->train] =
            earlier.events[state.past].operation;
    if (plan.count - state.past > 8) /* too many orders */
        return false;
    state.sequence.count = state.past;
    Event event = earlier.events[state.past + below(trial, plan.count - state.past)];
    Operation *late = &trial->shop.operations.at[event.operation];
    late->earliest = least(event.time + below(trial, 12), late->latest);
    job_shop_finish(&trial->shop, &trial->pool);
    int64_t best = least_cost(trial, &state);

    Sequence wanted = earlier;
    int64_t kept_cost = retime(trial, &wanted, kept_links(trial, &earlier), state.past, state.now);
    DispatchResult result = replan(trial, &kept, (Replan){plan, state.now, true});
    expect(trial, result.plan.cost == kept_cost, "keeping the order has its cost");
    expect(trial, kept_cost == NEVER || result.lower_bound <= best,
           "its bound holds for any order");
    check_replanned(trial, &result, &kept, &state);

    if (!below(trial, 3))
        plan.count -= below(trial, plan.count - state.past + 1);
    result = replan(trial, &got, (Replan){plan, state.now, false});
    expect(trial, result.plan.cost == best && result.lower_bound == best, "it proves the optimum");
    check_replanned(trial, &result, &got, &state);
    if (best != NEVER && best == kept_cost && plan.count == earlier.count)
        expect(trial, have_same_orders(trial, &earlier, &got), "nothing changes without a gain");
    return best < kept_cost;
}

static bool never_stop(Context *context) {
    return context_ok(context);
}

int main(int count, char **arguments) {
    if (count != 3) {
        (void)fputs("usage: replan_oracle keep_order|now COUNT\n", stderr);
        return 2;
    }
    unsigned mattered = 0;
    for (uint64_t seed = strtoull(arguments[2], NULL, 10); seed > 0; seed--) {
        Context context = {.resize = realloc, .release = free, .poll = never_stop};
        Trial trial = {.pool.context = &context, .seed = seed, .random = seed};
        mattered += strcmp(arguments[1], "now") ? try_keep_order(&trial) : try_now(&trial);
        pool_clear(&trial.pool);
    }
    printf("%u\n", mattered);
    return 0;
}
