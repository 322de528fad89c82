#include "sqlite/vtab/respelling.h"

#include "sqlite/host/bytecode.h"

/* Where a list is made again for each outer row, its ends cannot be seen. */
static bool is_made_once(const Bytecode *bytecode, const Instruction *column) {
    for (const Instruction *at = column; at > bytecode->at + 1; at--)
        if (at->opcode == CODE_OPEN_EPHEMERAL && at->p1 == column->p1)
            return at[-1].opcode == CODE_ONCE || at[-2].opcode == CODE_ONCE;
    return true;
}

/* The loop of an IN begins with Rewind, and then has a Column and an IsNull for each value. */
static bool is_value_of_in(const Bytecode *bytecode, const Instruction *filter, int place) {
    int number = filter->p3 + 2 + place; /* after idxNum and the count */
    for (const Instruction *at = filter - 1; at > bytecode->at; at--)
        if (at->opcode == CODE_COLUMN && at->p3 == number)
            return at[1].opcode == CODE_IS_NULL && at[1].p1 == number &&
                   (at[-1].opcode == CODE_REWIND || at[-1].opcode == CODE_IS_NULL) &&
                   is_made_once(bytecode, at);
    return false;
}

/* Of several calls with this plan, all must agree. */
static uint64_t find_in_lists(Host *host, const char *plan_text, int count) {
    sqlite3 *db = host->connection->db;
    Pool pool = {.context = &host->context};
    uint64_t in_some = 0, not_in_some = 0;
    for (sqlite3_stmt *one = sqlite3_next_stmt(db, NULL); one; one = sqlite3_next_stmt(db, one)) {
        Bytecode bytecode;
        if (!sqlite3_stmt_busy(one) || !bytecode_read(host, one, &pool, &bytecode))
            continue;
        for (const Instruction *at = bytecode.at; at < bytecode.at + bytecode.count; at++)
            if (at->opcode == CODE_VIRTUAL_FILTER && strcmp(at->p4, plan_text) == 0)
                for (int i = 0; i < count && i < 64; i++)
                    *(is_value_of_in(&bytecode, at, i) ? &in_some : &not_in_some) |= (uint64_t)1
                                                                                     << i;
    }
    pool_clear(&pool);
    return in_some & ~not_in_some;
}

static void make_key(Respellings *respellings, const char *plan_text, const Arguments *arguments) {
    Text *key = &respellings->key;
    key->pool = respellings->seen.pool = &respellings->pool;
    text_reset(key);
    text_add(key, (const char *)&plan_text, sizeof plan_text);
    text_add(key, text_string(&arguments->signature), arguments->signature.bytes.count);
    for (int i = 0; i < arguments->filter_count; i++) {
        Value id = arguments->filters[i].key;
        text_add(key, (const char *)&id.size, sizeof id.size);
        text_add(key, id.bytes, id.size);
    }
}

/* The filters' values come last. Numbers come before text in an IN. */
bool respelling_is_repeat(Respellings *respellings, Host *host, const QueryPlan *plan,
                          const char *plan_text, const Arguments *arguments,
                          sqlite3_value **values) {
    int first = plan->count - arguments->filter_count;
    uint32_t numbers = 0;
    for (int i = 0; i < arguments->filter_count; i++)
        numbers |= (uint32_t)(sqlite3_value_type(values[first + i]) <= SQLITE_FLOAT) << i;
    if (!numbers && !respellings->numbers.count)
        return false;
    make_key(respellings, plan_text, arguments);
    const Text *key = &respellings->key;
    uint32_t seen = intern_find(&respellings->seen, text_string(key), key->bytes.count);
    if (seen == NONE && numbers && array_push(&respellings->pool, &respellings->numbers, numbers))
        intern(&respellings->seen, text_string(key), key->bytes.count);
    if (seen == NONE || respellings->numbers.at[seen] == numbers)
        return false;
    if (respellings->plan_text != plan_text)
        respellings->in_lists = find_in_lists(host, plan_text, plan->count);
    respellings->plan_text = plan_text;
    return first < 64 &&
           !((respellings->numbers.at[seen] ^ numbers) & ~(respellings->in_lists >> first));
}

void respellings_clear(Respellings *respellings) {
    pool_clear(&respellings->pool);
    *respellings = (Respellings){.pool = respellings->pool,
                                 .plan_text = respellings->plan_text,
                                 .in_lists = respellings->in_lists};
}
