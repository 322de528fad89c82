#include "base/bitrows.h"

#include <string.h>

#include "base/sort.h"

/* Up to this many words for each that is touched, a scan finds their order sooner than a sort. */
enum { SCAN_FACTOR = 16 };

bool row_draft_create(RowDraft *draft, Pool *pool, uint32_t bits) {
    *draft = (RowDraft){bitset_create(pool, bits),
                        pool_alloc(pool, bitset_words(bits) + 1, sizeof *draft->touched), 0};
    return draft->set && draft->touched;
}

static bool put_in_order(RowDraft *draft, Context *context) {
    uint32_t low = UINT32_MAX, high = 0;
    for (uint32_t i = 0; i < draft->count; i++) {
        low = draft->touched[i] < low ? draft->touched[i] : low;
        high = draft->touched[i] > high ? draft->touched[i] : high;
    }
    if (!draft->count || high - low > SCAN_FACTOR * (uint64_t)draft->count)
        return sort_indices(context, draft->touched, draft->count);
    draft->count = 0;
    for (uint32_t word = low; word <= high; word++) {
        draft->touched[draft->count] = word;
        draft->count += draft->set[word] != 0;
    }
    return true;
}

static bool make_room(BitRows *rows, Pool *pool, uint32_t words) {
    size_t room = rows->bits.count + words + 1;
    return array_reserve(pool, &rows->places.items, room) && array_reserve(pool, &rows->bits, room);
}

bool bit_rows_copy(BitRows *rows, Pool *pool, BitRow row) {
    if (!make_room(rows, pool, row.count))
        return false;
    memcpy(rows->places.items.at + rows->bits.count, row.place, row.count * sizeof *row.place);
    memcpy(rows->bits.at + rows->bits.count, row.bits, row.count * sizeof *row.bits);
    rows->places.items.count = rows->bits.count += row.count;
    return lists_close(&rows->places, pool);
}

bool bit_rows_extend(BitRows *rows, Pool *pool, RowDraft *draft) {
    Indices *places = &rows->places.items;
    if (!put_in_order(draft, pool->context) || !make_room(rows, pool, draft->count))
        return false;
    for (uint32_t i = 0; i < draft->count; i++) {
        uint32_t word = draft->touched[i];
        places->at[places->count] = word;
        rows->bits.at[places->count] = draft->set[word];
        places->count += draft->set[word] != 0;
        draft->set[word] = 0;
    }
    rows->bits.count = places->count;
    draft->count = 0;
    return true;
}

bool bit_rows_append(BitRows *rows, Pool *pool, RowDraft *draft) {
    return bit_rows_extend(rows, pool, draft) && lists_close(&rows->places, pool);
}
