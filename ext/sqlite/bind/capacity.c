/* capacity_compress and free_slots.
 *
 *     SELECT DISTINCT occupancy FROM capacity_compress('line_7', '6:00', '9:00');
 *     SELECT first_start, last_start FROM free_slots('freight', 'allocations', '6:00', '9:00'); */
#include "base/integers.h"
#include "capacity/compress.h"
#include "capacity/path_insertion.h"
#include "sqlite/bind/allocations_input.h"
#include "sqlite/bind/families.h"

typedef struct {
    Holds source, request;
    TimeWindow window;
} CapacityInput;

/* Only the differences between a request's times count, so they need not have the source's form. */
static bool build(const Call *call, Table *source, Table *request, CapacityInput *plan) {
    Context *context = call_pool(call)->context;
    HoldOptions options = hold_options_of(call);
    options.may_move = true;
    Quantity from = call_quantity(call, &ARG_FROM_TIME), to = call_quantity(call, &ARG_TO_TIME);
    Timescale scale = {.unit = call_unit(call), .form = source->time_form};
    if (!window_ends_note(&scale, from, to, context) || !holds_note(source, &options, &scale) ||
        (request && !holds_note(request, &options, &scale)))
        return false;
    if (request && scale.form == FORM_NONE)
        scale.form = request->time_form;
    return table_fix_scale(source, &scale) &&
           holds_build(&plan->source, source, &options, &scale) &&
           (!request || holds_build(&plan->request, request, &options, &scale)) &&
           window_of_times(&plan->window, &plan->source, from, to, context);
}

/* Reads the source, and the table that `request` names unless that is NULL, on one scale. */
static bool read_capacity_input(Call *call, const Parameter *request, CapacityInput *plan) {
    Schema schema = ALLOCATIONS;
    schema.name = request ? request->name : NULL; /* which makes that the default table */
    Table source = table_create(&ALLOCATIONS, call_pool(call));
    Table requested = table_create(&schema, call_pool(call));
    bool ok = (!request || call_read_periodic(call, request, &requested)) &&
              call_read_periodic(call, &ARG_SOURCE, &source) &&
              build(call, &source, request ? &requested : NULL, plan);
    table_release(&source);
    table_release(&requested);
    return ok;
}

typedef struct {
    CapacityInput plan;
    Compression compression;
} Capacity;

static const void *load_compression(Call *call) {
    Capacity *capacity = pool_alloc(call_pool(call), 1, sizeof *capacity);
    bool ok = capacity && read_capacity_input(call, NULL, &capacity->plan) &&
              require_one_path(call, &capacity->plan.source) &&
              compress(&capacity->compression, call_pool(call), &capacity->plan.source,
                       capacity->plan.window);
    return ok ? capacity : NULL;
}

static bool next_compressed(Scan *scan) {
    return scan->index < ((const Capacity *)scan->input)->compression.trains.count;
}

static Value shift_value(const Timescale *scale, int64_t ticks) {
    Value size = timescale_duration(scale, magnitude(ticks));
    if (ticks >= 0)
        return size;
    return size.type == VALUE_REAL ? value_real(-size.real) : value_integer(-size.integer);
}

static Value compressed_cell(Scan *scan, int column) {
    const Holds *holds = &((const Capacity *)scan->input)->plan.source;
    const Compression *all = &((const Capacity *)scan->input)->compression;
    const CompressedTrain *train = &all->trains.at[scan->index];
    const Value cells[] = {
        ids_value(&holds->roster->trains, train->train),
        shift_value(&holds->scale, train->shift),
        value_integer(train->is_critical),
        timescale_duration(&holds->scale, (uint64_t)all->occupied),
        timescale_duration(&holds->scale, all->window),
        all->window ? value_real((double)all->occupied / (double)all->window) : value_null(),
        ids_value(&holds->roster->trains, train->behind),
        ids_value(holds->resources, train->resource),
        timescale_duration(&holds->scale, (uint64_t)all->repeat_after),
    };
    return cells[column];
}

static const Function CAPACITY_COMPRESS = {
    .name = "capacity_compress",
    .parameters = {&ARG_SOURCE, &ARG_FROM_TIME, &ARG_TO_TIME, CAPACITY_PARAMETERS},
    .columns = {{"train", COLUMN_ID},
                {"shift", COLUMN_NUMBER},
                {"critical", COLUMN_INTEGER},
                {"occupied", COLUMN_NUMBER},
                {"window", COLUMN_NUMBER},
                {"occupancy", COLUMN_NUMBER},
                {"behind", COLUMN_ID},
                {"behind_on", COLUMN_ID},
                {"repeat_after", COLUMN_NUMBER}},
    .load = load_compression,
    .next = next_compressed,
    .cell = compressed_cell,
};

static const Parameter ARG_REQUEST = {"request", PARAMETER_TABLE, .example = "'my_request'"};

typedef struct {
    CapacityInput plan;
    PathInsertion insertion;
} SlotInput;

static const void *load_slots(Call *call) {
    SlotInput *request = pool_alloc(call_pool(call), 1, sizeof *request);
    bool ok = request && read_capacity_input(call, &ARG_REQUEST, &request->plan) &&
              insertion_create(&request->insertion, call_pool(call), &request->plan.source,
                               &request->plan.request);
    return ok ? request : NULL;
}

static bool start_slots(Scan *scan) {
    const SlotInput *request = scan->input;
    slots_start(scan->state, scan->pool, &request->insertion, request->plan.window);
    return true;
}

static bool next_slot(Scan *scan) {
    return slots_next(scan->state);
}

/* After the first two, each column of a slot's first start is followed by that of its last. */
enum {
    SLOT_TRAIN,
    SLOT_PATH,
    SLOT_TIME,
    SLOT_BLOCKER = SLOT_TIME + 2,
    SLOT_BLOCKER_PATH = SLOT_BLOCKER + 2,
    SLOT_RESOURCE = SLOT_BLOCKER_PATH + 2,
    SLOT_IS_FREE = SLOT_RESOURCE + 2
};

static Value end_cell(Scan *scan, const SlotEnd *end, int column) {
    const Holds *source = &((const SlotInput *)scan->input)->plan.source;
    if (!end->exists)
        return value_null();
    if (column == SLOT_TIME)
        return timescale_time(&source->scale, end->time, &scan->buffer);
    if (column == SLOT_IS_FREE)
        return value_integer(end->is_free);
    if (end->blocker.path == NONE)
        return value_null();
    if (column == SLOT_RESOURCE)
        return ids_value(source->resources, end->blocker.resource);
    return column == SLOT_BLOCKER ? roster_train_id(source->roster, end->blocker.path)
                                  : roster_path_id(source->roster, end->blocker.path);
}

static Value slot_cell(Scan *scan, int column) {
    const Slots *slots = scan->state;
    const Roster *roster = slots->insertion->request->roster;
    if (column == SLOT_TRAIN)
        return roster_train_id(roster, slots->next_path - 1);
    if (column == SLOT_PATH)
        return roster_path_id(roster, slots->next_path - 1);
    return end_cell(scan, column % 2 ? &slots->last : &slots->first, column - column % 2);
}

static const Function FREE_SLOTS = {
    .name = "free_slots",
    .parameters = {&ARG_REQUEST, &ARG_SOURCE, &ARG_FROM_TIME, &ARG_TO_TIME, CAPACITY_PARAMETERS,
                   &ARG_MAX_ROWS},
    .columns =
        {
            [SLOT_TRAIN] = {"train", COLUMN_ID},
            [SLOT_PATH] = {"path", COLUMN_ID},
            [SLOT_TIME] = {"first_start", COLUMN_ANY},
            [SLOT_TIME + 1] = {"last_start", COLUMN_ANY},
            [SLOT_BLOCKER] = {"blocked_before", COLUMN_ID},
            [SLOT_BLOCKER + 1] = {"blocked_after", COLUMN_ID},
            [SLOT_BLOCKER_PATH] = {"path_before", COLUMN_ID},
            [SLOT_BLOCKER_PATH + 1] = {"path_after", COLUMN_ID},
            [SLOT_RESOURCE] = {"resource_before", COLUMN_ID},
            [SLOT_RESOURCE + 1] = {"resource_after", COLUMN_ID},
            [SLOT_IS_FREE] = {"first_is_free", COLUMN_INTEGER},
            [SLOT_IS_FREE + 1] = {"last_is_free", COLUMN_INTEGER},
        },
    .load = load_slots,
    .state_size = sizeof(Slots),
    .start = start_slots,
    .next = next_slot,
    .cell = slot_cell,
    .max_rows = MAX_LISTED_ROWS,
};

const Family CAPACITY_FAMILY = {
    .functions = {&FREE_SLOTS, &CAPACITY_COMPRESS, &TRACK_ASSIGN, &CAPACITY_REPORT}};
