/* Small random dispatching problems, the rules of a plan as the manual words them, and the optimum
 * by trying every route and every order of events. Nothing here uses the extension. */
#ifndef RAIL_TEST_SMALL_SHOPS_H
#define RAIL_TEST_SMALL_SHOPS_H

#include <stdbool.h>

#include "base/random.h"

enum {
    TRAINS = 4,
    STEPS = 5, /* operations of a train */
    ALL = TRAINS * STEPS,
    PLACES = 4, /* resources */
    TIES = 3,   /* precedences */
    NOTHING = 1000000
};

typedef struct {
    int duration, earliest, latest, due, delay_cost, late_cost, cost;
    unsigned successors, holds; /* sets of steps, and of places */
    int release[PLACES], direction[PLACES], headway[PLACES];
} SmallStep;

typedef struct {
    int from, to, min_time, break_cost;
} SmallTie;

/* Step s of train t is steps[t * STEPS + s], and its successors are higher. */
typedef struct {
    int train_count, step_count[TRAINS], tie_count;
    SmallStep steps[ALL];
    SmallTie ties[TIES];
} SmallShop;

/* The steps in the order of their events. A start is by step, and NOTHING if that is unused. */
typedef struct {
    int count, order[ALL], start[ALL];
} SmallPlan;

static int below(uint64_t *random, int limit) {
    return (int)random_below(random, (uint32_t)limit);
}

static bool has(unsigned set, int member) {
    return set >> member & 1;
}

static int larger(int a, int b) {
    return a > b ? a : b;
}

static bool is_entry(const SmallShop *shop, int step) {
    for (int other = step - step % STEPS; other < step; other++)
        if (has(shop->steps[other].successors, step % STEPS))
            return false;
    return true;
}

/* How often a problem has each thing: one time in so many. */
typedef struct {
    int instant, release, latest, hold, places;
    bool has_lines;
} SmallStyle;

static void draw_step(SmallStep *step, SmallStyle style, uint64_t *random) {
    step->duration = below(random, style.instant) ? 1 + below(random, 4) : 0;
    step->earliest = below(random, 3 + 4 * (style.instant == 1)) ? 0 : below(random, 8);
    step->latest = below(random, style.latest) ? NOTHING : step->earliest + below(random, 7);
    step->due = below(random, 2) ? below(random, 9) : NOTHING;
    step->delay_cost = below(random, 2) ? 1 : below(random, 4);
    step->late_cost = below(random, 3) ? 0 : below(random, 9);
    step->cost = below(random, 3) ? 0 : below(random, 6);
    bool has_one_successor = step->successors && !(step->successors & (step->successors - 1));
    step->holds = below(random, 6) ? 1U << below(random, style.places) : 0;
    for (int place = 0; place < style.places; place++) {
        step->holds |= (unsigned)!below(random, style.hold) << place;
        step->release[place] = below(random, style.release) ? 0 : 1 + below(random, 4);
        if (style.has_lines && has_one_successor && below(random, 4)) {
            step->direction[place] = below(random, 4) ? 1 : -1;
            step->headway[place] = below(random, 4);
        }
    }
}

static void draw_train(SmallShop *shop, int train, SmallStyle style, uint64_t *random) {
    int count = shop->step_count[train] = 1 + below(random, shop->train_count > 3 ? 3 : STEPS);
    bool is_chain = count < 3 || !below(random, 3);
    SmallStep *steps = &shop->steps[(size_t)train * STEPS];
    for (int from = 0; from < count; from++)
        for (int to = from + 1; to < count; to++)
            steps[from].successors |= (unsigned)(is_chain ? to == from + 1 : below(random, 2))
                                      << to;
    if (count > 1 && !steps->successors) /* a train without any would be read as a chain */
        steps->successors = 1U << (count - 1);
    for (int i = 0; i < count; i++)
        draw_step(&steps[i], style, random);
    if (!below(random, 5)) /* it stands on the track */
        steps->latest = steps->earliest = 0;
}

static int draw_any_step(const SmallShop *shop, uint64_t *random) {
    int train = below(random, shop->train_count);
    return train * STEPS + below(random, shop->step_count[train]);
}

static void draw_shop(SmallShop *shop, bool has_lines, uint64_t *random) {
    SmallStyle style = {.has_lines = has_lines};
    style.instant = 1 + below(random, 5);
    style.release = below(random, 2) ? NOTHING : 2;
    style.latest = below(random, 2) ? NOTHING : 6;
    style.hold = 3 + below(random, 12);
    style.places = 1 + below(random, PLACES);
    *shop = (SmallShop){.train_count = 2 + below(random, TRAINS - 1)};
    for (int train = 0; train < shop->train_count; train++)
        draw_train(shop, train, style, random);
    shop->tie_count = below(random, 2) ? below(random, TIES + 1) : 0;
    for (SmallTie *tie = shop->ties; tie < shop->ties + shop->tie_count; tie++) {
        bool closes_circle = tie > shop->ties && !below(random, 3);
        tie->from = closes_circle ? tie[-1].to : draw_any_step(shop, random);
        tie->to = closes_circle ? shop->ties->from : draw_any_step(shop, random);
        tie->min_time = below(random, 2) ? 0 : below(random, 5);
        tie->break_cost = below(random, 2) ? NOTHING : below(random, 8);
    }
}

static SmallPlan empty_plan(void) {
    SmallPlan plan = {0};
    for (int step = 0; step < ALL; step++)
        plan.start[step] = NOTHING;
    return plan;
}

/* The event that ends event i: its train's next, or for the last one itself. */
static int ending_event(const SmallPlan *plan, int i) {
    for (int next = i + 1; next < plan->count; next++)
        if (plan->order[next] / STEPS == plan->order[i] / STEPS)
            return next;
    return i;
}

/* How long after the start of its ending event that is. */
static int end_offset(const SmallShop *shop, const SmallPlan *plan, int i) {
    return ending_event(plan, i) == i ? shop->steps[plan->order[i]].duration : 0;
}

static int end_of(const SmallShop *shop, const SmallPlan *plan, int i) {
    return plan->start[plan->order[ending_event(plan, i)]] + end_offset(shop, plan, i);
}

static bool follows(const SmallStep *a, const SmallStep *b, int place) {
    return a->direction[place] && a->direction[place] == b->direction[place];
}

static bool tie_is_broken(const SmallPlan *plan, const SmallTie *tie) {
    return plan->start[tie->from] != NOTHING &&
           plan->start[tie->to] < plan->start[tie->from] + tie->min_time;
}

static int price_of(const SmallStep *step, int start) {
    int late = larger(0, start - step->due);
    return step->cost + step->delay_cost * late + (late ? step->late_cost : 0);
}

static int cost_of(const SmallShop *shop, const SmallPlan *plan) {
    int cost = 0;
    for (int i = 0; i < plan->count; i++)
        cost += price_of(&shop->steps[plan->order[i]], plan->start[plan->order[i]]);
    for (int i = 0; i < shop->tie_count; i++)
        cost += tie_is_broken(plan, &shop->ties[i]) ? shop->ties[i].break_cost : 0;
    return cost;
}

/* The rules, for a plan whose times never go back. */
enum { ROUTE, EARLIEST, LATEST, MIN_DURATION, PRECEDENCE, RESOURCE, RELEASE_TIME, HEADWAY, RULES };

/* By step and rule, a bit for each other train and place. Nothing else is broken but `missing`. */
typedef struct {
    unsigned broken[ALL][RULES], missing;
} SmallVerdict;

static unsigned culprit(int train, int place) {
    return 1U << (train * PLACES + place);
}

static void judge_pair(const SmallShop *shop, const SmallPlan *plan, int i, int k,
                       unsigned *rules) {
    int first = plan->order[i], second = plan->order[k], start = plan->start[second];
    const SmallStep *a = &shop->steps[first], *b = &shop->steps[second];
    int end = end_of(shop, plan, i);
    for (int place = 0; place < PLACES; place++) {
        unsigned bit = has(a->holds & b->holds, place) ? culprit(first / STEPS, place) : 0;
        if (follows(a, b, place)) {
            if (start < plan->start[first] + a->headway[place] ||
                end_of(shop, plan, k) < end + a->headway[place] ||
                ending_event(plan, k) < ending_event(plan, i))
                rules[HEADWAY] |= bit;
        } else if (ending_event(plan, i) > k || start < end) {
            rules[RESOURCE] |= bit;
        } else if (start < end + a->release[place]) {
            rules[RELEASE_TIME] |= bit;
        }
    }
}

static SmallVerdict judge(const SmallShop *shop, const SmallPlan *plan) {
    SmallVerdict verdict = {.missing = (1U << shop->train_count) - 1};
    int last[TRAINS] = {0};
    for (int k = 0; k < plan->count; k++) {
        int at = plan->order[k], train = at / STEPS, start = plan->start[at];
        const SmallStep *step = &shop->steps[at];
        unsigned *rules = verdict.broken[at];
        rules[ROUTE] = has(verdict.missing, train)
                           ? !is_entry(shop, at)
                           : !has(shop->steps[last[train]].successors, at % STEPS);
        rules[ROUTE] |= ending_event(plan, k) == k && step->successors;
        rules[EARLIEST] = start < step->earliest;
        rules[LATEST] = start > step->latest;
        rules[MIN_DURATION] = end_of(shop, plan, k) < start + step->duration;
        for (const SmallTie *tie = shop->ties; tie < shop->ties + shop->tie_count; tie++)
            if (tie->to == at && tie->break_cost == NOTHING && tie_is_broken(plan, tie))
                rules[PRECEDENCE] |= culprit(tie->from / STEPS, 0);
        for (int i = 0; i < k; i++)
            if (plan->order[i] / STEPS != train)
                judge_pair(shop, plan, i, k, rules);
        rules[RELEASE_TIME] &= ~rules[RESOURCE];
        verdict.missing &= ~(1U << train);
        last[train] = at;
    }
    return verdict;
}

static bool is_valid_for(const SmallShop *shop, const SmallPlan *plan, unsigned trains) {
    static const SmallVerdict clean;
    SmallVerdict verdict = judge(shop, plan);
    verdict.missing &= trains;
    return memcmp(&verdict, &clean, sizeof clean) == 0;
}

static bool is_valid(const SmallShop *shop, const SmallPlan *plan) {
    return is_valid_for(shop, plan, ~0U);
}

static bool raise_to(int *time, int least_time) {
    bool rises = *time < least_time;
    *time = larger(*time, least_time);
    return rises;
}

static bool raise_behind(const SmallShop *shop, SmallPlan *plan, int i, int k) {
    const SmallStep *a = &shop->steps[plan->order[i]], *b = &shop->steps[plan->order[k]];
    int *start = &plan->start[plan->order[k]];
    bool rises = false;
    if (plan->order[i] / STEPS == plan->order[k] / STEPS)
        return raise_to(start, plan->start[plan->order[i]] + a->duration);
    for (int place = 0; place < PLACES && a->holds & b->holds; place++) {
        if (!has(a->holds & b->holds, place))
            continue;
        int end = end_of(shop, plan, i);
        if (!follows(a, b, place)) {
            rises |= raise_to(start, end + a->release[place]);
            continue;
        }
        rises |= raise_to(start, plan->start[plan->order[i]] + a->headway[place]);
        rises |=
            raise_to(&plan->start[plan->order[ending_event(plan, k)]], end + a->headway[place]);
    }
    return rises;
}

/* Gives a whole plan the earliest times that keep the order on each place, the ties in `kept`, and
 * if asked the order of all events. False if there are none. */
static bool set_earliest(const SmallShop *shop, SmallPlan *plan, unsigned kept, bool keeps_all) {
    for (int k = 0; k < plan->count; k++)
        plan->start[plan->order[k]] = shop->steps[plan->order[k]].earliest;
    for (int round = 0; round <= plan->count; round++) {
        bool rises = false;
        for (int k = 0; k < plan->count; k++) {
            for (int i = 0; i < k; i++)
                rises |= raise_behind(shop, plan, i, k);
            if (k && keeps_all)
                rises |= raise_to(&plan->start[plan->order[k]], plan->start[plan->order[k - 1]]);
        }
        for (int i = 0; i < shop->tie_count; i++) {
            const SmallTie *tie = &shop->ties[i];
            if (has(kept, i) && plan->start[tie->from] != NOTHING)
                rises |= raise_to(&plan->start[tie->to], plan->start[tie->from] + tie->min_time);
        }
        if (!rises)
            return true;
    }
    return false;
}

typedef struct {
    const SmallShop *shop;
    unsigned trains;
    SmallPlan plan, best;
    int at[TRAINS]; /* a step, or -1 before the first */
    int optimum;
} SmallSearch;

static bool is_under_way(const SmallSearch *search, int train) {
    return search->at[train] >= 0 && search->shop->steps[search->at[train]].successors;
}

static bool is_free_for(const SmallSearch *search, int step) {
    const SmallStep *b = &search->shop->steps[step];
    for (int train = 0; train < TRAINS; train++) {
        if (train == step / STEPS || !is_under_way(search, train))
            continue;
        const SmallStep *a = &search->shop->steps[search->at[train]];
        for (int place = 0; place < PLACES; place++)
            if (has(a->holds & b->holds, place) && !follows(a, b, place))
                return false;
    }
    return true;
}

static void try_times(SmallSearch *search) {
    const SmallShop *shop = search->shop;
    SmallPlan plan = search->plan;
    for (unsigned kept = 0; kept < 1U << shop->tie_count; kept++) {
        if (set_earliest(shop, &plan, kept, true) && cost_of(shop, &plan) < search->optimum &&
            is_valid_for(shop, &plan, search->trains)) {
            search->optimum = cost_of(shop, &plan);
            search->best = plan;
        }
    }
}

/* `clock` and `cost` are lower bounds, which only cut the search short.
 * NOLINTNEXTLINE(misc-no-recursion) */
static void try_orders(SmallSearch *search, int clock, int cost) {
    const SmallShop *shop = search->shop;
    bool is_whole = true;
    for (int train = 0; train < shop->train_count; train++) {
        int from = search->at[train];
        if (!has(search->trains, train) || (from >= 0 && !is_under_way(search, train)))
            continue;
        is_whole = false;
        for (int to = train * STEPS; to < train * STEPS + shop->step_count[train]; to++) {
            int start = larger(clock, shop->steps[to].earliest);
            if (from >= 0)
                start = larger(start, search->plan.start[from] + shop->steps[from].duration);
            int more = cost + price_of(&shop->steps[to], start);
            if (!(from < 0 ? is_entry(shop, to) : has(shop->steps[from].successors, to % STEPS)) ||
                start > shop->steps[to].latest || more >= search->optimum ||
                !is_free_for(search, to))
                continue;
            search->plan.order[search->plan.count++] = search->at[train] = to;
            search->plan.start[to] = start;
            try_orders(search, start, more);
            search->plan.start[to] = NOTHING;
            search->plan.count--;
            search->at[train] = from;
        }
    }
    if (is_whole)
        try_times(search);
}

/* For a set of the trains. NOTHING if they have no plan. */
static int find_optimum(const SmallShop *shop, unsigned trains, SmallPlan *best) {
    SmallSearch search = {shop, trains, empty_plan(), empty_plan(), {-1, -1, -1, -1}, NOTHING};
    try_orders(&search, 0, 0);
    *best = search.best;
    return search.optimum;
}

static bool takes_what_is_free(const SmallShop *shop, const SmallPlan *plan, int k) {
    unsigned rules[RULES] = {0};
    for (int i = 0; i < k; i++)
        if (plan->order[i] / STEPS != plan->order[k] / STEPS)
            judge_pair(shop, plan, i, k, rules);
    return !rules[RESOURCE] && !rules[RELEASE_TIME];
}

/* Whether the events of each instant, from event k on, have an order that makes the plan valid.
 * `state` says how far each train is, and no state is tried twice.
 * NOLINTNEXTLINE(misc-no-recursion) */
static bool some_order_is_valid(const SmallShop *shop, const SmallPlan *plan, int k, int state,
                                bool is_tried[1 << 3 * TRAINS]) {
    if (is_tried[state])
        return false;
    is_tried[state] = true;
    unsigned trains = 0;
    for (int i = k; i < plan->count; i++) {
        int step = plan->order[i], train = step / STEPS;
        if (plan->start[step] > plan->start[plan->order[k]] || has(trains, train))
            continue;
        trains |= 1U << train;
        SmallPlan next = *plan;
        memmove(next.order + k + 1, next.order + k, (size_t)(i - k) * sizeof(int));
        next.order[k] = step;
        if (takes_what_is_free(shop, &next, k) &&
            some_order_is_valid(shop, &next, k + 1, state + (1 << 3 * train), is_tried))
            return true;
    }
    return k == plan->count && is_valid(shop, plan);
}

#endif
