#include "packing/decompose/lagrangian.h"

#include "base/integers.h"
#include "packing/decompose/weight_split.h"
#include "search/subtasks.h"

struct Zones {
    Split split;
    unsigned whole_shift; /* of the relaxation's tariff */
    uint64_t *claims;
    double ticks_per_claim;
};

Zones *zones_create(Pool *pool, const Relaxation *relaxation, const Incumbent *incumbent,
                    uint32_t most_groups, size_t most_bytes, Budget *budget) {
    Zones *zones = pool_zeroed(pool, 1, sizeof *zones);
    if (!zones)
        return NULL;
    zones->whole_shift = relaxation->tariff.shift;
    if (split_create(&zones->split, pool, relaxation, incumbent, most_groups, most_bytes, budget))
        zones->claims = pool_alloc(pool, zones->split.count, sizeof *zones->claims);
    if (zones->claims)
        return zones;
    zones_free(zones, pool);
    return NULL;
}

static bool search_zone(void *argument, uint32_t index, Solver *solver) {
    const Zones *zones = argument;
    Zone *zone = &zones->split.zones[index];
    uint64_t ticks = (uint64_t)((double)zones->claims[index] * zones->ticks_per_claim);
    zone->pool.context = solver->budget.context;
    return incumbent_is_proved(&zone->incumbent) ||
           tree_run(zone->tree, &zone->incumbent, ticks, solver);
}

bool zones_run(Zones *zones, Incumbent *incumbent, uint64_t ticks, Solver *solver) {
    uint64_t all_claims = 1;
    for (uint32_t i = 0; i < zones->split.count; i++) {
        const Zone *zone = &zones->split.zones[i];
        zones->claims[i] = incumbent_is_proved(&zone->incumbent) ? 0 : zone->graph.items.count;
        all_claims += zones->claims[i];
    }
    zones->ticks_per_claim = (double)ticks / (double)all_claims;
    if (!subtasks_run(solver, zones->split.count, zones->claims, search_zone, zones))
        return false;
    incumbent_tighten(incumbent, zones_bound(zones) >> zones->whole_shift);
    return true;
}

int64_t zones_bound(const Zones *zones) {
    int64_t sum = 0;
    for (uint32_t i = 0; i < zones->split.count; i++)
        sum = least(sum + zones->split.zones[i].incumbent.bound,
                    MAX_TOTAL_WEIGHT >> (zones->whole_shift - zones->split.shift));
    return sum << (zones->whole_shift - zones->split.shift);
}

bool zones_are_spent(const Zones *zones, const Incumbent *incumbent) {
    double open = 0,
           gap = (double)(incumbent->bound - incumbent->value) * (1 << zones->split.shift);
    for (uint32_t i = 0; i < zones->split.count; i++)
        open +=
            (double)(zones->split.zones[i].incumbent.bound - zones->split.zones[i].incumbent.value);
    return open <= gap / 8;
}

void zones_free(Zones *zones, Pool *pool) {
    for (uint32_t i = 0; zones && i < zones->split.count; i++) {
        zones->split.zones[i].pool.context = pool->context;
        pool_clear(&zones->split.zones[i].pool);
    }
    if (zones) {
        pool_free(pool, zones->split.zones);
        pool_free(pool, zones->claims);
    }
    pool_free(pool, zones);
}
