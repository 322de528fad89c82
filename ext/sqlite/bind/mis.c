/* mis_greedy, mis_levels, mis_bounds, mis_max and graph_holes.
 *
 *     SELECT count(*) AS at_least, count(*) + max(est) AS at_most FROM mis_greedy;
 *     SELECT vertex FROM mis_max('edges', 'vertices') WHERE chosen;
 *     SELECT length, members FROM graph_holes('my_edges') WHERE min_length = 5; */
#include <inttypes.h>

#include "mis/edges.h"
#include "mis/greedy.h"
#include "mis/holes.h"
#include "mis/levels.h"
#include "sqlite/bind/families.h"
#include "sqlite/bind/search.h"
#include "value/json.h"

static const Parameter ARG_VERTICES = {"vertices", PARAMETER_OPTIONAL_TABLE,
                                       .example = "'vertices'"};

/* The edges of the source, and the table of vertices if the call has one. */
static const void *load_edges(Call *call) {
    Edges *edges = pool_alloc(call_pool(call), 1, sizeof *edges);
    Table edge_table = table_create(&EDGES, call_pool(call));
    Table vertex_table = table_create(&VERTICES, call_pool(call));
    bool has_vertices = call_has(call, &ARG_VERTICES);
    bool ok = edges && call_read(call, &ARG_SOURCE, &edge_table) &&
              (!has_vertices || call_read(call, &ARG_VERTICES, &vertex_table)) &&
              edges_build(edges, &edge_table, has_vertices ? &vertex_table : NULL);
    table_release(&edge_table);
    table_release(&vertex_table);
    return ok ? edges : NULL;
}

static const void *check_vertices(Call *call) {
    Edges edges;
    Table table = table_create(&VERTICES, call_pool(call));
    bool ok = call_read(call, &ARG_SOURCE, &table) && edges_build(&edges, NULL, &table);
    table_release(&table);
    return ok ? call : NULL;
}

static const char *const GREEDY_NAMES[] = {
    [GREEDY_A] = "a", [GREEDY_B] = "b", [GREEDY_TREE] = "tree", NULL};

static const Parameter ARG_GREEDY_METHOD = {"method", PARAMETER_WORD, "'a'", .words = GREEDY_NAMES};
static const Parameter ARG_FROM_ROOT = {"from_root", PARAMETER_ID, .example = "7"};

typedef struct {
    const Edges *edges;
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
    request->edges = load_edges(call);
    bool ok = request->edges && find_root(call, request) &&
              (call_integer(call, &ARG_GREEDY_METHOD, GREEDY_B) != GREEDY_TREE ||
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

static bool start_steps(Scan *scan) {
    return greedy_start(scan->state, &scan->of_group, neighbours_of(scan),
                        (GreedyMethod)call_integer(scan->call, &ARG_GREEDY_METHOD, GREEDY_B));
}

static bool next_step(Scan *scan) {
    return greedy_next(scan->state);
}

static Value step_cell(Scan *scan, int column) {
    const GreedyStep *step = &((const Greedy *)scan->state)->step;
    const Value cells[] = {
        value_integer((int64_t)scan->index + 1),
        vertex_cell(scan, step->vertex),
        value_integer(step->k),
        value_integer(step->m),
        value_integer(step->estimate),
        value_integer(step->remaining),
    };
    return cells[column];
}

static const Function MIS_GREEDY = {
    .name = "mis_greedy",
    .parameters = {&ARG_SOURCE, &ARG_VERTICES, &ARG_GREEDY_METHOD},
    .is_timeless = true,
    .columns = {{"step", COLUMN_KEY},
                {"vertex", COLUMN_ID},
                {"k", COLUMN_INTEGER},
                {"m", COLUMN_INTEGER},
                {"est", COLUMN_INTEGER},
                {"remaining", COLUMN_INTEGER}},
    .load = load,
    .state_size = sizeof(Greedy),
    .start = start_steps,
    .next = next_step,
    .cell = step_cell,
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

static Value level_cell(Scan *scan, int column) {
    const LevelScan *state = scan->state;
    uint32_t vertex = state->levels.order[scan->index];
    const Value cells[] = {
        vertex_cell(scan, vertex),
        value_integer(state->levels.level[vertex]),
        vertex_cell(scan, state->levels.parent[vertex]),
        vertex_cell(scan, state->root),
    };
    return cells[column];
}

static const Function MIS_LEVELS = {
    .name = "mis_levels",
    .parameters = {&ARG_SOURCE, &ARG_VERTICES, &ARG_FROM_ROOT},
    .is_timeless = true,
    .columns = {{"vertex", COLUMN_ID},
                {"level", COLUMN_KEY},
                {"parent", COLUMN_ID},
                {"root", COLUMN_ID}},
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

static const Function MIS_BOUNDS = {
    .name = "mis_bounds",
    .parameters = {&ARG_SOURCE, &ARG_VERTICES, &ARG_FROM_ROOT},
    .is_timeless = true,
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
    const Edges *edges = load_edges(call);
    Solution *solution = pool_alloc(pool, 1, sizeof *solution);
    Problem problem;
    bool ok = edges && solution && independent_problem(&problem, pool, edges) &&
              solution_find(solution, pool, &problem, method_of(call, &ARG_METHOD), &solver);
    return ok ? solution : NULL;
}

static const Function MIS_MAX = {
    .name = "mis_max",
    .parameters = {&ARG_SOURCE, &ARG_VERTICES, SEARCH_PARAMETERS(ARG_METHOD), &ARG_SEARCH_OPTIONS},
    .is_timeless = true,
    .columns = {SOLUTION_COLUMNS_OF("vertex")},
    .load = load_solution,
    SOLUTION_ROWS,
};

static const Parameter ARG_MIN_LENGTH = {"min_length", PARAMETER_INTEGER, "5",
                                         .sign = SIGN_NOT_NEGATIVE};
static const Parameter ARG_MAX_LENGTH = {"max_length", PARAMETER_INTEGER, "8",
                                         .sign = SIGN_NOT_NEGATIVE};
static const Parameter ARG_ANTI = {"anti", PARAMETER_FLAG, .example = "1"};

typedef struct {
    const Ids *vertices;
    BitRows neighbours;
    int64_t min_length, max_length;
} HoleInput;

static const void *load_holes(Call *call) {
    Pool *pool = call_pool(call);
    int64_t min_length = call_integer(call, &ARG_MIN_LENGTH, 0),
            max_length = call_integer(call, &ARG_MAX_LENGTH, INT64_MAX);
    if (min_length > max_length) {
        context_fail(pool->context, FAULT_BAD_ARGUMENT,
                     "{min_length =} %" PRId64 " is above {max_length =} %" PRId64 "" HINT
                     "Swap them, or correct one",
                     min_length, max_length);
        return NULL;
    }
    HoleInput *input = pool_alloc(pool, 1, sizeof *input);
    const Edges *edges = input ? load_edges(call) : NULL;
    if (!edges)
        return NULL;
    *input = (HoleInput){edges->vertices, .min_length = min_length, .max_length = max_length};
    return holes_neighbours(&input->neighbours, pool, edges, call_integer(call, &ARG_ANTI, 0) != 0)
               ? input
               : NULL;
}

static bool start_holes(Scan *scan) {
    const HoleInput *input = scan->input;
    return holes_start(scan->state, scan->pool, &input->neighbours, (uint64_t)input->min_length,
                       (uint64_t)input->max_length);
}

static bool next_hole(Scan *scan) {
    return holes_next(scan->state);
}

static Value members_cell(Scan *scan, const Holes *holes) {
    json_open(&scan->text, '[');
    for (uint32_t i = 0; i < holes->length; i++)
        json_value(&scan->text,
                   ids_value(((const HoleInput *)scan->input)->vertices, holes->path[i]));
    json_close(&scan->text, ']');
    return json_result(&scan->text);
}

enum { HOLE_NUMBER, HOLE_LENGTH, HOLE_MEMBERS };

static Value hole_cell(Scan *scan, int column) {
    const Holes *holes = scan->state;
    if (column == HOLE_MEMBERS)
        return members_cell(scan, holes);
    return value_integer(column == HOLE_NUMBER ? (int64_t)scan->index + 1 : holes->length);
}

const Function GRAPH_HOLES = {
    .name = "graph_holes",
    .parameters = {&ARG_SOURCE, &ARG_MIN_LENGTH, &ARG_MAX_LENGTH, &ARG_ANTI, &ARG_MAX_ROWS},
    .is_timeless = true,
    .columns =
        {
            [HOLE_NUMBER] = {"hole", COLUMN_KEY},
            [HOLE_LENGTH] = {"length", COLUMN_INTEGER},
            [HOLE_MEMBERS] = {"members", COLUMN_TEXT},
        },
    .load = load_holes,
    .state_size = sizeof(Holes),
    .start = start_holes,
    .next = next_hole,
    .cell = hole_cell,
    .max_rows = MAX_LISTED_ROWS,
};

const Family MIS_FAMILY = {
    .functions = {&MIS_MAX, &MIS_GREEDY, &MIS_LEVELS, &MIS_BOUNDS},
    .tables = {{&EDGES, .check = load_edges}, {&VERTICES, .check = check_vertices}},
};
