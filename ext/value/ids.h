/* The names of resources, trains and the like, each as a small number.
 *
 * Two values are one id when their trimmed text is the same: 7, 7.0 and ' 7', but not '007'. */
#ifndef RAIL_VALUE_IDS_H
#define RAIL_VALUE_IDS_H

#include "base/intern.h"
#include "base/prefetch.h"
#include "value/value.h"

typedef struct {
    Interner keys;       /* empty while all are integers that need none, and once they are sorted */
    ARRAY(Value) stored; /* each id as it comes back */

    /* Rows come in runs of one train, and trains follow the same routes. So an id is first guessed
     * to be the one that followed the latest id the last time, which at first is that id again. */
    Indices follower;
    uint32_t latest;

    /* Where ids are numbered without great gaps, as vertices are: by integer, its id or NONE. */
    Indices of_integer;
    int64_t highest;      /* these three while `keys` is empty */
    bool has_far_integer; /* that is not in that table */
    bool is_shuffled;
} Ids;

static inline Ids ids_create(Pool *pool) {
    return (Ids){.keys.pool = pool, .latest = NONE};
}

static inline uint32_t ids_count(const Ids *ids) {
    return (uint32_t)ids->stored.count;
}

/* NONE gives NULL. */
static inline Value ids_value(const Ids *ids, uint32_t id) {
    return id == NONE ? value_null() : ids->stored.at[id];
}

static inline Shown ids_show(const Ids *ids, uint32_t id) {
    return value_show(ids_value(ids, id));
}

/* The text that a value is compared by, or NULL if it is blank. Numbers go into `buffer`. */
static inline Value id_key(Value value, Shown *buffer) {
    if (value.type == VALUE_INTEGER || value.type == VALUE_REAL)
        return value_text(buffer->text, value_format_number(value, buffer));
    return value_trim(value);
}

static inline bool ids_have_place_for(const Ids *ids, const Value *value) {
    return value->type == VALUE_INTEGER && (uint64_t)value->integer < ids->of_integer.count;
}

/* Only for ids_add(), which has looked in `of_integer` already. */
uint32_t ids_add_slowly(Ids *ids, Value value);

/* The number of an id, given to it now if it is new. NONE if the value is blank, or on failure. */
static ALWAYS_INLINE uint32_t ids_add(Ids *ids, const Value *value) {
    if (ids_have_place_for(ids, value)) {
        uint32_t id = ids->of_integer.at[value->integer];
        return id != NONE ? (ids->latest = id) : ids_add_slowly(ids, *value);
    }
    if (ids->latest != NONE) {
        uint32_t guess = ids->follower.at[ids->latest];
        const Value *stored = &ids->stored.at[guess];
        if (value->type == VALUE_INTEGER && stored->type == VALUE_INTEGER &&
            value->integer == stored->integer)
            return ids->latest = guess;
        if (value->type == VALUE_TEXT && stored->type == VALUE_TEXT &&
            interned_is(&(Interned){stored->bytes, stored->size, 0}, value->bytes, value->size))
            return ids->latest = guess;
    }
    return ids_add_slowly(ids, *value);
}

/* A hint that the value will be added soon. */
static inline void ids_expect(const Ids *ids, const Value *value) {
    if (value->type == VALUE_TEXT && intern_is_large(&ids->keys))
        intern_expect(&ids->keys, value->bytes, value->size);
    else if (ids_have_place_for(ids, value))
        PREFETCH(&ids->of_integer.at[value->integer]);
}

/* As ids_add(), for `count` values that are `stride` apart. False if any gets NONE. */
bool ids_add_all(Ids *ids, const Value *values, size_t stride, size_t count, uint32_t *numbers);

/* The number of an id, or NONE, once they are sorted. O(log n). */
uint32_t ids_find(const Ids *ids, Value value);

/* Renumbers the ids in their order: integers first, then by bytes. Returns the new number of each
 * old one, in `scratch`, or NULL on failure. None can be added afterwards. */
uint32_t *ids_sort(Ids *ids, Pool *scratch);

/* The order of keys, as id_key() gives them: integers first, by value, then the others by bytes. */
int id_compare(Value a, Value b);

#endif
