#include "chart/visits.h"

#include "base/integers.h"
#include "base/sort.h"

static int compare_visits(const void *left, const void *right, const void *data) {
    const ChartVisit *a = left, *b = right;
    (void)data;
    if (a->path != b->path)
        return order_of(a->path, b->path);
    return a->start != b->start ? order_of(a->start, b->start) : order_of(a->end, b->end);
}

size_t visits_path_end(const ChartVisits *visits, size_t first) {
    size_t end = first;
    while (end < visits->count && visits->at[end].path == visits->at[first].path)
        end++;
    return end;
}

/* A path whose holds all start in the first period is taken to begin after its longest pause. */
static void unwrap(ChartVisit *path, size_t count, int64_t period) {
    if (path[0].start < 0 || path[count - 1].start >= period)
        return;
    int64_t reach = 0, longest = INT64_MIN;
    size_t beginning = 0;
    for (size_t i = 0; i < count; i++)
        reach = greatest(reach, path[i].end);
    reach -= period;
    for (size_t i = 0; i < count; i++) {
        if (path[i].start - reach > longest) {
            longest = path[i].start - reach;
            beginning = i;
        }
        reach = greatest(reach, path[i].end);
    }
    for (size_t i = 0; i < beginning; i++) {
        path[i].start += period;
        path[i].end += period;
    }
}

static bool sort_visits(ChartVisits *visits, Context *context) {
    return sort_by(context, visits->at, visits->count, sizeof(ChartVisit), compare_visits, NULL);
}

bool visits_collect(ChartVisits *visits, Pool *pool, const Holds *holds, uint32_t train) {
    for (uint32_t resource = 0; resource < ids_count(holds->resources); resource++) {
        HoldList list = holds->on[resource];
        for (uint32_t i = 0; i < list.count; i++) {
            Hold hold = list.at[i];
            if ((train == NONE || holds->roster->train_of[hold.path] == train) &&
                !array_push(pool, visits, (ChartVisit){hold.start, hold.end, hold.path, resource}))
                return false;
        }
        if (!context_work(pool->context, 5 * (uint64_t)list.count + 2))
            return false;
    }
    if (!sort_visits(visits, pool->context))
        return false;
    for (size_t first = 0, end; holds->period && first < visits->count; first = end) {
        end = visits_path_end(visits, first);
        unwrap(visits->at + first, end - first, holds->period);
    }
    return !holds->period || sort_visits(visits, pool->context);
}
