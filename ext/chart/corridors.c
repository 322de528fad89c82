#include "chart/corridors.h"

#include <float.h>
#include <string.h>

#include "base/integers.h"
#include "base/reals.h"
#include "base/sort.h"

/* Distance is to scale, except that no line is lower than the names at its ends need. */
enum { MIN_LINE_HEIGHT = 16, USUAL_HEIGHT = 400, MAX_HEIGHT = 2500 };

typedef struct {
    Context *context;
    ChartLines *lines;
    Indices *order;
    bool *is_placed;
} CorridorSearch;

/* The busiest line that is left, at a station or with NONE anywhere; or NONE. */
static uint32_t take_busiest(CorridorSearch *search, uint32_t station) {
    uint32_t best = NONE;
    size_t most = 0;
    for (uint32_t i = 0; i < search->lines->count; i++) {
        const ChartLine *line = &search->lines->at[i];
        if (!search->is_placed[i] && line->runs[0] + line->runs[1] > most &&
            (station == NONE || station == line->lower_station || station == line->upper_station)) {
            best = i;
            most = line->runs[0] + line->runs[1];
        }
    }
    if (best != NONE)
        search->is_placed[best] = true;
    return context_work(search->context, 3 * search->lines->count) ? best : NONE;
}

static void grow_corridor(CorridorSearch *search, uint32_t seed) {
    ChartLine *lines = search->lines->at;
    Indices *order = search->order;
    size_t first = order->count;
    lines[seed].is_upside_down = lines[seed].first_run[1] < lines[seed].first_run[0];
    order->at[order->count++] = seed;
    uint32_t station = line_bottom_station(&lines[seed]);
    for (uint32_t next; (next = take_busiest(search, station)) != NONE;) {
        lines[next].is_upside_down = lines[next].upper_station == station;
        station = line_bottom_station(&lines[next]);
        order->at[order->count++] = next;
    }
    station = line_top_station(&lines[seed]);
    for (uint32_t next; (next = take_busiest(search, station)) != NONE;) {
        lines[next].is_upside_down = lines[next].lower_station == station;
        station = line_top_station(&lines[next]);
        memmove(order->at + first + 1, order->at + first,
                (order->count++ - first) * sizeof *order->at);
        order->at[first] = next;
    }
    lines[order->at[first]].begins_corridor = true;
}

static void measure(ChartLines *lines, const Indices *order) {
    double total = 0, shortest = (double)INT64_MAX;
    for (size_t i = 0; i < order->count; i++) {
        double length = greater(1, (double)lines->at[order->at[i]].length);
        total += length;
        shortest = lesser(shortest, length);
    }
    double height = greater(USUAL_HEIGHT, lesser(MAX_HEIGHT, MIN_LINE_HEIGHT * total / shortest));
    int64_t offset = 0;
    for (size_t i = 0; i < order->count; i++) {
        ChartLine *line = &lines->at[order->at[i]];
        line->is_shown = true;
        line->height = greater(MIN_LINE_HEIGHT, height * (double)line->length / total);
        line->offset = offset = line->begins_corridor ? 0 : offset;
        if (offset < 0 || !checked_add(offset, line->length, &offset))
            line->offset = offset = -1;
    }
}

bool corridors_join(Indices *order, Pool *pool, ChartLines *lines) {
    CorridorSearch search = {pool->context, lines, order,
                             pool_zeroed(pool, lines->count, sizeof(bool))};
    if (!search.is_placed || !array_reserve(pool, order, lines->count))
        return false;
    for (uint32_t seed; (seed = take_busiest(&search, NONE)) != NONE;)
        grow_corridor(&search, seed);
    measure(lines, order);
    return context_ok(pool->context);
}

typedef struct {
    double length; /* of the shortest way from the start */
    uint32_t line; /* by which that arrives */
    uint32_t search;
} Reached;

typedef struct {
    Pool *pool;
    ChartLines *lines;
    WaySteps *steps;
    Indices drawn;
    Reached *reached; /* by station; valid if it is of the current search */
    uint32_t search;
    double tolerance;
} WayFinder;

static bool is_reached(const WayFinder *finder, uint32_t station) {
    return finder->reached[station].search == finder->search;
}

/* One step of Dijkstra's algorithm. False if no further station is within the limit. */
static bool reach_nearest(WayFinder *finder, double limit) {
    Reached best = {limit, NONE, finder->search};
    uint32_t station = NONE;
    for (size_t i = 0; i < finder->drawn.count; i++) {
        const ChartLine *line = &finder->lines->at[finder->drawn.at[i]];
        bool from_lower = is_reached(finder, line->lower_station);
        if (from_lower == is_reached(finder, line->upper_station))
            continue;
        double length =
            (double)line->length +
            finder->reached[from_lower ? line->lower_station : line->upper_station].length;
        if (length < best.length) {
            best = (Reached){length, finder->drawn.at[i], finder->search};
            station = from_lower ? line->upper_station : line->lower_station;
        }
    }
    if (station != NONE)
        finder->reached[station] = best;
    return context_work(finder->pool->context, 4 * finder->drawn.count) && station != NONE;
}

/* Searches from the upper station, so that the way reads back from the lower one. */
static bool has_way(WayFinder *finder, const ChartLine *line) {
    finder->reached[line->upper_station] = (Reached){0, NONE, ++finder->search};
    while (!is_reached(finder, line->lower_station))
        if (!reach_nearest(finder, finder->tolerance * (double)line->length))
            return false;
    return finder->reached[line->lower_station].length * finder->tolerance > (double)line->length;
}

static bool lay_along_way(WayFinder *finder, ChartLine *line) {
    double total = finder->reached[line->lower_station].length, position = 0;
    for (uint32_t station = line->lower_station; station != line->upper_station;) {
        WayStep step = {position, 0, finder->reached[station].line, false};
        ChartLine *under = &finder->lines->at[step.line];
        step.is_reversed = station == under->upper_station;
        station = step.is_reversed ? under->lower_station : under->upper_station;
        position = step.to = (double)line->length * (1 - finder->reached[station].length / total);
        for (int way = 0; way < 2; way++) {
            int there = way != step.is_reversed;
            under->runs[there] += line->runs[way];
            under->first_run[there] = least(under->first_run[there], line->first_run[way]);
        }
        if (!array_push(finder->pool, finder->steps, step))
            return false;
    }
    line->runs[0] = line->runs[1] = 0;
    return true;
}

static bool find_way(WayFinder *finder, uint32_t index) {
    ChartLine *line = &finder->lines->at[index];
    line->first_step = finder->steps->count;
    bool ok = has_way(finder, line)
                  ? lay_along_way(finder, line)
                  : array_push(finder->pool, &finder->drawn, index) &&
                        array_push(finder->pool, finder->steps,
                                   (WayStep){0, (double)line->length, index, false});
    line->end_step = finder->steps->count;
    return ok && context_ok(finder->pool->context);
}

bool ways_find(WaySteps *steps, Pool *pool, ChartLines *lines, uint32_t station_count,
               double tolerance) {
    WayFinder finder = {pool, lines, steps, .tolerance = tolerance,
                        .reached = pool_zeroed(pool, station_count, sizeof(Reached))};
    Keyed *by_length = pool_alloc(pool, lines->count, sizeof *by_length);
    if (!finder.reached || !by_length)
        return false;
    for (uint32_t i = 0; i < lines->count; i++)
        by_length[i] = (Keyed){lines->at[i].length, i};
    if (!sort_by_key(pool->context, by_length, lines->count, sizeof *by_length))
        return false;
    for (size_t i = 0; i < lines->count; i++)
        if (!find_way(&finder, by_length[i].index))
            return false;
    return true;
}

/* Adds the lines from one station down to the next. False if there is no such way. */
static bool follow_way(WayFinder *finder, Indices *order, uint32_t from, uint32_t to) {
    finder->reached[to] = (Reached){0, NONE, ++finder->search};
    while (!is_reached(finder, from))
        if (!reach_nearest(finder, DBL_MAX))
            return false;
    while (from != to) {
        ChartLine *line = &finder->lines->at[finder->reached[from].line];
        if (line->is_shown || !array_push(finder->pool, order, finder->reached[from].line))
            return false;
        line->is_shown = true;
        line->begins_corridor = order->count == 1;
        line->is_upside_down = from == line->upper_station;
        from = line_bottom_station(line);
    }
    return true;
}

bool corridors_follow(Indices *order, Pool *pool, ChartLines *lines, const Indices *stations,
                      const Ids *names) {
    WayFinder finder = {pool, lines,
                        .reached = pool_zeroed(pool, ids_count(names), sizeof(Reached))};
    for (uint32_t i = 0; i < lines->count; i++)
        if (lines->at[i].runs[0] + lines->at[i].runs[1] && !array_push(pool, &finder.drawn, i))
            return false;
    for (size_t i = 1; finder.reached && i < stations->count; i++)
        if (!follow_way(&finder, order, stations->at[i - 1], stations->at[i]))
            return context_ok(pool->context) &&
                   context_fail(pool->context, FAULT_BAD_ARGUMENT,
                                "{row_order} has %s after %s, but no train of the window runs on "
                                "between them" HINT
                                "List stations as they follow on one way, or widen the window",
                                ids_show(names, stations->at[i]).text,
                                ids_show(names, stations->at[i - 1]).text);
    measure(lines, order);
    return context_ok(pool->context) &&
           (order->count ||
            context_fail(pool->context, FAULT_BAD_ARGUMENT,
                         "{row_order} has one station" HINT "List both ends of the corridor"));
}

const WayStep *way_step_at(const WaySteps *steps, const ChartLine *line, double position) {
    size_t step = line->first_step;
    while (step + 1 < line->end_step && steps->at[step].to <= position)
        step++;
    return &steps->at[step];
}

double way_y(const ChartLines *lines, const WayStep *step, double position) {
    const ChartLine *line = &lines->at[step->line];
    double part = step->to > step->from ? (position - step->from) / (step->to - step->from) : 0;
    part = greater(0, lesser(part, 1));
    return line->top + line->height * (line->is_upside_down != step->is_reversed ? 1 - part : part);
}
