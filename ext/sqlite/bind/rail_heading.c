/* Which field a file's column is taken for, by its heading. Of several columns for one field, that
 * of the lowest rank is taken. A third argument is another heading of the same file.
 *
 *     SELECT rail_heading('timetable', 'Zugnr.'), rail_heading_rank('timetable', 'Zugnr.'); */
#include "sqlite/bind/rail_heading.h"

#include "sqlite/bind/families.h"
#include "table/csv/headings.h"

static const Schema *schema_named(Value name) {
    const Schema *schema;
    for (size_t i = 0; name.type == VALUE_TEXT && (schema = family_schema_at(i)); i++)
        if (spells(name.bytes, name.size, schema->name))
            return schema;
    return NULL;
}

/* NULL if the heading is unknown, or after setting an error. */
static const char *find_field(sqlite3_context *result, int count, sqlite3_value **values,
                              uint32_t *rank) {
    Value kind, text, beside = value_null();
    if (!host_get_value(values[0], &kind) || !host_get_value(values[1], &text) ||
        (count > 2 && !host_get_value(values[2], &beside))) {
        sqlite3_result_error_nomem(result);
        return NULL;
    }
    const Schema *schema = schema_named(kind);
    if (!schema) {
        sqlite3_result_error(result,
                             "rail_heading: the first argument is no kind of table. Give one that "
                             "rail_columns lists, as in rail_heading('timetable', 'Gleis')",
                             -1);
        return NULL;
    }
    Heading headings[] = {heading_read(text), heading_read(beside)};
    headings_read_together(headings, COUNT_OF(headings));
    return heading_name(headings, schema, rank);
}

static void rail_heading(sqlite3_context *result, int count, sqlite3_value **values) {
    const char *name = find_field(result, count, values, &(uint32_t){0});
    if (name)
        host_set_result(result, value_string(name));
}

static void rail_heading_rank(sqlite3_context *result, int count, sqlite3_value **values) {
    uint32_t rank = 0;
    if (find_field(result, count, values, &rank))
        sqlite3_result_int64(result, rank);
}

int rail_heading_register(sqlite3 *db) {
    enum { FLAGS = SQLITE_UTF8 | SQLITE_DETERMINISTIC | SQLITE_INNOCUOUS };
    int code =
        sqlite3_create_function(db, "rail_heading", 2, FLAGS, NULL, rail_heading, NULL, NULL);
    if (code == SQLITE_OK)
        code =
            sqlite3_create_function(db, "rail_heading", 3, FLAGS, NULL, rail_heading, NULL, NULL);
    return code != SQLITE_OK ? code
                             : sqlite3_create_function(db, "rail_heading_rank", 2, FLAGS, NULL,
                                                       rail_heading_rank, NULL, NULL);
}
