#include "chart/names.h"

#include "base/integers.h"
#include "base/sort.h"
#include "table/faults.h"

enum { MOST_SUFFIX_LETTERS = 2, MOST_COMMAS_IN_NAME = 8 };

/* Takes the digits at the start of a name, and returns them without leading zeros. */
static Value take_number(Value *name) {
    Value number = value_text(name->bytes, 0);
    for (; name->size && is_digit(*name->bytes); name->bytes++, name->size--) {
        if (number.size || *name->bytes != '0')
            number.size++;
        else
            number.bytes++;
    }
    return number;
}

static int compare_next(Value *a, Value *b) {
    if (is_digit(*a->bytes) && is_digit(*b->bytes)) {
        Value x = take_number(a), y = take_number(b);
        return x.size != y.size ? (x.size > y.size) - (x.size < y.size)
                                : memcmp(x.bytes, y.bytes, x.size);
    }
    a->size--;
    b->size--;
    return order_of((unsigned char)*a->bytes++, (unsigned char)*b->bytes++);
}

static int compare_naturally(const void *left, const void *right, const void *ids) {
    uint32_t first = *(const uint32_t *)left, second = *(const uint32_t *)right;
    Shown one, other;
    Value a = id_key(ids_value(ids, first), &one), b = id_key(ids_value(ids, second), &other);
    while (a.size && b.size) {
        int order = compare_next(&a, &b);
        if (order)
            return order;
    }
    return a.size || b.size ? (a.size ? 1 : -1) : order_of(first, second);
}

bool names_sort(Context *context, const Ids *ids, uint32_t *numbers, size_t count) {
    return sort_by(context, numbers, count, sizeof *numbers, compare_naturally, ids);
}

Value name_stem(Value id, Shown *buffer) {
    Value name = id_key(id, buffer);
    for (int i = 0; i < MOST_SUFFIX_LETTERS && name.size; i++) {
        char last = to_lower(name.bytes[name.size - 1]);
        name.size -= last >= 'a' && last <= 'z';
    }
    if (!name.size || !is_digit(name.bytes[name.size - 1]))
        return value_null();
    while (name.size && is_digit(name.bytes[name.size - 1]))
        name.size--;
    return name;
}

/* The longest name at the start of the list, or NONE. `size` is set to its length. */
static uint32_t first_name(const Ids *ids, const char *list, size_t *size) {
    uint32_t found = NONE;
    *size = strcspn(list, ",");
    for (size_t end = *size, commas = 0;; end += 1 + strcspn(list + end + 1, ",")) {
        Value name = value_text(list, end);
        uint32_t id = value_is_blank(name) ? NONE : ids_find(ids, name);
        if (id != NONE) {
            found = id;
            *size = end;
        }
        if (!list[end] || commas++ == MOST_COMMAS_IN_NAME)
            return found;
    }
}

bool names_listed(Indices *numbers, Pool *pool, const Ids *ids, const char *list,
                  const char *noun) {
    for (size_t size;; list += size + 1) {
        uint32_t id = first_name(ids, list, &size);
        if (id == NONE)
            return argument_fail(pool->context, FAULT_UNKNOWN_ID, "row_order",
                                 value_show(value_trim(value_text(list, size))),
                                 "the table has no such %s" HINT
                                 "List them from the top down, with commas between them",
                                 noun);
        if (!array_push(pool, numbers, id) || !context_work(pool->context, 500))
            return false;
        if (!list[size])
            return true;
    }
}
