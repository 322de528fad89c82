#include "timetable/roster.h"

#include <stdio.h>

#define MAX_WEIGHT INT64_C(1000000000000)

PathName roster_show_path(const Roster *roster, uint32_t path) {
    PathName name;
    Value id = roster_path_id(roster, path);
    bool is_named = id.type != VALUE_NULL;
    (void)snprintf(name.text, sizeof name.text, "train %s%s%s",
                   value_show(roster_train_id(roster, path)).text, is_named ? ", path " : "",
                   is_named ? value_show(id).text : "");
    return name;
}

const char *weight_from_decimal(Decimal number, int64_t *weight) {
    if (decimal_rescale(number, WEIGHT_DECIMALS, weight) && *weight <= MAX_WEIGHT * DEFAULT_WEIGHT)
        return NULL;
    return "a weight is at most 1000000000000" HINT "Scale the weights down";
}

void roster_note_delays(const Roster *roster, Timescale *scale) {
    for (uint32_t path = 0; roster->max_delay && path < roster->path_count; path++)
        timescale_note(scale, roster->max_delay[path]);
}

int64_t *roster_create_starts(const Roster *roster, Pool *pool) {
    int64_t *starts = pool_alloc(pool, roster_train_count(roster), sizeof *starts);
    for (uint32_t train = 0; starts && train < roster_train_count(roster); train++)
        starts[train] = INT64_MAX;
    return starts;
}
