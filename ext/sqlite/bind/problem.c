/* Each stage is done for all the tables before the next begins, since they must agree on the trains
 * and on the length of a tick before any rule is built. */
#include "sqlite/bind/problem.h"

#include "headway/spacing.h"
#include "read/trains.h"
#include "schedule/delays.h"
#include "schedule/occupancy.h"
#include "thread/separation.h"

const Parameter ARG_MAX_DELAY = {"max_delay", PARAMETER_DURATION, "600", .sign = SIGN_NOT_NEGATIVE};
const Parameter ARG_DELAY_STEP = {"delay_step", PARAMETER_DURATION, "30", .sign = SIGN_POSITIVE};
const Parameter ARG_DELAY_COST = {"delay_cost", PARAMETER_NUMBER, "0.01",
                                  .sign = SIGN_NOT_NEGATIVE};

const Parameter ARG_WITH_DEPARTURES = {"with_departures", PARAMETER_OPTIONAL_TABLE,
                                       .example = "'departures'"};
const Parameter ARG_WITH_HEADWAYS = {"with_headways", PARAMETER_OPTIONAL_TABLE,
                                     .example = "'headways'"};
const Parameter ARG_WITH_THREADS = {"with_threads", PARAMETER_OPTIONAL_TABLE,
                                    .example = "'threads'"};

typedef struct {
    Call *call;
    Problem *problem;
    Delays delays;
    HoldOptions hold_options;
    ThreadOptions thread_options;
    bool has_departures, has_threads;
    Table allocations, departures, headways, threads;
    const Roster *roster; /* of all the tables */
} Loader;

static bool check_needs(const Call *call, const Parameter *given, const Parameter *needed) {
    return !call_has(call, given) || call_has(call, needed) ||
           context_fail(call_pool(call)->context,
                        "%s does nothing without %s. Add it, as in AND %s = %s", given->name,
                        needed->name, needed->name, needed->example);
}

static bool read_tables(Loader *loader) {
    Call *call = loader->call;
    Trains trains = {0};
    bool shares = loader->has_departures || loader->has_threads;
    loader->allocations.trains = loader->departures.trains = loader->threads.trains =
        shares ? &trains : NULL;
    bool ok =
        check_needs(call, &ARG_WITH_HEADWAYS, &ARG_WITH_DEPARTURES) &&
        check_needs(call, &ARG_DISTANCE, &ARG_WITH_THREADS) &&
        read_allocations(call, &loader->allocations) &&
        (!loader->has_departures || (call_read(call, &ARG_WITH_DEPARTURES, &loader->departures) &&
                                     call_read(call, &ARG_WITH_HEADWAYS, &loader->headways))) &&
        (!loader->has_threads || read_thread_table(call, &ARG_WITH_THREADS, &loader->threads)) &&
        (!shares || trains_finish(&trains));
    loader->allocations.trains = loader->departures.trains = loader->threads.trains = NULL;
    loader->roster = loader->allocations.roster;
    return ok && delays_check(&loader->delays, loader->roster, call_pool(call)->context);
}

static bool fix_scale(Loader *loader) {
    Timescale *scale = &loader->problem->scale;
    const Table *tables[] = {&loader->allocations, &loader->departures, &loader->threads},
                *first = tables[0];
    for (size_t i = 1; i < COUNT_OF(tables); i++) {
        first = first->time_form == FORM_NONE ? tables[i] : first;
        if (tables[i]->time_form != FORM_NONE && tables[i]->time_form != first->time_form)
            return table_fault(
                tables[i], NO_ROW, NO_FIELD, value_null(),
                "each of its times is %s, but each in table %s is %s. Write them alike, or turn "
                "text into seconds with rail_time()",
                form_name(tables[i]->time_form), first->name.text, form_name(first->time_form));
    }
    *scale = (Timescale){.unit = call_unit(loader->call), .form = first->time_form};
    delays_note(&loader->delays, loader->roster, scale);
    return holds_note(&loader->allocations, &loader->hold_options, scale) &&
           (!loader->has_departures ||
            departures_note(&loader->departures, &loader->headways, scale)) &&
           (!loader->has_threads ||
            threads_note(&loader->threads, &loader->thread_options, scale)) &&
           table_fix_scale(&loader->allocations, scale);
}

static bool make_options(Loader *loader) {
    Problem *problem = loader->problem;
    problem->step = timescale_ticks(&problem->scale, loader->delays.step);
    return delays_make_options(&problem->options, call_pool(loader->call), &loader->delays,
                               loader->roster, &problem->scale);
}

static bool add_rule(Question *question, Rule *rule) {
    Rule **last = &question->rules;
    while (*last)
        last = &(*last)->next;
    *last = rule;
    return rule != NULL;
}

static bool make_rules(Loader *loader) {
    Problem *problem = loader->problem;
    Question *question = &problem->question;
    const Options *options = &problem->options;
    Pool *pool = call_pool(loader->call);
    *question =
        (Question){options, .all_required = call_integer(loader->call, &ARG_ALL_REQUIRED, 0) != 0};
    if (!holds_build(&problem->holds, &loader->allocations, &loader->hold_options,
                     &problem->scale) ||
        !add_rule(question, occupancy_rule(pool, &problem->holds, options, problem->step)))
        return false;
    if (loader->has_departures &&
        !(departures_build(&problem->departures, &loader->departures, &loader->headways,
                           &problem->scale, loader->hold_options.period) &&
          add_rule(question, spacing_rule(pool, &problem->departures, problem->step))))
        return false;
    return !loader->has_threads ||
           (threads_build(&problem->threads, &loader->threads, &loader->thread_options,
                          &problem->scale) &&
            add_rule(question, separation_rule(pool, &problem->threads, options, problem->step)));
}

/* A train without holds takes its place in time from the other tables. */
static bool order_trains(Loader *loader) {
    Problem *problem = loader->problem;
    Pool *pool = call_pool(loader->call);
    uint32_t count = roster_train_count(loader->roster);
    int64_t *start =
        occupancy_typical_times(pool, &problem->holds, &problem->options, problem->step);
    int64_t *other = loader->has_threads ? threads_start_times(&problem->threads, pool)
                                         : roster_create_starts(loader->roster, pool);
    if (!start || !other)
        return false;
    if (loader->has_departures)
        spacing_note_starts(&problem->departures, other);
    for (uint32_t train = 0; train < count; train++)
        start[train] = start[train] || other[train] == INT64_MAX ? start[train] : other[train];
    problem->question.start = start;
    return true;
}

Problem *read_problem(Call *call, bool keeps_rows) {
    Loader loader = {
        .call = call,
        .problem = pool_alloc(call_pool(call), 1, sizeof(Problem)),
        .delays = {call_quantity(call, &ARG_MAX_DELAY), call_quantity(call, &ARG_DELAY_STEP),
                   call_quantity(call, &ARG_DELAY_COST)},
        .hold_options = hold_options_of(call),
        .thread_options = thread_options_of(call),
        .has_departures = call_has(call, &ARG_WITH_DEPARTURES),
        .has_threads = call_has(call, &ARG_WITH_THREADS),
        .allocations = table_create(&ALLOCATIONS, call_pool(call)),
        .departures = table_create(&DEPARTURES, call_pool(call)),
        .headways = table_create(&HEADWAYS, call_pool(call)),
        .threads = table_create(&THREADS, call_pool(call)),

    };
    loader.hold_options.keeps_rows = keeps_rows;
    bool ok = loader.problem && read_tables(&loader) && fix_scale(&loader) &&
              make_options(&loader) && make_rules(&loader) && order_trains(&loader);
    table_release(&loader.allocations);
    table_release(&loader.departures);
    table_release(&loader.headways);
    table_release(&loader.threads);

    return ok ? loader.problem : NULL;
}
