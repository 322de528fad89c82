#include "base/wide.h"

/* The upper 64 bits of a product. */
static uint64_t upper_product(uint64_t a, uint64_t b) {
    uint64_t a_low = a & UINT32_MAX, a_high = a >> 32, b_low = b & UINT32_MAX, b_high = b >> 32;
    uint64_t middle = a_high * b_low + (a_low * b_low >> 32);
    uint64_t other = a_low * b_high + (middle & UINT32_MAX);
    return a_high * b_high + (middle >> 32) + (other >> 32);
}

Wide wide_add(Wide a, Wide b) {
    uint64_t low = a.limbs[0] + b.limbs[0], middle = a.limbs[1] + b.limbs[1];
    uint64_t carried = middle + (low < a.limbs[0]);
    return (Wide){
        {low, carried, a.limbs[2] + b.limbs[2] + (middle < a.limbs[1]) + (carried < middle)}};
}

static Wide negate(Wide a) {
    return wide_add((Wide){{~a.limbs[0], ~a.limbs[1], ~a.limbs[2]}}, (Wide){{1, 0, 0}});
}

Wide wide_subtract(Wide a, Wide b) {
    return wide_add(a, negate(b));
}

Wide wide_product(int64_t a, int64_t b) {
    Wide product = {{magnitude(a) * magnitude(b), upper_product(magnitude(a), magnitude(b)), 0}};
    return (a < 0) != (b < 0) ? negate(product) : product;
}

Wide wide_times(Wide a, uint64_t factor) {
    Wide lower = {{a.limbs[0] * factor, a.limbs[1] * factor, a.limbs[2] * factor}};
    Wide upper = {{0, upper_product(a.limbs[0], factor), upper_product(a.limbs[1], factor)}};
    return wide_add(lower, upper);
}

/* For a number of 0 or more, and 1 to 63 bits. */
static Wide shift_down(Wide a, unsigned bits) {
    return (Wide){{a.limbs[0] >> bits | a.limbs[1] << (64 - bits),
                   a.limbs[1] >> bits | a.limbs[2] << (64 - bits), a.limbs[2] >> bits}};
}

static bool fits_63_bits(Wide a) {
    return !(a.limbs[0] >> 63 | a.limbs[1] | a.limbs[2]);
}

static Ratio make_ratio(int64_t whole, Wide rest, Wide per) {
    while (!fits_63_bits(per)) {
        rest = shift_down(rest, 1);
        per = shift_down(per, 1);
    }
    int64_t divisor = (int64_t)per.limbs[0];
    return (Ratio){whole, least((int64_t)rest.limbs[0], divisor - 1), divisor};
}

Ratio wide_divide(Wide dividend, Wide divisor) {
    if (fits_63_bits(dividend) && fits_63_bits(divisor)) {
        int64_t a = (int64_t)dividend.limbs[0], b = (int64_t)divisor.limbs[0];
        return (Ratio){a / b, a % b, b};
    }
    Wide rest = shift_down(dividend, 63), negated = negate(divisor);
    int64_t quotient = 0;
    for (unsigned bit = 63; bit-- > 0;) {
        rest = wide_add(rest, rest);
        rest.limbs[0] |= dividend.limbs[0] >> bit & 1;
        Wide less = wide_add(rest, negated);
        if (wide_sign(less) >= 0) {
            rest = less;
            quotient |= (int64_t)1 << bit;
        }
    }
    return make_ratio(quotient, rest, divisor);
}
