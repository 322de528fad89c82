/* The functions for trains that may wait and change route: dispatch and dispatch_check.
 *
 *     SELECT train, operation, start_time, waits_for FROM dispatch WHERE delay > 0;
 *     SELECT rule, problem FROM dispatch_check('my_plan'); */
#include "events/replan_input.h"
#include "events/verify_words.h"
#include "events/waits.h"
#include "sqlite/bind/families.h"
#include "sqlite/bind/search.h"

static const Parameter ARG_SUCCESSORS = {"successors", PARAMETER_TABLE, .example = "'successors'"};
static const Parameter ARG_PRECEDENCES = {"precedences", PARAMETER_TABLE,
                                          .example = "'precedences'"};
static const Parameter ARG_PLAN = {"plan", PARAMETER_OPTIONAL_TABLE, .example = "'plan'"};
const Parameter ARG_NOW = {"now", PARAMETER_TIME, .example = "'08:30'"};

static const char *const DISPATCH_METHODS[] = {"auto", "keep_order", "local_search",
                                               "branch_and_bound", NULL};
const Parameter ARG_DISPATCH_METHOD = {"method", PARAMETER_WORD, "'auto'",
                                       .words = DISPATCH_METHODS};

static OperationTables tables_create(const Call *call) {
    Pool *pool = call_pool(call);
    return (OperationTables){table_create(&OPERATIONS, pool),  table_create(&SUCCESSORS, pool),
                             table_create(&PRECEDENCES, pool), table_create(&PLAN_EVENTS, pool),
                             call_quantity(call, &ARG_NOW),    call_unit(call)};
}

static void tables_release(OperationTables *tables) {
    table_release(&tables->operations);
    table_release(&tables->successors);
    table_release(&tables->precedences);
    table_release(&tables->plan);
}

/* Makes a table absent, unless it has been read. */
static bool leave_out(Table *table) {
    table->is_absent |= !table->columns;
    return table->columns || table_create_columns(table);
}

/* `plan_argument` is NULL for a call without a plan. */
static bool read_tables(Call *call, const Parameter *plan_argument, OperationTables *tables) {
    bool ok = call_read(call, &ARG_SOURCE, &tables->operations);
    tables->now = call_quantity(call, &ARG_NOW); /* which the table may have shown to be HHMM */
    return ok && call_read_if_exists(call, &ARG_SUCCESSORS, &tables->successors) &&
           call_read_if_exists(call, &ARG_PRECEDENCES, &tables->precedences) &&
           (plan_argument ? call_read(call, plan_argument, &tables->plan)
                          : leave_out(&tables->plan));
}

typedef struct {
    Observer observer; /* first, so that a report finds the rest */
    Context *context;
    Operations operations;
    Replan replan; /* if the call has a plan or `now` */
    DispatchResult result;
    const char *solved_by;
    Outcome outcome;

    int64_t *starts;    /* by operation */
    uint32_t *event_of; /* by operation: its place in the plan */
    Indices used;       /* the operations of the plan, by train and along its route */
    const Wait *waits;  /* by event */
} Dispatched;

static Value cost_cell(const Dispatched *dispatched, int64_t cost) {
    return cost >= NEVER ? value_null() : operations_cost(&dispatched->operations, cost);
}

static void report_progress(const Observer *observer, int64_t cost, int64_t bound) {
    const Dispatched *dispatched = (const Dispatched *)observer;
    progress_report(dispatched->context, cost_cell(dispatched, cost), cost_cell(dispatched, bound));
}

static bool is_replanning(const Call *call) {
    return call_has(call, &ARG_PLAN) || call_has(call, &ARG_NOW);
}

static bool read_problem(Call *call, Dispatched *dispatched) {
    bool has_plan = call_has(call, &ARG_PLAN);
    bool keeps_order = !strcmp(method_of(call, &ARG_DISPATCH_METHOD), "keep_order");
    if (keeps_order && !has_plan)
        return context_fail(dispatched->context, FAULT_BAD_ARGUMENT,
                            "{method =} 'keep_order' needs {plan}" HINT
                            "Store a result in a table, and name it as in <AND >{plan =} 'plan'");
    OperationTables tables = tables_create(call);
    bool ok = read_tables(call, has_plan ? &ARG_PLAN : NULL, &tables) &&
              operations_build(&dispatched->operations, &tables) &&
              (!is_replanning(call) || replan_read(&dispatched->replan, &dispatched->operations,
                                                   &tables.plan, keeps_order));
    tables_release(&tables);
    return ok;
}

static bool find_plan(Call *call, Dispatched *dispatched, Solver *solver) {
    const JobShop *shop = &dispatched->operations.shop;
    const char *method = method_of(call, &ARG_DISPATCH_METHOD);
    DispatchResult *result = &dispatched->result;
    Pool *pool = call_pool(call);
    solver->method = technique_named(method);
    solver->observer = &dispatched->observer;
    bool ok = plan_create(&result->plan, pool, shop);
    if (ok && shop->train_count)
        ok = is_replanning(call) ? replan_solve(result, pool, shop, &dispatched->replan, solver)
                                 : dispatch_solve(result, pool, shop, solver);
    dispatched->solved_by =
        dispatched->replan.keeps_order ? method : technique_name(result->solved_by);
    return ok;
}

static bool list_rows(Dispatched *dispatched, Pool *pool) {
    const JobShop *shop = &dispatched->operations.shop;
    const Plan *plan = &dispatched->result.plan;
    dispatched->outcome = dispatch_outcome(&dispatched->result);
    if (!plan_exists(plan))
        return true;
    if (!verify_dispatch_plan(plan, shop, pool->context))
        return false;
    dispatched->starts = pool_alloc(pool, job_shop_size(shop), sizeof(int64_t));
    dispatched->event_of = pool_indices(pool, job_shop_size(shop));
    dispatched->waits = waits_find(pool, plan, shop, dispatched->operations.now);
    if (!context_ok(pool->context) || !array_reserve(pool, &dispatched->used, plan->count))
        return false;
    plan_starts(plan, shop, dispatched->starts);
    for (uint32_t i = 0; i < plan->count; i++)
        dispatched->event_of[plan->events[i].operation] = i;
    for (uint32_t i = 0; i < job_shop_size(shop); i++)
        if (dispatched->event_of[i] != NONE)
            dispatched->used.at[dispatched->used.count++] = i;
    return true;
}

/* No train may be held up by one of another day or scenario. */
static bool check_parts(const Dispatched *dispatched) {
    const Operations *operations = &dispatched->operations;
    const DispatchResult *result = &dispatched->result;
    Context *context = dispatched->context;
    for (uint32_t i = 0; dispatched->waits && i < result->plan.count; i++) {
        uint32_t train = operations->shop.operations.at[result->plan.events[i].operation].train;
        if (dispatched->waits[i].resource != NONE &&
            !train_parts_check(&operations->parts, train, dispatched->waits[i].train, context))
            return false;
    }
    bool has_core = dispatched->outcome == OUTCOME_INFEASIBLE && result->waits_for;
    for (uint32_t train = 0; has_core && train < operations->shop.train_count; train++)
        if (!train_parts_check(&operations->parts, train, result->waits_for[train], context))
            return false;
    return true;
}

static const void *load_dispatched(Call *call) {
    Pool *pool = call_pool(call);
    Solver solver = solver_of(call);
    Dispatched *dispatched = pool_alloc(pool, 1, sizeof *dispatched);
    if (!dispatched)
        return NULL;
    *dispatched = (Dispatched){.observer = {report_progress}, .context = pool->context};
    bool ok = read_problem(call, dispatched) && find_plan(call, dispatched, &solver) &&
              list_rows(dispatched, pool) && check_parts(dispatched);
    return ok ? dispatched : NULL;
}

static bool next_dispatched(Scan *scan) {
    const Dispatched *dispatched = scan->input;
    return scan->index < (plan_exists(&dispatched->result.plan)
                              ? dispatched->used.count
                              : dispatched->operations.shop.train_count);
}

enum {
    DISPATCH_TRAIN,
    DISPATCH_OPERATION,
    DISPATCH_START_TIME,
    DISPATCH_END_TIME,
    DISPATCH_EVENT,
    DISPATCH_DELAY,
    DISPATCH_COST,
    DISPATCH_WAITS_FOR,
    DISPATCH_WAITS_ON,
    DISPATCH_STATUS,
    DISPATCH_OBJECTIVE,
    DISPATCH_LOWER_BOUND,
    DISPATCH_SOLVED_BY
};

static Value event_cell(Scan *scan, int column) {
    const Dispatched *dispatched = scan->input;
    const Operations *operations = &dispatched->operations;
    const JobShop *shop = &operations->shop;
    uint32_t used = dispatched->used.at[scan->index];
    const Operation *operation = &shop->operations.at[used];
    int64_t start = dispatched->starts[used];
    switch (column) {
    case DISPATCH_TRAIN:
        return operations_train(operations, used);
    case DISPATCH_OPERATION:
        return operations_name(operations, used);
    case DISPATCH_START_TIME:
        return operations_time(operations, start, &scan->buffer);
    case DISPATCH_END_TIME:
        return operations_time(operations,
                               lists_get(&shop->successors, used).count
                                   ? dispatched->starts[dispatched->used.at[scan->index + 1]]
                                   : start + operation->min_duration,
                               &scan->buffer);
    case DISPATCH_EVENT:
        return value_integer(dispatched->event_of[used] + 1);
    case DISPATCH_DELAY:
        return operation->due == NEVER
                   ? value_null()
                   : operations_duration(operations, greatest(0, start - operation->due));
    case DISPATCH_COST:
        return cost_cell(dispatched, plan_operation_cost(shop, dispatched->starts, used));
    case DISPATCH_WAITS_FOR:
        return ids_value(operations->trains, dispatched->waits[dispatched->event_of[used]].train);
    default:
        return ids_value(operations->resources,
                         dispatched->waits[dispatched->event_of[used]].resource);
    }
}

/* Without a plan, there is a row for each train. */
static Value train_cell(const Scan *scan, int column) {
    const Dispatched *dispatched = scan->input;
    const uint32_t *waits_for = dispatched->result.waits_for;
    if (column == DISPATCH_TRAIN)
        return ids_value(dispatched->operations.trains, (uint32_t)scan->index);
    return column == DISPATCH_WAITS_FOR && waits_for && dispatched->outcome == OUTCOME_INFEASIBLE
               ? ids_value(dispatched->operations.trains, waits_for[scan->index])
               : value_null();
}

static Value dispatched_cell(Scan *scan, int column) {
    const Dispatched *dispatched = scan->input;
    const DispatchResult *result = &dispatched->result;
    switch (column) {
    case DISPATCH_STATUS:
        return value_string(outcome_name(dispatched->outcome));
    case DISPATCH_OBJECTIVE:
        return cost_cell(dispatched, result->plan.cost);
    case DISPATCH_LOWER_BOUND:
        return cost_cell(dispatched, result->lower_bound);
    case DISPATCH_SOLVED_BY:
        return value_string(dispatched->solved_by);
    default:
        return plan_exists(&result->plan) ? event_cell(scan, column) : train_cell(scan, column);
    }
}

static const Function DISPATCH = {
    .name = "dispatch",
    .parameters = {&ARG_SOURCE, &ARG_SUCCESSORS, &ARG_PRECEDENCES, &ARG_PLAN, &ARG_NOW, &ARG_UNIT,
                   SEARCH_PARAMETERS(ARG_DISPATCH_METHOD), &ARG_SEARCH_OPTIONS},
    .columns =
        {
            [DISPATCH_TRAIN] = {"train", COLUMN_ID},
            [DISPATCH_OPERATION] = {"operation", COLUMN_ID},
            [DISPATCH_START_TIME] = {"start_time", COLUMN_ANY},
            [DISPATCH_END_TIME] = {"end_time", COLUMN_ANY},
            [DISPATCH_EVENT] = {"event", COLUMN_KEY},
            [DISPATCH_DELAY] = {"delay", COLUMN_NUMBER},
            [DISPATCH_COST] = {"cost", COLUMN_NUMBER},
            [DISPATCH_WAITS_FOR] = {"waits_for", COLUMN_ID},
            [DISPATCH_WAITS_ON] = {"waits_on", COLUMN_ID},
            [DISPATCH_STATUS] = {"status", COLUMN_TEXT},
            [DISPATCH_OBJECTIVE] = {"objective", COLUMN_NUMBER},
            [DISPATCH_LOWER_BOUND] = {"lower_bound", COLUMN_NUMBER},
            [DISPATCH_SOLVED_BY] = {"solved_by", COLUMN_TEXT},
        },
    .load = load_dispatched,
    .next = next_dispatched,
    .cell = dispatched_cell,
};

static const Parameter ARG_CHECKED_PLAN = {"plan", PARAMETER_TABLE, .example = "'my_plan'"};

typedef struct {
    Operations operations;
    GivenPlan plan;
} PlanToCheck;

static bool order_events(PlanToCheck *input, Context *context) {
    int64_t open_at = NEVER;
    Shown buffer;
    if (!input->plan.is_numbered)
        order_instants(input->plan.events, input->plan.count, &input->operations.shop, context,
                       &open_at);
    if (open_at == NEVER)
        return context_ok(context);
    return context_fail(context, FAULT_LIMIT,
                        "at %s, too many trains pass through operations of no length to tell "
                        "whether they can do so in some order" HINT
                        "Give the plan a column event, which numbers the starts",
                        value_show(operations_time(&input->operations, open_at, &buffer)).text);
}

static const void *load_plan_to_check(Call *call) {
    PlanToCheck *input = pool_alloc(call_pool(call), 1, sizeof *input);
    OperationTables tables = tables_create(call);
    bool ok = input && read_tables(call, &ARG_CHECKED_PLAN, &tables) &&
              operations_build(&input->operations, &tables) &&
              operations_read_plan(&input->plan, &input->operations, &tables.plan, true);
    tables_release(&tables);
    return ok && order_events(input, call_pool(call)->context) ? input : NULL;
}

/* The plan's stray rows come first. */
typedef struct {
    PlanVerifier *verifier;
    const Breach *breach; /* NULL for a stray row */
} BreachScan;

static bool start_breaches(Scan *scan) {
    const PlanToCheck *input = scan->input;
    BreachScan *state = scan->state;
    *state = (BreachScan){verifier_create(&scan->of_group, &input->operations.shop,
                                          input->plan.events, input->plan.count),
                          NULL};
    return state->verifier != NULL;
}

static bool check_breach_parts(const Scan *scan, const Breach *breach) {
    const Operations *operations = &((const PlanToCheck *)scan->input)->operations;
    return breach->resource == NONE || breach->other == NONE ||
           train_parts_check(&operations->parts, breach->train,
                             operations->shop.operations.at[breach->other].train,
                             scan->pool->context);
}

static bool next_breach(Scan *scan) {
    BreachScan *state = scan->state;
    if (scan->index < ((const PlanToCheck *)scan->input)->plan.strays.count)
        return true;
    state->breach = verifier_next(state->verifier);
    return state->breach && check_breach_parts(scan, state->breach);
}

enum {
    BROKEN_RULE,
    BROKEN_TRAIN,
    BROKEN_OPERATION,
    BROKEN_OTHER_TRAIN,
    BROKEN_RESOURCE,
    BROKEN_TIME,
    BROKEN_PROBLEM
};

static Value stray_cell(Scan *scan, int column) {
    const PlanToCheck *input = scan->input;
    const StrayEvent *stray = &input->plan.strays.at[scan->index];
    const Value cells[] = {
        [BROKEN_RULE] = value_string("unknown_operation"),
        [BROKEN_TRAIN] = stray->train,
        [BROKEN_OPERATION] = stray->operation,
        [BROKEN_TIME] = operations_time(&input->operations, stray->time, &scan->buffer),
        [BROKEN_PROBLEM] = value_string(ids_find(input->operations.trains, stray->train) == NONE
                                            ? "there is no such train"
                                            : "the train has no such operation"),
    };
    return cells[column];
}

static Value other_train_cell(const Operations *operations, const Breach *breach) {
    bool is_other = breach->other != NONE &&
                    operations->shop.operations.at[breach->other].train != breach->train;
    return is_other ? operations_train(operations, breach->other) : value_null();
}

static Value breach_cell(Scan *scan, int column) {
    const PlanToCheck *input = scan->input;
    const Operations *operations = &input->operations;
    const Breach *breach = ((const BreachScan *)scan->state)->breach;
    if (!breach)
        return stray_cell(scan, column);
    switch (column) {
    case BROKEN_RULE:
        return value_string(breach_rule(breach->kind));
    case BROKEN_TRAIN:
        return ids_value(operations->trains, breach->train);
    case BROKEN_OPERATION:
        return breach->operation == NONE ? value_null()
                                         : operations_name(operations, breach->operation);
    case BROKEN_OTHER_TRAIN:
        return other_train_cell(operations, breach);
    case BROKEN_RESOURCE:
        return ids_value(operations->resources, breach->resource);
    case BROKEN_TIME:
        return breach->time == NEVER ? value_null()
                                     : operations_time(operations, breach->time, &scan->buffer);
    default:
        breach_describe(&scan->text, operations, breach, input->plan.is_numbered);
        return value_string(text_string(&scan->text));
    }
}

static const Function DISPATCH_CHECK = {
    .name = "dispatch_check",
    .parameters = {&ARG_CHECKED_PLAN, &ARG_SOURCE, &ARG_SUCCESSORS, &ARG_PRECEDENCES, &ARG_UNIT},
    .columns =
        {
            [BROKEN_RULE] = {"rule", COLUMN_TEXT},
            [BROKEN_TRAIN] = {"train", COLUMN_ID},
            [BROKEN_OPERATION] = {"operation", COLUMN_ID},
            [BROKEN_OTHER_TRAIN] = {"other_train", COLUMN_ID},
            [BROKEN_RESOURCE] = {"resource", COLUMN_ID},
            [BROKEN_TIME] = {"time", COLUMN_ANY},
            [BROKEN_PROBLEM] = {"problem", COLUMN_TEXT},
        },
    .load = load_plan_to_check,
    .state_size = sizeof(BreachScan),
    .start = start_breaches,
    .next = next_breach,
    .cell = breach_cell,
};

/* What rail_check checks beside: it has no such argument, so this is the default table. */
static const Parameter ARG_OPERATIONS = {"operations", PARAMETER_TABLE, .example = "'operations'"};

/* The source is the one `checked`. Any other than the operations is held against those, if they
 * exist. */
static const void *check_table(Call *call, OperationTables *tables, Table *checked) {
    Operations operations;
    GivenPlan plan;
    bool ok = call_read(call, &ARG_SOURCE, checked) &&
              (checked == &tables->operations ||
               call_read_if_exists(call, &ARG_OPERATIONS, &tables->operations)) &&
              !tables->operations.is_absent && leave_out(&tables->successors) &&
              leave_out(&tables->precedences) && leave_out(&tables->plan) &&
              operations_build(&operations, tables) &&
              operations_read_plan(&plan, &operations, &tables->plan, false);
    tables_release(tables);
    return ok ? call : NULL;
}

static const void *check_operations(Call *call) {
    OperationTables tables = tables_create(call);
    return check_table(call, &tables, &tables.operations);
}

static const void *check_successors(Call *call) {
    OperationTables tables = tables_create(call);
    return check_table(call, &tables, &tables.successors);
}

static const void *check_precedences(Call *call) {
    OperationTables tables = tables_create(call);
    return check_table(call, &tables, &tables.precedences);
}

static const void *check_plan(Call *call) {
    OperationTables tables = tables_create(call);
    return check_table(call, &tables, &tables.plan);
}

const Family DISPATCH_FAMILY = {
    .functions = {&DISPATCH, &DISPATCH_CHECK},
    .tables = {{&OPERATIONS, .check = check_operations},
               {&SUCCESSORS, .check = check_successors},
               {&PRECEDENCES, .check = check_precedences},
               {&PLAN_EVENTS, check_plan, .has_common_name = true}},
};
