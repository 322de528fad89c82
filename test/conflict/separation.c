/* Shows which options the rule for threads holds to be in conflict, both by its cells and by its
 * clashes. A solve would show only the few that decide its answer.
 *
 * Reads tables from standard input: a line `rows distance period step most_steps`, and then the
 * rows as test/oracle/threads.tcl has them. Path p of train t may be (t + p) % (most_steps + 1)
 * steps late. Prints two lines for each table, of {train path steps train path steps} in order. */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#include "conflict/separation/constraint.h"

static const char *COLUMNS[] = {"train",    "path",     "from_station", "to_station",
                                "dep_time", "arr_time", "length",       "track",
                                "from_pos", "to_pos",   "distance"};

typedef struct {
    Source source;
    Pool pool;
    int64_t rows, step, most_steps;
    ThreadOptions thread_options;
    Threads threads;
    Options options;
    Constraint *constraint;
} Case;

static Context context;

static void require(bool condition, const char *what) {
    if (!condition) {
        printf("%s %s\n", what, context.failure.text);
        exit(1);
    }
}

static bool never_stop(Context *polled) {
    (void)polled;
    return true;
}

/* NULL also at the end of the input. */
static Value read_value(void) {
    char word[32];
    bool is_number = scanf("%31s", word) == 1 && strcmp(word, "NULL") != 0;
    return is_number ? value_integer(strtoll(word, NULL, 10)) : value_null();
}

static Quantity read_quantity(void) {
    Value value = read_value();
    return (Quantity){{value.integer, 0}, value.type == VALUE_NULL ? FORM_NONE : FORM_NUMBER};
}

static bool feed_rows(Source *source, const Pass *pass) {
    for (int64_t row = 0; row < ((Case *)source)->rows; row++) {
        Value cells[COUNT_OF(COLUMNS)];
        for (size_t i = 0; i < COUNT_OF(COLUMNS); i++)
            cells[i] = read_value();
        if (!pass->visit(pass->visitor, cells))
            return false;
    }
    return true;
}

static void load(Case *test) {
    Table table = table_create(&THREADS, &test->pool);
    Timescale scale = {.form = FORM_NUMBER};
    require(table_read(&table, &test->source) &&
                threads_note(&table, &test->thread_options, &scale) &&
                table_fix_scale(&table, &scale) &&
                threads_build(&test->threads, &table, &test->thread_options, &scale),
            "cannot load:");
    table_release(&table);
    const Roster *roster = test->threads.roster;
    uint32_t *steps = pool_alloc(&test->pool, roster->path_count, sizeof *steps);
    for (uint32_t path = 0; steps && path < roster->path_count; path++)
        steps[path] = (uint32_t)((roster_train_id(roster, path).integer +
                                  roster_path_id(roster, path).integer) %
                                 (test->most_steps + 1));
    require(steps && options_create(&test->options, &test->pool, roster, steps), "no options:");
    test->constraint =
        separation_constraint(&test->pool, &test->threads, &test->options, test->step);
    require(test->constraint != NULL, "no rule:");
}

static void print_option(const Options *options, uint32_t option) {
    uint32_t path = options->path_of[option];
    printf(" %" PRId64 " %" PRId64 " %" PRIu32, roster_train_id(options->roster, path).integer,
           roster_path_id(options->roster, path).integer, option_steps(options, option));
}

/* Of two options of one train, only an option and itself are shown. */
static void print_conflicts(const Options *options, const BitMatrix *conflicts) {
    for (uint32_t a = 0; a < options->count; a++) {
        for (uint32_t b = 0; b < options->count; b++) {
            if (bitset_has(bit_matrix_row(conflicts, a), b) &&
                (a == b || option_train(options, a) != option_train(options, b))) {
                print_option(options, a);
                print_option(options, b);
            }
        }
    }
    printf("\n");
}

static void show_cells(Case *test) {
    const Options *options = &test->options;
    Layout layout = {.cell_count = 3}; /* as if another rule had come first */
    BitMatrix conflicts;
    Word *open = bitset_create(&test->pool, options->count);
    require(open && bit_matrix_create(&conflicts, &test->pool, options->count), "no memory");
    bitset_fill(open, options->count);
    require(test->constraint->close_impossible(test->constraint, options, &test->pool, open) &&
                test->constraint->lay_out(test->constraint, options, &test->pool, &layout),
            "no layout:");
    for (size_t i = 0; i < layout.uses.count; i++) {
        Use a = layout.uses.at[i];
        require(3 <= a.run.first && a.run.first < a.run.end && a.run.end <= layout.cell_count,
                "a run is outside the new cells");
        for (size_t k = 0; k < layout.uses.count; k++) {
            Use b = layout.uses.at[k];
            if (i == k || a.run.first >= b.run.end || b.run.first >= a.run.end)
                continue;
            require(a.item != b.item, "two runs of one option overlap");
            bitset_add(bit_matrix_row(&conflicts, a.item), b.item);
        }
    }
    for (uint32_t option = 0; option < options->count; option++)
        if (!bitset_has(open, option))
            bitset_add(bit_matrix_row(&conflicts, option), option);
    print_conflicts(options, &conflicts);
}

/* Lets each train run its first option, then its second and so on, and asks about every option. */
static void show_clashes(Case *test) {
    const Options *options = &test->options;
    uint32_t train_count = roster_train_count(options->roster);
    uint32_t *chosen = pool_indices(&test->pool, train_count);
    BitMatrix conflicts;
    Clashes clashes = {0};
    require(chosen && bit_matrix_create(&conflicts, &test->pool, options->count), "no memory");
    for (uint32_t round = 0, running = 1; running; round++) {
        running = 0;
        for (uint32_t train = 0; train < train_count; train++) {
            Run all = options_of_train(options, train);
            chosen[train] = all.first + round < all.end ? all.first + round : NONE;
            running += chosen[train] != NONE;
        }
        require(test->constraint->note_solution(test->constraint, options, &test->pool, chosen),
                "no choice:");
        for (uint32_t option = 0; option < options->count; option++) {
            require(
                constraints_find_clashes(test->constraint, options, option, &test->pool, &clashes),
                "no clashes:");
            for (size_t i = 0; i < clashes.count; i++)
                bitset_add(bit_matrix_row(&conflicts, option), clashes.at[i].option);
        }
    }
    print_conflicts(options, &conflicts);
}

int main(void) {
    context = (Context){.resize = realloc, .release = free, .poll = never_stop};
    for (Value rows; (rows = read_value()).type != VALUE_NULL;) {
        Case test = {{"threads", NULL, COLUMNS, COUNT_OF(COLUMNS), .run = feed_rows},
                     {.context = &context},
                     .rows = rows.integer};
        test.thread_options.distance = read_quantity();
        test.thread_options.period = read_quantity();
        test.step = read_value().integer;
        test.most_steps = read_value().integer;
        load(&test);
        show_cells(&test);
        show_clashes(&test);
        pool_clear(&test.pool);
    }
    return 0;
}
