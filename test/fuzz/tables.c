#include "tables.h"

enum { TYPES = 3, STATIONS = 4, STEPS = 4 };

typedef struct {
    Draw *draw;
    sqlite3_str *sql;
    int rows;
    char path[6 * sizeof(Literal)]; /* the cells that each row of the present path ends with */
} Writer;

static void add_row(Writer *writer, const Literal *cells, size_t count) {
    sqlite3_str_appendall(writer->sql, writer->rows++ ? ",\n (" : "\n (");
    for (size_t i = 0; i < count; i++)
        sqlite3_str_appendf(writer->sql, "%s%s", i ? ", " : "", cells[i].text);
    sqlite3_str_appendf(writer->sql, "%s)", writer->path);
}

#define ADD_ROW(writer, ...)                                                                       \
    do {                                                                                           \
        const Literal cells[] = {__VA_ARGS__};                                                     \
        add_row(writer, cells, COUNT_OF(cells));                                                   \
    } while (0)

static Literal some_id(Draw *draw, int count) {
    return draw_id(draw, draw_below(draw, count));
}

static Literal or_null(Draw *draw, int one_in, Literal literal) {
    return draw_one_in(draw, one_in) ? literal : literal_print("NULL");
}

static void add_holds(Writer *writer) {
    Draw *draw = writer->draw;
    int start = draw_below(draw, 60);
    for (int left = 1 + draw_below(draw, 3); left; left--) {
        int length = draw_below(draw, 25);
        ADD_ROW(writer, some_id(draw, 1 + draw->size / 3), draw_time(draw, start),
                draw_time(draw, start + length), or_null(draw, 8, some_id(draw, 2)));
        start += draw_below(draw, length + 2);
    }
}

static void add_departures(Writer *writer) {
    Draw *draw = writer->draw;
    for (int track = draw_below(draw, TRACKS); track >= 0; track--)
        ADD_ROW(writer, some_id(draw, TYPES), draw_time(draw, draw_below(draw, 40)),
                draw_id(draw, track));
}

static void add_runs(Writer *writer) {
    Draw *draw = writer->draw;
    int time = draw_below(draw, 60), station = draw_below(draw, STATIONS);
    int step = draw_one_in(draw, 3) ? STATIONS - 1 : 1;
    for (int left = 1 + draw_below(draw, 3); left; left--) {
        int next = (station + step) % STATIONS, arrival = time + 1 + draw_below(draw, 25);
        int length = 10 + station + next, from = draw_below(draw, length);
        ADD_ROW(writer, draw_id(draw, station), draw_id(draw, next), draw_time(draw, time),
                draw_time(draw, arrival), draw_number(draw, length),
                or_null(draw, 6, draw_number(draw, from)),
                or_null(draw, 6, draw_number(draw, from + draw_below(draw, length - from + 1))),
                or_null(draw, 6, draw_number(draw, draw_below(draw, 9))));
        station = next;
        time = arrival + draw_below(draw, 3);
    }
}

/* From a terminal to a terminal, through the vertices after them. */
static void add_route(Writer *writer) {
    Draw *draw = writer->draw;
    int seq = 0, inner = 2 * draw->size;
    ADD_ROW(writer, some_id(draw, draw->size), draw_number(draw, seq++));
    for (int left = draw_below(draw, 4); left; left--) {
        inner += 1 + draw_below(draw, draw->size);
        ADD_ROW(writer, draw_id(draw, inner), draw_number(draw, seq++));
    }
    ADD_ROW(writer, draw_id(draw, draw->size + draw_below(draw, draw->size)),
            draw_number(draw, seq));
}

static void add_trains(Writer *writer, void (*add_path)(Writer *writer), bool is_plain) {
    Draw *draw = writer->draw;
    int most_paths = is_plain ? 1 : 1 + draw_below(draw, 3);
    bool weighted = !is_plain && draw_one_in(draw, 2);
    for (int train = 0; train < draw->size; train++) {
        bool required = !is_plain && draw_one_in(draw, 8);
        for (int path = draw_below(draw, most_paths); path >= 0; path--) {
            Literal cells[] = {draw_id(draw, train), draw_id(draw, path),
                               draw_number(draw, weighted ? draw_below(draw, 9) : 1)};
            sqlite3_snprintf(sizeof writer->path, writer->path, ", %s, %s, %s, %d, %d",
                             cells[0].text, cells[1].text, cells[2].text, required,
                             !is_plain && !path && draw_one_in(draw, 10));
            add_path(writer);
        }
    }
}

static void add_headways(Writer *writer) {
    Draw *draw = writer->draw;
    int least = 1 + draw_below(draw, 4), spread = 1 + draw_below(draw, 6);
    for (int cell = 0; cell < TRACKS * TYPES * TYPES; cell++)
        ADD_ROW(writer, draw_id(draw, cell % TYPES), draw_id(draw, cell / TYPES % TYPES),
                draw_duration(draw, least + draw_below(draw, spread)),
                draw_id(draw, cell / TYPES / TYPES));
}

static void add_edges(Writer *writer) {
    Draw *draw = writer->draw;
    for (int left = 1 + draw_below(draw, 4 * draw->size); left; left--) {
        int a = draw_below(draw, draw->size), b = a + 1 + draw_below(draw, draw->size - 1);
        ADD_ROW(writer, draw_id(draw, a), draw_id(draw, b % draw->size));
    }
}

static void add_vertices(Writer *writer) {
    Draw *draw = writer->draw;
    for (int vertex = 0; vertex <= draw->size; vertex++)
        ADD_ROW(writer, draw_id(draw, vertex), draw_number(draw, draw_below(draw, 9)));
}

static void add_terminals(Writer *writer) {
    Draw *draw = writer->draw;
    int count = 2 * draw->size, turn = draw_below(draw, count);
    for (int vertex = 0; vertex < count; vertex++)
        ADD_ROW(writer, draw_id(draw, vertex), draw_number(draw, (vertex + turn) % count));
}

/* Every train has the same operations, so that the other tables can name them. */
static void add_operations(Writer *writer) {
    Draw *draw = writer->draw;
    for (int row = 0; row < draw->size * STEPS; row++) {
        int time = draw_below(draw, 40);
        Literal cells[] = {draw_id(draw, row / STEPS),
                           draw_id(draw, row % STEPS),
                           draw_duration(draw, draw_below(draw, 5)),
                           or_null(draw, 3, draw_time(draw, time)),
                           or_null(draw, 20, draw_time(draw, time + draw_below(draw, 60))),
                           or_null(draw, 2, draw_time(draw, time)),
                           or_null(draw, 3, draw_number(draw, draw_below(draw, 4))),
                           or_null(draw, 6, draw_number(draw, draw_below(draw, 9))),
                           or_null(draw, 6, draw_number(draw, draw_below(draw, 9))),
                           or_null(draw, 2, draw_duration(draw, draw_below(draw, 2))),
                           literal_print("NULL")};
        do {
            add_row(writer, cells, COUNT_OF(cells));
            cells[COUNT_OF(cells) - 1] = some_id(draw, 2 + draw->size);
        } while (!draw_one_in(draw, 2) && writer->rows < 3 * (row + 1));
    }
}

static void add_successors(Writer *writer) {
    Draw *draw = writer->draw;
    for (int left = 1 + draw_below(draw, 4 * draw->size); left; left--) {
        int from = draw_below(draw, STEPS - 1), to = from + 1 + draw_below(draw, STEPS - 1 - from);
        ADD_ROW(writer, some_id(draw, draw->size), draw_id(draw, from),
                draw_id(draw, draw_one_in(draw, 250) ? 0 : to));
    }
}

static void add_precedences(Writer *writer) {
    Draw *draw = writer->draw;
    for (int left = 1 + draw_below(draw, draw->size); left; left--)
        ADD_ROW(writer, some_id(draw, draw->size), some_id(draw, STEPS), some_id(draw, draw->size),
                some_id(draw, STEPS), draw_duration(draw, draw_below(draw, 4)),
                draw_one_in(draw, 4) ? literal_print("NULL")
                                     : draw_number(draw, draw_below(draw, 9)));
}

static void add_plan(Writer *writer) {
    Draw *draw = writer->draw;
    bool is_numbered = draw_one_in(draw, 2);
    for (int row = 0, time = 0; row < draw->size * STEPS; row++) {
        time = row % STEPS ? time + draw_below(draw, 4) : draw_below(draw, 20);
        ADD_ROW(writer, draw_id(draw, row / STEPS), draw_id(draw, row % STEPS),
                draw_time(draw, time),
                literal_print(is_numbered ? "%d" : "NULL", 1000 * time + row));
    }
}

/* Every train calls at station 0, first or last, so that the other tables can name that. */
static void add_calls(Writer *writer) {
    Draw *draw = writer->draw;
    for (int train = 0; train < draw->size; train++) {
        int time = draw_below(draw, 60), stride = 1 + draw_one_in(draw, 4);
        int last = 1 + draw_below(draw, (STATIONS - 1) / stride);
        Literal every = or_null(draw, 8, draw_duration(draw, 10 * (1 + draw_below(draw, 6))));
        Literal cancel_cost = or_null(draw, 6, draw_number(draw, draw_below(draw, 90)));
        Literal is_fixed = literal_print("%d", draw_one_in(draw, 10));
        for (int seq = 0; seq <= last; seq++) {
            int departure = time + draw_below(draw, 3);
            ADD_ROW(writer, draw_id(draw, train), draw_number(draw, seq),
                    draw_id(draw, stride * (train % 2 ? seq : last - seq)), draw_time(draw, time),
                    draw_time(draw, departure), or_null(draw, 3, some_id(draw, 2)),
                    or_null(draw, 9, literal_print("1")), or_null(draw, 6, literal_print("0")),
                    or_null(draw, 6, draw_duration(draw, draw_below(draw, 9))),
                    or_null(draw, 6, draw_number(draw, draw_below(draw, 4))), every, cancel_cost,
                    is_fixed);
            time = departure + draw_below(draw, 12);
        }
    }
}

static void add_sections(Writer *writer) {
    Draw *draw = writer->draw;
    for (int station = 0; station < STATIONS - 1; station++)
        ADD_ROW(writer, draw_id(draw, station), draw_id(draw, station + 1),
                literal_print("%d", 1 + draw_below(draw, 4)),
                or_null(draw, 2, draw_duration(draw, draw_below(draw, 5))),
                or_null(draw, 2, draw_number(draw, 1 + draw_below(draw, 9))),
                or_null(draw, 3, draw_number(draw, draw_below(draw, 9))));
}

static void add_platforms(Writer *writer) {
    Draw *draw = writer->draw;
    for (int left = 1 + draw_below(draw, 6); left; left--)
        ADD_ROW(writer, some_id(draw, STATIONS), some_id(draw, 3));
}

/* Odd trains leave station 0, and even ones end there. */
static void add_links(Writer *writer) {
    Draw *draw = writer->draw;
    for (int left = 1 + draw_below(draw, 3); left; left--) {
        int from = draw_below(draw, draw->size);
        int to = (from + 1 + draw_below(draw, draw->size - 1)) % draw->size;
        const char *kind = from % 2 && to % 2     ? "coupled"
                           : draw_one_in(draw, 2) ? "turn"
                                                  : "connection";
        ADD_ROW(writer, draw_id(draw, from), draw_id(draw, to), draw_id(draw, 0),
                literal_print("'%s'", kind), draw_duration(draw, draw_below(draw, 5)),
                or_null(draw, 3, draw_number(draw, draw_below(draw, 9))));
    }
}

static void add_closures(Writer *writer) {
    Draw *draw = writer->draw;
    for (int left = 1 + draw_below(draw, 3); left; left--) {
        int start = draw_below(draw, 60), is_line = draw_below(draw, 2);
        ADD_ROW(writer, draw_id(draw, 0), is_line ? draw_id(draw, 1) : literal_print("NULL"),
                or_null(draw, is_line ? 2 : 8, is_line ? literal_print("1") : some_id(draw, 2)),
                draw_time(draw, start), draw_time(draw, start + draw_below(draw, 20)));
    }
}

static void add_delays(Writer *writer) {
    Draw *draw = writer->draw;
    for (int left = 1 + draw_below(draw, 3); left; left--)
        ADD_ROW(writer, some_id(draw, draw->size), draw_id(draw, 0),
                draw_duration(draw, draw_below(draw, 15)));
}

static const struct {
    const char *kind, *columns;
    void (*add)(Writer *writer); /* a path's rows if there are trains, and otherwise all */
    bool has_trains;
} KINDS[] = {
    {"allocations", "resource, start_time, end_time, share_group", add_holds, true},
    {"departures", "train_type, time, track", add_departures, true},
    {"threads", "from_station, to_station, dep_time, arr_time, length, from_pos, to_pos, distance",
     add_runs, true},
    {"paths", "vertex, seq", add_route, true},
    {"headways", "first_type, second_type, headway, track", add_headways, false},
    {"edges", "a, b", add_edges, false},
    {"vertices", "vertex, weight", add_vertices, false},
    {"terminals", "vertex, position", add_terminals, false},
    {"operations",
     "train, operation, min_duration, earliest, latest, due, delay_cost, late_cost, cost, "
     "release_time, resource",
     add_operations, false},
    {"successors", "train, operation, successor", add_successors, false},
    {"precedences", "from_train, from_operation, to_train, to_operation, min_time, break_cost",
     add_precedences, false},
    {"plan", "train, operation, start_time, event", add_plan, false},
    {"timetable",
     "train, seq, station, arrival, departure, platform, track, stop, min_run, delay_cost, every, "
     "cancel_cost, fixed",
     add_calls, false},
    {"sections", "from_station, to_station, tracks, headway, length, wrong_track_cost",
     add_sections, false},
    {"platforms", "station, platform", add_platforms, false},
    {"links", "from_train, to_train, station, kind, min_time, break_cost", add_links, false},
    {"closures", "station, to_station, track, start_time, end_time", add_closures, false},
    {"delays", "train, station, delay", add_delays, false},
};

static size_t find_kind(const char *kind) {
    size_t i = 0;
    while (strcmp(KINDS[i].kind, kind) != 0)
        require(++i < COUNT_OF(KINDS), "tables.c knows this kind of table", kind);
    return i;
}

void table_draw(sqlite3 *db, Draw *draw, const char *kind, const char *name) {
    size_t i = find_kind(kind);
    if (sqlite3_table_column_metadata(db, NULL, name, NULL, NULL, NULL, NULL, NULL, NULL) ==
        SQLITE_OK)
        return;
    /* Several tables about the same trains must agree on them. */
    bool is_plain = sqlite3_total_changes(db) || draw_one_in(draw, 3);
    Writer writer = {.draw = draw, .sql = sqlite3_str_new(NULL)};
    if (KINDS[i].has_trains)
        add_trains(&writer, KINDS[i].add, is_plain);
    else
        KINDS[i].add(&writer);
    fuzz_ask(db, "CREATE TABLE %s (%s%s);\nINSERT INTO %s VALUES%z", name, KINDS[i].columns,
             KINDS[i].has_trains ? ", train, path, weight, required, fixed" : "", name,
             sqlite3_str_finish(writer.sql));
    if (draw_one_in(draw, 12))
        fuzz_ask(db, "DELETE FROM %s WHERE rowid > %d", name, draw_below(draw, 2));
}
