#include "sqlite/collation.h"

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

static int compare_bytes(Value a, Value b) {
    int order = a.size && b.size ? memcmp(a.bytes, b.bytes, (size_t)least(a.size, b.size)) : 0;
    return order ? order : order_of(a.size, b.size);
}

static int compare_digits(Value a, Value b) {
    return a.size == b.size ? compare_bytes(a, b) : order_of(a.size, b.size);
}

static int compare_ids(void *data, int a_size, const void *a_bytes, int b_size,
                       const void *b_bytes) {
    (void)data;
    Value a = value_trim(value_text(a_bytes, (size_t)a_size));
    Value b = value_trim(value_text(b_bytes, (size_t)b_size));
    IdKind kind = kind_of(a);
    int order = order_of(kind, kind_of(b));
    if (order)
        return order;
    if (kind == ID_TEXT)
        return compare_bytes(a, b);
    return kind == ID_NATURAL ? compare_digits(a, b) : -order_of(compare_digits(a, b), 0);
}

int collation_register(sqlite3 *db) {
    return sqlite3_create_collation(db, ID_COLLATION, SQLITE_UTF8, NULL, compare_ids);
}
