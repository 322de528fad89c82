#include "value/grouped.h"

#include "base/text.h"

enum { GROUP_DIGITS = 3, LONGEST_NUMBER = 80 };

static const char MINUS_SIGN[] = "\xe2\x88\x92";

/* Space, no-break space, narrow no-break space, thin space, and two apostrophes. */
static const char *const MARKS[] = {
    " ", "\xc2\xa0", "\xe2\x80\xaf", "\xe2\x80\x89", "'", "\xe2\x80\x99", ",", "."};

static bool take_prefix(Value *text, const char *prefix) {
    size_t size = strlen(prefix);
    if (text->size < size || memcmp(text->bytes, prefix, size) != 0)
        return false;
    *text = value_text(text->bytes + size, text->size - size);
    return true;
}

static uint32_t count_digits(Value text) {
    uint32_t count = 0;
    while (count < text.size && is_digit(text.bytes[count]))
        count++;
    return count;
}

static bool begins_with_first_group(Value text) {
    uint32_t count = count_digits(text);
    return count >= 1 && count <= GROUP_DIGITS && text.bytes[0] != '0';
}

static bool take_group_mark(Value *text, const char *mark) {
    Value rest = *text;
    if (!take_prefix(&rest, mark) || count_digits(rest) != GROUP_DIGITS)
        return false;
    *text = rest;
    return true;
}

typedef struct {
    char bytes[LONGEST_NUMBER];
    size_t size;
} Plain;

static void move_bytes(Value *text, uint32_t count, Plain *plain) {
    memcpy(plain->bytes + plain->size, text->bytes, count);
    plain->size += count;
    *text = value_text(text->bytes + count, text->size - count);
}

/* Moves the whole part, and returns the mark between its groups, or NULL if there is only one. */
static const char *move_groups(Value *text, Plain *plain) {
    bool may_have_groups = begins_with_first_group(*text);
    move_bytes(text, count_digits(*text), plain);
    for (size_t i = 0; may_have_groups && i < COUNT_OF(MARKS); i++) {
        size_t before = plain->size;
        while (take_group_mark(text, MARKS[i]))
            move_bytes(text, GROUP_DIGITS, plain);
        if (plain->size > before)
            return MARKS[i];
    }
    return NULL;
}

static NumberResult parse_after_sign(Value text, Plain *plain, Decimal *decimal) {
    if (grouped_could_be_decimals(text, ','))
        return NUMBER_INVALID;
    const char *mark = grouped_could_be_decimals(text, '.') ? NULL : move_groups(&text, plain);
    if (mark && text.size && text.bytes[0] == mark[0])
        return NUMBER_INVALID;
    move_bytes(&text, text.size, plain);
    NumberResult result = decimal_parse(plain->bytes, plain->size, decimal);
    return result == NUMBER_OK && mark && mark[0] == '.' ? NUMBER_AMBIGUOUS : result;
}

NumberResult grouped_parse(Value text, Decimal *decimal) {
    if (text.size > LONGEST_NUMBER)
        return NUMBER_INVALID;
    Plain plain = {"-", 0};
    plain.size = take_prefix(&text, "-") || take_prefix(&text, MINUS_SIGN);
    return parse_after_sign(text, &plain, decimal);
}

bool grouped_could_be_decimals(Value text, char mark) {
    take_prefix(&text, "-");
    uint32_t whole = count_digits(text);
    return begins_with_first_group(text) && text.size == whole + 1 + GROUP_DIGITS &&
           text.bytes[whole] == mark &&
           count_digits(value_text(text.bytes + whole + 1, GROUP_DIGITS)) == GROUP_DIGITS;
}
