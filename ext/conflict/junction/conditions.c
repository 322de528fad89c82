#include "conflict/junction/conditions.h"

#include "graph/poset.h"

enum { FIRST_SAMPLE = 128, SAMPLE_GROWTH = 4 };

static uint32_t entry_of(const Site *site, uint32_t path) {
    return site->entry[path];
}

static void object_to_triple(const ConflictMatrix *matrix, const uint32_t triple[3],
                             Text *objection) {
    text_add_string(objection, "the paths have no order in which \"earlier and disjoint\" is "
                               "transitive, as they would in a flat junction with all entries on "
                               "one side. In the order that was tried, ");
    conflict_matrix_explain(matrix, triple[0], triple[2], objection);
    text_add_string(objection, ", while ");
    conflict_matrix_name(matrix, triple[1], objection);
    text_add_string(objection, " lies between them and touches neither");
}

static bool reorder(ConflictMatrix *matrix, Budget *budget) {
    uint32_t count = matrix->conflicts.count, *order = matrix->rank; /* which filling sets again */
    if ((uint64_t)count * count > budget->left ||
        !orientation_find(&matrix->conflicts, budget, order))
        return false;
    for (uint32_t rank = 0; rank < count; rank++)
        order[rank] = matrix->path[order[rank]];
    matrix->rank = matrix->path;
    matrix->path = order;
    return conflict_matrix_fill(matrix, budget);
}

static Verdict order_all(ConflictMatrix *matrix, Pool *pool, const Junction *junction,
                         Budget *budget, Text *objection) {
    uint32_t triple[3];
    if (!conflict_matrix_create(matrix, pool, junction, budget, objection) ||
        (junction->site->entry && !conflict_matrix_sort(matrix, entry_of, pool->context)) ||
        !conflict_matrix_fill(matrix, budget))
        return VERDICT_UNKNOWN;
    Verdict verdict = orientation_check(&matrix->conflicts, budget, triple);
    if (verdict == VERDICT_NO)
        verdict = reorder(matrix, budget) ? orientation_check(&matrix->conflicts, budget, triple)
                                          : VERDICT_UNKNOWN;
    if (verdict == VERDICT_NO)
        object_to_triple(matrix, triple, objection);
    return verdict;
}

static Verdict order_sample(const Junction *junction, uint32_t count, Budget *budget,
                            Text *objection) {
    Pool pool = {.context = budget->context};
    Junction sample;
    ConflictMatrix matrix;
    Verdict verdict =
        junction_create(&sample, &pool, junction->site, (List){(uint32_t *)junction->origin, count})
            ? order_all(&matrix, &pool, &sample, budget, objection)
            : VERDICT_UNKNOWN;
    pool_clear(&pool);
    return verdict;
}

/* Most junctions without an order show it among a few neighbours, at a fraction of the cost. */
Verdict find_transitive_order(ConflictMatrix *matrix, Pool *pool, const Junction *junction,
                              Budget *budget, Text *objection) {
    for (uint32_t count = FIRST_SAMPLE;
         count <= least(junction->path_count, MAX_MATRIX_PATHS) / SAMPLE_GROWTH;
         count *= SAMPLE_GROWTH) {
        Verdict verdict = order_sample(junction, count, budget, objection);
        if (verdict != VERDICT_YES)
            return verdict;
    }
    return order_all(matrix, pool, junction, budget, objection);
}

/* Every order suits paths that all conflict. */
static bool all_conflict(const Junction *junction) {
    for (uint32_t vertex = 0; vertex < lists_count(&junction->through); vertex++)
        if (lists_get(&junction->through, vertex).count == junction->path_count)
            return true;
    return junction->train_count == 1;
}

static Verdict is_part_ordered(const Site *site, List paths, Budget *budget, Text *objection) {
    Pool pool = {.context = budget->context};
    Junction junction;
    ConflictMatrix matrix;
    Verdict verdict = VERDICT_UNKNOWN;
    if (junction_create(&junction, &pool, site, paths))
        verdict = all_conflict(&junction)
                      ? VERDICT_YES
                      : find_transitive_order(&matrix, &pool, &junction, budget, objection);
    pool_clear(&pool);
    return verdict;
}

Verdict are_parts_ordered(const Site *site, List paths, Budget *budget, Text *objection) {
    Pool *pool = objection->pool;
    Lists parts;
    Verdict verdict = junction_split(&parts, pool, site, paths) ? VERDICT_YES : VERDICT_UNKNOWN;
    for (uint32_t i = 0;
         i < lists_count(&parts) && verdict != VERDICT_NO && context_ok(pool->context); i++) {
        Text *first = objection->bytes.count ? &(Text){.pool = pool} : objection;
        Verdict part = is_part_ordered(site, lists_get(&parts, i), budget, first);
        verdict = part == VERDICT_YES ? verdict : part;
    }
    return verdict;
}

/* The paths of a train follow each other. */
static bool has_few_paths(const Site *site, const uint32_t *paths, uint32_t count, uint32_t most,
                          Text *objection) {
    const Roster *roster = site->routes->roster;
    uint32_t train = NONE, longest = most;
    for (uint32_t i = 0, run = 0; i < count; i++) {
        run = i && roster->train_of[paths[i]] == roster->train_of[paths[i - 1]] ? run + 1 : 1;
        if (run > longest) {
            train = roster->train_of[paths[i]];
            longest = run;
        }
    }
    if (train == NONE)
        return true;
    text_add_string(objection, "train ");
    text_add_string(objection, ids_show(&roster->trains, train).text);
    text_add_string(objection, " has ");
    text_add_string(objection, value_show(value_integer(longest)).text);
    text_add_string(objection, " paths, and the method allows only ");
    text_add_string(objection, value_show(value_integer(most)).text);
    return false;
}

static uint32_t high_end_of(const Site *site, uint32_t path) {
    return site->chords[path].high;
}

/* An earlier rank whose conflict with this one is not as the chords have it, or NONE. */
static uint32_t find_misfit(const ConflictMatrix *matrix, const Chord *chords, uint32_t rank,
                            Budget *budget) {
    const Word *row = bit_matrix_row(&matrix->conflicts, rank);
    uint32_t first = chords_before(chords, rank, chords[rank].low);
    uint32_t misfit = bitset_first_in(row, 0, first);
    for (uint32_t other = first; other < rank && misfit == NONE; other++)
        if (bitset_has(row, other) != chords_meet(chords[other], chords[rank]))
            misfit = other;
    budget_spend(budget, 50 + first / 64 + 4 * (uint64_t)(rank - first));
    return misfit;
}

static void object_to_pair(const ConflictMatrix *matrix, uint32_t a, uint32_t b, Text *objection) {
    if (bitset_has(bit_matrix_row(&matrix->conflicts, a), b)) {
        conflict_matrix_explain(matrix, a, b, objection);
        text_add_string(objection, ", though by their terminals they need not cross");
        return;
    }
    conflict_matrix_name(matrix, a, objection);
    text_add_string(objection, " and ");
    conflict_matrix_name(matrix, b, objection);
    text_add_string(objection, " cross by their terminals but share no vertex, as at a flyover");
}

Verdict find_chord_order(ConflictMatrix *matrix, Pool *pool, const Junction *junction,
                         Budget *budget, Text *objection) {
    if (!junction->site->chords) {
        text_add_string(objection, "it needs the argument terminals");
        return VERDICT_NO;
    }
    if (!has_few_paths(junction->site, junction->origin, junction->path_count, 1, objection))
        return VERDICT_NO;
    Chord *chords = pool_alloc(pool, junction->path_count, sizeof *chords);
    if (!chords || !conflict_matrix_create(matrix, pool, junction, budget, objection) ||
        !conflict_matrix_sort(matrix, high_end_of, pool->context) ||
        !conflict_matrix_fill(matrix, budget))
        return VERDICT_UNKNOWN;
    matrix->chords = chords;
    for (uint32_t rank = 0; rank < junction->path_count; rank++) {
        chords[rank] = junction->site->chords[junction->origin[matrix->path[rank]]];
        uint32_t misfit = find_misfit(matrix, chords, rank, budget);
        if (misfit != NONE) {
            object_to_pair(matrix, misfit, rank, objection);
            return VERDICT_NO;
        }
        if (!budget->left)
            return VERDICT_UNKNOWN;
    }
    return VERDICT_YES;
}

bool require_few_paths(const Site *site, List paths, uint32_t most, const char *method,
                       Pool *pool) {
    Text objection = {.pool = pool};
    return has_few_paths(site, paths.at, paths.count, most, &objection) ||
           refuse_method(method, &objection);
}

Budget lend_for_conditions(Budget *budget, const Site *site) {
    uint64_t ticks = 50000000 + 500 * (uint64_t)site->routes->along.items.count;
    return budget_lend(budget, ticks < budget->left / 2 ? ticks : budget->left / 2);
}

bool refuse_method(const char *method, const Text *objection) {
    return context_fail(objection->pool->context, FAULT_BAD_ARGUMENT,
                        "method '%s' does not apply: %s" HINT
                        "Leave out {method}, and one that does is used",
                        method, text_string(objection));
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
        *classes =
            (Classes){junction.train_count, junction.most_paths, "any",
                      .ordered = are_parts_ordered(site, paths, &budget, &(Text){.pool = &pool})};
        if (site->chords)
            read_terminals(classes, &junction, &budget);
    }
    pool_clear(&pool);
    return context_ok(context);
}
