#include "conflict/junction/classify.h"

#include "conflict/junction/conditions.h"

/* They do if counting pairs by vertex counts none twice. */
static bool meet_at_most_once(const ConflictMatrix *matrix) {
    const BitMatrix *conflicts = &matrix->conflicts;
    const Lists *through = &matrix->junction->through;
    uint64_t by_vertex = 0, by_path = 0;
    for (uint32_t vertex = 0; vertex < lists_count(through); vertex++) {
        uint64_t count = lists_get(through, vertex).count;
        by_vertex += count * (count - 1);
    }
    for (uint32_t rank = 0; rank < conflicts->count; rank++) {
        const Word *row = bit_matrix_row(conflicts, rank);
        by_path += bitset_count_common(row, row, conflicts->words) - 1;
    }
    return by_vertex == by_path;
}

static void read_terminals(Classes *classes, const Junction *junction, Budget *budget) {
    const Site *site = junction->site;
    Pool pool = {.context = budget->context};
    Text objection = {.pool = &pool};
    ConflictMatrix matrix;
    bool cross = chords_cross(site->chords, junction->first_path, junction->train_count,
                              site->place_count, pool.context) == VERDICT_YES;
    classes->nested = cross ? VERDICT_NO : VERDICT_YES;
    classes->layout = "out";
    if (site->entry)
        classes->layout = cross ? "sep" : "sort";
    classes->monotone = classes->as_chords =
        find_chord_order(&matrix, &pool, junction, budget, &objection);
    if (classes->as_chords == VERDICT_YES && !meet_at_most_once(&matrix))
        classes->monotone = VERDICT_NO;
    pool_clear(&pool);
}

bool classify(Classes *classes, const Site *site, Context *context) {
    Pool pool = {.context = context};
    Budget budget = budget_start(context, UNLIMITED, UNLIMITED);
    Junction junction;
    List paths;
    if (routes_list(site->routes, &pool, false, &paths) &&
        junction_create(&junction, &pool, site, paths)) {
        *classes =
            (Classes){junction.train_count, junction.most_paths, "any",
                      .ordered = are_parts_ordered(site, paths, &budget, &(Text){.pool = &pool})};
        if (site->chords)
            read_terminals(classes, &junction, &budget);
    }
    pool_clear(&pool);
    return context_ok(context);
}
