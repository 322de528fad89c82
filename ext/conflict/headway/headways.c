#include "conflict/headway/headways.h"

#include <stdio.h>

#include "base/lists.h"
#include "base/sort.h"

const Field HEADWAY_FIRST_TYPE = {.name = "first_type"};
static const Field HEADWAY_SECOND_TYPE = {"second_type", .refers_to = &HEADWAY_FIRST_TYPE,
                                          .may_be_new = true};
const Field HEADWAY_HEADWAY = {"headway", OF_DURATIONS}; /* place_row() checks the sign */
const Field HEADWAY_TRACK = {"track", .need = NEED_ALL_OR_NONE};

const Schema HEADWAYS = {"headways", FIELDS(&HEADWAY_FIRST_TYPE, &HEADWAY_SECOND_TYPE,
                                            &HEADWAY_HEADWAY, &HEADWAY_TRACK)};

/* A few hundred rows can leave a million pairs missing. Past this many, they are only counted. */
enum { MAX_MISSING_LISTED = 1000 };

/* What it takes to build one track after another. */
typedef struct {
    Headways *headways;
    Table *table;
    uint32_t number;  /* of the track */
    List rows;        /* of the track */
    Indices types;    /* the ids that its rows name */
    uint32_t *place;  /* by id: the place in `types`, or NONE */
    uint32_t *row_of; /* by pair of types: the row that gives its headway, or NONE */
} HeadwayBuilder;

OnTrack on_track(const Ids *track_ids, uint32_t track) {
    OnTrack on = {""};
    if (track_ids)
        (void)snprintf(on.text, sizeof on.text, "on track %s, ", ids_show(track_ids, track).text);
    return on;
}

/* Two places in a track's types. */
typedef struct {
    uint32_t first, second;
} TypePair;

static uint32_t *row_of_pair(const HeadwayBuilder *builder, TypePair pair) {
    return &builder->row_of[pair.first * builder->types.count + pair.second];
}

static size_t pair_count(const HeadwayBuilder *builder) {
    return builder->types.count * builder->types.count;
}

/* A headway as a message names it. */
typedef struct {
    char text[3 * sizeof(Shown) + 64];
} PairName;

static PairName name_pair(const HeadwayBuilder *builder, TypePair pair) {
    const Ids *ids = builder->headways->type_ids;
    const Indices *types = &builder->types;
    PairName name;
    (void)snprintf(name.text, sizeof name.text, "%sthe headway from type %s to type %s",
                   on_track(builder->headways->track_ids, builder->number).text,
                   ids_show(ids, types->at[pair.first]).text,
                   ids_show(ids, types->at[pair.second]).text);
    return name;
}

static bool note_type(HeadwayBuilder *builder, const Field *field, uint32_t row) {
    uint32_t id = table_column(builder->table, field)->ids[row];
    if (builder->place[id] != NONE)
        return true;
    builder->place[id] = 0;
    return array_push(&builder->table->scratch, &builder->types, id);
}

static bool gather_types(HeadwayBuilder *builder) {
    Context *context = builder->table->pool->context;
    Indices *types = &builder->types;
    while (types->count)
        builder->place[types->at[--types->count]] = NONE;
    for (uint32_t i = 0; i < builder->rows.count; i++)
        if (!note_type(builder, &HEADWAY_FIRST_TYPE, builder->rows.at[i]) ||
            !note_type(builder, &HEADWAY_SECOND_TYPE, builder->rows.at[i]) ||
            !context_work(context, 5))
            return false;
    if (!sort_indices(context, types->at, types->count))
        return false;
    for (uint32_t i = 0; i < types->count; i++)
        builder->place[types->at[i]] = i;
    return true;
}

static Quantity headway_in(const HeadwayBuilder *builder, uint32_t row) {
    return table_quantity(builder->table, &HEADWAY_HEADWAY, row);
}

/* 0 for a faulty cell. A headway too small for the scale rounds up like any other. */
static int64_t ticks_in(const HeadwayBuilder *builder, uint32_t row) {
    Quantity headway = headway_in(builder, row);
    return headway.amount.digits > 0
               ? greatest(timescale_ticks(&builder->headways->scale, headway), 1)
               : 0;
}

static bool report_not_positive(const HeadwayBuilder *builder, uint32_t row, TypePair pair) {
    Shown buffer;
    return table_fault(builder->table, FAULT_BAD_VALUE, table_row(builder->table, row),
                       &HEADWAY_HEADWAY, quantity_to_value(headway_in(builder, row), &buffer),
                       "%s must be above 0, as two trains never depart at one time" HINT
                       "Give a positive value",
                       name_pair(builder, pair).text);
}

static bool report_second_value(const HeadwayBuilder *builder, uint32_t row, TypePair pair) {
    Shown buffer;
    uint32_t earlier = *row_of_pair(builder, pair);
    return table_fault(
        builder->table, FAULT_DISAGREEING_ROWS, table_row(builder->table, row), &HEADWAY_HEADWAY,
        quantity_to_value(headway_in(builder, row), &buffer),
        "%s is already %s in {row} %u" HINT "Keep one of the two rows%s",
        name_pair(builder, pair).text, quantity_show(headway_in(builder, earlier)).text,
        table_row(builder->table, earlier),
        builder->headways->track_ids ? "" : ", or tell them apart by a column track");
}

static bool place_row(HeadwayBuilder *builder, uint32_t row) {
    const Table *table = builder->table;
    TypePair pair = {builder->place[table_column(table, &HEADWAY_FIRST_TYPE)->ids[row]],
                     builder->place[table_column(table, &HEADWAY_SECOND_TYPE)->ids[row]]};
    uint32_t *known = row_of_pair(builder, pair);
    if (*known == NONE || !ticks_in(builder, *known))
        *known = row;
    int64_t ticks = ticks_in(builder, row);
    if (!ticks) /* the reader has reported a cell that it could not read */
        return headway_in(builder, row).form == FORM_NONE ||
               report_not_positive(builder, row, pair);
    return *known == row || ticks == ticks_in(builder, *known) ||
           report_second_value(builder, row, pair);
}

static bool place_rows(HeadwayBuilder *builder) {
    Pool *scratch = &builder->table->scratch;
    pool_free(scratch, builder->row_of);
    builder->row_of = pool_indices(scratch, pair_count(builder));
    if (!builder->row_of)
        return false;
    for (uint32_t i = 0; i < builder->rows.count; i++)
        if (!place_row(builder, builder->rows.at[i]) || !context_work(scratch->context, 30))
            return false;
    return context_work(scratch->context, 2 * pair_count(builder));
}

static bool report_missing(const HeadwayBuilder *builder, TypePair pair) {
    return table_fault(builder->table, FAULT_MISSING_ROW, NO_ROW, &HEADWAY_HEADWAY, value_null(),
                       "%s is missing" HINT "Add a row for it: each ordered pair of a track's "
                       "types needs one, and so does each type with itself",
                       name_pair(builder, pair).text);
}

static bool check_all_pairs_given(const HeadwayBuilder *builder) {
    uint32_t missing = 0;
    for (TypePair pair = {0}; pair.first < builder->types.count; pair.first++)
        for (pair.second = 0; pair.second < builder->types.count; pair.second++)
            if (*row_of_pair(builder, pair) == NONE && ++missing <= MAX_MISSING_LISTED &&
                !report_missing(builder, pair))
                return false;
    return missing <= MAX_MISSING_LISTED ||
           table_fault(builder->table, FAULT_MISSING_ROW, NO_ROW, &HEADWAY_HEADWAY, value_null(),
                       "%s%u more headways are missing" HINT "Add a row for each pair of types",
                       on_track(builder->headways->track_ids, builder->number).text,
                       missing - MAX_MISSING_LISTED);
}

static bool fill_track(const HeadwayBuilder *builder, Track *track) {
    Pool *pool = builder->table->pool;
    track->matrix.count = (uint32_t)builder->types.count;
    track->step = 1;
    track->given = track->matrix.steps =
        pool_alloc(pool, pair_count(builder), sizeof *track->given);
    track->types = pool_alloc(pool, builder->types.count, sizeof *track->types);
    if (!track->matrix.steps || !track->types)
        return false;
    for (size_t i = 0; i < builder->types.count; i++)
        track->types[i] = builder->types.at[i];
    for (size_t pair = 0; pair < pair_count(builder); pair++)
        track->matrix.steps[pair] = ticks_in(builder, builder->row_of[pair]);
    return true;
}

static size_t faults_so_far(const Table *table) {
    return table->faults ? table->faults->list.count : 0;
}

static bool build_track(HeadwayBuilder *builder) {
    Headways *headways = builder->headways;
    const Table *table = builder->table;
    if (!gather_types(builder))
        return false;
    if (builder->types.count > MAX_TYPES)
        return table_fault(table, FAULT_LIMIT, NO_ROW, NO_FIELD, value_null(),
                           "%sthere are %zu train types, and the limit is 1,000" HINT
                           "Give trains that run alike one type",
                           on_track(headways->track_ids, builder->number).text,
                           builder->types.count);
    if (!place_rows(builder) || !check_all_pairs_given(builder))
        return false;
    return faults_so_far(table) || fill_track(builder, &headways->tracks[builder->number]);
}

/* Rows without a track go into one more list after those of the tracks. It is the only list if no
 * row has a track; otherwise the reader has reported its rows. */
static bool group_rows(Lists *rows, Table *table) {
    const TableColumn *column = table_column(table, &HEADWAY_TRACK);
    uint32_t count = ids_count(column->names);
    uint32_t *keys = pool_alloc(&table->scratch, table->count, sizeof *keys);
    if (!keys)
        return false;
    for (uint32_t i = 0; i < table->count; i++)
        keys[i] = count && column->ids[i] != NONE ? column->ids[i] : count;
    return lists_group(rows, &table->scratch, keys, table->count, count + 1);
}

bool headways_build_in_ticks(Headways *headways, Table *table, const Timescale *scale) {
    const Ids *track_ids = table_column(table, &HEADWAY_TRACK)->names;
    uint32_t count = (uint32_t)greatest(ids_count(track_ids), 1);
    *headways = (Headways){
        .track_ids = ids_count(track_ids) ? track_ids : NULL,
        .type_ids = table_column(table, &HEADWAY_FIRST_TYPE)->names,
        .tracks = pool_zeroed(table->pool, count, sizeof(Track)),
        .scale = *scale,
    };
    HeadwayBuilder builder = {.headways = headways, .table = table};
    builder.place = pool_indices(&table->scratch, ids_count(headways->type_ids));
    Lists rows = {0};
    if (!headways->tracks || !builder.place || !group_rows(&rows, table))
        return false;
    for (; builder.number < count; builder.number++) {
        builder.rows = lists_get(&rows, builder.number);
        if (!build_track(&builder))
            return false;
    }
    return true;
}
