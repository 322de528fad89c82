#include "dispatch/exact/trail.h"

static bool add_view(IntegerTrail *trail, int64_t bound) {
    return array_push(trail->pool, &trail->bound, bound) &&
           array_push(trail->pool, &trail->root, bound) &&
           array_push(trail->pool, &trail->latest, NONE);
}

uint32_t trail_add_variable(IntegerTrail *trail, int64_t lower, int64_t upper, VariableRole role) {
    bool ok = add_view(trail, lower) && add_view(trail, -upper) &&
              array_push(trail->pool, &trail->roles, role);
    return ok ? (uint32_t)trail->roles.count - 1 : NONE;
}

int64_t trail_bound_before(const IntegerTrail *trail, uint32_t view, uint32_t entry) {
    int64_t bound = trail->bound.at[view];
    for (uint32_t at = trail->latest.at[view]; at != NONE && at >= entry;
         at = trail->entries.at[at].previous)
        bound = trail->entries.at[at].before;
    return bound;
}

void trail_backtrack(IntegerTrail *trail, uint32_t level) {
    size_t kept = trail->levels.at[level];
    trail->work += 4 * (trail->entries.count - kept);
    while (trail->entries.count > kept) {
        const TrailEntry *entry = &trail->entries.at[--trail->entries.count];
        trail->bound.at[entry->view] = entry->before;
        trail->latest.at[entry->view] = entry->previous;
    }
    trail->levels.count = level;
}

void trail_settle(IntegerTrail *trail) {
    while (trail->entries.count) {
        uint32_t view = trail->entries.at[--trail->entries.count].view;
        trail->root.at[view] = trail->bound.at[view];
        trail->latest.at[view] = NONE;
    }
}
