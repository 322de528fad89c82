#include "value/quantity.h"

#include "value/time_text.h"

static const char *const INVALID[] = {
    [MEASURE_NUMBER] = "this is not a number" HINT "Write one such as 12 or 1.5, without a unit",
    [MEASURE_DURATION] =
        "this is not a duration" HINT "Write a number such as 90, or H:MM[:SS] such as 0:01:30",
    [MEASURE_TIME] = "this is not a time" HINT
                     "Write a number, H:MM[:SS], YYYY-MM-DD HH:MM[:SS] or DD.MM.YYYY H:MM[:SS]",
};

const char COMMA_IS_AMBIGUOUS[] =
    "the comma could separate thousands or decimals" HINT
    "Write the number without it (1200), or with a decimal point (1.2)";
const char POINTS_GROUP_THOUSANDS[] =
    "points cannot separate thousands, since 1.200 is read as 1.2" HINT
    "Write the numbers without them";
static const char TOO_LARGE[] =
    "this number does not fit in 64 bits" HINT "Use a larger unit or a nearer origin";

static const char *number_problem(NumberResult result) {
    return result == NUMBER_OK ? NULL : result == NUMBER_AMBIGUOUS ? COMMA_IS_AMBIGUOUS : TOO_LARGE;
}

static const char *parse_text(Value text, Measure measure, Quantity *quantity) {
    NumberResult result = NUMBER_INVALID;
    if (!time_text_is_plain_clock(text))
        result = decimal_parse(text.bytes, text.size, &quantity->amount);
    if (result != NUMBER_INVALID)
        return number_problem(result);
    const char *problem = INVALID[measure];
    if (measure == MEASURE_DURATION && duration_text_parse(text, quantity, &problem))
        return NULL;
    if (measure == MEASURE_TIME && time_text_parse(text, quantity, &problem))
        return NULL;
    result = grouped_parse(text, &quantity->amount);
    if (result == NUMBER_INVALID)
        return problem;
    return result == NUMBER_AMBIGUOUS ? POINTS_GROUP_THOUSANDS : number_problem(result);
}

static const char *parse_value(Value value, Measure measure, Quantity *quantity) {
    *quantity = (Quantity){.form = FORM_NUMBER};
    switch (value.type) {
    case VALUE_NULL:
        quantity->form = FORM_NONE;
        return NULL;
    case VALUE_INTEGER:
        quantity->amount.digits = value.integer;
        return NULL;
    case VALUE_REAL:
        return decimal_from_real(value.real, &quantity->amount) ? NULL : TOO_LARGE;
    case VALUE_TEXT:
        return parse_text(value, measure, quantity);
    default:
        return "this is a blob" HINT "CAST it to TEXT if that is what it holds";
    }
}

const char *quantity_parse(Value value, Measure measure, Sign sign, Quantity *quantity) {
    const char *problem = parse_value(value_trim(value), measure, quantity);
    if (problem || quantity->form == FORM_NONE)
        return problem;
    if (sign == SIGN_POSITIVE && quantity->amount.digits <= 0)
        return "this must be above 0" HINT "Give a positive value";
    if (sign == SIGN_NOT_NEGATIVE && quantity->amount.digits < 0)
        return "this must not be negative" HINT "Give 0 or more";
    return NULL;
}

FaultCode quantity_fault(const char *problem, Measure measure) {
    if (problem == COMMA_IS_AMBIGUOUS || problem == POINTS_GROUP_THOUSANDS)
        return FAULT_AMBIGUOUS_NUMBER;
    if (problem == DATE_IS_AMBIGUOUS)
        return FAULT_AMBIGUOUS_DATE;
    return measure == MEASURE_NUMBER ? FAULT_BAD_VALUE : FAULT_BAD_TIME;
}

Value quantity_to_value(Quantity quantity, Shown *buffer) {
    if (quantity.form == FORM_NONE)
        return value_null();
    if (quantity.form == FORM_NUMBER)
        return decimal_to_value(quantity.amount);
    return value_text(buffer->text, time_text_format(quantity, buffer));
}

Shown quantity_show(Quantity quantity) {
    Shown buffer;
    return value_show(quantity_to_value(quantity, &buffer));
}

const char *form_name(Form form) {
    static const char *const names[] = {
        [FORM_NONE] = "nothing",
        [FORM_NUMBER] = "a number",
        [FORM_CLOCK] = "a clock time",
        [FORM_LOCAL] = "a date without an offset",
        [FORM_UTC] = "a date with an offset",
        [FORM_CLOCK_UTC] = "a clock time with an offset",
    };
    return names[form];
}
