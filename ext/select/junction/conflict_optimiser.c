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
} ConflictOptimiser;

static List holders_of(const ConflictOptimiser *optimiser, uint32_t vertex) {
    const Lists *through = &optimiser->junction->through;
    return (List){optimiser->holders + (lists_get(through, vertex).at - through->items.at),
                  optimiser->holder_count[vertex]};
}

static void wait_in_line(ConflictOptimiser *optimiser, uint32_t train) {
    optimiser->queue[(optimiser->head + optimiser->waiting++) % optimiser->junction->train_count] =
        train;
}

static void hold(ConflictOptimiser *optimiser, uint32_t train) {
    List along = lists_get(&optimiser->junction->along, optimiser->trains[train].path);
    for (uint32_t i = 0; i < along.count; i++)
        holders_of(optimiser, along.at[i]).at[optimiser->holder_count[along.at[i]]++] = train;
}

static void push_out(ConflictOptimiser *optimiser, uint32_t train) {
    List along = lists_get(&optimiser->junction->along, optimiser->trains[train].path);
    for (uint32_t i = 0; i < along.count; i++) {
        List holders = holders_of(optimiser, along.at[i]);
        uint32_t place = 0;
        while (holders.at[place] != train)
            place++;
        holders.at[place] = holders.at[--optimiser->holder_count[along.at[i]]];
        optimiser->work += 8 + place;
    }
    optimiser->trains[train].weight++;
    wait_in_line(optimiser, train);
}

static void clear_the_way(ConflictOptimiser *optimiser, uint32_t path, uint32_t round) {
    List along = lists_get(&optimiser->junction->along, path);
    for (uint32_t i = 0; i < along.count; i++) {
        List holders = holders_of(optimiser, along.at[i]);
        uint32_t place = 0;
        while (place < holders.count && optimiser->trains[holders.at[place]].round != round)
            place++;
        if (place < holders.count)
            push_out(optimiser, holders.at[place]);
        optimiser->work += 8 + place;
    }
}

static void price_rounds(ConflictOptimiser *optimiser, uint32_t path) {
    List along = lists_get(&optimiser->junction->along, path);
    uint64_t look = ++optimiser->looks, *cost = optimiser->cost;
    memset(cost, 0, optimiser->round_count * sizeof *cost);
    for (uint32_t i = 0; i < along.count; i++) {
        List holders = holders_of(optimiser, along.at[i]);
        for (uint32_t k = 0; k < holders.count; k++) {
            Train *holder = &optimiser->trains[holders.at[k]];
            cost[holder->round] += holder->counted == look ? 0 : holder->weight;
            holder->counted = look;
        }
        optimiser->work += 6 + 2 * (uint64_t)holders.count;
    }
    optimiser->work += 20 + 3 * (uint64_t)optimiser->round_count;
}

/* Each cost is blurred by up to a quarter, so that the search does not go round in circles. */
static void place_next(ConflictOptimiser *optimiser) {
    const Junction *junction = optimiser->junction;
    uint32_t number = optimiser->queue[optimiser->head];
    Train *train = &optimiser->trains[number];
    uint64_t lowest = UINT64_MAX;
    optimiser->head = (optimiser->head + 1) % junction->train_count;
    optimiser->waiting--;
    for (uint32_t path = junction->first_path[number];
         lowest && path < junction->first_path[number + 1]; path++) {
        price_rounds(optimiser, path);
        for (uint32_t round = 0; round < optimiser->round_count; round++) {
            uint64_t cost = optimiser->cost[round] * (256 + random_below(optimiser->random, 64));
            if (cost < lowest) {
                lowest = cost;
                train->path = path;
                train->round = round;
            }
        }
    }
    clear_the_way(optimiser, train->path, train->round);
    hold(optimiser, number);
}

/* The rounds from `round_count` on are given up, after the smallest has changed places with the
 * last. */
static bool begin(ConflictOptimiser *optimiser, const RoundPlan *plan, Pool *pool) {
    uint32_t *size = pool_zeroed(pool, plan->count, sizeof *size), smallest = 0;
    if (!size)
        return false;
    for (uint32_t train = 0; train < optimiser->junction->train_count; train++)
        size[plan->round[train]]++;
    for (uint32_t round = 0; round < plan->count; round++)
        smallest = size[round] < size[smallest] ? round : smallest;
    for (uint32_t train = 0; train < optimiser->junction->train_count; train++) {
        uint32_t round = plan->round[train] + 1 == plan->count ? smallest : plan->round[train];
        optimiser->trains[train] = (Train){plan->path[train], round, 1, 0};
        if (plan->round[train] == smallest || round >= optimiser->round_count)
            wait_in_line(optimiser, train);
        else
            hold(optimiser, train);
    }
    optimiser->work = 1000 + 6 * junction_size(optimiser->junction);
    return true;
}

static bool search(ConflictOptimiser *optimiser, Budget *budget) {
    while (budget_spend(budget, optimiser->work) && optimiser->waiting) {
        optimiser->work = 0;
        place_next(optimiser);
    }
    return !optimiser->waiting;
}

bool conflict_optimiser_run(RoundPlan *plan, uint32_t count, Budget *budget, uint64_t *random) {
    const Junction *junction = plan->junction;
    Pool pool = {.context = budget->context};
    ConflictOptimiser optimiser = {
        junction,
        count,
        .trains = pool_alloc(&pool, junction->train_count, sizeof(Train)),
        .holders = pool_alloc(&pool, junction->through.items.count, sizeof(uint32_t)),
        .holder_count = pool_zeroed(&pool, lists_count(&junction->through), sizeof(uint32_t)),
        .queue = pool_indices(&pool, junction->train_count),
        .cost = pool_alloc(&pool, count, sizeof(uint64_t)),
    };
    optimiser.random = random;
    bool found =
        context_ok(pool.context) && begin(&optimiser, plan, &pool) && search(&optimiser, budget);
    for (uint32_t train = 0; found && train < junction->train_count; train++) {
        plan->path[train] = optimiser.trains[train].path;
        plan->round[train] = optimiser.trains[train].round;
    }
    plan_count_rounds(plan);
    pool_clear(&pool);
    return found;
}
