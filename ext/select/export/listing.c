#include "select/export/listing.h"

#include <stdarg.h>
#include <stdio.h>

#include "value/json.h"

/* Readers limit the length of a line, some to 255 bytes. */
enum { TERMS_PER_LINE = 8, COMMENT_BYTES = 180 };

typedef struct {
    char text[16];
} Name;

static Name numbered(char letter, uint32_t index) {
    Shown number;
    Name name = {{letter}};
    size_t size = value_format_number(value_integer((int64_t)index + 1), &number);
    memcpy(name.text + 1, number.text, size);
    return name;
}

static Name row_name(const Program *program, uint32_t row) {
    uint32_t closed = program_closed_row(program);
    if (row == closed)
        return (Name){"barred"};
    return row < closed ? numbered('t', row) : numbered('c', row - closed - 1);
}

static bool is_equation(const Program *program, uint32_t row) {
    return row < program_closed_row(program) && bitset_has(program->must_run, row);
}

static Shown show_worth(const Options *options, int64_t worth) {
    Shown shown;
    value_format_number(options_worth_value(options, worth), &shown);
    return shown;
}

static int64_t worth_of(const Options *options, uint32_t variable) {
    return variable < options->count ? option_worth(options, variable) : 0;
}

PRINTF_LIKE(2, 3) static void print(Lines *lines, const char *format, ...) {
    char piece[sizeof(Shown) + 64];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(piece, sizeof piece, format, arguments);
    va_end(arguments);
    text_add_string(&lines->text, piece);
}

static void describe(Text *json, const Listing *listing, uint32_t option) {
    const Options *options = listing->program->options;
    text_reset(json);
    json_open(json, '{');
    json_key(json, value_string("train"));
    json_value(json, roster_train_id(options->roster, options->path_of[option]));
    json_key(json, value_string("path"));
    json_value(json, roster_path_id(options->roster, options->path_of[option]));
    json_key(json, value_string("delay"));
    json_value(json, timescale_duration(listing->scale,
                                        option_steps(options, option) * (uint64_t)listing->step));
    json_close(json, '}');
}

/* A long comment goes on in further lines, which are cut between characters of UTF-8. DEL is the
 * one control character that JSON lets through, and GLPK refuses it. */
static void write_comment(Lines *lines, uint32_t variable) {
    if (variable >= lines->listing->program->options->count)
        return;
    describe(&lines->json, lines->listing, variable);
    for (const char *at = text_string(&lines->json); *at;) {
        print(lines, "%c %s ", lines->listing->format == FORMAT_LP ? '\\' : '*',
              numbered('x', variable).text);
        for (size_t size = 0; *at && size < COMMENT_BYTES + ((*at & 0xc0) == 0x80 ? 3U : 0); at++) {
            size_t added = *at == '\x7f' ? 6 : 1;
            text_add(&lines->text, added > 1 ? "\\u007f" : at, added);
            size += added;
        }
        text_add_string(&lines->text, "\n");
    }
}

static void write_lp_objective(Lines *lines, uint32_t variable) {
    const Options *options = lines->listing->program->options;
    int64_t worth = worth_of(options, variable);
    print(lines, " %c %s %s\n", worth < 0 ? '-' : '+',
          show_worth(options, worth < 0 ? -worth : worth).text, numbered('x', variable).text);
}

static void write_lp_row(Lines *lines, uint32_t row) {
    const Program *program = lines->listing->program;
    List variables = lists_get(&program->rows, row);
    if (!variables.count)
        return;
    print(lines, " %s:", row_name(program, row).text);
    for (uint32_t i = 0; i < variables.count && context_work(lines->text.pool->context, 40); i++) {
        text_add_string(&lines->text, !i ? " " : i % TERMS_PER_LINE ? " + " : "\n  + ");
        text_add_string(&lines->text, numbered('x', variables.at[i]).text);
    }
    print(lines, " %s %d\n",
          is_equation(program, row) ? "=" : "<=", row != program_closed_row(program));
}

static void write_lp_binary(Lines *lines, uint32_t variable) {
    print(lines, " %s\n", numbered('x', variable).text);
}

/* The fields of MPS stand in their fixed columns for as long as they fit. */
static void write_mps_entry(Lines *lines, const char *column, const char *row, const char *value) {
    print(lines, "    %-8s  %-8s  %s\n", column, row, value);
}

static void write_mps_row(Lines *lines, uint32_t row) {
    const Program *program = lines->listing->program;
    if (lists_get(&program->rows, row).count)
        print(lines, " %c  %s\n", is_equation(program, row) ? 'E' : 'L',
              row_name(program, row).text);
}

static void write_mps_column(Lines *lines, uint32_t variable) {
    const Program *program = lines->listing->program;
    List rows = lists_get(&lines->listing->rows_of, variable);
    Name name = numbered('x', variable);
    write_mps_entry(lines, name.text, "weight",
                    show_worth(program->options, -worth_of(program->options, variable)).text);
    for (uint32_t i = 0; i < rows.count && context_work(lines->text.pool->context, 150); i++)
        write_mps_entry(lines, name.text, row_name(program, rows.at[i]).text, "1");
}

static void write_mps_limit(Lines *lines, uint32_t row) {
    const Program *program = lines->listing->program;
    if (row != program_closed_row(program))
        write_mps_entry(lines, "limit", row_name(program, row).text, "1");
}

static void write_mps_bound(Lines *lines, uint32_t variable) {
    print(lines, " UP binary    %-8s  1\n", numbered('x', variable).text);
}

typedef struct {
    const char *heading; /* NULL after the last section */
    enum { FOR_NOTHING, FOR_EACH_VARIABLE, FOR_EACH_ROW } parts;
    void (*write)(Lines *lines, uint32_t index);
} Section;

static const Section LP[] = {
    {"\\ Which trains run. A variable is 1 if this path runs with this delay:\n", FOR_EACH_VARIABLE,
     write_comment},
    {"Maximize\n weight:\n", FOR_EACH_VARIABLE, write_lp_objective},
    {"Subject To\n", FOR_EACH_ROW, write_lp_row},
    {"Binaries\n", FOR_EACH_VARIABLE, write_lp_binary},
    {.heading = "End\n"},
    {0},
};

/* Readers do not agree on a way to say "maximise" in MPS. */
static const Section MPS[] = {
    {"* The weights are negated: minimise, and change the sign of the result.\n"
     "* Which trains run. A variable is 1 if this path runs with this delay:\n",
     FOR_EACH_VARIABLE, write_comment},
    {"NAME          schedule\nROWS\n N  weight\n", FOR_EACH_ROW, write_mps_row},
    {"COLUMNS\n    integers  'MARKER'                 'INTORG'\n", FOR_EACH_VARIABLE,
     write_mps_column},
    {"    integers  'MARKER'                 'INTEND'\nRHS\n", FOR_EACH_ROW, write_mps_limit},
    {"BOUNDS\n", FOR_EACH_VARIABLE, write_mps_bound},
    {.heading = "ENDATA\n"},
    {0},
};

bool listing_prepare(Listing *listing, Pool *pool) {
    const Program *program = listing->program;
    return listing->format != FORMAT_MPS ||
           lists_transpose(&listing->rows_of, pool, &program->rows, program->variable_count);
}

void lines_start(Lines *lines, Pool *pool, const Listing *listing) {
    *lines = (Lines){listing, .text = lines->text, .json = lines->json};
    lines->text.pool = lines->json.pool = pool;
    text_reset(&lines->text);
}

/* Part 0 is the heading. False at the end, or on failure. */
static bool write_part(Lines *lines) {
    const Program *program = lines->listing->program;
    const Section *section = &(lines->listing->format == FORMAT_LP ? LP : MPS)[lines->section];
    if (!section->heading)
        return false;
    text_reset(&lines->text);
    lines->next = 0;
    if (lines->part)
        section->write(lines, lines->part - 1);
    else
        text_add_string(&lines->text, section->heading);
    uint32_t count = section->parts == FOR_EACH_VARIABLE ? program->variable_count
                     : section->parts == FOR_EACH_ROW    ? lists_count(&program->rows)
                                                         : 0;
    if (lines->part++ == count) {
        lines->section++;
        lines->part = 0;
    }
    return context_work(lines->text.pool->context, 100) && context_ok(lines->text.pool->context);
}

bool lines_next(Lines *lines) {
    while (lines->next == lines->text.bytes.count)
        if (!write_part(lines))
            return false;
    const char *line = text_string(&lines->text) + lines->next;
    lines->line = value_text(line, strcspn(line, "\n"));
    lines->next += lines->line.size + 1;
    return true;
}
