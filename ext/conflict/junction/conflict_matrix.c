#include "conflict/junction/conflict_matrix.h"

#include "base/sort.h"

static void add_number(Text *text, uint32_t number) {
    text_add_string(text, value_show(value_integer(number)).text);
}

/* What clearing the bits costs. */
static uint64_t matrix_ticks(uint32_t count) {
    return 200 + 3 * (uint64_t)count * bitset_words(count);
}

bool conflict_matrix_create(ConflictMatrix *matrix, Pool *pool, const Junction *junction,
                            Budget *budget, Text *objection) {
    uint32_t count = junction->path_count;
    if (count > MAX_MATRIX_PATHS) {
        text_add_string(objection, "it would have to compare ");
        add_number(objection, count);
        text_add_string(objection, " paths with each other, and its limit is ");
        add_number(objection, MAX_MATRIX_PATHS);
        return false;
    }
    if (matrix_ticks(count) >= budget->left)
        return false;
    size_t words = bitset_words(count);
    *matrix = (ConflictMatrix){
        junction, pool_indices(pool, count), pool_indices(pool, count),
        .conflicts = {count, words, pool_alloc(pool, count, words * sizeof(Word))}};
    for (uint32_t path = 0; matrix->path && path < count; path++)
        matrix->path[path] = path;
    return context_ok(pool->context);
}

bool conflict_matrix_sort(ConflictMatrix *matrix,
                          uint32_t (*key)(const Site *site, uint32_t roster_path),
                          Context *context) {
    const Junction *junction = matrix->junction;
    Pool pool = {.context = context};
    Keyed *keyed = pool_alloc(&pool, junction->path_count, sizeof *keyed);
    for (uint32_t path = 0; keyed && path < junction->path_count; path++)
        keyed[path] = (Keyed){key(junction->site, junction->origin[path]), path};
    bool ok = keyed && sort_by_key(context, keyed, junction->path_count, sizeof *keyed);
    for (uint32_t rank = 0; ok && rank < junction->path_count; rank++)
        matrix->path[rank] = keyed[rank].index;
    pool_clear(&pool);
    return ok;
}

/* Puts the ranks in the draft into conflict with each other, and empties it. */
static bool add_clique(const BitMatrix *conflicts, RowDraft *draft, Budget *budget) {
    uint64_t work = 10;
    for (uint32_t i = 0; i < draft->count; i++) {
        uint32_t word = draft->touched[i];
        for (Word bits = draft->set[word]; bits; bits &= bits - 1) {
            Word *row = bit_matrix_row(conflicts, word * 64 + lowest_bit(bits));
            for (uint32_t k = 0; k < draft->count; k++)
                row[draft->touched[k]] |= draft->set[draft->touched[k]];
            work += 6 + draft->count;
        }
    }
    row_draft_clear(draft);
    return budget_spend(budget, work);
}

static bool add_cliques(const ConflictMatrix *matrix, RowDraft *draft, Budget *budget) {
    const Junction *junction = matrix->junction;
    for (uint32_t path = 0; path < junction->path_count; path++) {
        row_draft_add(draft, matrix->rank[path]);
        if (path + 1 == junction->first_path[junction->train_of[path] + 1] &&
            !add_clique(&matrix->conflicts, draft, budget))
            return false;
    }
    for (uint32_t vertex = 0; vertex < lists_count(&junction->through); vertex++) {
        List paths = lists_get(&junction->through, vertex);
        for (uint32_t i = 0; i < paths.count; i++)
            row_draft_add(draft, matrix->rank[paths.at[i]]);
        if (!add_clique(&matrix->conflicts, draft, budget))
            return false;
    }
    return true;
}

bool conflict_matrix_fill(ConflictMatrix *matrix, Budget *budget) {
    const BitMatrix *conflicts = &matrix->conflicts;
    if (!budget_spend(budget, matrix_ticks(conflicts->count)))
        return false;
    memset(conflicts->bits, 0, conflicts->count * conflicts->words * sizeof(Word));
    for (uint32_t rank = 0; rank < conflicts->count; rank++)
        matrix->rank[matrix->path[rank]] = rank;
    Pool pool = {.context = budget->context};
    RowDraft draft;
    bool ok =
        row_draft_create(&draft, &pool, conflicts->count) && add_cliques(matrix, &draft, budget);
    pool_clear(&pool);
    return ok;
}

bool conflict_matrix_complete(const ConflictMatrix *matrix, Context *context, Word *chosen) {
    const BitMatrix *conflicts = &matrix->conflicts;
    for (uint32_t rank = 0; rank < conflicts->count; rank++) {
        const Word *row = bit_matrix_row(conflicts, rank);
        size_t word = 0;
        while (word < conflicts->words && !(row[word] & chosen[word]))
            word++;
        if (word == conflicts->words)
            bitset_add(chosen, rank);
        if (!context_work(context, 5 + word))
            return false;
    }
    return true;
}

static uint32_t origin_at(const ConflictMatrix *matrix, uint32_t rank) {
    return matrix->junction->origin[matrix->path[rank]];
}

void conflict_matrix_name(const ConflictMatrix *matrix, uint32_t rank, Text *text) {
    const Roster *roster = matrix->junction->site->routes->roster;
    text_add_string(text, "(");
    text_add_string(text, roster_show_path(roster, origin_at(matrix, rank)).text);
    text_add_string(text, ")");
}

void conflict_matrix_explain(const ConflictMatrix *matrix, uint32_t a, uint32_t b, Text *text) {
    const Routes *routes = matrix->junction->site->routes;
    List along = lists_get(&routes->along, origin_at(matrix, a));
    conflict_matrix_name(matrix, a, text);
    text_add_string(text, " and ");
    conflict_matrix_name(matrix, b, text);
    for (uint32_t i = 0; i < along.count; i++) {
        List through = lists_get(&routes->through, along.at[i]);
        uint32_t place = list_search(through, origin_at(matrix, b));
        if (place < through.count && through.at[place] == origin_at(matrix, b)) {
            text_add_string(text, " share the vertex ");
            text_add_string(text, ids_show(routes->vertices, along.at[i]).text);
            return;
        }
    }
    text_add_string(text, " are of one train");
}
