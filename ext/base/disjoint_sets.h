/* Disjoint sets (union-find with path halving), in an array of parents that starts as NONE. */
#ifndef RAIL_BASE_DISJOINT_SETS_H
#define RAIL_BASE_DISJOINT_SETS_H

#include "base/context.h"

/* A set is led by its lowest member. */
static inline uint32_t set_leader(uint32_t *parent, uint32_t member) {
    while (parent[member] != NONE) {
        if (parent[parent[member]] != NONE)
            parent[member] = parent[parent[member]];
        member = parent[member];
    }
    return member;
}

static inline void sets_join(uint32_t *parent, uint32_t a, uint32_t b) {
    a = set_leader(parent, a);
    b = set_leader(parent, b);
    if (a != b)
        parent[a > b ? a : b] = a > b ? b : a;
}

#endif
