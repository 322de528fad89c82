/* Only a function's `load` knows which tables it reads, and only the host's thread may read them.
 * So it first runs there on a part without rows, which fills the tables and whose result is thrown
 * away. The real parts then run side by side. */
#include "sqlite/vtab/parts.h"

#include "base/reals.h"
#include "base/system.h"
#include "base/thread_pool.h"
#include "value/json.h"

#define LONGEST_TIME_LIMIT 1e9

typedef struct {
    Input *input;
    Parts *parts;
    Part empty;
    bool searches_in_scans;
    double deadline; /* on the clock; 0 without a time_limit */
    uint32_t *round; /* the parts that are being loaded */
    uint32_t round_size, threads;
} PartLoader;

static bool poll_outer(Context *context) {
    Part *part = (Part *)context;
    if (context_work(part->outer, TICKS_BETWEEN_POLLS) && context_ok(part->outer))
        return true;
    context->status = STATUS_HOST;
    return false;
}

static SharedTable *find_table(const Parts *parts, const Parameter *parameter) {
    SharedTable *table = parts->tables;
    while (table && table->parameter != parameter)
        table = table->next;
    return table;
}

SharedTable *part_find_table(Part *part, const Parameter *parameter) {
    Parts *parts = part->call.input->parts;
    SharedTable *table = find_table(parts, parameter);
    if (table && (table->is_absent || table->split.is_filled || part->may_use_host))
        return table;
    part->needs_host = !part->may_use_host;
    table = part->needs_host ? NULL : pool_alloc(parts->partition.pool, 1, sizeof *table);
    if (!table) {
        part->context.status = STATUS_HOST;
        return NULL;
    }
    *table =
        (SharedTable){parameter, .next = parts->tables,
                      .split = {&parts->partition, .needs_all_keys = parameter == &ARG_SOURCE}};
    return parts->tables = table;
}

static void run_load(const PartLoader *loader, Part *part, Context *outer, uint32_t workers) {
    Input *input = loader->input;
    pool_clear(&part->pool);
    part->outer = outer;
    part->search = (SearchState){0};
    part->context = (Context){outer->resize,
                              outer->release,
                              poll_outer,
                              outer->hash_seed,
                              .next_poll = TICKS_BETWEEN_POLLS,
                              .workers = workers,
                              .search = &part->search,
                              .heap = outer->heap};
    part->pool.context = &part->context;
    part->call = input->call;
    part->call.part = part;
    part->needs_host = false;
    part->lacking = NULL;
    if (loader->deadline > 0)
        call_set_quantity(&part->call, &ARG_TIME_LIMIT,
                          (Quantity){decimal_make((int64_t)(part->seconds * 1e6), 6), FORM_NUMBER});
    double start = system_seconds();
    part->data = call_load(&part->call);
    part->data = context_ok(&part->context) ? part->data : NULL;
    part->used_its_time = part->search.function && system_seconds() - start >= 0.9 * part->seconds;
    context_work(outer, part->context.ticks % TICKS_BETWEEN_POLLS);
    for (int i = 0; i < COUNTER_COUNT; i++)
        if (part->search.statistics.count[i])
            search_count(outer, (Counter)i, part->search.statistics.count[i]);
    part->outer = &input->host.context;
}

static void load_with_host(const PartLoader *loader, Part *part) {
    Context *context = &loader->input->host.context;
    part->may_use_host = true;
    do {
        if (part->lacking) {
            part->lacking->split.keeps_all_columns = true;
            split_table_empty(&part->lacking->split);
        }
        run_load(loader, part, context, context->workers);
    } while (part->lacking && context_ok(context));
    part->may_use_host = false;
}

static uint32_t waves(const PartLoader *loader, uint32_t part_count) {
    return (part_count + loader->threads - 1) / loader->threads;
}

/* An equal share of the time that is left. Where the scans search, all shares are dealt out before
 * any is used, so each part gets the moment by which it must end. */
static double share_of_time(const PartLoader *loader, uint32_t place) {
    double left = greater(loader->deadline - system_seconds(), 0);
    return loader->searches_in_scans ? left * (place + 1) / loader->round_size
                                     : left / waves(loader, loader->round_size - place);
}

/* A fault stays in its part. It makes the later parts needless. */
static bool load_part(void *argument, uint32_t place, Context *context) {
    const PartLoader *loader = argument;
    Part *part = &loader->parts->at[loader->round[place]];
    uint32_t workers = loader->input->host.context.workers;
    part->seconds = share_of_time(loader, place);
    run_load(loader, part, context, (workers + 1) / loader->threads - 1);
    return part->data || part->needs_host;
}

/* A row leads to its part, and a fault that the part without rows has too is that of every part. */
static bool report(const PartLoader *loader, const Part *part) {
    Context *context = &loader->input->host.context;
    const Failure *failure = &part->context.failure;
    if (!context_ok(context))
        return false;
    if (part->context.status == STATUS_NO_MEMORY)
        return context_out_of_memory(context);
    if (failure->row || !loader->parts->partition.columns.count ||
        strcmp(failure->text, loader->empty.context.failure.text) == 0) {
        context->failure = *failure;
        context->status = STATUS_ERROR;
        return false;
    }
    context_fail(context, failure->code, "in part %s, %s", value_show(part->name).text,
                 failure->text);
    context->failure.is_in_file = failure->is_in_file;
    memcpy(context->failure.table, failure->table, SHOWN_SIZE);
    memcpy(context->failure.column, failure->column, SHOWN_SIZE);
    memcpy(context->failure.argument, failure->argument, SHOWN_SIZE);
    memcpy(context->failure.value, failure->value, SHOWN_SIZE);
    return false;
}

static bool load_round(PartLoader *loader) {
    Context *context = &loader->input->host.context;
    loader->threads =
        context->workers < loader->round_size ? context->workers + 1 : loader->round_size;
    if (!thread_pool_run(context, loader->round_size, load_part, loader))
        return false;
    loader->threads = 1;
    for (uint32_t place = 0; place < loader->round_size; place++) {
        Part *part = &loader->parts->at[loader->round[place]];
        if (part->needs_host || part->lacking || !part->outer) {
            part->seconds = share_of_time(loader, place);
            load_with_host(loader, part);
        }
        if (!part->data)
            return report(loader, part);
    }
    return context_ok(context);
}

/* The parts that ran out of time start again if the others have left each of them twice as much. */
static void plan_next_round(PartLoader *loader) {
    const Parts *parts = loader->parts;
    loader->round_size = 0;
    for (uint32_t i = 0; loader->deadline > 0 && i < parts->count; i++)
        loader->round_size += parts->at[i].used_its_time;
    loader->threads = loader->input->host.context.workers + 1;
    double share = loader->round_size ? share_of_time(loader, 0) : 0;
    loader->round_size = 0;
    for (uint32_t i = 0; i < parts->count; i++)
        if (parts->at[i].used_its_time && 2 * parts->at[i].seconds < share)
            loader->round[loader->round_size++] = i;
}

static Value name_of(const Partitioning *partition, const PartKey *key) {
    if (partition->columns.count <= 1)
        return ids_value(&partition->values[0], partition->columns.count ? key->values[0] : NONE);
    Text json = {.pool = partition->pool};
    json_open(&json, '[');
    for (size_t i = 0; i < partition->columns.count; i++)
        json_value(&json, ids_value(&partition->values[i], key->values[i]));
    json_close(&json, ']');
    return json_result(&json);
}

/* A source without rows has no parts, but its header can have faults. */
static bool create_parts(PartLoader *loader) {
    Parts *parts = loader->parts;
    Pool *pool = parts->partition.pool;
    const SharedTable *source = find_table(parts, &ARG_SOURCE);
    uint32_t count = source ? (uint32_t)source->split.stores.count : 0;
    if (!count && !loader->empty.data)
        return report(loader, &loader->empty);
    for (const SharedTable *table = parts->tables; count && table; table = table->next)
        if (!split_table_check_blanks(&table->split, &source->split))
            return false;
    const PartKey *keys = count ? split_table_parts(&source->split) : NULL;
    if (!count && (loader->empty.call.faults || !parts->partition.columns.count))
        count = 1;
    parts->at = pool_zeroed(pool, count, sizeof(Part));
    loader->round = pool_alloc(pool, count, sizeof *loader->round);
    if (!context_ok(pool->context))
        return false;
    parts->count = loader->round_size = count;
    for (uint32_t i = 0; i < count; i++) {
        loader->round[i] = i;
        parts->at[i].key = keys ? &keys[i] : NULL;
        parts->at[i].name = keys ? name_of(&parts->partition, &keys[i]) : value_null();
    }
    return context_ok(pool->context);
}

/* A part without ids of groups has the one group, which no argument can pick. */
static bool add_groups(Parts *parts, const Ids *groups, Indices *numbers) {
    Pool *pool = parts->partition.pool;
    uint32_t count = groups ? ids_count(groups) : 1;
    parts->has_groups |= groups != NULL;
    for (uint32_t i = 0; i < count; i++) {
        Value id = groups ? ids_value(groups, i) : (Value){VALUE_BLOB, 1, .bytes = "\xff"};
        uint32_t number = ids_add(&parts->groups, &id);
        if (number == NONE || !array_push(pool, numbers, number))
            return false;
    }
    return context_work(pool->context, 30 * (uint64_t)count);
}

static void join_groups(Parts *parts, const Function *function) {
    Indices numbers = {0};
    parts->groups = ids_create(parts->partition.pool);
    for (uint32_t i = 0; i < parts->count; i++) {
        Part *part = &parts->at[i];
        size_t before = numbers.count;
        if (!add_groups(parts, function->groups ? function->groups(part->data) : NULL, &numbers))
            return;
        part->groups.count = (uint32_t)(numbers.count - before);
    }
    const uint32_t *new_id = ids_sort(&parts->groups, parts->partition.pool);
    if (!new_id || !numbers.count)
        return;
    for (size_t i = 0; i < numbers.count; i++)
        numbers.at[i] = new_id[numbers.at[i]];
    for (uint32_t i = 0; i < parts->count; numbers.at += parts->at[i++].groups.count)
        parts->at[i].groups.at = numbers.at;
}

static bool load_all(PartLoader *loader) {
    Input *input = loader->input;
    load_with_host(loader, &loader->empty);
    loader->searches_in_scans = !loader->empty.search.function;
    input->host.search.function = loader->empty.search.function;
    if (loader->empty.context.status == STATUS_NO_MEMORY)
        context_out_of_memory(&input->host.context);
    if (!context_ok(&input->host.context) || !create_parts(loader))
        return false;
    while (loader->round_size && load_round(loader))
        plan_next_round(loader);
    return context_ok(&input->host.context);
}

void parts_load(Input *input) {
    const Call *call = &input->call;
    Parts *parts = input->parts = pool_zeroed(&input->pool, 1, sizeof *parts);
    PartLoader *loader = pool_zeroed(&input->pool, 1, sizeof *loader);
    if (!parts || !loader ||
        !partition_begin(&parts->partition, &input->pool, call_id(call, &ARG_PARTITION_BY)))
        return;
    loader->input = input;
    loader->parts = parts;
    Quantity limit = call_quantity(call, &ARG_TIME_LIMIT);
    if (limit.form != FORM_NONE)
        loader->deadline =
            system_seconds() + lesser(decimal_to_real(limit.amount), LONGEST_TIME_LIMIT);
    if (load_all(loader))
        join_groups(parts, call->function);
    pool_clear(&loader->empty.pool);
    pool_free(&input->pool, loader);
    for (SharedTable *table = parts->tables; table; table = table->next)
        split_table_empty(&table->split);
    input->data = parts;
}

void parts_release(Parts *parts) {
    for (uint32_t i = 0; parts && i < parts->count; i++)
        pool_clear(&parts->at[i].pool);
}
