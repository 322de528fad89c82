/* A stay is a run of holds of one share group that overlap or touch. Its moving trains are its
 * members, numbered from 0. Fixed holds are coloured so that those of one colour never meet.
 *
 * There is a copy for each colour and member number. A fixed hold takes all of its colour, and a
 * member those of its number. Members with different numbers in different stays meet on further
 * copies, one for each two numbers and each bit of a stay's number, since two stays differ in some
 * bit. So the copies grow with the logarithm of the stays. */
#include "events/holds/copies.h"

#include "base/integers.h"
#include "base/sort.h"
#include "graph/items.h"

typedef struct {
    uint32_t member; /* NONE unless its stay has several */
    uint32_t stay;   /* among those with several members */
    uint32_t colour; /* of a fixed hold */
    Run own_colours; /* of the fixed holds in its stay, which it may overlap */
} HoldRole;

typedef struct {
    ResourceCopies *result;
    Pool *pool, *scratch;
    const Holds *holds;
    uint32_t *member_of; /* by train; NONE between stays */

    /* Of the current resource. */
    HoldList list;
    ARRAY(HoldRole) roles;
    ARRAY(Keyed) by_group;
    Indices present;
    ARRAY(Keyed) colour_ends;
    uint32_t colours, members, stays, bits, first_copy;
} CopyBuilder;

bool hold_claims_fit(Context *context, uint64_t count) {
    return count <= MAX_HOLD_CLAIMS ||
           context_fail(context, FAULT_LIMIT,
                        "there are more than the limit of 20 million holds, with each counted "
                        "again for all that start while it lasts and that share with it" HINT
                        "Split the table, or leave out a resource that has room for all");
}

static bool is_fixed(const CopyBuilder *builder, uint32_t hold) {
    return builder->holds->roster->paths[builder->list.at[hold].path].fixed;
}

static uint32_t train_of(const CopyBuilder *builder, uint32_t hold) {
    return builder->holds->roster->train_of[builder->list.at[hold].path];
}

/* A closed hold has the tick at its end, and so has one of no length. */
static int64_t release_of(const CopyBuilder *builder, const Hold *hold) {
    return builder->holds->margin +
           (builder->holds->closed || (hold->end == hold->start && !builder->holds->margin));
}

static bool add_instants(CopyBuilder *builder, uint32_t hold) {
    Indices *present = &builder->present;
    const Hold *b = &builder->list.at[hold];
    size_t kept = 0;
    for (size_t i = 0; i < present->count; i++) {
        uint32_t other = present->at[i];
        const Hold *a = &builder->list.at[other];
        if (a->end + builder->holds->margin < b->start)
            continue;
        present->at[kept++] = other;
        if (train_of(builder, other) != train_of(builder, hold) &&
            !(is_fixed(builder, other) && is_fixed(builder, hold)) &&
            !array_push(builder->pool, &builder->result->instants,
                        (SharedInstant){least(a->end, b->start), {a->path, b->path}}))
            return false;
    }
    present->count = kept;
    return array_push(builder->scratch, present, hold) &&
           hold_claims_fit(builder->pool->context, builder->result->instants.count) &&
           context_work(builder->pool->context, 20 + 10 * kept);
}

static bool describe_stay(CopyBuilder *builder, const Keyed *first, const Keyed *end) {
    uint32_t members = 0, first_colour = builder->colours;
    for (const Keyed *at = first; at < end; at++)
        if (!is_fixed(builder, at->index) &&
            builder->member_of[train_of(builder, at->index)] == NONE)
            builder->member_of[train_of(builder, at->index)] = members++;
    builder->present.count = 0;
    for (const Keyed *at = first; members && at < end; at++) {
        HoldRole *role = &builder->roles.at[at->index];
        if (is_fixed(builder, at->index))
            role->colour = builder->colours++;
        else if (members > 1)
            role->member = builder->member_of[train_of(builder, at->index)];
        if (!add_instants(builder, at->index))
            return false;
    }
    for (const Keyed *at = first; at < end; at++) {
        builder->roles.at[at->index].stay = builder->stays;
        builder->roles.at[at->index].own_colours = (Run){first_colour, builder->colours};
        builder->member_of[train_of(builder, at->index)] = NONE;
    }
    builder->stays += members > 1;
    builder->members = (uint32_t)greatest(builder->members, members);
    return true;
}

static bool find_stays(CopyBuilder *builder) {
    const Hold *holds = builder->list.at;
    builder->by_group.count = 0;
    for (uint32_t i = 0; i < builder->list.count; i++)
        if (holds[i].share_group != NONE &&
            !array_push(builder->scratch, &builder->by_group, (Keyed){holds[i].share_group, i}))
            return false;
    Keyed *at = builder->by_group.at;
    size_t count = builder->by_group.count;
    if (!sort_by_key(builder->pool->context, at, count, sizeof *at))
        return false;
    for (size_t first = 0, end; first < count; first = end) {
        int64_t until = holds[at[first].index].end;
        for (end = first + 1; end < count && at[end].key == at[first].key &&
                              holds[at[end].index].start <= until + builder->holds->margin;
             end++)
            until = greatest(until, holds[at[end].index].end);
        if (!describe_stay(builder, at + first, at + end))
            return false;
    }
    return true;
}

/* First fit. Holds that touch differ too, so that fixed trains may even swap with each other. */
static bool colour_fixed_hold(CopyBuilder *builder, uint32_t index) {
    const Hold *hold = &builder->list.at[index];
    size_t place = 0;
    while (place < builder->colour_ends.count && builder->colour_ends.at[place].key >= hold->start)
        place++;
    if (place == builder->colour_ends.count &&
        !array_push(builder->scratch, &builder->colour_ends,
                    (Keyed){0, place ? builder->colours++ : 0}))
        return false;
    builder->colour_ends.at[place].key = hold->end + release_of(builder, hold);
    builder->roles.at[index].colour = builder->colour_ends.at[place].index;
    return context_work(builder->pool->context, 10 + 2 * place);
}

/* Rows below `colours` are the colours, and each bit has `members` further rows. */
static bool take(CopyBuilder *builder, uint32_t row, uint32_t member) {
    return lists_add(&builder->result->copies, builder->pool,
                     builder->first_copy + row * builder->members + member);
}

static bool take_colour(CopyBuilder *builder, uint32_t colour) {
    for (uint32_t member = 0; member < builder->members; member++)
        if (!take(builder, colour, member))
            return false;
    return true;
}

static bool take_against_other_stays(CopyBuilder *builder, const HoldRole *role) {
    for (uint32_t bit = 0; bit < builder->bits; bit++) {
        uint32_t row = builder->colours + bit * builder->members;
        for (uint32_t other = 0; other < builder->members; other++)
            if (other != role->member &&
                !(role->stay >> bit & 1 ? take(builder, row + other, role->member)
                                        : take(builder, row + role->member, other)))
                return false;
    }
    return true;
}

static bool take_copies(CopyBuilder *builder, uint32_t hold) {
    const HoldRole *role = &builder->roles.at[hold];
    bool is_member = role->member != NONE;
    if (is_fixed(builder, hold))
        return take_colour(builder, role->colour);
    for (uint32_t colour = !is_member; colour < builder->colours; colour++)
        if ((colour < role->own_colours.first || colour >= role->own_colours.end) &&
            !take(builder, colour, is_member ? role->member : 0))
            return false;
    return is_member ? take_against_other_stays(builder, role) : take_colour(builder, 0);
}

static bool make_copies(CopyBuilder *builder, uint32_t resource) {
    Indices *resource_of = &builder->result->resource_of;
    for (builder->bits = 0; UINT64_C(1) << builder->bits < builder->stays;)
        builder->bits++;
    uint64_t rows = builder->colours + (uint64_t)builder->bits * builder->members;
    if (!hold_claims_fit(builder->pool->context, rows))
        return false;
    uint64_t count = resource_of->count + rows * builder->members;
    if (!hold_claims_fit(builder->pool->context, count) ||
        !array_reserve(builder->pool, resource_of, (size_t)count))
        return false;
    builder->first_copy = (uint32_t)resource_of->count;
    while (resource_of->count < count)
        resource_of->at[resource_of->count++] = resource;
    return context_work(builder->pool->context, 20 + rows * builder->members);
}

static bool add_hold(CopyBuilder *builder, uint32_t index) {
    ResourceCopies *result = builder->result;
    const Hold *hold = &builder->list.at[index];
    size_t before = result->copies.items.count;
    return array_push(
               builder->pool, &result->holds,
               (MergedHold){hold->start, hold->end, release_of(builder, hold), hold->path}) &&
           take_copies(builder, index) && lists_close(&result->copies, builder->pool) &&
           hold_claims_fit(builder->pool->context, result->copies.items.count) &&
           context_work(builder->pool->context, 30 + 5 * (result->copies.items.count - before));
}

static bool add_resource(CopyBuilder *builder, uint32_t resource) {
    uint32_t count = builder->holds->on[resource].count;
    builder->list = builder->holds->on[resource];
    builder->colours = builder->members = 1;
    builder->stays = 0;
    builder->colour_ends.count = 0;
    if (!array_reserve(builder->scratch, &builder->roles, count))
        return false;
    for (uint32_t i = 0; i < count; i++)
        builder->roles.at[i] = (HoldRole){.member = NONE, .colour = NONE};
    bool ok = find_stays(builder);
    for (uint32_t i = 0; ok && i < count; i++)
        if (is_fixed(builder, i) && builder->roles.at[i].colour == NONE)
            ok = colour_fixed_hold(builder, i);
    ok = ok && make_copies(builder, resource);
    for (uint32_t i = 0; ok && i < count; i++)
        ok = add_hold(builder, i);
    return ok;
}

bool resource_copies_build(ResourceCopies *result, Pool *pool, const Holds *holds) {
    Pool scratch = {.context = pool->context};
    CopyBuilder builder = {result, pool, &scratch, holds,
                           .member_of = pool_indices(&scratch, roster_train_count(holds->roster))};
    *result = (ResourceCopies){0};
    bool ok = builder.member_of != NULL;
    for (uint32_t resource = 0; ok && resource < ids_count(holds->resources); resource++)
        ok = add_resource(&builder, resource);
    pool_clear(&scratch);
    return ok;
}
