/* reschedule against brute force, from the rules in docs/reference/reschedule.md.
 *
 *     reschedule_oracle FIRST LAST
 *
 * It tries every set of cancelled trains and broken links, every platform and track, and both
 * orders of any two trains that meet. It prints a line for each seed that goes wrong, and then how
 * many had a delay, no timetable, a past, and a cancelled train. For a single seed it prints the
 * tables. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "small_lines.h"

int sqlite3_rail_init(sqlite3 *db, char **error, const sqlite3_api_routines *api);

enum { NO_PLAN = 1000000, MOST_EVENTS = 2 * MOST_CALLS, MOST_ARCS = 2000, ROOM_FOR_ALL = 0 };

/* Event 2c is the arrival of call c, and 2c + 1 its departure. A place is held from an event. */
typedef struct {
    char status[16];
    int objective, bound;
    int time[MOST_EVENTS], place[MOST_EVENTS];
    bool is_cancelled[MOST_TRAINS], names_a_place[MOST_CALLS];
} Answer;

typedef struct {
    int from, to, gap;
    bool orders; /* also within an instant */
} Precedence;

typedef struct {
    const SmallLine *line;
    const Answer *past; /* before `now` */
    int now, best;
    unsigned cancelled, broken;
    int leader[MOST_EVENTS]; /* of the events that take one place together */
    int place[MOST_EVENTS];  /* by leader, or ABSENT while it is open */
    int earliest[MOST_EVENTS], latest[MOST_EVENTS];
    bool is_ordered[MOST_EVENTS][MOST_EVENTS];
    Precedence arcs[MOST_ARCS];
    int arc_count;
} BruteForce;

static int or_else(int value, int usual) {
    return value == ABSENT ? usual : value;
}

static int planned_time(const SmallLine *line, int event) {
    return event % 2 ? line->calls[event / 2].departure : line->calls[event / 2].arrival;
}

static int earliest_time(const SmallLine *line, int event) {
    return planned_time(line, event) + (event % 2 ? line->calls[event / 2].delay : 0);
}

/* Since the train's event before, or ABSENT. */
static int least_gap(const SmallLine *line, int event) {
    const SmallCall *call = &line->calls[event / 2];
    if (event % 2)
        return or_else(call->min_dwell, call->departure - call->arrival);
    return call->is_first ? ABSENT
                          : or_else(call->min_run,
                                    (call->arrival - call[-1].departure) / (line->recovers + 1));
}

static int delay_price(const SmallLine *line, int index, int arrival) {
    const SmallCall *call = &line->calls[index];
    return call->is_first || !call->stops
               ? 0
               : or_else(call->delay_cost, 1) * (arrival - call->arrival);
}

static bool runs(const BruteForce *b, int event) {
    return !(b->cancelled >> b->line->calls[event / 2].train & 1);
}

static bool takes_place(const BruteForce *b, int event) {
    return runs(b, event) && b->leader[event] == event &&
           !(event % 2 && b->line->calls[event / 2].is_last);
}

static void add_arc(BruteForce *b, int from, int to, int gap, bool orders) {
    b->arcs[b->arc_count++] = (Precedence){from, to, gap, orders};
}

/* Bellman and Ford, for the times and for the ranks within an instant. */
static bool find_times(const BruteForce *b, int *time) {
    int count = 2 * b->line->call_count, rank[MOST_EVENTS] = {0};
    memcpy(time, b->earliest, sizeof b->earliest);
    for (int round = 0, changes = 1; changes; round++) {
        if (round > count)
            return false;
        changes = 0;
        for (const Precedence *arc = b->arcs; arc < b->arcs + b->arc_count; arc++) {
            if (time[arc->to] < time[arc->from] + arc->gap && ++changes)
                time[arc->to] = time[arc->from] + arc->gap;
            if (arc->orders && rank[arc->to] <= rank[arc->from] && ++changes)
                rank[arc->to] = rank[arc->from] + 1;
        }
    }
    for (int event = 0; event < count; event++)
        if (runs(b, event) && time[event] > b->latest[event])
            return false;
    return true;
}

static bool is_forward(const BruteForce *b, int event) {
    return b->line->calls[event / 2].station < b->line->calls[event / 2 + 1].station;
}

static int where(const BruteForce *b, int event) {
    const SmallCall *call = &b->line->calls[event / 2];
    return event % 2 ? section_of(call) : call->station;
}

/* Adds what it takes for one to be ahead of the other. */
static void put_ahead(BruteForce *b, int ahead, int behind) {
    const SmallLine *line = b->line;
    if (ahead % 2 && is_forward(b, ahead) == is_forward(b, behind)) {
        add_arc(b, ahead, behind, line->at[where(b, ahead)].headway, true);
        add_arc(b, ahead + 1, behind + 1, line->at[where(b, ahead)].headway, true);
        return;
    }
    for (int x = ahead; x < 2 * line->call_count; x += 2)
        for (int y = behind; b->leader[x] == ahead && y < 2 * line->call_count; y += 2)
            if (b->leader[y] == behind && (ahead % 2 == 0 || (x == ahead && y == behind)))
                add_arc(b, x + 1, y, line->clearance, true);
}

static bool is_clearly_ahead(BruteForce *b, const int *time, int ahead, int behind) {
    int first = b->arc_count;
    bool is_clear = true;
    put_ahead(b, ahead, behind);
    for (const Precedence *arc = b->arcs + first; arc < b->arcs + b->arc_count; arc++)
        is_clear &= time[arc->to] > time[arc->from] + arc->gap;
    b->arc_count = first;
    return is_clear;
}

static bool share_place(const BruteForce *b, int x, int y) {
    return x % 2 == y % 2 && takes_place(b, x) && takes_place(b, y) && b->place[x] > ROOM_FOR_ALL &&
           b->place[x] == b->place[y] && where(b, x) == where(b, y) &&
           b->line->calls[x / 2].train != b->line->calls[y / 2].train;
}

static void find_span(const BruteForce *b, const int *time, int leader, int *start, int *end) {
    *start = NO_PLAN;
    *end = -NO_PLAN;
    for (int x = leader; x < 2 * b->line->call_count; x += 2) {
        if (b->leader[x] != leader)
            continue;
        *start = time[x] < *start ? time[x] : *start;
        *end = time[x + 1] > *end ? time[x + 1] : *end;
    }
}

static const SmallClosure *closure_met(const BruteForce *b, const int *time, int event) {
    int start, end;
    if (!takes_place(b, event) || b->place[event] == ABSENT)
        return NULL;
    find_span(b, time, event, &start, &end);
    for (int i = 0; i < b->line->closure_count; i++) {
        const SmallClosure *c = &b->line->closures[i];
        if (c->is_on_line == event % 2 && c->station == where(b, event) && start < c->end &&
            end > c->start && (c->track == ABSENT || c->track == b->place[event]))
            return c;
    }
    return NULL;
}

static int track_price(const BruteForce *b, int event, int track) {
    const SmallCall *call = &b->line->calls[event / 2];
    int tracks = b->line->at[where(b, event)].tracks;
    if (track < 1 || track > tracks)
        return NO_PLAN;
    if (tracks == 1 || track % 2 == is_forward(b, event))
        return 0;
    return or_else(b->line->at[where(b, event)].wrong_track_cost,
                   track == call->track ? 0 : NO_PLAN);
}

static int platform_price(const BruteForce *b, int leader, int platform) {
    const SmallLine *line = b->line;
    int listed = line->at[where(b, leader)].listed_platforms, price = 0;
    int kept = ROOM_FOR_ALL, since = NO_PLAN;
    bool is_named = false;
    for (int x = leader; x < 2 * line->call_count; x += 2) {
        const SmallCall *call = &line->calls[x / 2];
        if (b->leader[x] != leader || call->platform == ABSENT)
            continue;
        int arrival = line->train[call->train].is_fixed ? -1 : call->arrival;
        kept = arrival < since ? call->platform : kept;
        since = arrival < since ? arrival : since;
        is_named |= call->platform == platform;
        price += call->platform == platform ? 0 : line->platform_cost;
    }
    bool is_allowed = listed ? is_named || (platform >= 1 && platform <= listed) : platform == kept;
    return is_allowed ? price : NO_PLAN;
}

static int place_price(const BruteForce *b, int leader, int place) {
    for (int x = leader; x < 2 * b->line->call_count; x += 2) {
        const SmallCall *call = &b->line->calls[x / 2];
        int named = x % 2 ? call->track : call->platform;
        bool has_choice = x % 2 || b->line->at[call->station].listed_platforms;
        if (b->leader[x] == leader &&
            ((b->line->train[call->train].is_fixed && or_else(named, place) != place) ||
             (has_choice && (x == leader || x % 2 == 0) && b->past->time[x] < b->now &&
              b->past->place[x] != place)))
            return NO_PLAN;
    }
    return (leader % 2 ? track_price : platform_price)(b, leader, place);
}

static int delay_prices(const BruteForce *b, const int *time) {
    int sum = 0;
    for (int event = 0; event < 2 * b->line->call_count; event += 2)
        sum += runs(b, event) ? delay_price(b->line, event / 2, time[event]) : 0;
    return sum;
}

/* NOLINTBEGIN(misc-no-recursion) */
static void search(BruteForce *b, int paid);

static void try_both_orders(BruteForce *b, int paid, int x, int y) {
    int arc_count = b->arc_count;
    b->is_ordered[x][y] = true;
    for (int side = 0; side < 2; side++) {
        put_ahead(b, side ? x : y, side ? y : x);
        search(b, paid);
        b->arc_count = arc_count;
    }
    b->is_ordered[x][y] = false;
}

/* Times only rise, so what meets a closure can only come after it. */
static void try_after_closure(BruteForce *b, int paid, int event, const SmallClosure *closure) {
    int earliest[MOST_EVENTS];
    memcpy(earliest, b->earliest, sizeof earliest);
    for (int x = event; x < 2 * b->line->call_count; x += 2)
        if (b->leader[x] == event && b->earliest[x] < closure->end)
            b->earliest[x] = closure->end;
    search(b, paid);
    memcpy(b->earliest, earliest, sizeof earliest);
}

static void search(BruteForce *b, int paid) {
    int time[MOST_EVENTS], count = 2 * b->line->call_count, open = ABSENT;
    if (paid >= b->best || !find_times(b, time) || paid + delay_prices(b, time) >= b->best)
        return;
    for (int x = 0; x < count; x++) {
        const SmallClosure *closure = closure_met(b, time, x);
        if (closure) {
            try_after_closure(b, paid, x, closure);
            return;
        }
        for (int y = 0; y < x; y++) {
            if (share_place(b, x, y) && !b->is_ordered[x][y] && !is_clearly_ahead(b, time, x, y) &&
                !is_clearly_ahead(b, time, y, x)) {
                try_both_orders(b, paid, x, y);
                return;
            }
        }
        if (takes_place(b, x) && b->place[x] == ABSENT && (open == ABSENT || time[x] < time[open]))
            open = x;
    }
    if (open == ABSENT) {
        b->best = paid + delay_prices(b, time);
        return;
    }
    for (b->place[open] = 0; b->place[open] <= 3; b->place[open]++)
        search(b, paid + place_price(b, open, b->place[open]));
    b->place[open] = ABSENT;
}
/* NOLINTEND(misc-no-recursion) */

static void join(BruteForce *b, int x, int y) {
    int low = b->leader[x] < b->leader[y] ? b->leader[x] : b->leader[y];
    int high = b->leader[x] + b->leader[y] - low;
    for (int event = 0; event < MOST_EVENTS; event++)
        b->leader[event] = b->leader[event] == high ? low : b->leader[event];
}

static void keep_link(BruteForce *b, const SmallLink *link) {
    if (link->kind != COUPLED)
        add_arc(b, 2 * link->from, 2 * link->to + 1, link->min_time, false);
    for (int i = 0; link->kind != CONNECTION && i <= 2 * link->runs; i++) {
        join(b, 2 * link->from + i, 2 * link->to + i);
        if (i) {
            add_arc(b, 2 * link->from + i, 2 * link->to + i, 0, false);
            add_arc(b, 2 * link->to + i, 2 * link->from + i, 0, false);
        }
    }
}

/* Returns the prices of the cancelled trains and the broken links. */
static int set_up(BruteForce *b) {
    const SmallLine *line = b->line;
    int paid = b->arc_count = 0;
    for (int event = 0; event < 2 * line->call_count; event++) {
        int then = b->past->time[event], floor = then < b->now ? then : b->now;
        b->leader[event] = event;
        b->place[event] = ABSENT;
        b->earliest[event] =
            floor > earliest_time(line, event) ? floor : earliest_time(line, event);
        b->latest[event] = then < b->now ? then : NO_PLAN;
        if (line->train[line->calls[event / 2].train].is_fixed)
            b->latest[event] = planned_time(line, event);
        if (least_gap(line, event) != ABSENT)
            add_arc(b, event - 1, event, least_gap(line, event), true);
        paid += !runs(b, event) && then < b->now ? NO_PLAN : 0;
    }
    for (int train = 0; train < line->trains; train++)
        paid += b->cancelled >> train & 1 ? or_else(line->train[train].cancel_cost, NO_PLAN) : 0;
    for (int i = 0; i < line->link_count; i++) {
        const SmallLink *link = &line->links[i];
        if (b->broken >> i & 1)
            paid += or_else(link->break_cost, NO_PLAN);
        else if (runs(b, 2 * link->from) && runs(b, 2 * link->to))
            keep_link(b, link);
    }
    return paid;
}

static int optimum(const SmallLine *line, const Answer *past, int now) {
    static BruteForce b;
    b = (BruteForce){line, past, now, .best = NO_PLAN};
    for (b.cancelled = 0; b.cancelled < 1U << line->trains; b.cancelled++)
        for (b.broken = 0; b.broken < 1U << line->link_count; b.broken++)
            search(&b, set_up(&b));
    return b.best;
}

/* The cost of the planned order at the places of an answer. ABSENT if a tie leaves the order open.
 */
static int cost_in_order(const SmallLine *line, const Answer *kept) {
    static BruteForce b;
    int planned[MOST_EVENTS], count = 2 * line->call_count, paid = 0;
    b = (BruteForce){line, kept, 0, .best = NO_PLAN};
    set_up(&b);
    for (int x = 0; x < count; x++) {
        planned[x] = planned_time(line, x);
        b.place[x] = kept->place[x];
        paid += takes_place(&b, x) ? place_price(&b, x, b.place[x]) : 0;
    }
    for (int x = 0; x < count; x++) {
        for (int y = 0; y < x; y++) {
            int start[2], end[2];
            if (!share_place(&b, x, y))
                continue;
            find_span(&b, planned, x, &start[0], &end[0]);
            find_span(&b, planned, y, &start[1], &end[1]);
            int order = start[0] != start[1] ? start[0] - start[1] : end[0] - end[1];
            if (!order)
                return ABSENT;
            put_ahead(&b, order < 0 ? x : y, order < 0 ? y : x);
            b.is_ordered[x][y] = true;
        }
    }
    search(&b, paid);
    return b.best;
}

/* The extension */

static sqlite3 *db;
static uint64_t seed;

static bool require(bool holds, const char *what, int got, int wanted) {
    if (!holds)
        printf("seed %llu: %s: %d, not %d\n", (unsigned long long)seed, what, got, wanted);
    return holds;
}

static int cell_or(sqlite3_stmt *row, int column, int if_null) {
    return sqlite3_column_type(row, column) == SQLITE_NULL ? if_null
                                                           : sqlite3_column_int(row, column);
}

static bool ask(Answer *answer, const SmallLine *line, const char *more) {
    char *sql = sqlite3_mprintf(
        "DELETE FROM result; INSERT INTO result SELECT * FROM reschedule WHERE clearance = %d"
        " AND platform_cost = %d AND recovery = %s %s",
        line->clearance, line->platform_cost, line->recovers ? "0.5" : "0", more);
    int code = sqlite3_exec(db, sql, NULL, NULL, NULL);
    bool ok = require(code == SQLITE_OK, sqlite3_errmsg(db), code, SQLITE_OK);
    sqlite3_free(sql);
    sqlite3_stmt *row = NULL;
    sqlite3_prepare_v2(db,
                       "SELECT status, objective, lower_bound, arrival, departure, platform, track,"
                       " cancelled, waits_on NOT NULL FROM result ORDER BY train, seq",
                       -1, &row, NULL);
    *answer = (Answer){.objective = NO_PLAN};
    for (int call = 0; ok && sqlite3_step(row) == SQLITE_ROW; call++) {
        sqlite3_snprintf(sizeof answer->status, answer->status, "%s", sqlite3_column_text(row, 0));
        answer->objective = cell_or(row, 1, NO_PLAN);
        answer->bound = cell_or(row, 2, NO_PLAN);
        for (int i = 0; i < 2; i++) {
            answer->time[2 * call + i] = cell_or(row, 3 + i, 0);
            answer->place[2 * call + i] = cell_or(row, 5 + i, ROOM_FOR_ALL);
        }
        answer->is_cancelled[line->calls[call].train] = cell_or(row, 7, 0);
        answer->names_a_place[call] = cell_or(row, 8, 0);
    }
    sqlite3_finalize(row);
    return ok;
}

/* No time is too early, and a train that is later than it has to be says why. */
static void check_times(const SmallLine *line, const Answer *answer, const Answer *past, int now) {
    for (int event = 0; answer->objective < NO_PLAN && event < 2 * line->call_count; event++) {
        const SmallCall *call = &line->calls[event / 2];
        int time = answer->time[event], own = earliest_time(line, event);
        if (answer->is_cancelled[call->train])
            continue;
        if (least_gap(line, event) != ABSENT &&
            answer->time[event - 1] + least_gap(line, event) > own)
            own = answer->time[event - 1] + least_gap(line, event);
        require(time >= own, "a time", time, own);
        require(past->time[event] < now ? time == past->time[event] : time >= now, "the past", time,
                past->time[event]);
        bool is_explained = answer->names_a_place[event / 2] ||
                            (!call->is_first && answer->names_a_place[event / 2 - 1]);
        require(time == own || is_explained || now || (call->is_first && event % 2 == 0),
                "a wait without a cause", time, own);
    }
}

static void check_answer(const SmallLine *line, const Answer *answer, const Answer *kept, int now) {
    int best = optimum(line, kept, now), count = 2 * line->call_count;
    require(answer->objective == best, now ? "the objective, with now" : "the objective",
            answer->objective, best);
    require(!strcmp(answer->status, best < NO_PLAN ? "optimal" : "infeasible"), answer->status,
            answer->bound, best);
    require(kept->objective != best ||
                (!memcmp(answer->time, kept->time, (size_t)count * sizeof(int)) &&
                 !memcmp(answer->place, kept->place, (size_t)count * sizeof(int))),
            "a change without a gain", 1, 0);
    check_times(line, answer, kept, now);
}

/* Then keep_order has to choose an order. */
static bool may_be_deadlock(const SmallLine *line) {
    sqlite3_stmt *conflict = NULL;
    sqlite3_prepare_v2(db,
                       "SELECT 1 FROM timetable_conflicts WHERE clearance = max(1, ?)"
                       " AND columns = 'break_cost = ' AND kind NOT IN ('headway', 'closure')",
                       -1, &conflict, NULL);
    sqlite3_bind_int(conflict, 1, line->clearance);
    bool is_found = sqlite3_step(conflict) == SQLITE_ROW;
    sqlite3_finalize(conflict);
    return is_found;
}

enum { WITH_DELAY, WITHOUT_PLAN, WITH_PAST, WITH_CANCELLED, KIND_COUNT };

static void check_line(SmallLine *line, int *counts) {
    Answer kept, answer, quick;
    if (!ask(&kept, line, "AND method = 'keep_order'") || !ask(&answer, line, ""))
        return;
    check_answer(line, &answer, &kept, 0);
    check_times(line, &kept, &kept, 0);
    counts[WITH_DELAY] += answer.objective > 0 && answer.objective < NO_PLAN;
    counts[WITHOUT_PLAN] += answer.objective == NO_PLAN;
    counts[WITH_CANCELLED] += memchr(answer.is_cancelled, true, MOST_TRAINS) != NULL;
    if (ask(&quick, line, "AND effort = 0.00001"))
        require(quick.bound <= answer.objective && answer.objective <= quick.objective &&
                    quick.objective <= kept.objective,
                "the bound of a short search", quick.bound, answer.objective);
    if (kept.objective == NO_PLAN)
        return;
    int in_order = cost_in_order(line, &kept), now = between(line, 1, 20);
    require(in_order == ABSENT || kept.objective == in_order || may_be_deadlock(line), "keep_order",
            kept.objective, in_order);
    char condition[32];
    sqlite3_snprintf(sizeof condition, condition, "AND now = %d", now);
    if (ask(&answer, line, condition))
        check_answer(line, &answer, &kept, now);
    counts[WITH_PAST] += answer.objective < kept.objective;
}

int main(int count, char **arguments) {
    if (count != 3)
        return 2;
    uint64_t first = strtoull(arguments[1], NULL, 10), last = strtoull(arguments[2], NULL, 10);
    int counts[KIND_COUNT] = {0};
    sqlite3_auto_extension((void (*)(void))sqlite3_rail_init);
    sqlite3_open(":memory:", &db);
    sqlite3_exec(db, SMALL_LINE_TABLES, NULL, NULL, NULL);
    sqlite3_exec(db, "CREATE TABLE result AS SELECT * FROM reschedule", NULL, NULL, NULL);
    for (seed = first; seed <= last; seed++) {
        SmallLine line;
        draw_line(&line, seed);
        char *script = line_script(&line);
        if (first == last)
            printf("%s%s-- clearance %d, platform_cost %d, recovery %.1f\n", SMALL_LINE_TABLES,
                   script, line.clearance, line.platform_cost, 0.5 * line.recovers);
        if (require(!sqlite3_exec(db, script, NULL, NULL, NULL), "the tables", 0, 0))
            check_line(&line, counts);
        sqlite3_free(script);
    }
    printf("%d %d %d %d\n", counts[0], counts[1], counts[2], counts[3]);
    return sqlite3_close(db);
}
