#include "sqlite/bind/headway_input.h"

const Parameter ARG_ONLY_TRACK = {"only_track", PARAMETER_GROUP, .example = "'TW-PF'"};
const Parameter ARG_STEP = {"step", PARAMETER_DURATION, "60", .sign = SIGN_POSITIVE};

Headways *read_headways(Call *call, Faults *faults) {
    HeadwayOptions options = {
        .step = call_quantity(call, &ARG_STEP),
        .from_time = call_quantity(call, &ARG_FROM_TIME),
        .to_time = call_quantity(call, &ARG_TO_TIME),
        .unit = call_unit(call),
    };
    Headways *headways = pool_alloc(call_pool(call), 1, sizeof *headways);
    Table table = table_create(&HEADWAYS, call_pool(call));
    table.faults = faults;
    bool ok = headways && call_read(call, &ARG_SOURCE, &table) &&
              headways_build(headways, &table, &options);
    table_release(&table);
    return ok ? headways : NULL;
}

const Tracks *load_tracks(Call *call, int64_t variant) {
    Tracks *tracks = pool_alloc(call_pool(call), 1, sizeof *tracks);
    if (!tracks)
        return NULL;
    *tracks = (Tracks){read_headways(call, NULL), variant};
    return tracks->headways ? tracks : NULL;
}

const Ids *track_groups(const void *input) {
    return ((const Tracks *)input)->headways->track_ids;
}
