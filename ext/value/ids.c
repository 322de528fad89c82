#include "value/ids.h"

#include "base/integers.h"
#include "base/sort.h"
#include "base/text.h"
#include "value/decimal.h"

enum { FREE_TABLE_SIZE = 1 << 18, CACHED_TABLE_SIZE = 1 << 14 };

typedef enum { ID_NEGATIVE, ID_NATURAL, ID_TEXT } IdKind; /* in their order */

enum { INT64_DIGITS = 19 };

/* An integer is one of 64 bits as SQL writes it: 7 and -7, but not 007, +7 or -0. Sorts call this
 * so often that it only looks at the digits. */
static inline IdKind kind_of(Value id) {
    bool negative = id.size && id.bytes[0] == '-';
    uint32_t count = id.size - negative;
    if (!count || count > INT64_DIGITS || (id.bytes[negative] == '0' && id.size > 1))
        return ID_TEXT;
    for (uint32_t i = negative; i < id.size; i++)
        if (!is_digit(id.bytes[i]))
            return ID_TEXT;
    const char *most = negative ? "9223372036854775808" : "9223372036854775807";
    if (count == INT64_DIGITS && memcmp(id.bytes + negative, most, count) > 0)
        return ID_TEXT;
    return negative ? ID_NEGATIVE : ID_NATURAL;
}

static int id_compare_bytes(Value a, Value b) {
    int order = a.size && b.size ? memcmp(a.bytes, b.bytes, (size_t)least(a.size, b.size)) : 0;
    return order ? order : order_of(a.size, b.size);
}

static int compare_digits(Value a, Value b) {
    return a.size == b.size ? id_compare_bytes(a, b) : order_of(a.size, b.size);
}

int id_compare(Value a, Value b) {
    IdKind kind = kind_of(a);
    int order = order_of(kind, kind_of(b));
    if (order)
        return order;
    if (kind == ID_TEXT)
        return id_compare_bytes(a, b);
    return kind == ID_NATURAL ? compare_digits(a, b) : -order_of(compare_digits(a, b), 0);
}

/* An id can be spelled in several ways, and which comes back must not depend on the order of the
 * rows: a number is preferred to text, and the shortest text to the others. */
static bool is_preferred(Value value, Value stored, Value key) {
    if (value.type != stored.type)
        return value.type < stored.type;
    if (!value_has_bytes(value) || stored.size == key.size)
        return false;
    return value.size != stored.size ? value.size < stored.size
                                     : memcmp(value.bytes, stored.bytes, value.size) < 0;
}

static inline bool store_spelling(Ids *ids, uint32_t id, const Value *value) {
    const Interned *key = &ids->keys.strings.at[id];
    Value *stored = &ids->stored.at[id];
    *stored = *value;
    if (!value_has_bytes(*value) || value->size != key->size)
        return value_keep(stored, ids->keys.pool);
    stored->bytes = key->bytes;
    return true;
}

/* Past its free size, the table grows only while it stays within a few places for each id. */
static bool remember_integer(Ids *ids, uint64_t integer, uint32_t id) {
    Indices *table = &ids->of_integer;
    if (integer >= FREE_TABLE_SIZE && integer >= table->count && integer >= 4 * ids->stored.count) {
        ids->has_far_integer = true;
        return true;
    }
    if (!array_reserve(ids->keys.pool, table, (size_t)integer + 1))
        return false;
    if (table->count < integer)
        memset(table->at + table->count, 0xff, ((size_t)integer - table->count) * sizeof(uint32_t));
    if (table->count <= integer)
        table->count = (size_t)integer + 1;
    table->at[integer] = id;
    return true;
}

/* For a value that `of_integer` does not have. While all ids are integers, it is new if that table
 * has all of them, or if it is the highest so far; and then it needs no hash table. */
static bool is_plainly_new(const Ids *ids, Value value) {
    return value.type == VALUE_INTEGER && !ids->keys.strings.count &&
           (!ids->has_far_integer || value.integer > ids->highest);
}

static uint32_t add_integer(Ids *ids, Value value) {
    uint32_t id = ids_count(ids);
    ids->is_shuffled |= id && value.integer < ids->highest;
    ids->highest = id ? greatest(ids->highest, value.integer) : value.integer;
    bool ok = array_push(ids->keys.pool, &ids->follower, id) &&
              array_push(ids->keys.pool, &ids->stored, value) &&
              remember_integer(ids, (uint64_t)value.integer, id);
    return ok ? (ids->latest = id) : NONE;
}

static bool intern_all(Ids *ids) {
    Shown buffer;
    for (size_t id = 0; id < ids->stored.count; id++) {
        Value key = id_key(ids->stored.at[id], &buffer);
        if (intern(&ids->keys, key.bytes, key.size) == NONE ||
            !context_work(ids->keys.pool->context, 50))
            return false;
    }
    return true;
}

static ALWAYS_INLINE uint32_t add_by_key(Ids *ids, Value value) {
    Shown buffer;
    Value key = id_key(value, &buffer);
    if (key.type == VALUE_NULL || (!ids->keys.strings.count && !intern_all(ids)))
        return NONE;
    uint32_t id = intern(&ids->keys, key.bytes, key.size);
    if (id == NONE)
        return NONE;
    bool is_new = id == ids->stored.count;
    if (is_new && !(array_push(ids->keys.pool, &ids->follower, id) &&
                    array_push(ids->keys.pool, &ids->stored, value_null())))
        return NONE;
    if ((is_new || is_preferred(value, ids->stored.at[id], key)) &&
        !store_spelling(ids, id, &value))
        return NONE;
    return id;
}

uint32_t ids_add_slowly(Ids *ids, Value value) {
    if (is_plainly_new(ids, value))
        return add_integer(ids, value);
    uint32_t id = add_by_key(ids, value);
    if (id == NONE ||
        (value.type == VALUE_INTEGER && !remember_integer(ids, (uint64_t)value.integer, id)))
        return NONE;
    if (ids->latest != NONE)
        ids->follower.at[ids->latest] = id;
    return ids->latest = id;
}

bool ids_add_all(Ids *ids, const Value *values, size_t stride, size_t count, uint32_t *numbers) {
    bool are_all_there = true;
    bool is_large = intern_is_large(&ids->keys) || ids->of_integer.count > CACHED_TABLE_SIZE;
    for (size_t i = 0; is_large && i < count; i++)
        ids_expect(ids, &values[i * stride]);
    for (size_t i = 0; i < count; i++) {
        uint32_t id = ids_add(ids, &values[i * stride]);
        numbers[i] = id;
        if (id != NONE)
            continue;
        if (!context_ok(ids->keys.pool->context))
            return false;
        are_all_there = false;
    }
    return are_all_there;
}

uint32_t ids_find(const Ids *ids, Value value) {
    Shown wanted, buffer;
    Value key = id_key(value, &wanted);
    for (uint32_t first = 0, end = key.type == VALUE_NULL ? 0 : ids_count(ids); first < end;) {
        uint32_t middle = first + (end - first) / 2;
        Value stored = ids->stored.at[middle];
        int order = stored.type == VALUE_INTEGER && value.type == VALUE_INTEGER
                        ? order_of(stored.integer, value.integer)
                        : id_compare(id_key(stored, &buffer), key);
        if (!order)
            return middle;
        if (order < 0)
            first = middle + 1;
        else
            end = middle;
    }
    return NONE;
}

static Value key_text(const Interned *key) {
    return value_text(key->bytes, key->size);
}

static bool is_integer(const Interned *key, int64_t *integer) {
    Decimal decimal;
    if (kind_of(key_text(key)) == ID_TEXT ||
        decimal_parse(key->bytes, key->size, &decimal) != NUMBER_OK)
        return false;
    *integer = decimal.digits;
    return true;
}

enum { PREFIX_SIZE = 7, FEW_TEXTS = 16, MOST_PREFIXES = 32 };

/* Some bytes as a number of the same order. */
static int64_t prefix_of(const Interned *key, uint32_t from) {
    int64_t prefix = 0;
    for (uint32_t i = 0; i < PREFIX_SIZE && from + i < key->size; i++)
        prefix |= (int64_t)(unsigned char)key->bytes[from + i] << 8 * (PREFIX_SIZE - 1 - i);
    return prefix;
}

static int compare_texts(const void *left, const void *right, const void *data) {
    const Interned *keys = data;
    return id_compare_bytes(key_text(&keys[((const Keyed *)left)->index]),
                            key_text(&keys[((const Keyed *)right)->index]));
}

/* Radix sort from the first byte on, of texts whose first `from` bytes are the same. Ids often
 * begin alike, as with a date, and to compare two follows two pointers. */
static bool sort_texts(Context *context, Keyed *order, uint32_t count, const Interned *keys,
                       uint32_t from) {
    if (count <= FEW_TEXTS || from == MOST_PREFIXES * PREFIX_SIZE)
        return sort_by(context, order, count, sizeof *order, compare_texts, keys);
    for (uint32_t i = 0; i < count; i++) {
        order[i].key = prefix_of(&keys[order[i].index], from);
        if (!context_work(context, 20))
            return false;
    }
    if (!sort_by_key(context, order, count, sizeof *order))
        return false;
    for (uint32_t first = 0, end; first < count; first = end) {
        for (end = first + 1; end < count && order[end].key == order[first].key;)
            end++;
        if (end - first > 1 &&
            !sort_texts(context, order + first, end - first, keys, from + PREFIX_SIZE))
            return false;
    }
    return true;
}

static bool put_in_order(const Ids *ids, Keyed *order) {
    Context *context = ids->keys.pool->context;
    const Interned *keys = ids->keys.strings.at;
    uint32_t count = ids_count(ids), integers = 0, texts = count;
    for (uint32_t id = 0; id < count; id++) {
        int64_t integer = ids->stored.at[id].integer;
        if (ids->stored.at[id].type == VALUE_INTEGER || is_integer(&keys[id], &integer))
            order[integers++] = (Keyed){integer, id};
        else
            order[--texts] = (Keyed){.index = id};
        if (!context_work(context, 10))
            return false;
    }
    return sort_by_key(context, order, integers, sizeof *order) &&
           sort_texts(context, order + texts, count - texts, keys, 0);
}

uint32_t *ids_sort(Ids *ids, Pool *scratch) {
    uint32_t count = ids_count(ids);
    pool_free(ids->keys.pool, ids->follower.at);
    pool_free(ids->keys.pool, ids->of_integer.at);
    ids->follower = ids->of_integer = (Indices){0};
    uint32_t *new_number = pool_alloc(scratch, count, sizeof *new_number);
    if (!ids->keys.strings.count && !ids->is_shuffled) {
        for (uint32_t id = 0; new_number && id < count; id++)
            new_number[id] = id;
        return new_number;
    }
    Keyed *order = pool_alloc(scratch, count, sizeof *order);
    if (!order || !new_number || !put_in_order(ids, order))
        return NULL;
    /* The keys have served, and their memory is quicker to fill than any that is new. */
    Value *stored = pool_resize(ids->keys.pool, ids->keys.strings.at, count, sizeof *stored);
    if (!stored)
        return NULL;
    ids->keys.strings.at = NULL;
    for (uint32_t i = 0; i < count; i++) {
        if (count - i > PREFETCH_AHEAD) {
            PREFETCH(&new_number[order[i + PREFETCH_AHEAD].index]);
            PREFETCH(&ids->stored.at[order[i + PREFETCH_AHEAD].index]);
        }
        new_number[order[i].index] = i;
        stored[i] = ids->stored.at[order[i].index];
    }
    pool_free(scratch, order);
    pool_free(ids->keys.pool, ids->stored.at);
    ids->stored.at = stored;
    ids->stored.capacity = count;
    intern_release(&ids->keys);
    return new_number;
}
