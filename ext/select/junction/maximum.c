#include "select/junction/maximum.h"

#include "base/sort.h"
#include "conflict/junction/conditions.h"
#include "conflict/junction/constraint.h"
#include "select/junction/heaviest.h"

/* A heaviest set of disjoint paths in linear time, where a few busy switches decide everything.
 *
 * At most one path passes a vertex, and at most one runs for a train. So if each path is counted
 * under one vertex or its train, the heaviest under each add up to a bound. */

/* Vertices, and after them trains: the sets of which only one path can run. */
static uint32_t busiest_set(const Junction *junction, uint32_t path, uint32_t *size) {
    uint32_t train = junction->train_of[path], best = lists_count(&junction->through) + train;
    List along = lists_get(&junction->along, path);
    *size = junction->first_path[train + 1] - junction->first_path[train];
    for (uint32_t i = 0; i < along.count; i++) {
        uint32_t count = lists_get(&junction->through, along.at[i]).count;
        if (count > *size || (count == *size && along.at[i] < best)) {
            *size = count;
            best = along.at[i];
        }
    }
    return best;
}

/* Returns the bound, or -1 on failure. In `order`, the heaviest paths come first, and among those
 * the ones with the fewest shared vertices. */
static int64_t survey(const Junction *junction, const int64_t *weight, Pool *pool, Keyed *order) {
    int64_t bound = 0;
    int64_t *heaviest = pool_zeroed(
        pool, (size_t)lists_count(&junction->through) + junction->train_count, sizeof *heaviest);
    if (!heaviest)
        return -1;
    for (uint32_t path = 0; path < junction->path_count; path++) {
        uint32_t size, length = lists_get(&junction->along, path).count;
        int64_t *most = &heaviest[busiest_set(junction, path, &size)];
        bound = least(bound + greatest(0, weight[path] - *most), 2 * MAX_TOTAL_WEIGHT);
        *most = greatest(*most, weight[path]);
        order[path] = (Keyed){(int64_t)length << 32 | size, path};
        if (!context_work(pool->context, 10 + 5 * (uint64_t)length))
            return -1;
    }
    if (!sort_by_key(pool->context, order, junction->path_count, sizeof *order))
        return -1;
    for (uint32_t i = 0; i < junction->path_count; i++)
        order[i].key = -weight[order[i].index];
    return sort_by_key(pool->context, order, junction->path_count, sizeof *order) ? bound : -1;
}

/* Fills the empty set `chosen` greedily, and is true if that meets such a bound. */
static bool bottleneck_choose(const Junction *junction, const int64_t *weight, Pool *pool,
                              Word *chosen) {
    Keyed *keyed = pool_alloc(pool, junction->path_count, sizeof *keyed);
    uint32_t *order = pool_indices(pool, junction->path_count);
    int64_t bound = keyed && order ? survey(junction, weight, pool, keyed) : -1;
    Packing packing;
    if (bound < 0 || !junction_packing(junction, pool, &packing))
        return false;
    for (uint32_t path = 0; path < junction->path_count; path++) {
        order[path] = keyed[path].index;
        packing.items.weight[path] = weight[path];
    }
    return packing_fill(&packing, pool->context, order, chosen) &&
           items_weigh(&packing.items, chosen) == least(bound, items_bound(&packing.items));
}

/* One run of a method. */
typedef struct {
    const Task *task;
    const Site *site;
    Budget *budget;
    Text *objection;
    Word *chosen; /* items */
} MethodAttempt;

typedef struct {
    Method method;
    const Site *site;
    bool is_named;
    bool (*solve)(const MethodAttempt *attempt, List paths); /* true if it chose an optimum */
} OwnMethod;

static uint32_t item_of(const Task *task, uint32_t path) {
    return task->item_of[task->options->first[path]];
}

static bool choose_in_order(const MethodAttempt *attempt, List paths, bool as_chords, Pool *pool) {
    const Task *task = attempt->task;
    Junction junction;
    ConflictMatrix order;
    if (!junction_create(&junction, pool, attempt->site, paths) ||
        (as_chords ? find_chord_order : find_transitive_order)(
            &order, pool, &junction, attempt->budget, attempt->objection) != VERDICT_YES)
        return false;
    int64_t *weight = pool_alloc(pool, paths.count, sizeof *weight);
    List found = {pool_indices(pool, paths.count), 0};
    for (uint32_t path = 0; weight && path < paths.count; path++)
        weight[path] = task->items->weight[item_of(task, paths.at[path])];
    bool ok = weight && found.at && heaviest_in_order(&order, weight, attempt->budget, &found);
    for (uint32_t i = 0; i < found.count; i++)
        bitset_add(attempt->chosen, item_of(task, paths.at[found.at[i]]));
    return ok;
}

static bool choose_chains(const MethodAttempt *attempt, List paths) {
    const uint32_t *train_of = attempt->site->routes->roster->train_of;
    Pool pool = {.context = attempt->budget->context};
    Lists parts;
    bool ok = junction_split(&parts, attempt->task->pool, attempt->site, paths);
    for (uint32_t i = 0; ok && i < lists_count(&parts); i++) {
        List part = lists_get(&parts, i);
        if (train_of[part.at[0]] == train_of[part.at[part.count - 1]])
            bitset_add(attempt->chosen, item_of(attempt->task, part.at[0])); /* its heaviest */
        else
            ok = choose_in_order(attempt, part, false, &pool);
        pool_clear(&pool);
    }
    return ok;
}

static bool choose_chords(const MethodAttempt *attempt, List paths) {
    return choose_in_order(attempt, paths, true, attempt->task->pool);
}

static bool choose_greedily(const MethodAttempt *attempt, List paths) {
    Junction junction;
    return junction_create(&junction, attempt->task->pool, attempt->site, paths) &&
           bottleneck_choose(&junction, attempt->task->items->weight, attempt->task->pool,
                             attempt->chosen);
}

static bool run(const Method *method, const Task *task, Incumbent *incumbent, Text *objection) {
    const OwnMethod *own = (const OwnMethod *)method;
    List paths = {pool_indices(task->pool, task->items->count), task->items->count};
    Word *chosen = bitset_create(task->pool, paths.count);
    if (!paths.at || !chosen)
        return false;
    for (uint32_t item = 0; item < paths.count; item++)
        paths.at[item] = task->options->path_of[task->option_of[item]];
    Budget budget = own->is_named ? budget_lend(task->budget, UINT64_MAX)
                                  : lend_for_conditions(task->budget, own->site);
    if (own->solve(&(MethodAttempt){task, own->site, &budget, objection, chosen}, paths)) {
        incumbent_offer(incumbent, task->items, chosen, items_weigh(task->items, chosen));
        incumbent->bound = incumbent->value;
    } else if (!own->is_named && !objection->bytes.count) {
        /* Where all weights are 0, the empty answer would otherwise pass for this method's. */
        text_add_string(objection, "it proved nothing");
    }
    budget_return(task->budget, &budget);
    return context_ok(task->pool->context);
}

/* Puts a method before those that the problem has. */
static bool add_method(Problem *problem, Pool *pool, OwnMethod method, const char *wanted) {
    OwnMethod *kept = pool_alloc(pool, 1, sizeof *kept);
    if (!kept)
        return false;
    *kept = method;
    kept->is_named = strcmp(wanted, method.method.name) == 0;
    kept->method.run = run;
    kept->method.next = problem->methods;
    problem->methods = &kept->method;
    return true;
}

/* The terminals tell which condition is the likelier to hold. */
static bool add_methods(Problem *problem, Pool *pool, const Site *site, const char *wanted) {
    OwnMethod chains = {.method.name = "sep_dp", .site = site, .solve = choose_chains};
    OwnMethod chords = {.method.name = "circle", .site = site, .solve = choose_chords};
    OwnMethod greedy = {.method.name = "greedy", .site = site, .solve = choose_greedily};
    bool chords_first = site->chords && !site->entry;
    return add_method(problem, pool, chords_first ? chains : chords, wanted) &&
           add_method(problem, pool, chords_first ? chords : chains, wanted) &&
           (site->routes->roster->path_count < MANY_PATHS ||
            add_method(problem, pool, greedy, wanted));
}

/* By entry where there are entries, and otherwise as a sweep meets them. */
static const int64_t *order_trains(const Site *site, Pool *pool, Pool *scratch) {
    const Roster *roster = site->routes->roster;
    int64_t *start = pool_alloc(pool, roster_train_count(roster), sizeof *start);
    List paths;
    Lists parts = {0};
    if (!start || (!site->entry && !(routes_list(site->routes, scratch, false, &paths) &&
                                     junction_split(&parts, scratch, site, paths))))
        return NULL;
    for (uint32_t i = 0; i < parts.items.count; i++)
        start[roster->train_of[parts.items.at[i]]] = i;
    for (uint32_t path = 0; site->entry && path < roster->path_count; path++)
        start[roster->train_of[path]] = site->entry[path];
    return start;
}

bool maximum_ask(Problem *problem, Pool *pool, const Site *site, const char *method) {
    Pool scratch = {.context = pool->context};
    Options *options = pool_alloc(pool, 1, sizeof *options);
    *problem = (Problem){options, disjointness_constraint(pool, site->routes),
                         .start = order_trains(site, pool, &scratch)};
    pool_clear(&scratch);
    return context_ok(pool->context) && options_create(options, pool, site->routes->roster, NULL) &&
           add_methods(problem, pool, site, method);
}
