/* reschedule_holds: blocking times without conflict, for trains that may wait on their way.
 *
 *     SELECT train, resource, start_time, delay, waits_for FROM reschedule_holds; */
#include "events/holds/retime.h"
#include "events/replan.h"
#include "sqlite/bind/allocations_input.h"
#include "sqlite/bind/families.h"
#include "sqlite/bind/search.h"

static const char *const HOLD_METHODS[] = {"auto", "local_search", "branch_and_bound", NULL};
static const Parameter ARG_HOLD_METHOD = {"method", PARAMETER_WORD, "'auto'",
                                          .words = HOLD_METHODS};

typedef struct {
    Observer observer; /* first, so that a report finds the rest */
    Context *context;
    const Holds *holds;
    HoldShop shop;
    DispatchResult result;
    RetimedHolds retimed;
} RescheduledHolds;

static Value cost_cell(const RescheduledHolds *all, int64_t cost) {
    return cost >= NEVER ? value_null() : quotient_to_value(cost, all->shop.cost_unit);
}

static void report_progress(const Observer *observer, int64_t cost, int64_t bound) {
    const RescheduledHolds *all = (const RescheduledHolds *)observer;
    progress_report(all->context, cost_cell(all, cost), cost_cell(all, bound));
}

static bool read_problem(Call *call, RescheduledHolds *all) {
    HoldTerms terms = {call_quantity(call, &ARG_MAX_DELAY), call_quantity(call, &ARG_DELAY_COST)};
    if (call_has(call, &ARG_PERIOD))
        return context_fail(all->context, FAULT_BAD_ARGUMENT,
                            "trains that wait cannot be planned with a {period}" HINT
                            "Write out the runs of a day<, or let schedule_rows move whole paths>");
    all->holds = read_moving_holds(call, &terms.max_delay, 1);
    return all->holds && hold_shop_build(&all->shop, call_pool(call), all->holds, &terms);
}

static const void *load_rescheduled(Call *call) {
    Pool *pool = call_pool(call);
    Solver solver = solver_of(call);
    RescheduledHolds *all = pool_alloc(pool, 1, sizeof *all);
    if (!all)
        return NULL;
    *all = (RescheduledHolds){.observer = {report_progress}, .context = pool->context};
    const JobShop *shop = &all->shop.shop;
    Plan *plan = &all->result.plan;
    Replan replan = {0};
    solver.method = technique_named(method_of(call, &ARG_HOLD_METHOD));
    solver.observer = &all->observer;
    bool ok = read_problem(call, all) && plan_create(plan, pool, shop) &&
              hold_shop_write_plan(&replan.earlier, pool, &all->shop) &&
              (!shop->train_count || replan_solve(&all->result, pool, shop, &replan, &solver)) &&
              (!plan_exists(plan) || holds_retime(&all->retimed, pool, &all->shop, plan));
    return ok ? all : NULL;
}

static bool next_hold(Scan *scan) {
    const RescheduledHolds *all = scan->input;
    return scan->index <
           (plan_exists(&all->result.plan) ? all->retimed.count : all->shop.shop.train_count);
}

enum {
    HOLD_RESOURCE,
    HOLD_TRAIN,
    HOLD_PATH,
    HOLD_START,
    HOLD_END,
    HOLD_DELAY,
    HOLD_STATUS,
    HOLD_GROUP,
    HOLD_WAITS_FOR,
    HOLD_WAITS_ON,
    HOLD_OBJECTIVE,
    HOLD_LOWER_BOUND
};

static Value row_cell(Scan *scan, int column) {
    const RescheduledHolds *all = scan->input;
    const Holds *holds = all->holds;
    const HoldRow *row = &all->retimed.rows[scan->index];
    switch (column) {
    case HOLD_RESOURCE:
        return ids_value(holds->resources, row->resource);
    case HOLD_TRAIN:
        return roster_train_id(holds->roster, row->hold.path);
    case HOLD_PATH:
        return roster_path_id(holds->roster, row->hold.path);
    case HOLD_START:
        return timescale_time(&holds->scale, row->hold.start, &scan->buffer);
    case HOLD_END:
        return timescale_time(&holds->scale, row->hold.end, &scan->buffer);
    case HOLD_DELAY:
        return timescale_duration(&holds->scale, (uint64_t)all->retimed.delays[scan->index]);
    case HOLD_GROUP:
        return ids_value(holds->share_groups, row->hold.share_group);
    case HOLD_WAITS_FOR:
        return ids_value(&holds->roster->trains, all->retimed.waits[scan->index].train);
    default:
        return ids_value(holds->resources, all->retimed.waits[scan->index].resource);
    }
}

/* Without a plan, there is a row for each train. */
static Value train_cell(const Scan *scan, int column) {
    const RescheduledHolds *all = scan->input;
    const Ids *trains = &all->holds->roster->trains;
    if (column == HOLD_TRAIN)
        return ids_value(trains, (uint32_t)scan->index);
    return column == HOLD_WAITS_FOR && all->result.lower_bound == NEVER
               ? ids_value(trains, all->result.waits_for[scan->index])
               : value_null();
}

static Value hold_cell(Scan *scan, int column) {
    const RescheduledHolds *all = scan->input;
    switch (column) {
    case HOLD_STATUS:
        return value_string(outcome_name(dispatch_outcome(&all->result)));
    case HOLD_OBJECTIVE:
        return cost_cell(all, all->result.plan.cost);
    case HOLD_LOWER_BOUND:
        return cost_cell(all, all->result.lower_bound);
    default:
        return plan_exists(&all->result.plan) ? row_cell(scan, column) : train_cell(scan, column);
    }
}

const Function RESCHEDULE_HOLDS = {
    .name = "reschedule_holds",
    .parameters = {&ARG_SOURCE, CAPACITY_PARAMETERS, &ARG_MAX_DELAY, &ARG_DELAY_COST,
                   SEARCH_PARAMETERS(ARG_HOLD_METHOD), &ARG_SEARCH_OPTIONS},
    .columns =
        {
            [HOLD_RESOURCE] = {"resource", COLUMN_ID},
            [HOLD_TRAIN] = {"train", COLUMN_ID},
            [HOLD_PATH] = {"path", COLUMN_ID},
            [HOLD_START] = {"start_time", COLUMN_ANY},
            [HOLD_END] = {"end_time", COLUMN_ANY},
            [HOLD_DELAY] = {"delay", COLUMN_NUMBER},
            [HOLD_STATUS] = {"status", COLUMN_TEXT},
            [HOLD_GROUP] = {"share_group", COLUMN_ID},
            [HOLD_WAITS_FOR] = {"waits_for", COLUMN_ID},
            [HOLD_WAITS_ON] = {"waits_on", COLUMN_ID},
            [HOLD_OBJECTIVE] = {"objective", COLUMN_NUMBER},
            [HOLD_LOWER_BOUND] = {"lower_bound", COLUMN_NUMBER},
        },
    .load = load_rescheduled,
    .next = next_hold,
    .cell = hold_cell,
};
