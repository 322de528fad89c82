#include "conflict/occupancy/sharing.h"

#include "base/integers.h"
#include "base/lists.h"
#include "base/sort.h"
#include "table/table.h"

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
    return context_fail(sharing->pool.context,
                        "train %s holds a resource together with %u or more others of its "
                        "share_group, and keeping them all apart from the rest passes the limit of "
                        "100 million holds. Leave out a resource that has room for all, such as a "
                        "yard, or give a larger delay_step",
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
