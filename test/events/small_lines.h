/* Seeded timetables of a few trains on a short line, with every table and option mixed. */
#ifndef RAIL_TEST_EVENTS_SMALL_LINES_H
#define RAIL_TEST_EVENTS_SMALL_LINES_H

#include <sqlite3.h>
#include <stdbool.h>

#include "base/random.h"

enum { ABSENT = -1000, MOST_STATIONS = 4, MOST_TRAINS = 4, MOST_CALLS = 16, MOST_LINKS = 6 };
enum { CONNECTION, TURN, COUPLED };

typedef struct {
    int train, station, arrival, departure;
    int platform, track, min_run, min_dwell, delay_cost; /* each may be ABSENT */
    int delay;
    bool stops, is_first, is_last, has_row;
} SmallCall;

typedef struct {
    int from, to, kind, runs, min_time, break_cost;
} SmallLink;

/* Section s leads from station s to s + 1. */
typedef struct {
    int station, track, start, end;
    bool is_on_line;
} SmallClosure;

typedef struct {
    uint64_t random;
    int stations, trains, call_count, link_count, closure_count;
    int clearance, platform_cost;
    bool recovers; /* half of each run */
    struct {
        int tracks, headway, wrong_track_cost, listed_platforms;
    } at[MOST_STATIONS];
    struct {
        int first, end, cancel_cost;
        bool is_fixed, comes_back;
    } train[MOST_TRAINS];
    SmallCall calls[MOST_CALLS];
    SmallLink links[MOST_LINKS];
    SmallClosure closures[2];
} SmallLine;

static int between(SmallLine *line, int low, int high) {
    return low + (int)random_below(&line->random, (uint32_t)(high - low + 1));
}

static bool one_in(SmallLine *line, int count) {
    return between(line, 1, count) == 1;
}

static int sometimes(SmallLine *line, int count, int low, int high) {
    return one_in(line, count) ? between(line, low, high) : ABSENT;
}

static int section_of(const SmallCall *call) {
    return call->station < call[1].station ? call->station : call[1].station;
}

static void draw_terms(SmallLine *line, SmallCall *call) {
    call->platform = sometimes(line, 3, 1, 2);
    call->min_run = sometimes(line, 8, 1, 6);
    call->min_dwell = sometimes(line, 8, 0, 3);
    call->delay_cost = sometimes(line, 4, 0, 3);
    call->delay = !line->train[call->train].is_fixed && one_in(line, 6) ? between(line, 1, 12) : 0;
    call->stops = !one_in(line, 6);
    if (line->train[call->train].is_fixed && !one_in(line, 10))
        call->min_run = call->min_dwell = ABSENT;
}

static void draw_calls(SmallLine *line, int train, int station, int time) {
    int step = station == 0 || (station < line->stations - 1 && one_in(line, 2)) ? 1 : -1;
    for (int left = between(line, 2, 4); left && station >= 0 && station < line->stations; left--) {
        SmallCall *call = &line->calls[line->call_count++];
        *call = (SmallCall){train, station, time, .track = ABSENT, .has_row = true};
        call->departure = time += one_in(line, 2) ? 0 : between(line, 1, 4);
        draw_terms(line, call);
        if (line->call_count > line->train[train].first + 1 && one_in(line, 15)) {
            step = -step;
            line->train[train].comes_back = true;
        }
        station += step;
        time += 2 * between(line, 1, 3);
    }
}

static void add_link(SmallLine *line, int from, int to, int kind, int runs) {
    if (line->train[line->calls[from].train].comes_back ||
        line->train[line->calls[to].train].comes_back)
        return;
    for (int i = 0; i < line->link_count; i++)
        if (line->links[i].from == from && line->links[i].to == to)
            return;
    SmallLink *link = &line->links[line->link_count++];
    *link = (SmallLink){from, to, kind, runs, kind == COUPLED ? 0 : between(line, 0, 4), ABSENT};
    link->break_cost = sometimes(line, 3, 0, 15);
}

static void draw_coupled(SmallLine *line, int train, int other) {
    int from = between(line, line->train[other].first, line->train[other].end - 2);
    for (int i = from; i < line->train[other].end; i++) {
        SmallCall *call = &line->calls[line->call_count++];
        *call = line->calls[i];
        call->train = train;
        draw_terms(line, call);
    }
    line->train[train].comes_back = line->train[other].comes_back;
    add_link(line, from, line->train[train].first, COUPLED,
             between(line, 1, line->train[other].end - 1 - from));
}

static void draw_train(SmallLine *line, int train, int span) {
    int first = line->train[train].first = line->call_count;
    int other = train ? between(line, 0, train - 1) : 0, last = line->train[other].end - 1;
    int kind = train ? between(line, 0, 6) : CONNECTION;
    line->train[train].is_fixed = one_in(line, 10);
    line->train[train].cancel_cost = sometimes(line, 4, 0, 30);
    if (kind == COUPLED) {
        draw_coupled(line, train, other);
    } else if (kind == TURN || kind == 3) {
        draw_calls(line, train, line->calls[last].station,
                   line->calls[last].arrival + between(line, 0, 6));
        add_link(line, last, first, TURN, 0);
    } else {
        int station = between(line, 0, line->stations - 1);
        draw_calls(line, train, station, between(line, 0, span));
    }
    line->train[train].end = line->call_count;
    for (int i = first; i < line->call_count; i++) {
        SmallCall *call = &line->calls[i];
        call->is_first = i == first;
        call->is_last = i == line->call_count - 1;
        if (!call->is_last && kind != COUPLED)
            call->track = sometimes(line, 8, 1, line->at[section_of(call)].tracks);
    }
}

static bool is_linked(const SmallLine *line, int call) {
    for (const SmallLink *link = line->links; link < line->links + line->link_count; link++)
        if ((call >= link->from && call <= link->from + link->runs) ||
            (call >= link->to && call <= link->to + link->runs))
            return true;
    return false;
}

/* A train that passes a station halfway needs no row there. */
static void drop_rows(SmallLine *line) {
    for (int i = 1; i < line->call_count; i++) {
        SmallCall *call = &line->calls[i];
        if (call->is_first || call->is_last || !call[-1].has_row || is_linked(line, i) ||
            call[-1].station == call[1].station || call->arrival != call->departure ||
            call->arrival - call[-1].departure != call[1].arrival - call->departure)
            continue;
        call->has_row = call->stops = false;
        call->platform = call->track = call[-1].track = ABSENT;
        call->min_dwell = call->min_run = call[1].min_run = ABSENT;
        call->delay = 0;
    }
}

static void draw_closure(SmallLine *line, int span) {
    const SmallCall *call = &line->calls[between(line, 0, line->call_count - 1)];
    SmallClosure *closure = &line->closures[line->closure_count++];
    *closure = (SmallClosure){call->station, call->platform, between(line, 0, span + 8), 0, false};
    closure->end = closure->start + between(line, 1, 12);
    if (!call->is_last && one_in(line, 2)) {
        closure->is_on_line = true;
        closure->station = section_of(call);
        closure->track =
            one_in(line, 4) ? ABSENT : between(line, 1, line->at[closure->station].tracks);
    }
}

static void draw_line(SmallLine *line, uint64_t seed) {
    *line = (SmallLine){.random = scramble(seed)};
    line->stations = between(line, 2, MOST_STATIONS);
    line->trains = between(line, 2, MOST_TRAINS);
    line->clearance = between(line, 0, 2);
    line->platform_cost = one_in(line, 2) ? 0 : between(line, 1, 6);
    line->recovers = one_in(line, 4);
    for (int i = 0; i < line->stations; i++) {
        line->at[i].tracks = one_in(line, 8) ? 3 : between(line, 1, 2);
        line->at[i].headway = between(line, 0, 3);
        line->at[i].wrong_track_cost = sometimes(line, 3, 0, 6);
        line->at[i].listed_platforms = between(line, 0, 2);
    }
    int span = between(line, 4, 20);
    for (int train = 0; train < line->trains; train++)
        draw_train(line, train, span);
    for (int tries = 0; tries < 6 && line->link_count < MOST_LINKS; tries++) {
        int from = between(line, 0, line->call_count - 1),
            to = between(line, 0, line->call_count - 1);
        const SmallCall *a = &line->calls[from], *b = &line->calls[to];
        bool joins = a->is_last && b->is_first && a->train < b->train;
        if (a->station == b->station && a->train != b->train && (joins || one_in(line, 2)))
            add_link(line, from, to, joins ? TURN : CONNECTION, 0);
    }
    drop_rows(line);
    for (int count = between(line, -1, 2); count > 0; count--)
        draw_closure(line, span);
}

static void add_row(sqlite3_str *sql, const char *table, const int *cells, size_t count) {
    sqlite3_str_appendf(sql, "INSERT INTO %s VALUES (", table);
    for (size_t i = 0; i < count; i++) {
        sqlite3_str_appendf(sql, cells[i] == ABSENT ? "NULL" : "%d", cells[i]);
        sqlite3_str_appendall(sql, i + 1 < count ? ", " : ");\n");
    }
}

#define ADD_ROW(sql, table, ...)                                                                   \
    add_row(sql, table, (const int[]){__VA_ARGS__},                                                \
            sizeof((const int[]){__VA_ARGS__}) / sizeof(int))

static const char SMALL_LINE_TABLES[] =
    "CREATE TABLE timetable(train, seq, station, arrival, departure, platform, track, stop,"
    " min_run, min_dwell, delay_cost, cancel_cost, fixed);\n"
    "CREATE TABLE sections(from_station, to_station, tracks, headway, wrong_track_cost);\n"
    "CREATE TABLE platforms(station, platform);\n"
    "CREATE TABLE links(from_train, to_train, station, kind, min_time, break_cost, to_station);\n"
    "CREATE TABLE closures(station, to_station, track, start_time, end_time);\n"
    "CREATE TABLE delays(train, station, delay);\n";

/* The script that fills those tables, for sqlite3_free(). */
static char *line_script(SmallLine *line) {
    sqlite3_str *sql = sqlite3_str_new(NULL);
    sqlite3_str_appendall(sql, "DELETE FROM timetable; DELETE FROM sections; DELETE FROM platforms;"
                               "DELETE FROM links; DELETE FROM closures; DELETE FROM delays;\n");
    for (int i = 0; i < line->call_count; i++) {
        SmallCall *c = &line->calls[i];
        c->delay = line->train[c->train].comes_back ? 0 : c->delay;
        if (c->has_row)
            ADD_ROW(sql, "timetable", c->train, i, c->station, c->arrival, c->departure,
                    c->platform, c->track, c->stops, c->min_run, c->min_dwell, c->delay_cost,
                    line->train[c->train].cancel_cost, line->train[c->train].is_fixed);
        if (c->delay)
            ADD_ROW(sql, "delays", c->train, c->station, c->delay);
    }
    for (int s = 0; s < line->stations; s++) {
        if (s + 1 < line->stations)
            ADD_ROW(sql, "sections", s, s + 1, line->at[s].tracks, line->at[s].headway,
                    line->at[s].wrong_track_cost);
        for (int platform = 1; platform <= line->at[s].listed_platforms; platform++)
            ADD_ROW(sql, "platforms", s, platform);
    }
    for (const SmallLink *l = line->links; l < line->links + line->link_count; l++)
        ADD_ROW(sql, "links", line->calls[l->from].train, line->calls[l->to].train,
                line->calls[l->from].station, l->kind, l->min_time, l->break_cost,
                l->runs ? line->calls[l->from + l->runs].station : ABSENT);
    for (const SmallClosure *c = line->closures; c < line->closures + line->closure_count; c++)
        ADD_ROW(sql, "closures", c->station, c->is_on_line ? c->station + 1 : ABSENT, c->track,
                c->start, c->end);
    sqlite3_str_appendall(sql, "UPDATE links SET kind = CASE kind WHEN 0 THEN 'connection'"
                               " WHEN 1 THEN 'turn' ELSE 'coupled' END;\n");
    return sqlite3_str_finish(sql);
}

#endif
