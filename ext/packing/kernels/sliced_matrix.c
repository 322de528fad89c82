#include "packing/kernels/sliced_matrix.h"

#include <string.h>

#include "base/integers.h"

/* Lines are sorted by length, to need little padding, but only within a stretch, so that those of
 * one slice still read memory that is near. */
enum { STRETCH = 1024, LENGTHS_TOLD_APART = 128 };

static void sort_stretch(uint32_t *lines, const uint32_t *length, uint32_t first, uint32_t end) {
    uint32_t before[LENGTHS_TOLD_APART + 2] = {first};
    for (uint32_t line = first; line < end; line++)
        before[least(length[line], LENGTHS_TOLD_APART) + 1]++;
    for (int i = 0; i < LENGTHS_TOLD_APART; i++)
        before[i + 1] += before[i];
    for (uint32_t line = first; line < end; line++)
        lines[before[least(length[line], LENGTHS_TOLD_APART)]++] = line;
}

/* Makes empty slices, and turns each line's length into the place of its first entry. */
static bool arrange(Slices *slices, Pool *pool, uint32_t *length, uint32_t line_count,
                    uint64_t *entry_count) {
    size_t total = 0;
    slices->count = line_count / LANES;
    slices->lengths = pool_alloc(pool, slices->count, sizeof(uint32_t));
    slices->lines = pool_alloc(pool, line_count, sizeof(uint32_t));
    if (!slices->lengths || !slices->lines)
        return false;
    for (uint32_t first = 0; first < line_count; first += STRETCH)
        sort_stretch(slices->lines, length, first, (uint32_t)least(first + STRETCH, line_count));
    for (uint32_t slice = 0; slice < slices->count; slice++) {
        const uint32_t *lines = slices->lines + (size_t)slice * LANES;
        uint32_t longest = 0;
        for (uint32_t i = 0; i < LANES; i++) {
            longest = (uint32_t)greatest(longest, length[lines[i]]);
            length[lines[i]] = (uint32_t)total + i;
        }
        slices->lengths[slice] = longest;
        total += (size_t)longest * LANES;
    }
    *entry_count += total;
    slices->entries = pool_zeroed(pool, total, sizeof(uint32_t));
    return slices->entries != NULL;
}

/* Writes the entries of a row, and returns how many. It needs room for one before them. */
static uint32_t join_columns(List columns, uint32_t *entries) {
    uint32_t *at = entries - 1, entry = NONE;
    for (uint32_t i = 0; i < columns.count; i++) {
        uint32_t block = columns.at[i] / LANES << 8, lane = 1U << columns.at[i] % LANES;
        bool is_new = (entry & (~255U | lane)) != block;
        entry = (is_new ? block : entry) | lane;
        at += is_new;
        *at = entry;
    }
    return (uint32_t)(at + 1 - entries);
}

typedef struct {
    uint32_t *entries; /* row after row */
    uint32_t *row_ends;
    uint32_t *of_row, *of_block; /* first their lengths, then where their next entries go */
} Joined;

static bool join_rows(Joined *joined, Context *context, const Lists *rows) {
    for (uint32_t row = 0, end = 0; row < lists_count(rows); row++) {
        List columns = lists_get(rows, row);
        joined->of_row[row] = join_columns(columns, joined->entries + end);
        joined->row_ends[row] = end + joined->of_row[row];
        for (; end < joined->row_ends[row]; end++)
            joined->of_block[joined->entries[end] >> 8]++;
        if (!context_work(context, columns.count))
            return false;
    }
    return true;
}

static void deal_entries(SlicedMatrix *matrix, const Joined *joined, uint32_t row_count) {
    for (uint32_t row = 0, i = 0; row < row_count; row++) {
        for (uint32_t place = joined->of_row[row]; i < joined->row_ends[row]; i++, place += LANES) {
            uint32_t entry = joined->entries[i], *in_block = &joined->of_block[entry >> 8];
            matrix->rows.entries[place] = entry;
            matrix->blocks.entries[*in_block] = row << 8 | (entry & 255);
            *in_block += LANES;
        }
    }
}

bool sliced_matrix_create(SlicedMatrix *matrix, Pool *pool, const Lists *rows,
                          uint32_t column_count) {
    Pool scratch = {.context = pool->context};
    uint32_t row_count = whole_lanes(lists_count(rows));
    uint32_t block_count = whole_lanes(whole_lanes(column_count) / LANES);
    uint32_t *entries = pool_alloc(&scratch, rows->items.count + 1, sizeof *entries);
    Joined joined = {
        .entries = entries ? entries + 1 : NULL,
        .row_ends = pool_alloc(&scratch, row_count, sizeof(uint32_t)),
        .of_row = pool_zeroed(&scratch, row_count, sizeof(uint32_t)),
        .of_block = pool_zeroed(&scratch, block_count, sizeof(uint32_t)),
    };
    matrix->entry_count = 0;
    bool ok = entries && context_ok(pool->context) && join_rows(&joined, pool->context, rows) &&
              arrange(&matrix->rows, pool, joined.of_row, row_count, &matrix->entry_count) &&
              arrange(&matrix->blocks, pool, joined.of_block, block_count, &matrix->entry_count);
    if (ok)
        deal_entries(matrix, &joined, lists_count(rows));
    pool_clear(&scratch);
    return ok;
}
