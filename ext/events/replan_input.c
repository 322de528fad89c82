#include "events/replan_input.h"

#include <string.h>

#include "events/operations_loader.h"
#include "events/replan_routes.h"
#include "events/verify_words.h"

typedef struct {
    const Operations *operations;
    const JobShop *shop;
    Table *table;
    Context *context;
    GivenPlan given;
    Plan *plan;
    uint32_t *place; /* by operation: in `given`, or NONE */
    uint32_t *first; /* by train: its first event in `plan`, or NONE */
} ReplanReader;

static uint32_t train_of(const ReplanReader *reader, uint32_t operation) {
    return reader->shop->operations.at[operation].train;
}

static uint32_t row_of(const ReplanReader *reader, uint32_t operation) {
    return reader->given.rows[reader->place[operation]];
}

static Value start_of(const ReplanReader *reader, uint32_t operation, Shown *buffer) {
    return operations_time(reader->operations, reader->given.events[reader->place[operation]].time,
                           buffer);
}

static bool index_rows(ReplanReader *reader) {
    const GivenPlan *given = &reader->given;
    if (!given->count && given->strays.count && reader->shop->train_count)
        return table_fault(reader->table, FAULT_UNKNOWN_ID, NO_ROW, NO_FIELD, value_null(),
                           "none of its rows names an operation that exists" HINT
                           "Give a plan for these trains, or leave {plan} out");
    for (uint32_t i = 0; i < given->count; i++) {
        uint32_t operation = given->events[i].operation;
        if (reader->place[operation] != NONE)
            return table_fault(reader->table, FAULT_DISAGREEING_ROWS, given->rows[i],
                               &PLAN_OPERATION, operations_name(reader->operations, operation),
                               "train %s starts it in {row} %u too" HINT
                               "Keep one row for each start",
                               value_show(operations_train(reader->operations, operation)).text,
                               row_of(reader, operation));
        reader->place[operation] = i;
    }
    return context_work(reader->context, 5 * (uint64_t)given->count);
}

/* Someone has changed times and left `event` as it was. That matters where trains meet. */
static bool check_numbers_agree(const ReplanReader *reader) {
    uint32_t *last = pool_indices(&reader->table->scratch, reader->shop->resource_count);
    for (uint32_t i = 0; last && i < reader->plan->count; i++) {
        uint32_t operation = reader->plan->events[i].operation;
        ResourceUses uses = job_shop_uses(reader->shop, operation);
        for (const ResourceUse *use = uses.at; use < uses.at + uses.count; use++) {
            uint32_t ahead = last[use->resource];
            Shown buffer;
            if (ahead != NONE && reader->place[ahead] > reader->place[operation])
                return table_fault(
                    reader->table, FAULT_DISAGREEING_ROWS, row_of(reader, operation), &PLAN_START,
                    start_of(reader, operation, &buffer),
                    "it takes %s after {row} %u by its time, but before it by its event" HINT
                    "To make a train late, raise its earliest or min_duration. To change the "
                    "order, "
                    "leave the column event out",
                    ids_show(reader->operations->resources, use->resource).text,
                    row_of(reader, ahead));
            last[use->resource] = operation;
        }
        if (!context_work(reader->context, 5 + 3 * (uint64_t)uses.count))
            return false;
    }
    return last != NULL;
}

static bool check_trains_run_forward(ReplanReader *reader) {
    uint32_t *last = pool_indices(&reader->table->scratch, reader->shop->train_count);
    for (uint32_t i = 0; last && i < reader->plan->count; i++) {
        uint32_t operation = reader->plan->events[i].operation, train = train_of(reader, operation);
        Shown buffer;
        if (last[train] == NONE)
            reader->first[train] = i;
        else if (last[train] > operation)
            return table_fault(
                reader->table, FAULT_DISAGREEING_ROWS, row_of(reader, operation), &PLAN_START,
                start_of(reader, operation, &buffer),
                "train %s starts operation %s after that of {row} %u, which no route "
                "does" HINT "Correct the times, or delete the train's rows",
                ids_show(reader->operations->trains, train).text,
                value_show(operations_name(reader->operations, operation)).text,
                row_of(reader, last[train]));
        last[train] = operation;
    }
    return last && context_work(reader->context, 5 * (uint64_t)reader->plan->count);
}

static bool find_order(ReplanReader *reader) {
    Plan *plan = reader->plan;
    int64_t open_at = NEVER;
    Shown buffer;
    plan->count = reader->given.count;
    memcpy(plan->events, reader->given.events, plan->count * sizeof(Event));
    if (reader->given.is_numbered)
        return sort_by_key(reader->context, plan->events, plan->count, sizeof(Event)) &&
               check_trains_run_forward(reader) && check_numbers_agree(reader);
    order_instants(plan->events, plan->count, reader->shop, reader->context, &open_at);
    if (open_at != NEVER) {
        Value time = operations_time(reader->operations, open_at, &buffer);
        return table_fault(reader->table, FAULT_LIMIT, NO_ROW, &PLAN_START, time,
                           "too many trains move at %s to find their order" HINT
                           "Give it in a column event",
                           value_show(time).text);
    }
    return context_ok(reader->context) && check_trains_run_forward(reader);
}

/* What a train has done can be deleted from the operations, but only from the beginning on. */
static bool check_past_strays(const ReplanReader *reader) {
    const Operations *operations = reader->operations;
    for (size_t i = 0; i < reader->given.strays.count; i++) {
        const StrayEvent *stray = &reader->given.strays.at[i];
        uint32_t train = ids_find(operations->trains, stray->train);
        if (!context_work(reader->context, 100))
            return false;
        if (train == NONE || stray->time >= operations->now)
            continue;
        const Event *first =
            reader->first[train] == NONE ? NULL : &reader->plan->events[reader->first[train]];
        Shown buffer;
        if (!first || first->time < stray->time ||
            lists_get(&reader->shop->predecessors, first->operation).count)
            return table_fault(reader->table, FAULT_UNKNOWN_ID, NO_ROW, &PLAN_OPERATION,
                               stray->operation,
                               "train %s started operation %s at %s, which is before {now}, but no "
                               "longer has it" HINT "Keep the operation, or correct the plan",
                               value_show(stray->train).text, value_show(stray->operation).text,
                               value_show(operations_time(operations, stray->time, &buffer)).text);
    }
    return true;
}

static bool report_past(const ReplanReader *reader, const Breach *breach) {
    Text problem = {.pool = &reader->table->scratch};
    Shown buffer;
    breach_describe(&problem, reader->operations, breach, reader->given.is_numbered);
    return context_ok(reader->context) &&
           table_fault(
               reader->table, FAULT_DISAGREEING_ROWS, row_of(reader, breach->operation),
               &PLAN_START, start_of(reader, breach->operation, &buffer),
               "this start of operation %s of train %s is before {now} and has to stay, but "
               "%.*s" HINT "Correct the plan or the operations, or give an earlier {now}",
               value_show(operations_name(reader->operations, breach->operation)).text,
               ids_show(reader->operations->trains, breach->train).text, (int)problem.bytes.count,
               problem.bytes.at);
}

/* A train that is on its way holds its resources at least until now. So that the verifier sees
 * that, each gets one more event, on which nothing else depends. */
static bool check_past(const ReplanReader *reader) {
    const JobShop *shop = reader->shop;
    Pool *scratch = &reader->table->scratch;
    int64_t now = reader->operations->now;
    uint32_t count =
        search_by_key(reader->plan->events, reader->plan->count, sizeof(Event), now - 1);
    if (!count)
        return true;
    Event *events = pool_alloc(scratch, (size_t)count + shop->train_count, sizeof *events);
    bool *is_seen = pool_zeroed(scratch, shop->train_count, sizeof *is_seen);
    if (!events || !is_seen)
        return false;
    memcpy(events, reader->plan->events, count * sizeof *events);
    for (uint32_t i = count; i--;) {
        const Operation *operation = &shop->operations.at[events[i].operation];
        List successors = lists_get(&shop->successors, events[i].operation);
        if (!is_seen[operation->train] && successors.count)
            events[count++] =
                (Event){greatest(now, events[i].time + operation->min_duration), successors.at[0]};
        is_seen[operation->train] = true;
    }
    PlanVerifier *verifier = verifier_create(scratch, shop, events, count);
    for (const Breach *breach;
         verifier && (breach = verifier_next(verifier)) && breach->time < now;)
        if (breach->kind != BREACH_PRECEDENCE ||
            (reader->place[breach->other] != NONE &&
             reader->given.events[reader->place[breach->other]].time < now))
            return report_past(reader, breach);
    return context_ok(reader->context);
}

static bool check_routes_whole(const ReplanReader *reader) {
    int64_t *starts =
        pool_alloc(&reader->table->scratch, job_shop_size(reader->shop), sizeof *starts);
    if (!starts)
        return false;
    plan_starts(reader->plan, reader->shop, starts);
    for (uint32_t train = 0; train < reader->shop->train_count; train++)
        if (!is_whole_route(reader->shop, starts, train))
            return table_fault(reader->table, FAULT_MISSING_ROW, NO_ROW, &PLAN_TRAIN,
                               ids_value(reader->operations->trains, train),
                               "it has %s for train %s, so there is none to keep" HINT
                               "Correct the plan, or leave {method} out to have one found",
                               reader->first[train] == NONE ? "no route"
                                                            : "no whole route that is still open",
                               ids_show(reader->operations->trains, train).text);
    return context_work(reader->context, 10 * (uint64_t)job_shop_size(reader->shop));
}

bool replan_read(Replan *replan, const Operations *operations, Table *table, bool keeps_order) {
    const JobShop *shop = &operations->shop;
    *replan = (Replan){.now = operations->now, .keeps_order = keeps_order};
    ReplanReader reader = {operations, shop, table, table->pool->context, .plan = &replan->earlier};
    reader.place = pool_indices(&table->scratch, job_shop_size(shop));
    reader.first = pool_indices(&table->scratch, shop->train_count);
    return reader.place && reader.first && plan_create(&replan->earlier, table->pool, shop) &&
           operations_read_plan(&reader.given, operations, table, true) && index_rows(&reader) &&
           find_order(&reader) && check_past_strays(&reader) && check_past(&reader) &&
           (!keeps_order || check_routes_whole(&reader));
}
