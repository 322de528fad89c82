#include "table/diagnosis/notes.h"

#include "table/csv/headings.h"
#include "table/mixed_parts.h"
#include "table/reader.h"
#include "value/time_text.h"

/* These functions' `table` is a copy whose faults are the notes. */

static bool note_columns(const Table *table) {
    for (const TableColumn *column = table->columns; column < table->columns_end; column++)
        if (column->source != NONE && !column->field->instead_of &&
            !table_fault(table, FAULT_COLUMN_TAKEN, NO_ROW, column->field,
                         value_string(column->name), "the column %s is taken for %s",
                         name_show(column->name).text, column->field->name))
            return false;
    return true;
}

static bool note_parts(const Table *table) {
    for (int i = 0; i < PART_COLUMN_COUNT; i++) {
        const TableColumn *column = &table->part_columns[i];
        if (mixed_parts_differ_in(table, column) &&
            !table_fault(table, FAULT_SUSPECT, NO_ROW, column->field, value_string(column->name),
                         "the column %s has %u values, and their rows are taken as one problem" HINT
                         "Add {partition_by =} '%s' to solve each by itself",
                         name_show(column->name).text, ids_count(column->names),
                         name_show(column->name).text))
            return false;
    }
    return true;
}

static bool note_operating_days(const Table *table, const Source *source) {
    if (!table->schema->has_parts || table->options.mixes_parts || table->time_form == FORM_LOCAL ||
        table->time_form == FORM_UTC)
        return true;
    for (uint32_t i = 0; i < source->column_count; i++) {
        const char *name = source->column_names[i];
        Heading heading = heading_read(value_string(name));
        if (heading_is_of_operating_days(&heading) && !header_takes(table, i) &&
            !table_fault(table, FAULT_SUSPECT, NO_ROW, NO_FIELD, value_string(name),
                         "the column %s may hold operating days, but all rows are taken to run on "
                         "one day" HINT "Keep the rows of one day, or give each day its own rows "
                         "and add {partition_by}",
                         name_show(name).text))
            return false;
    }
    return true;
}

/* A format that numbers may be in. They look like it if all are times of the first two days in it,
 * or dates, and one is more than a plain count would be. */
typedef struct {
    TimeFormat format;
    int least_decimals; /* one number has at least this many, */
    int64_t least_size; /* and is at least so large */
    int64_t latest;     /* in seconds */
} Likeness;

static const Likeness LIKENESSES[] = {
    {TIME_H_DOT_MM, 1, 1, (int64_t)2 * SECONDS_PER_DAY},
    {TIME_DAY_FRACTION, 3, 0, (int64_t)2 * SECONDS_PER_DAY},
    {TIME_HHMM, 0, 500, (int64_t)2 * SECONDS_PER_DAY},
    {TIME_HHMMSS, 0, 50000, (int64_t)2 * SECONDS_PER_DAY},
    {TIME_DATE_TO_EITHER, 0, 0, INT64_MAX},
};

static bool looks_like(const Table *table, const Likeness *likeness) {
    bool has_sign = false;
    for (const TableColumn *column = table->columns; column < table->group_columns; column++) {
        for (uint32_t i = 0; field_is_time(column->field) && i < table->count; i++) {
            Quantity number = column_quantity(column, i), time = number;
            if (number.form == FORM_NONE)
                continue;
            if (!context_work(table->pool->context, 20) ||
                !time_format_convert(likeness->format, &time) || time.amount.digits < 0 ||
                decimal_compare(time.amount, (Decimal){likeness->latest, 0}) > 0)
                return false;
            has_sign |= number.amount.decimals >= likeness->least_decimals &&
                        decimal_compare(number.amount, (Decimal){likeness->least_size, 0}) >= 0;
        }
    }
    return has_sign;
}

static bool note_times(const Table *table) {
    if (table->time_form != FORM_NUMBER || table->options.time_format)
        return true;
    for (size_t i = 0; i < COUNT_OF(LIKENESSES); i++) {
        const char *word = TIME_FORMAT_WORDS[LIKENESSES[i].format - TIME_HHMM];
        if (looks_like(table, &LIKENESSES[i]))
            return table_fault(table, FAULT_SUSPECT, NO_ROW, NO_FIELD, value_string(word),
                               "the times are read as numbers, but all look like %s" HINT
                               "Add {time_format =} '%s' if they are, or {time_format =} 'number'",
                               word, word);
    }
    return context_ok(table->pool->context);
}

static Value first_number(const Ids *ids) {
    for (uint32_t id = 0; id < ids_count(ids); id++)
        if (!value_has_bytes(ids_value(ids, id)))
            return ids_value(ids, id);
    return value_null();
}

static bool note_numbers_as_ids(const Table *table) {
    for (const TableColumn *column = table->columns; column < table->columns_end; column++) {
        bool has_ids = column->source != NONE && column->names && !column->borrows_names;
        Value number = has_ids ? first_number(column->names) : value_null();
        if (number.type != VALUE_NULL &&
            !table_fault(table, FAULT_SUSPECT, NO_ROW, column->field, number,
                         "the column %s has numbers as ids, but the ids of a result are declared "
                         "TEXT, so a stored copy has them as text" HINT
                         "To store results and join them back, use the typed form: CREATE VIRTUAL "
                         "TABLE pairs USING conflict_pairs(source = '...'), or any other function",
                         name_show(column->name).text))
            return false;
    }
    return true;
}

/* In lower case as far as Latin-1 goes, with full-width letters as ASCII, and without a last point.
 */
static void fold_id(Text *folded, Value id) {
    const unsigned char *at = (const unsigned char *)id.bytes, *end = at + id.size;
    text_reset(folded);
    for (end -= end[-1] == '.'; at < end; at++) {
        unsigned c = *at;
        if (end - at > 2 && c == 0xef && (at[1] == 0xbc || (at[1] == 0xbd && at[2] < 0x9f))) {
            c = ' ' + (at[1] & 1U) * 64 + (at[2] & 0x3fU);
            at += 2;
        } else if (folded->bytes.count && at[-1] == 0xc3 && c < 0x9f) {
            c += 'a' - 'A';
        }
        text_add(folded, &(char){to_lower((char)c)}, 1);
    }
}

static bool note_near_ids_of(const Table *table, const TableColumn *column, Pool *pool) {
    Interner seen = {.pool = pool};
    Indices first = {0};
    Text folded = {.pool = pool};
    const Ids *ids = column->names;
    for (uint32_t id = 0; id < ids_count(ids); id++) {
        Shown buffer;
        Value key = id_key(ids_value(ids, id), &buffer);
        fold_id(&folded, key);
        uint32_t place = intern(&seen, text_string(&folded), folded.bytes.count);
        if (place < first.count)
            return table_fault(table, FAULT_SUSPECT, NO_ROW, column->field, ids_value(ids, id),
                               "the %s %s is much like %s, but they count as two" HINT
                               "If they are one, spell them alike",
                               column->field->name, ids_show(ids, id).text,
                               ids_show(ids, first.at[place]).text);
        if (!array_push(pool, &first, id) || !context_work(pool->context, (uint64_t)20 * key.size))
            return false;
    }
    return context_ok(pool->context);
}

static bool note_near_ids(const Table *table) {
    Pool pool = {.context = table->pool->context};
    bool ok = true;
    for (const TableColumn *column = table->columns; ok && column < table->columns_end; column++)
        if (column->source != NONE && column->names && !column->borrows_names)
            ok = note_near_ids_of(table, column, &pool);
    pool_clear(&pool);
    return ok;
}

bool notes_add(const Table *table, const Source *source) {
    Table noted = *table;
    noted.faults = table->options.notes;
    return note_parts(&noted) && note_operating_days(&noted, source) && note_times(&noted) &&
           note_numbers_as_ids(&noted) && note_near_ids(&noted) && note_columns(&noted);
}
