#include "sqlite/host/bytecode.h"

#include <stdlib.h>

#include "sqlite/host/query.h"

enum {
    EXPLAIN_ADDRESS,
    EXPLAIN_OPCODE,
    EXPLAIN_P1,
    EXPLAIN_P2,
    EXPLAIN_P3,
    EXPLAIN_P4,
    EXPLAIN_P5
};

typedef struct {
    const char *name;
    Opcode opcode;
} OpcodeName;

/* In the order of strcmp(). */
static const OpcodeName NAMES[] = {
    {"Affinity", CODE_NEUTRAL},
    {"Column", CODE_COLUMN},
    {"Copy", CODE_COPY},
    {"DeferredSeek", CODE_NEUTRAL},
    {"Eq", CODE_COMPARE},
    {"Filter", CODE_NEUTRAL},
    {"FilterAdd", CODE_NEUTRAL},
    {"Found", CODE_PROBE},
    {"Ge", CODE_COMPARE},
    {"Gt", CODE_COMPARE},
    {"IdxInsert", CODE_INDEX_INSERT},
    {"IdxRowid", CODE_ROWID},
    {"Insert", CODE_INSERT},
    {"IsNull", CODE_IS_NULL},
    {"Last", CODE_REWIND},
    {"Le", CODE_COMPARE},
    {"Lt", CODE_COMPARE},
    {"MakeRecord", CODE_MAKE_RECORD},
    {"Ne", CODE_COMPARE},
    {"NewRowid", CODE_ROWID},
    {"Noop", CODE_NEUTRAL},
    {"NotFound", CODE_PROBE},
    {"Once", CODE_ONCE},
    {"OpenAutoindex", CODE_OPEN_EPHEMERAL},
    {"OpenDup", CODE_OPEN_DUPLICATE},
    {"OpenEphemeral", CODE_OPEN_EPHEMERAL},
    {"OpenRead", CODE_OPEN_READ},
    {"OpenWrite", CODE_OPEN_WRITE},
    {"ReopenIdx", CODE_OPEN_READ},
    {"Rewind", CODE_REWIND},
    {"Rowid", CODE_ROWID},
    {"SCopy", CODE_COPY},
    {"SeekGE", CODE_SEEK},
    {"SeekGT", CODE_SEEK},
    {"SeekLE", CODE_SEEK},
    {"SeekLT", CODE_SEEK},
    {"VColumn", CODE_VIRTUAL_COLUMN},
    {"VFilter", CODE_VIRTUAL_FILTER},
    {"VOpen", CODE_VIRTUAL_OPEN},
};

static int compare_name(const void *name, const void *entry) {
    return strcmp(name, ((const OpcodeName *)entry)->name);
}

static const char *text_of(Pool *pool, sqlite3_stmt *row, int column) {
    Value value;
    if (!host_get_value(sqlite3_column_value(row, column), &value))
        context_out_of_memory(pool->context);
    return context_ok(pool->context) && value.type == VALUE_TEXT ? value.bytes : "";
}

static bool add_instruction(Bytecode *bytecode, Pool *pool, sqlite3_stmt *row, bool is_in_trigger) {
    const OpcodeName *known = bsearch(text_of(pool, row, EXPLAIN_OPCODE), NAMES, COUNT_OF(NAMES),
                                      sizeof *NAMES, compare_name);
    Instruction instruction = {CODE_OTHER, .p4 = "", .is_in_trigger = is_in_trigger};
    if (known) {
        const char *p4 = text_of(pool, row, EXPLAIN_P4);
        instruction = (Instruction){known->opcode,
                                    sqlite3_column_int(row, EXPLAIN_P1),
                                    sqlite3_column_int(row, EXPLAIN_P2),
                                    sqlite3_column_int(row, EXPLAIN_P3),
                                    sqlite3_column_int(row, EXPLAIN_P5),
                                    *p4 ? pool_copy(pool, p4, strlen(p4)) : "",
                                    is_in_trigger};
    }
    return context_ok(pool->context) && array_push(pool, bytecode, instruction);
}

/* No other statement is prepared again: a PRAGMA acts when that is done. */
static bool can_call(const char *sql) {
    static const char *const words[] = {"select",  "with",   "values", "insert",
                                        "replace", "update", "delete", "create"};
    for (size_t i = 0; i < COUNT_OF(words); i++)
        if (sqlite3_strnicmp(sql, words[i], (int)strlen(words[i])) == 0)
            return true;
    return false;
}

/* The programs of the triggers follow the statement's own, each from the address 0. */
bool bytecode_read(Host *host, sqlite3_stmt *statement, Pool *pool, Bytecode *bytecode) {
    Inquiry inquiry = {host, NULL};
    const char *sql = sqlite3_sql(statement);
    *bytecode = (Bytecode){0};
    if (!sql)
        return false;
    sql = sql_skip_filler(sql);
    if (!can_call(sql))
        return true;
    uint64_t plans = host->connection->plans;
    sqlite3_stmt *listing = inquiry_prepare(inquiry, sqlite3_mprintf("EXPLAIN %s", sql));
    bool is_in_trigger = false;
    while (context_ok(&host->context) && inquiry_step(inquiry, listing)) {
        is_in_trigger |= bytecode->count && !sqlite3_column_int(listing, EXPLAIN_ADDRESS);
        add_instruction(bytecode, pool, listing, is_in_trigger);
    }
    sqlite3_finalize(listing);
    host->connection->plans = plans;
    return context_ok(&host->context) && bytecode->count;
}
