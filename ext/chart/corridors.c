#include "chart/corridors.h"

#include <string.h>

#include "base/integers.h"
#include "base/reals.h"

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
