#include "select/junction/conflict_optimiser.h"

#include <string.h>

#include "base/random.h"

typedef struct {
    uint32_t path, round;
    uint64_t weight;
    uint64_t counted; /* for which look at a path, last */
} Train;

typedef struct {
    const Junction *junction;
    uint32_t round_count;
    uint64_t *random;
    Train *trains;
    uint32_t *holders;              /* the placed trains at each vertex, laid out like `through` */
    uint32_t *holder_count;         /* by vertex */
    uint32_t *queue, head, waiting; /* a ring */
    uint64_t *cost;                 /* by round */
    uint64_t looks, work;
} Shuffle;

static List holders_of(const Shuffle *shuffle, uint32_t vertex) {
    const Lists *through = &shuffle->junction->through;
    return (List){shuffle->holders + (lists_get(through, vertex).at - through->items.at),
                  shuffle->holder_count[vertex]};
}

static void wait_in_line(Shuffle *shuffle, uint32_t train) {
    shuffle->queue[(shuffle->head + shuffle->waiting++) % shuffle->junction->train_count] = train;
}

static void hold(Shuffle *shuffle, uint32_t train) {
    List along = lists_get(&shuffle->junction->along, shuffle->trains[train].path);
    for (uint32_t i = 0; i < along.count; i++)
        holders_of(shuffle, along.at[i]).at[shuffle->holder_count[along.at[i]]++] = train;
}

static void push_out(Shuffle *shuffle, uint32_t train) {
    List along = lists_get(&shuffle->junction->along, shuffle->trains[train].path);
    for (uint32_t i = 0; i < along.count; i++) {
        List holders = holders_of(shuffle, along.at[i]);
        uint32_t place = 0;
        while (holders.at[place] != train)
            place++;
        holders.at[place] = holders.at[--shuffle->holder_count[along.at[i]]];
        shuffle->work += 8 + place;
    }
    shuffle->trains[train].weight++;
    wait_in_line(shuffle, train);
}

static void clear_the_way(Shuffle *shuffle, uint32_t path, uint32_t round) {
    List along = lists_get(&shuffle->junction->along, path);
    for (uint32_t i = 0; i < along.count; i++) {
        List holders = holders_of(shuffle, along.at[i]);
        uint32_t place = 0;
        while (place < holders.count && shuffle->trains[holders.at[place]].round != round)
            place++;
        if (place < holders.count)
            push_out(shuffle, holders.at[place]);
        shuffle->work += 8 + place;
    }
}

static void price_rounds(Shuffle *shuffle, uint32_t path) {
    List along = lists_get(&shuffle->junction->along, path);
    uint64_t look = ++shuffle->looks, *cost = shuffle->cost;
    memset(cost, 0, shuffle->round_count * sizeof *cost);
    for (uint32_t i = 0; i < along.count; i++) {
        List holders = holders_of(shuffle, along.at[i]);
        for (uint32_t k = 0; k < holders.count; k++) {
            Train *holder = &shuffle->trains[holders.at[k]];
            cost[holder->round] += holder->counted == look ? 0 : holder->weight;
            holder->counted = look;
        }
        shuffle->work += 6 + 2 * (uint64_t)holders.count;
    }
    shuffle->work += 20 + 3 * (uint64_t)shuffle->round_count;
}

/* Each cost is blurred by up to a quarter, so that the search does not go round in circles. */
static void place_next(Shuffle *shuffle) {
    const Junction *junction = shuffle->junction;
    uint32_t number = shuffle->queue[shuffle->head];
    Train *train = &shuffle->trains[number];
    uint64_t lowest = UINT64_MAX;
    shuffle->head = (shuffle->head + 1) % junction->train_count;
    shuffle->waiting--;
    for (uint32_t path = junction->first_path[number];
         lowest && path < junction->first_path[number + 1]; path++) {
        price_rounds(shuffle, path);
        for (uint32_t round = 0; round < shuffle->round_count; round++) {
            uint64_t cost = shuffle->cost[round] * (256 + random_below(shuffle->random, 64));
            if (cost < lowest) {
                lowest = cost;
                train->path = path;
                train->round = round;
            }
        }
    }
    clear_the_way(shuffle, train->path, train->round);
    hold(shuffle, number);
}

/* The rounds from `round_count` on are given up, after the smallest has changed places with the
 * last. */
static bool begin(Shuffle *shuffle, const RoundPlan *plan, Pool *pool) {
    uint32_t *size = pool_zeroed(pool, plan->count, sizeof *size), smallest = 0;
    if (!size)
        return false;
    for (uint32_t train = 0; train < shuffle->junction->train_count; train++)
        size[plan->round[train]]++;
    for (uint32_t round = 0; round < plan->count; round++)
        smallest = size[round] < size[smallest] ? round : smallest;
    for (uint32_t train = 0; train < shuffle->junction->train_count; train++) {
        uint32_t round = plan->round[train] + 1 == plan->count ? smallest : plan->round[train];
        shuffle->trains[train] = (Train){plan->path[train], round, 1, 0};
        if (plan->round[train] == smallest || round >= shuffle->round_count)
            wait_in_line(shuffle, train);
        else
            hold(shuffle, train);
    }
    shuffle->work = 1000 + 6 * junction_size(shuffle->junction);
    return true;
}

static bool search(Shuffle *shuffle, Budget *budget) {
    while (budget_spend(budget, shuffle->work) && shuffle->waiting) {
        shuffle->work = 0;
        place_next(shuffle);
    }
    return !shuffle->waiting;
}

bool reshuffle(RoundPlan *plan, uint32_t count, Budget *budget, uint64_t *random) {
    const Junction *junction = plan->junction;
    Pool pool = {.context = budget->context};
    Shuffle shuffle = {
        junction,
        count,
        .trains = pool_alloc(&pool, junction->train_count, sizeof(Train)),
        .holders = pool_alloc(&pool, junction->through.items.count, sizeof(uint32_t)),
        .holder_count = pool_zeroed(&pool, lists_count(&junction->through), sizeof(uint32_t)),
        .queue = pool_indices(&pool, junction->train_count),
        .cost = pool_alloc(&pool, count, sizeof(uint64_t)),
    };
    shuffle.random = random;
    bool found =
        context_ok(pool.context) && begin(&shuffle, plan, &pool) && search(&shuffle, budget);
    for (uint32_t train = 0; found && train < junction->train_count; train++) {
        plan->path[train] = shuffle.trains[train].path;
        plan->round[train] = shuffle.trains[train].round;
    }
    plan_count_rounds(plan);
    pool_clear(&pool);
    return found;
}
