#include "draw.h"

enum { ID_INTEGER, ID_TEXT, ID_SPELLINGS, ID_AWKWARD, ID_STYLES };
enum {
    TIME_SMALL,
    TIME_DECIMAL,
    TIME_CLOCK,
    TIME_DATE,
    TIME_HIGH,
    TIME_LOW,
    TIME_WIDE,
    TIME_STYLES
};

/* With it, the 200 steps that a time can have span all of 64 bits. */
static const long long WIDE_STEP = 46000000000000000;

static const char *const AWKWARD_IDS[] = {
    "'<a&b>'",
    "'say \"x\"'",
    "'it''s'",
    "'a\\b'",
    "'a' || char(10) || 'b'",
    "']]>--'",
    "'Zürich'",
    "'東京🚆'",
    "char(1, 127)",
    "'a' || char(65535)",
    "x'00ff3c'",
    "1.5",
    "-9223372036854775808",
    "'007'",
    "printf('%.300c', 'w')",
    "'%s%n'",
    "1e300",
    "CAST(x'610062' AS TEXT)",
};

static const char *const WILD[] = {
    "NULL",
    "''",
    "' '",
    "0",
    "-1",
    "0.000001",
    "1e-18",
    "0.1234567890123456",
    "1e12",
    "1e18",
    "9223372036854775807",
    "-9223372036854775808",
    "4611686018427387904",
    "1e300",
    "1e999",
    "'x'",
    "'1,200'",
    "'1:00'",
    "'999999:59:59.999999999'",
    "'0000-01-01'",
    "'9999-12-31T23:59Z'",
    "x''",
    "x'31'",
    "CAST(x'ff' AS TEXT)",
    "4294967296",
    "2147483647",
};

int draw_below(Draw *draw, int limit) {
    if (draw->at < draw->end)
        return *draw->at++ % limit;
    draw->state = draw->state * 6364136223846793005U + 1442695040888963407U;
    return (int)(draw->state >> 33) % limit;
}

Draw draw_begin(const uint8_t *bytes, size_t size) {
    Draw draw = {.at = bytes, .end = bytes + size};
    for (int i = 0; i < 4 && draw.at < draw.end; i++)
        draw.state = draw.state << 8 | *draw.at++;
    draw.id_style = draw_below(&draw, ID_STYLES);
    draw.time_style = draw_below(&draw, TIME_STYLES);
    draw.size = 2 + draw_below(&draw, draw_one_in(&draw, 8) ? 40 : 10);
    draw.is_wild = draw_one_in(&draw, 3);
    return draw;
}

Literal literal_print(const char *format, ...) {
    Literal literal;
    va_list arguments;
    va_start(arguments, format);
    sqlite3_vsnprintf(sizeof literal.text, literal.text, format, arguments);
    va_end(arguments);
    return literal;
}

static Literal or_wild(Draw *draw, Literal tame) {
    if (!draw->is_wild || !draw_one_in(draw, 8 * draw->size < 250 ? 8 * draw->size : 250))
        return tame;
    return literal_print("%s", WILD[draw_below(draw, COUNT_OF(WILD))]);
}

static Literal tame_id(Draw *draw, int number) {
    static const char *const spellings[] = {"%d", "%d.0", "'%d'", "' %d'", "'%d '"};
    if (draw->id_style == ID_AWKWARD && number < (int)COUNT_OF(AWKWARD_IDS))
        return literal_print("%s", AWKWARD_IDS[(number + draw->size) % (int)COUNT_OF(AWKWARD_IDS)]);
    if (draw->id_style == ID_SPELLINGS)
        return literal_print(spellings[draw_below(draw, COUNT_OF(spellings))], number);
    return literal_print(draw->id_style == ID_TEXT ? "'T%d'" : "%d", number);
}

Literal draw_id(Draw *draw, int number) {
    return or_wild(draw, tame_id(draw, number));
}

static Literal tame_time(int style, int steps) {
    switch (style) {
    case TIME_DECIMAL:
        return literal_print("%d.%d", steps / 10, steps % 10);
    case TIME_CLOCK:
        return literal_print("'%d:%02d'", 23 + steps / 60, steps % 60);
    case TIME_DATE:
        return literal_print("'1969-12-31T%02d:%02d:00.5-03:00'", 20 + steps / 60, steps % 60);
    case TIME_HIGH:
        return literal_print("%lld", (long long)INT64_MAX - 200 + steps);
    case TIME_LOW:
        return literal_print("%lld", (long long)INT64_MIN + steps);
    case TIME_WIDE:
        return literal_print("%lld", (steps - 20) * WIDE_STEP);
    default:
        return literal_print("%d", steps - 10);
    }
}

Literal draw_time(Draw *draw, int steps) {
    return or_wild(draw, tame_time(draw->time_style, steps));
}

Literal draw_duration(Draw *draw, int steps) {
    int style = draw->time_style;
    if (style == TIME_CLOCK || style == TIME_DATE)
        return or_wild(draw, literal_print("'%d:%02d'", steps / 60, steps % 60));
    if (style == TIME_DECIMAL)
        return draw_time(draw, steps);
    return or_wild(draw, literal_print("%lld", steps * (style == TIME_WIDE ? WIDE_STEP : 1)));
}

Literal draw_number(Draw *draw, int number) {
    return or_wild(
        draw, literal_print(draw->time_style == TIME_DECIMAL && number ? "%d.25" : "%d", number));
}
