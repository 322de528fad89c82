/* Fuzzes whole calls: any function, on random tables, with random arguments. A call is refused in
 * good order, or its result obeys the rules and does not depend on the order of the rows. */
#include "rules.h"
#include "search/options.h"
#include "sqlite/bind/families.h"
#include "tables.h"

/* A call may fairly be long or large. It is then interrupted, or runs out of memory. */
enum { MOST_ROWS = 300, MOST_PROGRESS = 40, PROGRESS_STEP = 200, MOST_MEMORY = 64 << 20 };

/* The kind of table that an argument names. For `source`, the first pattern that fits the function
 * decides. */
static const char *const KINDS[][3] = {
    {"headway_*", "source", "headways"},   {"departure_*", "source", "departures"},
    {"*thread*", "source", "threads"},     {"mis_*", "source", "edges"},
    {"graph_*", "source", "edges"},        {"vdp_*", "source", "paths"},
    {"dispatch*", "source", "operations"}, {"*timetable*", "source", "timetable"},
    {"*", "source", "allocations"},        {"*", "request", "allocations"},
};

typedef struct {
    sqlite3 *db;
    Draw draw;
    const Function *function;
    const char *kind;     /* of the source, for a function that takes any */
    sqlite3_str *problem; /* the arguments that say what is asked */
    const char *tables[MAX_PARAMETERS];
    int table_count, progress;
} Trial;

static const Function *draw_function(Draw *draw) {
    const Function *all[256];
    int count = 0;
    for (const Family *const *family = FAMILIES; *family; family++)
        for (const Function *const *function = (*family)->functions; *function; function++)
            if (sqlite3_strglob("rail_file*", (*function)->name) != 0) /* files.c has those */
                all[count++] = *function;
    require(count > 0, "there are functions", "");
    return all[draw_below(draw, count)];
}

static const Parameter *parameter_named(const Function *function, const char *name) {
    for (int i = 0; i < function_parameter_count(function); i++)
        if (strcmp(function->parameters[i]->name, name) == 0)
            return function->parameters[i];
    return NULL;
}

static const char *draw_word(Draw *draw, const Parameter *parameter) {
    int count = 1;
    while (parameter_word(parameter, (size_t)count))
        count++;
    return parameter_word(parameter, (size_t)draw_below(draw, count));
}

static const char *kind_named_by(const Trial *trial, const char *argument) {
    if (strcmp(argument, "baseline") == 0)
        argument = "source";
    if (trial->kind && strcmp(argument, "source") == 0)
        return trial->kind;
    for (size_t i = 0; i < COUNT_OF(KINDS); i++)
        if (sqlite3_strglob(KINDS[i][0], trial->function->name) == 0 &&
            strcmp(KINDS[i][1], argument) == 0)
            return KINDS[i][2];
    return strncmp(argument, "with_", 5) == 0 ? argument + 5 : argument;
}

/* Each table has the name of its argument. */
static Literal draw_table(Trial *trial, const char *argument) {
    table_draw(trial->db, &trial->draw, kind_named_by(trial, argument), argument);
    trial->tables[trial->table_count++] = argument;
    return literal_print(draw_one_in(&trial->draw, 6) ? "rail_query('SELECT * FROM %s')" : "'%s'",
                         argument);
}

static bool is_named(const Parameter *parameter, const char *pattern) {
    return sqlite3_strglob(pattern, parameter->name) == 0;
}

static Literal draw_option(Draw *draw) {
    const OptionRow *row = &OPTION_TABLE[1 + draw_below(draw, OPTION_COUNT - 1)];
    return literal_print("'%s = %d'", row->name, draw_below(draw, 2) ? row->least : row->most);
}

static Literal draw_argument(Trial *trial, const Parameter *parameter) {
    Draw *draw = &trial->draw;
    if (is_named(parameter, "search_options"))
        return draw_option(draw);
    if (is_named(parameter, "colour_by")) /* any other has a train's first value, by row */
        return literal_print("'train'");
    if (is_named(parameter, "row_order"))
        return literal_print("'%d, %d'", draw_below(draw, TRACKS), draw_below(draw, TRACKS));
    switch (parameter->type) {
    case PARAMETER_TABLE:
    case PARAMETER_OPTIONAL_TABLE:
        return draw_table(trial, parameter->name);
    case PARAMETER_GROUP:
    case PARAMETER_ID:
        return draw_id(draw, draw_below(draw, TRACKS + 1));
    case PARAMETER_TIME:
        return draw_time(draw, draw_below(draw, 20) + 20 * is_named(parameter, "to_*"));
    case PARAMETER_DURATION:
        return draw_duration(draw, 1 + draw_below(draw, is_named(parameter, "period") ? 120 : 8));
    case PARAMETER_FLAG:
        return literal_print("%d", draw_below(draw, 2));
    case PARAMETER_WORD:
        return literal_print("'%s'", draw_word(draw, parameter));
    case PARAMETER_INTEGER:
        if (is_named(parameter, "width"))
            return literal_print("%d", 200 + 10 * draw_below(draw, 200));
        return literal_print("%d", 1 + draw_below(draw, 12));
    default:
        return draw_number(draw, draw_below(draw, 6));
    }
}

/* Some arguments are of use only together. `group` says which of those are given. */
static bool is_given(Trial *trial, const Parameter *parameter, int group) {
    Draw *draw = &trial->draw;
    if (parameter->type == PARAMETER_TABLE || is_named(parameter, "along"))
        return true;
    if (is_named(parameter, "*_time"))
        return group & 1;
    if (is_named(parameter, "max_delay") || is_named(parameter, "delay_step"))
        return group & 2;
    if (is_named(parameter, "with_[dh]*"))
        return group >= 12;
    if (is_named(parameter, "with_threads"))
        return group % 5 == 0;
    if (is_named(parameter, "delay_cost"))
        return (group & 2) && draw_one_in(draw, 2);
    if (is_named(parameter, "distance") && parameter_named(trial->function, "with_threads"))
        return group % 5 == 0;
    bool is_rare = parameter->type == PARAMETER_GROUP || is_named(parameter, "max_rows") ||
                   is_named(parameter, "unit") || is_named(parameter, "row_order");
    return draw_one_in(draw, is_rare ? 6 : 2);
}

static void add_argument(Trial *trial, const Parameter *parameter, int group) {
    static const char *const elsewhere[] = {"method", "effort", "seed", "time_limit", "kind"};
    bool given = is_given(trial, parameter, group);
    for (size_t other = 0; other < COUNT_OF(elsewhere); other++)
        given &= !is_named(parameter, elsewhere[other]);
    if (given)
        sqlite3_str_appendf(trial->problem, " AND %s = %s", parameter->name,
                            draw_argument(trial, parameter).text);
}

static void draw_problem(Trial *trial) {
    const Function *function = trial->function;
    const Parameter *kind = parameter_named(function, "kind");
    sqlite3_str_appendall(trial->problem, "1");
    if (kind) {
        trial->kind = draw_word(&trial->draw, kind);
        sqlite3_str_appendf(trial->problem, " AND kind = '%s'", trial->kind);
    }
    int group = draw_below(&trial->draw, 16);
    for (int i = 0; i < function_parameter_count(function); i++)
        add_argument(trial, function->parameters[i], group);
    for (int i = 0; i < MAX_LATER_PARAMETERS && function->later_parameters[i]; i++)
        add_argument(trial, function->later_parameters[i], group);
}

/* The arguments that say how to search. A time limit would make the result differ between runs. */
static Literal draw_search(Trial *trial) {
    Draw *draw = &trial->draw;
    const Parameter *method = parameter_named(trial->function, "method");
    Literal search = {""};
    if (parameter_named(trial->function, "effort")) {
        int effort = draw_below(draw, 8);
        search = literal_print(" AND effort = %de-4 AND seed = %d", effort, draw_below(draw, 4));
    }
    if (method && draw_one_in(draw, 2))
        return literal_print("%s AND method = '%s'", search.text, draw_word(draw, method));
    return search;
}

static int on_progress(void *trial) {
    return ++((Trial *)trial)->progress > MOST_PROGRESS;
}

/* Stores the result in a table without types, so that the values stay as they are. */
static int call(Trial *trial, const char *table, const Literal *search) {
    const Function *function = trial->function;
    sqlite3_str *columns = sqlite3_str_new(NULL);
    for (int i = 0; i < function_column_count(function); i++)
        sqlite3_str_appendf(columns, "%s\"%s\"", i ? ", " : "", function->columns[i].name);
    char *names = sqlite3_str_finish(columns);
    fuzz_ask(trial->db, "CREATE TABLE %s (%s)", table, names);
    trial->progress = 0;
    sqlite3_progress_handler(trial->db, PROGRESS_STEP, on_progress, trial);
    sqlite3_hard_heap_limit64(MOST_MEMORY);
    int code =
        fuzz_run(trial->db, "INSERT INTO %s SELECT %s FROM %s WHERE %s%s LIMIT %d", table, names,
                 function->name, sqlite3_str_value(trial->problem), search->text, MOST_ROWS);
    sqlite3_free(names);
    sqlite3_hard_heap_limit64(0);
    sqlite3_progress_handler(trial->db, 0, NULL, NULL);
    if (code != SQLITE_OK && code != SQLITE_INTERRUPT && code != SQLITE_NOMEM)
        require_refusal(trial->db, function->name);
    return code;
}

static void shuffle_tables(Trial *trial) {
    for (int i = 0; i < trial->table_count; i++)
        fuzz_ask(trial->db, "UPDATE %s SET rowid = 1000 + rowid * %d %% 1009", trial->tables[i],
                 2 + 3 * draw_below(&trial->draw, 256));
}

static bool results_differ(Trial *trial) {
    sqlite3_str *cells = sqlite3_str_new(NULL);
    for (int i = 0; i < function_column_count(trial->function); i++)
        sqlite3_str_appendf(cells, ", \"%s\", typeof(\"%s\")", trial->function->columns[i].name,
                            trial->function->columns[i].name);
    bool differ = fuzz_ask(trial->db,
                           "SELECT 1 FROM (SELECT rowid%s FROM result UNION SELECT rowid%s FROM "
                           "shuffled) LIMIT 1 OFFSET (SELECT min(count(*), (SELECT count(*) FROM "
                           "shuffled)) FROM result)",
                           sqlite3_str_value(cells), sqlite3_str_value(cells));
    sqlite3_free(sqlite3_str_finish(cells));
    return differ;
}

static void check_row_order(Trial *trial, const Literal *search, int code) {
    shuffle_tables(trial);
    int again = call(trial, "shuffled", search);
    if (again == SQLITE_INTERRUPT || again == SQLITE_NOMEM)
        return;
    require(again == code, "the order of the rows does not decide on a refusal", "");
    /* A check gives the numbers of rows. */
    require(code != SQLITE_OK || trial->kind || !results_differ(trial),
            "the order of the rows changes nothing", "");
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    Trial trial = {.db = fuzz_open(), .draw = draw_begin(bytes, size)};
    trial.function = draw_function(&trial.draw);
    trial.problem = sqlite3_str_new(NULL);
    draw_problem(&trial);
    Literal search = draw_search(&trial), other = draw_search(&trial);
    int code = call(&trial, "result", &search);
    if (code == SQLITE_OK) {
        rules_check(trial.db, trial.function->name);
        if (strcmp(search.text, other.text) != 0 && call(&trial, "other", &other) == SQLITE_OK)
            rules_compare(trial.db, trial.function->name);
    }
    if (code == SQLITE_OK || code == SQLITE_ERROR)
        check_row_order(&trial, &search, code);
    sqlite3_free(sqlite3_str_finish(trial.problem));
    fuzz_close(trial.db);
    return 0;
}
