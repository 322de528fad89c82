#include "conflict/separation/lines.h"

#include "base/sort.h"

static const Field *const MEASURED[] = {&THREAD_LENGTH, &THREAD_FROM_POS, &THREAD_TO_POS,
                                        &THREAD_DISTANCE};

static bool fix_ruler(Timescale *ruler, Table *table, Quantity distance) {
    timescale_note(ruler, distance);
    for (size_t i = 0; i < COUNT_OF(MEASURED); i++)
        if (!table_note(table, MEASURED[i], ruler))
            return false;
    if (!timescale_fix(ruler, &(Context){0})) {
        table_fault(table, FAULT_LIMIT, NO_ROW, NO_FIELD, value_null(),
                    "64 bits cannot hold %s in steps as fine as those of %s" HINT
                    "Round the lengths, positions and distances",
                    quantity_show(ruler->extent.largest_number).text,
                    quantity_show(ruler->extent.finest).text);
        return false;
    }
    for (size_t i = 0; i < COUNT_OF(MEASURED); i++)
        if (!table_to_ticks(table, MEASURED[i], ruler))
            return false;
    return true;
}

static inline int64_t ticks_or(const TableColumn *column, uint32_t index, int64_t if_empty) {
    return column->tags && column->tags[index] ? column->digits[index] : if_empty;
}

/* A track while the rows are read, with the first of its rows that has a length. */
typedef struct {
    LineTrack track;
    uint32_t number, first_row;
} Draft;

typedef struct {
    Threads *threads;
    Table *table;
    Interner keys;
    ARRAY(Draft) drafts;
} LineFinder;

/* The row's lane, by the number of its draft. NONE on failure. */
static uint32_t draft_lane(LineFinder *finder, uint32_t index) {
    const ThreadColumns *columns = &finder->threads->columns;
    uint32_t from = columns->from->ids[index];
    uint32_t to = columns->to->ids[index];
    LineTrack track = {from < to ? from : to, from < to ? to : from,
                       columns->track->ids ? columns->track->ids[index] : NONE};
    uint32_t number = intern(&finder->keys, (const char *)&track, sizeof track);
    if (number == NONE ||
        (number == finder->drafts.count &&
         !array_push(&finder->table->scratch, &finder->drafts, (Draft){track, number, NONE})))
        return NONE;
    Draft *draft = &finder->drafts.at[number];
    if (draft->first_row == NONE && columns->length->tags[index])
        draft->first_row = index;
    return 2 * number + (from > to);
}

static int compare_lines(const LineTrack *a, const LineTrack *b) {
    int order = order_of(a->lower_station, b->lower_station);
    return order ? order : order_of(a->upper_station, b->upper_station);
}

/* The track without a name comes first, as NULL does. */
static int compare_drafts(const void *left, const void *right, const void *data) {
    const LineTrack *a = &((const Draft *)left)->track, *b = &((const Draft *)right)->track;
    int order = compare_lines(a, b);
    (void)data;
    return order ? order : order_of(a->name + 1U, b->name + 1U);
}

/* Gives all the tracks of a line the first row among them. */
static void share_first_rows(Draft *drafts, size_t count) {
    for (size_t begin = 0, end; begin < count; begin = end) {
        uint32_t first_row = NONE;
        for (end = begin; end < count && !compare_lines(&drafts[begin].track, &drafts[end].track);
             end++)
            first_row = (uint32_t)least(first_row, drafts[end].first_row);
        for (size_t i = begin; i < end; i++)
            drafts[i].first_row = first_row;
    }
}

static bool number_tracks(LineFinder *finder, uint32_t *lanes) {
    Table *table = finder->table;
    Draft *drafts = finder->drafts.at;
    uint32_t count = finder->threads->track_count = (uint32_t)finder->drafts.count;
    LineTrack *tracks = finder->threads->tracks = pool_alloc(table->pool, count, sizeof *tracks);
    uint32_t *new_number = pool_alloc(&table->scratch, count, sizeof *new_number);
    int64_t *lengths = finder->threads->lengths = pool_zeroed(table->pool, count, sizeof *lengths);
    if (!tracks || !new_number || !lengths ||
        !sort_by(table->pool->context, drafts, count, sizeof *drafts, compare_drafts, NULL))
        return false;
    share_first_rows(drafts, count);
    for (uint32_t track = 0; track < count; track++) {
        tracks[track] = drafts[track].track;
        if (drafts[track].first_row != NONE)
            lengths[track] = finder->threads->columns.length->digits[drafts[track].first_row];
        new_number[drafts[track].number] = track;
    }
    for (uint32_t i = 0; i < table->count; i++)
        lanes[i] = 2 * new_number[lanes[i] / 2] + lanes[i] % 2;
    return true;
}

static Value measure(const LineFinder *finder, int64_t ticks) {
    return timescale_duration(&finder->threads->ruler, (uint64_t)ticks);
}

static bool check_line(const LineFinder *finder, uint32_t index, const Draft *draft) {
    const Table *table = finder->table;
    const ThreadColumns *columns = &finder->threads->columns;
    const Ids *stations = finder->threads->stations;
    const LineTrack *track = &draft->track;
    if (track->lower_station == track->upper_station)
        return table_fault(
            table, FAULT_BAD_VALUE, table_row(table, index), &THREAD_TO_STATION,
            ids_value(stations, track->upper_station),
            "this is the from_station too" HINT
            "Name the two ends of the line; a train that stands on it has from_pos = to_pos");
    if (!columns->length->tags[index])
        return true;
    const int64_t *lengths = columns->length->digits;
    if (lengths[index] >= MOTION_LIMIT)
        return table_fault(table, FAULT_LIMIT, table_row(table, index), &THREAD_LENGTH,
                           measure(finder, lengths[index]),
                           "this is too long to be counted exactly" HINT
                           "Use a larger unit, or fewer decimals");
    return lengths[index] == lengths[draft->first_row] ||
           table_fault(
               table, FAULT_DISAGREEING_ROWS, table_row(table, index), &THREAD_LENGTH,
               measure(finder, lengths[index]),
               "{row} %u gives the line between %s and %s the length %s" HINT
               "Give all its rows one length; a run over a part of it has from_pos and to_pos",
               table_row(table, draft->first_row), ids_show(stations, track->lower_station).text,
               ids_show(stations, track->upper_station).text,
               value_show(measure(finder, lengths[draft->first_row])).text);
}

static bool check_part(const LineFinder *finder, uint32_t index) {
    const Table *table = finder->table;
    const ThreadColumns *columns = &finder->threads->columns;
    int64_t length = ticks_or(columns->length, index, INT64_MAX);
    int64_t from = ticks_or(columns->from_pos, index, 0);
    int64_t to = ticks_or(columns->to_pos, index, length);
    if (from > length || to > length)
        return table_fault(table, FAULT_BAD_VALUE, table_row(table, index),
                           to > length ? &THREAD_TO_POS : &THREAD_FROM_POS,
                           measure(finder, to > length ? to : from),
                           "this is past the end of the line, whose length is %s" HINT
                           "Count positions from the from_station, in the unit of the length",
                           value_show(measure(finder, length)).text);
    return from <= to || table_fault(table, FAULT_END_BEFORE_START, table_row(table, index),
                                     &THREAD_TO_POS, measure(finder, to),
                                     "this is before its from_pos %s" HINT
                                     "Name the stations in the direction of travel, and count both "
                                     "positions from the from_station",
                                     value_show(measure(finder, from)).text);
}

uint32_t *lines_find(Threads *threads, Table *table, Quantity distance) {
    Context *context = table->pool->context;
    LineFinder finder = {threads, table, .keys.pool = &table->scratch};
    uint32_t *lanes = pool_alloc(&table->scratch, table->count, sizeof *lanes);
    if (!lanes || !array_reserve(&table->scratch, &finder.drafts, 1) ||
        !fix_ruler(&threads->ruler, table, distance))
        return NULL;
    for (uint32_t i = 0; i < table->count; i++) {
        lanes[i] = draft_lane(&finder, i);
        if (lanes[i] == NONE || !context_work(context, 30))
            return NULL;
    }
    if (!number_tracks(&finder, lanes))
        return NULL;
    for (uint32_t i = 0; i < table->count; i++)
        if (!check_line(&finder, i, &finder.drafts.at[lanes[i] / 2]) || !check_part(&finder, i) ||
            !context_work(context, 10))
            return NULL;
    return lanes;
}

Leg lines_place(const ThreadColumns *columns, uint32_t index, uint32_t lane,
                int64_t default_distance) {
    int64_t length = columns->length->digits[index];
    Leg leg = {
        .motion.from = ticks_or(columns->from_pos, index, 0),
        .motion.to = ticks_or(columns->to_pos, index, length),
        .distance = least(ticks_or(columns->distance, index, default_distance), length),
        .lane = lane,
    };
    if (leg_is_backward(&leg)) {
        leg.motion.from = length - leg.motion.from;
        leg.motion.to = length - leg.motion.to;
    }
    return leg;
}
