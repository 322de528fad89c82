#include "conflict/occupancy/expand.h"

#include "base/integers.h"
#include "conflict/occupancy/implied.h"
#include "conflict/occupancy/sharing.h"

typedef struct {
    const Holds *holds;
    const Options *options;
    int64_t step;
    Pool scratch;
    Cells cells;
    DelayedHolds delayed;
} Expansion;

/* A circle is cut at 0. That can repeat a clique, but makes none that is not one. */
static void add_on_circle(DelayedHolds *delayed, DelayedHold held, int64_t delay, int64_t period) {
    int64_t length = held.last - held.start;
    held.start = length >= period - 1 ? 0 : floor_modulo(held.start + delay % period, period);
    held.last = least(held.start + length, period - 1);
    delayed->at[delayed->count++] = held;
    if (held.start && held.start + length >= period) {
        held.last = held.start + length - period;
        held.start = 0;
        delayed->at[delayed->count++] = held;
    }
}

static bool add_delays(Expansion *expansion, const Hold *hold) {
    const Holds *holds = expansion->holds;
    DelayedHolds *delayed = &expansion->delayed;
    uint32_t count = options_most_steps(expansion->options, hold->path) + 1;
    if (!array_reserve(&expansion->scratch, delayed,
                       delayed->count + (size_t)count * (holds->period ? 2 : 1)))
        return false;
    DelayedHold held = {hold->start, hold_last(holds, hold), expansion->options->first[hold->path],
                        holds->roster->train_of[hold->path], .share_group = hold->share_group};
    for (uint32_t steps = 0; steps < count; steps++, held.option++) {
        int64_t delay = steps * expansion->step;
        if (holds->period) {
            add_on_circle(delayed, held, delay, holds->period);
        } else {
            DelayedHold *moved = &delayed->at[delayed->count++];
            *moved = held;
            moved->start += delay;
            moved->last += delay;
        }
        if (!context_work(expansion->scratch.context, 5))
            return false;
    }
    return true;
}

static bool add_resource(Expansion *expansion, const HoldList *list) {
    expansion->delayed.count = 0;
    for (uint32_t i = 0; i < list->count; i++)
        if (!add_delays(expansion, &list->at[i]))
            return false;
    return hold_list_has_groups(list)
               ? sharing_add_cells(&expansion->cells, expansion->options, &expansion->delayed)
               : cells_add(&expansion->cells, &expansion->delayed, 0);
}

/* The holds of a resource at all their delays; 0 if they are all of one train. */
static uint64_t count_delayed(const Options *options, HoldList list) {
    const uint32_t *train_of = options->roster->train_of;
    uint64_t count = 0;
    bool has_two_trains = false;
    for (uint32_t i = 0; i < list.count; i++) {
        count += options_most_steps(options, list.at[i].path) + 1;
        has_two_trains |= train_of[list.at[i].path] != train_of[list.at[0].path];
    }
    return has_two_trains ? count : 0;
}

/* The holds to expand. Adds the resources of one train to `needless`. */
static uint64_t count_all(const Holds *holds, const Options *options, Word *needless,
                          Context *context) {
    uint64_t total = 0;
    for (uint32_t resource = 0; resource < ids_count(holds->resources); resource++) {
        if (bitset_has(needless, resource))
            continue;
        uint64_t count = count_delayed(options, holds->on[resource]);
        if (!count)
            bitset_add(needless, resource);
        total += count;
        if (!context_work(context, 3 * (uint64_t)holds->on[resource].count))
            break;
    }
    return total;
}

/* The implied resources are looked for only if they can make the difference. */
bool expand_check_size(const Itineraries *itineraries, const Options *options, Context *context) {
    const Holds *holds = itineraries->holds;
    Pool pool = {.context = context};
    Word *needless = bitset_create(&pool, ids_count(holds->resources));
    if (needless && count_all(holds, options, needless, context) > MAX_ROWS &&
        (needless = implied_resources(itineraries, &pool)) &&
        count_all(holds, options, needless, context) > MAX_ROWS)
        context_fail(context, "there are more than the limit of 100 million holds, with each delay "
                              "of a hold counted as one. Give a larger delay_step or a smaller "
                              "max_delay, or split the table");
    pool_clear(&pool);
    return context_ok(context);
}

static bool make_room(Expansion *expansion, Word *needless, Pool *pool, Layout *layout) {
    uint64_t total = count_all(expansion->holds, expansion->options, needless, pool->context);
    return context_ok(pool->context) &&
           array_reserve(pool, &layout->uses, layout->uses.count + (size_t)total);
}

bool expand_into_cells(const Itineraries *itineraries, const Options *options, int64_t step,
                       Pool *pool, Layout *layout) {
    const Holds *holds = itineraries->holds;
    Expansion expansion = {holds, options, step, .scratch.context = pool->context};
    Word *needless = implied_resources(itineraries, &expansion.scratch);
    bool ok = needless && make_room(&expansion, needless, pool, layout) &&
              cells_create(&expansion.cells, &expansion.scratch, options, layout, pool);
    for (uint32_t resource = 0; ok && resource < ids_count(holds->resources); resource++)
        ok = bitset_has(needless, resource) || add_resource(&expansion, &holds->on[resource]);
    pool_clear(&expansion.scratch);
    return ok;
}
