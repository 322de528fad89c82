#include "dispatch/exact/neighbourhood.h"

#include "base/integers.h"
#include "base/random.h"
#include "base/reals.h"
#include "base/sort.h"

#define TIME_WEIGHT 0.3 /* of the time from the centre, against the gap between two trains */
#define GAP_CHANCE 0.01 /* that a contact without a wait is the centre, against one with it */

/* Two trains in a row on a resource, or at the ends of a link. */
typedef struct {
    uint32_t ahead, behind;
    int64_t time, gap;
} TrainContact;

typedef struct {
    PlanNeighbourhood *chosen;
    const JobShop *shop;
    const Plan *plan;
    const int64_t *starts;
    uint64_t *random;
    Pool *pool;
    ARRAY(TrainContact) contacts;
} NeighbourhoodChoice;

static uint32_t train_of(const NeighbourhoodChoice *choice, uint32_t operation) {
    return choice->shop->operations.at[operation].train;
}

static bool add_contact(NeighbourhoodChoice *choice, uint32_t ahead, uint32_t behind,
                        int64_t from) {
    int64_t time = choice->starts[behind];
    TrainContact contact = {train_of(choice, ahead), train_of(choice, behind), time,
                            greatest(0, time - from)};
    return contact.ahead == contact.behind || array_push(choice->pool, &choice->contacts, contact);
}

static int64_t end_of(const NeighbourhoodChoice *choice, uint32_t operation) {
    List after = lists_get(&choice->shop->successors, operation);
    for (uint32_t i = 0; i < after.count; i++)
        if (choice->starts[after.at[i]] != NEVER)
            return choice->starts[after.at[i]];
    return choice->starts[operation] + choice->shop->operations.at[operation].min_duration;
}

static bool list_contacts(NeighbourhoodChoice *choice) {
    const JobShop *shop = choice->shop;
    uint32_t *last = pool_indices(choice->pool, shop->resource_count);
    bool ok = last != NULL;
    for (uint32_t i = 0; ok && i < choice->plan->count; i++) {
        uint32_t operation = choice->plan->events[i].operation;
        ResourceUses uses = job_shop_uses(shop, operation);
        for (const ResourceUse *use = uses.at; ok && use < uses.at + uses.count; use++) {
            uint32_t ahead = last[use->resource];
            last[use->resource] = operation;
            ok = ahead == NONE ||
                 add_contact(choice, ahead, operation, end_of(choice, ahead) + use->release);
        }
        ok = ok && context_work(choice->pool->context, 10 + 30 * (uint64_t)uses.count);
    }
    for (size_t i = 0; ok && i < shop->links.count; i++) {
        OperationLink link = shop->links.at[i];
        ok = choice->starts[link.from] == NEVER || choice->starts[link.to] == NEVER ||
             add_contact(choice, link.from, link.to, choice->starts[link.from] + link.min_time);
    }
    return ok;
}

static void take_trains(PlanNeighbourhood *chosen, const TrainContact *contact) {
    chosen->has_train[contact->ahead] = chosen->has_train[contact->behind] = true;
}

/* Mostly where a costly train waits. */
static bool choose_centre(NeighbourhoodChoice *choice) {
    double *weight = pool_alloc(choice->pool, choice->shop->train_count, sizeof *weight), sum = 0;
    if (!weight)
        return false;
    for (uint32_t train = 0; train < choice->shop->train_count; train++)
        weight[train] =
            square_root(1 + (double)plan_train_cost(choice->shop, choice->starts, train));
    const TrainContact *centre = choice->contacts.at;
    for (size_t i = 0; i < choice->contacts.count; i++) {
        const TrainContact *contact = &choice->contacts.at[i];
        double own = weight[contact->behind] * (contact->gap ? GAP_CHANCE : 1);
        sum += own;
        centre = random_fraction(choice->random) * sum <= own ? contact : centre;
    }
    choice->chosen->centre = centre->time;
    take_trains(choice->chosen, centre);
    return true;
}

static int64_t from_centre(const NeighbourhoodChoice *choice, int64_t time) {
    return greatest(time - choice->chosen->centre, choice->chosen->centre - time);
}

/* As in Prim's algorithm, with lengths that are shortened at random. False if there is none. */
static bool add_near_train(NeighbourhoodChoice *choice) {
    const bool *has_train = choice->chosen->has_train;
    const TrainContact *nearest = NULL;
    double least_length = 0;
    for (size_t i = 0; i < choice->contacts.count; i++) {
        const TrainContact *contact = &choice->contacts.at[i];
        if (has_train[contact->ahead] == has_train[contact->behind])
            continue;
        double length =
            (1 + (double)contact->gap + TIME_WEIGHT * (double)from_centre(choice, contact->time)) *
            random_fraction(choice->random);
        if (!nearest || length < least_length) {
            nearest = contact;
            least_length = length;
        }
    }
    if (nearest)
        take_trains(choice->chosen, nearest);
    return nearest && context_work(choice->pool->context, 3 * choice->contacts.count);
}

static bool choose_radius(NeighbourhoodChoice *choice, double size) {
    ARRAY(Keyed) near = {0};
    for (uint32_t i = 0; i < choice->plan->count; i++) {
        Event event = choice->plan->events[i];
        if (choice->chosen->has_train[train_of(choice, event.operation)] &&
            !array_push(choice->pool, &near, (Keyed){from_centre(choice, event.time), i}))
            return false;
    }
    if (!near.at || !sort_by_key(choice->pool->context, near.at, near.count, sizeof(Keyed)))
        return false;
    choice->chosen->radius = near.at[least((int64_t)size, (int64_t)near.count - 1)].key;
    return true;
}

/* Its shape varies, from a few trains for long to many for a short time. */
bool neighbourhood_choose(PlanNeighbourhood *chosen, Pool *pool, const JobShop *shop,
                          const Plan *plan, const int64_t *starts, double size, uint64_t *random) {
    NeighbourhoodChoice choice = {chosen, shop, plan, starts, random, .pool = pool};
    double trains = square_root(size) * 0.45 * exponential(random_fraction(random));
    *chosen = (PlanNeighbourhood){.has_train = pool_zeroed(pool, shop->train_count, sizeof(bool))};
    if (!chosen->has_train || !list_contacts(&choice))
        return false;
    if (!choice.contacts.count)
        return true;
    if (!choose_centre(&choice))
        return false;
    for (uint32_t count = 2; count < trains && add_near_train(&choice); count++) {
    }
    return choose_radius(&choice, size);
}
