#include "table/diagnosis/advice.h"

static bool is_plain_word(const char *bytes, size_t size) {
    for (size_t i = 0; i < size; i++) {
        char c = to_lower(bytes[i]);
        if (!is_digit(c) && c != '_' && (c < 'a' || c > 'z'))
            return false;
    }
    return true;
}

/* Takes a quoted identifier, and returns what follows it. */
static const char *end_of_identifier(const char *at) {
    do
        at = strchr(at + 1, '"') + 1;
    while (*at == '"');
    return at;
}

/* The shell quotes its arguments as C does, not as SQL does. */
static void add_argument(Text *text, const char *identifier) {
    const char *first = identifier + 1, *end = end_of_identifier(identifier) - 1;
    const char *quote = is_plain_word(first, (size_t)(end - first)) ? "" : "\"";
    text_print(text, " %s", quote);
    for (const char *at = first; at < end; at += 1 + (*at == '"')) {
        text_add_string(text, *at == '"' || *at == '\\' ? "\\" : "");
        text_add(text, at, 1);
    }
    text_add_string(text, quote);
}

/* The shell runs a name that begins with a bar as a command, and imports its output. */
static void add_file(Text *text, FileForm form) {
    if (form.encoding)
        text_print(text, " \"|iconv -f %s -t UTF-8 FILE%s\"", form.encoding,
                   form.ends_lines_with_return ? " | tr '\\r' '\\n'" : "");
    else
        text_add_string(text, form.ends_lines_with_return ? " \"|tr '\\r' '\\n' <FILE\"" : " FILE");
}

/* The option --csv would put the comma back as the separator. */
static void add_import(Text *text, const char *table, FileForm form) {
    if (form.separator == ',')
        text_add_string(text, "\n.import --csv");
    else
        text_print(text, "\n.mode csv\n.separator \"%s\"\n.import",
                   form.separator == '\t' ? "\\t" : (char[]){form.separator, '\0'});
    if (form.rows_above_header)
        text_print(text, " --skip %u", form.rows_above_header);
    if (*end_of_identifier(table) == '.') {
        text_add_string(text, " --schema");
        add_argument(text, table);
        table = end_of_identifier(table) + 1;
    }
    add_file(text, form);
    add_argument(text, table);
}

/* The table does not show how it was imported, so the user has to carry that over. */
void advise_import(Text *text, const Source *source, FileForm form) {
    text_print(text,
               HINT "Import the file again" MEND
                    ", with its name for FILE (if the last import had a conversion, keep it; if it "
                    "had a --skip, add that):\nDROP TABLE %s;",
               advised_table(source));
    add_import(text, advised_table(source), form);
}

const char *advised_table(const Source *source) {
    return source->sql ? source->sql : "\"your_table\"";
}

void advise_column(Text *text, const Source *source, uint32_t column) {
    const char *name = source->column_names[column];
    text_add_quoted(text, '"', name, strlen(name));
}

void advise_cell(Text *text, Value cell) {
    if (cell.type == VALUE_TEXT)
        text_add_quoted(text, '\'', cell.bytes, cell.size);
    else
        text_add_string(text, value_show(cell).text);
}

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
    text_print(text, "\n-- %s:\nUPDATE %s", rewrite->reading, advised_table(target->source));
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

const char *advise_rewrite(Text *text, const Table *table, const Source *source, const Field *field,
                           Value cell) {
    if (field->type != FIELD_QUANTITY)
        return NULL;
    const char *problem = quantity_parse(cell, field->measure, SIGN_ANY, &(Quantity){0});
    for (size_t i = 0; problem && i < COUNT_OF(REWRITES); i++) {
        if (REWRITES[i].problem != problem)
            continue;
        if (!text->bytes.count)
            text_print(text, "%s" MEND ". To rewrite the table:", problem);
        Target target = {table, source,
                         table->time_form == FORM_NUMBER ||
                             (table->time_form == FORM_NONE && field->measure == MEASURE_TIME),
                         memchr(cell.bytes, '/', cell.size) ? '/' : '-'};
        add_statement(text, &target, &REWRITES[i]);
    }
    return text->bytes.count ? problem : NULL;
}
