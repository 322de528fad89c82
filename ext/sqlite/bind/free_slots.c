/* free_slots.
 *
 *     SELECT first_start, last_start FROM free_slots('freight', 'allocations', '6:00', '9:00'); */
#include "capacity/path_insertion.h"
#include "sqlite/bind/capacity_input.h"

static const Parameter ARG_REQUEST = {"request", PARAMETER_TABLE, .example = "'my_request'"};

typedef struct {
    CapacityInput plan;
    PathInsertion insertion;
} SlotInput;

static const void *load(Call *call) {
    SlotInput *request = pool_alloc(call_pool(call), 1, sizeof *request);
    bool ok = request && read_capacity_input(call, &ARG_REQUEST, &request->plan) &&
              insertion_create(&request->insertion, call_pool(call), &request->plan.source,
                               &request->plan.request);
    return ok ? request : NULL;
}

static bool start(Scan *scan) {
    const SlotInput *request = scan->input;
    slots_start(scan->state, scan->pool, &request->insertion, request->plan.window);
    return true;
}

static bool next(Scan *scan) {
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

static Value cell(Scan *scan, int column) {
    const Slots *slots = scan->state;
    const Roster *roster = slots->insertion->request->roster;
    if (column == SLOT_TRAIN)
        return roster_train_id(roster, slots->next_path - 1);
    if (column == SLOT_PATH)
        return roster_path_id(roster, slots->next_path - 1);
    return end_cell(scan, column % 2 ? &slots->last : &slots->first, column - column % 2);
}

const Function FREE_SLOTS = {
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
    .load = load,
    .state_size = sizeof(Slots),
    .start = start,
    .next = next,
    .cell = cell,
    .max_rows = MAX_LISTED_ROWS,
};
