#include "table/lineage.h"

#include "base/integers.h"
#include "base/sort.h"

enum { TICKS_PER_ROW = 40, LEADS_AHEAD = 8 };

void lineage_begin(Lineage *lineage, Pool *pool) {
    *lineage = (Lineage){.pool = pool, .number_seconds = 1};
    for (int i = 0; i < LINEAGE_IDS; i++)
        lineage->ids[i] = ids_create(pool);
}

static size_t cells_in_row(const Lineage *lineage) {
    return 1 + lineage->kept_columns.count;
}

/* It puts the ids that may be swapped in order. */
static ALWAYS_INLINE LineageKey key_of(const Lineage *lineage, uint32_t ids[LINEAGE_IDS],
                                       uint32_t row) {
    int end = lineage->either_way;
    if (end && ids[end] > ids[end + 1])
        reverse_indices(ids + end, 2);
    return (LineageKey){(int64_t)ids[0] << 32 | ids[1], {ids[2], ids[3], ids[4]}, row};
}

static inline bool keep_cell(Lineage *lineage, const Value *cell) {
    Value *kept = &lineage->cells.at[lineage->cells.count++];
    *kept = *cell;
    return !value_has_bytes(*cell) || value_keep(kept, lineage->pool);
}

static inline bool add_row(Lineage *lineage, const Value *cells) {
    static const Value no_time = {.type = VALUE_NULL};
    uint32_t ids[LINEAGE_IDS], row = (uint32_t)lineage->keys.count;
    for (int i = 0; i < LINEAGE_IDS; i++) {
        uint32_t column = lineage->id_columns[i];
        ids[i] = column == NONE ? NONE : lineage_id(lineage, i, &cells[column]);
        if (ids[0] == NONE)
            return true;
    }
    if (ids[0] == lineage->by_lead.count &&
        !array_push(lineage->pool, &lineage->by_lead, (LineageRows){.first_row = row}))
        return false;
    lineage->by_lead.at[ids[0]].count++;
    lineage->keys.at[lineage->keys.count++] = key_of(lineage, ids, row);
    bool ok =
        keep_cell(lineage, lineage->time_column == NONE ? &no_time : &cells[lineage->time_column]);
    for (size_t i = 0; ok && i < lineage->kept_columns.count; i++)
        ok = keep_cell(lineage, &cells[lineage->kept_columns.at[i]]);
    return ok;
}

bool lineage_add(Lineage *lineage, const Value *cells, size_t width, size_t count) {
    Pool *pool = lineage->pool;
    size_t rows = lineage->keys.count + count;
    bool ok = array_reserve(pool, &lineage->keys, rows) &&
              array_reserve(pool, &lineage->cells, rows * cells_in_row(lineage));
    for (size_t row = 0; ok && row < count; row++)
        ok = add_row(lineage, cells + row * width) && context_ok(pool->context);
    return ok && context_work(pool->context, TICKS_PER_ROW * count);
}

double lineage_seconds(const Lineage *lineage, Quantity quantity) {
    return decimal_to_real(quantity.amount) *
           (quantity.form == FORM_NUMBER ? lineage->number_seconds : 1);
}

static double on_circle(const Lineage *lineage, double time) {
    double turns = lineage->period > 0 ? time / lineage->period : 0;
    if (turns < -1e18 || turns > 1e18)
        return time;
    return time - (double)((int64_t)turns - (turns < (double)(int64_t)turns)) * lineage->period;
}

static Value *cells_of(const Lineage *lineage, uint32_t row) {
    return &lineage->cells.at[row * cells_in_row(lineage)];
}

static void turn_into_seconds(const Lineage *lineage, Value *cell) {
    Quantity time;
    bool is_time = !time_format_parse(lineage->time_format, *cell, &time) && time.form != FORM_NONE;
    *cell = value_real(is_time ? on_circle(lineage, lineage_seconds(lineage, time)) : 0);
}

/* Only for a key that sort_ties() has had. */
static double time_of(const Lineage *lineage, const LineageKey *key) {
    return cells_of(lineage, key->row)->real;
}

static inline int compare_ids(const LineageKey *a, const LineageKey *b) {
    if (a->first_two != b->first_two)
        return order_of(a->first_two, b->first_two);
    for (int i = 0; i < LINEAGE_IDS - 2; i++)
        if (a->others[i] != b->others[i])
            return order_of(a->others[i], b->others[i]);
    return 0;
}

/* Among equals the first row comes last, where the search ends. */
static int compare_keys(const void *left, const void *right, const void *lineage) {
    const LineageKey *a = left, *b = right;
    int order = compare_ids(a, b);
    if (order)
        return order;
    double a_time = time_of(lineage, a), b_time = time_of(lineage, b);
    order = (a_time > b_time) - (a_time < b_time);
    return order ? order : order_of(b->row, a->row);
}

/* Times are read only where the first two ids do not decide. */
static bool sort_ties(const Lineage *lineage, LineageKey *keys, size_t count) {
    Context *context = lineage->pool->context;
    for (size_t i = 0; i < count; i++) {
        turn_into_seconds(lineage, cells_of(lineage, keys[i].row));
        if (!context_work(context, TICKS_PER_ROW))
            return false;
    }
    return sort_by(context, keys, count, sizeof *keys, compare_keys, lineage);
}

bool lineage_sort(Lineage *lineage) {
    Context *context = lineage->pool->context;
    LineageKey *keys = lineage->keys.at;
    size_t count = lineage->keys.count;
    if (!sort_by_key(context, keys, count, sizeof *keys))
        return false;
    for (size_t first = 0, end; first < count; first = end) {
        for (end = first + 1; end < count && keys[end].first_two == keys[first].first_two;)
            end++;
        if (end - first > 1 && !sort_ties(lineage, keys + first, end - first))
            return false;
    }
    LineageRows *rows = lineage->by_lead.at;
    for (size_t lead = 1; lead < lineage->by_lead.count; lead++)
        rows[lead].first = rows[lead - 1].first + rows[lead - 1].count;
    return context_work(context, count);
}

/* The last key that has these ids and, if a time is given, is not later. Or NULL. */
static const LineageKey *search(const Lineage *lineage, LineageRows rows, const LineageKey *wanted,
                                const double *time) {
    const LineageKey *keys = lineage->keys.at + rows.first;
    uint32_t low = 0, high = rows.count;
    while (low < high) {
        uint32_t middle = low + (high - low) / 2;
        int order = compare_ids(&keys[middle], wanted);
        if (order < 0 || (!order && (!time || time_of(lineage, &keys[middle]) <= *time)))
            low = middle + 1;
        else
            high = middle;
    }
    return low && !compare_ids(&keys[low - 1], wanted) ? &keys[low - 1] : NULL;
}

/* Results come by resource, and trains follow the same routes: so the place is often the latest. */
static const LineageKey *guess(const Lineage *lineage, LineageRows rows, const LineageKey *wanted) {
    const LineageKey *keys = lineage->keys.at + rows.first;
    uint32_t place = lineage->latest_place;
    bool is_last = place < rows.count && !compare_ids(&keys[place], wanted) &&
                   (place + 1 == rows.count || compare_ids(&keys[place + 1], wanted));
    return is_last ? &keys[place] : NULL;
}

/* The trains that come next in the table often do so on the resource too. */
static ALWAYS_INLINE void expect_later_lead(const Lineage *lineage, uint32_t lead) {
    if (lineage->by_lead.count - lead <= LEADS_AHEAD)
        return;
    LineageRows rows = lineage->by_lead.at[lead + LEADS_AHEAD];
    if (lineage->latest_place >= rows.count)
        return;
    const LineageKey *key = &lineage->keys.at[rows.first + lineage->latest_place];
    PREFETCH(key - (key > lineage->keys.at));
    PREFETCH(key + 1);
    PREFETCH(cells_of(lineage, rows.first + lineage->latest_place) + 1);
}

const Value *lineage_find(Lineage *lineage, LineageQuery *query) {
    if (query->ids[0] >= lineage->by_lead.count)
        return NULL;
    LineageRows rows = lineage->by_lead.at[query->ids[0]];
    const LineageKey *keys = lineage->keys.at + rows.first;
    LineageKey wanted = key_of(lineage, query->ids, 0);
    double time;
    const LineageKey *found = guess(lineage, rows, &wanted);
    found = found ? found : search(lineage, rows, &wanted, NULL);
    lineage->latest_place = found ? (uint32_t)(found - keys) : 0;
    expect_later_lead(lineage, query->ids[0]);
    if (found && found > keys && !compare_ids(found - 1, found) &&
        query->find_time(query->argument, &time)) {
        time = on_circle(lineage, time);
        const LineageKey *earlier = search(lineage, rows, &wanted, &time);
        found = earlier ? earlier : found; /* on a circle, the last row is before the first */
    }
    return cells_of(lineage, found ? found->row : rows.first_row) + 1;
}
