/* The four schemas, and the operations that the rows name. */
#include "events/operations_loader.h"

#define MAY_LACK .need = NEED_NEVER
#define NOT_NEGATIVE .sign = SIGN_NOT_NEGATIVE

const Field OPERATION_TRAIN = {.name = "train"};
const Field OPERATION_NAME = {.name = "operation"};
const Field OPERATION_TERMS[TERM_COUNT] = {
    [TERM_MIN_DURATION] = {"min_duration", OF_DURATIONS, NOT_NEGATIVE, MAY_LACK},
    [TERM_EARLIEST] = {"earliest", OF_TIMES, MAY_LACK},
    [TERM_LATEST] = {"latest", OF_TIMES, MAY_LACK},
    [TERM_DUE] = {"due", OF_TIMES, MAY_LACK},
    [TERM_DELAY_COST] = {"delay_cost", OF_NUMBERS, NOT_NEGATIVE, MAY_LACK},
    [TERM_LATE_COST] = {"late_cost", OF_NUMBERS, NOT_NEGATIVE, MAY_LACK},
    [TERM_COST] = {"cost", OF_NUMBERS, NOT_NEGATIVE, MAY_LACK},
};
const Field OPERATION_RESOURCE = {"resource", MAY_LACK};
const Field OPERATION_RELEASE = {"release_time", OF_DURATIONS, NOT_NEGATIVE, MAY_LACK};

const Schema OPERATIONS = {"operations",
                           FIELDS(&OPERATION_TRAIN, &OPERATION_NAME,
                                  &OPERATION_TERMS[TERM_MIN_DURATION],
                                  &OPERATION_TERMS[TERM_EARLIEST], &OPERATION_TERMS[TERM_LATEST],
                                  &OPERATION_TERMS[TERM_DUE], &OPERATION_TERMS[TERM_DELAY_COST],
                                  &OPERATION_TERMS[TERM_LATE_COST], &OPERATION_TERMS[TERM_COST],
                                  &OPERATION_RESOURCE, &OPERATION_RELEASE),
                           .has_parts = true};

const Field SUCCESSOR_TRAIN = {"train", .refers_to = &OPERATION_TRAIN};
const Field SUCCESSOR_FROM = {"operation", .refers_to = &OPERATION_NAME};
const Field SUCCESSOR_TO = {"successor", .refers_to = &OPERATION_NAME};

const Schema SUCCESSORS = {"successors", FIELDS(&SUCCESSOR_TRAIN, &SUCCESSOR_FROM, &SUCCESSOR_TO),
                           .has_parts = true};

const Field PRECEDENCE_FROM_TRAIN = {"from_train", .refers_to = &OPERATION_TRAIN};
const Field PRECEDENCE_FROM = {"from_operation", .refers_to = &OPERATION_NAME};
const Field PRECEDENCE_TO_TRAIN = {"to_train", .refers_to = &OPERATION_TRAIN};
const Field PRECEDENCE_TO = {"to_operation", .refers_to = &OPERATION_NAME};
const Field PRECEDENCE_TIME = {"min_time", OF_DURATIONS, NOT_NEGATIVE};
const Field PRECEDENCE_COST = {"break_cost", OF_NUMBERS, NOT_NEGATIVE, MAY_LACK};

const Schema PRECEDENCES = {"precedences",
                            FIELDS(&PRECEDENCE_FROM_TRAIN, &PRECEDENCE_FROM, &PRECEDENCE_TO_TRAIN,
                                   &PRECEDENCE_TO, &PRECEDENCE_TIME, &PRECEDENCE_COST),
                            .has_parts = true};

const Field PLAN_TRAIN = {"train", .refers_to = &OPERATION_TRAIN};
const Field PLAN_OPERATION = {"operation", .refers_to = &OPERATION_NAME};
const Field PLAN_START = {"start_time", "start", OF_TIMES};
const Field PLAN_EVENT = {"event", OF_NUMBERS, MAY_LACK};

const Schema PLAN_EVENTS = {"plan", FIELDS(&PLAN_TRAIN, &PLAN_OPERATION, &PLAN_START, &PLAN_EVENT)};

enum { TICKS_PER_ROW = 10 };

static bool sort_rows(OperationLoader *loader) {
    const Table *table = &loader->tables->operations;
    const uint32_t *trains = table_column(table, &OPERATION_TRAIN)->ids;
    const uint32_t *names = table_column(table, &OPERATION_NAME)->ids;
    int64_t name_count = ids_count(loader->result->names);
    loader->rows = pool_alloc(loader->scratch, table->count, sizeof *loader->rows);
    if (!loader->rows)
        return false;
    for (uint32_t i = 0; i < table->count; i++)
        loader->rows[i] = (Keyed){trains[i] * name_count + names[i], i};
    return context_work(loader->pool->context, (uint64_t)TICKS_PER_ROW * table->count) &&
           sort_by_key(loader->pool->context, loader->rows, table->count, sizeof *loader->rows);
}

bool loader_group_rows(OperationLoader *loader) {
    Operations *result = loader->result;
    const Table *table = &loader->tables->operations;
    const TableColumn *train = table_column(table, &OPERATION_TRAIN);
    const TableColumn *name = table_column(table, &OPERATION_NAME);
    result->trains = train->names;
    result->names = name->names;
    result->resources = table_column(table, &OPERATION_RESOURCE)->names;
    result->train_begins =
        pool_zeroed(loader->pool, (size_t)ids_count(train->names) + 1, sizeof(uint32_t));
    result->sorted_names = pool_alloc(loader->pool, table->count, sizeof(uint32_t));
    loader->row_begins = pool_alloc(loader->scratch, (size_t)table->count + 1, sizeof(uint32_t));
    if (!context_ok(loader->pool->context) || !sort_rows(loader))
        return false;
    for (uint32_t i = 0; i < table->count; i++) {
        uint32_t index = loader->rows[i].index;
        if (i && loader->rows[i].key == loader->rows[i - 1].key) {
            if (!mixed_parts_check_pair(table, (RowPair){index, loader->rows[i - 1].index}))
                return false;
            continue;
        }
        result->sorted_names[loader->count] = name->ids[index];
        loader->row_begins[loader->count++] = i;
        result->train_begins[train->ids[index] + 1]++;
    }
    loader->row_begins[loader->count] = table->count;
    for (uint32_t i = 0; i < ids_count(train->names); i++)
        result->train_begins[i + 1] += result->train_begins[i];
    return context_work(loader->pool->context, (uint64_t)TICKS_PER_ROW * table->count);
}

static uint32_t find_place(const Operations *operations, uint32_t train, uint32_t name) {
    if (train == NONE || name == NONE)
        return NONE;
    uint32_t begin = operations->train_begins[train];
    List names = {operations->sorted_names + begin, operations->train_begins[train + 1] - begin};
    uint32_t place = list_search(names, name);
    return place < names.count && names.at[place] == name ? begin + place : NONE;
}

uint32_t operations_find(const Operations *operations, uint32_t train, uint32_t name) {
    uint32_t place = find_place(operations, train, name);
    return place == NONE ? NONE : operations->sorted_operations[place];
}

uint32_t loader_find_place(const Operations *operations, const Table *table,
                           const TableColumn *train, const TableColumn *name, uint32_t index) {
    uint32_t train_id = train->ids[index], name_id = name->ids[index];
    uint32_t place = find_place(operations, train_id, name_id);
    if (place == NONE && train_id != NONE && name_id != NONE) /* or keys_link() has said so */
        table_fault(table, FAULT_UNKNOWN_ID, table_row(table, index), name->field,
                    ids_value(operations->names, name_id),
                    "train %s has no such operation" HINT "Add it, or correct this one",
                    ids_show(operations->trains, train_id).text);
    return place;
}
