#include "chart/ways.h"

#include "base/integers.h"
#include "base/reals.h"
#include "base/sort.h"

/* How much longer or shorter than a line its way may be. Lengths that were measured as the crow
 * flies are shorter without the stops. */
#define TOLERANCE 1.25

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
        if (!reach_nearest(finder, TOLERANCE * (double)line->length))
            return false;
    return finder->reached[line->lower_station].length * TOLERANCE > (double)line->length;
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

bool ways_find(WaySteps *steps, Pool *pool, ChartLines *lines, uint32_t station_count) {
    WayFinder finder = {pool, lines, steps,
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
