#include "conflict/junction/classify.h"

#include "conflict/junction/conditions.h"

/* Every order suits paths that all conflict. */
static bool all_conflict(const Junction *junction) {
    for (uint32_t vertex = 0; vertex < lists_count(&junction->through); vertex++)
        if (lists_get(&junction->through, vertex).count == junction->path_count)
            return true;
    return junction->train_count == 1;
}

static Verdict is_part_ordered(const Site *site, List paths, Budget *budget) {
    Pool pool = {.context = budget->context};
    Text objection = {.pool = &pool};
    Junction junction;
    ConflictMatrix matrix;
    Verdict verdict = VERDICT_UNKNOWN;
    if (junction_create(&junction, &pool, site, paths))
        verdict = all_conflict(&junction)
                      ? VERDICT_YES
                      : find_transitive_order(&matrix, &pool, &junction, budget, &objection);
    pool_clear(&pool);
    return verdict;
}

static Verdict is_ordered(const Site *site, List paths, Pool *pool, Budget *budget) {
    Lists parts;
    Verdict verdict = junction_split(&parts, pool, site, paths) ? VERDICT_YES : VERDICT_UNKNOWN;
    for (uint32_t i = 0;
         i < lists_count(&parts) && verdict != VERDICT_NO && context_ok(pool->context); i++) {
        Verdict part = is_part_ordered(site, lists_get(&parts, i), budget);
        verdict = part == VERDICT_YES ? verdict : part;
    }
    return verdict;
}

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
        *classes = (Classes){junction.train_count, junction.most_paths, "any",
                             .ordered = is_ordered(site, paths, &pool, &budget)};
        if (site->chords)
            read_terminals(classes, &junction, &budget);
    }
    pool_clear(&pool);
    return context_ok(context);
}
