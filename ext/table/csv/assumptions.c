#include "table/csv/assumptions.h"

#include "table/csv/headings.h"
#include "table/csv/rows.h"

static const char *const WORDS[ASSUMPTION_COUNT][2] = {
    [ASSUMED_ENCODING] = {"encoding", "letters that are not UTF-8, and are read as Windows-1252"},
    [ASSUMED_TITLE] = {"title", "text above the header, which is not read"},
    [ASSUMED_HEADER] = {"header", "taken as the header, though its names are not known"},
    [ASSUMED_PADDING] = {"padding", "blanks after a separator, which are no part of the cell"},
    [ASSUMED_SHORT_ROW] = {"short_row",
                           "fewer cells than the header. The last ones are taken as empty"},
    [ASSUMED_LONG_ROW] = {"long_row", "more cells than the header, the last ones empty. If a cell "
                                      "holds the separator, put quotes around it"},
    [ASSUMED_UNNAMED] = {"unnamed", "a value in a column without a name, which has no effect"},
    [ASSUMED_QUOTE] = {"quote", "a quote that encloses no cell, and is taken as text"},
    [ASSUMED_POINT] = {"point", "a number such as 1.200 is read as 1.2. If the point separates "
                                "thousands, remove it"},
};

static bool may_have_thousands(Value cell) {
    cell = value_trim(cell);
    if (cell.size < sizeof "1.200" - 1 || cell.size >= sizeof "1000.200" - 1 || *cell.bytes == '0')
        return false;
    for (uint32_t i = 0; i < cell.size; i++)
        if (i + 4 == cell.size ? cell.bytes[i] != '.' : !is_digit(cell.bytes[i]))
            return false;
    return true;
}

static bool note_heading(const CsvFile *file, const Field *field, uint32_t column, Pool *pool,
                         CsvNotes *notes) {
    Text text = {.pool = pool};
    text_print(&text, "the column %s is taken for %s",
               value_show(value_string(file->names[column])).text, field->name);
    return array_push(pool, notes,
                      (CsvNote){{file->header_line, 1},
                                "heading",
                                text_string(&text),
                                field->name,
                                file->names[column]});
}

/* Also lists the columns of numbers and times. */
static bool note_headings(const CsvFile *file, const Schema *kind, Pool *pool, CsvNotes *notes,
                          Indices *quantities) {
    Headings headings;
    const Field *field;
    if (!headings_read(&headings, kind, file->names, file->width, pool))
        return false;
    for (uint32_t place = 0; (field = schema_field(kind, place)); place++) {
        HeadingMatch match = headings_match(&headings, field);
        if (match.column == NONE)
            continue;
        bool is_taken = match.rank >= FIRST_HEADING_RANK && match.rival == NONE &&
                        !heading_would_lose_unit(&headings.at[match.column], field);
        if ((is_taken && !note_heading(file, field, match.column, pool, notes)) ||
            (field->type == FIELD_QUANTITY && !array_push(pool, quantities, match.column)))
            return false;
    }
    return true;
}

/* Where semicolons separate cells, commas separate decimals, and points may separate thousands. */
static void watch_points(CsvRows *rows, const Indices *quantities) {
    for (size_t i = 0; rows->scanner.separator == ';' && i < quantities->count; i++) {
        if (may_have_thousands(rows->cells[quantities->at[i]])) {
            line_tally_add(&rows->assumed[ASSUMED_POINT], rows->line);
            return;
        }
    }
}

bool csv_list_notes(const CsvFile *file, const Schema *kind, Pool *pool, CsvNotes *notes) {
    Indices quantities = {0};
    if (kind && !note_headings(file, kind, pool, notes, &quantities))
        return false;
    CsvRows rows;
    if (csv_rows_begin(&rows, file, pool->context))
        while (csv_rows_next(&rows))
            watch_points(&rows, &quantities);
    csv_rows_end(&rows);
    for (int i = 0; i < ASSUMPTION_COUNT; i++)
        if (rows.assumed[i].count &&
            !array_push(pool, notes, (CsvNote){rows.assumed[i], WORDS[i][0], .text = WORDS[i][1]}))
            return false;
    return context_ok(pool->context);
}
