#include "sqlite/lookup.h"

#include "base/bitset.h"

enum { WALKS_BEFORE_STORING = 2, STORED = UINT8_MAX };

/* Past this, rows are walked again: slow, but a result that streams may have no end in sight. */
#define MAX_STORED_SIZE ((size_t)512 << 20)

static bool begin(Lookup *lookup, const Plan *plan, const Arguments *arguments, uint32_t scopes) {
    lookup->keys.pool = lookup->key.pool = &lookup->pool;
    lookup->columns = plan->used_columns;
    for (int i = 0; i < arguments->filter_count; i++)
        lookup->columns |= 1U << arguments->filters[i].column;
    lookup->width = bit_count(lookup->columns);
    lookup->walks = pool_zeroed(&lookup->pool, scopes, 1);
    return lookup->walks != NULL;
}

Value lookup_cell(const Lookup *lookup, uint32_t row, int column) {
    if (!(lookup->columns >> column & 1))
        return value_null();
    uint32_t place = bit_count(lookup->columns & ((1U << column) - 1));
    return lookup->cells.at[(size_t)row * lookup->width + place];
}

static void add_to_key(Lookup *lookup, Value key) {
    text_add(&lookup->key, (const char *)&key.size, sizeof key.size);
    text_add(&lookup->key, key.bytes, key.size);
}

/* The key of a stored row, or with NONE the one that the filters ask for. */
static void make_key(Lookup *lookup, const Arguments *arguments, uint32_t scope, uint32_t row) {
    text_reset(&lookup->key);
    text_add(&lookup->key, (const char *)&scope, sizeof scope);
    for (int i = 0; i < arguments->filter_count; i++) {
        const Filter *filter = &arguments->filters[i];
        Shown buffer;
        add_to_key(lookup, row == NONE ? filter->key
                                       : id_key(lookup_cell(lookup, row, filter->column), &buffer));
    }
}

static bool store_cells(Lookup *lookup, Walk *walk) {
    for (uint32_t left = lookup->columns; left; left &= left - 1) {
        Value cell = walk_cell(walk, (int)lowest_bit(left));
        if (!value_keep(&cell, &lookup->pool) || !array_push(&lookup->pool, &lookup->cells, cell))
            return false;
        lookup->size += sizeof cell + cell.size;
    }
    return true;
}

static bool store_row(Lookup *lookup, Walk *walk, const Arguments *arguments, uint32_t scope) {
    Pool *pool = &lookup->pool;
    uint32_t row = (uint32_t)lookup->rows.count;
    if (!store_cells(lookup, walk) ||
        !array_push(pool, &lookup->rows, (StoredRow){walk_position(walk), NONE}))
        return false;
    make_key(lookup, arguments, scope, row);
    lookup->size += sizeof(StoredRow) + lookup->key.bytes.count;
    uint32_t key = intern(&lookup->keys, text_string(&lookup->key), lookup->key.bytes.count);
    if (key == NONE || key == lookup->chains.count)
        return key != NONE && array_push(pool, &lookup->chains, (Chain){row, row});
    Chain *chain = &lookup->chains.at[key];
    lookup->rows.at[chain->last].next = row;
    chain->last = row;
    return true;
}

/* When there is no more room, what was stored is freed, and nothing is stored again. */
static bool store(Lookup *lookup, Walk *walk, const Arguments *arguments, uint32_t scope) {
    while (lookup->size <= MAX_STORED_SIZE && walk_next(walk))
        if (!store_row(lookup, walk, arguments, scope))
            return false;
    if (lookup->size > MAX_STORED_SIZE) {
        lookup_clear(lookup);
        lookup->full = true;
        return false;
    }
    lookup->walks[scope] = STORED;
    return context_ok(lookup->pool.context);
}

bool lookup_find(Lookup *lookup, Walk *walk, const Plan *plan, const Arguments *arguments,
                 uint32_t *row) {
    const Ids *groups = walk_groups(walk->function, walk->input);
    uint32_t all = groups ? ids_count(groups) : 1;
    uint32_t scope = walk->left.end - walk->left.first == 1 ? walk->left.first : all;
    if (lookup->full || (!lookup->walks && !begin(lookup, plan, arguments, all + 1)))
        return false;
    if (lookup->walks[scope] != STORED &&
        (lookup->walks[scope]++ < WALKS_BEFORE_STORING || !store(lookup, walk, arguments, scope)))
        return false;
    make_key(lookup, arguments, scope, NONE);
    uint32_t key = intern_find(&lookup->keys, text_string(&lookup->key), lookup->key.bytes.count);
    *row = key == NONE ? NONE : lookup->chains.at[key].first;
    return context_ok(lookup->pool.context);
}

void lookup_clear(Lookup *lookup) {
    pool_clear(&lookup->pool);
    *lookup = (Lookup){.pool = lookup->pool};
}
