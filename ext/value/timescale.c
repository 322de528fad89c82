#include "value/timescale.h"

#include "value/time_text.h"

/* A real such as 1/3 has more decimals than fit beside a large time. They are rounded off as long
 * as this many stay; to round further would move times that the user meant. */
enum { FEWEST_DECIMALS_KEPT = 6 };

/* Room to add a few quantities, where the scale is ours to choose. */
#define ROOMY_TICKS (INT64_MAX / 4)

const char *const UNIT_WORDS[] = {"s", "min", "ms", "us", "ns", "h", "d", NULL};

/* In seconds. */
static const Decimal UNIT_LENGTHS[] = {
    [UNIT_NOT_GIVEN] = {1, 0},
    [UNIT_SECONDS] = {1, 0},
    [UNIT_MINUTES] = {SECONDS_PER_MINUTE, 0},
    [UNIT_MILLISECONDS] = {1, 3},
    [UNIT_MICROSECONDS] = {1, 6},
    [UNIT_NANOSECONDS] = {1, 9},
    [UNIT_HOURS] = {SECONDS_PER_HOUR, 0},
    [UNIT_DAYS] = {SECONDS_PER_DAY, 0},
};

static Decimal absolute(Decimal decimal) {
    if (decimal.digits < 0)
        decimal.digits = decimal.digits == INT64_MIN ? INT64_MAX : -decimal.digits;
    return decimal;
}

void timescale_note(Timescale *scale, Quantity quantity) {
    Extent *extent = &scale->extent;
    if (quantity.form == FORM_NONE)
        return;
    if (quantity.amount.decimals > extent->finest.amount.decimals)
        extent->finest = quantity;
    if (quantity.form == FORM_NUMBER && quantity.amount.decimals > extent->number_decimals)
        extent->number_decimals = quantity.amount.decimals;
    Quantity *largest =
        quantity.form == FORM_NUMBER ? &extent->largest_number : &extent->largest_text;
    if (largest->form == FORM_NONE ||
        decimal_compare(absolute(quantity.amount), absolute(largest->amount)) > 0)
        *largest = quantity;
}

static bool to_ticks(const Timescale *scale, Quantity quantity, int64_t *ticks) {
    if (quantity.form != FORM_NUMBER)
        return decimal_rescale(quantity.amount, scale->decimals, ticks);
    return decimal_rescale(quantity.amount, timescale_number_decimals(scale), ticks) &&
           checked_multiply(*ticks, scale->number_factor, ticks);
}

static int fewest_decimals(const Timescale *scale) {
    return (int)greatest(FEWEST_DECIMALS_KEPT, scale->number_shift);
}

/* The ticks in one of the user's units. */
static double unit_ticks(const Timescale *scale) {
    return (double)(scale->number_factor * POWERS_OF_TEN[timescale_number_decimals(scale)]);
}

static bool fits(const Timescale *scale, Quantity quantity) {
    int64_t ticks;
    return to_ticks(scale, quantity, &ticks) &&
           (scale->decimals <= fewest_decimals(scale) || magnitude(ticks) <= ROOMY_TICKS);
}

static bool choose_decimals(Timescale *scale, Context *context) {
    const Extent *extent = &scale->extent;
    Quantity one = {{1, 0}, FORM_NUMBER};
    scale->decimals =
        (int)greatest(extent->finest.amount.decimals,
                      least(extent->number_decimals + scale->number_shift, MAX_DECIMALS));
    while (!fits(scale, one) || !fits(scale, extent->largest_number) ||
           !fits(scale, extent->largest_text)) {
        if (scale->decimals-- > fewest_decimals(scale))
            continue;
        scale->decimals++;
        bool number_fits = fits(scale, extent->largest_number);
        return context_fail(
            context, FAULT_LIMIT,
            "64 bits cannot hold %s in steps as fine as those of %s" HINT
            "Round the times and durations, or count them from a nearer origin",
            quantity_show(number_fits ? extent->largest_text : extent->largest_number).text,
            quantity_show(extent->finest.amount.decimals ? extent->finest
                          : scale->number_shift          ? one
                                                         : extent->largest_text)
                .text);
    }
    return true;
}

bool timescale_fix(Timescale *scale, Context *context) {
    const Extent *extent = &scale->extent;
    bool has_text = extent->largest_text.form != FORM_NONE;
    if (has_text && scale->form == FORM_NUMBER && scale->unit == UNIT_NOT_GIVEN)
        return context_fail(context, FAULT_MIXED_TIMES,
                            "the duration %s is clock text, but nothing says whether a number such "
                            "as %s is seconds or minutes" HINT
                            "Add {unit =} 's' or {unit =} 'min', or give the duration as a number",
                            quantity_show(extent->largest_text).text,
                            quantity_show(extent->largest_number).text);
    if (scale->form == FORM_NONE)
        scale->form = FORM_NUMBER;
    Decimal unit = UNIT_LENGTHS[has_text ? scale->unit : UNIT_NOT_GIVEN];
    scale->number_factor = unit.digits;
    scale->number_shift = unit.decimals;
    return choose_decimals(scale, context);
}

int64_t timescale_ticks(const Timescale *scale, Quantity quantity) {
    int64_t ticks = 0;
    to_ticks(scale, quantity, &ticks);
    return ticks;
}

bool timescale_is_settled(const Timescale *scale) {
    return scale->extent.finest.amount.decimals <= FEWEST_DECIMALS_KEPT &&
           scale->number_factor == 1 && !scale->number_shift;
}

static Value to_number(const Timescale *scale, int64_t ticks) {
    if (timescale_is_plain(scale))
        return value_integer(ticks);
    if (ticks % scale->number_factor == 0)
        return decimal_to_value(
            decimal_make(ticks / scale->number_factor, timescale_number_decimals(scale)));
    return value_real((double)ticks / unit_ticks(scale));
}

Value timescale_time(const Timescale *scale, int64_t ticks, Shown *buffer) {
    if (scale->form == FORM_NUMBER)
        return to_number(scale, ticks);
    return time_spell(scale->spelling,
                      (Quantity){decimal_make(ticks, scale->decimals), scale->form}, buffer);
}

Value timescale_duration(const Timescale *scale, uint64_t ticks) {
    if (ticks <= INT64_MAX)
        return to_number(scale, (int64_t)ticks);
    return value_real((double)ticks / unit_ticks(scale));
}

static bool is_dated(Form form) {
    return form == FORM_LOCAL || form == FORM_UTC;
}

/* A number can stand for a clock time, through the unit. A date has no such stand-in. */
bool timescale_note_argument(Timescale *scale, const char *name, Quantity time, Context *context) {
    if (time.form == FORM_NONE)
        return true;
    if (scale->form == FORM_NONE)
        scale->form = time.form;
    if (time.form != scale->form && (is_dated(time.form) || is_dated(scale->form)))
        return argument_fail(context, FAULT_MIXED_TIMES, name, quantity_show(time),
                             "this is %s, but each of the other times is %s" HINT
                             "Write it in the same way",
                             form_name(time.form), form_name(scale->form));
    if (form_is_clock(time.form) && scale->form == FORM_NUMBER && scale->unit == UNIT_NOT_GIVEN)
        return argument_fail(context, FAULT_MIXED_TIMES, name, quantity_show(time),
                             "this is a clock time, but the other times are numbers" HINT
                             "Add {unit =} 's' or {unit =} 'min', or give it as a number");
    timescale_note(scale, time);
    return true;
}

bool window_ends_note(Timescale *scale, Quantity from, Quantity to, Context *context) {
    return timescale_note_argument(scale, "from_time", from, context) &&
           timescale_note_argument(scale, "to_time", to, context);
}

enum { TEXT_DECIMALS = 3 };

/* In lowest terms, so that equal fractions give equal reals. Where the products are below 2^53 the
 * division is the only rounding. */
static Value to_real(const Timescale *scale, Ratio ticks) {
    int64_t divisor = common_divisor(ticks.per, ticks.rest);
    int64_t rest = ticks.rest / divisor, per = ticks.per / divisor;
    double unit = unit_ticks(scale);
    return value_real(((double)ticks.whole * (double)per + (double)rest) / ((double)per * unit));
}

static Value to_text(const Timescale *scale, Ratio ticks, Shown *buffer) {
    int decimals = (int)greatest(scale->decimals, TEXT_DECIMALS);
    int64_t parts = POWERS_OF_TEN[decimals - scale->decimals], digits;
    Ratio part = wide_divide(wide_product(ticks.rest, parts), wide_product(ticks.per, 1));
    if (!checked_multiply(ticks.whole, parts, &digits) ||
        !checked_add(digits, part.whole + (part.rest >= part.per - part.rest), &digits))
        return timescale_time(scale, ticks.whole, buffer);
    return time_spell(scale->spelling, (Quantity){decimal_make(digits, decimals), scale->form},
                      buffer);
}

Value fraction_to_value(const Timescale *scale, Ratio ticks, Shown *buffer) {
    if (!ticks.rest)
        return timescale_time(scale, ticks.whole, buffer);
    return scale->form == FORM_NUMBER ? to_real(scale, ticks) : to_text(scale, ticks, buffer);
}
