#include "mis/problem.h"

typedef struct {
    Constraint constraint;
    const Edges *edges;
    const uint32_t *chosen;
    Roster roster;
    Options options;
} Independent;

static bool lay_out(const Constraint *constraint, const Options *options, Pool *pool,
                    Layout *layout) {
    const Edges *edges = ((const Independent *)constraint)->edges;
    if (!array_reserve(pool, &layout->uses, layout->uses.count + edges->neighbours.items.count))
        return false;
    for (uint32_t vertex = 0; vertex < options->count; vertex++) {
        List around = edges_around(edges, vertex);
        for (uint32_t i = list_search(around, vertex); i < around.count; i++) {
            Run cell = {layout->cell_count, layout->cell_count + 1};
            layout->cell_count++;
            layout->uses.at[layout->uses.count++] = (Use){vertex, cell};
            layout->uses.at[layout->uses.count++] = (Use){around.at[i], cell};
        }
        if (!context_work(pool->context, 10 + 3 * (uint64_t)around.count))
            return false;
    }
    return true;
}

static bool note_solution(Constraint *constraint, const Options *options, Pool *pool,
                          const uint32_t *chosen) {
    (void)options;
    (void)pool;
    ((Independent *)constraint)->chosen = chosen;
    return true;
}

static bool find_clashes(const Constraint *constraint, const Options *options, uint32_t option,
                         Pool *pool, Clashes *clashes) {
    const Independent *independent = (const Independent *)constraint;
    List around = edges_around(independent->edges, option);
    (void)options;
    for (uint32_t i = 0; i < around.count; i++)
        if (independent->chosen[around.at[i]] != NONE &&
            !array_push(pool, clashes, (Clash){around.at[i], value_null()}))
            return false;
    return context_work(pool->context, 10 + 3 * (uint64_t)around.count);
}

static bool make_roster(Roster *roster, Pool *pool, const Edges *edges) {
    uint32_t count = edges_vertex_count(edges);
    uint32_t *itself = pool_alloc(pool, (size_t)count + 1, sizeof *itself);
    *roster = (Roster){
        .trains = *edges->vertices,
        .path_names = ids_create(pool),
        .path_count = count,
        .paths = pool_alloc(pool, count, sizeof(Path)),
        .train_of = itself,
        .first_path = itself,
        .required = pool_zeroed(pool, count, sizeof(bool)),
    };
    if (!itself || !roster->paths || !roster->required)
        return false;
    for (uint32_t vertex = 0; vertex < count; vertex++) {
        roster->paths[vertex] = (Path){.weight = edges->weight[vertex], .name = NONE};
        itself[vertex] = vertex;
    }
    itself[count] = count;
    return context_work(pool->context, 3 * (uint64_t)count);
}

bool independent_problem(Problem *problem, Pool *pool, const Edges *edges) {
    Independent *independent = pool_alloc(pool, 1, sizeof *independent);
    if (!independent)
        return false;
    *independent = (Independent){
        .constraint = {.lay_out = lay_out,
                       .note_solution = note_solution,
                       .find_clashes = find_clashes},
        .edges = edges,
    };
    *problem = (Problem){.options = &independent->options, .constraints = &independent->constraint};
    return make_roster(&independent->roster, pool, edges) &&
           options_create(&independent->options, pool, &independent->roster, NULL);
}
