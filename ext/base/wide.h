/* Exact products of up to three 64-bit integers, and their quotients. C11 has no wider type. */
#ifndef RAIL_BASE_WIDE_H
#define RAIL_BASE_WIDE_H

#include "base/integers.h"

/* 192 bits in two's complement, the lowest first. The caller sees to it that results fit. */
typedef struct {
    uint64_t limbs[3];
} Wide;

Wide wide_product(int64_t a, int64_t b);
Wide wide_times(Wide a, uint64_t factor);
Wide wide_add(Wide a, Wide b);
Wide wide_subtract(Wide a, Wide b);

static inline int wide_sign(Wide a) {
    return a.limbs[2] >> 63 ? -1 : (a.limbs[0] | a.limbs[1] | a.limbs[2]) != 0;
}

/* Whether four numbers are so small that a sum of two of their products fits in 64 bits. */
static inline bool are_narrow(int64_t a, int64_t b, int64_t c, int64_t d) {
    return (magnitude(a) | magnitude(b) | magnitude(c) | magnitude(d)) >> 31 == 0;
}

/* -1, 0 or 1 as a * b is below, at or above c * d. */
static inline int compare_products(int64_t a, int64_t b, int64_t c, int64_t d) {
    return are_narrow(a, b, c, d)
               ? order_of(a * b, c * d)
               : wide_sign(wide_subtract(wide_product(a, b), wide_product(c, d)));
}

/* whole + rest / per, with 0 <= rest < per. */
typedef struct {
    int64_t whole, rest, per;
} Ratio;

static inline Ratio ratio_of(int64_t whole) {
    return (Ratio){whole, 0, 1};
}

static inline int ratio_compare(Ratio a, Ratio b) {
    return a.whole != b.whole ? order_of(a.whole, b.whole)
                              : compare_products(a.rest, b.per, b.rest, a.per);
}

/* For a dividend of 0 or more, a divisor above 0 and a quotient below 2^63. The whole part is
 * exact. So is the fraction if the divisor is below 2^63; otherwise it is good to 60 bits. */
Ratio wide_divide(Wide dividend, Wide divisor);

#endif
