#include "conflict/junction/site.h"

#include "base/sort.h"

static const Field TERMINAL_VERTEX = {"vertex", .refers_to = &PATH_VERTEX, .may_be_new = true};
static const Field TERMINAL_POSITION = {"position", OF_NUMBERS};

const Schema TERMINALS = {"terminals", FIELDS(&TERMINAL_VERTEX, &TERMINAL_POSITION)};

static Quantity position_of(const Table *table, uint32_t index) {
    return table_quantity(table, &TERMINAL_POSITION, index);
}

static uint32_t vertex_of(const Table *table, uint32_t index) {
    return table_column(table, &TERMINAL_VERTEX)->ids[index];
}

static int compare_positions(const void *a, const void *b, const void *data) {
    return decimal_compare(position_of(data, *(const uint32_t *)a).amount,
                           position_of(data, *(const uint32_t *)b).amount);
}

static bool report(const Table *table, uint32_t index, uint32_t earlier) {
    Shown buffer;
    return table_fault(
        table, FAULT_DISAGREEING_ROWS, table_row(table, index), &TERMINAL_POSITION,
        quantity_to_value(position_of(table, index), &buffer),
        "{row} %u puts the terminal %s at position %s" HINT
        "Give each terminal one position of its own",
        table_row(table, earlier),
        ids_show(table_column(table, &TERMINAL_VERTEX)->names, vertex_of(table, earlier)).text,
        quantity_show(position_of(table, earlier)).text);
}

uint32_t *terminals_place(Table *terminals) {
    Pool *scratch = &terminals->scratch;
    uint32_t *first =
        pool_indices(scratch, ids_count(table_column(terminals, &TERMINAL_VERTEX)->names));
    uint32_t *placed = pool_alloc(scratch, terminals->count, sizeof *placed), count = 0;
    if (!first || !placed)
        return NULL;
    for (uint32_t i = 0; i < terminals->count; i++) {
        uint32_t *earlier = &first[vertex_of(terminals, i)];
        if (position_of(terminals, i).form == FORM_NONE)
            continue;
        if (*earlier == NONE)
            placed[count++] = *earlier = i;
        else if (compare_positions(&i, earlier, terminals) && !report(terminals, i, *earlier))
            return NULL;
    }
    if (!sort_by(scratch->context, placed, count, sizeof *placed, compare_positions, terminals))
        return NULL;
    for (uint32_t i = 1; i < count; i++)
        if (!compare_positions(&placed[i], &placed[i - 1], terminals) &&
            !report(terminals, placed[i], placed[i - 1]))
            return NULL;
    for (uint32_t i = 0; i < count; i++)
        first[vertex_of(terminals, placed[i])] = i;
    return first;
}

/* NONE, with an error, if it is no terminal. */
static uint32_t find_end(const Table *terminals, const Routes *routes, uint32_t path,
                         uint32_t vertex) {
    Value id = ids_value(routes->vertices, vertex);
    uint32_t terminal = ids_find(table_column(terminals, &TERMINAL_VERTEX)->names, id);
    if (terminal == NONE)
        table_fault(terminals, FAULT_UNKNOWN_ID, NO_ROW, NO_FIELD, id,
                    "it lacks the vertex %s, which is an end of %s" HINT
                    "Add it with its position, or leave out the argument terminals",
                    value_show(id).text, roster_show_path(routes->roster, path).text);
    return terminal;
}

static bool find_chord(const Table *terminals, const uint32_t *place, const Routes *routes,
                       uint32_t path, Chord *chord) {
    if (routes->last[path] == NONE)
        return table_fault(
            terminals, FAULT_MISSING_COLUMN, NO_ROW, NO_FIELD, value_null(),
            "%s has no seq, so its ends are not known" HINT
            "Number the vertices of each path in a column seq, or leave out the argument terminals",
            roster_show_path(routes->roster, path).text);
    uint32_t a = find_end(terminals, routes, path, lists_get(&routes->along, path).at[0]);
    uint32_t b = find_end(terminals, routes, path, routes->last[path]);
    if (a == NONE || b == NONE)
        return false;
    *chord = place[a] < place[b] ? (Chord){place[a], place[b]} : (Chord){place[b], place[a]};
    return context_work(terminals->pool->context, 100);
}

bool terminals_attach(Table *terminals, Site *site) {
    Pool *pool = terminals->pool;
    uint32_t count = site->routes->roster->path_count, *entry = pool_indices(pool, count);
    Chord *chords = pool_zeroed(pool, count, sizeof *chords);
    const uint32_t *place = terminals_place(terminals);
    if (!entry || !chords || !place)
        return false;
    for (uint32_t path = 0; path < count; path++)
        if (!find_chord(terminals, place, site->routes, path, &chords[path]))
            return false;
    site->chords = chords;
    site->place_count = terminals->count;
    if (chords_separate(chords, count, pool->context, entry) == VERDICT_YES)
        site->entry = entry;
    return context_ok(pool->context);
}
