/* Columns that are compared with each other, or go into one column of a temporary index, are joined
 * by union-find. A register is followed only through a run of instructions that are all known, so
 * a comparison can be missed, but none is invented. */
#include "sqlite/host/affinity.h"

#include <stdlib.h>

#include "base/intern.h"
#include "base/text.h"
#include "sqlite/host/query.h"
#include "sqlite/host/type_affinity.h"

enum { FIRST_UNCONVERTED_IN = 3054000, MAX_FOLLOWED = 32, TICKS_PER_INSTRUCTION = 20 };

/* The letter of the affinity TEXT in a record's P4. */
#define TEXT_AFFINITY 'B'

/* The columns of PRAGMA database_list, index_xinfo and table_xinfo. */
enum { DATABASE_NAME = 1, INDEX_COLUMN = 1, COLUMN_TYPE_NAME = 2, COLUMN_IS_HIDDEN = 6 };
enum { HIDDEN_AS_VIRTUAL = 2 };

/* A column of a virtual table, or of the cursor that an instruction opens. */
typedef struct {
    uint64_t owner, column;
} ColumnKey;

typedef struct {
    const Instruction *open;
    int column;
    uint32_t parent;
    bool is_text_list;            /* of an IN */
    bool needs_text, has_virtual; /* in the end, a root has these for its class */
} ComparedColumn;

typedef struct {
    int number;
    uint32_t column;
} FollowedRegister;

typedef struct {
    Host *host;
    Pool pool;
    const Bytecode *bytecode;
    Indices opened; /* by cursor: its latest instruction to open it, plus one */
    Interner keys;
    ARRAY(ComparedColumn) columns;
    FollowedRegister followed[MAX_FOLLOWED];
    int followed_count;
    const Instruction *record; /* the latest that made one in this run */
    bool lost_an_id;           /* an IN tests one that was not followed */
} ColumnFlow;

static uint64_t key_of_name(const char *name) {
    return hash_bytes(0, name, strlen(name));
}

uint64_t affinity_table_key(const sqlite3_vtab *table) {
    char name[sizeof "vtab:" + 2 * sizeof(uint64_t)];
    return key_of_name(sqlite3_snprintf(sizeof name, name, "vtab:%p", (const void *)table));
}

static bool in_converts(void) {
    return sqlite3_libversion_number() < FIRST_UNCONVERTED_IN;
}

void affinity_assume_the_worst(StatementFacts *facts) {
    facts->text_count = in_converts() ? 0 : MAX_TEXT_COLUMNS + 1;
}

static bool is_in_word(char c) {
    return is_digit(c) || (to_lower(c) >= 'a' && to_lower(c) <= 'z') || c == '_' || c & 0x80;
}

/* A word, something in quotes, or else one character. Empty at the end. */
static Value next_token(const char **sql) {
    const char *start = sql_skip_filler(*sql), *end = start + (*start != '\0');
    if (is_in_word(*start)) {
        while (is_in_word(*end))
            end++;
    } else if (*start && strchr("'\"`[", *start)) {
        end += strcspn(end, *start == '[' ? "]" : (char[]){*start, '\0'});
        end += *end != '\0';
    }
    *sql = end;
    return value_text(start, (size_t)(end - start));
}

static bool is(Value token, const char *word) {
    return token.size && to_lower(*token.bytes) == *word && spells(token.bytes, token.size, word);
}

bool affinity_cannot_matter(const char *sql, const char *function) {
    int depth = 0, froms = 0;
    bool is_in_from = false;
    if (!sql || !is(next_token(&sql), "select"))
        return false;
    for (Value token = next_token(&sql); token.size; token = next_token(&sql)) {
        depth += (*token.bytes == '(') - (*token.bytes == ')');
        if (is(token, "in") || is(token, "join") || (is_in_from && !depth && *token.bytes == ','))
            return false;
        if (is(token, "from") && (froms++ || depth || !is(next_token(&sql), function)))
            return false;
        is_in_from = is(token, "from") ||
                     (is_in_from && (depth || (!is(token, "where") && !is(token, "by"))));
    }
    return true;
}

static const Instruction *opener_of(const ColumnFlow *flow, int cursor) {
    bool is_known = flow->opened.at && (size_t)cursor < flow->opened.count;
    uint32_t after = is_known ? flow->opened.at[cursor] : 0;
    return after ? &flow->bytecode->at[after - 1] : NULL;
}

static void open_cursor(ColumnFlow *flow, int cursor, const Instruction *open) {
    while (cursor >= 0 && flow->opened.count <= (size_t)cursor)
        if (!array_push(&flow->pool, &flow->opened, 0))
            return;
    if (cursor >= 0)
        flow->opened.at[cursor] = open ? (uint32_t)(open - flow->bytecode->at) + 1 : 0;
}

static uint32_t column_of(ColumnFlow *flow, int cursor, int column) {
    const Instruction *open = opener_of(flow, cursor);
    if (!open || !context_ok(flow->pool.context))
        return NONE;
    ColumnKey key = {open->opcode == CODE_VIRTUAL_OPEN ? key_of_name(open->p4) : (uintptr_t)open,
                     (uint64_t)column};
    uint32_t number = intern(&flow->keys, (const char *)&key, sizeof key);
    bool ok =
        number != flow->columns.count ||
        array_push(&flow->pool, &flow->columns, (ComparedColumn){open, column, .parent = number});
    return ok ? number : NONE;
}

static uint32_t root_of(ColumnFlow *flow, uint32_t column) {
    ComparedColumn *at = flow->columns.at;
    while (at[column].parent != column)
        column = at[column].parent = at[at[column].parent].parent;
    return column;
}

static void join(ColumnFlow *flow, uint32_t a, uint32_t b) {
    if (a != NONE && b != NONE) {
        uint32_t root = root_of(flow, b);
        flow->columns.at[root_of(flow, a)].parent = root;
    }
}

static uint32_t column_in(const ColumnFlow *flow, int number) {
    for (int i = flow->followed_count; i--;)
        if (flow->followed[i].number == number)
            return flow->followed[i].column;
    return NONE;
}

static void load_register(ColumnFlow *flow, int number, uint32_t column) {
    flow->followed_count %= MAX_FOLLOWED;
    flow->followed[flow->followed_count++] = (FollowedRegister){number, column};
}

static void insert_record(ColumnFlow *flow, const Instruction *insert) {
    const Instruction *record = flow->record, *open = opener_of(flow, insert->p1);
    if (!record || record->p3 != insert->p2 || !open || open->opcode != CODE_OPEN_EPHEMERAL)
        return;
    for (int i = 0; i < record->p2; i++) {
        uint32_t column = column_of(flow, insert->p1, i);
        bool is_text =
            column != NONE && (size_t)i < strlen(record->p4) && record->p4[i] == TEXT_AFFINITY;
        if (is_text && insert->opcode == CODE_INSERT) { /* a materialised subquery converts */
            flow->columns.at[column].needs_text = true;
            continue;
        }
        join(flow, column, column_in(flow, record->p1 + i));
        if (is_text)
            flow->columns.at[column].is_text_list = true;
    }
}

/* An IN takes the collation of its left side, which shows an id wherever that has come from. */
static void look_up(ColumnFlow *flow, const Instruction *lookup) {
    long count = strtol(lookup->p4, NULL, 10);
    for (int i = 0; i < count; i++) {
        uint32_t column = column_of(flow, lookup->p1, i), key = column_in(flow, lookup->p3 + i);
        join(flow, column, key);
        if (column == NONE || !flow->columns.at[column].is_text_list || in_converts())
            continue;
        bool is_direct = key != NONE && flow->columns.at[key].open->opcode == CODE_VIRTUAL_OPEN;
        if (is_direct)
            flow->columns.at[key].needs_text = true;
        else if (strstr(flow->columns.at[column].open->p4, ID_COLLATION))
            flow->lost_an_id = true;
    }
}

static void follow(ColumnFlow *flow, const Instruction *at) {
    switch (at->opcode) {
    case CODE_OPEN_READ:
    case CODE_OPEN_WRITE:
    case CODE_OPEN_EPHEMERAL:
    case CODE_VIRTUAL_OPEN:
        open_cursor(flow, at->p1, at);
        break;
    case CODE_OPEN_DUPLICATE:
        open_cursor(flow, at->p1, opener_of(flow, at->p2));
        break;
    case CODE_COLUMN:
    case CODE_VIRTUAL_COLUMN:
        load_register(flow, at->p3, column_of(flow, at->p1, at->p2));
        break;
    case CODE_ROWID:
        load_register(flow, at->p2, NONE);
        break;
    case CODE_COPY:
        for (int i = 0; i <= at->p3; i++)
            load_register(flow, at->p2 + i, column_in(flow, at->p1 + i));
        break;
    case CODE_COMPARE:
        join(flow, column_in(flow, at->p1), column_in(flow, at->p3));
        break;
    case CODE_MAKE_RECORD:
        flow->record = at;
        break;
    case CODE_INDEX_INSERT:
    case CODE_INSERT:
        insert_record(flow, at);
        break;
    case CODE_PROBE:
    case CODE_SEEK:
        look_up(flow, at);
        break;
    case CODE_ONCE:
    case CODE_OTHER:
        flow->followed_count = 0;
        flow->record = NULL;
        break;
    default:
        break;
    }
}

static const char *keep_text(ColumnFlow *flow, sqlite3_stmt *row, int column) {
    Value value;
    if (!host_get_value(sqlite3_column_value(row, column), &value))
        context_out_of_memory(flow->pool.context);
    bool ok = context_ok(flow->pool.context) && value.type == VALUE_TEXT &&
              value_keep(&value, &flow->pool);
    return ok ? value.bytes : "";
}

static const char *database_name(ColumnFlow *flow, int database) {
    Inquiry inquiry = {flow->host, NULL};
    if (database <= 1)
        return database ? "temp" : "main";
    sqlite3_stmt *list = inquiry_prepare(inquiry, sqlite3_mprintf("PRAGMA database_list"));
    const char *name = "";
    while (inquiry_step(inquiry, list))
        if (sqlite3_column_int(list, 0) == database)
            name = keep_text(flow, list, DATABASE_NAME);
    sqlite3_finalize(list);
    return name;
}

/* The place in its table of a column of an index, or of a table WITHOUT ROWID. */
static int place_in_table(ColumnFlow *flow, const char *database, const char *index, int column) {
    Inquiry inquiry = {flow->host, NULL};
    sqlite3_stmt *keys =
        inquiry_prepare(inquiry, sqlite3_mprintf("PRAGMA \"%w\".index_xinfo(%Q)", database, index));
    int place = -1;
    for (int i = 0; i <= column && inquiry_step(inquiry, keys); i++)
        place = i == column ? sqlite3_column_int(keys, INDEX_COLUMN) : -1;
    sqlite3_finalize(keys);
    return place;
}

/* A record has no place for a generated column that is not stored. */
static const char *declared_type(ColumnFlow *flow, const char *database, const char *table,
                                 int place, bool is_of_record) {
    Inquiry inquiry = {flow->host, NULL};
    sqlite3_stmt *columns =
        inquiry_prepare(inquiry, sqlite3_mprintf("PRAGMA \"%w\".table_xinfo(%Q)", database, table));
    const char *type = "";
    while (place >= 0 && inquiry_step(inquiry, columns))
        if (!(is_of_record && sqlite3_column_int(columns, COLUMN_IS_HIDDEN) == HIDDEN_AS_VIRTUAL) &&
            !place--)
            type = keep_text(flow, columns, COLUMN_TYPE_NAME);
    sqlite3_finalize(columns);
    return type;
}

static bool is_stored_text(ColumnFlow *flow, const ComparedColumn *column) {
    Inquiry inquiry = {flow->host, NULL};
    const char *database = database_name(flow, column->open->p3), *type = "";
    sqlite3_stmt *tree = inquiry_prepare(
        inquiry,
        sqlite3_mprintf("SELECT name, tbl_name FROM \"%w\".sqlite_master WHERE rootpage = %d",
                        database, column->open->p2));
    if (inquiry_step(inquiry, tree)) {
        bool has_key = column->open->p4[0] == 'k';
        int place = has_key
                        ? place_in_table(flow, database, keep_text(flow, tree, 0), column->column)
                        : column->column;
        type = declared_type(flow, database, keep_text(flow, tree, 1), place, !has_key);
    }
    sqlite3_finalize(tree);
    return type_affinity_of(type) == AFFINITY_TEXT;
}

static void mark_classes(ColumnFlow *flow) {
    ComparedColumn *at = flow->columns.at;
    for (uint32_t i = 0; i < flow->columns.count; i++) {
        at[root_of(flow, i)].has_virtual |= at[i].open->opcode == CODE_VIRTUAL_OPEN;
        at[root_of(flow, i)].needs_text |= at[i].needs_text;
    }
    for (uint32_t i = 0; i < flow->columns.count; i++) {
        ComparedColumn *root = &at[root_of(flow, i)];
        if (root->has_virtual && !root->needs_text && instruction_opens_tree(at[i].open))
            root->needs_text = is_stored_text(flow, &at[i]);
    }
}

void affinity_find_text_columns(Host *host, const Bytecode *bytecode, StatementFacts *facts) {
    ColumnFlow flow = {host, {.context = &host->context}, bytecode, .keys.pool = &flow.pool};
    for (size_t i = 0; i < bytecode->count && context_work(&host->context, TICKS_PER_INSTRUCTION);
         i++)
        follow(&flow, &bytecode->at[i]);
    mark_classes(&flow);
    facts->text_count = flow.lost_an_id ? MAX_TEXT_COLUMNS + 1 : 0;
    for (uint32_t i = 0; i < flow.columns.count && facts->text_count <= MAX_TEXT_COLUMNS; i++) {
        const ComparedColumn *column = &flow.columns.at[i];
        if (column->open->opcode == CODE_VIRTUAL_OPEN &&
            flow.columns.at[root_of(&flow, i)].needs_text && facts->text_count++ < MAX_TEXT_COLUMNS)
            facts->text[facts->text_count - 1] =
                (VirtualColumn){key_of_name(column->open->p4), column->column};
    }
    pool_clear(&flow.pool);
}
