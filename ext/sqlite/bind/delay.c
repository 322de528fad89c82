/* delay_simulate: how robust a timetable is, and which trains spread delay.
 *
 *     SELECT train, station, p90_delay FROM delay_simulate WHERE entry_delay = 60; */
#include "events/simulation/simulate.h"
#include "sqlite/bind/either_input.h"
#include "sqlite/bind/families.h"
#include "sqlite/bind/search.h"

enum { DEFAULT_RUNS = 1000, DEFAULT_LATE_AFTER = 300 };

static const Parameter ARG_RUNS = {"runs", PARAMETER_INTEGER, "1000", .sign = SIGN_POSITIVE};
static const Parameter ARG_ENTRY_DELAY = {"entry_delay", PARAMETER_DURATION, "60",
                                          .sign = SIGN_NOT_NEGATIVE};
static const Parameter ARG_DWELL_DELAY = {"dwell_delay", PARAMETER_DURATION, "10",
                                          .sign = SIGN_NOT_NEGATIVE};
static const Parameter ARG_LATE_AFTER = {"late_after", PARAMETER_DURATION, "180",
                                         .sign = SIGN_NOT_NEGATIVE};

typedef struct {
    TimetableOrHolds source;
    DelayNetwork network;
    const DelayStatistics *statistics;
} SimulatedDelays;

static bool check_runs(const Call *call) {
    return call_integer(call, &ARG_RUNS, DEFAULT_RUNS) <= MAX_SIMULATED_DAYS ||
           argument_fail(call_pool(call)->context, FAULT_LIMIT, ARG_RUNS.name,
                         quantity_show(call_quantity(call, &ARG_RUNS)),
                         "this is more than the limit of 1 million" HINT "Give fewer");
}

static bool build_network(Call *call, const TimetableOptions *options, SimulatedDelays *all) {
    Pool *pool = call_pool(call);
    if (!check_runs(call) || !recovery_check(options->recovery, pool->context) ||
        !read_either(call, options, &all->source))
        return false;
    return all->source.holds
               ? delay_network_of_holds(&all->network, pool, all->source.holds,
                                        options->recovery.amount)
               : delay_network_of_timetable(&all->network, pool, all->source.timetable);
}

static const void *load_simulation(Call *call) {
    SimulatedDelays *all = pool_alloc(call_pool(call), 1, sizeof *all);
    Quantity entry = call_quantity(call, &ARG_ENTRY_DELAY);
    Quantity dwell = call_quantity(call, &ARG_DWELL_DELAY);
    Quantity late = duration_or_seconds(call, &ARG_LATE_AFTER, DEFAULT_LATE_AFTER);
    TimetableOptions options = timetable_options_of(call);
    options.others[0] = (ScaledArgument){ARG_ENTRY_DELAY.name, entry, false};
    options.others[1] = (ScaledArgument){ARG_DWELL_DELAY.name, dwell, false};
    options.others[2] = (ScaledArgument){ARG_LATE_AFTER.name, late, false};
    if (!all || !build_network(call, &options, all))
        return NULL;
    const Timescale *scale = all->source.scale;
    SimulationOptions simulation = {.days = (uint32_t)call_integer(call, &ARG_RUNS, DEFAULT_RUNS),
                                    .seed = (uint64_t)call_integer(call, &ARG_SEED, 0),
                                    .entry_delay = (double)timescale_ticks(scale, entry),
                                    .dwell_delay = (double)timescale_ticks(scale, dwell),
                                    .late_after = (double)timescale_ticks(scale, late)};
    all->statistics = delays_simulate(call_pool(call), &all->network, &simulation);
    return all->statistics ? all : NULL;
}

static bool next_simulated(Scan *scan) {
    return scan->index < ((const SimulatedDelays *)scan->input)->network.rows.count;
}

static Value simulated_cell(Scan *scan, int column) {
    const SimulatedDelays *all = scan->input;
    const DelayNetwork *network = &all->network;
    const SimulatedRow *row = &network->rows.at[scan->index];
    const DelayStatistics *statistics = &all->statistics[scan->index];
    double unit = (double)timescale_unit_ticks(all->source.scale);
    const Value cells[] = {
        ids_value(network->train_names, network->events.at[row->event].train),
        ids_value(network->stations, row->station),
        real_to_value(statistics->mean / unit),
        real_to_value(statistics->p90 / unit),
        real_to_value(statistics->punctuality),
        real_to_value(statistics->knock_on / unit),
    };
    return cells[column];
}

const Function DELAY_SIMULATE = {
    .name = "delay_simulate",
    .parameters = {EITHER_PARAMETERS, &ARG_DELAYS, &ARG_RECOVERY, &ARG_RUNS, &ARG_ENTRY_DELAY,
                   &ARG_DWELL_DELAY, &ARG_LATE_AFTER, &ARG_SEED},
    .columns = {{"train", COLUMN_ID},
                {"station", COLUMN_ID},
                {"mean_delay", COLUMN_NUMBER},
                {"p90_delay", COLUMN_NUMBER},
                {"punctuality", COLUMN_NUMBER},
                {"knock_on_caused", COLUMN_NUMBER}},
    .load = load_simulation,
    .next = next_simulated,
    .cell = simulated_cell,
};
