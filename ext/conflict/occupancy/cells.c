#include "conflict/occupancy/cells.h"

#include "base/integers.h"
#include "base/sort.h"

bool cells_create(Cells *cells, Pool *scratch, const Options *options, Layout *layout,
                  Pool *layout_pool) {
    *cells =
        (Cells){layout, layout_pool, scratch, .latest_use = pool_indices(scratch, options->count)};
    return cells->latest_use != NULL;
}

/* How many of the stays start by the end of stay i. */
static inline uint32_t reach_of(const DelayedHold *stays, uint32_t count, uint32_t i) {
    int64_t last = stays[i].last;
    uint32_t width = 16;
    for (; width < count - i && stays[i + width].start <= last; width *= 2)
        i += width;
    for (width = (uint32_t)least(width, count - i); width > 1; width -= width / 2)
        i += stays[i + width / 2].start <= last ? width / 2 : 0;
    return i + 1;
}

/* Of the stays so far: the furthest reach, that of any other train, and that of the wanted rank. */
typedef struct {
    uint32_t train, reach, other_reach, ranked_reach;
} Company;

static inline void company_add(Company *company, uint32_t train, uint32_t reach) {
    if (train != company->train)
        company->other_reach =
            (uint32_t)greatest(company->other_reach, least(company->reach, reach));
    company->train = reach > company->reach ? train : company->train;
    company->reach = (uint32_t)greatest(company->reach, reach);
}

/* Until it is given its number, cells_before[i] says whether a stay ends before stay i starts. */
static bool number_cells(Cells *cells, const DelayedHolds *stays, uint32_t rank) {
    uint32_t count = (uint32_t)stays->count, *before = cells->cells_before.at;
    Company company = {.train = NONE};
    memset(before, 0, ((size_t)count + 1) * sizeof *before);
    before[0] = cells->layout->cell_count;
    for (uint32_t i = 0; i < count; i++) {
        uint32_t reach = cells->reach.at[i] = reach_of(stays->at, count, i);
        before[reach] = true;
        company_add(&company, stays->at[i].train, reach);
        if (stays->at[i].rank >= rank)
            company.ranked_reach = (uint32_t)greatest(company.ranked_reach, reach);
        before[i + 1] =
            before[i] + (before[i + 1] & (company.other_reach > i) & (company.ranked_reach > i));
        if (!context_work(cells->scratch->context, 25))
            return false;
    }
    cells->layout->cell_count = before[count];
    return true;
}

/* Stays of one option can overlap, if they are in different share groups, but its runs must not. */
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

bool cells_add(Cells *cells, DelayedHolds *stays, uint32_t rank) {
    Context *context = cells->scratch->context;
    if (stays->count < 2)
        return true;
    if (!sort_by_key(context, stays->at, stays->count, sizeof(DelayedHold)) ||
        !array_reserve(cells->scratch, &cells->reach, stays->count) ||
        !array_reserve(cells->scratch, &cells->cells_before, stays->count + 1) ||
        !number_cells(cells, stays, rank))
        return false;
    for (uint32_t i = 0; i < stays->count; i++) {
        Run run = {cells->cells_before.at[i], cells->cells_before.at[cells->reach.at[i]]};
        if ((run.first < run.end && !add_use(cells, stays->at[i].option, run)) ||
            !context_work(context, 5))
            return false;
    }
    return true;
}
