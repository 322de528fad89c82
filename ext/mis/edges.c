#include "mis/edges.h"

#include "base/sort.h"

/* Adds the ids of a column to `all`, and returns the number that each has there. */
static uint32_t *add_names(Ids *all, Table *table, int field) {
    const Ids *names = table->columns[field].names;
    uint32_t *number = pool_alloc(&table->scratch, ids_count(names), sizeof *number);
    for (uint32_t id = 0; number && id < ids_count(names); id++) {
        number[id] = ids_add(all, &names->stored.at[id]);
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

/* Each edge in both directions. Each list's end starts at its beginning, and moves into place. */
static bool gather(Lists *neighbours, const Table *table, uint32_t vertex_count) {
    const uint32_t *a = table->columns[EDGE_A].ids, *b = table->columns[EDGE_B].ids;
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
