#include "sqlite/vtab/automatic_index.h"

#include "base/bitset.h"

enum { WALKS_BEFORE_STORING = 2, STORED = UINT8_MAX };

/* Past this, rows are walked again: slow, but a result that streams may have no end in sight. */
#define MAX_STORED_SIZE ((size_t)512 << 20)

static bool begin(AutomaticIndex *automatic_index, const QueryPlan *plan,
                  const Arguments *arguments, uint32_t scopes) {
    automatic_index->keys.pool = automatic_index->key.pool = &automatic_index->pool;
    automatic_index->columns = plan->used_columns;
    for (int i = 0; i < arguments->filter_count; i++)
        automatic_index->columns |= 1U << arguments->filters[i].column;
    automatic_index->width = bit_count(automatic_index->columns);
    automatic_index->walks = pool_zeroed(&automatic_index->pool, scopes, 1);
    return automatic_index->walks != NULL;
}

Value automatic_index_cell(const AutomaticIndex *automatic_index, uint32_t row, int column) {
    if (!(automatic_index->columns >> column & 1))
        return value_null();
    uint32_t place = bit_count(automatic_index->columns & ((1U << column) - 1));
    return automatic_index->cells.at[(size_t)row * automatic_index->width + place];
}

static void add_to_key(AutomaticIndex *automatic_index, Value key) {
    text_add(&automatic_index->key, (const char *)&key.size, sizeof key.size);
    text_add(&automatic_index->key, key.bytes, key.size);
}

/* The key of a stored row, or with NONE the one that the filters ask for. */
static void make_key(AutomaticIndex *automatic_index, const Arguments *arguments, uint32_t scope,
                     uint32_t row) {
    text_reset(&automatic_index->key);
    text_add(&automatic_index->key, (const char *)&scope, sizeof scope);
    for (int i = 0; i < arguments->filter_count; i++) {
        const Filter *filter = &arguments->filters[i];
        Shown buffer;
        add_to_key(automatic_index,
                   row == NONE ? filter->key
                               : id_key(automatic_index_cell(automatic_index, row, filter->column),
                                        &buffer));
    }
}

static bool store_cells(AutomaticIndex *automatic_index, Walk *walk) {
    for (uint32_t left = automatic_index->columns; left; left &= left - 1) {
        Value cell = walk_cell(walk, (int)lowest_bit(left));
        if (!value_keep(&cell, &automatic_index->pool) ||
            !array_push(&automatic_index->pool, &automatic_index->cells, cell))
            return false;
        automatic_index->size += sizeof cell + cell.size;
    }
    return true;
}

static bool store_row(AutomaticIndex *automatic_index, Walk *walk, const Arguments *arguments,
                      uint32_t scope) {
    Pool *pool = &automatic_index->pool;
    uint32_t row = (uint32_t)automatic_index->rows.count;
    if (!store_cells(automatic_index, walk) ||
        !array_push(pool, &automatic_index->rows, (StoredRow){walk_position(walk), NONE}))
        return false;
    make_key(automatic_index, arguments, scope, row);
    automatic_index->size += sizeof(StoredRow) + automatic_index->key.bytes.count;
    uint32_t key = intern(&automatic_index->keys, text_string(&automatic_index->key),
                          automatic_index->key.bytes.count);
    if (key == NONE || key == automatic_index->chains.count)
        return key != NONE && array_push(pool, &automatic_index->chains, (Chain){row, row});
    Chain *chain = &automatic_index->chains.at[key];
    automatic_index->rows.at[chain->last].next = row;
    chain->last = row;
    return true;
}

/* When there is no more room, what was stored is freed, and nothing is stored again. */
static bool store(AutomaticIndex *automatic_index, Walk *walk, const Arguments *arguments,
                  uint32_t scope) {
    while (automatic_index->size <= MAX_STORED_SIZE && walk_next(walk))
        if (!store_row(automatic_index, walk, arguments, scope))
            return false;
    if (automatic_index->size > MAX_STORED_SIZE) {
        automatic_index_clear(automatic_index);
        automatic_index->full = true;
        return false;
    }
    automatic_index->walks[scope] = STORED;
    return context_ok(automatic_index->pool.context);
}

bool automatic_index_find(AutomaticIndex *automatic_index, Walk *walk, const QueryPlan *plan,
                          const Arguments *arguments, uint32_t *row) {
    const Ids *groups = walk_groups(walk->function, walk->input);
    uint32_t all = groups ? ids_count(groups) : 1;
    uint32_t scope = walk->left.end - walk->left.first == 1 ? walk->left.first : all;
    if (automatic_index->full ||
        (!automatic_index->walks && !begin(automatic_index, plan, arguments, all + 1)))
        return false;
    if (automatic_index->walks[scope] != STORED &&
        (automatic_index->walks[scope]++ < WALKS_BEFORE_STORING ||
         !store(automatic_index, walk, arguments, scope)))
        return false;
    make_key(automatic_index, arguments, scope, NONE);
    uint32_t key = intern_find(&automatic_index->keys, text_string(&automatic_index->key),
                               automatic_index->key.bytes.count);
    *row = key == NONE ? NONE : automatic_index->chains.at[key].first;
    return context_ok(automatic_index->pool.context);
}

void automatic_index_clear(AutomaticIndex *automatic_index) {
    pool_clear(&automatic_index->pool);
    *automatic_index = (AutomaticIndex){.pool = automatic_index->pool};
}
