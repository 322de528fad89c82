#include "table/diagnosis/lookalikes.h"

#include "table/diagnosis/advice.h"
#include "value/spelling.h"

enum { TICKS_PER_BYTE = 20 };

typedef struct {
    Table *table;
    const Source *source;
    int field;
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
    return spelling_add_usual(&search->usual, value);
}

static void add_characters(Text *text, uint32_t first, uint32_t second) {
    text_add_string(text, ", char(");
    text_add_string(text, first ? value_show(value_integer(first)).text : "");
    text_add_string(text, second ? ", " : "");
    text_add_string(text, second ? value_show(value_integer(second)).text : "");
    text_add_string(text, ")");
}

static void add_statement(Text *text, const LookalikeSearch *search, Respelling change) {
    const Table *table = search->table;
    text_add_string(text, "UPDATE ");
    advise_table(text, search->source);
    for (int field = search->field; field < FIELD_COUNT; field++) {
        if (!table_has(table, field) ||
            (field != search->field &&
             (field >= MAX_OWN_FIELDS || table->columns[field].names != search->ids)))
            continue;
        text_add_string(text, field == search->field ? " SET " : ", ");
        advise_column(text, search->source, table->source_column[field]);
        text_add_string(text, " = replace(");
        advise_column(text, search->source, table->source_column[field]);
        add_characters(text, change.from[0], change.from[1]);
        add_characters(text, change.to, 0);
        text_add_string(text, ")");
    }
    text_add_string(text, ";");
}

static bool report(LookalikeSearch *search, uint32_t unusual, uint32_t other) {
    Respelling change = respell(search, unusual);
    Text statement = {.pool = search->usual.pool};
    add_statement(&statement, search, change);
    return table_fault(search->table, NO_ROW, search->field, ids_value(search->ids, unusual),
                       "the %s %s is also written %s, and these would count as two: the first has "
                       "%s. Spell them alike, in every table that has them:\n%s",
                       schema_field(search->table->schema, search->field)->name,
                       ids_show(search->ids, unusual).text, ids_show(search->ids, other).text,
                       change.from[1] ? "an accent as a character of its own"
                                      : "a no-break space or the like",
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

bool lookalikes_check(Table *table, const Source *source, int field, const Ids *ids) {
    Pool pool = {.context = table->pool->context};
    LookalikeSearch search = {
        table, source, field, ids, .usual.pool = &pool, .spellings.pool = &pool};
    if (compare_ids(&search, true))
        compare_ids(&search, false);
    pool_clear(&pool);
    return context_ok(pool.context);
}
