#include "timetable/refusals.h"

#include "base/integers.h"
#include "table/mixed_parts.h"

/* A Failure, in a tenth of the room. */
typedef struct Refusal {
    FaultCode code;
    uint32_t row;
    bool is_in_file;
    const char *table, *column, *value, *text;
} Refusal;

static bool is_word_for_nothing(Value id) {
    static const char *const words[] = {"NULL", "\\N", "NA", "N/A", "None", "NaN", "-"};
    id = value_trim(id);
    for (size_t i = 0; id.type == VALUE_TEXT && id.size <= 4 && i < COUNT_OF(words); i++)
        if (spells(id.bytes, id.size, words[i]))
            return true;
    return false;
}

static bool has_word_for_nothing(const Table *table) {
    const Ids *groups = table_column(table, &ALLOCATION_SHARE_GROUP)->names;
    for (uint32_t group = 0; group < ids_count(groups); group++)
        if (is_word_for_nothing(ids_value(groups, group)))
            return true;
    return false;
}

bool refusals_may_apply(const Table *table) {
    return mixed_parts_differ(table) || has_word_for_nothing(table);
}

typedef struct {
    Holds *holds;
    Table *table;
    bool is_late;
    const int64_t *starts, *ends;
    const uint32_t *resources;
    const TableColumn *groups;
} RefusalSearch;

static Sojourn sojourn_of(const void *data, uint32_t index) {
    const RefusalSearch *search = data;
    Hold hold = {.start = search->starts[index], .end = search->ends[index]};
    return (Sojourn){hold.start, hold_last(search->holds, &hold), 0, search->resources[index],
                     index};
}

static uint32_t train_in(const RefusalSearch *search, uint32_t index) {
    return search->holds->roster->train_of[search->table->owners[index]];
}

static bool share(const void *data, const Sojourn *a, const Sojourn *b) {
    const uint32_t *groups = ((const RefusalSearch *)data)->groups->ids;
    return groups && groups[a->index] != NONE && groups[a->index] == groups[b->index];
}

static bool conflict(const void *data, const Sojourn *a, const Sojourn *b) {
    return train_in(data, a->index) != train_in(data, b->index) && !share(data, a, b);
}

static bool report_word(const Table *table, const TableColumn *groups, RowPair pair) {
    return table_fault(
        table, FAULT_BAD_VALUE, table_row(table, pair.index), groups->field,
        ids_value(groups->names, groups->ids[pair.index]),
        "this looks like a word for no share_group, but as the name of one it would "
        "let its trains hold a resource together" HINT
        "Empty these cells<, or switch the column off with columns = 'share_group = '>");
}

typedef bool (*Report)(const Table *table, const TableColumn *column, RowPair pair);

static const char *keep(Pool *pool, const char *text) {
    return pool_copy(pool, text, strlen(text));
}

/* Keeps the fault that `report` would fail with. */
static bool put_off(const RefusalSearch *search, uint32_t resource, Report report,
                    const TableColumn *column, RowPair pair) {
    Holds *holds = search->holds;
    Pool *pool = search->table->pool;
    if (!holds->refusals)
        holds->refusals = pool_zeroed(pool, ids_count(holds->resources), sizeof(const Refusal *));
    Refusal *refusal = pool_alloc(pool, 1, sizeof *refusal);
    if (!holds->refusals || !refusal)
        return false;
    Context trial = {0};
    Table table = *search->table;
    table.pool = &(Pool){.context = &trial};
    report(&table, column, pair);
    const Failure *failure = &trial.failure;
    *refusal = (Refusal){failure->code,
                         failure->row,
                         failure->is_in_file,
                         keep(pool, failure->table),
                         keep(pool, failure->column),
                         keep(pool, failure->value),
                         keep(pool, failure->text)};
    holds->refusals[resource] = refusal;
    return context_work(pool->context, 1000) && context_ok(pool->context);
}

static bool report_pairs(const RefusalSearch *search, const RowPair *pairs, Report report,
                         const TableColumn *column) {
    for (uint32_t i = 0; pairs && i < ids_count(search->holds->resources); i++) {
        if (pairs[i].index == NONE)
            continue;
        if (!search->is_late)
            return report(search->table, column, pairs[i]);
        if (!put_off(search, i, report, column, pairs[i]))
            return false;
    }
    return pairs != NULL;
}

/* Where holds stay as they are, the word does no harm until two trains overlap under it. */
static bool find_words(const RefusalSearch *search, ConflictRule rule, bool may_move) {
    Table *table = search->table;
    const TableColumn *groups = search->groups;
    uint32_t *trains = pool_alloc(&table->scratch, table->count, sizeof *trains);
    for (uint32_t i = 0; trains && i < table->count; i++) {
        bool is_word = is_word_for_nothing(ids_value(groups->names, groups->ids[i]));
        if (is_word && may_move)
            return report_word(table, groups, (RowPair){i, NONE});
        trains[i] = is_word ? train_in(search, i) : NONE;
        if (!context_work(table->pool->context, 30))
            return false;
    }
    rule.conflict = share;
    return trains && report_pairs(search, conflicts_across(&rule, &table->scratch, trains),
                                  report_word, groups);
}

bool refusals_find(Holds *holds, Table *table, const HoldOptions *options) {
    RefusalSearch search = {holds,
                            table,
                            options->refuses_late,
                            table_column(table, &ALLOCATION_START)->digits,
                            table_column(table, &ALLOCATION_END)->digits,
                            table_column(table, &ALLOCATION_RESOURCE)->ids,
                            table_column(table, &ALLOCATION_SHARE_GROUP)};
    ConflictRule rule = {table,   ids_count(holds->resources), holds->period, &search, sojourn_of,
                         conflict};
    bool is_sound = !table_has_faults(table);
    if (has_word_for_nothing(table) &&
        !find_words(&search, rule, options->may_move || table->faults))
        return false;
    for (int i = 0; is_sound && i < PART_COLUMN_COUNT; i++) {
        const TableColumn *column = &table->part_columns[i];
        if (mixed_parts_differ_in(table, column) &&
            !report_pairs(&search, conflicts_across(&rule, &table->scratch, column->ids),
                          mixed_parts_report, column))
            return false;
    }
    return true;
}

static void restore(char *to, const char *from) {
    memcpy(to, from, strlen(from) + 1);
}

bool refusals_check(const Holds *holds, uint32_t resource, Context *context) {
    const Refusal *refusal = holds->refusals ? holds->refusals[resource] : NULL;
    if (!refusal || !context_ok(context))
        return !refusal;
    context_fail(context, refusal->code, "%s", refusal->text);
    context->failure.row = refusal->row;
    context->failure.is_in_file = refusal->is_in_file;
    restore(context->failure.table, refusal->table);
    restore(context->failure.column, refusal->column);
    restore(context->failure.value, refusal->value);
    return false;
}
