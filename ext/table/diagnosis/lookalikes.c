#include "table/diagnosis/lookalikes.h"

#include "table/diagnosis/advice.h"

/* One or two characters, and the usual one that they look like. 0 is none. */
typedef struct {
    uint32_t from[2], to;
} Respelling;

enum { TICKS_PER_BYTE = 20, ZERO_WIDTH_SPACE = 0x200b, BYTE_ORDER_MARK = 0xfeff };

/* The accented letters of Europe's Latin alphabets, by their combining accent. */
static const struct {
    uint16_t accent;
    const char *letters;
    uint16_t accented[24];
} ACCENTS[] = {
    {0x300, "AEIOUaeiou", {0xc0, 0xc8, 0xcc, 0xd2, 0xd9, 0xe0, 0xe8, 0xec, 0xf2, 0xf9}},
    {0x301, "AEIOUYaeiouyCcLlNnRrSsZz", {0xc1,  0xc9,  0xcd,  0xd3,  0xda,  0xdd,  0xe1,  0xe9,
                                         0xed,  0xf3,  0xfa,  0xfd,  0x106, 0x107, 0x139, 0x13a,
                                         0x143, 0x144, 0x154, 0x155, 0x15a, 0x15b, 0x179, 0x17a}},
    {0x302, "AEIOUaeiouCcGgHhJjSsWwYy", {0xc2,  0xca,  0xce,  0xd4,  0xdb,  0xe2,  0xea,  0xee,
                                         0xf4,  0xfb,  0x108, 0x109, 0x11c, 0x11d, 0x124, 0x125,
                                         0x134, 0x135, 0x15c, 0x15d, 0x174, 0x175, 0x176, 0x177}},
    {0x303, "ANOanoIiUu", {0xc3, 0xd1, 0xd5, 0xe3, 0xf1, 0xf5, 0x128, 0x129, 0x168, 0x169}},
    {0x304, "AaEeIiOoUu", {0x100, 0x101, 0x112, 0x113, 0x12a, 0x12b, 0x14c, 0x14d, 0x16a, 0x16b}},
    {0x306,
     "AaEeGgIiOoUu",
     {0x102, 0x103, 0x114, 0x115, 0x11e, 0x11f, 0x12c, 0x12d, 0x14e, 0x14f, 0x16c, 0x16d}},
    {0x307, "CcEeGgIZz", {0x10a, 0x10b, 0x116, 0x117, 0x120, 0x121, 0x130, 0x17b, 0x17c}},
    {0x308,
     "AEIOUaeiouyY",
     {0xc4, 0xcb, 0xcf, 0xd6, 0xdc, 0xe4, 0xeb, 0xef, 0xf6, 0xfc, 0xff, 0x178}},
    {0x30a, "AaUu", {0xc5, 0xe5, 0x16e, 0x16f}},
    {0x30b, "OoUu", {0x150, 0x151, 0x170, 0x171}},
    {0x30c,
     "CcDdEeLlNnRrSsTtZz",
     {0x10c, 0x10d, 0x10e, 0x10f, 0x11a, 0x11b, 0x13d, 0x13e, 0x147, 0x148, 0x158, 0x159, 0x160,
      0x161, 0x164, 0x165, 0x17d, 0x17e}},
    {0x326, "SsTt", {0x218, 0x219, 0x21a, 0x21b}},
    {0x327,
     "CcGgKkLlNnRrSsTt",
     {0xc7, 0xe7, 0x122, 0x123, 0x136, 0x137, 0x13b, 0x13c, 0x145, 0x146, 0x156, 0x157, 0x15e,
      0x15f, 0x162, 0x163}},
    {0x328, "AaEeIiUu", {0x104, 0x105, 0x118, 0x119, 0x12e, 0x12f, 0x172, 0x173}},
};

/* Of a character of two or three bytes. */
static uint32_t code_of(const char *bytes, uint32_t size) {
    uint32_t code = (unsigned char)bytes[0] & (0x7fU >> size);
    for (uint32_t i = 1; i < size; i++)
        code = code << 6 | ((unsigned char)bytes[i] & 0x3fU);
    return code;
}

static Respelling accented_letter(Value text) {
    if (text.size < 3 || text.bytes[1] != '\xcc' || !text.bytes[0])
        return (Respelling){{0}, 0};
    uint32_t accent = code_of(text.bytes + 1, 2);
    for (size_t i = 0; i < COUNT_OF(ACCENTS); i++) {
        const char *letter = strchr(ACCENTS[i].letters, text.bytes[0]);
        if (letter && ACCENTS[i].accent == accent)
            return (Respelling){{(unsigned char)*letter, accent},
                                ACCENTS[i].accented[letter - ACCENTS[i].letters]};
    }
    return (Respelling){{0}, 0};
}

/* Adds the first character, or the first two if they make one, and returns their size. */
static uint32_t add_first(Text *usual, Value text, Respelling *change) {
    uint32_t blank = value_leading_blank(text);
    if (blank > 1) {
        uint32_t code = code_of(text.bytes, blank);
        bool has_width = code != ZERO_WIDTH_SPACE && code != BYTE_ORDER_MARK;
        *change = (Respelling){{code}, has_width ? ' ' : 0};
        text_add(usual, " ", has_width);
        return blank;
    }
    *change = accented_letter(text);
    if (!change->to) {
        text_add(usual, text.bytes, 1);
        return 1;
    }
    text_add(usual, (char[]){(char)(0xc0 | change->to >> 6), (char)(0x80 | (change->to & 0x3f))},
             2);
    return 3;
}

bool may_have_lookalike(Value text) {
    for (uint32_t at = 0; at < text.size; at++) {
        unsigned char byte = (unsigned char)text.bytes[at];
        if (byte == 0xcc || ((byte == 0xc2 || byte >= 0xe2) &&
                             value_leading_blank(value_text(text.bytes + at, text.size - at))))
            return true;
    }
    return false;
}

/* Appends valid UTF-8 in its usual spelling. Returns the first change, or one from 0. */
static Respelling add_usual(Text *usual, Value text) {
    Respelling first = {{0}, 0}, change;
    for (uint32_t at = 0; at < text.size;) {
        at += add_first(usual, value_text(text.bytes + at, text.size - at), &change);
        first = first.from[0] ? first : change;
    }
    return first;
}

typedef struct {
    Table *table;
    const Source *source;
    const Field *field;
    const Ids *ids;
    Text usual;
    Interner spellings; /* the usual spellings of the ids that have another */
    Indices id_of;      /* by spelling */
} LookalikeSearch;

/* Leaves the id's usual spelling in `usual`. */
static Respelling respell(LookalikeSearch *search, uint32_t id) {
    Value value = value_trim(ids_value(search->ids, id));
    text_reset(&search->usual);
    if (value.type != VALUE_TEXT || value_encoding(value) == ENCODING_OTHER)
        return (Respelling){{0}, 0};
    context_work(search->usual.pool->context, (uint64_t)value.size * TICKS_PER_BYTE);
    return add_usual(&search->usual, value);
}

static void add_statement(Text *text, const LookalikeSearch *search, Respelling change) {
    const Table *table = search->table;
    text_print(text, "UPDATE %s", advised_table(search->source));
    for (const TableColumn *column = table->columns; column < table->columns_end; column++) {
        if (column->source == NONE || column->names != search->ids)
            continue;
        text_add_string(text, column->field == search->field ? " SET " : ", ");
        advise_column(text, search->source, column->source);
        text_add_string(text, " = replace(");
        advise_column(text, search->source, column->source);
        text_print(text, ", char(%u", change.from[0]);
        if (change.from[1])
            text_print(text, ", %u", change.from[1]);
        text_print(text, "), char(%.0u))", change.to); /* which writes nothing for 0 */
    }
    text_add_string(text, ";");
}

static bool report(LookalikeSearch *search, uint32_t unusual, uint32_t other) {
    Respelling change = respell(search, unusual);
    Text statement = {.pool = search->usual.pool};
    add_statement(&statement, search, change);
    return table_fault(
        search->table, FAULT_LOOKALIKE_IDS, NO_ROW, search->field, ids_value(search->ids, unusual),
        "the %s %s is also written %s, and these would count as two: the first has %s" HINT
        "Spell them alike" MEND ", in every table that has them:\n%s",
        search->field->name, ids_show(search->ids, unusual).text, ids_show(search->ids, other).text,
        change.from[1] ? "an accent as a character of its own" : "a no-break space or the like",
        text_string(&statement));
}

/* Looks at the ids with an unusual spelling, or at the others. False when the search is over. */
static bool compare_ids(LookalikeSearch *search, bool unusual) {
    Pool *pool = search->usual.pool;
    for (uint32_t id = 0; id < ids_count(search->ids) && context_ok(pool->context); id++) {
        if ((respell(search, id).from[0] != 0) != unusual || !search->usual.bytes.count)
            continue;
        uint32_t spelling =
            intern(&search->spellings, search->usual.bytes.at, search->usual.bytes.count);
        if (spelling < search->id_of.count) {
            report(search, search->id_of.at[spelling], id);
            return false;
        }
        if (spelling == NONE || !array_push(pool, &search->id_of, id))
            return false;
    }
    return search->id_of.count > 0;
}

bool lookalikes_check(Table *table, const Source *source, const Field *field, const Ids *ids) {
    Pool pool = {.context = table->pool->context};
    LookalikeSearch search = {
        table, source, field, ids, .usual.pool = &pool, .spellings.pool = &pool};
    if (compare_ids(&search, true))
        compare_ids(&search, false);
    pool_clear(&pool);
    return context_ok(pool.context);
}
