#include "value/id_order.h"

#include "base/integers.h"
#include "base/text.h"

typedef enum { ID_NEGATIVE, ID_NATURAL, ID_TEXT } IdKind; /* in their order */

enum { INT64_DIGITS = 19 };

/* An integer is one of 64 bits as SQL writes it: 7 and -7, but not 007, +7 or -0. Sorts call this
 * so often that it only looks at the digits. */
static IdKind kind_of(Value id) {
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

int id_compare_bytes(Value a, Value b) {
    int order = a.size && b.size ? memcmp(a.bytes, b.bytes, (size_t)least(a.size, b.size)) : 0;
    return order ? order : order_of(a.size, b.size);
}

static int compare_digits(Value a, Value b) {
    return a.size == b.size ? id_compare_bytes(a, b) : order_of(a.size, b.size);
}

bool id_is_integer(Value key) {
    return kind_of(key) != ID_TEXT;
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
