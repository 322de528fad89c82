#include "select/junction/parts.h"

#include "colouring/load_bound.h"
#include "conflict/junction/conditions.h"
#include "packing/graph_build.h"

enum { MAX_GRAPH_WORDS = 16 << 20 };

static bool build_graph(const Colouring *colouring, Pool *pool, Budget *budget, Graph *graph) {
    Packing packing;
    return junction_packing(&((const JunctionPart *)colouring)->junction, pool, &packing) &&
           graph_build(graph, pool, &packing, MAX_GRAPH_WORDS, budget);
}

static bool add_part(ColouringSearch *search, const Site *site, List paths) {
    JunctionPart *part = pool_zeroed(search->pool, 1, sizeof *part);
    if (!part || !junction_create(&part->junction, search->pool, site, paths))
        return false;
    const Junction *junction = &part->junction;
    Items items = {junction->path_count, junction->train_count, NULL, junction->train_of,
                   junction->first_path};
    part->colouring =
        (Colouring){items, junction->along, junction->through, .build_graph = build_graph};
    colouring_add_part(search, &part->colouring);
    return first_fit_start(&part->colouring, search->pool) &&
           load_bound_of_one_cell(&part->colouring, search->pool->context);
}

bool parts_add(ColouringSearch *search, const Site *site, List paths, uint32_t *path) {
    const uint32_t *train_of = site->routes->roster->train_of;
    Lists parts;
    bool ok = junction_split(&parts, search->pool, site, paths);
    search->bound = paths.count > 0;
    for (uint32_t i = 0;
         ok && i < lists_count(&parts) && (!search->wanted || search->bound <= search->wanted);
         i++) {
        List part = lists_get(&parts, i);
        if (train_of[part.at[0]] == train_of[part.at[part.count - 1]])
            path[train_of[part.at[0]]] = part.at[0];
        else
            ok = add_part(search, site, part);
    }
    return ok;
}

bool part_find_order(JunctionPart *part, ConflictMatrix *order, Budget *budget, Text *objection) {
    bool found =
        !part->has_no_order && find_transitive_order(order, objection->pool, &part->junction,
                                                     budget, objection) == VERDICT_YES;
    part->has_no_order |= objection->bytes.count > 0;
    return found;
}

void parts_gather(const ColouringSearch *search, uint32_t *path, uint32_t *round) {
    for (const Colouring *plan = search->first; plan; plan = plan->next) {
        const Junction *junction = &((const JunctionPart *)plan)->junction;
        for (uint32_t group = 0; group < junction->train_count; group++) {
            uint32_t train = junction_roster_train(junction, group);
            path[train] = junction->origin[plan->item[group]];
            if (round)
                round[train] = plan->colour[group];
        }
    }
}

bool parts_verify(const Routes *routes, const uint32_t *path, const uint32_t *round, uint32_t count,
                  Pool *scratch) {
    uint32_t *taken_at = pool_indices(scratch, count); /* by round: the latest vertex */
    for (uint32_t vertex = 0; taken_at && vertex < lists_count(&routes->through); vertex++) {
        List paths = lists_get(&routes->through, vertex);
        bool may_meet = !round;
        for (uint32_t i = 0; i < paths.count; i++) {
            uint32_t train = routes->roster->train_of[paths.at[i]];
            if (path[train] != paths.at[i])
                continue;
            uint32_t *taken = &taken_at[round ? round[train] : 0];
            may_meet &= routes->roster->paths[paths.at[i]].fixed;
            if (*taken == vertex && !may_meet)
                return context_fail(scratch->context, FAULT_INTERNAL,
                                    "internal error: two chosen paths meet at %s" HINT
                                    "Please report this",
                                    ids_show(routes->vertices, vertex).text);
            *taken = vertex;
        }
        if (!context_work(scratch->context, 5 * (uint64_t)paths.count))
            return false;
    }
    return taken_at != NULL;
}
