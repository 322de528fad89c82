#include "table/diagnosis/advice.h"

/* What stands for the table behind a query. */
static const char SOME_TABLE[] = "\"your_table\"";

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
    text_add_string(text, " ");
    text_add_string(text, quote);
    for (const char *at = first; at < end; at += 1 + (*at == '"')) {
        text_add_string(text, *at == '"' || *at == '\\' ? "\\" : "");
        text_add(text, at, 1);
    }
    text_add_string(text, quote);
}

/* The shell runs a name that begins with a bar as a command, and imports its output. */
static void add_file(Text *text, FileForm form) {
    if (form.encoding) {
        text_add_string(text, " \"|iconv -f ");
        text_add_string(text, form.encoding);
        text_add_string(text, " -t UTF-8 FILE");
        text_add_string(text, form.ends_lines_with_return ? " | tr '\\r' '\\n'\"" : "\"");
    } else {
        text_add_string(text, form.ends_lines_with_return ? " \"|tr '\\r' '\\n' <FILE\"" : " FILE");
    }
}

/* The option --csv would put the comma back as the separator. */
static void add_import(Text *text, const char *table, FileForm form) {
    if (form.separator == ',') {
        text_add_string(text, "\n.import --csv");
    } else {
        text_add_string(text, "\n.mode csv\n.separator \"");
        text_add_string(text, form.separator == '\t' ? "\\t" : (char[]){form.separator, '\0'});
        text_add_string(text, "\"\n.import");
    }
    if (form.rows_above_header) {
        text_add_string(text, " --skip ");
        text_add_string(text, value_show(value_integer(form.rows_above_header)).text);
    }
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
    text_add_string(text, "Import the file again, with its name for FILE (if the last import had a "
                          "conversion, keep it; if it had a --skip, add that):\nDROP TABLE ");
    advise_table(text, source);
    text_add_string(text, ";");
    add_import(text, source->sql ? source->sql : SOME_TABLE, form);
}

void advise_table(Text *text, const Source *source) {
    text_add_string(text, source->sql ? source->sql : SOME_TABLE);
}

void advise_column(Text *text, const Source *source, uint32_t column) {
    const char *name = source->column_names[column];
    text_add_identifier(text, name, strlen(name));
}

void advise_cell(Text *text, Value cell) {
    if (cell.type != VALUE_TEXT) {
        text_add_string(text, value_show(cell).text);
        return;
    }
    text_add_string(text, "'");
    for (uint32_t i = 0; i < cell.size; i++) {
        text_add_string(text, cell.bytes[i] == '\'' ? "'" : "");
        text_add(text, cell.bytes + i, 1);
    }
    text_add_string(text, "'");
}
