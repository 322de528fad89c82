/* The rule of headways with delays, with a period, and with paths that have no departure, against
 * its definition on seeded random tables. Prints the first difference, or nothing. */
#include "conflict/headway/constraint.h"

#include <stdio.h>
#include <stdlib.h>

enum {
    ROUNDS = 2000,
    MOST_TYPES = 4,
    MOST_TRAINS = 7,
    MOST_PATHS = 2 * MOST_TRAINS,
    MOST_ROWS = 4 * MOST_PATHS
};
enum { TRAIN, PATH, TRACK, TYPE, TIME, WIDTH };

typedef struct {
    Source source;
    Value cells[MOST_ROWS][WIDTH];
    uint32_t count;
} Rows;

typedef struct {
    Rows rows, headways;
    uint32_t kept; /* the rows after these only put their paths on the roster */
    uint32_t path_of[MOST_ROWS], steps[MOST_PATHS];
    int64_t matrix[MOST_TYPES][MOST_TYPES], period, delay_step;
    Departures departures;
    Options options;
} Case;

static uint64_t seed;
static int round_number;

static void require(bool condition, const char *what) {
    if (condition)
        return;
    printf("round %d: %s\n", round_number, what);
    exit(EXIT_FAILURE);
}

static uint32_t below(uint32_t limit) {
    return random_below(&seed, limit);
}

static bool run_rows(Source *source, const Pass *pass) {
    const Rows *rows = (const Rows *)source;
    for (uint32_t i = 0; i < rows->count && pass->visit(pass->visitor, rows->cells[i]);)
        i++;
    return true;
}

static void add_row(Rows *rows, const int64_t *numbers) {
    for (uint32_t i = 0; i < rows->source.column_count; i++)
        rows->cells[rows->count][i] = value_integer(numbers[i]);
    rows->count++;
}

static void invent(Case *c) {
    static const char *columns[] = {"train", "path", "track", "train_type", "time"};
    static const char *headway_columns[] = {"first_type", "second_type", "headway"};
    uint32_t types = 1 + below(MOST_TYPES), trains = 1 + below(MOST_TRAINS),
             longest = 1 + below(20);
    *c = (Case){.rows.source = {"departures", NULL, columns, WIDTH, .run = run_rows},
                .headways.source = {"headways", NULL, headway_columns, 3, .run = run_rows}};
    c->period = below(2) ? 1 + below(50) : 0;
    c->delay_step = 1 + below(5);
    for (uint32_t i = 0; i < types; i++)
        for (uint32_t j = 0; j < types; j++)
            add_row(&c->headways, (int64_t[]){i, j, c->matrix[i][j] = 1 + below(longest)});
    for (uint32_t path = 0; path < 2 * trains; path++) {
        c->steps[path] = below(6);
        for (uint32_t left = below(4); left; left--) {
            c->path_of[c->kept++] = path;
            int64_t row[WIDTH] = {path / 2, path % 2};
            row[TRACK] = below(2);
            row[TYPE] = below(types);
            row[TIME] = (int64_t)below(70) - 10;
            add_row(&c->rows, row);
        }
    }
    for (uint32_t path = 0; path < 2 * trains; path++)
        add_row(&c->rows, (int64_t[]){path / 2, path % 2, 0, 0, 0});
}

static bool load(Case *c, Pool *pool) {
    Table table = table_create(&DEPARTURES, pool), headways = table_create(&HEADWAYS, pool);
    Quantity period = {{c->period, 0}, c->period ? FORM_NUMBER : FORM_NONE};
    Timescale scale = {.form = FORM_NUMBER};
    bool ok = table_read(&table, &c->rows.source) && table_read(&headways, &c->headways.source);
    table.count = c->kept;
    timescale_note(&scale, period);
    ok = ok && departures_note(&table, &headways, &scale) && table_fix_scale(&table, &scale) &&
         departures_build(&c->departures, &table, &headways, &scale, period) &&
         options_create(&c->options, pool, table_roster(&table), c->steps);
    table_release(&table);
    table_release(&headways);
    return ok;
}

/* Whether some run of option b follows option a too soon. */
static bool follows(const Case *c, uint32_t a, uint32_t b) {
    int64_t later =
        c->delay_step * ((int64_t)option_steps(&c->options, b) - option_steps(&c->options, a));
    int64_t laps = c->period ? 120 / c->period + 1 : 0;
    for (uint32_t i = 0; i < c->kept; i++) {
        for (uint32_t k = 0; c->path_of[i] == c->options.path_of[a] && k < c->kept; k++) {
            const Value *first = c->rows.cells[i], *second = c->rows.cells[k];
            if (c->path_of[k] != c->options.path_of[b] ||
                first[TRACK].integer != second[TRACK].integer)
                continue;
            for (int64_t lap = -laps; lap <= laps; lap++) {
                int64_t gap = second[TIME].integer + later + lap * c->period - first[TIME].integer;
                if ((a != b || lap) && gap >= 0 &&
                    gap < c->matrix[first[TYPE].integer][second[TYPE].integer])
                    return true;
            }
        }
    }
    return false;
}

static bool conflict(const Case *c, uint32_t a, uint32_t b) {
    return (a == b || option_train(&c->options, a) != option_train(&c->options, b)) &&
           (follows(c, a, b) || follows(c, b, a));
}

static void check_cells(const Case *c, const Constraint *constraint, Pool *pool) {
    Layout layout = {0};
    require(constraint->lay_out(constraint, &c->options, pool, &layout), "lay_out failed");
    size_t words = bitset_words(layout.cell_count);
    Word *cells = pool_zeroed(pool, c->options.count * words, sizeof(Word));
    for (size_t i = 0; i < layout.uses.count; i++) {
        Use use = layout.uses.at[i];
        require(use.run.first < use.run.end && use.run.end <= layout.cell_count,
                "a run is out of range");
        require(bitset_first_in(cells + use.item * words, use.run.first, use.run.end) == NONE,
                "two runs of an option overlap");
        bitset_add_range(cells + use.item * words, use.run.first, use.run.end);
    }
    for (uint32_t a = 0; a < c->options.count; a++)
        for (uint32_t b = 0; b < options_of_train(&c->options, option_train(&c->options, a)).first;
             b++)
            require(conflict(c, a, b) ==
                        (bitset_count_common(cells + a * words, cells + b * words, words) > 0),
                    "the cells differ from the conflicts");
}

static void check_impossible(const Case *c, const Constraint *constraint, Pool *pool) {
    Word *open = bitset_create(pool, c->options.count);
    bitset_fill(open, c->options.count);
    require(constraint->close_impossible(constraint, &c->options, pool, open),
            "close_impossible failed");
    for (uint32_t option = 0; option < c->options.count; option++)
        require(bitset_has(open, option) != conflict(c, option, option),
                "the wrong options are open");
}

static bool names(const Clashes *clashes, uint32_t option) {
    for (size_t i = 0; i < clashes->count; i++)
        if (clashes->at[i].option == option)
            return true;
    return false;
}

/* The choice is random, so that chosen options clash too, as fixed ones may. */
static void check_clashes(const Case *c, Constraint *constraint, Pool *pool) {
    uint32_t chosen[MOST_TRAINS];
    Clashes clashes = {0};
    for (uint32_t train = 0; train < roster_train_count(c->options.roster); train++) {
        Run all = options_of_train(&c->options, train);
        chosen[train] = below(4) ? all.first + below(all.end - all.first) : NONE;
    }
    require(constraint->note_solution(constraint, &c->options, pool, chosen), "note_choice failed");
    for (uint32_t a = 0; a < c->options.count; a++) {
        require(constraints_find_clashes(constraint, &c->options, a, pool, &clashes),
                "find_clashes failed");
        for (uint32_t b = 0; b < c->options.count; b++)
            require(names(&clashes, b) == ((a == b || chosen[option_train(&c->options, b)] == b) &&
                                           conflict(c, a, b)),
                    "the clashes differ from the conflicts");
    }
}

static bool go_on(Context *context) {
    (void)context;
    return true;
}

int main(void) {
    static Case c;
    static Context context = {.resize = realloc, .release = free, .poll = go_on};
    for (; round_number < ROUNDS; round_number++) {
        Pool pool = {.context = &context};
        invent(&c);
        require(load(&c, &pool), context.failure.text);
        Constraint *constraint = headway_constraint(&pool, &c.departures, c.delay_step);
        require(constraint != NULL, context.failure.text);
        check_impossible(&c, constraint, &pool);
        check_cells(&c, constraint, &pool);
        check_clashes(&c, constraint, &pool);
        pool_clear(&pool);
    }
    return EXIT_SUCCESS;
}
