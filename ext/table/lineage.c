#include "table/lineage.h"

#include <float.h>

#include "base/integers.h"
#include "base/sort.h"

void lineage_begin(Lineage *lineage, Pool *pool) {
    *lineage = (Lineage){.pool = pool, .number_seconds = 1};
    for (int i = 0; i < LINEAGE_IDS; i++)
        lineage->ids[i] = ids_create(pool);
}

static size_t cells_in_row(const Lineage *lineage) {
    return 1 + lineage->kept_columns.count;
}

static bool add_to_chain(Lineage *lineage, uint32_t lead, uint32_t row) {
    if (lead == lineage->by_lead.count)
        return array_push(lineage->pool, &lineage->by_lead, (LineageRows){row, 1, row, NULL});
    LineageRows *rows = &lineage->by_lead.at[lead];
    lineage->numbers.at[(size_t)rows->last * LINEAGE_IDS] = row;
    rows->last = row;
    rows->count++;
    return true;
}

static inline bool keep_cell(Lineage *lineage, Value cell) {
    if (value_has_bytes(cell) && !value_keep(&cell, lineage->pool))
        return false;
    lineage->cells.at[lineage->cells.count++] = cell;
    return true;
}

bool lineage_add(Lineage *lineage, const Value *cells) {
    Pool *pool = lineage->pool;
    Indices *numbers = &lineage->numbers;
    uint32_t lead = lineage_id(lineage, 0, &cells[lineage->id_columns[0]]);
    if (lead == NONE)
        return context_ok(pool->context);
    if (!array_reserve(pool, numbers, numbers->count + LINEAGE_IDS) ||
        !array_reserve(pool, &lineage->cells, lineage->cells.count + cells_in_row(lineage)) ||
        !add_to_chain(lineage, lead, (uint32_t)(numbers->count / LINEAGE_IDS)))
        return false;
    numbers->at[numbers->count++] = NONE;
    for (int i = 1; i < LINEAGE_IDS; i++) {
        uint32_t column = lineage->id_columns[i];
        numbers->at[numbers->count++] =
            column == NONE ? NONE : lineage_id(lineage, i, &cells[column]);
    }
    bool ok = keep_cell(lineage,
                        lineage->time_column == NONE ? value_null() : cells[lineage->time_column]);
    for (size_t i = 0; ok && i < lineage->kept_columns.count; i++)
        ok = keep_cell(lineage, cells[lineage->kept_columns.at[i]]);
    return ok;
}

double lineage_seconds(const Lineage *lineage, Quantity quantity) {
    return decimal_to_real(quantity.amount) *
           (quantity.form == FORM_NUMBER ? lineage->number_seconds : 1);
}

static LineageKey key_of(const Lineage *lineage, const uint32_t *ids, uint32_t row) {
    LineageKey key = {.row = row};
    int end = lineage->either_way;
    memcpy(key.ids, ids + 1, sizeof key.ids);
    if (end && ids[end] > ids[end + 1]) {
        key.ids[end - 1] = ids[end + 1];
        key.ids[end] = ids[end];
    }
    return key;
}

static double on_circle(const Lineage *lineage, double time) {
    double turns = lineage->period > 0 ? time / lineage->period : 0;
    if (turns < -1e18 || turns > 1e18)
        return time;
    return time - (double)((int64_t)turns - (turns < (double)(int64_t)turns)) * lineage->period;
}

static bool have_same_ids(const LineageKey *a, const LineageKey *b) {
    return memcmp(a->ids, b->ids, sizeof a->ids) == 0;
}

static int compare_ids(const LineageKey *a, const LineageKey *b) {
    for (int i = 0; i < LINEAGE_IDS - 1; i++)
        if (a->ids[i] != b->ids[i])
            return a->ids[i] < b->ids[i] ? -1 : 1;
    return 0;
}

/* Among equals the first row comes last, where the search ends. */
static int compare_keys(const void *left, const void *right, const void *data) {
    const LineageKey *a = left, *b = right;
    int order = compare_ids(a, b);
    (void)data;
    order = order ? order : (a->time > b->time) - (a->time < b->time);
    return order ? order : order_of(b->row, a->row);
}

static bool has_twin(const LineageKey *keys, uint32_t count, uint32_t place) {
    return (place && have_same_ids(&keys[place - 1], &keys[place])) ||
           (place + 1 < count && have_same_ids(&keys[place], &keys[place + 1]));
}

static double time_of_row(const Lineage *lineage, uint32_t row) {
    Quantity time;
    Value cell = lineage->cells.at[row * cells_in_row(lineage)];
    bool is_time = !time_format_parse(lineage->time_format, cell, &time) && time.form != FORM_NONE;
    return is_time ? on_circle(lineage, lineage_seconds(lineage, time)) : 0;
}

/* Times are read only where the ids do not decide. */
static bool sort_keys(const Lineage *lineage, LineageKey *keys, uint32_t count, Context *context) {
    bool has_twins = false;
    if (!context_work(context, 50 * (uint64_t)count) ||
        !sort_by(context, keys, count, sizeof *keys, compare_keys, NULL))
        return false;
    for (uint32_t i = 0; i < count; i++) {
        if (has_twin(keys, count, i)) {
            keys[i].time = time_of_row(lineage, keys[i].row);
            has_twins = true;
        }
    }
    return !has_twins || sort_by(context, keys, count, sizeof *keys, compare_keys, NULL);
}

static bool sort_rows(Lineage *lineage, LineageRows *rows, Context *context) {
    Pool pool = {.context = context};
    LineageKey *keys = pool_alloc(&pool, rows->count, sizeof *keys);
    for (uint32_t i = 0, row = rows->first; keys && i < rows->count; i++) {
        const uint32_t *numbers = &lineage->numbers.at[(size_t)row * LINEAGE_IDS];
        keys[i] = key_of(lineage, numbers, row);
        row = numbers[0];
    }
    if (keys && sort_keys(lineage, keys, rows->count, context)) {
        pool_adopt(lineage->pool, &pool);
        rows->sorted = keys;
    }
    pool_clear(&pool);
    return rows->sorted != NULL;
}

/* The last key that has these ids and is not later, or NULL. */
static const LineageKey *search(const LineageRows *rows, LineageKey wanted) {
    uint32_t low = 0, high = rows->count;
    while (low < high) {
        uint32_t middle = low + (high - low) / 2;
        if (compare_keys(&rows->sorted[middle], &wanted, NULL) <= 0)
            low = middle + 1;
        else
            high = middle;
    }
    return low && have_same_ids(&rows->sorted[low - 1], &wanted) ? &rows->sorted[low - 1] : NULL;
}

/* Results come by resource, and trains follow the same routes: so the place is often the latest. */
static const LineageKey *guess(const Lineage *lineage, const LineageRows *rows,
                               const LineageKey *wanted) {
    uint32_t place = lineage->latest_place;
    bool is_last = place < rows->count && have_same_ids(&rows->sorted[place], wanted) &&
                   (place + 1 == rows->count || !have_same_ids(&rows->sorted[place + 1], wanted));
    return is_last ? &rows->sorted[place] : NULL;
}

const Value *lineage_find(Lineage *lineage, const LineageQuery *query, Context *context) {
    if (query->ids[0] >= lineage->by_lead.count)
        return NULL;
    LineageRows *rows = &lineage->by_lead.at[query->ids[0]];
    if (!rows->sorted && !sort_rows(lineage, rows, context))
        return NULL;
    LineageKey wanted = key_of(lineage, query->ids, 0);
    wanted.time = DBL_MAX;
    const LineageKey *found = guess(lineage, rows, &wanted);
    found = found ? found : search(rows, wanted);
    lineage->latest_place = found ? (uint32_t)(found - rows->sorted) : 0;
    if (found && found > rows->sorted && have_same_ids(found - 1, found) &&
        query->find_time(query->argument, &wanted.time)) {
        wanted.time = on_circle(lineage, wanted.time);
        const LineageKey *earlier = search(rows, wanted);
        found = earlier ? earlier : found; /* on a circle, the last row is before the first */
    }
    return &lineage->cells.at[(found ? found->row : rows->first) * cells_in_row(lineage) + 1];
}
