#include "value/fraction.h"

enum { TEXT_DECIMALS = 3 };

/* In lowest terms, so that equal fractions give equal reals. Where the products are below 2^53 the
 * division is the only rounding. */
static Value to_real(const Timescale *scale, Ratio ticks) {
    int64_t divisor = common_divisor(ticks.per, ticks.rest);
    int64_t rest = ticks.rest / divisor, per = ticks.per / divisor;
    double unit = (double)(scale->number_factor * POWERS_OF_TEN[scale->decimals]);
    return value_real(((double)ticks.whole * (double)per + (double)rest) / ((double)per * unit));
}

static Value to_text(const Timescale *scale, Ratio ticks, Shown *buffer) {
    int decimals = (int)greatest(scale->decimals, TEXT_DECIMALS);
    int64_t parts = POWERS_OF_TEN[decimals - scale->decimals], digits;
    Ratio part = wide_divide(wide_product(ticks.rest, parts), wide_product(ticks.per, 1));
    if (!checked_multiply(ticks.whole, parts, &digits) ||
        !checked_add(digits, part.whole + (part.rest >= part.per - part.rest), &digits))
        return timescale_time(scale, ticks.whole, buffer);
    return quantity_to_value((Quantity){decimal_make(digits, decimals), scale->form}, buffer);
}

Value fraction_to_value(const Timescale *scale, Ratio ticks, Shown *buffer) {
    if (!ticks.rest)
        return timescale_time(scale, ticks.whole, buffer);
    return scale->form == FORM_NUMBER ? to_real(scale, ticks) : to_text(scale, ticks, buffer);
}
