#include "packing/exact/restarts.h"

#include "base/integers.h"

enum {
    FIRST_ZONE_SIZE = 96,
    FIRST_TURNS = 3,
    TREE_BYTES = 192 << 20 /* for the trees of all parts together, and again for their zones */
};

static size_t bytes_for(const Solver *solver, const Items *items) {
    return (size_t)((uint64_t)TREE_BYTES * items->count /
                    (uint64_t)greatest(solver->item_count, items->count));
}

static bool has_room_for_zones(const Items *items, uint32_t zone_size) {
    return 3 * (uint64_t)zone_size < 2 * (uint64_t)items->group_count;
}

bool forest_is_long(const Items *items) {
    return has_room_for_zones(items, FIRST_ZONE_SIZE);
}

/* Whether the tree has closed that part of the gap at its root. */
static bool has_closed(const Forest *forest, const Prices *prices, const Incumbent *incumbent,
                       int part) {
    int64_t gap = forest->root_bound - (incumbent->value << prices->relaxation.tariff.shift);
    return forest->tree && forest->root_bound - tree_bound(forest->tree) > gap / part;
}

/* Whether the gap is less than that part of what a group weighs on average. */
static bool is_within_a_group(const Items *items, const Incumbent *incumbent, int part) {
    return incumbent->bound - incumbent->value < incumbent->bound / items->group_count / part;
}

/* A dive takes a node for each group, so on a long graph it pays only if little is to be gained. */
static bool is_worth_an_early_turn(const Forest *forest, const Items *items,
                                   const Incumbent *incumbent) {
    if (forest_is_long(items))
        return forest->turns < FIRST_TURNS && is_within_a_group(items, incumbent, 1);
    return forest->turns < FIRST_TURNS || is_within_a_group(items, incumbent, 3);
}

bool forest_is_promising(const Forest *forest, const Prices *prices, const Incumbent *incumbent) {
    bool is_near = incumbent->bound - incumbent->value < incumbent->bound / 20;
    if (forest->is_mature)
        return is_near || has_closed(forest, prices, incumbent, 4);
    if (is_worth_an_early_turn(forest, &prices->relaxation.graph->items, incumbent))
        return true;
    bool is_ahead = has_closed(forest, prices, incumbent, 3) &&
                    tree_bound(forest->tree) < prices_best(prices)->total;
    return is_ahead || (prices->is_stalled && is_near);
}

static bool plant(Forest *forest, const Relaxation *root, int64_t granule, bool probes,
                  const Solver *solver) {
    const Items *items = &root->graph->items;
    pool_clear(&forest->pool);
    forest->root_bound = root->tariff.total;
    forest->tree =
        tree_create(&forest->pool, root, (Worth){items->weight, granule}, bytes_for(solver, items));
    return forest->tree && (!probes || tree_plan_probes(forest->tree, root));
}

/* Zones that are spent give way to larger ones. */
static bool renew_zones(Forest *forest, const Relaxation *root, const Incumbent *incumbent,
                        Solver *solver) {
    if (forest->zones && zones_are_spent(forest->zones, incumbent)) {
        zones_free(forest->zones, &forest->zones_pool);
        forest->zones = NULL;
        forest->zone_size += forest->zone_size / 2;
    }
    if (!forest->zones && has_room_for_zones(&root->graph->items, forest->zone_size))
        forest->zones = zones_create(&forest->zones_pool, root, incumbent, forest->zone_size,
                                     bytes_for(solver, &root->graph->items), &solver->budget);
    return context_ok(solver->budget.context);
}

/* A tree that is getting through is left standing. One that the prices have overtaken near the end
 * starts again from them. */
static bool prepare(Forest *forest, const Prices *prices, const Incumbent *incumbent,
                    Solver *solver) {
    const Relaxation *root = &prices->relaxation;
    bool matures = prices->is_stalled && !forest->is_mature &&
                   !(has_closed(forest, prices, incumbent, 2) &&
                     forest_is_promising(forest, prices, incumbent));
    if (matures) {
        forest->is_mature = true;
        forest->zone_size = FIRST_ZONE_SIZE;
    }
    bool is_behind =
        !forest->tree || (!forest->is_mature && tree_bound(forest->tree) > root->tariff.total &&
                          is_within_a_group(&root->graph->items, incumbent, 3));
    if ((matures || is_behind) && !plant(forest, root, incumbent->granule,
                                         matures && !forest_is_long(&root->graph->items), solver))
        return false;
    return !forest->is_mature || renew_zones(forest, root, incumbent, solver);
}

static bool share_out(Forest *forest, const Prices *prices, Incumbent *incumbent, uint64_t ticks,
                      Solver *solver) {
    if (!forest->zones)
        return tree_run(forest->tree, incumbent, ticks, solver);
    bool tree_leads = tree_bound(forest->tree) < zones_bound(forest->zones) &&
                      has_closed(forest, prices, incumbent, 4);
    uint64_t for_tree = tree_leads ? ticks - ticks / 8 : ticks / 32;
    return zones_run(forest->zones, incumbent, ticks - for_tree, solver) &&
           tree_run(forest->tree, incumbent, for_tree, solver);
}

bool forest_run(Forest *forest, const Prices *prices, Incumbent *incumbent, uint64_t ticks,
                Solver *solver) {
    forest->pool.context = forest->zones_pool.context = solver->budget.context;
    forest->turns++;
    return prepare(forest, prices, incumbent, solver) &&
           share_out(forest, prices, incumbent, ticks, solver);
}

void forest_free(Forest *forest, Context *context) {
    forest->pool.context = forest->zones_pool.context = context;
    zones_free(forest->zones, &forest->zones_pool);
    pool_clear(&forest->zones_pool);
    pool_clear(&forest->pool);
    *forest = (Forest){.tree = NULL};
}
