#include "conflict/junction/routes.h"

#include "base/sort.h"
#include "table/mixed_parts.h"

const Field PATH_VERTEX = {.name = "vertex"};
static const Field PATH_SEQ = {"seq", OF_NUMBERS, .need = NEED_NEVER};

const Schema PATHS = {"paths", FIELDS(&PATH_VERTEX, &PATH_SEQ), .group = &TRAIN_FIELDS,
                      .has_parts = true};

typedef struct {
    const TableColumn *seqs;
    const uint32_t *vertices;
} PathColumns;

static bool has_seq(const PathColumns *columns, uint32_t index) {
    return column_quantity(columns->seqs, index).form != FORM_NONE;
}

static inline int compare_seqs(const PathColumns *columns, uint32_t a, uint32_t b) {
    const TableColumn *seqs = columns->seqs;
    if (seqs->tags && seqs->tags[a] == seqs->tags[b])
        return order_of(seqs->digits[a], seqs->digits[b]);
    if (has_seq(columns, a) != has_seq(columns, b))
        return has_seq(columns, a) ? -1 : 1;
    return decimal_compare(column_quantity(columns->seqs, a).amount,
                           column_quantity(columns->seqs, b).amount);
}

static int compare_rows(const void *left, const void *right, const void *data) {
    const PathColumns *columns = data;
    uint32_t a = *(const uint32_t *)left, b = *(const uint32_t *)right;
    int order = compare_seqs(columns, a, b);
    return order ? order : order_of(columns->vertices[a], columns->vertices[b]);
}

/* Tests a row of a path against the one before it. A row that is simply repeated is harmless. */
static bool check_seq(const Table *table, const PathColumns *columns, List rows, uint32_t place) {
    uint32_t index = rows.at[place], before = rows.at[place - 1];
    if (!has_seq(columns, rows.at[0]))
        return true;
    if (!has_seq(columns, index))
        return table_fault(table, FAULT_MISSING_VALUE, table_row(table, index), &PATH_SEQ,
                           value_null(),
                           "this row has no usable seq, though %s has one in {row} %u" HINT
                           "Number all the rows of the path, or none",
                           roster_show_path(table_roster(table), table->owners[index]).text,
                           table_row(table, rows.at[0]));
    if (compare_seqs(columns, index, before) ||
        columns->vertices[index] == columns->vertices[before])
        return true;
    return table_fault(
        table, FAULT_DISAGREEING_ROWS, table_row(table, index), &PATH_SEQ,
        decimal_to_value(table_quantity(table, &PATH_SEQ, index).amount),
        "%s has this seq in {row} %u too, at another vertex" HINT
        "Number its vertices differently, or name the paths apart if these are alternatives",
        roster_show_path(table_roster(table), table->owners[index]).text, table_row(table, before));
}

/* `last_path` has, for each vertex, the last path that was given it. */
static bool add_path(Routes *routes, Table *table, uint32_t path, List rows, uint32_t *last_path) {
    const PathColumns *columns =
        &(PathColumns){table_column(table, &PATH_SEQ), table_column(table, &PATH_VERTEX)->ids};
    if (!sort_by(table->pool->context, rows.at, rows.count, sizeof *rows.at, compare_rows, columns))
        return false;
    for (uint32_t place = 0; place < rows.count; place++) {
        uint32_t vertex = columns->vertices[rows.at[place]];
        if ((place && !check_seq(table, columns, rows, place)) ||
            (last_path[vertex] != path && !lists_add(&routes->along, table->pool, vertex)))
            return false;
        last_path[vertex] = path;
        if (has_seq(columns, rows.at[place]))
            routes->last[path] = vertex;
    }
    return lists_close(&routes->along, table->pool) &&
           context_work(table->pool->context, 30 * (uint64_t)rows.count + 10);
}

static Sojourn sojourn_of(const void *table, uint32_t index) {
    return (Sojourn){.place = table_column(table, &PATH_VERTEX)->ids[index], .index = index};
}

static bool are_rivals(const void *data, const Sojourn *a, const Sojourn *b) {
    const Table *table = data;
    const uint32_t *train_of = table_roster(table)->train_of;
    return train_of[table->owners[a->index]] != train_of[table->owners[b->index]];
}

bool routes_build(Routes *routes, Table *table) {
    uint32_t path_count = table_roster(table)->path_count;
    *routes = (Routes){table_roster(table), table_column(table, &PATH_VERTEX)->names,
                       .last = pool_indices(table->pool, path_count)};
    uint32_t *last_path = pool_indices(&table->scratch, ids_count(routes->vertices));
    Lists rows;
    ConflictRule rule = {table, ids_count(routes->vertices), 0, table, sojourn_of, are_rivals};
    if (!routes->last || !last_path || !mixed_parts_check(&rule, &table->scratch) ||
        !lists_group(&rows, &table->scratch, table->owners, table->count, path_count))
        return false;
    for (uint32_t path = 0; path < path_count; path++)
        if (!add_path(routes, table, path, lists_get(&rows, path), last_path))
            return false;
    return lists_transpose(&routes->through, table->pool, &routes->along,
                           ids_count(routes->vertices));
}

Run routes_usable(const Routes *routes, uint32_t train) {
    Run all = {routes->roster->first_path[train], routes->roster->first_path[train + 1]};
    for (uint32_t path = all.first; path < all.end; path++)
        if (routes->roster->paths[path].fixed)
            return (Run){path, path + 1};
    return all;
}

bool routes_list(const Routes *routes, Pool *pool, bool only_usable, List *paths) {
    const Roster *roster = routes->roster;
    *paths = (List){pool_indices(pool, roster->path_count), 0};
    for (uint32_t train = 0; paths->at && train < roster_train_count(roster); train++) {
        Run run = only_usable ? routes_usable(routes, train)
                              : (Run){roster->first_path[train], roster->first_path[train + 1]};
        while (run.first < run.end)
            paths->at[paths->count++] = run.first++;
    }
    return paths->at && context_work(pool->context, 5 * (uint64_t)roster->path_count);
}

static void forget(PathPairs *pairs) {
    while (pairs->met.count)
        pairs->first_met[pairs->met.at[--pairs->met.count]] = NONE;
    pairs->next_met = 0;
}

bool path_pairs_start(PathPairs *pairs, Pool *pool, const Routes *routes) {
    pairs->pool = pool;
    pairs->routes = routes;
    pairs->next_a = 0;
    forget(pairs);
    if (!pairs->first_met)
        pairs->first_met = pool_indices(pool, routes->roster->path_count);
    return pairs->first_met != NULL;
}

static bool find_met(PathPairs *pairs, uint32_t a) {
    const Routes *routes = pairs->routes;
    uint32_t later_trains = routes->roster->first_path[routes->roster->train_of[a] + 1];
    List along = lists_get(&routes->along, a);
    forget(pairs);
    for (uint32_t i = 0; i < along.count; i++) {
        List through = lists_get(&routes->through, along.at[i]);
        uint32_t first = list_search(through, later_trains);
        for (uint32_t k = first; k < through.count; k++) {
            if (pairs->first_met[through.at[k]] != NONE)
                continue;
            if (!array_push(pairs->pool, &pairs->met, through.at[k]))
                return false;
            pairs->first_met[through.at[k]] = along.at[i];
        }
        if (!context_work(pairs->pool->context, 30 + 2 * (uint64_t)(through.count - first)))
            return false;
    }
    return sort_indices(pairs->pool->context, pairs->met.at, pairs->met.count);
}

bool path_pairs_next(PathPairs *pairs) {
    while (pairs->next_met == pairs->met.count) {
        if (pairs->next_a == pairs->routes->roster->path_count)
            return false;
        pairs->a = pairs->next_a++;
        if (!find_met(pairs, pairs->a))
            return false;
    }
    pairs->b = pairs->met.at[pairs->next_met++];
    return true;
}
