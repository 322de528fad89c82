/* A statement's program, as EXPLAIN lists it.
 *
 * SQLite tells a virtual table nothing about the statement that uses it, and this is the only other
 * source. Its opcodes are not a stable interface, so whoever reads them looks for a few short
 * patterns, and does without where they are not found. */
#ifndef RAIL_SQLITE_HOST_BYTECODE_H
#define RAIL_SQLITE_HOST_BYTECODE_H

#include <string.h>

#include "base/pool.h"
#include "sqlite/host/host.h"

/* Only what is looked for. Several opcodes with the same operands are one here. */
typedef enum {
    CODE_OTHER,
    CODE_NEUTRAL, /* changes no register that holds a column */
    CODE_COLUMN,
    CODE_COMPARE,
    CODE_COPY,
    CODE_INDEX_INSERT,
    CODE_INSERT,
    CODE_IS_NULL,
    CODE_MAKE_RECORD,
    CODE_ONCE,
    CODE_OPEN_DUPLICATE,
    CODE_OPEN_EPHEMERAL,
    CODE_OPEN_READ,
    CODE_OPEN_WRITE,
    CODE_PROBE,
    CODE_REWIND,
    CODE_ROWID,
    CODE_SEEK,
    CODE_VIRTUAL_COLUMN,
    CODE_VIRTUAL_FILTER,
    CODE_VIRTUAL_OPEN
} Opcode;

typedef struct {
    Opcode opcode;
    int p1, p2, p3, p5;
    const char *p4;
    bool is_in_trigger;
} Instruction;

typedef ARRAY(Instruction) Bytecode;

/* Empty for a statement that can call no function. False if the host does not allow it, or on
 * failure. */
bool bytecode_read(Host *host, sqlite3_stmt *statement, Pool *pool, Bytecode *bytecode);

/* The idxStr of each of our query plans begins with this. */
#define PLAN_MARK "rail:"

static inline bool instruction_starts_call(const Instruction *instruction) {
    return instruction->opcode == CODE_VIRTUAL_FILTER &&
           strncmp(instruction->p4, PLAN_MARK, strlen(PLAN_MARK)) == 0;
}

/* Whether it opens a table or an index that exists already: P2 is its root page, in database P3. */
static inline bool instruction_opens_tree(const Instruction *instruction) {
    enum { P2_IS_REGISTER = 0x10 };
    return (instruction->opcode == CODE_OPEN_READ || instruction->opcode == CODE_OPEN_WRITE) &&
           !(instruction->p5 & P2_IS_REGISTER);
}

#endif
