#include "packing/heuristic/iterated_search.h"

#include "base/integers.h"
#include "base/random.h"

enum { LONGEST_PATH = 64, KICK_DOUBLINGS = 8, MOST_MEAN_DEGREE = 100, MOST_PAIRS = 32 << 20 };

#define NOISE 0.4 /* of the weight of the item that a path has just ejected */

/* The blockers of an item are the chosen ones that exclude it. */
typedef struct {
    int64_t gain;         /* its weight less theirs */
    uint32_t blockers;    /* how many, */
    uint32_t blocker_xor; /* and their numbers, joined by exclusive or */
} Standing;

typedef struct {
    const int64_t *weight;
    Incumbent *incumbent;
    Pool pool;
    Lists excluded; /* by item */
    Standing *standings;
    uint32_t *barred; /* by item: the last path that it could not join */
    uint32_t path_number;
    uint32_t forced; /* the item of the kick, which stays; or NONE */
    List pending;    /* the items to look at */
    bool *is_pending;
    Indices flipped; /* since the kick */
    uint64_t random, work;
} IteratedSearch;

static bool is_chosen(const IteratedSearch *search, uint32_t item) {
    return bitset_has(search->incumbent->chosen, item);
}

static void flip(IteratedSearch *search, uint32_t item) {
    List excluded = lists_get(&search->excluded, item);
    int sign = is_chosen(search, item) ? -1 : 1;
    int64_t weight = sign * search->weight[item];
    search->incumbent->chosen[item / 64] ^= (Word)1 << item % 64;
    search->incumbent->value += weight;
    for (uint32_t i = 0; i < excluded.count; i++) {
        Standing *standing = &search->standings[excluded.at[i]];
        standing->gain -= weight;
        standing->blockers += (uint32_t)sign;
        standing->blocker_xor ^= item;
    }
    search->work += 15 + 2 * (uint64_t)excluded.count;
}

static void wake(IteratedSearch *search, uint32_t item) {
    search->pending.at[search->pending.count] = item;
    search->pending.count += !search->is_pending[item];
    search->is_pending[item] = true;
}

/* Without memory for the record nothing changes, and the search ends. */
static bool flip_on_record(IteratedSearch *search, uint32_t item) {
    if (!array_push(&search->pool, &search->flipped, item))
        return false;
    flip(search, item);
    return true;
}

static bool eject(IteratedSearch *search, uint32_t item) {
    List excluded = lists_get(&search->excluded, item);
    for (uint32_t i = 0; i < excluded.count; i++)
        wake(search, excluded.at[i]);
    search->work += 2 * (uint64_t)excluded.count;
    return flip_on_record(search, item);
}

static bool push(IteratedSearch *search, uint32_t item) {
    const Standing *standing = &search->standings[item];
    List excluded = lists_get(&search->excluded, item);
    for (uint32_t i = 0; standing->blockers > 1; i++, search->work += 2)
        if (is_chosen(search, excluded.at[i]) && !eject(search, excluded.at[i]))
            return false;
    return (!standing->blockers || eject(search, standing->blocker_xor)) &&
           flip_on_record(search, item);
}

static bool may_push(IteratedSearch *search, uint32_t item) {
    if (search->forced == NONE || !search->standings[item].blockers)
        return true;
    List excluded = lists_get(&search->excluded, item);
    search->work += excluded.count;
    for (uint32_t i = 0; i < excluded.count; i++)
        if (excluded.at[i] == search->forced)
            return false;
    return true;
}

/* An item that comes in, and the one that then goes, or NONE. */
typedef struct {
    uint32_t in, out;
    int64_t gain;
} PathLink;

/* The best, given some noise, of the items that `freed` and at most one other are in the way of. */
static PathLink next_link(IteratedSearch *search, uint32_t freed) {
    List excluded = lists_get(&search->excluded, freed);
    PathLink best = {NONE, NONE, 0};
    double noise = NOISE * (double)search->weight[freed] + 1, highest = 0;
    search->work += 20 + 3 * (uint64_t)excluded.count;
    for (uint32_t i = 0; i < excluded.count; i++) {
        uint32_t item = excluded.at[i];
        Standing standing = search->standings[item];
        if (standing.blockers > 2 || search->barred[item] == search->path_number)
            continue;
        PathLink link = {item, standing.blocker_xor ^ freed, standing.gain + search->weight[freed]};
        if (standing.blockers == 1 || search->barred[link.out] == search->path_number)
            link = (PathLink){item, NONE, search->weight[item]};
        else if (link.out == search->forced)
            continue;
        double rank = (double)link.gain + noise * random_fraction(&search->random);
        if (best.in == NONE || rank > highest) {
            best = link;
            highest = rank;
        }
        search->work += 15;
    }
    return best;
}

/* From an item with one blocker. Takes the best part of the path if that gains, and else with
 * `insists` all of it. Among chosen items, those that the path ejects are the barred ones. */
static bool follow_path(IteratedSearch *search, uint32_t item, bool insists) {
    uint32_t path[LONGEST_PATH], length = 0, best_length = 0;
    PathLink link = {item, search->standings[item].blocker_xor, search->standings[item].gain};
    if (link.out == search->forced)
        return true;
    search->path_number++;
    for (int64_t gain = 0, best = 0; link.in != NONE; link = next_link(search, link.out)) {
        path[length++] = link.in;
        gain += link.gain;
        best_length = gain > best ? length : best_length;
        best = greatest(best, gain);
        if (link.out == NONE || length == LONGEST_PATH)
            break;
        List excluded = lists_get(&search->excluded, link.in);
        search->barred[link.in] = search->path_number;
        for (uint32_t i = 0; i < excluded.count; i++)
            search->barred[excluded.at[i]] = search->path_number;
        search->work += 10 + excluded.count;
    }
    length = best_length || !insists ? best_length : length;
    for (uint32_t i = 0; i < length; i++)
        if (!push(search, path[i]))
            return false;
    return true;
}

static bool descend(IteratedSearch *search, Budget *budget) {
    List *pending = &search->pending;
    bool ok = true;
    while (ok && pending->count) {
        uint32_t place = random_below(&search->random, pending->count), item = pending->at[place];
        const Standing *standing = &search->standings[item];
        pending->at[place] = pending->at[--pending->count];
        search->is_pending[item] = false;
        search->work += 10;
        if (is_chosen(search, item) || (standing->gain <= 0 && standing->blockers != 1))
            continue;
        ok = standing->gain > 0 ? !may_push(search, item) || push(search, item)
                                : follow_path(search, item, false);
        ok = budget_spend(budget, search->work) && ok;
        search->work = 0;
    }
    return ok;
}

static bool force(IteratedSearch *search, uint32_t item) {
    return is_chosen(search, item) ? eject(search, item) : push(search, item);
}

/* It spreads until some items are pending, few or many by chance. */
static bool kick(IteratedSearch *search, uint32_t item) {
    const List *pending = &search->pending;
    uint32_t size = 1U << random_below(&search->random, KICK_DOUBLINGS);
    int64_t before = search->incumbent->value;
    search->forced = NONE;
    search->work += 50;
    if (search->standings[item].blockers == 1 && random_below(&search->random, 2))
        return follow_path(search, item, true);
    bool ok = force(search, item);
    for (uint32_t left = size; ok && left && pending->count && pending->count < size &&
                               search->incumbent->value <= before;
         left--)
        ok = force(search, pending->at[random_below(&search->random, pending->count)]);
    search->forced = is_chosen(search, item) ? item : NONE;
    return ok;
}

static bool list_excluded(IteratedSearch *search, const Graph *graph, uint32_t item) {
    Run siblings = graph_siblings(graph, item);
    for (BitWalk walk = bit_walk(graph_rivals(graph, item), NULL); bit_walk_next(&walk);)
        if (!lists_add(&search->excluded, &search->pool, walk.bit))
            return false;
    for (uint32_t other = siblings.first; other < siblings.end; other++)
        if (other != item && !lists_add(&search->excluded, &search->pool, other))
            return false;
    return lists_close(&search->excluded, &search->pool);
}

/* False also if the budget ends. */
static bool begin(IteratedSearch *search, const Graph *graph, Budget *budget) {
    uint32_t count = graph->items.count;
    search->standings = pool_alloc(&search->pool, count, sizeof *search->standings);
    search->barred = pool_zeroed(&search->pool, count, sizeof *search->barred);
    search->pending.at = pool_alloc(&search->pool, (size_t)count + 1, sizeof(uint32_t));
    search->is_pending = pool_zeroed(&search->pool, count, sizeof(bool));
    if (!context_ok(budget->context) || !array_reserve(&search->pool, &search->excluded.items, 1U))
        return false;
    for (uint32_t item = 0; item < count; item++) {
        if (!list_excluded(search, graph, item))
            return false;
        List excluded = lists_get(&search->excluded, item);
        Standing standing = {search->weight[item], 0, 0};
        for (uint32_t i = 0; i < excluded.count; i++)
            if (is_chosen(search, excluded.at[i]))
                standing = (Standing){standing.gain - search->weight[excluded.at[i]],
                                      standing.blockers + 1, standing.blocker_xor ^ excluded.at[i]};
        search->standings[item] = standing;
        wake(search, item);
        if (!budget_spend(budget, 30 + 8 * (uint64_t)excluded.count))
            return false;
    }
    return true;
}

bool iterated_search_suits(const Graph *graph) {
    uint64_t pairs = 0;
    for (size_t i = 0; i < graph->rivals.bits.count; i++)
        pairs += bit_count(graph->rivals.bits.at[i]);
    for (uint32_t group = 0; group < graph->items.group_count; group++) {
        uint64_t size = graph->items.first[group + 1] - graph->items.first[group];
        pairs += size * (size - 1);
    }
    return pairs <= (uint64_t)least((int64_t)graph->items.count * MOST_MEAN_DEGREE, MOST_PAIRS);
}

bool iterated_search_run(Solver *solver, const Graph *graph, Incumbent *incumbent) {
    Budget *budget = &solver->budget;
    IteratedSearch search = {graph->items.weight,
                             incumbent,
                             {.context = budget->context},
                             .forced = NONE,
                             .random = random_next(&solver->random)};
    bool goes_on = begin(&search, graph, budget) && descend(&search, budget);
    uint64_t kicks = 0;
    for (; goes_on && !incumbent_is_proved(incumbent); kicks++, search.work = 0) {
        int64_t before = incumbent->value;
        search.flipped.count = 0;
        goes_on = kick(&search, random_below(&search.random, graph->items.count)) &&
                  descend(&search, budget);
        for (bool has_lost = incumbent->value < before; has_lost && search.flipped.count;)
            flip(&search, search.flipped.at[--search.flipped.count]);
        goes_on = budget_spend(budget, search.work) && goes_on;
    }
    search_count(budget->context, COUNTER_KICKS, kicks);
    pool_clear(&search.pool);
    return context_ok(budget->context);
}
