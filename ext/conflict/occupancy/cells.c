#include "conflict/occupancy/cells.h"

#include "base/integers.h"
#include "base/sort.h"
#include "conflict/occupancy/sweep.h"

bool cells_create(Cells *cells, Pool *scratch, const Options *options, Layout *layout,
                  Pool *layout_pool) {
    *cells =
        (Cells){layout, layout_pool, scratch, .latest_use = pool_indices(scratch, options->count)};
    return cells->latest_use != NULL;
}

/* How many of the holds start by the end of hold i. */
static inline uint32_t reach_of(const DelayedHold *holds, uint32_t count, uint32_t i) {
    int64_t last = holds[i].last;
    uint32_t width = 16;
    for (; width < count - i && holds[i + width].start <= last; width *= 2)
        i += width;
    for (width = (uint32_t)least(width, count - i); width > 1; width -= width / 2)
        i += holds[i + width / 2].start <= last ? width / 2 : 0;
    return i + 1;
}

/* Until it is given its number, cells_before[i] says whether a hold ends before hold i starts. */
static bool number_cells(Cells *cells, const DelayedHolds *holds, uint32_t rank) {
    uint32_t count = (uint32_t)holds->count, *before = cells->cells_before.at;
    LatestEnds trains = NO_ENDS;
    int64_t ranked_reach = 0; /* the furthest among the holds of the wanted rank */
    memset(before, 0, ((size_t)count + 1) * sizeof *before);
    before[0] = cells->layout->cell_count;
    for (uint32_t i = 0; i < count; i++) {
        uint32_t reach = cells->reach.at[i] = reach_of(holds->at, count, i);
        before[reach] = true;
        latest_ends_add(&trains, holds->at[i].train, reach);
        if (holds->at[i].rank >= rank)
            ranked_reach = greatest(ranked_reach, reach);
        before[i + 1] = before[i] + (before[i + 1] & (trains.other_last > i) & (ranked_reach > i));
        if (!context_work(cells->scratch->context, 25))
            return false;
    }
    cells->layout->cell_count = before[count];
    return true;
}

/* Holds of one option can overlap, if they are in different share groups, but its runs must not. */
static bool add_use(Cells *cells, uint32_t option, Run run) {
    Layout *layout = cells->layout;
    uint32_t latest = cells->latest_use[option];
    if (latest != NONE && layout->uses.at[latest].run.end > run.first) {
        Run *earlier = &layout->uses.at[latest].run;
        earlier->end = (uint32_t)greatest(earlier->end, run.end);
        return true;
    }
    cells->latest_use[option] = (uint32_t)layout->uses.count;
    return array_push(cells->layout_pool, &layout->uses, (Use){option, run});
}

bool cells_add(Cells *cells, DelayedHolds *holds, uint32_t rank) {
    Context *context = cells->scratch->context;
    if (holds->count < 2)
        return true;
    if (!sort_by_key(context, holds->at, holds->count, sizeof(DelayedHold)) ||
        !array_reserve(cells->scratch, &cells->reach, holds->count) ||
        !array_reserve(cells->scratch, &cells->cells_before, holds->count + 1) ||
        !number_cells(cells, holds, rank))
        return false;
    for (uint32_t i = 0; i < holds->count; i++) {
        Run run = {cells->cells_before.at[i], cells->cells_before.at[cells->reach.at[i]]};
        if ((run.first < run.end && !add_use(cells, holds->at[i].option, run)) ||
            !context_work(context, 5))
            return false;
    }
    return true;
}
