#include "table/diagnosis/rewrite.h"

#include "table/diagnosis/advice.h"

/* In an expression, @ stands for the column, and # for the separator within the date. */
typedef struct {
    const char *problem, *reading, *expression;
} Rewrite;

/* A date is cut at its separators, since CAST reads a number and ignores what follows it. */
#define AFTER_FIRST "substr(@, instr(@, '#') + 1)"
#define FIRST "CAST(@ AS INT)"
#define SECOND "CAST(" AFTER_FIRST " AS INT)"
#define REST "substr(" AFTER_FIRST ", instr(" AFTER_FIRST ", '#') + 1)"
#define DATE(day, month)                                                                           \
    "CASE WHEN @ LIKE '%#%#%' AND " FIRST " < 32 THEN " day " || '.' || " month " || '.' || " REST \
    " ELSE @ END"

static const Rewrite REWRITES[] = {
    {COMMA_IS_AMBIGUOUS, "If commas separate decimals", "replace(@, ',', '.')"},
    {COMMA_IS_AMBIGUOUS, "If commas separate thousands", "replace(@, ',', '')"},
    {POINTS_GROUP_THOUSANDS, "If all points separate thousands", "replace(@, '.', '')"},
    {DATE_IS_AMBIGUOUS, "If the day is first", DATE(FIRST, SECOND)},
    {DATE_IS_AMBIGUOUS, "If the month is first", DATE(SECOND, FIRST)},
};

typedef struct {
    const Table *table;
    const Source *source;
    bool has_numbers; /* as its times: otherwise their points and commas are not to be touched */
    char date_separator;
} Target;

static bool is_rewritten(const Target *target, const Rewrite *rewrite, const Field *field) {
    if (!table_has(target->table, field) || field->type != FIELD_QUANTITY)
        return false;
    if (rewrite->problem == DATE_IS_AMBIGUOUS)
        return field->measure == MEASURE_TIME;
    return field->measure != MEASURE_TIME || target->has_numbers;
}

static void add_assignment(Text *text, const Target *target, const Rewrite *rewrite,
                           const Field *field) {
    uint32_t column = table_column(target->table, field)->source;
    advise_column(text, target->source, column);
    text_add_string(text, " = ");
    for (const char *at = rewrite->expression; *at; at++) {
        if (*at == '@')
            advise_column(text, target->source, column);
        else
            text_add(text, *at == '#' ? &target->date_separator : at, 1);
    }
}

static void add_statement(Text *text, const Target *target, const Rewrite *rewrite) {
    text_add_string(text, "\n-- ");
    text_add_string(text, rewrite->reading);
    text_add_string(text, ":\nUPDATE ");
    advise_table(text, target->source);
    const char *before = " SET ";
    const Table *table = target->table;
    for (const TableColumn *column = table->columns; column < table->columns_end; column++) {
        const Field *field = column->field;
        if (!is_rewritten(target, rewrite, field))
            continue;
        text_add_string(text, before);
        add_assignment(text, target, rewrite, field);
        before = ", ";
    }
    text_add_string(text, ";");
}

bool rewrite_advise(Text *text, const Table *table, const Source *source, const Field *field,
                    Value cell) {
    if (field->type != FIELD_QUANTITY)
        return false;
    const char *problem = quantity_parse(cell, field->measure, SIGN_ANY, &(Quantity){0});
    for (size_t i = 0; problem && i < COUNT_OF(REWRITES); i++) {
        if (REWRITES[i].problem != problem)
            continue;
        if (!text->bytes.count) {
            text_add_string(text, problem);
            text_add_string(text, ". To rewrite the table:");
        }
        Target target = {table, source,
                         table->time_form == FORM_NUMBER ||
                             (table->time_form == FORM_NONE && field->measure == MEASURE_TIME),
                         memchr(cell.bytes, '/', cell.size) ? '/' : '-'};
        add_statement(text, &target, &REWRITES[i]);
    }
    return text->bytes.count > 0;
}
