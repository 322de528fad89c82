#include "graph/edges.h"

/* Adds the ids of a column to `all`, and returns the number that each has there. */
static uint32_t *add_names(Ids *all, Table *table, int field) {
    const Ids *names = table->columns[field].names;
    uint32_t *number = pool_alloc(&table->scratch, ids_count(names), sizeof *number);
    for (uint32_t id = 0; number && id < ids_count(names); id++) {
        number[id] = ids_add_slowly(all, ids_value(names, id));
        if (number[id] == NONE || !context_work(table->pool->context, 50))
            return NULL;
    }
    return number;
}

static bool renumber(Table *table, int field, Ids *all, const uint32_t *added,
                     const uint32_t *sorted) {
    TableColumn *column = &table->columns[field];
    for (uint32_t i = 0; i < table->count; i++)
        column->ids[i] = sorted[added[column->ids[i]]];
    column->names = all;
    return context_work(table->pool->context, 3 * (uint64_t)table->count);
}

/* Makes both tables number their vertices alike. */
static bool share_names(Table *edge_table, Table *vertex_table) {
    Ids *all = pool_alloc(edge_table->pool, 1, sizeof *all);
    if (!all)
        return false;
    *all = ids_create(edge_table->pool);
    uint32_t *ends = add_names(all, edge_table, EDGE_A);
    uint32_t *listed = ends ? add_names(all, vertex_table, VERTEX_NAME) : NULL;
    uint32_t *sorted = listed ? ids_sort(all, &edge_table->scratch) : NULL;
    return sorted && renumber(edge_table, EDGE_A, all, ends, sorted) &&
           renumber(edge_table, EDGE_B, all, ends, sorted) &&
           renumber(vertex_table, VERTEX_NAME, all, listed, sorted);
}

static bool take_weight(Edges *edges, const Table *table, uint32_t index, uint32_t *first_row) {
    Quantity given = table_quantity(table, VERTEX_WEIGHT, index);
    uint32_t vertex = table->columns[VERTEX_NAME].ids[index];
    int64_t weight;
    if (given.form == FORM_NONE)
        return true;
    const char *problem = weight_from_decimal(given.amount, &weight);
    if (problem)
        return table_fault(table, table_row(table, index), VERTEX_WEIGHT,
                           decimal_to_value(given.amount), "%s", problem);
    if (first_row[vertex] == NONE) {
        first_row[vertex] = index;
        edges->weight[vertex] = weight;
    }
    return edges->weight[vertex] == weight ||
           table_fault(table, table_row(table, index), VERTEX_WEIGHT,
                       decimal_to_value(given.amount),
                       "row %u gives the vertex %s the weight %s. Give each vertex one weight",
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
    const TableColumn *a = &table->columns[EDGE_A], *b = &table->columns[EDGE_B];
    for (uint32_t i = 0; i < table->count; i++)
        if (a->ids[i] == b->ids[i] &&
            !table_fault(table, table_row(table, i), EDGE_B, ids_value(b->names, b->ids[i]),
                         "this edge goes from a vertex to itself. Delete the row; to keep the "
                         "vertex out of every set, delete all its rows"))
            return false;
    return context_work(table->pool->context, table->count);
}

/* Each edge in both directions, in no order. */
static bool gather(Lists *unsorted, Table *table, uint32_t vertex_count) {
    size_t count = table->count;
    uint32_t *ends = pool_alloc(&table->scratch, 2 * count, sizeof *ends);
    if (!ends)
        return false;
    for (size_t i = 0; i < count; i++) {
        ends[2 * i] = table->columns[EDGE_A].ids[i];
        ends[2 * i + 1] = table->columns[EDGE_B].ids[i];
    }
    if (!lists_group(unsorted, &table->scratch, ends, 2 * count, vertex_count))
        return false;
    for (size_t i = 0; i < 2 * count; i++)
        unsorted->items.at[i] = ends[unsorted->items.at[i] ^ 1];
    pool_free(&table->scratch, ends);
    return context_work(table->pool->context, 10 * count);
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

/* The graph is its own transpose, and transposing sorts each list. */
static bool connect(Edges *edges, Table *table) {
    Lists unsorted;
    uint32_t count = ids_count(edges->vertices);
    if (!refuse_loops(table) || !gather(&unsorted, table, count) ||
        !lists_transpose(&edges->neighbours, table->pool, &unsorted, count))
        return false;
    drop_repeats(&edges->neighbours);
    return true;
}

bool edges_build(Edges *edges, Table *edge_table, Table *vertex_table) {
    if (edge_table && vertex_table && !share_names(edge_table, vertex_table))
        return false;
    Pool *pool = edge_table ? edge_table->pool : vertex_table->pool;
    const Ids *names =
        edge_table ? edge_table->columns[EDGE_A].names : vertex_table->columns[VERTEX_NAME].names;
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
