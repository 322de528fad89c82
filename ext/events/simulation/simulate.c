#include "events/simulation/simulate.h"

#include "base/integers.h"
#include "base/random.h"
#include "base/reals.h"
#include "events/simulation/order.h"

/* Delays that are kept at one time: 1 GiB. */
enum { MAX_KEPT_DELAYS = 1 << 27 };

/* A delay counts from the planned time of the node's leader. */
typedef struct {
    Pool *scratch;
    const DelayNetwork *network;
    const SimulationOptions *options;
    NetworkOrder order;
    DelayStatistics *statistics;
    Lists rows_at;         /* by event */
    double **delays;       /* by node and day, while they are needed */
    uint32_t *needed_by;   /* by node: how many are still to read them */
    ARRAY(double *) spare; /* arrays of days that are free again */
    uint64_t kept;

    /* By day, for the current node. */
    double *own, *own_sum; /* of one event without other trains, and the sum over its events */
    uint32_t *cause;       /* the row that sets the delay */
} Simulator;

static const SimulatedEvent *event_at(const Simulator *simulator, uint32_t event) {
    return &simulator->network->events.at[event];
}

static double *take_days(Simulator *simulator) {
    if (simulator->spare.count)
        return simulator->spare.at[--simulator->spare.count];
    simulator->kept += simulator->options->days;
    if (simulator->kept <= MAX_KEPT_DELAYS)
        return pool_alloc(simulator->scratch, simulator->options->days, sizeof(double));
    context_fail(simulator->scratch->context, FAULT_LIMIT,
                 "so many days of so many trains at once need more than the limit of 1 GiB" HINT
                 "Give fewer {runs}, or split the timetable");
    return NULL;
}

static bool release_if_unneeded(Simulator *simulator, uint32_t node) {
    return simulator->needed_by[node] ||
           array_push(simulator->scratch, &simulator->spare, simulator->delays[node]);
}

static void fill(double *delays, uint32_t days, double delay) {
    for (uint32_t day = 0; day < days; day++)
        delays[day] = delay;
}

/* Coupled trains draw the same. */
static void add_draws(Simulator *simulator, const SimulatedEvent *event, double mean) {
    uint64_t state = scramble(scramble(simulator->options->seed) ^
                              scramble((uint64_t)event->node << 2 | event->draw));
    for (uint32_t day = 0; mean > 0 && day < simulator->options->days; day++) {
        double uniform = (double)(int64_t)((random_next(&state) >> 11) + 1) * 0x1p-53;
        double draw = mean * -logarithm(uniform);
        simulator->own[day] += draw;
    }
}

/* What to add to the delay of the node of `from`, for that of `node` with no gap between. */
static double offset_between(const Simulator *simulator, uint32_t from, uint32_t node) {
    return (double)(event_at(simulator, event_at(simulator, from)->node)->planned -
                    event_at(simulator, node)->planned);
}

static void raise_to(double *delays, uint32_t days, const double *others, double offset) {
    for (uint32_t day = 0; day < days; day++)
        delays[day] = greater(delays[day], others[day] + offset);
}

static void find_own_delays(Simulator *simulator, uint32_t index) {
    const SimulatedEvent *event = event_at(simulator, index);
    uint32_t days = simulator->options->days, node = event->node;
    int64_t planned = event_at(simulator, node)->planned;
    double *own = simulator->own;
    fill(own, days,
         event->draw == DRAW_ENTRY ? (double)(event->planned - planned) : -(double)NEVER);
    if (event->draw == DRAW_ENTRY)
        add_draws(simulator, event, simulator->options->entry_delay);
    if (event_continues(simulator->network, index) && event[-1].node != node) {
        const double *before = simulator->delays[event[-1].node];
        double offset = offset_between(simulator, index - 1, node) + event->min_gap;
        raise_to(own, days, before, offset);
        if (event->draw == DRAW_DWELL)
            add_draws(simulator, event, simulator->options->dwell_delay);
    }
    double earliest = (double)(event->earliest - planned);
    for (uint32_t day = 0; day < days; day++)
        own[day] = greater(own[day], earliest);
}

static void raise_and_blame(Simulator *simulator, double *delays, const double *others,
                            double offset, uint32_t row) {
    uint32_t *cause = simulator->cause;
    for (uint32_t day = 0, days = simulator->options->days; day < days; day++) {
        double other = others[day] + offset;
        cause[day] = other > delays[day] ? row : cause[day];
        delays[day] = greater(delays[day], other);
    }
}

/* A train that waits for itself blames nobody. */
static void follow_arc(Simulator *simulator, const SimulatedArc *arc, uint32_t node) {
    const SimulatedEvent *from = event_at(simulator, arc->from);
    if (from->node != node)
        raise_and_blame(simulator, simulator->delays[node], simulator->delays[from->node],
                        offset_between(simulator, arc->from, node) + (double)arc->gap,
                        from->train == event_at(simulator, arc->to)->train ? NONE : arc->row);
}

/* A train that would run into a closure waits for its end. */
static void wait_for_closures(Simulator *simulator, uint32_t node) {
    const SimulatedEvent *event = event_at(simulator, node);
    const Places *places = &simulator->network->places;
    if (event->place == NONE || !place_next_closure(places, event->place, event->planned))
        return;
    /* It cannot leave before the next event's earliest time, however soon it comes. */
    int64_t opens = event->planned;
    for (const ClosedTime *closed; (closed = place_next_closure(places, event->place, opens)) &&
                                   closed->start < event[1].earliest;)
        opens = closed->end;
    double *delays = simulator->delays[node];
    for (uint32_t day = 0; day < simulator->options->days; day++) {
        int64_t whole = (int64_t)lesser(delays[day], (double)MAX_DISPATCH_SUM);
        int64_t time = event->planned + whole;
        int64_t ticks_touched = (int64_t)event[1].min_gap + (delays[day] > (double)whole);
        int64_t open = place_first_open(places, event->place, greatest(time, opens), ticks_touched);
        delays[day] = open > time ? (double)(open - event->planned) : delays[day];
    }
}

static void find_delays(Simulator *simulator, uint32_t node) {
    List members = lists_get(&simulator->order.members, node);
    List arcs = lists_get(&simulator->order.entering, node);
    uint32_t days = simulator->options->days;
    double *delays = simulator->delays[node];
    fill(delays, days, -(double)NEVER);
    fill(simulator->own_sum, days, 0);
    for (uint32_t i = 0;
         i < members.count && context_work(simulator->scratch->context, 8 * (uint64_t)days); i++) {
        find_own_delays(simulator, members.at[i]);
        raise_and_blame(simulator, delays, simulator->own, 0,
                        event_at(simulator, members.at[i])->row);
        for (uint32_t day = 0; day < days; day++)
            simulator->own_sum[day] += simulator->own[day];
    }
    for (uint32_t i = 0; i < arcs.count && context_work(simulator->scratch->context, days); i++)
        follow_arc(simulator, &simulator->network->arcs.at[arcs.at[i]], node);
    for (uint32_t day = 0; (arcs.count || members.count > 1) && day < days; day++) {
        double together = members.count * delays[day];
        if (together > simulator->own_sum[day] && simulator->cause[day] != NONE)
            simulator->statistics[simulator->cause[day]].knock_on +=
                together - simulator->own_sum[day];
    }
    wait_for_closures(simulator, node);
}

/* Quickselect, with a pivot's equals set apart, since most days may have no delay at all. */
static double select_rank(double *values, uint32_t count, uint32_t rank) {
    uint64_t state = 0;
    for (;;) {
        double pivot = values[random_below(&state, count)];
        uint32_t below = 0, above = 0, kept = 0;
        for (uint32_t i = 0; i < count; i++) {
            below += values[i] < pivot;
            above += values[i] > pivot;
        }
        if (rank >= below && rank < count - above)
            return pivot;
        bool is_below = rank < below;
        for (uint32_t i = 0; i < count; i++) {
            double value = values[kept] = values[i];
            kept += is_below ? value < pivot : value > pivot;
        }
        rank -= is_below ? 0 : count - above;
        count = kept;
    }
}

static void sum_up(Simulator *simulator, uint32_t event, List rows) {
    uint32_t node = event_at(simulator, event)->node, days = simulator->options->days, punctual = 0;
    double offset =
        (double)(event_at(simulator, node)->planned - event_at(simulator, event)->planned);
    double sum = 0;
    for (uint32_t day = 0; day < days; day++) {
        double delay = simulator->own[day] = greater(simulator->delays[node][day] + offset, 0);
        sum += delay;
        punctual += delay <= simulator->options->late_after;
    }
    double p90 = select_rank(simulator->own, days, days - 1 - days / 10);
    for (uint32_t i = 0; i < rows.count; i++) {
        DelayStatistics *statistics = &simulator->statistics[rows.at[i]];
        *statistics =
            (DelayStatistics){sum / days, p90, (double)punctual / days, statistics->knock_on};
    }
}

static bool simulate_node(Simulator *simulator, uint32_t node) {
    Context *context = simulator->scratch->context;
    List members = lists_get(&simulator->order.members, node);
    List before = lists_get(&simulator->order.before, node);
    uint32_t days = simulator->options->days;
    simulator->delays[node] = take_days(simulator);
    if (!simulator->delays[node])
        return false;
    if (node_is_fixed(&simulator->order, simulator->network, node))
        fill(simulator->delays[node], days, 0);
    else
        find_delays(simulator, node);
    for (uint32_t i = 0; i < members.count && context_work(context, 5 * (uint64_t)days); i++)
        if (lists_get(&simulator->rows_at, members.at[i]).count)
            sum_up(simulator, members.at[i], lists_get(&simulator->rows_at, members.at[i]));
    for (uint32_t i = 0; i < before.count; i++) {
        simulator->needed_by[before.at[i]]--;
        if (!release_if_unneeded(simulator, before.at[i]))
            return false;
    }
    return context_ok(context) && release_if_unneeded(simulator, node);
}

static bool prepare(Simulator *simulator) {
    const DelayNetwork *network = simulator->network;
    Pool *scratch = simulator->scratch;
    uint32_t count = (uint32_t)network->events.count, days = simulator->options->days;
    uint32_t *shown = pool_indices(scratch, network->rows.count);
    simulator->delays = pool_alloc(scratch, count, sizeof *simulator->delays);
    simulator->needed_by = pool_zeroed(scratch, count, sizeof *simulator->needed_by);
    simulator->own = pool_alloc(scratch, days, sizeof(double));
    simulator->own_sum = pool_alloc(scratch, days, sizeof(double));
    simulator->cause = pool_indices(scratch, days);
    if (!context_ok(scratch->context) || !network_order_find(&simulator->order, scratch, network))
        return false;
    for (size_t i = 0; i < network->rows.count; i++)
        shown[i] = network->rows.at[i].event;
    for (size_t i = 0; i < simulator->order.before.items.count; i++)
        simulator->needed_by[simulator->order.before.items.at[i]]++;
    return lists_group(&simulator->rows_at, scratch, shown, network->rows.count, count);
}

DelayStatistics *delays_simulate(Pool *pool, const DelayNetwork *network,
                                 const SimulationOptions *options) {
    Pool scratch = {.context = pool->context};
    DelayStatistics *statistics = pool_zeroed(pool, network->rows.count, sizeof *statistics);
    Simulator simulator = {&scratch, network, options, .statistics = statistics};
    bool ok = statistics && prepare(&simulator);
    for (size_t i = 0; ok && i < simulator.order.sorted.count; i++)
        ok = simulate_node(&simulator, simulator.order.sorted.at[i]);
    for (size_t row = 0; ok && row < network->rows.count; row++)
        statistics[row].knock_on /= options->days;
    pool_clear(&scratch);
    return ok ? statistics : NULL;
}
