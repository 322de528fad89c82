#include "headway/line.h"

#include "base/integers.h"
#include "base/sort.h"

uint32_t line_search(const Line *line, int64_t time) {
    uint32_t first = 0, end = line->count;
    while (first < end) {
        uint32_t middle = first + (end - first) / 2;
        if (line->at[middle].time < time)
            first = middle + 1;
        else
            end = middle;
    }
    return first;
}

/* How many departures from `place` on follow by less than the longest headway. */
static uint32_t count_ahead(const Line *line, const Departure *departure, uint32_t place) {
    int64_t end = departure->time + line->longest_after[departure->type];
    uint32_t i = place, wrapped = 0;
    while (i < line->count && line->at[i].time < end)
        i++;
    while (line->period && wrapped < place && line->at[wrapped].time + line->period < end)
        wrapped++;
    return i - place + wrapped;
}

static uint32_t count_behind(const Line *line, const Departure *departure, uint32_t place) {
    int64_t start = departure->time - line->longest;
    uint32_t i = place, wrapped = line->count;
    while (i && line->at[i - 1].time > start)
        i--;
    while (line->period && wrapped > place && line->at[wrapped - 1].time - line->period > start)
        wrapped--;
    return place - i + line->count - wrapped;
}

bool line_neighbours(const Line *line, const Departure *departure, uint32_t place, Pool *pool,
                     Indices *found) {
    uint32_t count = line->count, ahead = count_ahead(line, departure, place);
    uint32_t near = (uint32_t)least((int64_t)ahead + count_behind(line, departure, place), count);
    found->count = 0;
    if (!array_reserve(pool, found, near))
        return false;
    for (uint32_t i = 0; i < near; i++) {
        uint32_t other = i < ahead ? place + i : place + count - 1 - (i - ahead);
        other -= other >= count ? count : 0;
        found->at[found->count] = other;
        found->count += line_too_close(line, departure, &line->at[other]);
    }
    return context_work(pool->context, 10 + 5 * (uint64_t)near);
}

static int compare_ties(const void *left, const void *right, const void *data) {
    const Departure *a = left, *b = right;
    (void)data;
    if (a->owner != b->owner)
        return order_of(a->owner, b->owner);
    return a->type != b->type ? order_of(a->type, b->type) : order_of(a->lap, b->lap);
}

bool line_sort(Line *line, Context *context) {
    Departure *at = line->at;
    uint32_t kept = 0;
    if (!sort_by_key(context, at, line->count, sizeof *at))
        return false;
    for (uint32_t first = 0, end; first < line->count; first = end) {
        for (end = first + 1; end < line->count && at[end].time == at[first].time;)
            end++;
        if (end - first > 1 &&
            !sort_by(context, at + first, end - first, sizeof *at, compare_ties, NULL))
            return false;
        for (uint32_t i = first; i < end; i++)
            if (i == first || compare_ties(&at[kept - 1], &at[i], NULL))
                at[kept++] = at[i];
    }
    line->count = kept;
    return context_work(context, 3 * (uint64_t)kept);
}
