#include "conflict/headway/departures.h"

#include "base/lists.h"
#include "table/keys.h"
#include "table/mixed_parts.h"

static const Field DEPARTURE_TYPE = {"train_type", .refers_to = &HEADWAY_FIRST_TYPE};
static const Field DEPARTURE_TIME = {"time", OF_TIMES};
static const Field DEPARTURE_TRACK = {"track", .need = NEED_ALL_OR_NONE,
                                      .refers_to = &HEADWAY_TRACK};

const Schema DEPARTURES = {"departures", FIELDS(&DEPARTURE_TYPE, &DEPARTURE_TIME, &DEPARTURE_TRACK),
                           .group = &TRAIN_FIELDS, .has_parts = true};

typedef struct {
    Departures *departures;
    Table *table;
    const Table *headways;
    const TableColumn *times, *types, *tracks;
    int64_t period;
    int64_t earliest, phase; /* the earliest tick, and the time that it has on its line */
    int64_t **longest_after; /* by track of the headways; NULL until a line needs it */
    uint32_t *type_of;       /* by type of the table: its id in the headways, or NONE */
} DepartureBuilder;

bool departures_note(const Table *table, const Table *headways, Timescale *scale) {
    return table_note(table, &DEPARTURE_TIME, scale) &&
           table_note(headways, &HEADWAY_HEADWAY, scale);
}

static Context *context_of(const DepartureBuilder *builder) {
    return builder->table->pool->context;
}

/* Dates are reported in the period of the earliest, not in 1970. A reported time may be a headway
 * past the latest, and on a circle a period more. */
static bool set_origin(DepartureBuilder *builder) {
    Departures *departures = builder->departures;
    const Table *table = builder->table;
    const Timescale *scale = &departures->headways.scale;
    int64_t earliest = INT64_MAX, latest = INT64_MIN;
    for (uint32_t i = 0; i < table->count; i++) {
        if (builder->times->tags[i]) { /* or else the reader has reported it */
            earliest = least(earliest, builder->times->digits[i]);
            latest = greatest(latest, builder->times->digits[i]);
        }
    }
    if (earliest > latest)
        return true;
    builder->earliest = departures->origin = earliest;
    if (builder->period) {
        bool is_date = scale->form == FORM_LOCAL || scale->form == FORM_UTC;
        builder->phase = floor_modulo(earliest, builder->period);
        if (!is_date || !checked_add(earliest, -builder->phase, &departures->origin))
            departures->origin = 0;
    }
    Shown first, last;
    if (distance(earliest, latest) <= 2 * MAX_DURATION)
        return context_work(context_of(builder), table->count);
    return table_fault(table, FAULT_LIMIT, NO_ROW, &DEPARTURE_TIME, value_null(),
                       "the times %s and %s are too far apart to be compared in 64 bits" HINT
                       "Correct one of them, or use a larger unit",
                       value_show(timescale_time(scale, earliest, &first)).text,
                       value_show(timescale_time(scale, latest, &last)).text);
}

static const int64_t *longest_after(const DepartureBuilder *builder, uint32_t number) {
    const HeadwayMatrix *matrix = &builder->departures->headways.tracks[number].matrix;
    int64_t **longest = &builder->longest_after[number];
    if (*longest)
        return *longest;
    *longest = pool_zeroed(builder->table->pool, matrix->count, sizeof **longest);
    for (uint32_t i = 0; *longest && i < matrix->count; i++)
        for (uint32_t j = 0; j < matrix->count; j++)
            (*longest)[i] = greatest((*longest)[i], headway_of(matrix, i, j));
    return *longest;
}

/* Headways without tracks are those of every track. NONE if there are none for this one. */
static uint32_t find_headways(const Departures *departures, uint32_t track) {
    const Ids *ids = departures->headways.track_ids;
    if (ids && departures->track_ids)
        return ids_find(ids, departures_track(departures, track));
    return headways_track_count(&departures->headways) == 1 ? 0 : NONE;
}

static bool begin_line(const DepartureBuilder *builder, uint32_t track) {
    Departures *departures = builder->departures;
    Line *line = &departures->lines[track];
    uint32_t number = find_headways(departures, track);
    *line = (Line){pool_alloc(builder->table->pool, line->count, sizeof(Departure)),
                   .period = builder->period};
    if (number == NONE || !line->at)
        return line->at != NULL;
    departures->tracks[track] = &departures->headways.tracks[number];
    line->matrix = &departures->tracks[track]->matrix;
    line->longest_after = longest_after(builder, number);
    return line->longest_after && context_work(context_of(builder), 100);
}

/* NONE for an empty cell, which the reader has reported. */
static uint32_t track_in(const DepartureBuilder *builder, uint32_t row) {
    return builder->departures->track_ids ? builder->tracks->ids[row] : 0;
}

static bool begin_lines(const DepartureBuilder *builder) {
    Departures *departures = builder->departures;
    for (uint32_t row = 0; row < builder->table->count; row++)
        if (track_in(builder, row) != NONE)
            departures->lines[track_in(builder, row)].count++;
    for (uint32_t track = 0; track < departures->track_count; track++)
        if (!begin_line(builder, track))
            return false;
    return true;
}

/* The row of a track's matrix for a type of the table, or NONE. */
static uint32_t place_of_type(const DepartureBuilder *builder, const Track *track, uint32_t type) {
    uint32_t id = builder->type_of[type], count = track->matrix.count;
    if (id < count && track->types[id] == id)
        return id;
    uint32_t place = list_search((List){track->types, count}, id);
    return place < count && track->types[place] == id ? place : NONE;
}

static bool report_no_track(const DepartureBuilder *builder) {
    return table_fault(builder->table, FAULT_MISSING_COLUMN, NO_ROW, &DEPARTURE_TRACK, value_null(),
                       "it names no track, but table %s has headways for %u" HINT
                       "Add a column track, or pass the headways of one track",
                       builder->headways->name.text,
                       headways_track_count(&builder->departures->headways));
}

static bool report_unknown_track(const DepartureBuilder *builder, uint32_t row) {
    return table_fault(
        builder->table, FAULT_UNKNOWN_ID, table_row(builder->table, row), &DEPARTURE_TRACK,
        departures_track(builder->departures, track_in(builder, row)),
        "table %s has no headways for this track" HINT "Add them, or correct the track",
        builder->headways->name.text);
}

static bool report_unknown_type(const DepartureBuilder *builder, uint32_t row, const Track *track) {
    const Headways *headways = &builder->departures->headways;
    Value type = ids_value(builder->types->names, builder->types->ids[row]);
    return table_fault(builder->table, FAULT_UNKNOWN_ID, table_row(builder->table, row),
                       &DEPARTURE_TYPE, type,
                       "%sthe headways of type %s are missing from table %s" HINT
                       "Add them, to and from each type and itself, or correct the type",
                       on_track(headways->track_ids, (uint32_t)(track - headways->tracks)).text,
                       value_show(type).text, builder->headways->name.text);
}

static inline Departure departure_in(const DepartureBuilder *builder, uint32_t row, uint32_t type) {
    const Table *table = builder->table;
    int64_t time = builder->times->digits[row] - builder->earliest + builder->phase;
    int64_t lap = builder->period ? time / builder->period : 0;
    return (Departure){time - lap * builder->period, lap, table->owners[row], type};
}

static bool place_row(const DepartureBuilder *builder, uint32_t row, uint32_t number) {
    const Track *track = builder->departures->tracks[number];
    Line *line = &builder->departures->lines[number];
    if (!track)
        return report_unknown_track(builder, row);
    uint32_t type = place_of_type(builder, track, builder->types->ids[row]);
    if (type == NONE)
        return report_unknown_type(builder, row, track);
    if (!builder->table->faults)
        line->at[line->count++] = departure_in(builder, row, type);
    line->longest = greatest(line->longest, line->longest_after[type]);
    return true;
}

static bool place_rows(const DepartureBuilder *builder) {
    const Departures *departures = builder->departures;
    if (builder->table->count && !departures->track_ids && !departures->tracks[0])
        return report_no_track(builder);
    for (uint32_t row = 0; row < builder->table->count; row++)
        if ((track_in(builder, row) != NONE && !place_row(builder, row, track_in(builder, row))) ||
            !context_work(context_of(builder), 10))
            return false;
    return true;
}

static Departure departure_of(const DepartureBuilder *builder, uint32_t row) {
    const Track *track = builder->departures->tracks[track_in(builder, row)];
    uint32_t type = builder->types->ids[row];
    return departure_in(builder, row, place_of_type(builder, track, type));
}

static Sojourn sojourn_of(const void *data, uint32_t row) {
    const DepartureBuilder *builder = data;
    Departure departure = departure_of(builder, row);
    uint32_t track = track_in(builder, row);
    int64_t longest = builder->departures->lines[track].longest_after[departure.type];
    return (Sojourn){departure.time, departure.time + least(longest, MAX_DURATION), 0, track, row};
}

static bool are_too_close(const void *data, const Sojourn *a, const Sojourn *b) {
    const DepartureBuilder *builder = data;
    const uint32_t *train_of = table_roster(builder->table)->train_of;
    Departure first = departure_of(builder, a->index), second = departure_of(builder, b->index);
    return train_of[first.owner] != train_of[second.owner] &&
           line_too_close(&builder->departures->lines[a->place], &first, &second);
}

static bool check_parts(const DepartureBuilder *builder) {
    ConflictRule rule = {builder->table,  builder->departures->track_count,
                         builder->period, builder,
                         sojourn_of,      are_too_close};
    return mixed_parts_check(&rule, &builder->table->scratch);
}

/* Times are reported up to a headway and a period after the last. */
static bool check_range(const DepartureBuilder *builder, uint32_t track) {
    const Departures *departures = builder->departures;
    const Line *line = &departures->lines[track];
    int64_t end;
    if (!line->count ||
        (line->longest <= MAX_DURATION &&
         checked_add(departures->origin,
                     line->at[line->count - 1].time + line->period + line->longest, &end)))
        return true;
    return table_fault(builder->table, FAULT_LIMIT, NO_ROW, &DEPARTURE_TIME, value_null(),
                       "with the headway %s, the times are past the range of 64 bits" HINT
                       "Count them from a nearer origin, or in a larger unit",
                       value_show(departures_duration(departures, line->longest)).text);
}

static bool allocate(DepartureBuilder *builder) {
    Departures *departures = builder->departures;
    Table *table = builder->table;
    departures->lines = pool_zeroed(table->pool, departures->track_count, sizeof(Line));
    departures->tracks = pool_zeroed(table->pool, departures->track_count, sizeof(const Track *));
    builder->longest_after = pool_zeroed(
        &table->scratch, headways_track_count(&departures->headways), sizeof(int64_t *));
    builder->type_of = keys_match(table, &DEPARTURE_TYPE, builder->headways);
    return context_ok(context_of(builder));
}

bool departures_build(Departures *departures, Table *table, Table *headways, const Timescale *scale,
                      Quantity period) {
    const Ids *track_ids = table_column(table, &DEPARTURE_TRACK)->names;
    *departures = (Departures){table_roster(table), ids_count(track_ids) ? track_ids : NULL,
                               .track_count = (uint32_t)greatest(ids_count(track_ids), 1)};
    DepartureBuilder builder = {departures,
                                table,
                                headways,
                                .times = table_column(table, &DEPARTURE_TIME),
                                .types = table_column(table, &DEPARTURE_TYPE),
                                .tracks = table_column(table, &DEPARTURE_TRACK)};
    if (!headways_build_in_ticks(&departures->headways, headways, scale) ||
        !table_period(table, scale, period, MAX_DURATION, &builder.period) ||
        !table_to_ticks(table, &DEPARTURE_TIME, scale) || !set_origin(&builder) ||
        !allocate(&builder) || !begin_lines(&builder) || !place_rows(&builder) ||
        !check_parts(&builder))
        return false;
    table_release(table); /* makes room for the sorts */
    for (uint32_t track = 0; track < departures->track_count; track++)
        if (!line_sort(&departures->lines[track], context_of(&builder)) ||
            !check_range(&builder, track))
            return false;
    return true;
}

static Roster *create_roster(Pool *pool, const Roster *whole, uint32_t most_paths) {
    Roster *part = pool_alloc(pool, 1, sizeof *part);
    if (!part)
        return NULL;
    *part = (Roster){
        .trains = ids_create(pool),
        .path_names = whole->path_names,
        .paths = pool_alloc(pool, most_paths, sizeof *part->paths),
        .train_of = pool_alloc(pool, most_paths, sizeof *part->train_of),
        .first_path = pool_zeroed(pool, (size_t)most_paths + 1, sizeof *part->first_path),
        .required = pool_alloc(pool, most_paths, sizeof *part->required),
    };
    return context_ok(pool->context) ? part : NULL;
}

/* Paths are added in their order, so trains keep the order of their ids. */
static bool add_path(Roster *part, const Roster *whole, uint32_t path) {
    Value id = roster_train_id(whole, path);
    uint32_t train = ids_add(&part->trains, &id);
    if (train == NONE)
        return false;
    part->paths[part->path_count] = whole->paths[path];
    part->train_of[part->path_count] = train;
    part->first_path[train + 1] = ++part->path_count;
    part->required[train] = whole->required[whole->train_of[path]];
    return true;
}

bool departures_keep_track(Departures *departures, Pool *pool, uint32_t track) {
    const Roster *whole = departures->roster;
    Line line = track == NONE ? (Line){0} : departures->lines[track];
    Roster *part = create_roster(pool, whole, line.count);
    uint32_t *new_path = pool_indices(pool, whole->path_count);
    if (!part || !new_path)
        return false;
    for (uint32_t i = 0; i < line.count; i++)
        new_path[line.at[i].owner] = 0;
    for (uint32_t path = 0; path < whole->path_count; path++) {
        if (new_path[path] == NONE)
            continue;
        new_path[path] = part->path_count;
        if (!add_path(part, whole, path) || !context_work(pool->context, 100))
            return false;
    }
    for (uint32_t i = 0; i < line.count; i++)
        line.at[i].owner = new_path[line.at[i].owner];
    for (uint32_t other = 0; other < departures->track_count; other++)
        if (other != track)
            departures->lines[other].count = 0;
    departures->roster = part;
    pool_free(pool, new_path);
    return true;
}
