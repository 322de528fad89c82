#include "conflict/occupancy/sharing.h"

#include "base/integers.h"
#include "base/lists.h"
#include "base/sort.h"
#include "table/table.h"

/* The train that has a rank of the current party, and until when. */
typedef struct {
    int64_t last;
    uint32_t train;
} Holder;

typedef struct {
    Cells *cells;
    const Options *options;
    Pool pool;
    DelayedHold *stays;     /* by party and start; those of no group come last */
    uint32_t count, shared; /* all of them, and those in a group */
    uint32_t *party;        /* by stay */
    uint32_t party_count;
    ARRAY(Holder) holders;
    Lists by_rank;
    DelayedHolds layer;
} Sharing;

static int compare_parties(const void *left, const void *right, const void *options) {
    const DelayedHold *a = left, *b = right;
    if (a->share_group != b->share_group || a->share_group == NONE)
        return order_of(a->share_group, b->share_group);
    return order_of(option_steps(options, a->option), option_steps(options, b->option));
}

/* Gives a stay the first rank that is free, or that its own train has. */
static bool take_rank(Sharing *sharing, DelayedHold *stay) {
    Holder taker = {stay->last, stay->train};
    for (stay->rank = 0; stay->rank < sharing->holders.count; stay->rank++) {
        Holder *holder = &sharing->holders.at[stay->rank];
        if (holder->train == stay->train || holder->last < stay->start) {
            *holder = (Holder){greatest(holder->last, taker.last), taker.train};
            return true;
        }
    }
    return array_push(&sharing->pool, &sharing->holders, taker);
}

/* The layers hold each stay many times, and the final check looks at each two that overlap. */
static bool check_size(const Sharing *sharing, const DelayedHold *top) {
    uint64_t others = top->rank, bits = bit_length(sharing->party_count - 1);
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

static bool rank_stays(Sharing *sharing) {
    Pool *pool = &sharing->pool;
    uint32_t *ranks = pool_alloc(pool, sharing->count, sizeof *ranks);
    sharing->party = pool_alloc(pool, sharing->count, sizeof *sharing->party);
    if (!ranks || !sharing->party)
        return false;
    while (sharing->shared < sharing->count && sharing->stays[sharing->shared].share_group != NONE)
        sharing->shared++;
    const DelayedHold *top = sharing->stays; /* the first of the highest rank */
    for (uint32_t i = 0; i < sharing->shared; i++) {
        DelayedHold *stay = &sharing->stays[i];
        if (!i || compare_parties(stay - 1, stay, sharing->options)) {
            sharing->party_count++;
            sharing->holders.count = 0;
        }
        if (!take_rank(sharing, stay) || !context_work(pool->context, 10 + stay->rank))
            return false;
        sharing->party[i] = sharing->party_count - 1;
        ranks[i] = stay->rank;
        top = stay->rank > top->rank ? stay : top;
        if (!check_size(sharing, top))
            return false;
    }
    return lists_group(&sharing->by_rank, pool, ranks, sharing->shared, top->rank + 1);
}

/* Adds to the layer the stays of a rank whose party's number has these `bits` under the mask. */
static bool gather(Sharing *sharing, uint32_t rank, uint32_t mask, uint32_t bits) {
    List ranked = lists_get(&sharing->by_rank, rank);
    for (uint32_t i = 0; i < ranked.count; i++)
        if ((sharing->party[ranked.at[i]] & mask) == bits)
            sharing->layer.at[sharing->layer.count++] = sharing->stays[ranked.at[i]];
    return context_work(sharing->pool.context, 10 + 3 * (uint64_t)ranked.count);
}

static bool add_plain_layer(Sharing *sharing, uint32_t rank) {
    sharing->layer.count = sharing->count - sharing->shared;
    memcpy(sharing->layer.at, sharing->stays + sharing->shared,
           sharing->layer.count * sizeof(DelayedHold));
    return gather(sharing, rank, 0, 0) && cells_add(sharing->cells, &sharing->layer, rank);
}

static bool add_mixed_layers(Sharing *sharing, uint32_t first, uint32_t second) {
    for (uint32_t bit = 1; bit < sharing->party_count; bit *= 2) {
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
        for (uint32_t lower = 0; sharing->party_count > 1 && lower < rank; lower++)
            if (!add_mixed_layers(sharing, rank, lower) || !add_mixed_layers(sharing, lower, rank))
                return false;
    }
    return true;
}

bool sharing_add_cells(Cells *cells, const Options *options, DelayedHolds *stays) {
    Context *context = cells->scratch->context;
    Sharing sharing = {
        cells, options, {.context = context}, stays->at, .count = (uint32_t)stays->count};
    bool ok =
        sort_by_key(context, stays->at, stays->count, sizeof(DelayedHold)) &&
        sort_by(context, stays->at, stays->count, sizeof(DelayedHold), compare_parties, options) &&
        array_reserve(&sharing.pool, &sharing.layer, stays->count + 1) && rank_stays(&sharing) &&
        add_layers(&sharing);
    pool_clear(&sharing.pool);
    return ok;
}
