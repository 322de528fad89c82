/* mis_greedy, mis_levels, mis_bounds and mis_max.
 *
 *     SELECT count(*) AS at_least, count(*) + max(est) AS at_most FROM mis_greedy;
 *     SELECT vertex FROM mis_max('edges', 'vertices') WHERE chosen; */
#include "mis/greedy.h"
#include "mis/levels.h"
#include "mis/problem.h"
#include "sqlite/bind/edges_input.h"
#include "sqlite/bind/solution_rows.h"

static const char *const GREEDY_NAMES[] = {
    [GREEDY_A] = "a", [GREEDY_B] = "b", [GREEDY_TREE] = "tree", NULL};

static const Parameter ARG_GREEDY_METHOD = {"method", PARAMETER_WORD, "'a'", .words = GREEDY_NAMES};
static const Parameter ARG_FROM_ROOT = {"from_root", PARAMETER_ID, .example = "7"};

typedef struct {
    const Edges *edges;
    GreedyMethod method;
    uint32_t root; /* or NONE */
} MisInput;

static bool require_forest(const Edges *edges, Context *context) {
    Pool scratch = {.context = context};
    Levels levels;
    uint32_t a, b;
    if (levels_create(&levels, &scratch, &edges->neighbours) && levels_add_rest(&levels) &&
        levels_find_cycle(&levels, &a, &b))
        context_fail(context, FAULT_BAD_ARGUMENT,
                     "method 'tree' does not apply: the edge between %s and %s lies on a cycle" HINT
                     "Leave out {method}, and Algorithm B is used",
                     ids_show(edges->vertices, a).text, ids_show(edges->vertices, b).text);
    pool_clear(&scratch);
    return context_ok(context);
}

static bool find_root(const Call *call, MisInput *request) {
    Value id = call_id(call, &ARG_FROM_ROOT);
    request->root = ids_find(request->edges->vertices, id);
    return request->root != NONE || !call_has(call, &ARG_FROM_ROOT) ||
           argument_fail(call_pool(call)->context, FAULT_UNKNOWN_ID, "from_root", value_show(id),
                         "the graph has no such vertex" HINT
                         "Give one that it has; one without an edge must be in the table of the "
                         "argument vertices");
}

static const void *load(Call *call) {
    MisInput *request = pool_alloc(call_pool(call), 1, sizeof *request);
    if (!request)
        return NULL;
    request->edges = read_edges(call, NULL);
    request->method = (GreedyMethod)call_integer(call, &ARG_GREEDY_METHOD, GREEDY_B);
    bool ok = request->edges && find_root(call, request) &&
              (request->method != GREEDY_TREE ||
               require_forest(request->edges, call_pool(call)->context));
    return ok ? request : NULL;
}

static const Lists *neighbours_of(const Scan *scan) {
    return &((const MisInput *)scan->input)->edges->neighbours;
}

static uint32_t root_of(const Scan *scan) {
    return ((const MisInput *)scan->input)->root;
}

static Value vertex_cell(const Scan *scan, uint32_t vertex) {
    return ids_value(((const MisInput *)scan->input)->edges->vertices, vertex);
}

typedef struct {
    Pool pool; /* emptied at each start, since a join starts again and again */
    Greedy greedy;
} GreedyScan;

static void release_steps(Scan *scan) {
    pool_clear(&((GreedyScan *)scan->state)->pool);
}

static bool start_steps(Scan *scan) {
    GreedyScan *state = scan->state;
    state->pool.context = scan->pool->context;
    release_steps(scan);
    return greedy_start(&state->greedy, &state->pool, neighbours_of(scan),
                        ((const MisInput *)scan->input)->method);
}

static bool next_step(Scan *scan) {
    return greedy_next(&((GreedyScan *)scan->state)->greedy);
}

enum { STEP_NUMBER, STEP_VERTEX, STEP_K, STEP_M, STEP_ESTIMATE, STEP_REMAINING };

static Value step_cell(Scan *scan, int column) {
    const GreedyStep *step = &((GreedyScan *)scan->state)->greedy.step;
    switch (column) {
    case STEP_NUMBER:
        return value_integer((int64_t)scan->index + 1);
    case STEP_VERTEX:
        return vertex_cell(scan, step->vertex);
    case STEP_K:
        return value_integer(step->k);
    case STEP_M:
        return value_integer(step->m);
    case STEP_ESTIMATE:
        return value_integer(step->estimate);
    default:
        return value_integer(step->remaining);
    }
}

const Function MIS_GREEDY = {
    .name = "mis_greedy",
    .parameters = {&ARG_SOURCE, &ARG_VERTICES, &ARG_GREEDY_METHOD},
    .columns =
        {
            [STEP_NUMBER] = {"step", COLUMN_KEY},
            [STEP_VERTEX] = {"vertex", COLUMN_ID},
            [STEP_K] = {"k", COLUMN_INTEGER},
            [STEP_M] = {"m", COLUMN_INTEGER},
            [STEP_ESTIMATE] = {"est", COLUMN_INTEGER},
            [STEP_REMAINING] = {"remaining", COLUMN_INTEGER},
        },
    .load = load,
    .state_size = sizeof(GreedyScan),
    .start = start_steps,
    .next = next_step,
    .cell = step_cell,
    .release = release_steps,
};

typedef struct {
    Levels levels;
    bool is_ready;
    uint32_t root;
} LevelScan;

static bool start_levels(Scan *scan) {
    LevelScan *state = scan->state;
    Levels *levels = &state->levels;
    state->is_ready =
        state->is_ready ||
        (levels_create(levels, scan->pool, neighbours_of(scan)) &&
         (root_of(scan) == NONE ? levels_add_rest(levels) : levels_add(levels, root_of(scan))));
    return state->is_ready;
}

static bool next_level(Scan *scan) {
    LevelScan *state = scan->state;
    if (scan->index >= state->levels.count)
        return false;
    uint32_t vertex = state->levels.order[scan->index];
    if (state->levels.parent[vertex] == NONE)
        state->root = vertex;
    return true;
}

enum { LEVEL_VERTEX, LEVEL_NUMBER, LEVEL_PARENT, LEVEL_ROOT };

static Value level_cell(Scan *scan, int column) {
    const LevelScan *state = scan->state;
    uint32_t vertex = state->levels.order[scan->index];
    switch (column) {
    case LEVEL_VERTEX:
        return vertex_cell(scan, vertex);
    case LEVEL_NUMBER:
        return value_integer(state->levels.level[vertex]);
    case LEVEL_PARENT:
        return vertex_cell(scan, state->levels.parent[vertex]);
    default:
        return vertex_cell(scan, state->root);
    }
}

const Function MIS_LEVELS = {
    .name = "mis_levels",
    .parameters = {&ARG_SOURCE, &ARG_VERTICES, &ARG_FROM_ROOT},
    .columns =
        {
            [LEVEL_VERTEX] = {"vertex", COLUMN_ID},
            [LEVEL_NUMBER] = {"level", COLUMN_KEY},
            [LEVEL_PARENT] = {"parent", COLUMN_ID},
            [LEVEL_ROOT] = {"root", COLUMN_ID},
        },
    .load = load,
    .state_size = sizeof(LevelScan),
    .start = start_levels,
    .next = next_level,
    .cell = level_cell,
};

typedef struct {
    LevelBounds bounds;
    bool is_ready;
    uint32_t root;
    bool is_found; /* only once a bound is asked for, so that WHERE root = 7 skips the others */
} BoundScan;

static bool start_bounds(Scan *scan) {
    BoundScan *state = scan->state;
    state->is_ready =
        state->is_ready || level_bounds_create(&state->bounds, scan->pool, neighbours_of(scan));
    return state->is_ready;
}

static bool next_root(Scan *scan) {
    BoundScan *state = scan->state;
    bool is_given = root_of(scan) != NONE;
    state->root = is_given ? root_of(scan) : (uint32_t)scan->index;
    state->is_found = false;
    return scan->index < (is_given ? 1 : lists_count(neighbours_of(scan)));
}

enum { BOUND_ROOT, BOUND_LOWER, BOUND_UPPER };

static Value bound_cell(Scan *scan, int column) {
    BoundScan *state = scan->state;
    if (column == BOUND_ROOT)
        return vertex_cell(scan, state->root);
    state->is_found = state->is_found || level_bounds_find(&state->bounds, state->root);
    if (!state->is_found)
        return value_null();
    return value_integer(column == BOUND_LOWER ? state->bounds.lower : state->bounds.upper);
}

const Function MIS_BOUNDS = {
    .name = "mis_bounds",
    .parameters = {&ARG_SOURCE, &ARG_VERTICES, &ARG_FROM_ROOT},
    .columns =
        {
            [BOUND_ROOT] = {"root", COLUMN_ID},
            [BOUND_LOWER] = {"lower_bound", COLUMN_INTEGER},
            [BOUND_UPPER] = {"upper_bound", COLUMN_INTEGER},
        },
    .load = load,
    .state_size = sizeof(BoundScan),
    .start = start_bounds,
    .next = next_root,
    .cell = bound_cell,
};

static const void *load_solution(Call *call) {
    Pool *pool = call_pool(call);
    Solver solver = solver_of(call);
    const Edges *edges = read_edges(call, NULL);
    Solution *solution = pool_alloc(pool, 1, sizeof *solution);
    Problem problem;
    bool ok = edges && solution && independent_problem(&problem, pool, edges) &&
              solution_find(solution, pool, &problem, method_of(call, &ARG_METHOD), &solver);
    return ok ? solution : NULL;
}

const Function MIS_MAX = {
    .name = "mis_max",
    .parameters = {&ARG_SOURCE, &ARG_VERTICES, SEARCH_PARAMETERS(ARG_METHOD), &ARG_SEARCH_OPTIONS},
    .columns = {SOLUTION_COLUMNS_OF("vertex")},
    .load = load_solution,
    .state_size = sizeof(SolutionScan),
    .next = solution_next,
    .cell = solution_cell,
};
