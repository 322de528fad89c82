#include "table/csv/layout.h"

#include <stdio.h>

#include "table/csv/headings.h"

enum { LINES_SEARCHED = 100, LINES_OF_A_HEADER = 20, CELLS_SEARCHED = 256, WORDS_OF_A_PHRASE = 4 };

static const char SEPARATORS[] = ",;\t|";

/* How close a line comes to the header of a kind of table. */
typedef struct {
    const Schema *kind;
    uint32_t known, own; /* fields that it has: by any heading, and by their own names */
    bool is_complete;
    bool is_usual; /* it is complete by its own names, and of the first kind */
} KindFit;

static KindFit fit_kind(const Schema *kind, const Heading *headings, size_t count) {
    KindFit fit = {kind, .is_complete = true, .is_usual = true};
    const Field *field;
    for (uint32_t place = 0; (field = schema_field(kind, place)); place++) {
        uint32_t best = NONE;
        for (size_t i = 0; !field->instead_of && i < count; i++) {
            uint32_t rank = heading_rank(&headings[i], kind, field);
            best = rank < best ? rank : best;
        }
        fit.known += best != NONE;
        fit.own += best < FIRST_HEADING_RANK;
        fit.is_complete &= best != NONE || field->need != NEED_ALWAYS;
        fit.is_usual &= best < FIRST_HEADING_RANK || field->need != NEED_ALWAYS;
    }
    return fit;
}

/* Two names can be there by chance, as can all that a small kind needs. */
static bool is_closer(KindFit a, KindFit b) {
    if (a.is_complete != b.is_complete)
        return a.is_complete ? a.known + 1 >= b.known : a.known > b.known + 1;
    return a.known != b.known ? a.known > b.known : a.own > b.own;
}

static KindFit fit_names(const CsvOptions *options, const Value *cells, size_t count, Pool *pool) {
    KindFit best = {0};
    ARRAY(Heading) headings = {0};
    for (size_t i = 0; i < count && headings.count < CELLS_SEARCHED; i++) {
        Heading heading = heading_read(cells[i]);
        if (*heading.key && !is_digit(*heading.key) && !array_push(pool, &headings, heading))
            return best;
    }
    headings_read_together(headings.at, headings.count);
    for (size_t i = 0; headings.count && !best.is_usual && options->kind_at(i); i++) {
        KindFit fit = fit_kind(options->kind_at(i), headings.at, headings.count);
        fit.is_usual &= i == 0;
        if ((fit.known > 1 || fit.is_complete) && (fit.is_usual || is_closer(fit, best)))
            best = fit;
    }
    context_work(pool->context, TICKS_PER_HEADING * headings.count);
    pool_free(pool, headings.at);
    return best;
}

/* A line, as one separator cuts it. */
typedef struct {
    uint32_t width, filled, numbers, phrases;
    KindFit fit;
} LineShape;

typedef struct {
    CsvFile *file;
    const CsvOptions *options;
    Pool pool;
    const char *starts[LINES_SEARCHED], *end;
    uint32_t first_line, count;
} LayoutSearch;

static bool is_phrase(Value text) {
    uint32_t words = 1;
    for (uint32_t i = 1; i < text.size && words < WORDS_OF_A_PHRASE; i++)
        words += text.bytes[i] == ' ' && text.bytes[i - 1] != ' ';
    return words == WORDS_OF_A_PHRASE;
}

/* A title may have an unpaired quote, so each line is read as if the file began there. */
static LineShape shape_of(LayoutSearch *search, uint32_t index) {
    LineShape shape = {0};
    CsvScanner scanner;
    csv_scanner_begin(&scanner, search->file, search->starts[index], search->first_line + index,
                      search->pool.context);
    scanner.end = search->end;
    scanner.is_lenient = true;
    if (csv_scan(&scanner)) {
        shape.width = (uint32_t)scanner.cells.count;
        shape.fit = fit_names(search->options, scanner.cells.at, shape.width, &search->pool);
    }
    for (uint32_t i = 0; i < shape.width; i++) {
        Value cell = value_trim(scanner.cells.at[i]);
        shape.filled += cell.size > 0;
        shape.numbers += cell.size && is_digit(cell.bytes[0]);
        shape.phrases += is_phrase(cell);
    }
    csv_scanner_end(&scanner);
    return shape;
}

/* The best reading of the lines with one separator. */
typedef struct {
    char separator;
    uint32_t index; /* of the header among the lines; NONE if all are blank */
    KindFit fit;
    bool has_names;           /* of a kind, if only one */
    uint32_t width, agreeing; /* the commonest width over 1, and the lines that have it */
    uint32_t lines, filled, phrases;
} LayoutGuess;

static void find_usual_width(LayoutGuess *guess, const LineShape *shapes, uint32_t count) {
    for (uint32_t i = 0; i < count; i++) {
        uint32_t agreeing = 0;
        for (uint32_t j = 0; shapes[i].width > 1 && j < count; j++)
            agreeing += shapes[j].filled && shapes[j].width == shapes[i].width;
        if (agreeing > guess->agreeing ||
            (agreeing && agreeing == guess->agreeing && shapes[i].width > guess->width)) {
            guess->agreeing = agreeing;
            guess->width = shapes[i].width;
        }
        guess->lines += shapes[i].filled > 0;
        guess->filled += shapes[i].filled;
        guess->phrases += shapes[i].phrases;
    }
}

/* The first line that is over half full, or a fuller one right below it that has no numbers. */
static uint32_t header_by_shape(const LineShape *shapes, uint32_t count) {
    uint32_t fullest = 0, header = NONE;
    for (uint32_t i = 0; i < count; i++)
        fullest = shapes[i].filled > fullest ? shapes[i].filled : fullest;
    for (uint32_t i = 0; i < count; i++) {
        if (2 * shapes[i].filled <= fullest)
            continue;
        if (header != NONE && (shapes[i].numbers || shapes[i].filled <= shapes[header].filled))
            break;
        header = i;
    }
    return header;
}

static bool is_beyond_doubt(KindFit fit) {
    return fit.is_complete && fit.known > 2;
}

/* A single name is no sign of a header, and two may be cells of a row below one with more. */
static bool is_better_header(KindFit a, KindFit b) {
    return a.known > 1 &&
           (a.known > b.known || (a.known == b.known && a.is_complete > b.is_complete));
}

static LayoutGuess guess_with(LayoutSearch *search, char separator) {
    LineShape shapes[LINES_SEARCHED];
    LayoutGuess guess = {search->file->separator = separator, .index = NONE};
    uint32_t count = 0;
    for (; count < search->count && !is_beyond_doubt(guess.fit); count++) {
        shapes[count] = shape_of(search, count);
        if ((!count || !search->options->header_line) &&
            is_better_header(shapes[count].fit, guess.fit)) {
            guess.fit = shapes[count].fit;
            guess.index = count;
        }
    }
    find_usual_width(&guess, shapes, count);
    if (guess.index == NONE)
        guess.index = header_by_shape(shapes, count);
    guess.has_names = guess.index != NONE && shapes[guess.index].fit.kind;
    return guess;
}

static bool is_better_guess(const LayoutGuess *a, const LayoutGuess *b) {
    if (a->fit.known != b->fit.known)
        return a->fit.known > b->fit.known;
    return a->agreeing != b->agreeing ? a->agreeing > b->agreeing : a->width > b->width;
}

static LayoutGuess best_guess(LayoutSearch *search, char given) {
    LayoutGuess best = guess_with(search, (char)(given ? given : SEPARATORS[0]));
    for (const char *at = SEPARATORS + 1; !given && *at && !is_beyond_doubt(best.fit); at++) {
        if (!memchr(search->file->top, *at, (size_t)(search->end - search->file->top)))
            continue;
        LayoutGuess guess = guess_with(search, *at);
        best = is_better_guess(&guess, &best) ? guess : best;
    }
    return best;
}

/* Excel takes the separator from a first line such as sep=; */
static char take_separator_line(CsvFile *file) {
    const char *at = file->text + (*file->text == '"');
    bool is_there = file->end - at > 4 && spells(at, 4, "sep=") && csv_may_separate(at[4]);
    file->top = is_there ? csv_next_line(at) : file->text;
    file->top_line = 1 + is_there;
    return (char)(is_there ? at[4] : '\0');
}

/* From the line that is given as the header, or else from the first that is not empty. */
static bool list_lines(LayoutSearch *search) {
    const CsvFile *file = search->file;
    const char *at = file->top;
    uint32_t given = search->options->header_line, line = file->top_line;
    for (const char *next; *at && (given ? line < given : at == csv_line_end(at));
         at = next, line++) {
        next = csv_next_line(at);
        if (!context_work(search->pool.context, (uint64_t)(next - at)))
            return false;
    }
    if (given && (!*at || line != given))
        return csv_fail(file, search->pool.context, 0,
                        "it has no line %u that could be its header" HINT "Give another", given);
    search->first_line = line;
    for (uint32_t i = 0; *at && i < LINES_SEARCHED + LINES_OF_A_HEADER; i++, at = csv_next_line(at))
        if (i < LINES_SEARCHED)
            search->starts[search->count++] = at;
    search->end = at;
    return true;
}

static const char *markup_of(const char *text) {
    text += strspn(text, " \t\r\n");
    const char *inner = *text ? text + 1 + strspn(text + 1, " \t\r\n") : text;
    if (*text == '<' && *inner && strchr("?!", *inner))
        return "XML or HTML";
    if (*text == '<' && csv_line_end(text)[-1] == '>')
        return "XML or HTML";
    return (*text == '{' && *inner == '"') || (*text == '[' && *inner && strchr("{[\"", *inner))
               ? "JSON"
               : NULL;
}

static bool check_is_table(const LayoutSearch *search, const LayoutGuess *guess) {
    const CsvFile *file = search->file;
    Context *context = search->pool.context;
    const char *markup = markup_of(file->top);
    if (markup && !search->options->header_line)
        return csv_fail(file, context, 0, "it is no table, but %s" HINT "Save the table as CSV",
                        markup);
    if (guess->index == NONE)
        return csv_fail(file, context, 0, "it is empty");
    return guess->has_names || search->options->has_header_line ||
           2 * guess->phrases < guess->filled ||
           csv_fail(file, context, 0,
                    "it is no table: its lines do not fall into cells at commas, semicolons, tabs "
                    "or bars" HINT "Save the table as CSV");
}

static bool has_padded_cell(const CsvScanner *scanner) {
    for (size_t i = 1; i < scanner->cells.count; i++)
        if (scanner->cells.at[i].size && scanner->cells.at[i].bytes[0] == ' ')
            return true;
    return scanner->has_padding;
}

static bool keep_names(CsvFile *file, const CsvScanner *header, Pool *pool) {
    file->width = (uint32_t)header->cells.count;
    file->names = pool_alloc(pool, file->width, sizeof *file->names);
    for (uint32_t i = 0; file->names && i < file->width; i++)
        file->names[i] = pool_copy(pool, header->cells.at[i].bytes, header->cells.at[i].size);
    file->body = header->at;
    file->body_line = header->next_line;
    return context_ok(pool->context);
}

/* A spreadsheet that opened the file with another separator saves each line as one cell. */
static bool check_not_one_cell(const CsvFile *file, Context *context) {
    const char *first = strpbrk(file->names[0], SEPARATORS);
    return file->width > 1 || *file->header != '"' || !first || !strchr(first + 1, *first) ||
           csv_fail(file, context, file->header_line,
                    "the whole line is one quoted cell" HINT
                    "Split the text into columns in the spreadsheet, and save it again");
}

static bool read_header(CsvFile *file, const CsvOptions *options, Pool *pool) {
    CsvScanner scanner;
    csv_scanner_begin(&scanner, file, file->header, file->header_line, pool->context);
    bool ok = csv_scan(&scanner);
    if (ok && has_padded_cell(&scanner)) {
        scanner.is_padded = file->is_padded = true;
        scanner.at = file->header;
        scanner.next_line = file->header_line;
        ok = csv_scan(&scanner);
    }
    ok = ok && keep_names(file, &scanner, pool);
    if (ok)
        file->kind = fit_names(options, scanner.cells.at, file->width, pool).kind;
    csv_scanner_end(&scanner);
    file->is_header_guessed = !file->kind && !options->has_header_line;
    return ok && check_not_one_cell(file, pool->context) && context_ok(pool->context);
}

/* Without a header, the table is as wide as its widest line. */
static bool number_columns(CsvFile *file, Pool *pool) {
    CsvScanner scanner;
    file->header = file->body = file->top;
    file->body_line = file->top_line;
    csv_scanner_begin(&scanner, file, file->body, file->body_line, pool->context);
    for (scanner.is_lenient = true; csv_scan(&scanner);)
        file->width =
            scanner.cells.count > file->width ? (uint32_t)scanner.cells.count : file->width;
    csv_scanner_end(&scanner);
    file->names = pool_alloc(pool, file->width, sizeof *file->names);
    for (uint32_t i = 0; file->names && i < file->width; i++) {
        Shown name;
        int size = snprintf(name.text, sizeof name.text, "c%u", i + 1);
        file->names[i] = pool_copy(pool, name.text, (size_t)size);
    }
    return context_ok(pool->context);
}

bool csv_find_layout(CsvFile *file, const CsvOptions *options, Pool *pool) {
    LayoutSearch search = {file, options, .pool.context = pool->context};
    char declared = take_separator_line(file);
    if (!list_lines(&search))
        return false;
    LayoutGuess guess =
        best_guess(&search, (char)(options->separator ? options->separator : declared));
    pool_clear(&search.pool);
    if (!context_ok(pool->context) || !check_is_table(&search, &guess))
        return false;
    file->separator = guess.separator;
    if (options->has_header_line && !options->header_line)
        return number_columns(file, pool);
    uint32_t index = options->header_line ? 0 : guess.index;
    file->header = search.starts[index];
    file->header_line = search.first_line + index;
    return read_header(file, options, pool);
}
