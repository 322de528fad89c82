#include "conflict/junction/constraint.h"

typedef struct {
    Constraint constraint;
    const Routes *routes;
    Lists running; /* by vertex: the chosen options that pass it */
} Disjoint;

static bool lay_out(const Constraint *constraint, const Options *options, Pool *pool,
                    Layout *layout) {
    const Routes *routes = ((const Disjoint *)constraint)->routes;
    const uint32_t *train_of = routes->roster->train_of;
    for (uint32_t vertex = 0; vertex < lists_count(&routes->through); vertex++) {
        List paths = lists_get(&routes->through, vertex);
        if (train_of[paths.at[0]] == train_of[paths.at[paths.count - 1]])
            continue;
        Run cell = {layout->cell_count, layout->cell_count + 1};
        layout->cell_count++;
        for (uint32_t i = 0; i < paths.count; i++)
            if (!array_push(pool, &layout->uses, (Use){options->first[paths.at[i]], cell}))
                return false;
        if (!context_work(pool->context, 5 * (uint64_t)paths.count))
            return false;
    }
    return true;
}

static bool note_solution(Constraint *constraint, const Options *options, Pool *pool,
                          const uint32_t *chosen) {
    Disjoint *disjoint = (Disjoint *)constraint;
    const Routes *routes = disjoint->routes;
    for (uint32_t vertex = 0; vertex < lists_count(&routes->through); vertex++) {
        List paths = lists_get(&routes->through, vertex);
        for (uint32_t i = 0; i < paths.count; i++) {
            uint32_t option = options->first[paths.at[i]];
            if (chosen[option_train(options, option)] == option &&
                !lists_add(&disjoint->running, pool, option))
                return false;
        }
        if (!lists_close(&disjoint->running, pool) ||
            !context_work(pool->context, 5 * (uint64_t)paths.count))
            return false;
    }
    return true;
}

static bool find_clashes(const Constraint *constraint, const Options *options, uint32_t option,
                         Pool *pool, Clashes *clashes) {
    const Disjoint *disjoint = (const Disjoint *)constraint;
    List along = lists_get(&disjoint->routes->along, options->path_of[option]);
    for (uint32_t i = 0; i < along.count; i++) {
        List running = lists_get(&disjoint->running, along.at[i]);
        Value place = ids_value(disjoint->routes->vertices, along.at[i]);
        for (uint32_t k = 0; k < running.count; k++)
            if (option_train(options, running.at[k]) != option_train(options, option) &&
                !array_push(pool, clashes, (Clash){running.at[k], place}))
                return false;
        if (!context_work(pool->context, 10 + 5 * (uint64_t)running.count))
            return false;
    }
    return true;
}

Constraint *disjointness_constraint(Pool *pool, const Routes *routes) {
    Disjoint *disjoint = pool_alloc(pool, 1, sizeof *disjoint);
    if (!disjoint)
        return NULL;
    *disjoint = (Disjoint){{NULL, lay_out, note_solution, find_clashes, NULL}, .routes = routes};
    return &disjoint->constraint;
}
