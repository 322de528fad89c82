#include "table/faults.h"

#include <stdlib.h>

#include "base/sort.h"

static const char *const CODES[] = {
    "missing_table",    "missing_column", "missing_row",      "missing_value", "doubled_column",
    "bad_import",       "stray_row",      "bad_time",         "bad_value",     "ambiguous_date",
    "ambiguous_number", "mixed_times",    "end_before_start", "unknown_id",    "lookalike_ids",
    "disagreeing_rows", "mixed_parts",    "bad_argument",     "limit",         "not_allowed",
    "suspect",          "column_taken",   "sqlite",           "internal"};
_Static_assert(COUNT_OF(CODES) == FAULT_INTERNAL + 1, "each FaultCode has its name, in order");

bool faults_add(Faults *faults, Fault fault) {
    uint32_t text = intern(&faults->texts, fault.text, strlen(fault.text));
    if (text == NONE || !value_keep(&fault.value, faults->pool))
        return false;
    fault.text = faults->texts.strings.at[text].bytes;
    return array_push(faults->pool, &faults->list, fault) &&
           context_work(faults->pool->context, 300);
}

bool faults_sort(Faults *faults) {
    return sort_by_key(faults->pool->context, faults->list.at, faults->list.count, sizeof(Fault));
}

/* Appends the text up to `end`, with its marks spelled for SQL or for a template. */
static void add_words(Text *words, const char *at, const char *end, bool as_template) {
    bool in_term = false, is_left_out = false;
    for (; at < end; at++) {
        is_left_out |= as_template && (*at == SQL_OPENS || (in_term && *at == ' '));
        if (*at == TERM_OPENS || *at == TERM_CLOSES) {
            in_term = *at == TERM_OPENS;
            text_add(words, in_term ? "{" : "}", as_template);
        } else if (*at == *HINT) {
            text_add_string(words, ". ");
        } else if (!is_left_out && *at != SQL_OPENS && *at != SQL_CLOSES) {
            text_add(words, at, 1);
            text_add(words, at, as_template && (*at == '{' || *at == '}'));
        }
        is_left_out &= *at != TERM_CLOSES && *at != SQL_CLOSES;
    }
}

static void add_part(Text *words, FaultCode code, const char *text, FaultPart part) {
    if (code == FAULT_SQLITE) {
        text_add_printable(words, part == PART_PROBLEM || part == PART_CAUSE ? text : "");
        return;
    }
    const char *hint = text + strcspn(text, HINT MEND), *mend = text + strcspn(text, MEND);
    const char *colon = strchr(mend, ':');
    if (part == PART_COMMANDS)
        text_add_string(words, colon && colon[1] ? colon + 2 : "");
    else
        add_words(words, part == PART_HINT ? hint + (hint < mend) : text,
                  part == PART_CAUSE ? hint : mend, part == PART_TEMPLATE);
    if (part == PART_PROBLEM && *mend)
        text_add_printable(words, mend + 1);
}

Value fault_part(FaultCode code, const char *text, FaultPart part, Text *room) {
    if (part == PART_CODE)
        return value_string(CODES[code]);
    if (part == PART_OTHER_ROW) {
        const char *row =
            strstr(text, OTHER_ROW) ? strstr(text, OTHER_ROW) : strstr(text, OTHER_LINE);
        return code != FAULT_SQLITE && row && row < text + strcspn(text, MEND)
                   ? value_integer(strtoll(strchr(row, ' '), NULL, 10))
                   : value_null();
    }
    text_reset(room);
    add_part(room, code, text, part);
    return room->bytes.count ? value_string(text_string(room)) : value_null();
}

void failure_add_message(Text *message, const char *function, const Failure *failure) {
    text_print(message, "%s: ", function);
    if (*failure->table)
        text_print(message, "%s %s%s", failure->is_in_file ? "file" : "table", failure->table,
                   failure->row ? ", " : ": ");
    if (failure->row && failure->is_in_file && !*failure->value)
        text_print(message, "line %u: ", failure->row);
    else if (failure->row)
        text_print(message, "%s %u, column %s, ", failure->is_in_file ? "line" : "row",
                   failure->row, failure->column);
    if (*failure->argument)
        text_print(message, "argument %s, ", failure->argument);
    if (*failure->value && (failure->row || !*failure->table))
        text_print(message, "value %s: ", failure->value);
    add_part(message, failure->code, failure->text, PART_PROBLEM);
}
