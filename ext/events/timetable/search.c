/* The decisions that a job shop cannot express are searched here, best first by their prices. Each
 * set of them is one job shop. No set costs less than its prices, so those not reached leave a
 * bound.
 */
#include "events/timetable/search.h"

#include "base/assert.h"
#include "base/integers.h"
#include "base/sort.h"
#include "base/system.h"
#include "events/replan.h"
#include "events/timetable/planned_order.h"
#include "events/timetable/planned_places.h"
#include "events/timetable/shop_model.h"
#include "events/timetable/waiting.h"

/* A set of decisions: its last, and the set without that. */
typedef struct {
    int64_t price;
    uint32_t last, rest;
} DecisionSet;

typedef struct {
    Observer observer; /* first, so that a report finds the rest */
    Rescheduled *result;
    const Timetable *planned;
    Solver *solver;
    Pool *scratch;
    Pool best_pool; /* has the result's revision, unless that is `kept` */
    Revision kept;
    TimetablePast past;

    bool *is_decided;       /* by train, and then by link */
    ARRAY(Keyed) decisions; /* those that can be bought, by price */
    ARRAY(DecisionSet) sets;
    Indices open;          /* sets that are still to be solved */
    int64_t price;         /* of the set that is being solved */
    bool is_stricter;      /* its job shop */
    int64_t unavoidable;   /* what every set costs beside its prices */
    int64_t alone;         /* and with them */
    int64_t bound_of_rest; /* of the sets that are solved, and of those that are open */
} Rescheduler;

/* The decisions */

static bool list_decisions(Rescheduler *r) {
    const Timetable *planned = r->planned;
    uint32_t count = planned->train_count + (uint32_t)planned->links.count;
    r->is_decided = pool_zeroed(r->scratch, count, sizeof *r->is_decided);
    if (!r->is_decided || !shop_model_mark_decided(r->is_decided, &r->kept, r->scratch->context))
        return false;
    r->unavoidable = r->alone;
    for (uint32_t i = 0; i < count; i++) {
        bool is_train = i < planned->train_count;
        int64_t price = is_train ? planned->trains[i].cancel_cost
                                 : planned->links.at[i - planned->train_count].break_cost;
        if (!r->is_decided[i] || price == NEVER ||
            (is_train && is_past(&r->past, arrival_event(planned->trains[i].first))))
            continue;
        if (is_train)
            r->unavoidable -= train_cost_alone(planned, i);
        if (!array_push(r->scratch, &r->decisions, (Keyed){price, i}))
            return false;
    }
    r->unavoidable = greatest(r->unavoidable, 0);
    return sort_by_key(r->scratch->context, r->decisions.at, r->decisions.count, sizeof(Keyed));
}

static bool add_set(Rescheduler *r, uint32_t rest, uint32_t last) {
    int64_t price = least(r->sets.at[rest].price + r->decisions.at[last].key, MAX_DISPATCH_SUM);
    return array_push(r->scratch, &r->sets, (DecisionSet){price, last, rest});
}

static bool open_set(Rescheduler *r, uint32_t rest, uint32_t last) {
    return last == r->decisions.count ||
           (array_push(r->scratch, &r->open, (uint32_t)r->sets.count) && add_set(r, rest, last));
}

/* Each set is reached once, from one that costs no more: by adding the next decision, or by putting
 * that in the place of the last. */
static bool open_next_sets(Rescheduler *r, uint32_t index) {
    DecisionSet set = r->sets.at[index];
    return index ? open_set(r, set.rest, set.last + 1) && open_set(r, index, set.last + 1)
                 : open_set(r, index, 0);
}

/* Moves the cheapest open set to the end, and gives its bound. */
static int64_t find_cheapest(Rescheduler *r) {
    if (!r->open.count)
        return NEVER;
    uint32_t *last = &r->open.at[r->open.count - 1];
    for (uint32_t *at = r->open.at; at < last; at++) {
        if (r->sets.at[*at].price < r->sets.at[*last].price) {
            uint32_t cheaper = *at;
            *at = *last;
            *last = cheaper;
        }
    }
    budget_spend(&r->solver->budget, 2 * r->open.count);
    return greatest(r->alone, r->sets.at[*last].price + r->unavoidable);
}

/* False if it breaks a link of a train that it cancels: the set without that is as good. */
static bool apply_set(const Rescheduler *r, Revision *base, uint32_t index) {
    const Timetable *planned = r->planned;
    for (; index; index = r->sets.at[index].rest) {
        uint32_t decision = r->decisions.at[r->sets.at[index].last].index;
        *(decision < planned->train_count ? &base->is_cancelled[decision]
                                          : &base->is_broken[decision - planned->train_count]) =
            true;
    }
    for (size_t i = 0; i < planned->links.count; i++)
        if (base->is_broken[i] &&
            (base->is_cancelled[planned->calls[planned->links.at[i].from].train] ||
             base->is_cancelled[planned->calls[planned->links.at[i].to].train]))
            return false;
    return true;
}

/* One job shop */

static int64_t with_price(const Rescheduler *r, int64_t cost) {
    return cost >= NEVER ? NEVER : cost + r->price;
}

static void report_progress(const Observer *observer, int64_t cost, int64_t bound) {
    const Rescheduler *r = (const Rescheduler *)observer;
    bound = r->is_stricter ? 0 : bound;
    cost = least(with_price(r, cost), r->result->revision.cost);
    bound = greatest(r->alone, least(with_price(r, bound), r->bound_of_rest));
    solver_report(r->solver, cost, least(bound, cost));
}

/* While other sets may be better, one gets half of what is left. */
static bool run_engine(Rescheduler *r, DispatchResult *found, Pool *pool, const JobShop *shop,
                       const Replan *replan) {
    Budget *budget = &r->solver->budget;
    bool shares = r->open.count && r->bound_of_rest < r->result->revision.cost;
    Solver solver = *r->solver;
    solver.observer = &r->observer;
    solver.budget = budget_lend(budget, shares ? budget->left / 2 : budget->left);
    if (shares && budget->deadline >= 0)
        solver.budget.deadline -= (budget->deadline - system_seconds()) / 2;
    bool ok =
        plan_create(&found->plan, pool, shop) && replan_solve(found, pool, shop, replan, &solver);
    budget_return(budget, &solver.budget);
    return ok;
}

/* The plan to start from, and to change no more than pays: the order kept, or else as planned. */
static bool write_earlier(Rescheduler *r, Plan *earlier, Pool *pool, const ShopModel *model,
                          uint32_t set) {
    Pool scratch = {.context = pool->context};
    uint32_t *waits_for = pool_indices(&scratch, r->planned->train_count);
    Revision start;
    OrderGraph graph;
    bool ok = waits_for && plan_create(earlier, pool, &model->shop) &&
              revision_create(&start, &scratch, r->planned, r->kept.places) &&
              apply_set(r, &start, set) &&
              planned_order_keep(&start, &scratch, &graph, &scratch, waits_for);
    for (uint32_t i = 0; ok && start.cost == NEVER && i < r->planned->call_count; i++) {
        start.timetable.calls[i].arrival = r->planned->calls[i].arrival;
        start.timetable.calls[i].departure = r->planned->calls[i].departure;
    }
    ok = ok && shop_model_write_plan(earlier, model, &graph, pool->context);
    pool_clear(&scratch);
    return ok;
}

static void note_stuck_trains(Rescheduler *r, const ShopModel *model, const uint32_t *waits_for) {
    uint32_t count = r->planned->train_count;
    for (uint32_t train = 0; train < count; train++) {
        uint32_t next = waits_for ? waits_for[train] : NONE;
        while (next != NONE && next >= count) /* a stay or a closure */
            next = waits_for[next];
        r->result->waits_for[train] = next;
    }
    if (model->is_impossible)
        r->result->waits_for[model->stuck_train] = model->stuck_train;
}

static bool take_plan(Rescheduler *r, Revision *base, Pool *base_pool, const ShopModel *model,
                      const DispatchResult *found) {
    if (!shop_model_read_plan(base, base_pool, model, &found->plan) ||
        !revision_set_cost(base, base_pool->context))
        return false;
    ASSERT(base->cost <= with_price(r, found->plan.cost));
    r->result->revision = *base;
    pool_clear(&r->best_pool);
    pool_adopt(&r->best_pool, base_pool);
    return true;
}

static bool solve_shop(Rescheduler *r, Revision *base, Pool *base_pool, Pool *pool, uint32_t set,
                       int64_t *bound) {
    ShopModel model;
    Replan replan = {0};
    DispatchResult found = {.plan.cost = NEVER, .lower_bound = NEVER};
    uint64_t ticks = pool->context->ticks;
    if (!vehicles_find(&base->vehicles, base_pool, &base->timetable) ||
        !planned_places_choose(base, pool->context) ||
        !shop_model_build(&model, pool, base, r->is_decided, &r->past) ||
        !write_earlier(r, &replan.earlier, pool, &model, set))
        return false;
    r->is_stricter = model.is_stricter;
    if (set) /* or else very many small shops would never end */
        budget_spend(&r->solver->budget, 10 * (pool->context->ticks - ticks));
    if (!model.is_impossible && !run_engine(r, &found, pool, &model.shop, &replan))
        return false;
    *bound = model.is_stricter ? r->price : with_price(r, found.lower_bound);
    if (!set)
        note_stuck_trains(r, &model, found.waits_for);
    bool is_better = with_price(r, found.plan.cost) < r->result->revision.cost;
    if (is_better || (!set && plan_exists(&found.plan)))
        r->result->solved_by = found.solved_by;
    return !is_better || take_plan(r, base, base_pool, &model, &found);
}

static bool solve_set(Rescheduler *r, uint32_t set, int64_t *bound) {
    Pool base_pool = {.context = r->scratch->context}, pool = base_pool;
    Revision base;
    r->price = r->sets.at[set].price;
    *bound = NEVER;
    bool ok = revision_create(&base, &base_pool, r->planned, r->kept.places) &&
              (!apply_set(r, &base, set) || solve_shop(r, &base, &base_pool, &pool, set, bound));
    budget_spend(&r->solver->budget, 10 * (uint64_t)r->planned->call_count);
    pool_clear(&pool);
    pool_clear(&base_pool);
    return ok;
}

/* What the trains that a decision would free cost in the best timetable so far. */
static int64_t cost_at_stake(const Rescheduler *r, uint32_t decision) {
    const Revision *best = &r->result->revision;
    const Timetable *planned = r->planned;
    if (decision < planned->train_count)
        return best->is_cancelled[decision] ? 0 : revision_train_cost(best, decision);
    const TrainLink *link = &planned->links.at[decision - planned->train_count];
    const TimetableCall *to = &best->timetable.calls[link->to];
    bool binds = link->kind == LINK_COUPLED ||
                 to->departure == best->timetable.calls[link->from].arrival + link->min_time;
    return binds && timetable_link_holds(&best->timetable, decision - planned->train_count)
               ? revision_train_cost(best, to->train)
               : 0;
}

static uint32_t most_promising(Rescheduler *r, const bool *is_tried) {
    uint32_t chosen = NONE;
    int64_t best_gain = 0;
    for (uint32_t i = 0; i < r->decisions.count; i++) {
        int64_t price = r->decisions.at[i].key;
        int64_t stake = is_tried[i] ? 0 : cost_at_stake(r, r->decisions.at[i].index);
        if (stake && price < r->result->revision.cost - r->unavoidable &&
            (chosen == NONE || stake - price > best_gain)) {
            chosen = i;
            best_gain = stake - price;
        }
    }
    budget_spend(&r->solver->budget, 10 * (r->planned->call_count + r->decisions.count));
    return chosen;
}

/* Among many decisions, the search by price gets nowhere. So a greedy descent comes first: it takes
 * one decision after another, for as long as that pays. */
static bool descend(Rescheduler *r) {
    bool *is_tried = pool_zeroed(r->scratch, r->decisions.count, sizeof *is_tried);
    uint32_t taken = 0, next;
    while (is_tried && r->solver->budget.left && r->result->revision.cost != NEVER &&
           (next = most_promising(r, is_tried)) != NONE) {
        int64_t cost = r->result->revision.cost, bound;
        uint32_t set = (uint32_t)r->sets.count;
        is_tried[next] = true;
        if (!add_set(r, taken, next) || !solve_set(r, set, &bound))
            return false;
        taken = r->result->revision.cost < cost ? set : taken;
    }
    return is_tried != NULL;
}

static bool search(Rescheduler *r) {
    Rescheduled *result = r->result;
    int64_t of_solved = NEVER, of_open, bound;
    if (!list_decisions(r) || !array_push(r->scratch, &r->sets, (DecisionSet){0, NONE, NONE}) ||
        !array_push(r->scratch, &r->open, 0))
        return false;
    do {
        uint32_t set = r->open.at[--r->open.count];
        if (!open_next_sets(r, set))
            return false;
        of_open = find_cheapest(r);
        r->bound_of_rest = least(of_solved, of_open);
        if (!solve_set(r, set, &bound))
            return false;
        of_solved = least(of_solved, bound);
        r->bound_of_rest = least(of_solved, of_open);
        if (!set && !descend(r))
            return false;
    } while (of_open < result->revision.cost && budget_spend(&r->solver->budget, 1));
    result->lower_bound =
        least(greatest(r->alone, least(of_solved, of_open)), result->revision.cost);
    return context_ok(r->scratch->context);
}

/* A train that leaves at `now` has waited so far for what held it in the kept order. */
static bool explain(Rescheduler *r) {
    Revision *revision = &r->result->revision;
    OrderGraph graph;
    if (!order_graph_build(&graph, r->scratch, revision) ||
        !waits_place(revision, &r->best_pool, &graph, r->past.now))
        return false;
    for (uint32_t i = 0; r->past.now && r->kept.hindrances && i < r->planned->call_count; i++) {
        const TimetableCall *call = &revision->timetable.calls[i];
        if (is_past(&r->past, departure_event(i)) ||
            (revision->hindrances[i].place == NONE &&
             (call->departure == r->past.now || call->arrival == r->past.now)))
            revision->hindrances[i] = r->kept.hindrances[i];
    }
    return true;
}

bool timetable_search(Rescheduled *result, Pool *pool, int64_t now, Solver *solver) {
    Pool scratch = {.context = pool->context};
    Rescheduler r = {{report_progress}, result,  result->revision.planned, solver,
                     &scratch,          scratch, .kept = result->revision};
    r.past = (TimetablePast){&r.kept, now};
    r.alone = timetable_cost_alone(r.planned);
    bool ok = r.kept.cost == r.alone || (search(&r) && (!r.best_pool.blocks || explain(&r)));
    pool_adopt(pool, &r.best_pool);
    pool_clear(&scratch);
    return ok;
}
