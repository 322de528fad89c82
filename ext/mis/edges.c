#include "mis/edges.h"

#include "base/sort.h"
#include "table/keys.h"

static const Field VERTEX_NAME = {.name = "vertex"};
static const Field VERTEX_WEIGHT = {"weight", OF_NUMBERS, .sign = SIGN_NOT_NEGATIVE,
                                    .need = NEED_NEVER};
static const Field EDGE_A = {"a", .refers_to = &VERTEX_NAME, .may_be_new = true};
static const Field EDGE_B = {"b", .refers_to = &VERTEX_NAME, .may_be_new = true};

const Schema EDGES = {"edges", FIELDS(&EDGE_A, &EDGE_B)};
const Schema VERTICES = {"vertices", FIELDS(&VERTEX_NAME, &VERTEX_WEIGHT)};

static bool take_weight(Edges *edges, const Table *table, uint32_t index, uint32_t *first_row) {
    Quantity given = table_quantity(table, &VERTEX_WEIGHT, index);
    uint32_t vertex = table_column(table, &VERTEX_NAME)->ids[index];
    int64_t weight;
    if (given.form == FORM_NONE)
        return true;
    const char *problem = weight_from_decimal(given.amount, &weight);
    if (problem)
        return table_fault(table, FAULT_LIMIT, table_row(table, index), &VERTEX_WEIGHT,
                           decimal_to_value(given.amount), "%s", problem);
    if (first_row[vertex] == NONE) {
        first_row[vertex] = index;
        edges->weight[vertex] = weight;
    }
    return edges->weight[vertex] == weight ||
           table_fault(table, FAULT_DISAGREEING_ROWS, table_row(table, index), &VERTEX_WEIGHT,
                       decimal_to_value(given.amount),
                       "{row} %u gives the vertex %s the weight %s" HINT
                       "Give each vertex one weight",
                       table_row(table, first_row[vertex]), ids_show(edges->vertices, vertex).text,
                       value_show(weight_value(edges->weight[vertex])).text);
}

static bool take_weights(Edges *edges, Table *table) {
    uint32_t *first_row = pool_indices(&table->scratch, ids_count(edges->vertices));
    bool ok = first_row != NULL;
    for (uint32_t i = 0; ok && i < table->count; i++)
        ok = take_weight(edges, table, i, first_row) && context_work(table->pool->context, 10);
    return ok;
}

static bool refuse_loops(const Table *table) {
    const TableColumn *a = table_column(table, &EDGE_A), *b = table_column(table, &EDGE_B);
    for (uint32_t i = 0; i < table->count; i++)
        if (a->ids[i] == b->ids[i] &&
            !table_fault(
                table, FAULT_STRAY_ROW, table_row(table, i), &EDGE_B,
                ids_value(b->names, b->ids[i]),
                "this edge goes from a vertex to itself" HINT
                "Delete the row; to keep the vertex out of every set, delete all its rows"))
            return false;
    return context_work(table->pool->context, table->count);
}

/* Each edge in both directions. Each list's end starts at its beginning, and moves into place. */
static bool gather(Lists *neighbours, const Table *table, uint32_t vertex_count) {
    const uint32_t *a = table_column(table, &EDGE_A)->ids, *b = table_column(table, &EDGE_B)->ids;
    size_t count = 2 * (size_t)table->count;
    uint32_t *items = pool_alloc(table->pool, count, sizeof *items);
    uint32_t *ends = pool_zeroed(table->pool, (size_t)vertex_count + 1, sizeof *ends);
    if (!items || !ends)
        return false;
    for (uint32_t i = 0; i < table->count; i++) {
        ends[a[i] + 1]++;
        ends[b[i] + 1]++;
    }
    for (uint32_t vertex = 0; vertex < vertex_count; vertex++)
        ends[vertex + 1] += ends[vertex];
    for (uint32_t i = 0; i < table->count; i++) {
        items[ends[a[i]]++] = b[i];
        items[ends[b[i]]++] = a[i];
        if (!context_work(table->pool->context, 10))
            return false;
    }
    *neighbours = (Lists){{items, count, count}, {ends, vertex_count, vertex_count}};
    return true;
}

static void drop_repeats(Lists *neighbours) {
    uint32_t *items = neighbours->items.at, kept = 0, next = 0;
    for (uint32_t vertex = 0; vertex < lists_count(neighbours); vertex++) {
        for (uint32_t last = NONE; next < neighbours->ends.at[vertex]; next++)
            if (items[next] != last && items[next] != vertex)
                last = items[kept++] = items[next];
        neighbours->ends.at[vertex] = kept;
    }
    neighbours->items.count = kept;
}

static bool connect(Edges *edges, const Table *table) {
    Context *context = table->pool->context;
    if (!refuse_loops(table) || !gather(&edges->neighbours, table, ids_count(edges->vertices)))
        return false;
    for (uint32_t vertex = 0; vertex < edges_vertex_count(edges); vertex++) {
        List around = edges_around(edges, vertex);
        if (!sort_indices(context, around.at, around.count) || !context_work(context, 30))
            return false;
    }
    drop_repeats(&edges->neighbours);
    return true;
}

bool edges_build(Edges *edges, Table *edge_table, Table *vertex_table) {
    if (edge_table && vertex_table && !keys_link((Table *[]){edge_table, vertex_table}, 2))
        return false;
    Pool *pool = edge_table ? edge_table->pool : vertex_table->pool;
    const Ids *names = edge_table ? table_column(edge_table, &EDGE_A)->names
                                  : table_column(vertex_table, &VERTEX_NAME)->names;
    *edges = (Edges){names, .weight = pool_alloc(pool, ids_count(names), sizeof(int64_t))};
    if (!edges->weight)
        return false;
    for (uint32_t vertex = 0; vertex < ids_count(names); vertex++)
        edges->weight[vertex] = DEFAULT_WEIGHT;
    if (vertex_table && !take_weights(edges, vertex_table))
        return false;
    return edge_table ? connect(edges, edge_table)
                      : lists_group(&edges->neighbours, pool, NULL, 0, ids_count(names));
}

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
