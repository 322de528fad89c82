/* Puts each train's rows in order, and makes calls of them and of the stations that it passes. */
#include "base/sort.h"
#include "timetable/load/loader.h"
#include "value/time_text.h"

enum { TICKS_PER_CALL = 25 };

/* Most stations are left for one of two others, so these are remembered. */
typedef struct {
    uint32_t to[2], pair[2];
} RecentChains;

typedef struct {
    TimetableLoader *loader;
    Timetable *timetable;
    const Table *table;
    const TableColumn *arrival, *departure, *seq, *stop, *min_run, *min_dwell, *delay_cost;
    const uint32_t *stations, *tracks;
    uint8_t *track_numbers; /* by id of the column; 0 if it is no such number */
    RecentChains *recent;   /* by station */
    ARRAY(TimetableCall) calls;
    ARRAY(CallTerms) terms;
    ARRAY(Value) seqs;
    int64_t usual_delay_cost;
    bool is_plain, has_parts;
} CallBuilder;

/* amount * part / whole, rounded down or to the nearest, for a part of at most the whole. */
static int64_t share_of(int64_t amount, int64_t part, int64_t whole, bool to_nearest) {
    if (!whole)
        return 0;
    if (are_narrow(amount, part, 0, 0))
        return (amount * part + (to_nearest ? whole / 2 : 0)) / whole;
    Ratio share = wide_divide(wide_product(amount, part), wide_product(whole, 1));
    return share.whole + (to_nearest && share.rest >= share.per - share.rest);
}

static inline bool is_given(const TableColumn *column, uint32_t index) {
    return column->tags && column->tags[index];
}

/* The row has a time, if only the other one. */
static inline int64_t time_in(const CallBuilder *builder, const TableColumn *column,
                              const TableColumn *other, uint32_t index) {
    column = is_given(column, index) ? column : other;
    return builder->is_plain
               ? column->digits[index] - builder->timetable->origin
               : timetable_time_ticks(builder->timetable, column_quantity(column, index));
}

static inline int64_t arrival_in(const CallBuilder *builder, uint32_t index) {
    return time_in(builder, builder->arrival, builder->departure, index);
}

static inline int64_t departure_in(const CallBuilder *builder, uint32_t index) {
    return time_in(builder, builder->departure, builder->arrival, index);
}

static Shown show_train(const CallBuilder *builder, uint32_t index) {
    return ids_show(builder->timetable->train_names, cell_id(builder->table, &CALL_TRAIN, index));
}

static const char *midnight_hint(const CallBuilder *builder) {
    return builder->table->time_form == FORM_CLOCK ? ". Past midnight, count on from 24:00" : "";
}

/* A cell that could not be read looks empty, and has been reported. */
static bool has_fault(const Table *table, uint32_t index, size_t read_faults) {
    int64_t row = table_shown_row(table, table_row(table, index));
    uint32_t end = read_faults ? search_by_key(table->faults->list.at, (uint32_t)read_faults,
                                               sizeof(Fault), row)
                               : 0;
    return end && table->faults->list.at[end - 1].row == row;
}

/* Where faults are collected, this leaves out the rows that cannot be used. */
static bool keep_timed_rows(const CallBuilder *builder, List *rows, size_t read_faults) {
    uint32_t kept = 0;
    for (uint32_t i = 0; i < rows->count; i++) {
        uint32_t index = rows->at[i];
        if (is_given(builder->arrival, index) || is_given(builder->departure, index)) {
            rows->at[kept] = index;
            kept += builder->stations[index] != NONE;
        } else if (!has_fault(builder->table, index, read_faults) &&
                   !CELL_FAULT(builder->table, FAULT_MISSING_VALUE, index, &CALL_DEPARTURE,
                               "the call has no arrival and no departure" HINT
                               "Give one, or leave the row out if the train passes here")) {
            return false;
        }
    }
    rows->count = kept;
    return true;
}

static inline int order_by_time(const CallBuilder *builder, uint32_t a, uint32_t b) {
    int order = order_of(arrival_in(builder, a), arrival_in(builder, b));
    return order ? order : order_of(departure_in(builder, a), departure_in(builder, b));
}

static inline int order_by_seq(const CallBuilder *builder, uint32_t a, uint32_t b) {
    const TableColumn *seq = builder->seq;
    return seq->tags[a] == seq->tags[b]
               ? order_of(seq->digits[a], seq->digits[b])
               : decimal_compare(column_quantity(seq, a).amount, column_quantity(seq, b).amount);
}

static int compare_times(const void *a, const void *b, const void *builder) {
    return order_by_time(builder, *(const uint32_t *)a, *(const uint32_t *)b);
}

static int compare_seqs(const void *a, const void *b, const void *builder) {
    return order_by_seq(builder, *(const uint32_t *)a, *(const uint32_t *)b);
}

static bool sort_by_seq(const CallBuilder *builder, List rows) {
    const Table *table = builder->table;
    uint32_t rising = 1;
    while (rising < rows.count && order_by_seq(builder, rows.at[rising - 1], rows.at[rising]) < 0)
        rising++;
    if (rising >= rows.count)
        return true;
    if (!sort_by(table->pool->context, rows.at, rows.count, sizeof *rows.at, compare_seqs, builder))
        return false;
    for (uint32_t i = 1; i < rows.count; i++)
        if (!order_by_seq(builder, rows.at[i - 1], rows.at[i]) &&
            !CELL_FAULT(table, FAULT_DISAGREEING_ROWS, rows.at[i], &CALL_SEQ,
                        "train %s has this seq in {row} %u too" HINT
                        "Number its calls apart, or give each of its journeys an id of its own",
                        show_train(builder, rows.at[i]).text, table_row(table, rows.at[i - 1])))
            return false;
    return true;
}

/* Sorted by the clock, a train that passes midnight would start at its end. This is the place of
 * its true start, or NONE. */
static uint32_t find_midnight(const CallBuilder *builder, List rows) {
    const Timescale *scale = &builder->timetable->scale;
    int64_t half_day = timescale_ticks(scale, (Quantity){{SECONDS_PER_DAY / 2, 0}, FORM_CLOCK});
    if (scale->form != FORM_CLOCK || !half_day ||
        departure_in(builder, rows.at[rows.count - 1]) + builder->timetable->origin >= 2 * half_day)
        return NONE;
    for (uint32_t i = 1; i < rows.count; i++)
        if (arrival_in(builder, rows.at[i]) - departure_in(builder, rows.at[i - 1]) > half_day)
            return i;
    return NONE;
}

static bool report_midnight(const CallBuilder *builder, uint32_t early, uint32_t late) {
    return CELL_FAULT(builder->table, FAULT_END_BEFORE_START, early, &CALL_STATION,
                      "by the clock, train %s is here over 12 hours before {row} %u, so it "
                      "seems to pass midnight" HINT
                      "Count on from 24:00, or number the calls in a column seq",
                      show_train(builder, late).text, table_row(builder->table, late));
}

/* Whether the first row alone lacks an arrival, and the last alone a departure. */
static bool has_plain_ends(const CallBuilder *builder, List rows) {
    for (uint32_t i = 0; i < rows.count; i++)
        if (is_given(builder->arrival, rows.at[i]) == (i == 0) ||
            is_given(builder->departure, rows.at[i]) == (i == rows.count - 1))
            return false;
    return true;
}

/* Sorting must not move a train's plain ends: a wrong time would give it another way. */
static bool check_ends(const CallBuilder *builder, List sorted, uint32_t first, uint32_t last) {
    bool starts = sorted.at[0] == first;
    if (starts && sorted.at[sorted.count - 1] == last)
        return true;
    return CELL_FAULT(builder->table, FAULT_END_BEFORE_START, starts ? last : first,
                      starts ? &CALL_ARRIVAL : &CALL_DEPARTURE,
                      "train %s %s here, but is %s in {row} %u" HINT "Correct one of the times%s",
                      show_train(builder, first).text, starts ? "ends" : "starts",
                      starts ? "later" : "earlier",
                      table_row(builder->table, sorted.at[starts ? sorted.count - 1 : 0]),
                      midnight_hint(builder));
}

static bool sort_by_time(const CallBuilder *builder, List rows) {
    uint32_t rising = 1;
    while (rising < rows.count && order_by_time(builder, rows.at[rising - 1], rows.at[rising]) <= 0)
        rising++;
    if (rising >= rows.count)
        return true;
    uint32_t first = rows.at[0], last = rows.at[rows.count - 1];
    bool has_ends = has_plain_ends(builder, rows);
    if (!sort_by(builder->loader->context, rows.at, rows.count, sizeof *rows.at, compare_times,
                 builder))
        return false;
    uint32_t late = find_midnight(builder, rows);
    return late != NONE ? report_midnight(builder, rows.at[late - 1], rows.at[late])
                        : !has_ends || check_ends(builder, rows, first, last);
}

static bool sort_rows(const CallBuilder *builder, List rows) {
    uint32_t numbered = 0, lacking = NONE;
    for (uint32_t i = 0; builder->seq->tags && i < rows.count; i++) {
        numbered += builder->seq->tags[rows.at[i]] != 0;
        lacking = builder->seq->tags[rows.at[i]] ? lacking : rows.at[i];
    }
    if (numbered && numbered == rows.count)
        return sort_by_seq(builder, rows);
    return (!numbered ||
            CELL_FAULT(builder->table, FAULT_MISSING_VALUE, lacking, &CALL_SEQ,
                       "the seq is missing, though other rows of train %s have one" HINT
                       "Fill it in",
                       show_train(builder, lacking).text)) &&
           sort_by_time(builder, rows);
}

static bool cells_agree(const CallBuilder *builder, const TableColumn *column, uint32_t a,
                        uint32_t b) {
    if (column->ids)
        return column->ids[a] == column->ids[b];
    Quantity one = column_quantity(column, a), other = column_quantity(column, b);
    return quantity_equal(one, other) || (column->field == &CALL_EVERY &&
                                          timetable_duration_ticks(builder->timetable, one) ==
                                              timetable_duration_ticks(builder->timetable, other));
}

/* The first of a train's rows that has the field, or NONE. The others must agree or be empty. */
static uint32_t agreed_row(const CallBuilder *builder, const Field *field, List rows) {
    const TableColumn *column = table_column(builder->table, field);
    uint32_t first = NONE;
    for (uint32_t i = 0; column->source != NONE && i < rows.count; i++) {
        uint32_t index = rows.at[i];
        if (column->ids ? column->ids[index] == NONE : !column->tags[index])
            continue;
        if (first == NONE)
            first = index;
        else if (!cells_agree(builder, column, first, index) &&
                 !CELL_FAULT(builder->table, FAULT_DISAGREEING_ROWS, index, field,
                             "train %s has another value in {row} %u" HINT
                             "It is one for the whole train: give it once, or the same in each row",
                             show_train(builder, index).text, table_row(builder->table, first)))
            break;
    }
    return first;
}

static Quantity train_quantity(const CallBuilder *builder, const Field *field, List rows) {
    uint32_t index = agreed_row(builder, field, rows);
    return index == NONE ? tagged(0, 0) : table_quantity(builder->table, field, index);
}

static TimetableTrain describe_train(const CallBuilder *builder, uint32_t name, List rows) {
    const Timetable *timetable = builder->timetable;
    uint32_t typed = agreed_row(builder, &CALL_TRAIN_TYPE, rows);
    Quantity every = train_quantity(builder, &CALL_EVERY, rows);
    TimetableTrain train = {
        .first = (uint32_t)builder->calls.count,
        .name = name,
        .type = typed == NONE ? NONE : cell_id(builder->table, &CALL_TRAIN_TYPE, typed),
        .every = timetable->period};
    train.cancel_cost =
        loader_price(builder->loader, train_quantity(builder, &CALL_CANCEL_COST, rows));
    train.is_fixed = train_quantity(builder, &CALL_FIXED, rows).amount.digits != 0;
    if (timetable->period && every.form != FORM_NONE)
        train.every = greatest(1, timetable_duration_ticks(timetable, every));
    return train;
}

static inline uint32_t find_chain(CallBuilder *builder, uint32_t from, uint32_t to) {
    RecentChains *recent = &builder->recent[from];
    if (recent->to[0] == to || recent->to[1] == to)
        return recent->pair[recent->to[1] == to];
    uint32_t pair = loader_find_chain(builder->loader, from, to, true);
    *recent = (RecentChains){{to, recent->to[0]}, {pair, recent->pair[0]}};
    return pair;
}

static inline void set_run(const Timetable *timetable, TimetableCall *call, uint32_t section) {
    const LineSection *line = &timetable->sections.at[section];
    call->section = section;
    call->is_forward = line->from == call->station;
    call->track = call->is_forward || line->tracks == 1 ? 1 : 2;
}

static bool name_track(const CallBuilder *builder, TimetableCall *call, uint32_t index) {
    const Timetable *timetable = builder->timetable;
    const LineSection *section = &timetable->sections.at[call->section];
    uint8_t track = builder->track_numbers[builder->tracks[index]];
    if (!track || track > section->tracks)
        return CELL_FAULT(builder->table, FAULT_BAD_VALUE, index, &CALL_TRACK,
                          "the section from %s to %s has no such track: its last is %u" HINT
                          "Give its tracks in a table sections. If this is a track in the station, "
                          "add {columns =} 'platform = track, track = '",
                          ids_show(timetable->stations, section->from).text,
                          ids_show(timetable->stations, section->to).text, section->tracks);
    call->track = track;
    call->names_track = true;
    return true;
}

/* A named track holds for as long as the line has as many tracks. */
static void continue_track(const Timetable *timetable, const TimetableCall *before,
                           TimetableCall *call) {
    uint32_t tracks = timetable->sections.at[call->section].tracks;
    if (!before->names_track || timetable->sections.at[before->section].tracks != tracks)
        return;
    call->names_track = true;
    call->track = before->is_forward == call->is_forward
                      ? before->track
                      : (uint8_t)mirrored_track(before->track, tracks);
}

/* Adds the stations between the latest call and the next. There is room for them. */
static void add_passing_points(CallBuilder *builder, List chain, const TimetableCall *next) {
    const Timetable *timetable = builder->timetable;
    const TimetableCall *first = &builder->calls.at[builder->calls.count - 1];
    int64_t length = 0, covered = 0;
    for (uint32_t i = 0; i < chain.count; i++)
        length += timetable->sections.at[chain.at[i]].length;
    for (uint32_t i = 1; i < chain.count; i++) {
        TimetableCall *call = &builder->calls.at[builder->calls.count++];
        const LineSection *behind = &timetable->sections.at[call[-1].section];
        covered += behind->length;
        int64_t time =
            first->departure + share_of(next->arrival - first->departure, covered, length, true);
        *call = (TimetableCall){time,
                                time,
                                first->train,
                                call[-1].is_forward ? behind->to : behind->from,
                                NONE,
                                .row = first->row,
                                .is_inferred = true};
        set_run(timetable, call, chain_step(chain, first->station, next->station, i));
        continue_track(timetable, call - 1, call);
    }
}

/* Leads the latest call, which is of the row `index`, on to the next, and makes room for that. */
static inline bool add_run(CallBuilder *builder, uint32_t index, const TimetableCall *next) {
    uint32_t from = builder->stations[index], pair = find_chain(builder, from, next->station);
    if (pair == NONE)
        return false;
    List chain = lists_get(&builder->loader->chains, pair);
    if (!array_reserve(builder->loader->pool, &builder->calls, builder->calls.count + chain.count))
        return false;
    TimetableCall *call = &builder->calls.at[builder->calls.count - 1];
    set_run(builder->timetable, call, chain_step(chain, from, next->station, 0));
    if (builder->tracks && builder->tracks[index] != NONE && !name_track(builder, call, index))
        return false;
    if (chain.count == 1)
        return true;
    add_passing_points(builder, chain, next);
    return context_work(builder->loader->context, TICKS_PER_CALL * (uint64_t)chain.count);
}

/* For a time that is before `earlier`, which is in the row `before`. With a period, it is in a
 * later one. */
static bool move_past(const CallBuilder *builder, const TimetableTrain *train, uint32_t before,
                      uint32_t index, int64_t earlier, int64_t *time) {
    const Table *table = builder->table;
    const Field *field =
        before == index || !is_given(builder->arrival, index) ? &CALL_DEPARTURE : &CALL_ARRIVAL;
    Shown buffer;
    if (train->every) {
        *time = earlier + floor_modulo(*time - earlier, train->every);
        if (*time < MAX_TIMETABLE_TICKS)
            return true;
        *time = earlier;
        return CELL_FAULT(table, FAULT_LIMIT, index, field,
                          "in its period, this is more than 2^56 steps after the first time" HINT
                          "Use a coarser unit");
    }
    *time = earlier;
    Shown shown = value_show(timetable_time(builder->timetable, earlier, &buffer));
    if (before == index)
        return CELL_FAULT(table, FAULT_END_BEFORE_START, index, field,
                          "this is before its arrival %s" HINT "Correct one of them%s", shown.text,
                          midnight_hint(builder));
    return CELL_FAULT(table, FAULT_END_BEFORE_START, index, field,
                      "train %s leaves the call before, in {row} %u, only at %s" HINT
                      "Correct one of them%s",
                      show_train(builder, index).text, table_row(table, before), shown.text,
                      midnight_hint(builder));
}

static int64_t given_or(const CallBuilder *builder, const TableColumn *column, uint32_t index,
                        int64_t usual) {
    return is_given(column, index)
               ? timetable_duration_ticks(builder->timetable, column_quantity(column, index))
               : usual;
}

/* Spreads what a run may gain, or must lose, over its sections, by their planned times. */
static void spread_min_run(CallBuilder *builder, size_t first, uint32_t index) {
    const TimetableCall *calls = builder->calls.at;
    size_t last = builder->calls.count - 1;
    Decimal recovery = builder->loader->options->recovery.amount;
    int64_t start = calls[first].departure, planned = calls[last].arrival - start;
    int64_t gain = share_of(planned, recovery.digits, POWERS_OF_TEN[recovery.decimals], false);
    int64_t min_run = given_or(builder, builder->min_run, index, planned - gain), spread = 0;
    for (size_t i = first + 1; i <= last; i++) {
        int64_t upto =
            i == last ? min_run : share_of(min_run, calls[i].arrival - start, planned, false);
        builder->terms.at[i] = (CallTerms){.min_run = upto - spread};
        spread = upto;
    }
}

static bool add_seqs(CallBuilder *builder, uint32_t index) {
    if (!builder->seq->tags)
        return true;
    while (builder->seqs.count < builder->calls.count)
        if (!array_push(builder->loader->pool, &builder->seqs, value_null()))
            return false;
    if (is_given(builder->seq, index))
        builder->seqs.at[builder->seqs.count - 1] =
            decimal_to_value(column_quantity(builder->seq, index).amount);
    return true;
}

/* For the latest call, which is of the row `index`, and the passing points before it. */
static bool add_terms(CallBuilder *builder, uint32_t index, bool is_first) {
    size_t known = builder->terms.count, count = builder->calls.count;
    if (!array_reserve(builder->loader->pool, &builder->terms, count))
        return false;
    const TimetableCall *call = &builder->calls.at[count - 1];
    CallTerms *terms = &builder->terms.at[count - 1];
    *terms = (CallTerms){0};
    builder->terms.count = count;
    if (!is_first)
        spread_min_run(builder, known - 1, index);
    terms->min_dwell =
        given_or(builder, builder->min_dwell, index, call->departure - call->arrival);
    if (!is_first && call->stops)
        terms->delay_cost = is_given(builder->delay_cost, index)
                                ? loader_price_per_tick(builder->loader,
                                                        column_quantity(builder->delay_cost, index))
                                : builder->usual_delay_cost;
    return add_seqs(builder, index);
}

static bool add_calls(CallBuilder *builder, const TimetableTrain *train, List rows) {
    const TimetableLoader *loader = builder->loader;
    int64_t left = 0;
    if (!array_reserve(loader->pool, &builder->calls, builder->calls.count + 1))
        return false;
    for (uint32_t i = 0; i < rows.count; i++) {
        uint32_t index = rows.at[i];
        TimetableCall call = {
            arrival_in(builder, index),
            departure_in(builder, index),
            builder->timetable->train_count,
            builder->stations[index],
            loader->platform_of_row ? loader->platform_of_row[index] : NONE,
            NONE,
            builder->table->skipped.count ? table_row(builder->table, index) : index + 1,
            .stops = !is_given(builder->stop, index) || builder->stop->digits[index]};
        bool is_instant = call.departure == call.arrival;
        if (call.arrival < left &&
            !move_past(builder, train, rows.at[i - 1], index, left, &call.arrival))
            return false;
        call.departure = is_instant ? call.arrival : call.departure;
        if ((call.departure < call.arrival &&
             !move_past(builder, train, index, index, call.arrival, &call.departure)) ||
            (i && !add_run(builder, rows.at[i - 1], &call)))
            return false;
        builder->calls.at[builder->calls.count++] = call;
        left = call.departure;
        if ((!loader->options->skips_terms && !add_terms(builder, index, i == 0)) ||
            !context_work(loader->context, TICKS_PER_CALL))
            return false;
    }
    return true;
}

/* The rows of two days would be put in order as if they were one journey. */
static bool check_one_part(const CallBuilder *builder, List rows) {
    const Table *table = builder->table;
    for (int part = 0; builder->has_parts && part < PART_COLUMN_COUNT; part++) {
        const TableColumn *column = &table->part_columns[part];
        uint32_t first = NONE;
        for (uint32_t i = 0; mixed_parts_differ_in(table, column) && i < rows.count; i++) {
            uint32_t index = rows.at[i];
            if (column->ids[index] == NONE)
                continue;
            first = first == NONE ? index : first;
            if (column->ids[index] != column->ids[first])
                return mixed_parts_report(table, column, (RowPair){index, first});
        }
    }
    return true;
}

static bool add_train(CallBuilder *builder, uint32_t name, List rows, size_t read_faults) {
    Timetable *timetable = builder->timetable;
    if (train_quantity(builder, &CALL_CANCELLED, rows).amount.digits ||
        !keep_timed_rows(builder, &rows, read_faults) || !rows.count)
        return context_work(builder->loader->context, rows.count) &&
               context_ok(builder->loader->context);
    TimetableTrain train = describe_train(builder, name, rows);
    if (!context_ok(builder->loader->context) || !check_one_part(builder, rows) ||
        !sort_rows(builder, rows) || !add_calls(builder, &train, rows))
        return false;
    train.end = (uint32_t)builder->calls.count;
    builder->loader->train_of_name[name] = timetable->train_count;
    timetable->trains[timetable->train_count++] = train;
    return true;
}

static bool number_tracks(CallBuilder *builder) {
    const Ids *names = table_column(builder->table, &CALL_TRACK)->names;
    builder->track_numbers = pool_zeroed(builder->loader->scratch, ids_count(names), 1);
    for (uint8_t track = 1; builder->track_numbers && track <= MAX_SECTION_TRACKS; track++) {
        uint32_t id = builder->tracks ? ids_find(names, value_integer(track)) : NONE;
        if (id != NONE)
            builder->track_numbers[id] = track;
    }
    return builder->track_numbers != NULL;
}

/* Where faults are collected, rows without a train get a list after the last. */
static bool group_rows(const CallBuilder *builder, Lists *rows) {
    const Table *table = builder->table;
    uint32_t *trains = table_column(table, &CALL_TRAIN)->ids;
    uint32_t count = ids_count(builder->timetable->train_names);
    for (uint32_t i = 0; table->faults && i < table->count; i++)
        trains[i] = trains[i] == NONE ? count : trains[i];
    return lists_group(rows, builder->loader->scratch, trains, table->count, count + 1);
}

bool loader_add_trains(TimetableLoader *loader) {
    Timetable *timetable = loader->result;
    const Table *table = &loader->tables[TABLE_OF_CALLS];
    uint32_t names = ids_count(timetable->train_names);
    Lists rows = {0};
    CallBuilder builder = {
        loader,
        timetable,
        table,
        table_column(table, &CALL_ARRIVAL),
        table_column(table, &CALL_DEPARTURE),
        table_column(table, &CALL_SEQ),
        table_column(table, &CALL_STOP),
        table_column(table, &CALL_MIN_RUN),
        table_column(table, &CALL_MIN_DWELL),
        table_column(table, &CALL_DELAY_COST),
        table_column(table, &CALL_STATION)->ids,
        table_column(table, &CALL_TRACK)->ids,
        .recent = pool_alloc(loader->scratch, ids_count(timetable->stations), sizeof(RecentChains)),
        .usual_delay_cost = POWERS_OF_TEN[loader->cost_decimals],
        .is_plain = timescale_is_plain(&timetable->scale),
        .has_parts = !table->is_absent && mixed_parts_differ(table)};
    timetable->trains = pool_alloc(loader->pool, names, sizeof *timetable->trains);
    loader->train_of_name = pool_indices(loader->scratch, names);
    if (!context_ok(loader->context) || !number_tracks(&builder) || !group_rows(&builder, &rows) ||
        !array_reserve(loader->pool, &builder.calls, (size_t)table->count + 1) ||
        (table->faults && !faults_sort(table->faults)))
        return false;
    for (uint32_t i = 0; i < ids_count(timetable->stations); i++)
        builder.recent[i] = (RecentChains){{NONE, NONE}, {NONE, NONE}};
    size_t read_faults = table->faults ? table->faults->list.count : 0;
    for (uint32_t name = 0; name < names; name++)
        if (!add_train(&builder, name, lists_get(&rows, name), read_faults))
            return false;
    timetable->calls = builder.calls.at;
    timetable->terms = builder.terms.at;
    timetable->seqs = builder.seqs.at;
    timetable->call_count = (uint32_t)builder.calls.count;
    return true;
}
