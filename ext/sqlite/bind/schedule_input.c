/* Each stage is done for all the tables before the next begins, since they must agree on the trains
 * and on the length of a tick before any rule is built. */
#include "sqlite/bind/schedule_input.h"

#include "conflict/headway/constraint.h"
#include "conflict/occupancy/constraint.h"
#include "conflict/separation/constraint.h"
#include "select/delays.h"
#include "timetable/trains.h"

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
    ScheduleInput *schedule_input;
    Delays delays;
    HoldOptions hold_options;
    ThreadOptions thread_options;
    bool has_departures, has_threads;
    Table allocations, departures, headways, threads;
    const Roster *roster; /* of all the tables */
} Loader;

static bool check_needs(const Call *call, const Parameter *given, const Parameter *needed) {
    return !call_has(call, given) || call_has(call, needed) ||
           context_fail(call_pool(call)->context, FAULT_BAD_ARGUMENT,
                        "{%s} does nothing without {%s}" HINT "Add it, as in <AND >{%s =} %s",
                        given->name, needed->name, needed->name, needed->example);
}

static bool read_tables(Loader *loader) {
    Call *call = loader->call;
    bool shares = loader->has_departures || loader->has_threads;
    Trains *trains = shares ? trains_create(call_pool(call)) : NULL;
    loader->allocations.group_state = loader->departures.group_state = loader->threads.group_state =
        trains;
    bool ok =
        (trains || !shares) && check_needs(call, &ARG_WITH_HEADWAYS, &ARG_WITH_DEPARTURES) &&
        check_needs(call, &ARG_DISTANCE, &ARG_WITH_THREADS) &&
        read_allocations(call, &loader->allocations) &&
        (!loader->has_departures || (call_read(call, &ARG_WITH_DEPARTURES, &loader->departures) &&
                                     call_read(call, &ARG_WITH_HEADWAYS, &loader->headways))) &&
        (!loader->has_threads || read_thread_table(call, &ARG_WITH_THREADS, &loader->threads)) &&
        (!shares || trains_finish(trains));
    if (!ok)
        return false;
    loader->roster = table_roster(&loader->allocations);
    return delays_check(&loader->delays, loader->roster, call_pool(call)->context);
}

static bool fix_scale(Loader *loader) {
    Timescale *scale = &loader->schedule_input->scale;
    const Table *tables[] = {&loader->allocations, &loader->departures, &loader->threads},
                *first = tables[0];
    for (size_t i = 1; i < COUNT_OF(tables); i++) {
        first = first->time_form == FORM_NONE ? tables[i] : first;
        if (tables[i]->time_form != FORM_NONE && tables[i]->time_form != first->time_form)
            return table_fault(tables[i], FAULT_MIXED_TIMES, NO_ROW, NO_FIELD, value_null(),
                               "each of its times is %s, but each in table %s is %s" HINT
                               "Write them alike, or turn text into seconds with rail_time()",
                               form_name(tables[i]->time_form), first->name.text,
                               form_name(first->time_form));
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
    ScheduleInput *schedule_input = loader->schedule_input;
    schedule_input->step = timescale_ticks(&schedule_input->scale, loader->delays.step);
    return delays_make_options(&schedule_input->options, call_pool(loader->call), &loader->delays,
                               loader->roster, &schedule_input->scale);
}

static bool add_rule(Problem *problem, Constraint *constraint) {
    Constraint **last = &problem->constraints;
    while (*last)
        last = &(*last)->next;
    *last = constraint;
    return constraint != NULL;
}

static bool make_rules(Loader *loader) {
    ScheduleInput *schedule_input = loader->schedule_input;
    Problem *problem = &schedule_input->problem;
    const Options *options = &schedule_input->options;
    Pool *pool = call_pool(loader->call);
    *problem =
        (Problem){options, .all_required = call_integer(loader->call, &ARG_ALL_REQUIRED, 0) != 0};
    if (!holds_build(&schedule_input->holds, &loader->allocations, &loader->hold_options,
                     &schedule_input->scale) ||
        !add_rule(problem, occupancy_constraint(pool, &schedule_input->holds, options,
                                                schedule_input->step)))
        return false;
    if (loader->has_departures &&
        !(departures_build(&schedule_input->departures, &loader->departures, &loader->headways,
                           &schedule_input->scale, loader->hold_options.period) &&
          add_rule(problem,
                   headway_constraint(pool, &schedule_input->departures, schedule_input->step))))
        return false;
    return !loader->has_threads ||
           (threads_build(&schedule_input->threads, &loader->threads, &loader->thread_options,
                          &schedule_input->scale) &&
            add_rule(problem, separation_constraint(pool, &schedule_input->threads, options,
                                                    schedule_input->step)));
}

/* A train without holds takes its place in time from the other tables. */
static bool order_trains(Loader *loader) {
    ScheduleInput *schedule_input = loader->schedule_input;
    Pool *pool = call_pool(loader->call);
    uint32_t count = roster_train_count(loader->roster);
    int64_t *start = occupancy_typical_times(pool, &schedule_input->holds, &schedule_input->options,
                                             schedule_input->step);
    int64_t *other = loader->has_threads ? threads_start_times(&schedule_input->threads, pool)
                                         : roster_create_starts(loader->roster, pool);
    if (!start || !other)
        return false;
    if (loader->has_departures)
        headway_note_starts(&schedule_input->departures, other);
    for (uint32_t train = 0; train < count; train++)
        start[train] = start[train] || other[train] == INT64_MAX ? start[train] : other[train];
    schedule_input->problem.start = start;
    return true;
}

ScheduleInput *read_schedule_input(Call *call, bool keeps_rows) {
    Loader loader = {
        .call = call,
        .schedule_input = pool_alloc(call_pool(call), 1, sizeof(ScheduleInput)),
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
    bool ok = loader.schedule_input && read_tables(&loader) && fix_scale(&loader) &&
              make_options(&loader) && make_rules(&loader) && order_trains(&loader);
    table_release(&loader.allocations);
    table_release(&loader.departures);
    table_release(&loader.headways);
    table_release(&loader.threads);

    return ok ? loader.schedule_input : NULL;
}
