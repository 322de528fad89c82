#include "packing/decompose/lagrangian.h"

#include "base/integers.h"
#include "packing/decompose/weight_split.h"
#include "search/subtasks.h"

struct Lagrangian {
    WeightSplit split;
    unsigned whole_shift; /* of the relaxation's dual bound */
    uint64_t *claims;
    double ticks_per_claim;
};

Lagrangian *lagrangian_create(Pool *pool, const Relaxation *relaxation, const Incumbent *incumbent,
                              uint32_t most_groups, size_t most_bytes, Budget *budget) {
    Lagrangian *lagrangian = pool_zeroed(pool, 1, sizeof *lagrangian);
    if (!lagrangian)
        return NULL;
    lagrangian->whole_shift = relaxation->dual.shift;
    if (weight_split_create(&lagrangian->split, pool, relaxation, incumbent, most_groups,
                            most_bytes, budget))
        lagrangian->claims = pool_alloc(pool, lagrangian->split.count, sizeof *lagrangian->claims);
    if (lagrangian->claims)
        return lagrangian;
    lagrangian_free(lagrangian, pool);
    return NULL;
}

static bool search_block(void *argument, uint32_t index, Solver *solver) {
    const Lagrangian *lagrangian = argument;
    LagrangianBlock *block = &lagrangian->split.blocks[index];
    uint64_t ticks = (uint64_t)((double)lagrangian->claims[index] * lagrangian->ticks_per_claim);
    block->pool.context = solver->budget.context;
    return incumbent_is_proved(&block->incumbent) ||
           branch_and_cut_run(block->tree, &block->incumbent, ticks, solver);
}

bool lagrangian_run(Lagrangian *lagrangian, Incumbent *incumbent, uint64_t ticks, Solver *solver) {
    uint64_t all_claims = 1;
    for (uint32_t i = 0; i < lagrangian->split.count; i++) {
        const LagrangianBlock *block = &lagrangian->split.blocks[i];
        lagrangian->claims[i] =
            incumbent_is_proved(&block->incumbent) ? 0 : block->graph.items.count;
        all_claims += lagrangian->claims[i];
    }
    lagrangian->ticks_per_claim = (double)ticks / (double)all_claims;
    if (!subtasks_run(solver, lagrangian->split.count, lagrangian->claims, search_block,
                      lagrangian))
        return false;
    incumbent_tighten(incumbent, lagrangian_bound(lagrangian) >> lagrangian->whole_shift);
    return true;
}

int64_t lagrangian_bound(const Lagrangian *lagrangian) {
    int64_t sum = 0;
    for (uint32_t i = 0; i < lagrangian->split.count; i++)
        sum = least(sum + lagrangian->split.blocks[i].incumbent.bound,
                    MAX_TOTAL_WEIGHT >> (lagrangian->whole_shift - lagrangian->split.shift));
    return sum << (lagrangian->whole_shift - lagrangian->split.shift);
}

bool lagrangian_is_spent(const Lagrangian *lagrangian, const Incumbent *incumbent) {
    double open = 0,
           gap = (double)(incumbent->bound - incumbent->value) * (1 << lagrangian->split.shift);
    for (uint32_t i = 0; i < lagrangian->split.count; i++)
        open += (double)(lagrangian->split.blocks[i].incumbent.bound -
                         lagrangian->split.blocks[i].incumbent.value);
    return open <= gap / 8;
}

void lagrangian_free(Lagrangian *lagrangian, Pool *pool) {
    for (uint32_t i = 0; lagrangian && i < lagrangian->split.count; i++) {
        lagrangian->split.blocks[i].pool.context = pool->context;
        pool_clear(&lagrangian->split.blocks[i].pool);
    }
    if (lagrangian) {
        pool_free(pool, lagrangian->split.blocks);
        pool_free(pool, lagrangian->claims);
    }
    pool_free(pool, lagrangian);
}
