/* dispatch and dispatch_check against the definitions in small_shops.h.
 *
 *     oracle PROPERTY FIRST_SEED LAST_SEED
 *
 * Prints the first few seeds that fail, and then how many cases ended in which way. With one seed,
 * it also prints the SQL. */
#include <sqlite3.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include "dispatch/solve.h"
#include "events/verify.h"
#include "small_shops.h"

int sqlite3_rail_init(sqlite3 *db, char **error, const sqlite3_api_routines *api);

/* How a problem is written down. A step of time is a quarter, or a minute of the clock; a cost is
 * in tenths; or all times are shifted below 0. */
typedef enum { IN_INTEGERS, IN_DECIMALS, IN_CLOCK_TIMES, IN_NEGATIVE_TIMES, SPELLINGS } Spelling;

typedef struct {
    sqlite3 *db;
    uint64_t seed, random;
    bool is_verbose;
    int failures, yes, no;
    SmallShop shop;
    Spelling spelling;
    int name_of[ALL];
} ShopTrial;

static bool expect(ShopTrial *trial, bool holds, const char *property) {
    if (!holds && trial->failures++ < 5)
        printf("seed %d: not true that %s\n", (int)trial->seed, property);
    return holds;
}

PRINTF_LIKE(2, 3) static sqlite3_stmt *prepare(ShopTrial *trial, const char *format, ...) {
    char sql[1000];
    sqlite3_stmt *statement = NULL;
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(sql, sizeof sql, format, arguments);
    va_end(arguments);
    if (trial->is_verbose)
        printf("%s;\n", sql);
    sqlite3_prepare_v2(trial->db, sql, -1, &statement, NULL);
    expect(trial, statement, sqlite3_errmsg(trial->db));
    return statement;
}

static bool next_row(ShopTrial *trial, sqlite3_stmt *statement) {
    int code = sqlite3_step(statement);
    if (code == SQLITE_ROW)
        return true;
    expect(trial, code == SQLITE_DONE, sqlite3_errmsg(trial->db));
    sqlite3_finalize(statement);
    return false;
}

static void run_to_end(ShopTrial *trial, sqlite3_stmt *statement) {
    while (next_row(trial, statement))
        continue;
}

#define RUN(trial, ...) run_to_end(trial, prepare(trial, __VA_ARGS__))

typedef struct {
    char text[24];
} Spelled;

static Spelled spell(double number) {
    Spelled spelled;
    (void)snprintf(spelled.text, sizeof spelled.text, number > NOTHING / 20.0 ? "NULL" : "%g",
                   number);
    return spelled;
}

static Spelled spell_duration(const ShopTrial *trial, int steps) {
    return spell(trial->spelling == IN_DECIMALS ? steps / 4.0 : steps);
}

static Spelled spell_time(const ShopTrial *trial, int steps) {
    Spelled spelled = spell_duration(trial, steps - 5 * (trial->spelling == IN_NEGATIVE_TIMES));
    if (trial->spelling == IN_CLOCK_TIMES && steps != NOTHING)
        (void)snprintf(spelled.text, sizeof spelled.text, "'%d:%02d'", steps / 60, steps % 60);
    return spelled;
}

static Spelled spell_cost(const ShopTrial *trial, int cost) {
    return spell(trial->spelling == IN_DECIMALS ? cost / 10.0 : cost);
}

static int read_time(const ShopTrial *trial, sqlite3_stmt *row, int column) {
    double time = sqlite3_column_double(row, column);
    return (int)(trial->spelling == IN_DECIMALS      ? time * 4
                 : trial->spelling == IN_CLOCK_TIMES ? time / 60
                                                     : time + 5 * (trial->spelling != IN_INTEGERS));
}

/* A cost must be the nearest real to its decimal. */
static int read_cost(ShopTrial *trial, sqlite3_stmt *row, int column) {
    double cost = sqlite3_column_double(row, column), per = trial->spelling == IN_DECIMALS ? 10 : 1;
    int whole = (int)(cost * per + 0.25);
    expect(trial, whole / per == cost, "a cost is exact");
    return sqlite3_column_type(row, column) == SQLITE_NULL ? NOTHING : whole;
}

static int read_step(const ShopTrial *trial, sqlite3_stmt *row) {
    int step = sqlite3_column_int(row, 0) * STEPS;
    while (step < ALL - 1 && trial->name_of[step] != sqlite3_column_int(row, 1))
        step++;
    return step;
}

static void store_step(ShopTrial *trial, int at) {
    const SmallStep *step = &trial->shop.steps[at];
    bool is_usual = !step->earliest && trial->spelling != IN_NEGATIVE_TIMES;
    int delay_cost = trial->spelling == IN_DECIMALS ? 4 * step->delay_cost
                     : step->delay_cost == 1        ? NOTHING
                                                    : step->delay_cost;
    for (int place = 0; place < PLACES; place++) {
        if (step->holds ? !has(step->holds, place) : place)
            continue;
        RUN(trial, "INSERT INTO operations VALUES (%d, %d, %s, %s, %s, %s, %s, %s, %s, %s, %s)",
            at / STEPS, trial->name_of[at], spell_duration(trial, step->duration).text,
            spell_time(trial, is_usual ? NOTHING : step->earliest).text,
            spell_time(trial, step->latest).text, spell_time(trial, step->due).text,
            spell_cost(trial, delay_cost).text, spell_cost(trial, step->late_cost).text,
            spell_cost(trial, step->cost).text, spell(step->holds ? place : NOTHING).text,
            spell_duration(trial, step->release[place]).text);
    }
}

/* A chain may do without successors, and then its names must rise. */
static void store_train(ShopTrial *trial, int train) {
    int count = trial->shop.step_count[train], first = train * STEPS;
    int factor = 1 + below(&trial->random, 6);
    bool is_listed = below(&trial->random, 2);
    for (int i = 0; i + 1 < count; i++)
        is_listed |= trial->shop.steps[first + i].successors != 2U << i;
    for (int i = 0; i < STEPS; i++)
        trial->name_of[first + i] = is_listed ? (i + 1) * factor % 7 : i * factor;
    for (int from = first; from < first + count; from++) {
        store_step(trial, from);
        for (int to = 0; is_listed && to < count; to++)
            if (has(trial->shop.steps[from].successors, to))
                RUN(trial, "INSERT INTO successors VALUES (%d, %d, %d)", train,
                    trial->name_of[from], trial->name_of[first + to]);
    }
}

static void store_shop(ShopTrial *trial) {
    const SmallShop *shop = &trial->shop;
    trial->spelling = (Spelling)below(&trial->random, SPELLINGS);
    RUN(trial, "DELETE FROM operations");
    RUN(trial, "DELETE FROM successors");
    RUN(trial, "DELETE FROM precedences");
    for (int train = 0; train < shop->train_count; train++)
        store_train(trial, train);
    for (const SmallTie *tie = shop->ties; tie < shop->ties + shop->tie_count; tie++)
        RUN(trial, "INSERT INTO precedences VALUES (%d, %d, %d, %d, %s, %s)", tie->from / STEPS,
            trial->name_of[tie->from], tie->to / STEPS, trial->name_of[tie->to],
            spell_duration(trial, tie->min_time).text, spell_cost(trial, tie->break_cost).text);
}

typedef struct {
    char status[16];
    int objective, rows, cost_sum;
    int lower_bound; /* in quarters, where it may lie between two costs */
    unsigned stuck;  /* the trains that wait for another */
    SmallPlan plan;
    int end[ALL];
} ShopAnswer;

static void ask(ShopTrial *trial, const char *arguments, ShopAnswer *answer) {
    /* With no time in the tables, times come back as numbers. */
    sqlite3_stmt *row = prepare(
        trial,
        "SELECT train, operation, %s, %s, event, cost, waits_for, status, objective, "
        "ifnull(round(lower_bound * %d), %d) "
        "FROM dispatch WHERE unit = 'min'%s",
        trial->spelling == IN_CLOCK_TIMES ? "CASE typeof(start_time) WHEN 'text' THEN "
                                            "rail_time(start_time) ELSE 60 * start_time END"
                                          : "start_time",
        trial->spelling == IN_CLOCK_TIMES
            ? "CASE typeof(end_time) WHEN 'text' THEN rail_time(end_time) ELSE 60 * end_time END"
            : "end_time",
        trial->spelling == IN_DECIMALS ? 40 : 4, 4 * NOTHING, arguments);
    *answer = (ShopAnswer){.plan = empty_plan()};
    for (; next_row(trial, row); answer->rows++) {
        (void)snprintf(answer->status, sizeof answer->status, "%s", sqlite3_column_text(row, 7));
        answer->objective = read_cost(trial, row, 8);
        answer->lower_bound = sqlite3_column_int(row, 9);
        if (sqlite3_column_type(row, 6) != SQLITE_NULL)
            answer->stuck |= 1U << sqlite3_column_int(row, 0);
        if (sqlite3_column_type(row, 2) == SQLITE_NULL)
            continue;
        int step = answer->plan.order[sqlite3_column_int(row, 4) - 1] = read_step(trial, row);
        answer->plan.start[step] = read_time(trial, row, 2);
        answer->end[step] = read_time(trial, row, 3);
        answer->cost_sum += read_cost(trial, row, 5);
        answer->plan.count++;
    }
}

static void expect_sound_plan(ShopTrial *trial, const SmallPlan *plan, int objective) {
    const SmallShop *shop = &trial->shop;
    SmallPlan earliest = *plan;
    unsigned kept = 0;
    for (int i = 1; i < plan->count; i++)
        expect(trial, plan->start[plan->order[i - 1]] <= plan->start[plan->order[i]],
               "events go by time");
    for (int i = 0; i < shop->tie_count; i++)
        kept |= (unsigned)!tie_is_broken(plan, &shop->ties[i]) << i;
    if (!expect(trial, is_valid(shop, plan), "the plan is valid"))
        return;
    expect(trial, cost_of(shop, plan) == objective, "the objective is the plan's cost");
    expect(trial,
           set_earliest(shop, &earliest, kept, false) && !memcmp(&earliest, plan, sizeof earliest),
           "each start is as early as its route and the order allow");
}

static bool says(const ShopAnswer *answer, const char *status) {
    return strcmp(answer->status, status) == 0;
}

static void expect_sound(ShopTrial *trial, const ShopAnswer *answer, int optimum) {
    const SmallShop *shop = &trial->shop;
    SmallPlan unused;
    expect(trial, answer->lower_bound <= 4 * optimum && optimum <= answer->objective,
           "the optimum is between the bound and the objective");
    if (says(answer, "infeasible") || says(answer, "unknown")) {
        expect(trial, answer->rows == shop->train_count && !answer->plan.count,
               "without a plan, each train has a row without times");
        expect(trial,
               says(answer, "unknown") ? !answer->stuck
                                       : find_optimum(shop, answer->stuck, &unused) == NOTHING,
               "the group that waits cannot run");
        return;
    }
    expect(trial,
           says(answer, answer->lower_bound == 4 * answer->objective ? "optimal" : "feasible"),
           "a plan is optimal exactly if it meets the bound");
    expect(trial, answer->cost_sum == answer->objective, "the rows' costs add up");
    for (int i = 0; i < answer->plan.count; i++)
        expect(trial, answer->end[answer->plan.order[i]] == end_of(shop, &answer->plan, i),
               "an operation ends when the next one starts");
    expect_sound_plan(trial, &answer->plan, answer->objective);
}

static int draw_and_store(ShopTrial *trial, SmallPlan *best) {
    draw_shop(&trial->shop, false, &trial->random);
    store_shop(trial);
    return find_optimum(&trial->shop, ~0U, best);
}

static void try_optimum(ShopTrial *trial) {
    SmallPlan best;
    ShopAnswer answer, again;
    int optimum = draw_and_store(trial, &best);
    const char *method = trial->seed % 3 ? "" : " AND method = 'branch_and_bound'";
    ask(trial, method, &answer);
    expect_sound(trial, &answer, optimum);
    expect(trial, says(&answer, optimum == NOTHING ? "infeasible" : "optimal"), "it has a proof");
    *(optimum == NOTHING ? &trial->no : &trial->yes) += 1;
    if (trial->seed % 4)
        return;
    RUN(trial, "UPDATE operations SET rowid = 1000 + rowid * 77 %% 101");
    RUN(trial, "UPDATE successors SET rowid = 1000 + rowid * 77 %% 101");
    RUN(trial, "UPDATE precedences SET rowid = -rowid");
    RUN(trial, "PRAGMA threads = 1");
    ask(trial, method, &again);
    RUN(trial, "PRAGMA threads = 0");
    expect(trial, !memcmp(&answer, &again, sizeof again),
           "neither threads nor the order of rows change anything");
}

static void try_little_effort(ShopTrial *trial) {
    static const char *const methods[] = {"auto", "local_search", "branch_and_bound"};
    SmallPlan best;
    ShopAnswer answer;
    char arguments[100];
    int optimum = draw_and_store(trial, &best), seed = (int)trial->seed;
    (void)snprintf(arguments, sizeof arguments,
                   " AND method = '%s' AND effort = %de-%d AND seed = %d", methods[seed % 3],
                   seed % 7, 5 + seed % 4, seed % 5);
    ask(trial, arguments, &answer);
    expect_sound(trial, &answer, optimum);
    *(says(&answer, "optimal") || says(&answer, "infeasible") ? &trial->yes : &trial->no) += 1;
}

static void sort_by_time(SmallPlan *plan) {
    for (int k = 1; k < plan->count; k++) {
        int step = plan->order[k], i = k;
        for (; i && plan->start[plan->order[i - 1]] > plan->start[step]; i--)
            plan->order[i] = plan->order[i - 1];
        plan->order[i] = step;
    }
}

static void mutate(ShopTrial *trial, SmallPlan *plan) {
    int step = draw_any_step(&trial->shop, &trial->random), i = 0;
    while (i < plan->count && plan->order[i] != step)
        i++;
    if (i == plan->count) {
        plan->order[plan->count++] = step;
        plan->start[step] = below(&trial->random, 9);
    } else if (!below(&trial->random, 6)) {
        plan->start[step] = NOTHING;
        plan->order[i] = plan->order[--plan->count];
    } else if (i && !below(&trial->random, 3)) {
        plan->order[i] = plan->order[i - 1];
        plan->order[i - 1] = step;
    } else {
        plan->start[step] = larger(0, plan->start[step] + below(&trial->random, 7) - 3);
    }
    sort_by_time(plan);
}

static void store_plan(ShopTrial *trial, const SmallPlan *plan, bool is_numbered) {
    RUN(trial, "DELETE FROM plan");
    for (int i = plan->count; i--;)
        RUN(trial, "INSERT INTO plan VALUES (%d, %d, %s, %s)", plan->order[i] / STEPS,
            trial->name_of[plan->order[i]], spell_time(trial, plan->start[plan->order[i]]).text,
            spell(is_numbered ? i : NOTHING).text);
}

static void note_breach(SmallVerdict *verdict, int step, int rule, int other, int place) {
    verdict->broken[step][rule] |= rule < PRECEDENCE ? 1 : culprit(other, place);
}

static void try_mutations(ShopTrial *trial) {
    static const char *const rules[] = {"route",      "earliest", "latest",       "min_duration",
                                        "precedence", "resource", "release_time", "missing_train"};
    SmallPlan plan;
    SmallVerdict found = {0};
    draw_and_store(trial, &plan);
    for (int left = plan.count ? below(&trial->random, 4) : 12; left; left--)
        mutate(trial, &plan);
    store_plan(trial, &plan, true);
    sqlite3_stmt *row = prepare(trial, "SELECT train, operation, rule, ifnull(other_train, train), "
                                       "resource FROM dispatch_check WHERE unit = 'min'");
    while (next_row(trial, row)) {
        int rule = 0;
        while (rule < RULES - 1 &&
               strcmp(rules[rule], (const char *)sqlite3_column_text(row, 2)) != 0)
            rule++;
        if (rule == RULES - 1)
            found.missing |= 1U << sqlite3_column_int(row, 0);
        else
            note_breach(&found, read_step(trial, row), rule, sqlite3_column_int(row, 3),
                        sqlite3_column_int(row, 4));
    }
    SmallVerdict wanted = judge(&trial->shop, &plan);
    expect(trial, !memcmp(&found, &wanted, sizeof found), "the rows are the broken rules");
    *(is_valid(&trial->shop, &plan) ? &trial->yes : &trial->no) += 1;
}

/* Trains that do nearly everything at one time, so that only the order can be wrong. */
static void draw_instants(ShopTrial *trial, SmallPlan *plan) {
    SmallShop *shop = &trial->shop;
    *shop = (SmallShop){.train_count = 2 + below(&trial->random, TRAINS - 1)};
    for (int train = 0; train < shop->train_count; train++) {
        int count = shop->step_count[train] = 2 + below(&trial->random, 3);
        for (int i = 0; i < count; i++) {
            SmallStep *step = &shop->steps[plan->order[plan->count++] = train * STEPS + i];
            bool is_last = i + 1 == count;
            int place = i ? below(&trial->random, PLACES) : train;
            *step =
                (SmallStep){.latest = NOTHING, .due = NOTHING, .successors = is_last ? 0 : 2U << i};
            step->holds = below(&trial->random, 5) ? 1U << place : 0;
            step->holds |= below(&trial->random, 8) ? 0 : 1U << below(&trial->random, PLACES);
            step->duration = is_last && !below(&trial->random, 3);
            step->release[place] = !below(&trial->random, 20);
            plan->start[train * STEPS + i] = i || !below(&trial->random, 4);
        }
    }
    sort_by_time(plan);
}

static void try_instants(ShopTrial *trial) {
    SmallPlan plan = empty_plan();
    bool is_accepted = true, is_tried[1 << 3 * TRAINS] = {0};
    draw_instants(trial, &plan);
    store_shop(trial);
    store_plan(trial, &plan, false);
    sqlite3_stmt *row = prepare(trial, "SELECT problem FROM dispatch_check WHERE unit = 'min'");
    while (next_row(trial, row))
        is_accepted = false;
    expect(trial, is_accepted == some_order_is_valid(&trial->shop, &plan, 0, 0, is_tried),
           "it is accepted exactly if some order works");
    *(is_accepted ? &trial->yes : &trial->no) += 1;
}

/* No table of operations has directions, so the rest goes past SQL. */

static int64_t or_never(int number) {
    return number == NOTHING ? NEVER : number;
}

static uint32_t operation_of(const SmallShop *small, int step) {
    int number = step % STEPS;
    for (int train = 0; train < step / STEPS; train++)
        number += small->step_count[train];
    return (uint32_t)number;
}

static int step_of(const JobShop *shop, uint32_t operation) {
    uint32_t train = shop->operations.at[operation].train;
    return (int)(train * STEPS + operation - shop->first_operation[train]);
}

static bool build_step(JobShop *shop, Pool *pool, const SmallShop *small, int at) {
    const SmallStep *step = &small->steps[at];
    for (int to = 0; to < STEPS; to++)
        if (has(step->successors, to))
            lists_add(&shop->successors, pool, operation_of(small, at - at % STEPS + to));
    for (int place = 0; place < PLACES; place++)
        if (has(step->holds, place) &&
            !array_push(pool, &shop->uses,
                        (ResourceUse){(uint32_t)place, step->direction[place], step->release[place],
                                      step->headway[place]}))
            return false;
    return job_shop_add(shop, pool,
                        (Operation){step->duration, step->earliest, or_never(step->latest),
                                    or_never(step->due), step->cost, step->delay_cost,
                                    step->late_cost, (uint32_t)(at / STEPS)});
}

static bool build_shop(JobShop *shop, Pool *pool, const SmallShop *small) {
    *shop = (JobShop){.resource_count = PLACES};
    for (int at = 0; at < small->train_count * STEPS; at++)
        if (at % STEPS < small->step_count[at / STEPS] && !build_step(shop, pool, small, at))
            return false;
    for (const SmallTie *tie = small->ties; tie < small->ties + small->tie_count; tie++)
        if (!array_push(pool, &shop->links,
                        (OperationLink){operation_of(small, tie->from),
                                        operation_of(small, tie->to), tie->min_time,
                                        or_never(tie->break_cost)}))
            return false;
    return job_shop_finish(shop, pool);
}

static int rule_of(BreachKind kind) {
    static const int rules[] = {[BREACH_EARLIEST] = EARLIEST,
                                [BREACH_LATEST] = LATEST,
                                [BREACH_MIN_DURATION] = MIN_DURATION,
                                [BREACH_PRECEDENCE] = PRECEDENCE,
                                [BREACH_HELD] = RESOURCE,
                                [BREACH_NOT_RELEASED] = RELEASE_TIME,
                                [BREACH_HEADWAY_START] = HEADWAY,
                                [BREACH_HEADWAY_END] = HEADWAY};
    return rules[kind];
}

static void verify_lines(ShopTrial *trial, Pool *pool, const JobShop *shop) {
    SmallPlan plan;
    SmallVerdict found = {0};
    Event events[ALL];
    find_optimum(&trial->shop, ~0U, &plan);
    for (int left = plan.count ? below(&trial->random, 4) : 12; left; left--)
        mutate(trial, &plan);
    for (int i = 0; i < plan.count; i++)
        events[i] = (Event){plan.start[plan.order[i]], operation_of(&trial->shop, plan.order[i])};
    PlanVerifier *verifier = verifier_create(pool, shop, events, (uint32_t)plan.count);
    for (const Breach *breach; (breach = verifier_next(verifier));) {
        if (breach->kind == BREACH_NO_EVENTS) {
            found.missing |= 1U << breach->train;
            continue;
        }
        note_breach(&found, step_of(shop, breach->operation), rule_of(breach->kind),
                    breach->other == NONE ? 0 : step_of(shop, breach->other) / STEPS,
                    breach->resource == NONE ? 0 : (int)breach->resource);
    }
    for (int step = 0; step < ALL; step++)
        found.broken[step][RELEASE_TIME] &= ~found.broken[step][RESOURCE];
    SmallVerdict wanted = judge(&trial->shop, &plan);
    expect(trial, !memcmp(&found, &wanted, sizeof found), "the breaches are the broken rules");
    *(is_valid(&trial->shop, &plan) ? &trial->yes : &trial->no) += 1;
}

static void solve_lines(ShopTrial *trial, Pool *pool, const JobShop *shop) {
    SmallPlan best, plan = empty_plan();
    DispatchResult result = {0};
    bool is_local = trial->seed % 3 == 0;
    Solver solver = {budget_start(pool->context, is_local ? 0.0002 : 1, UNLIMITED),
                     is_local ? TECHNIQUE_LOCAL_SEARCH : TECHNIQUE_ANY, .random = trial->seed};
    int optimum = find_optimum(&trial->shop, ~0U, &best);
    *(optimum == NOTHING ? &trial->no : &trial->yes) += 1;
    if (!expect(trial,
                plan_create(&result.plan, pool, shop) &&
                    dispatch_solve(&result, pool, shop, &solver),
                pool->context->failure.text))
        return;
    expect(trial, result.lower_bound <= or_never(optimum) && or_never(optimum) <= result.plan.cost,
           "the optimum is between the bound and the cost");
    expect(trial, is_local || result.lower_bound == result.plan.cost, "it has a proof");
    if (!plan_exists(&result.plan))
        return;
    for (const Event *event = result.plan.events; event < result.plan.events + result.plan.count;
         event++)
        plan.start[plan.order[plan.count++] = step_of(shop, event->operation)] = (int)event->time;
    expect_sound_plan(trial, &plan, (int)result.plan.cost);
}

static bool never_stop(Context *context) {
    return context_ok(context);
}

static void with_lines(ShopTrial *trial, void (*run)(ShopTrial *, Pool *, const JobShop *)) {
    Context context = {.resize = realloc, .release = free, .poll = never_stop};
    Pool pool = {.context = &context};
    JobShop shop;
    draw_shop(&trial->shop, true, &trial->random);
    if (expect(trial, build_shop(&shop, &pool, &trial->shop), "there is a shop"))
        run(trial, &pool, &shop);
    pool_clear(&pool);
}

static void try_line_mutations(ShopTrial *trial) {
    with_lines(trial, verify_lines);
}

static void try_line_optimum(ShopTrial *trial) {
    with_lines(trial, solve_lines);
}

static const struct {
    const char *name;
    void (*run)(ShopTrial *trial);
} PROPERTIES[] = {
    {"optimum", try_optimum},           {"little_effort", try_little_effort},
    {"mutations", try_mutations},       {"instants", try_instants},
    {"line_optimum", try_line_optimum}, {"line_mutations", try_line_mutations},
};

int main(int count, char **arguments) {
    size_t chosen = 0;
    while (count == 4 && chosen < COUNT_OF(PROPERTIES) &&
           strcmp(PROPERTIES[chosen].name, arguments[1]) != 0)
        chosen++;
    if (count != 4 || chosen == COUNT_OF(PROPERTIES))
        return 2;
    uint64_t first = strtoull(arguments[2], NULL, 10), last = strtoull(arguments[3], NULL, 10);
    ShopTrial trial = {.is_verbose = first == last};
    sqlite3_auto_extension((void (*)(void))sqlite3_rail_init);
    sqlite3_open(":memory:", &trial.db);
    RUN(&trial, "CREATE TABLE operations (train, operation, min_duration, earliest, latest, due, "
                "delay_cost, late_cost, cost, resource, release_time)");
    RUN(&trial, "CREATE TABLE successors (train, operation, successor)");
    RUN(&trial, "CREATE TABLE precedences (from_train, from_operation, to_train, to_operation, "
                "min_time, break_cost)");
    RUN(&trial, "CREATE TABLE plan (train, operation, start_time, event)");
    for (trial.seed = first; trial.seed <= last; trial.seed++) {
        trial.random = scramble(trial.seed);
        PROPERTIES[chosen].run(&trial);
    }
    printf("yes %d no %d\n", trial.yes, trial.no);
    sqlite3_close(trial.db);
    return trial.failures > 0;
}
