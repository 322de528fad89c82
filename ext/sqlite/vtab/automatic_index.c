#include "sqlite/vtab/automatic_index.h"

#include "base/bitset.h"
#include "sqlite/vtab/typed.h"

enum { STORED = UINT8_MAX };

/* Past this, rows are walked again: slow, but a result that streams may have no end in sight. */
#define MAX_STORED_SIZE ((size_t)512 << 20)

static bool begin(AutomaticIndex *index, const QueryPlan *plan, const Arguments *arguments,
                  uint32_t scopes) {
    index->keys.pool = index->key.pool = &index->pool;
    index->columns = plan->used_columns;
    for (int i = 0; i < arguments->filter_count; i++)
        index->columns |= 1U << arguments->filters[i].column;
    index->width = bit_count(index->columns);
    index->walks = pool_zeroed(&index->pool, scopes, 1);
    return index->walks != NULL;
}

Value automatic_index_cell(const AutomaticIndex *index, uint32_t row, int column) {
    if (!(index->columns >> column & 1))
        return value_null();
    uint32_t place = bit_count(index->columns & ((1U << column) - 1));
    return index->cells.at[(size_t)row * index->width + place];
}

static void add_to_key(AutomaticIndex *index, Value key) {
    text_add(&index->key, (const char *)&key.size, sizeof key.size);
    text_add(&index->key, key.bytes, key.size);
}

/* The key of a stored row, or with NONE the one that the filters ask for. */
static void make_key(AutomaticIndex *index, const Function *function, const Arguments *arguments,
                     uint32_t scope, uint32_t row) {
    text_reset(&index->key);
    text_add(&index->key, (const char *)&scope, sizeof scope);
    for (int i = 0; i < arguments->filter_count; i++) {
        const Filter *filter = &arguments->filters[i];
        Shown buffer;
        add_to_key(index, row == NONE ? filter->key
                                      : filter_key(function, filter->column,
                                                   automatic_index_cell(index, row, filter->column),
                                                   &buffer));
    }
}

static bool store_cells(AutomaticIndex *index, Walk *walk) {
    for (uint32_t left = index->columns; left; left &= left - 1) {
        Value cell = walk_cell(walk, (int)lowest_bit(left));
        if (!value_keep(&cell, &index->pool) || !array_push(&index->pool, &index->cells, cell))
            return false;
        index->size += sizeof cell + cell.size;
    }
    return true;
}

static bool store_row(AutomaticIndex *index, Walk *walk, const Arguments *arguments,
                      uint32_t scope) {
    Pool *pool = &index->pool;
    uint32_t row = (uint32_t)index->rows.count;
    if (!store_cells(index, walk) ||
        !array_push(pool, &index->rows, (StoredRow){walk_position(walk), NONE}))
        return false;
    make_key(index, walk->function, arguments, scope, row);
    index->size += sizeof(StoredRow) + index->key.bytes.count;
    uint32_t key = intern(&index->keys, text_string(&index->key), index->key.bytes.count);
    if (key == NONE || key == index->chains.count)
        return key != NONE && array_push(pool, &index->chains, (Chain){row, row});
    Chain *chain = &index->chains.at[key];
    index->rows.at[chain->last].next = row;
    chain->last = row;
    return true;
}

/* When there is no more room, what was stored is freed, and nothing is stored again. */
static bool store(AutomaticIndex *index, Walk *walk, const Arguments *arguments, uint32_t scope) {
    while (index->size <= MAX_STORED_SIZE && walk_next(walk))
        if (!store_row(index, walk, arguments, scope))
            return false;
    if (index->size > MAX_STORED_SIZE) {
        automatic_index_clear(index);
        index->full = true;
        return false;
    }
    index->walks[scope] = STORED;
    return context_ok(index->pool.context);
}

/* A join that looks a second time will go on, but an IN may have just two values. */
static int walks_before_storing(const Arguments *arguments) {
    for (int i = 0; i < arguments->list_count; i++)
        if (arguments->lists[i].count > 1)
            return 2;
    return 1;
}

bool automatic_index_find(AutomaticIndex *index, Walk *walk, const QueryPlan *plan,
                          const Arguments *arguments, uint32_t *row) {
    const Ids *groups = walk_groups(walk->function, walk->input);
    uint32_t all = groups ? ids_count(groups) : 1;
    uint32_t scope = walk->left.end - walk->left.first == 1 ? walk->left.first : all;
    if (index->full || (!index->walks && !begin(index, plan, arguments, all + 1)))
        return false;
    if (index->walks[scope] != STORED && (index->walks[scope]++ < walks_before_storing(arguments) ||
                                          !store(index, walk, arguments, scope)))
        return false;
    make_key(index, walk->function, arguments, scope, NONE);
    uint32_t key = intern_find(&index->keys, text_string(&index->key), index->key.bytes.count);
    *row = key == NONE ? NONE : index->chains.at[key].first;
    return context_ok(index->pool.context);
}

void automatic_index_clear(AutomaticIndex *index) {
    pool_clear(&index->pool);
    *index = (AutomaticIndex){.pool = index->pool};
}
