/* The route graph of each train, and its topological order by depth-first search. */
#include "base/integers.h"
#include "events/operations_loader.h"

enum { TICKS_PER_ARC = 30, CYCLE_SHOWN = 8 };

typedef ARRAY(Keyed) RouteArcs;

static bool add_arc(const OperationLoader *loader, RouteArcs *arcs, uint32_t from, uint32_t to,
                    uint32_t index) {
    return array_push(loader->scratch, arcs, (Keyed){(int64_t)from * loader->count + to, index}) &&
           context_work(loader->pool->context, TICKS_PER_ARC);
}

static bool add_listed_arcs(const OperationLoader *loader, RouteArcs *arcs, bool *is_listed) {
    const Table *table = &loader->tables->successors;
    const TableColumn *train = table_column(table, &SUCCESSOR_TRAIN);
    const TableColumn *from = table_column(table, &SUCCESSOR_FROM);
    const TableColumn *to = table_column(table, &SUCCESSOR_TO);
    for (uint32_t i = 0; i < table->count && context_ok(loader->pool->context); i++) {
        uint32_t a = loader_find_place(loader->result, table, train, from, i);
        uint32_t b = loader_find_place(loader->result, table, train, to, i);
        if (a != NONE && b != NONE && add_arc(loader, arcs, a, b, i))
            is_listed[train->ids[i]] = true;
    }
    return context_ok(loader->pool->context);
}

static bool name_to_number(const Operations *operations, uint32_t place, Decimal *number) {
    Shown buffer;
    Value key = id_key(ids_value(operations->names, operations->sorted_names[place]), &buffer);
    return decimal_parse(key.bytes, key.size, number) == NUMBER_OK;
}

/* Ids that are numbers go by value, so that 1.5 comes between 1 and 2. */
static int compare_names(const void *a, const void *b, const void *operations) {
    Decimal x, y;
    bool has_x = name_to_number(operations, *(const uint32_t *)a, &x);
    bool has_y = name_to_number(operations, *(const uint32_t *)b, &y);
    return has_x && has_y ? decimal_compare(x, y) : has_y - has_x;
}

static bool add_chain(const OperationLoader *loader, RouteArcs *arcs, uint32_t train) {
    const Operations *result = loader->result;
    uint32_t begin = result->train_begins[train], count = result->train_begins[train + 1] - begin;
    uint32_t *places = loader->place_of + begin; /* not yet in use */
    bool are_integers = true;
    for (uint32_t i = 0; i < count; i++) {
        places[i] = begin + i;
        are_integers &=
            ids_value(result->names, result->sorted_names[begin + i]).type == VALUE_INTEGER;
    }
    if (!are_integers &&
        !sort_by(loader->pool->context, places, count, sizeof *places, compare_names, result))
        return false;
    for (uint32_t i = 1; i < count; i++)
        if (!add_arc(loader, arcs, places[i - 1], places[i], NONE))
            return false;
    return true;
}

/* Keeps each arc once, and leaves in its key only the place that it leads to. */
static void index_arcs(OperationLoader *loader, RouteArcs arcs) {
    uint32_t kept = 0;
    size_t i = 0;
    for (uint32_t from = 0; from < loader->count; from++) {
        int64_t base = (int64_t)from * loader->count;
        for (; i < arcs.count && arcs.at[i].key < base + loader->count; i++) {
            Keyed arc = {arcs.at[i].key - base, arcs.at[i].index};
            if (kept == loader->arc_begins[from] || arcs.at[kept - 1].key != arc.key)
                arcs.at[kept++] = arc;
            loader->has_predecessor[arc.key] = true;
        }
        loader->arc_begins[from + 1] = kept;
    }
    loader->arcs = arcs.at;
}

static bool list_arcs(OperationLoader *loader) {
    uint32_t train_count = ids_count(loader->result->trains);
    bool *is_listed = pool_zeroed(loader->scratch, train_count, sizeof *is_listed);
    RouteArcs arcs = {0};
    if (!is_listed || !array_reserve(loader->scratch, &arcs, (size_t)loader->count + 1) ||
        !add_listed_arcs(loader, &arcs, is_listed))
        return false;
    for (uint32_t train = 0; train < train_count; train++)
        if (!is_listed[train] && !add_chain(loader, &arcs, train))
            return false;
    if (!sort_by_key(loader->pool->context, arcs.at, arcs.count, sizeof *arcs.at))
        return false;
    index_arcs(loader, arcs);
    return true;
}

typedef struct {
    uint32_t *path, length;
    uint32_t *next_arc; /* by place; NONE until it is reached */
    uint32_t unnumbered;
} RouteSearch;

static Value name_at(const OperationLoader *loader, uint32_t place) {
    return ids_value(loader->result->names, loader->result->sorted_names[place]);
}

/* The arc leads back to a place on the path. */
static bool report_cycle(const OperationLoader *loader, const RouteSearch *search, Keyed arc) {
    const Table *table = &loader->tables->successors;
    Text cycle = {.pool = loader->scratch};
    uint32_t first = search->length - 1;
    while (search->path[first] != arc.key)
        first--;
    for (uint32_t i = first; i < search->length; i++)
        if (i < first + CYCLE_SHOWN || i + 1 == search->length)
            text_print(&cycle, "%s, ", value_show(name_at(loader, search->path[i])).text);
        else if (i == first + CYCLE_SHOWN)
            text_add_string(&cycle, "..., ");
    Value name = name_at(loader, (uint32_t)arc.key);
    uint32_t train = table_column(table, &SUCCESSOR_TRAIN)->ids[arc.index];
    return table_fault(table, FAULT_DISAGREEING_ROWS, table_row(table, arc.index), &SUCCESSOR_TO,
                       name,
                       "the successors of train %s form a cycle: %s%s" HINT
                       "Delete one of these rows, or give the second visit an operation of its own",
                       ids_show(loader->result->trains, train).text, text_string(&cycle),
                       value_show(name).text) &&
           context_work(loader->pool->context, search->length - first);
}

static void enter(const OperationLoader *loader, RouteSearch *search, uint32_t place) {
    search->path[search->length++] = place;
    search->next_arc[place] = loader->arc_begins[place];
}

/* An operation is numbered, from the last down, once all its successors are. */
static bool search_from(OperationLoader *loader, RouteSearch *search, uint32_t root) {
    uint32_t *operation_at = loader->result->sorted_operations;
    for (enter(loader, search, root); search->length;) {
        uint32_t place = search->path[search->length - 1];
        if (!context_work(loader->pool->context, TICKS_PER_ARC))
            return false;
        if (search->next_arc[place] == loader->arc_begins[place + 1]) {
            operation_at[place] = --search->unnumbered;
            loader->place_of[search->unnumbered] = place;
            search->length--;
            continue;
        }
        Keyed arc = loader->arcs[search->next_arc[place]++];
        if (search->next_arc[arc.key] == NONE)
            enter(loader, search, (uint32_t)arc.key);
        else if (operation_at[arc.key] == NONE && !report_cycle(loader, search, arc))
            return false;
    }
    return true;
}

bool loader_find_routes(OperationLoader *loader) {
    uint32_t count = loader->count;
    RouteSearch search = {pool_alloc(loader->scratch, count, sizeof(uint32_t)), 0,
                          pool_indices(loader->scratch, count), count};
    loader->result->sorted_operations = pool_indices(loader->pool, count);
    loader->place_of = pool_alloc(loader->scratch, count, sizeof(uint32_t));
    loader->arc_begins = pool_zeroed(loader->scratch, (size_t)count + 1, sizeof(uint32_t));
    loader->has_predecessor = pool_zeroed(loader->scratch, count, sizeof(bool));
    if (!context_ok(loader->pool->context) || !list_arcs(loader))
        return false;
    for (uint32_t place = count; place--;)
        if (search.next_arc[place] == NONE && !search_from(loader, &search, place))
            return false;
    return true;
}
