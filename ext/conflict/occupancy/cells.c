#include "conflict/occupancy/cells.h"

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

/* The cells of a resource on which share groups let some trains overlap.
 *
 * A subgroup is the holds of one share group at one delay. Holds conflict unless they are of one
 * subgroup or one train, and such a graph can have exponentially many maximal cliques. So the holds
 * of each subgroup get ranks such that two trains never overlap within one, and the conflicts are
 * covered by layers in which no subgroup has two ranks:
 *
 * - each rank with the holds that are in no group;
 * - for each two ranks and each bit of the subgroups' numbers, the first rank of the subgroups that
 *   have the bit with the second rank of those that do not.
 *
 * With m ranks (two for a coupling) and p subgroups, a hold is in O(m log p) layers. */

/* The train that has a rank of the current subgroup, and until when. */
typedef struct {
    int64_t last;
    uint32_t train;
} Holder;

typedef struct {
    Cells *cells;
    const Options *options;
    Pool pool;
    DelayedHold *holds;     /* by subgroup and start; those of no group come last */
    uint32_t count, shared; /* all of them, and those in a group */
    uint32_t *subgroup;     /* by hold */
    uint32_t subgroup_count;
    ARRAY(Holder) holders;
    Lists by_rank;
    DelayedHolds layer;
} Sharing;

static int compare_subgroups(const void *left, const void *right, const void *options) {
    const DelayedHold *a = left, *b = right;
    if (a->share_group != b->share_group || a->share_group == NONE)
        return order_of(a->share_group, b->share_group);
    return order_of(option_steps(options, a->option), option_steps(options, b->option));
}

/* Gives a hold the first rank that is free, or that its own train has. */
static bool take_rank(Sharing *sharing, DelayedHold *hold) {
    Holder taker = {hold->last, hold->train};
    for (hold->rank = 0; hold->rank < sharing->holders.count; hold->rank++) {
        Holder *holder = &sharing->holders.at[hold->rank];
        if (holder->train == hold->train || holder->last < hold->start) {
            *holder = (Holder){greatest(holder->last, taker.last), taker.train};
            return true;
        }
    }
    return array_push(&sharing->pool, &sharing->holders, taker);
}

/* The layers have each hold many times, and the final check looks at each two that overlap. */
static bool check_size(const Sharing *sharing, const DelayedHold *top) {
    uint64_t others = top->rank, bits = bit_length(sharing->subgroup_count - 1);
    uint64_t copies = others * (sharing->count - sharing->shared + sharing->shared * bits);
    if (copies <= MAX_ROWS && others * others <= MAX_ROWS)
        return true;
    return context_fail(
        sharing->pool.context, FAULT_LIMIT,
        "train %s holds a resource together with %u or more others of its share_group, and keeping "
        "them all apart from the rest passes the limit of 100 million holds" HINT
        "Leave out a resource that has room for all, such as a yard, or give a larger {delay_step}",
        ids_show(&sharing->options->roster->trains, top->train).text, top->rank);
}

static bool rank_holds(Sharing *sharing) {
    Pool *pool = &sharing->pool;
    uint32_t *ranks = pool_alloc(pool, sharing->count, sizeof *ranks);
    sharing->subgroup = pool_alloc(pool, sharing->count, sizeof *sharing->subgroup);
    if (!ranks || !sharing->subgroup)
        return false;
    while (sharing->shared < sharing->count && sharing->holds[sharing->shared].share_group != NONE)
        sharing->shared++;
    const DelayedHold *top = sharing->holds; /* the first of the highest rank */
    for (uint32_t i = 0; i < sharing->shared; i++) {
        DelayedHold *hold = &sharing->holds[i];
        if (!i || compare_subgroups(hold - 1, hold, sharing->options)) {
            sharing->subgroup_count++;
            sharing->holders.count = 0;
        }
        if (!take_rank(sharing, hold) || !context_work(pool->context, 10 + hold->rank))
            return false;
        sharing->subgroup[i] = sharing->subgroup_count - 1;
        ranks[i] = hold->rank;
        top = hold->rank > top->rank ? hold : top;
        if (!check_size(sharing, top))
            return false;
    }
    return lists_group(&sharing->by_rank, pool, ranks, sharing->shared, top->rank + 1);
}

/* Adds to the layer the holds of a rank whose subgroup's number has these `bits` under the mask. */
static bool gather(Sharing *sharing, uint32_t rank, uint32_t mask, uint32_t bits) {
    List ranked = lists_get(&sharing->by_rank, rank);
    for (uint32_t i = 0; i < ranked.count; i++)
        if ((sharing->subgroup[ranked.at[i]] & mask) == bits)
            sharing->layer.at[sharing->layer.count++] = sharing->holds[ranked.at[i]];
    return context_work(sharing->pool.context, 10 + 3 * (uint64_t)ranked.count);
}

static bool add_plain_layer(Sharing *sharing, uint32_t rank) {
    sharing->layer.count = sharing->count - sharing->shared;
    memcpy(sharing->layer.at, sharing->holds + sharing->shared,
           sharing->layer.count * sizeof(DelayedHold));
    return gather(sharing, rank, 0, 0) && cells_add(sharing->cells, &sharing->layer, rank);
}

static bool add_mixed_layers(Sharing *sharing, uint32_t first, uint32_t second) {
    for (uint32_t bit = 1; bit < sharing->subgroup_count; bit *= 2) {
        sharing->layer.count = 0;
        if (!gather(sharing, first, bit, bit) || !gather(sharing, second, bit, 0) ||
            !cells_add(sharing->cells, &sharing->layer, (uint32_t)greatest(first, second)))
            return false;
    }
    return true;
}

static bool add_layers(Sharing *sharing) {
    for (uint32_t rank = 0; rank < lists_count(&sharing->by_rank); rank++) {
        if (!add_plain_layer(sharing, rank))
            return false;
        for (uint32_t lower = 0; sharing->subgroup_count > 1 && lower < rank; lower++)
            if (!add_mixed_layers(sharing, rank, lower) || !add_mixed_layers(sharing, lower, rank))
                return false;
    }
    return true;
}

bool sharing_add_cells(Cells *cells, const Options *options, DelayedHolds *holds) {
    Context *context = cells->scratch->context;
    Sharing sharing = {
        cells, options, {.context = context}, holds->at, .count = (uint32_t)holds->count};
    bool ok = sort_by_key(context, holds->at, holds->count, sizeof(DelayedHold)) &&
              sort_by(context, holds->at, holds->count, sizeof(DelayedHold), compare_subgroups,
                      options) &&
              array_reserve(&sharing.pool, &sharing.layer, holds->count + 1) &&
              rank_holds(&sharing) && add_layers(&sharing);
    pool_clear(&sharing.pool);
    return ok;
}
