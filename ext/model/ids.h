/* The names of resources, trains and the like, each as a small number.
 *
 * Two values are one id when their trimmed text is the same: 7, 7.0 and ' 7', but not '007'. */
#ifndef RAIL_MODEL_IDS_H
#define RAIL_MODEL_IDS_H

#include "base/intern.h"
#include "model/value.h"

typedef struct {
    Interner keys;
    ARRAY(Value) stored; /* each id as it comes back */
    uint32_t recent;     /* rows come in runs of one train, so this is tried first */
} Ids;

static inline Ids ids_create(Pool *pool) {
    return (Ids){.keys.pool = pool, .recent = NONE};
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
Value id_key(Value value, Shown *buffer);

uint32_t ids_add_slowly(Ids *ids, Value value);

/* The number of an id, given to it now if it is new. NONE if the value is blank, or on failure. */
static inline uint32_t ids_add(Ids *ids, Value value) {
    if (ids->recent != NONE) {
        const Value *recent = &ids->stored.at[ids->recent];
        if (value.type == VALUE_INTEGER && recent->type == VALUE_INTEGER &&
            value.integer == recent->integer)
            return ids->recent;
        if (value.type == VALUE_TEXT && recent->type == VALUE_TEXT &&
            interned_is(&(Interned){recent->bytes, recent->size, 0}, value.bytes, value.size))
            return ids->recent;
    }
    return ids_add_slowly(ids, value);
}

/* The number of an id, or NONE. */
uint32_t ids_find(const Ids *ids, Value value);

/* Renumbers the ids in their order: integers first, then by bytes. Returns the new number of each
 * old one, in `scratch`, or NULL on failure. */
uint32_t *ids_sort(Ids *ids, Pool *scratch);

#endif
