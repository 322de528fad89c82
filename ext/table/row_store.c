/* A cell is a byte for its kind, and then its value. A row that is kept whole has a byte before its
 * cells to say so. */
#include "table/row_store.h"

enum {
    CELL_NULL,
    CELL_INT32,
    CELL_INT64,
    CELL_REAL,
    CELL_TEXT, /* these two have a size, and then their bytes */
    CELL_BLOB,
    WHOLE_ROW,
    CELL_SHORT_TEXT /* plus its size */
};

enum { MOST_SHORT_SIZE = INT8_MAX - CELL_SHORT_TEXT, USUAL_CELL_SIZE = 1 + MOST_SHORT_SIZE };

static inline char *put(char *at, int kind, const void *value, size_t size) {
    *at = (char)kind;
    memcpy(at + 1, value, size);
    return at + 1 + size;
}

/* For more than one word. A call to memcpy costs more than moving a date. */
static ALWAYS_INLINE char *copy_by_words(char *to, const char *from, size_t size) {
    const size_t word = sizeof(uint64_t);
    memcpy(to, from, word);
    if (size > 3 * word)
        memcpy(to, from, size);
    else if (size > 2 * word)
        memcpy(to + word, from + word, word);
    memcpy(to + size - word, from + size - word, word);
    return to + size;
}

static char *put_rare_cell(char *at, Value cell) {
    if (cell.type == VALUE_INTEGER)
        return put(at, CELL_INT64, &cell.integer, sizeof cell.integer);
    if (cell.type == VALUE_REAL)
        return put(at, CELL_REAL, &cell.real, sizeof cell.real);
    if (cell.type == VALUE_NULL) {
        *at = CELL_NULL;
        return at + 1;
    }
    at = put(at, cell.type == VALUE_TEXT ? CELL_TEXT : CELL_BLOB, &cell.size, sizeof cell.size);
    return (char *)memcpy(at, cell.bytes, cell.size) + cell.size;
}

/* Takes at most USUAL_CELL_SIZE bytes. NULL for a cell of another kind. */
static ALWAYS_INLINE char *put_usual_cell(char *at, Value cell) {
    if (cell.type == VALUE_INTEGER && cell.integer >= INT32_MIN && cell.integer <= INT32_MAX)
        return put(at, CELL_INT32, &(int32_t){(int32_t)cell.integer}, sizeof(int32_t));
    if (cell.type != VALUE_TEXT || cell.size > MOST_SHORT_SIZE)
        return NULL;
    *at++ = (char)(CELL_SHORT_TEXT + cell.size);
    if (cell.size > sizeof(uint64_t))
        return copy_by_words(at, cell.bytes, cell.size);
    return (char *)memcpy(at, cell.bytes, sizeof(uint64_t)) + cell.size;
}

static ALWAYS_INLINE bool put_row(RowStore *store, Pool *pool, const uint32_t *columns,
                                  size_t count, const Value *cells) {
    size_t room = 1 + count * USUAL_CELL_SIZE;
    if (!array_reserve(pool, &store->bytes, store->bytes.count + room))
        return false;
    char *at = store->bytes.at + store->bytes.count;
    if (!columns)
        *at++ = WHOLE_ROW;
    for (size_t i = 0; i < count; i++) {
        const Value *cell = &cells[columns ? columns[i] : i];
        char *next = put_usual_cell(at, *cell);
        if (!next) {
            size_t used = (size_t)(at - store->bytes.at);
            if (!array_reserve(pool, &store->bytes, used + cell->size + room))
                return false;
            next = put_rare_cell(store->bytes.at + used, *cell);
        }
        at = next;
    }
    store->bytes.count = (size_t)(at - store->bytes.at);
    return true;
}

bool row_store_add(RowStore *store, Pool *pool, const RowLayout *layout, const Value *cells,
                   uint32_t count) {
    const RowLayout own = *layout; /* which the bytes that are written cannot alias */
    for (; count--; cells += own.width)
        if (!own.columns.at || row_is_kept_whole(&own, cells)
                ? !put_row(store, pool, NULL, own.width, cells)
                : !put_row(store, pool, own.columns.at, own.columns.count, cells))
            return false;
    return true;
}

static ALWAYS_INLINE const char *get_cell(const char *at, Batch *batch, Value *cell) {
    char kind = *at++;
    uint32_t size = (uint32_t)(kind - CELL_SHORT_TEXT);
    if (kind == CELL_INT32) {
        int32_t integer;
        memcpy(&integer, at, sizeof integer);
        *cell = value_integer(integer);
        return at + sizeof integer;
    }
    if (kind == CELL_NULL) {
        *cell = value_null();
        return at;
    }
    if (kind == CELL_INT64 || kind == CELL_REAL) {
        *cell = (Value){.type = kind == CELL_REAL ? VALUE_REAL : VALUE_INTEGER};
        memcpy(&cell->integer, at, sizeof cell->integer);
        return at + sizeof cell->integer;
    }
    if (kind < CELL_SHORT_TEXT) {
        memcpy(&size, at, sizeof size);
        at += sizeof size;
    }
    *cell = (Value){kind == CELL_BLOB ? VALUE_BLOB : VALUE_TEXT, size,
                    .bytes = size <= sizeof(uint64_t) ? batch_keep(batch, at, size) : at};
    return at + size;
}

static const char *fill_batch(const char *at, const char *end, const RowLayout *layout,
                              Batch *batch, uint32_t most) {
    const uint32_t *columns = layout->columns.at;
    size_t count = layout->columns.count;
    for (batch_empty(batch); at < end && batch->count < most; batch->count++) {
        Value *cells = batch_row(batch, batch->count);
        if (*at == WHOLE_ROW) {
            at++;
            for (uint32_t column = 0; column < layout->width; column++)
                at = get_cell(at, batch, &cells[column]);
        } else {
            for (size_t i = 0; i < count; i++)
                at = get_cell(at, batch, &cells[columns[i]]);
        }
    }
    return at;
}

bool row_store_run(const RowStore *store, const RowLayout *layout, const Pass *pass,
                   Context *context) {
    Pool pool = {.context = context};
    Batch batch;
    bool goes_on = !store->bytes.count || batch_create(&batch, &pool, layout->width);
    if (store->bytes.count && goes_on) {
        memset(batch.cells, 0, (size_t)batch.capacity * batch.width * sizeof(Value));
        const char *at = store->bytes.at, *end = at + store->bytes.count;
        /* The first row goes alone: the batch that settles the form of the times is read slowly. */
        for (uint32_t most = 1; goes_on && at < end; most = batch.capacity) {
            at = fill_batch(at, end, layout, &batch, most);
            goes_on = pass_visit(pass, &batch) && context_work(context, batch.count);
        }
    }
    pool_clear(&pool);
    return goes_on;
}
