/* Finds the calls and tracks that links, closures and delays name. */
#include "base/sort.h"
#include "timetable/load/loader.h"

enum { TICKS_PER_ROW = 100, TICKS_PER_CALL = 3 };

static const char *const LINK_KINDS[] = {"connection", "turn", "coupled"};

/* NULL for a train that is cancelled, or unknown and reported. */
static const TimetableTrain *train_in(const TimetableLoader *loader, const Table *table,
                                      const Field *field, uint32_t index) {
    uint32_t name = cell_id(table, field, index);
    uint32_t train = name == NONE ? NONE : loader->train_of_name[name];
    return train == NONE ? NULL : &loader->result->trains[train];
}

/* The train's first call at a station from the call `from` on, or NONE. */
static uint32_t next_call_at(const TimetableLoader *loader, const TimetableTrain *train,
                             uint32_t from, uint32_t station, bool needs_row) {
    const TimetableCall *calls = loader->result->calls;
    uint32_t call = from;
    while (call < train->end &&
           (calls[call].station != station || (needs_row && calls[call].is_inferred)))
        call++;
    bool ok = context_work(loader->context, TICKS_PER_CALL * (uint64_t)(1 + call - from));
    return ok && call < train->end ? call : NONE;
}

/* If there is none, that is a fault. */
static uint32_t first_call_at(const TimetableLoader *loader, const Table *table, const Field *field,
                              uint32_t index, const TimetableTrain *train) {
    uint32_t call = next_call_at(loader, train, train->first, cell_id(table, field, index),
                                 field != &LATE_STATION);
    if (call == NONE)
        CELL_FAULT(table, FAULT_UNKNOWN_ID, index, field,
                   "train %s does not call there" HINT "Correct the train or the station",
                   ids_show(loader->result->train_names, train->name).text);
    return call;
}

/* The lower, the better two calls suit a link: a turn is at the ends of its trains if it can be,
 * and otherwise the shortest wait is meant. */
static int64_t misfit(const Timetable *timetable, const TrainLink *link) {
    const TimetableCall *from = &timetable->calls[link->from], *to = &timetable->calls[link->to];
    int64_t wait = to->departure - (link->kind == LINK_COUPLED ? from->departure : from->arrival);
    bool never_comes =
        link->kind == LINK_COUPLED
            ? from->section == NONE || from->section != to->section
            : link->from == timetable->trains[from->train].first || to->section == NONE;
    bool is_midway = link->kind == LINK_TURN &&
                     (from->section != NONE || link->to != timetable->trains[to->train].first);
    int rank = 4 * never_comes + 2 * is_midway + (wait < 0 && link->kind != LINK_COUPLED);
    return rank * MAX_TIMETABLE_TICKS + (int64_t)magnitude(wait);
}

/* Begins with the first call of each train, and tries the others at that station. */
static bool choose_calls(const TimetableLoader *loader, TrainLink *link) {
    const Timetable *timetable = loader->result;
    const TimetableTrain *from = &timetable->trains[timetable->calls[link->from].train];
    const TimetableTrain *to = &timetable->trains[timetable->calls[link->to].train];
    uint32_t station = timetable->calls[link->from].station, first_to = link->to;
    for (TrainLink other = *link; other.from != NONE;
         other.from = next_call_at(loader, from, other.from + 1, station, true))
        for (other.to = first_to; other.to != NONE;
             other.to = next_call_at(loader, to, other.to + 1, station, true))
            if (misfit(timetable, &other) < misfit(timetable, link))
                *link = other;
    return context_ok(loader->context);
}

/* Without `to_station`, they are coupled for as long as they take one way. */
static bool count_coupled_runs(const TimetableLoader *loader, uint32_t index, TrainLink *link) {
    const Table *table = &loader->tables[TABLE_OF_LINKS];
    const TimetableCall *a = &loader->result->calls[link->from];
    const TimetableCall *b = &loader->result->calls[link->to];
    uint32_t last = cell_id(table, &LINK_TO_STATION, index);
    bool has_ended = false;
    for (; !has_ended && a->section != NONE && a->section == b->section; link->runs++) {
        a++, b++;
        has_ended = a->station == last;
    }
    if (has_ended || (last == NONE && link->runs))
        return context_work(loader->context, TICKS_PER_CALL * (uint64_t)link->runs);
    CELL_FAULT(table, FAULT_DISAGREEING_ROWS, index,
               last == NONE ? &LINK_STATION : &LINK_TO_STATION,
               "the two trains go no further together than %s" HINT
               "Couple them only where they take one way",
               ids_show(loader->result->stations, a->station).text);
    return false;
}

/* A departure that is written before the arrival is of a later run. Coupled runs are the nearest.
 */
static bool set_shift(const TimetableLoader *loader, uint32_t index, TrainLink *link) {
    const Timetable *timetable = loader->result;
    const TimetableCall *from = &timetable->calls[link->from], *to = &timetable->calls[link->to];
    int64_t every = timetable->trains[from->train].every,
            other = timetable->trains[to->train].every;
    if (!every)
        return true;
    if (link->kind != LINK_CONNECTION && every != other) {
        CELL_FAULT(&loader->tables[TABLE_OF_LINKS], FAULT_DISAGREEING_ROWS, index, &LINK_TO_TRAIN,
                   "one of the two trains runs more often than the other" HINT
                   "Write it as several trains with the other's every, and link one of them");
        return false;
    }
    every = common_divisor(every, other);
    if (link->kind == LINK_COUPLED)
        link->shift = every * floor_divide(from->departure - to->departure + every / 2, every);
    else if (to->departure < from->arrival)
        link->shift = -every * floor_divide(to->departure - from->arrival, every);
    return true;
}

static bool read_kind(const Table *table, uint32_t index, TrainLinkKind *kind) {
    Shown buffer;
    Value word = value_trim(cell_as_read(table, &LINK_KIND, index, &buffer));
    for (*kind = LINK_CONNECTION; word.type == VALUE_TEXT && *kind <= LINK_COUPLED; ++*kind)
        if (spells(word.bytes, word.size, LINK_KINDS[*kind]))
            return true;
    if (word.type != VALUE_NULL)
        CELL_FAULT(table, FAULT_BAD_VALUE, index, &LINK_KIND,
                   "this is no kind of link" HINT "Write connection, turn or coupled");
    return false;
}

/* False if the row gives no link: it has a fault, or a train of it is cancelled. */
static bool read_link(const TimetableLoader *loader, uint32_t index, TrainLink *link) {
    const Table *table = &loader->tables[TABLE_OF_LINKS];
    *link = (TrainLink){
        .min_time =
            timetable_duration_ticks(loader->result, table_quantity(table, &LINK_MIN_TIME, index)),
        .break_cost = loader_price(loader, table_quantity(table, &LINK_BREAK_COST, index))};
    if (!read_kind(table, index, &link->kind) || loader->tables[TABLE_OF_CALLS].is_absent)
        return false;
    const TimetableTrain *from = train_in(loader, table, &LINK_FROM_TRAIN, index);
    const TimetableTrain *to = train_in(loader, table, &LINK_TO_TRAIN, index);
    if (!from || !to || cell_id(table, &LINK_STATION, index) == NONE)
        return false;
    if (from == to && (link->kind == LINK_COUPLED || !from->every)) {
        CELL_FAULT(table, FAULT_BAD_VALUE, index, &LINK_TO_TRAIN,
                   "this links a train to itself" HINT "Correct one of the two");
        return false;
    }
    link->from = first_call_at(loader, table, &LINK_STATION, index, from);
    link->to = first_call_at(loader, table, &LINK_STATION, index, to);
    return link->from != NONE && link->to != NONE && choose_calls(loader, link) &&
           (link->kind != LINK_COUPLED || count_coupled_runs(loader, index, link)) &&
           set_shift(loader, index, link);
}

/* Kahn's algorithm, on the runs. Leaves in `waiting`, by call, how many runs that must end before
 * its departure never do. */
static bool order_runs(const TimetableLoader *loader, const Lists *turns_from, uint32_t *waiting) {
    const Timetable *timetable = loader->result;
    uint32_t *ready = pool_alloc(loader->scratch, timetable->call_count, sizeof *ready), count = 0;
    for (uint32_t call = 0; ready && call < timetable->call_count; call++)
        if (!waiting[call])
            ready[count++] = call;
    while (count) {
        uint32_t call = ready[--count];
        if (timetable->calls[call].section == NONE)
            continue;
        List turns = lists_get(turns_from, call + 1);
        if (!--waiting[call + 1])
            ready[count++] = call + 1;
        for (uint32_t i = 0; i < turns.count; i++)
            if (!--waiting[timetable->links.at[turns.at[i]].to])
                ready[count++] = timetable->links.at[turns.at[i]].to;
        if (!context_work(loader->context, TICKS_PER_CALL * (2 + (uint64_t)turns.count)))
            return false;
    }
    return ready != NULL;
}

/* Goes back from a call that never leaves until it comes round, and names two turns on the way. */
static bool report_circle(const TimetableLoader *loader, const uint32_t *waiting,
                          const uint32_t *index_of, uint32_t call) {
    const Timetable *timetable = loader->result;
    const Table *table = &loader->tables[TABLE_OF_LINKS];
    uint32_t *turn_to = pool_indices(loader->scratch, timetable->call_count);
    uint32_t turns[2] = {NONE, NONE};
    for (uint32_t i = 0; turn_to && i < timetable->links.count; i++) {
        const TrainLink *link = &timetable->links.at[i];
        if (link->kind == LINK_TURN && link->from && waiting[link->from - 1] &&
            timetable->calls[link->from - 1].section != NONE)
            turn_to[link->to] = i;
    }
    for (uint64_t step = 0; turn_to && step < 3 * (uint64_t)timetable->call_count; step++) {
        uint32_t turn = turn_to[call];
        if (turn != NONE) {
            turns[1] = turns[0];
            turns[0] = turn;
        }
        call = (turn == NONE ? call : timetable->links.at[turn].from) - 1;
    }
    return turn_to &&
           CELL_FAULT(table, FAULT_DISAGREEING_ROWS, index_of[turns[0]], &LINK_TO_TRAIN,
                      "this turn and that of {row} %u are in a circle, so no train of it "
                      "can be the first" HINT "Remove one of its turns",
                      table_row(table, index_of[turns[1]]));
}

/* With a period, vehicles do go round. */
static bool check_turns(const TimetableLoader *loader, const uint32_t *index_of) {
    const Timetable *timetable = loader->result;
    uint32_t count = timetable->call_count, turn_count = 0;
    for (size_t i = 0; i < timetable->links.count; i++)
        turn_count += timetable->links.at[i].kind == LINK_TURN;
    if (timetable->period || turn_count < 2)
        return true;
    uint32_t *waiting = pool_alloc(loader->scratch, count, sizeof *waiting);
    uint32_t *from = pool_alloc(loader->scratch, timetable->links.count, sizeof *from);
    Lists turns_from = {0};
    if (!waiting || !from)
        return false;
    for (uint32_t call = 0; call < count; call++)
        waiting[call] = call && timetable->calls[call - 1].section != NONE;
    for (size_t i = 0; i < timetable->links.count; i++) {
        const TrainLink *link = &timetable->links.at[i];
        bool follows_run = link->kind == LINK_TURN && link->from &&
                           timetable->calls[link->from - 1].section != NONE;
        from[i] = follows_run ? link->from : count;
        waiting[link->to] += follows_run;
    }
    if (!lists_group(&turns_from, loader->scratch, from, timetable->links.count, count + 1) ||
        !order_runs(loader, &turns_from, waiting))
        return false;
    for (uint32_t call = 0; call < count; call++)
        if (waiting[call])
            return report_circle(loader, waiting, index_of, call);
    return true;
}

static int compare_keys(const int64_t *a, const int64_t *b, size_t count) {
    size_t i = 0;
    while (i + 1 < count && a[i] == b[i])
        i++;
    return order_of(a[i], b[i]);
}

static int compare_links(const void *one, const void *other, const void *data) {
    const TrainLink *a = one, *b = other;
    const int64_t keys[2][6] = {{a->from, a->to, a->kind, a->runs, a->min_time, a->break_cost},
                                {b->from, b->to, b->kind, b->runs, b->min_time, b->break_cost}};
    (void)data;
    return compare_keys(keys[0], keys[1], COUNT_OF(keys[0]));
}

bool loader_add_links(TimetableLoader *loader) {
    const Table *table = &loader->tables[TABLE_OF_LINKS];
    Indices index_of = {0}; /* by link */
    for (uint32_t i = 0; i < table->count; i++) {
        TrainLink link;
        if (read_link(loader, i, &link) && array_push(loader->scratch, &index_of, i))
            (void)array_push(loader->pool, &loader->result->links, link);
        if (!context_ok(loader->context) || !context_work(loader->context, TICKS_PER_ROW))
            return false;
    }
    return check_turns(loader, index_of.at) &&
           sort_by(loader->context, loader->result->links.at, loader->result->links.count,
                   sizeof(TrainLink), compare_links, NULL);
}

/* Whether the calls have all that `reschedule` writes of them. */
static bool is_rescheduled(const Table *calls) {
    return table_has(calls, &CALL_SEQ) && table_has(calls, &CALL_PLATFORM) &&
           table_has(calls, &CALL_TRACK) && table_has(calls, &CALL_STOP) &&
           table_has(calls, &CALL_CANCELLED);
}

static bool close_station(const TimetableLoader *loader, uint32_t index, TrackClosure closure) {
    Timetable *timetable = loader->result;
    const Table *table = &loader->tables[TABLE_OF_CLOSURES];
    Shown buffer;
    Value name = cell_as_read(table, &CLOSURE_TRACK, index, &buffer);
    closure.station = cell_id(table, &CLOSURE_STATION, index);
    closure.platform = name.type == VALUE_NULL
                           ? NONE
                           : loader_find_platform(timetable, closure.station,
                                                  ids_find(timetable->platform_names, name));
    bool is_unknown = name.type != VALUE_NULL && closure.platform == NONE;
    /* Only the old timetable named it, and all its trains have moved to listed platforms. */
    if (is_unknown && timetable->listed_platforms[closure.station] &&
        is_rescheduled(&loader->tables[TABLE_OF_CALLS]))
        return true;
    if (is_unknown)
        return CELL_FAULT(table, FAULT_UNKNOWN_ID, index, &CLOSURE_TRACK,
                          "station %s has no such platform" HINT
                          "List it in a table platforms. For a track of the line, give to_station",
                          ids_show(timetable->stations, closure.station).text);
    return closure.start >= closure.end || array_push(loader->pool, &timetable->closures, closure);
}

/* 0 without one, and NONE if it is no such number. */
static uint32_t closed_track(const Table *table, uint32_t index) {
    Shown buffer;
    Quantity track;
    if (quantity_parse(cell_as_read(table, &CLOSURE_TRACK, index, &buffer), MEASURE_NUMBER,
                       SIGN_POSITIVE, &track) ||
        track.amount.decimals || track.amount.digits > MAX_SECTION_TRACKS)
        return NONE;
    return (uint32_t)track.amount.digits;
}

/* Along a chain of sections, the track has its number in the first. */
static bool close_line(TimetableLoader *loader, uint32_t index, TrackClosure closure) {
    Timetable *timetable = loader->result;
    const Table *table = &loader->tables[TABLE_OF_CLOSURES];
    uint32_t from = cell_id(table, &CLOSURE_STATION, index);
    uint32_t to = cell_id(table, &CLOSURE_TO_STATION, index);
    uint32_t pair = loader_find_chain(loader, from, to, false), track = closed_track(table, index);
    if (pair == NONE)
        return CELL_FAULT(table, FAULT_UNKNOWN_ID, index, &CLOSURE_TO_STATION,
                          "no section leads there from %s, and no train runs straight there" HINT
                          "Name two neighbouring stations, or list the line in a table sections",
                          ids_show(timetable->stations, from).text);
    List chain = lists_get(&loader->chains, pair);
    bool starts_forward = timetable->sections.at[chain_step(chain, from, to, 0)].from == from;
    for (uint32_t i = 0, at = from; i < chain.count; i++) {
        closure.section = chain_step(chain, from, to, i);
        const LineSection *section = &timetable->sections.at[closure.section];
        bool is_forward = section->from == at;
        if (track > section->tracks)
            return CELL_FAULT(table, FAULT_UNKNOWN_ID, index, &CLOSURE_TRACK,
                              "the section from %s to %s has no such track: its last is %u" HINT
                              "Correct it, or leave it empty to close all",
                              ids_show(timetable->stations, section->from).text,
                              ids_show(timetable->stations, section->to).text, section->tracks);
        closure.track =
            !track || is_forward == starts_forward ? track : mirrored_track(track, section->tracks);
        at = is_forward ? section->to : section->from;
        if (closure.start < closure.end && !array_push(loader->pool, &timetable->closures, closure))
            return false;
    }
    return context_work(loader->context, TICKS_PER_CALL * (uint64_t)chain.count);
}

static int compare_closures(const void *one, const void *other, const void *data) {
    const TrackClosure *a = one, *b = other;
    const int64_t keys[2][6] = {{a->start, a->end, a->section, a->track, a->station, a->platform},
                                {b->start, b->end, b->section, b->track, b->station, b->platform}};
    (void)data;
    return compare_keys(keys[0], keys[1], COUNT_OF(keys[0]));
}

bool loader_add_closures(TimetableLoader *loader) {
    const Table *table = &loader->tables[TABLE_OF_CLOSURES];
    for (uint32_t i = 0; !loader->tables[TABLE_OF_CALLS].is_absent && i < table->count; i++) {
        TrackClosure closure = {
            timetable_time_ticks(loader->result, table_quantity(table, &CLOSURE_START, i)),
            timetable_time_ticks(loader->result, table_quantity(table, &CLOSURE_END, i)),
            .section = NONE, .station = NONE, .platform = NONE};
        if (cell_id(table, &CLOSURE_STATION, i) == NONE)
            continue;
        if (!(cell_id(table, &CLOSURE_TO_STATION, i) == NONE ? close_station(loader, i, closure)
                                                             : close_line(loader, i, closure)) ||
            !context_work(loader->context, TICKS_PER_ROW))
            return false;
    }
    return sort_by(loader->context, loader->result->closures.at, loader->result->closures.count,
                   sizeof(TrackClosure), compare_closures, NULL);
}

bool loader_add_delays(TimetableLoader *loader) {
    const Table *table = &loader->tables[TABLE_OF_DELAYS];
    CallTerms *terms = loader->result->terms;
    for (uint32_t i = 0; terms && i < table->count; i++) {
        const TimetableTrain *train = train_in(loader, table, &LATE_TRAIN, i);
        if (!train || cell_id(table, &LATE_STATION, i) == NONE)
            continue;
        uint32_t call = first_call_at(loader, table, &LATE_STATION, i, train);
        int64_t delay =
            timetable_duration_ticks(loader->result, table_quantity(table, &LATE_DELAY, i));
        if (call != NONE)
            terms[call].delay = greatest(terms[call].delay, delay);
        if (!context_ok(loader->context))
            return false;
    }
    return true;
}
