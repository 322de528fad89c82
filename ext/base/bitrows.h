/* Many sets of small integers, each as those words of its bitset that are not 0. That is as quick
 * as a bitset where members lie close together, and as small as a list where they do not. */
#ifndef RAIL_BASE_BITROWS_H
#define RAIL_BASE_BITROWS_H

#include "base/bitset.h"
#include "base/lists.h"

/* Zeroed, it has no rows. */
typedef struct {
    Lists places; /* for each row, the numbers of its words, rising */
    ARRAY(Word) bits;
} BitRows;

typedef struct {
    const uint32_t *place;
    const Word *bits;
    uint32_t count; /* of words */
} BitRow;

static inline uint32_t bit_rows_count(const BitRows *rows) {
    return lists_count(&rows->places);
}

static inline BitRow bit_rows_get(const BitRows *rows, uint32_t row) {
    List places = lists_get(&rows->places, row);
    return (BitRow){places.at, rows->bits.at + (places.at - rows->places.items.at), places.count};
}

/* The first of a row's words whose number is not below `word`. */
static inline uint32_t bit_row_search(BitRow row, uint32_t word) {
    return list_search((List){(uint32_t *)row.place, row.count}, word);
}

static inline bool bit_row_has(BitRow row, uint32_t bit) {
    uint32_t i = bit_row_search(row, bit / 64);
    return i < row.count && row.place[i] == bit / 64 && (row.bits[i] >> (bit % 64) & 1);
}

static inline bool bit_row_meets(BitRow row, const Word *set) {
    for (uint32_t i = 0; i < row.count; i++)
        if (row.bits[i] & set[row.place[i]])
            return true;
    return false;
}

static inline void bitset_add_row(Word *set, BitRow row) {
    for (uint32_t i = 0; i < row.count; i++)
        set[row.place[i]] |= row.bits[i];
}

static inline void bitset_remove_row(Word *set, BitRow row) {
    for (uint32_t i = 0; i < row.count; i++)
        set[row.place[i]] &= ~row.bits[i];
}

/* The members of a row that are also in a set, or all if that is NULL:
 *
 *     for (BitWalk walk = bit_walk(row, set); bit_walk_next(&walk);)
 *         use(walk.bit); */
typedef struct {
    BitRow row;
    const Word *within;
    Word left;
    uint32_t next, bit;
} BitWalk;

static inline BitWalk bit_walk(BitRow row, const Word *within) {
    return (BitWalk){.row = row, .within = within};
}

static ALWAYS_INLINE bool bit_walk_next(BitWalk *walk) {
    for (; !walk->left; walk->next++) {
        if (walk->next == walk->row.count)
            return false;
        walk->left = walk->row.bits[walk->next] &
                     (walk->within ? walk->within[walk->row.place[walk->next]] : ~(Word)0);
    }
    walk->bit = walk->row.place[walk->next - 1] * 64 + lowest_bit(walk->left);
    walk->left &= walk->left - 1;
    return true;
}

/* A row while it is built: a bitset that knows which of its words it has touched. */
typedef struct {
    Word *set;
    uint32_t *touched;
    uint32_t count;
} RowDraft;

bool row_draft_create(RowDraft *draft, Pool *pool, uint32_t bits);

/* For bits that are not 0. Members may be removed from `set` once all have been added. */
static inline void row_draft_add_word(RowDraft *draft, uint32_t word, Word bits) {
    draft->touched[draft->count] = word;
    draft->count += !draft->set[word];
    draft->set[word] |= bits;
}

static inline void row_draft_add(RowDraft *draft, uint32_t bit) {
    row_draft_add_word(draft, bit / 64, (Word)1 << (bit % 64));
}

static inline void row_draft_add_row(RowDraft *draft, BitRow row) {
    RowDraft local = *draft; /* keeps the count in a register */
    for (uint32_t i = 0; i < row.count; i++)
        row_draft_add_word(&local, row.place[i], row.bits[i]);
    draft->count = local.count;
}

static inline void row_draft_clear(RowDraft *draft) {
    while (draft->count)
        draft->set[draft->touched[--draft->count]] = 0;
}

/* Makes the draft the next row, and empties it. */
bool bit_rows_append(BitRows *rows, Pool *pool, RowDraft *draft);

/* Puts the draft's words ahead of those of the next row, which then is fit only for walks. */
bool bit_rows_extend(BitRows *rows, Pool *pool, RowDraft *draft);

/* Appends a row of other BitRows. */
bool bit_rows_copy(BitRows *rows, Pool *pool, BitRow row);

/* Drops the rows, and keeps their memory. */
static inline void bit_rows_clear(BitRows *rows) {
    rows->places.items.count = rows->places.ends.count = rows->bits.count = 0;
}

#endif
