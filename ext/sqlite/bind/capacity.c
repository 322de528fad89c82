/* capacity_compress.
 *
 *     SELECT DISTINCT occupancy FROM capacity_compress('line_7', '6:00', '9:00'); */
#include "base/integers.h"
#include "capacity/compress.h"
#include "sqlite/bind/capacity_input.h"

typedef struct {
    CapacityInput plan;
    Compression compression;
} Capacity;

static const void *load(Call *call) {
    Capacity *capacity = pool_alloc(call_pool(call), 1, sizeof *capacity);
    bool ok = capacity && read_capacity_input(call, NULL, &capacity->plan) &&
              require_one_path(call, &capacity->plan.source) &&
              compress(&capacity->compression, call_pool(call), &capacity->plan.source,
                       capacity->plan.window);
    return ok ? capacity : NULL;
}

static bool next(Scan *scan) {
    return scan->index < ((const Capacity *)scan->input)->compression.trains.count;
}

static Value shift_value(const Timescale *scale, int64_t ticks) {
    Value size = timescale_duration(scale, magnitude(ticks));
    if (ticks >= 0)
        return size;
    return size.type == VALUE_REAL ? value_real(-size.real) : value_integer(-size.integer);
}

enum {
    CAPACITY_TRAIN,
    CAPACITY_SHIFT,
    CAPACITY_CRITICAL,
    CAPACITY_OCCUPIED,
    CAPACITY_WINDOW,
    CAPACITY_OCCUPANCY,
    CAPACITY_BEHIND,
    CAPACITY_RESOURCE,
    CAPACITY_REPEAT_AFTER
};

static Value cell(Scan *scan, int column) {
    const Holds *holds = &((const Capacity *)scan->input)->plan.source;
    const Compression *all = &((const Capacity *)scan->input)->compression;
    const CompressedTrain *train = &all->trains.at[scan->index];
    switch (column) {
    case CAPACITY_TRAIN:
        return ids_value(&holds->roster->trains, train->train);
    case CAPACITY_SHIFT:
        return shift_value(&holds->scale, train->shift);
    case CAPACITY_CRITICAL:
        return value_integer(train->is_critical);
    case CAPACITY_OCCUPIED:
        return timescale_duration(&holds->scale, (uint64_t)all->occupied);
    case CAPACITY_WINDOW:
        return timescale_duration(&holds->scale, all->window);
    case CAPACITY_OCCUPANCY:
        return all->window ? value_real((double)all->occupied / (double)all->window) : value_null();
    case CAPACITY_BEHIND:
        return ids_value(&holds->roster->trains, train->behind);
    case CAPACITY_RESOURCE:
        return ids_value(holds->resources, train->resource);
    default:
        return timescale_duration(&holds->scale, (uint64_t)all->repeat_after);
    }
}

const Function CAPACITY_COMPRESS = {
    .name = "capacity_compress",
    .parameters = {&ARG_SOURCE, &ARG_FROM_TIME, &ARG_TO_TIME, CAPACITY_PARAMETERS},
    .columns =
        {
            [CAPACITY_TRAIN] = {"train", COLUMN_ID},
            [CAPACITY_SHIFT] = {"shift", COLUMN_NUMBER},
            [CAPACITY_CRITICAL] = {"critical", COLUMN_INTEGER},
            [CAPACITY_OCCUPIED] = {"occupied", COLUMN_NUMBER},
            [CAPACITY_WINDOW] = {"window", COLUMN_NUMBER},
            [CAPACITY_OCCUPANCY] = {"occupancy", COLUMN_NUMBER},
            [CAPACITY_BEHIND] = {"behind", COLUMN_ID},
            [CAPACITY_RESOURCE] = {"behind_on", COLUMN_ID},
            [CAPACITY_REPEAT_AFTER] = {"repeat_after", COLUMN_NUMBER},
        },
    .load = load,
    .next = next,
    .cell = cell,
};
