#include "search/options.h"

#include "base/text.h"
#include "value/decimal.h"

#define OPTION_ROW(name, usual, least, most, meaning) {#name, usual, least, most, meaning},
const OptionRow OPTION_TABLE[OPTION_COUNT] = {{"", 1, 1, 1, ""}, SEARCH_OPTIONS(OPTION_ROW)};

Value search_name_show(const char *name, Shown *buffer) {
    size_t size = 0;
    for (; name[size]; size++)
        buffer->text[size] = to_lower(name[size]);
    return value_text(buffer->text, size);
}

/* Takes the text up to a separator, and the separator, off the front. */
static Value take_until(Value *text, char separator) {
    const char *found = memchr(text->bytes, separator, text->size);
    size_t size = found ? (size_t)(found - text->bytes) : text->size, skip = size + (found != NULL);
    Value taken = value_trim(value_text(text->bytes, size));
    *text = value_text(text->bytes + skip, text->size - skip);
    return taken;
}

static SearchOption option_named(Value name) {
    SearchOption option = OPTION_COUNT - 1;
    while (option && !(name.size && spells(name.bytes, name.size, OPTION_TABLE[option].name)))
        option--;
    return option;
}

/* Options whose technique is gone. They are accepted and do nothing, so that old calls still run.
 */
static bool is_retired(Value name) {
    static const char *const names[] = {"ANNEALING_HEAT_SINGLE",   "DISPATCH_ASSEMBLY",
                                        "DISPATCH_CHAIN_PERCENT",  "DISPATCH_GAP_LABELS",
                                        "DISPATCH_SHRINKING_TURN", "LNS",
                                        "LNS_CHILD_PERCENT",       "LNS_DIVISOR",
                                        "LNS_FIRST_GROUPS",        "LNS_LEAST_TICKS",
                                        "LNS_MOST_TICKS",          "LNS_RESERVE_PERCENT",
                                        "LNS_SIZE_STEP",           "LNS_TRIES"};
    for (size_t i = 0; name.size && i < COUNT_OF(names); i++)
        if (spells(name.bytes, name.size, names[i]))
            return true;
    return false;
}

static bool parse_setting(SearchOptions *options, Value setting, Context *context) {
    Value rest = setting, name = take_until(&rest, '=');
    SearchOption option = option_named(name);
    const OptionRow *row = &OPTION_TABLE[option];
    Decimal number;
    rest = value_trim(rest);
    if (!option)
        return is_retired(name) ||
               argument_fail(context, FAULT_BAD_ARGUMENT, "search_options", value_show(setting),
                             "there is no such option" HINT
                             "Write name = value, with a name from rail_options");
    if (!rest.size || decimal_parse(rest.bytes, rest.size, &number) != NUMBER_OK ||
        number.decimals || number.digits < row->least || number.digits > row->most)
        return argument_fail(context, FAULT_BAD_ARGUMENT, "search_options", value_show(setting),
                             "this is out of range" HINT "Give a whole number from %d to %d",
                             row->least, row->most);
    options->change[option] = (int32_t)(number.digits - row->usual);
    return true;
}

bool search_options_parse(SearchOptions *options, const char *text, size_t size, Context *context) {
    for (Value rest = value_text(text, size); rest.size;) {
        Value setting = take_until(&rest, ',');
        if (setting.size && !parse_setting(options, setting, context))
            return false;
    }
    return true;
}
