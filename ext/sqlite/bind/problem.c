/* Each stage is done for all the tables before the next begins, since they must agree on the trains
 * and on the length of a tick before any rule is built. */
#include "sqlite/bind/problem.h"

#include "schedule/delays.h"
#include "schedule/occupancy.h"

const Parameter ARG_MAX_DELAY = {"max_delay", PARAMETER_DURATION, "600", .sign = SIGN_NOT_NEGATIVE};
const Parameter ARG_DELAY_STEP = {"delay_step", PARAMETER_DURATION, "30", .sign = SIGN_POSITIVE};
const Parameter ARG_DELAY_COST = {"delay_cost", PARAMETER_NUMBER, "0.01",
                                  .sign = SIGN_NOT_NEGATIVE};

typedef struct {
    Call *call;
    Problem *problem;
    Delays delays;
    HoldOptions hold_options;
    Table allocations;
    const Roster *roster; /* of all the tables */
} Loader;

static bool read_tables(Loader *loader) {
    if (!read_allocations(loader->call, &loader->allocations))
        return false;
    loader->roster = loader->allocations.roster;
    return delays_check(&loader->delays, loader->roster, call_pool(loader->call)->context);
}

static bool fix_scale(Loader *loader) {
    Timescale *scale = &loader->problem->scale;
    *scale = (Timescale){.unit = call_unit(loader->call), .form = loader->allocations.time_form};
    delays_note(&loader->delays, loader->roster, scale);
    return holds_note(&loader->allocations, &loader->hold_options, scale) &&
           table_fix_scale(&loader->allocations, scale);
}

static bool make_options(Loader *loader) {
    Problem *problem = loader->problem;
    problem->step = timescale_ticks(&problem->scale, loader->delays.step);
    return delays_make_options(&problem->options, call_pool(loader->call), &loader->delays,
                               loader->roster, &problem->scale);
}

static bool make_rules(Loader *loader) {
    Problem *problem = loader->problem;
    Pool *pool = call_pool(loader->call);
    if (!holds_build(&problem->holds, &loader->allocations, &loader->hold_options, &problem->scale))
        return false;
    problem->question = (Question){
        &problem->options,
        occupancy_rule(pool, &problem->holds, &problem->options, problem->step),
        .all_required = call_integer(loader->call, &ARG_ALL_REQUIRED, 0) != 0,
        .start = occupancy_typical_times(pool, &problem->holds, &problem->options, problem->step),
    };
    return context_ok(pool->context);
}

Problem *read_problem(Call *call, bool keeps_rows) {
    Loader loader = {
        .call = call,
        .problem = pool_alloc(call_pool(call), 1, sizeof(Problem)),
        .delays = {call_quantity(call, &ARG_MAX_DELAY), call_quantity(call, &ARG_DELAY_STEP),
                   call_quantity(call, &ARG_DELAY_COST)},
        .hold_options = hold_options_of(call),
        .allocations = table_create(&ALLOCATIONS, call_pool(call)),
    };
    loader.hold_options.keeps_rows = keeps_rows;
    bool ok = loader.problem && read_tables(&loader) && fix_scale(&loader) &&
              make_options(&loader) && make_rules(&loader);
    table_release(&loader.allocations);
    return ok ? loader.problem : NULL;
}
