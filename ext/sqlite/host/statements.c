#include "sqlite/host/statements.h"

#include "base/random.h"
#include "sqlite/host/affinity.h"

/* An INSERT can have megabytes of values, and its trigger asks for each row. */
enum { HASHED_PART_OF_WRITER = 256 };

static sqlite3_stmt *next_running(sqlite3 *db, sqlite3_stmt *statement) {
    do
        statement = sqlite3_next_stmt(db, statement);
    while (statement && !sqlite3_stmt_busy(statement));
    return statement;
}

static uint64_t hash_with(const sqlite3_stmt *statement, int counter) {
    uint64_t words[] = {(uintptr_t)statement, (uint64_t)counter};
    return hash_bytes(0, (const char *)words, sizeof words);
}

/* SQLite adds up a statement's steps when it returns, and counts each trigger as a further run. A
 * writer does all its writing before its first row. */
RunningStatements statements_running(sqlite3 *db) {
    RunningStatements running = {0};
    for (sqlite3_stmt *one = next_running(db, NULL); one; one = next_running(db, one)) {
        int steps = sqlite3_stmt_status(one, SQLITE_STMTSTATUS_VM_STEP, 0);
        int runs = sqlite3_stmt_status(one, SQLITE_STMTSTATUS_RUN, 0);
        bool writes = !sqlite3_stmt_readonly(one);
        running.identity += hash_with(one, writes ? steps : runs);
        running.step += hash_with(one, steps);
        running.trigger_runs += (uint64_t)runs;
        if (writes && !running.writer && !sqlite3_data_count(one))
            running.writer = one;
    }
    return running;
}

static void note_written(StatementFacts *facts, StoredTree tree) {
    if (facts->written_count > MAX_WRITTEN_TREES)
        return;
    for (int i = 0; i < facts->written_count; i++)
        if (memcmp(&facts->written[i], &tree, sizeof tree) == 0)
            return;
    if (facts->written_count++ < MAX_WRITTEN_TREES)
        facts->written[facts->written_count - 1] = tree;
}

static void learn(Host *host, sqlite3_stmt *statement, StatementFacts *facts) {
    Pool pool = {.context = &host->context};
    Bytecode bytecode;
    if (bytecode_read(host, statement, &pool, &bytecode)) {
        for (const Instruction *at = bytecode.at; at < bytecode.at + bytecode.count; at++) {
            facts->calls_itself |= instruction_starts_call(at) && !at->is_in_trigger;
            facts->calls_in_triggers |= instruction_starts_call(at) && at->is_in_trigger;
            if (at->opcode == CODE_OPEN_WRITE && instruction_opens_tree(at))
                note_written(facts, (StoredTree){at->p3, at->p2});
        }
        affinity_find_text_columns(host, &bytecode, facts);
    } else {
        facts->calls_itself = facts->calls_in_triggers = true;
        facts->written_count = MAX_WRITTEN_TREES + 1;
        affinity_assume_the_worst(facts);
    }
    pool_clear(&pool);
}

static uint64_t hash_text(sqlite3_stmt *statement) {
    const char *sql = sqlite3_sql(statement);
    size_t size = sql && sqlite3_stmt_readonly(statement) ? strlen(sql) : 0;
    while (sql && size < HASHED_PART_OF_WRITER && sql[size])
        size++;
    return hash_bytes(0, sql ? sql : "", size);
}

const StatementFacts *statement_facts(Host *host, sqlite3_stmt *statement) {
    Connection *connection = host->connection;
    uint64_t text_hash = hash_text(statement);
    StatementFacts *known = connection->facts;
    for (int i = 0; i < REMEMBERED_STATEMENTS; i++)
        if (known[i].statement == statement && known[i].text_hash == text_hash &&
            known[i].plans == connection->plans)
            return &known[i];
    StatementFacts *facts = &known[connection->facts_learnt++ % REMEMBERED_STATEMENTS];
    *facts = (StatementFacts){.text_hash = text_hash, .plans = connection->plans};
    learn(host, statement, facts);
    facts->statement = context_ok(&host->context) ? statement : NULL;
    return facts;
}

static bool needs_text(const StatementFacts *facts, const sqlite3_vtab *table, int column) {
    if (facts->text_count > MAX_TEXT_COLUMNS)
        return true;
    for (int i = 0; i < facts->text_count; i++)
        if (facts->text[i].column == column && facts->text[i].table == affinity_table_key(table))
            return true;
    return false;
}

/* A statement without a row is at work, and those that wait at a row are then not the one. The
 * statement that reads a source is the newest. */
bool statements_need_text(Host *host, const sqlite3_vtab *table, const char *function, int column) {
    sqlite3 *db = host->connection->db;
    if (host->connection->depth)
        return needs_text(statement_facts(host, next_running(db, NULL)), table, column);
    bool any_works = false;
    for (sqlite3_stmt *one = next_running(db, NULL); one; one = next_running(db, one))
        any_works |= !sqlite3_data_count(one);
    for (sqlite3_stmt *one = next_running(db, NULL); one; one = next_running(db, one))
        if (!(any_works && sqlite3_data_count(one)) &&
            !affinity_cannot_matter(sqlite3_sql(one), function) &&
            needs_text(statement_facts(host, one), table, column))
            return true;
    return false;
}
