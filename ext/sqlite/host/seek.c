/* Reads the rows of one id through an index: see seek_read(). */
#include "sqlite/host/source.h"
#include "sqlite/host/type_affinity.h"
#include "table/column_name.h"

/* The columns of PRAGMA index_list, index_xinfo and table_xinfo. */
enum { LIST_NAME = 1, LIST_IS_PARTIAL = 4, KEY_NAME = 2, KEY_COLLATION = 4 };
enum { INFO_NAME = 1, INFO_TYPE = 2 };

/* Past this, not every real has a decimal of its own. */
enum { LONGEST_PLAIN_REAL = 17 };

typedef struct {
    Inquiry inquiry;
    Pool pool;
    const char *sql, *table; /* "schema"."table", and its last part */
    const char *index, *column, *collation;
} Seek;

static const char *last_part(const char *sql) {
    const char *part = sql;
    bool is_quoted = false;
    for (const char *at = sql; *at; at++) {
        is_quoted ^= *at == '"';
        part = *at == '.' && !is_quoted ? at + 1 : part;
    }
    return part;
}

static sqlite3_stmt *prepare_pragma(const Seek *seek, const char *format, const char *name) {
    char *pragma = sqlite3_mprintf(format, name);
    char *text =
        pragma ? sqlite3_mprintf("PRAGMA %.*s%s", (int)(seek->table - seek->sql), seek->sql, pragma)
               : NULL;
    sqlite3_free(pragma);
    return inquiry_prepare(seek->inquiry, text);
}

/* A copy. Empty for NULL, and on failure. */
static const char *text_in(Seek *seek, sqlite3_stmt *statement, int column) {
    Value value = value_null();
    if (!host_get_value(sqlite3_column_value(statement, column), &value))
        context_out_of_memory(seek->pool.context);
    return context_ok(seek->pool.context) && value.type == VALUE_TEXT &&
                   value_keep(&value, &seek->pool)
               ? value.bytes
               : "";
}

/* Only under these collations is it known where the spellings of an id are. */
static bool index_begins_with(Seek *seek, const Field *field) {
    sqlite3_stmt *keys = prepare_pragma(seek, "index_xinfo(%Q)", seek->index);
    bool has_key = inquiry_step(seek->inquiry, keys);
    seek->column = has_key ? text_in(seek, keys, KEY_NAME) : "";
    seek->collation = has_key ? text_in(seek, keys, KEY_COLLATION) : "";
    sqlite3_finalize(keys);
    return column_name_fit(value_string(seek->column), field) &&
           (!sqlite3_stricmp(seek->collation, "BINARY") ||
            !sqlite3_stricmp(seek->collation, "NOCASE"));
}

/* A view or a virtual table has none. */
static bool find_index(Seek *seek, const Field *field) {
    sqlite3_stmt *indexes = prepare_pragma(seek, "index_list(%s)", seek->table);
    bool found = false;
    while (!found && inquiry_step(seek->inquiry, indexes)) {
        seek->index = text_in(seek, indexes, LIST_NAME);
        found = !sqlite3_column_int(indexes, LIST_IS_PARTIAL) && index_begins_with(seek, field);
    }
    sqlite3_finalize(indexes);
    return found;
}

/* An index of UTF-16 has another order. */
static bool is_utf8(const Seek *seek) {
    sqlite3_stmt *test =
        inquiry_prepare(seek->inquiry, sqlite3_mprintf("SELECT CAST('a' AS BLOB) = x'61'"));
    bool is = inquiry_step(seek->inquiry, test) && sqlite3_column_int(test, 0);
    sqlite3_finalize(test);
    return is;
}

static bool is_number(Value key, Decimal *number) {
    return decimal_parse(key.bytes, key.size, number) == NUMBER_OK;
}

/* Whether it may be a real that is written with an exponent, or with all of its 17 digits. */
static bool may_be_odd_real(Value key) {
    Decimal number;
    if (decimal_parse(key.bytes, key.size, &number) == NUMBER_INVALID)
        return key.size >= 3 && key.size <= 4 && spells(key.bytes + key.size - 3, 3, "inf");
    return memchr(key.bytes, 'e', key.size) ||
           (key.size > LONGEST_PLAIN_REAL && memchr(key.bytes, '.', key.size));
}

static void add_hex(sqlite3_str *sql, const char *bytes, int added_to_last) {
    for (const unsigned char *at = (const unsigned char *)bytes; *at; at++)
        sqlite3_str_appendf(sql, "%02x", *at + (at[1] ? 0 : added_to_last));
}

/* The bounds of the texts that begin with a blank. Behind a key none of them looks like a number,
 * so that a column's affinity leaves them alone. */
static void add_blank_ranges(sqlite3_str *sql) {
    sqlite3_str_appendall(sql, "(VALUES (x'01', x'21')");
    for (size_t i = 0; value_wide_blank(i); i++) {
        sqlite3_str_appendall(sql, ", (x'");
        add_hex(sql, value_wide_blank(i), 0);
        sqlite3_str_appendall(sql, "', x'");
        add_hex(sql, value_wide_blank(i), 1);
        sqlite3_str_appendall(sql, "')");
    }
    sqlite3_str_appendall(sql, ")");
}

static void add_blanks(sqlite3_str *sql) {
    sqlite3_str_appendall(sql, "x'");
    for (int code = 1; code <= ' '; code++)
        if (value_leading_blank(value_text(&(char){(char)code}, 1)))
            sqlite3_str_appendf(sql, "%02x", code);
    for (size_t i = 0; value_wide_blank(i); i++)
        add_hex(sql, value_wide_blank(i), 0);
    sqlite3_str_appendall(sql, "'");
}

/* ?1 is the key as text, ?2 as a blob, and ?3 and ?4 as numbers. The second part finds the text
 * with a blank before or after it. Its trim() only saves work: an authorizer may make it NULL. */
static char *select_rows(const Seek *seek) {
    sqlite3_str *sql = sqlite3_str_new(NULL);
    sqlite3_str_appendf(sql,
                        "SELECT * FROM %s AS s INDEXED BY \"%w\" WHERE s.\"%w\" COLLATE %s IN "
                        "(?1, ?2, ?3, ?4) UNION ALL SELECT s.* FROM "
                        "(SELECT '' AS head UNION ALL SELECT ?1) AS k CROSS JOIN ",
                        seek->sql, seek->index, seek->column, seek->collation);
    add_blank_ranges(sql);
    sqlite3_str_appendf(sql,
                        " AS b CROSS JOIN %s AS s INDEXED BY \"%w\" WHERE s.\"%w\" COLLATE %s "
                        "BETWEEN k.head || b.column1 AND k.head || b.column2 AND (trim(s.\"%w\", ",
                        seek->sql, seek->index, seek->column, seek->collation, seek->column);
    add_blanks(sql);
    sqlite3_str_appendall(sql, ") = ?1) IS NOT 0");
    return sqlite3_str_finish(sql);
}

static sqlite3_stmt *prepare_rows(const Seek *seek, Value key) {
    sqlite3_stmt *rows = inquiry_prepare(seek->inquiry, select_rows(seek));
    Decimal number;
    if (rows && is_number(key, &number)) {
        if (!number.decimals)
            sqlite3_bind_int64(rows, 3, number.digits);
        sqlite3_bind_double(rows, 4, decimal_to_real(number));
    }
    if (rows && (sqlite3_bind_text(rows, 1, key.bytes, (int)key.size, SQLITE_STATIC) ||
                 sqlite3_bind_blob(rows, 2, key.bytes, (int)key.size, SQLITE_STATIC))) {
        sqlite3_finalize(rows);
        return NULL;
    }
    return rows;
}

static bool is_text_column(Seek *seek, const char *name) {
    sqlite3_stmt *columns = prepare_pragma(seek, "table_xinfo(%s)", seek->table);
    const char *type = "";
    while (inquiry_step(seek->inquiry, columns))
        if (strcmp(text_in(seek, columns, INFO_NAME), name) == 0)
            type = text_in(seek, columns, INFO_TYPE);
    sqlite3_finalize(columns);
    return type_affinity_of(type) == AFFINITY_TEXT;
}

/* Whether no row of the table can spell one of these ids in a way that is preferred. */
static bool are_spelled_best(Seek *seek, const Ids *ids, const char *column) {
    bool needs_text_column = false;
    for (uint32_t id = 0; id < ids_count(ids); id++) {
        Value value = ids_value(ids, id);
        Shown buffer;
        Decimal number;
        Value key = id_key(value, &buffer);
        bool is_whole = is_number(key, &number) && !number.decimals;
        if (value.type == VALUE_BLOB || (value.type == VALUE_TEXT && value.size != key.size) ||
            (value.type == VALUE_REAL && is_whole))
            return false;
        needs_text_column |=
            value.type == VALUE_TEXT && (is_number(key, &number) || may_be_odd_real(key));
    }
    return !needs_text_column || is_text_column(seek, column);
}

static bool read_rows(Seek *seek, const Field *field, Value key, Table *table) {
    sqlite3_stmt *rows = prepare_rows(seek, key);
    bool ok = rows && source_read(seek->inquiry.host, rows, seek->inquiry.name, NULL, table, NULL);
    sqlite3_finalize(rows);
    ok = ok && strcmp(table_column(table, field)->name, seek->column) == 0;
    for (const TableColumn *column = table->group_columns; column < table->columns_end; column++)
        ok = ok && (!column->names || are_spelled_best(seek, column->names, column->name));
    return ok;
}

bool seek_read(Inquiry inquiry, const char *sql, const Field *field, Value key, Table *table) {
    Seek seek = {inquiry, {.context = &inquiry.host->context}, sql, .table = last_part(sql)};
    bool ok = !memchr(key.bytes, '\0', key.size) && !may_be_odd_real(key) &&
              find_index(&seek, field) && is_utf8(&seek) && read_rows(&seek, field, key, table);
    pool_clear(&seek.pool);
    return ok && context_ok(&inquiry.host->context);
}
