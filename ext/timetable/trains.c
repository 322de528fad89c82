#include "timetable/trains.h"

#include <stdio.h>

#include "base/prefetch.h"
#include "base/sort.h"

/* How far rows are compared with one before them: all that is in vain if a later column differs. */
enum { MOST_REPEATS = 64 };

enum { MAX_SHARING_TABLES = 4, SETTING_FIELDS = 8, PATHS_WITHOUT_KEY = 4 };

#define AMOUNT .sign = SIGN_NOT_NEGATIVE, .need = NEED_NEVER

static const Field TRAIN = {.name = "train"};
static const Field PATH = {"path", .need = NEED_NEVER};
static const Field WEIGHT = {"weight", OF_NUMBERS, AMOUNT};
static const Field FIXED = {"fixed", .type = FIELD_FLAG, .need = NEED_NEVER};
static const Field MAX_DELAY = {"max_delay", OF_DURATIONS, AMOUNT};
static const Field DELAY_COST = {"delay_cost", OF_NUMBERS, AMOUNT};
static const Field REQUIRED = {"required", .type = FIELD_FLAG, .need = NEED_NEVER};
static const Field ROUTE = {"route", .need = NEED_NEVER, .instead_of = &PATH};
static const Field VARIANT = {"variant", .need = NEED_NEVER, .instead_of = &PATH};
static const Field ALTERNATIVE = {"alternative", .need = NEED_NEVER, .instead_of = &PATH};

/* What the rows have said so far about one field of one path or train. Here and below, rows are
 * numbered on through all the tables. */
typedef struct {
    int64_t digits;
    uint32_t row; /* that first said it, or NO_ROW */
    Tag tag;
} Setting;

typedef struct {
    const Field *field; /* NULL until a table has it */
    uint32_t source;    /* in the table that is being read */
    bool by_train;      /* or else by path */
    ARRAY(Setting) of;
} Settings;

typedef struct {
    uint32_t train, name;
    uint32_t row; /* its first */
} DraftPath;

struct Trains {
    Roster roster;
    bool is_shared;
    Table *tables[MAX_SHARING_TABLES];
    uint32_t rows_before[MAX_SHARING_TABLES];
    int table_count;
    Interner path_keys;  /* see number_path() */
    Indices keyed_paths; /* by key */
    ARRAY(DraftPath) paths;
    Indices first_path; /* by train */
    uint32_t recent_path;
    Settings weight, fixed, max_delay, delay_cost, required, route, variant, alternative;
    Ids routes; /* the values of the last three */

    Table *table; /* that is being read, and what it has */
    uint32_t train_source, path_source;
    Settings *settings[SETTING_FIELDS];
    int setting_count;
};

const Roster *table_roster(const Table *table) {
    return &((const Trains *)table->group_state)->roster;
}

static Pool *scratch_of(const Trains *trains) {
    return &trains->tables[0]->scratch;
}

Trains *trains_create(Pool *pool) {
    Trains *trains = pool_alloc(pool, 1, sizeof *trains);
    if (trains)
        *trains = (Trains){.roster = {.trains = ids_create(pool), .path_names = ids_create(pool)}};
    return trains;
}

/* Earlier tables may have brought paths, and not this field. Their routes are their own affair. */
static bool begin_settings(Trains *trains, Settings *settings, const Field *field) {
    settings->source = table_column(trains->table, field)->source;
    if (settings->source == NONE)
        return true;
    settings->field = field;
    settings->by_train = field == &REQUIRED || field->instead_of;
    trains->settings[trains->setting_count++] = settings;
    if (field->instead_of)
        settings->of.count = 0;
    size_t owners = settings->by_train ? trains->first_path.count : trains->paths.count;
    while (settings->of.count < owners)
        if (!array_push(scratch_of(trains), &settings->of, (Setting){.row = NO_ROW}))
            return false;
    return true;
}

static bool begin(Table *table) {
    bool is_shared = table->group_state != NULL;
    Trains *trains = table->group_state =
        is_shared ? table->group_state : trains_create(table->pool);
    if (!trains)
        return false;
    trains->is_shared = is_shared;
    int place = trains->table_count++;
    const Table *before = trains->table;
    if (before) {
        trains->rows_before[place] =
            trains->rows_before[place - 1] + table_row(before, before->count);
    } else {
        trains->path_keys.pool = &table->scratch;
        trains->routes = ids_create(&table->scratch);
    }
    trains->table = trains->tables[place] = table;
    trains->train_source = table_column(table, &TRAIN)->source;
    trains->path_source = table_column(table, &PATH)->source;
    trains->setting_count = 0;
    table_column(table, &TRAIN)->names = &trains->roster.trains;
    table_column(table, &PATH)->names = &trains->roster.path_names;
    return begin_settings(trains, &trains->weight, &WEIGHT) &&
           begin_settings(trains, &trains->fixed, &FIXED) &&
           begin_settings(trains, &trains->max_delay, &MAX_DELAY) &&
           begin_settings(trains, &trains->delay_cost, &DELAY_COST) &&
           begin_settings(trains, &trains->required, &REQUIRED) &&
           begin_settings(trains, &trains->route, &ROUTE) &&
           begin_settings(trains, &trains->variant, &VARIANT) &&
           begin_settings(trains, &trains->alternative, &ALTERNATIVE);
}

/* A row in the numbering through all the tables. */
typedef struct {
    const Table *table;
    uint32_t row;
} Place;

static Place place_of(const Trains *trains, uint32_t row) {
    int place = trains->table_count - 1;
    while (place && row <= trains->rows_before[place])
        place--;
    return (Place){trains->tables[place], row - trains->rows_before[place]};
}

static uint32_t number_through(const Trains *trains, uint32_t row) {
    return trains->rows_before[trains->table_count - 1] + row;
}

/* For a message about `table`: "row 3", or "row 3 of table t" if that is another. */
static PathName show_row(const Trains *trains, const Table *table, uint32_t row) {
    PathName name;
    Place place = place_of(trains, row);
    (void)snprintf(name.text, sizeof name.text, OTHER_ROW "%u%s%s",
                   place.table == table ? place.row : table_shown_row(place.table, place.row),
                   place.table == table ? "" : " of table ",
                   place.table == table ? "" : place.table->name.text);
    return name;
}

static Shown show_train(const Trains *trains, uint32_t path) {
    return ids_show(&trains->roster.trains, trains->paths.at[path].train);
}

/* A spreadsheet with merged cells names the path in the first of its rows only. */
static bool check_named_alike(const Trains *trains, uint32_t path, Value name) {
    const DraftPath *added = &trains->paths.at[path];
    const DraftPath *first = &trains->paths.at[trains->first_path.at[added->train]];
    if ((added->name == NONE) == (first->name == NONE))
        return true;
    const Field *field = trains->path_source != NONE ? &PATH : &TRAIN;
    return table_fault(
        trains->table, FAULT_DISAGREEING_ROWS, place_of(trains, added->row).row, field,
        field == &PATH ? name : ids_value(&trains->roster.trains, added->train),
        "train %s has rows with a path and rows without (%s)" HINT
        "Name the path in every row of the train",
        show_train(trains, path).text, show_row(trains, trains->table, first->row).text);
}

static bool add_path(Trains *trains, DraftPath draft, Value name) {
    Pool *scratch = scratch_of(trains);
    uint32_t path = (uint32_t)trains->paths.count;
    bool new_train = draft.train == trains->first_path.count;
    if (!array_push(scratch, &trains->paths, draft) ||
        (new_train && !array_push(scratch, &trains->first_path, path)))
        return false;
    for (int i = 0; i < trains->setting_count; i++) {
        Settings *settings = trains->settings[i];
        if ((new_train || !settings->by_train) &&
            !array_push(scratch, &settings->of, (Setting){.row = NO_ROW}))
            return false;
    }
    return new_train || check_named_alike(trains, path, name);
}

/* A train's first path needs no key, nor do a few that follow it at once, and most trains have no
 * others. NONE on failure. */
static uint32_t number_path(Trains *trains, uint32_t train, uint32_t name) {
    const DraftPath *paths = trains->paths.at;
    uint32_t next = (uint32_t)trains->paths.count, recent = trains->recent_path;
    if (train == trains->first_path.count)
        return next;
    if (paths[recent].train == train && paths[recent].name == name)
        return recent;
    for (uint32_t path = trains->first_path.at[train], end = path + PATHS_WITHOUT_KEY;
         path < end && (path == next || paths[path].train == train); path++)
        if (path == next || paths[path].name == name)
            return path;
    uint32_t key[] = {train, name};
    uint32_t place = intern(&trains->path_keys, (const char *)key, sizeof key);
    if (place == NONE || (place == trains->keyed_paths.count &&
                          !array_push(scratch_of(trains), &trains->keyed_paths, next)))
        return NONE;
    return trains->keyed_paths.at[place];
}

/* NONE on failure. */
static uint32_t find_path(Trains *trains, uint32_t row, uint32_t train, const Value *cells) {
    DraftPath draft = {train, NONE, number_through(trains, row)};
    const Value *name = &(Value){.type = VALUE_NULL};
    uint32_t path = train;
    if (trains->path_source != NONE || trains->is_shared) {
        if (trains->path_source != NONE)
            name = &cells[trains->path_source];
        draft.name = ids_add(&trains->roster.path_names, name);
        path = number_path(trains, train, draft.name);
    }
    if (path == trains->paths.count && !add_path(trains, draft, *name))
        return NONE;
    return trains->recent_path = path;
}

/* Flags and ids become numbers too, so that one comparison serves every field. */
static const char *parse_setting(Trains *trains, const Field *field, Value cell,
                                 Quantity *quantity) {
    if (field->type == FIELD_ID) {
        *quantity = (Quantity){{ids_add(&trains->routes, &cell), 0}, FORM_NUMBER};
        return NULL;
    }
    const char *problem = field_parse(field, cell, quantity);
    if (problem || field != &WEIGHT)
        return problem;
    int64_t weight;
    problem = weight_from_decimal(quantity->amount, &weight);
    if (problem)
        return problem;
    quantity->amount = decimal_make(weight, WEIGHT_DECIMALS);
    return NULL;
}

static bool report_disagreement(const Trains *trains, uint32_t row, const Settings *settings,
                                Value cell, uint32_t path, const Setting *earlier) {
    const Table *table = trains->table;
    const Field *field = settings->field;
    const char *name = field->name;
    Shown train = show_train(trains, path);
    if (field->instead_of)
        return table_fault(
            table, FAULT_DISAGREEING_ROWS, row, field, cell,
            "train %s has the %s %s in %s, and there is no path column" HINT
            "If these are alternatives, rename the column in a view (SELECT *, %s AS path FROM "
            "...); if the train runs all its rows, leave the column out",
            train.text, name, ids_show(&trains->routes, (uint32_t)earlier->digits).text,
            show_row(trains, table, earlier->row).text,
            name_show(table_column(table, field)->name).text);
    uint32_t path_name = settings->by_train ? NONE : trains->paths.at[path].name;
    return table_fault(table, FAULT_DISAGREEING_ROWS, row, field, cell,
                       "train %s%s%s has %s %s in %s" HINT
                       "Give all its rows the same value, or leave the cell empty",
                       train.text, path_name == NONE ? "" : ", path ",
                       path_name == NONE ? ""
                                         : ids_show(&trains->roster.path_names, path_name).text,
                       name, quantity_show(tagged(earlier->digits, earlier->tag)).text,
                       show_row(trains, table, earlier->row).text);
}

static Setting *setting_to_read(const Trains *trains, const Settings *settings, uint32_t path) {
    return &settings->of.at[settings->by_train ? trains->paths.at[path].train : path];
}

static inline bool is_plainly_repeated(const Trains *trains, const Settings *settings,
                                       const Value *cell, uint32_t path) {
    const Setting *setting = setting_to_read(trains, settings, path);
    return cell->type == VALUE_INTEGER && cell->integer == setting->digits &&
           setting->tag == tag_of((Quantity){.form = FORM_NUMBER}) && !settings->field->instead_of;
}

static bool read_setting(Trains *trains, uint32_t row, const Settings *settings, Value cell,
                         uint32_t path) {
    const Field *field = settings->field;
    Setting *setting = setting_to_read(trains, settings, path);
    if (value_is_blank(cell))
        return true;
    Quantity said;
    const char *problem = parse_setting(trains, field, cell, &said);
    if (problem)
        return table_fault(trains->table, quantity_fault(problem, field->measure), row, field, cell,
                           "%s", problem);
    if (setting->row == NO_ROW)
        *setting = (Setting){said.amount.digits, number_through(trains, row), tag_of(said)};
    return quantity_equal(said, tagged(setting->digits, setting->tag)) ||
           report_disagreement(trains, row, settings, cell, path, setting);
}

static bool read_row(Table *table, uint32_t row, const Value *cells, uint32_t *path) {
    Trains *trains = table->group_state;
    const Value *cell = &cells[trains->train_source];
    uint32_t train = ids_add(&trains->roster.trains, cell);
    *path = NONE;
    if (train == NONE)
        return table_fault(table, FAULT_MISSING_VALUE, row, &TRAIN, *cell,
                           "the train is missing" HINT "Fill it in, or delete the row");
    *path = find_path(trains, row, train, cells);
    if (*path == NONE)
        return false;
    for (int i = 0; i < trains->setting_count; i++) {
        const Settings *settings = trains->settings[i];
        cell = &cells[settings->source];
        if (!is_plainly_repeated(trains, settings, cell, *path) &&
            !read_setting(trains, row, settings, *cell, *path))
            return false;
    }
    return true;
}

/* The first row of first..end-1 whose cell is not that of the row before, or else `end`. */
static uint32_t end_of_run(const Batch *batch, uint32_t column, uint32_t first, uint32_t end) {
    const Value *cell = batch_row(batch, first - 1) + column, model = *cell;
    size_t width = batch->width;
    if (model.type == VALUE_TEXT && model.size <= sizeof(uint64_t)) {
        for (uint64_t word = batch_word(&model); first < end; first++) {
            cell += width;
            if (cell->type != VALUE_TEXT || cell->size != model.size || batch_word(cell) != word)
                break;
        }
    } else if (model.type == VALUE_INTEGER) {
        for (; first < end; first++) {
            cell += width;
            if (cell->type != VALUE_INTEGER || cell->integer != model.integer)
                break;
        }
    } else {
        while (first < end && value_identical(model, *(cell += width)))
            first++;
    }
    return first;
}

/* The rows of a path mostly follow each other, and say the same about it as the first. */
static uint32_t end_of_path(const Trains *trains, const Batch *batch, uint32_t first) {
    uint32_t end = batch->count - first < MOST_REPEATS ? batch->count : first + MOST_REPEATS;
    end = end_of_run(batch, trains->train_source, first, end);
    if (trains->path_source != NONE)
        end = end_of_run(batch, trains->path_source, first, end);
    for (int i = 0; i < trains->setting_count; i++)
        end = end_of_run(batch, trains->settings[i]->source, first, end);
    return end;
}

static bool read_batch(Table *table, uint32_t *row, const Batch *batch, uint32_t *paths) {
    const Trains *trains = table->group_state;
    uint32_t before = *row, *ends = paths; /* of the runs, each at the place of its first row */
    for (uint32_t i = 0; i < batch->count; i = ends[i])
        ends[i] = end_of_path(trains, batch, i + 1);
    for (uint32_t i = 0, ahead = 0; i < batch->count;) {
        uint32_t path;
        for (; ahead < batch->count && ahead <= i + PREFETCH_AHEAD; ahead = ends[ahead])
            ids_expect(&trains->roster.trains, batch_row(batch, ahead) + trains->train_source);
        *row = before + i + 1;
        if (!read_row(table, *row, batch_row(batch, i), &path) ||
            !context_ok(table->scratch.context))
            return false;
        for (uint32_t end = ends[i]; i < end; i++)
            paths[i] = path;
    }
    *row = before + batch->count;
    return true;
}

static Setting setting_of(const Settings *settings, uint32_t owner) {
    return owner < settings->of.count ? settings->of.at[owner] : (Setting){.row = NO_ROW};
}

static bool check_one_fixed_path(Trains *trains) {
    Table *table = trains->table;
    if (!trains->fixed.field)
        return true;
    uint32_t *fixed_in_row =
        pool_zeroed(&table->scratch, trains->first_path.count, sizeof(uint32_t));
    for (uint32_t path = 0; fixed_in_row && path < trains->paths.count; path++) {
        Setting fixed = setting_of(&trains->fixed, path);
        uint32_t *row = &fixed_in_row[trains->paths.at[path].train];
        Place place = place_of(trains, fixed.row);
        if (fixed.digits && *row == NO_ROW)
            *row = fixed.row;
        else if (fixed.digits &&
                 !table_fault(
                     place.table, FAULT_DISAGREEING_ROWS, place.row, &FIXED, value_integer(1),
                     "train %s has another fixed path in %s, and a train runs only one" HINT
                     "Fix one of them, or give them different train names",
                     show_train(trains, path).text, show_row(trains, place.table, *row).text))
            return false;
    }
    return fixed_in_row != NULL;
}

static bool allocate_roster(Trains *trains, uint32_t path_count) {
    Roster *roster = &trains->roster;
    Pool *pool = trains->table->pool;
    uint32_t train_count = roster_train_count(roster);
    roster->path_count = path_count;
    roster->paths = pool_alloc(pool, path_count, sizeof *roster->paths);
    roster->train_of = pool_alloc(pool, path_count, sizeof *roster->train_of);
    roster->first_path = pool_zeroed(pool, (size_t)train_count + 1, sizeof *roster->first_path);
    roster->required = pool_alloc(pool, train_count, sizeof *roster->required);
    if (trains->max_delay.field)
        roster->max_delay = pool_alloc(pool, path_count, sizeof *roster->max_delay);
    if (trains->delay_cost.field)
        roster->delay_cost = pool_alloc(pool, path_count, sizeof *roster->delay_cost);
    return context_ok(pool->context);
}

static Quantity quantity_of(const Settings *settings, uint32_t owner) {
    Setting setting = setting_of(settings, owner);
    return tagged(setting.digits, setting.tag);
}

/* Gives a draft its place in the roster. The table of drafts is read only for what the rows had. */
static void enter_path(Trains *trains, uint32_t path, uint32_t draft, const uint32_t *new_name) {
    Roster *roster = &trains->roster;
    uint32_t train = roster->train_of[path];
    uint32_t name = ids_count(&roster->path_names) ? trains->paths.at[draft].name : NONE;
    Quantity weight = quantity_of(&trains->weight, draft);
    roster->paths[path] = (Path){DEFAULT_WEIGHT, name == NONE ? NONE : new_name[name],
                                 setting_of(&trains->fixed, draft).digits != 0};
    if (weight.form != FORM_NONE)
        decimal_rescale(weight.amount, WEIGHT_DECIMALS, &roster->paths[path].weight);
    if (roster->max_delay)
        roster->max_delay[path] = quantity_of(&trains->max_delay, draft);
    if (roster->delay_cost)
        roster->delay_cost[path] = quantity_of(&trains->delay_cost, draft);
    roster->first_path[train + 1] = path + 1;
    roster->required[train] = trains->required.field &&
                              setting_of(&trains->required, trains->paths.at[draft].train).digits;
}

/* Sets `train_of`, and returns the final number of each draft. NULL on failure. */
static const uint32_t *sort_paths(Trains *trains, const uint32_t *new_train,
                                  const uint32_t *new_name) {
    Pool *scratch = &trains->table->scratch;
    uint32_t count = (uint32_t)trains->paths.count, *train_of = trains->roster.train_of;
    if (count == trains->first_path.count) { /* one for each train, whose order is theirs */
        for (uint32_t path = 0; path < count; path++)
            train_of[path] = path;
        return new_train;
    }
    Keyed *order = pool_alloc(scratch, count, sizeof *order);
    uint32_t *new_path = pool_alloc(scratch, count, sizeof *new_path);
    if (!order || !new_path)
        return NULL;
    for (uint32_t path = 0; path < count; path++) {
        DraftPath draft = trains->paths.at[path];
        uint32_t name = draft.name == NONE ? NONE : new_name[draft.name];
        order[path] = (Keyed){(int64_t)new_train[draft.train] << 32 | name, path};
    }
    if (!sort_by_key(scratch->context, order, count, sizeof *order))
        return NULL;
    for (uint32_t path = 0; path < count; path++) {
        train_of[path] = (uint32_t)(order[path].key >> 32);
        new_path[order[path].index] = path;
    }
    pool_free(scratch, order);
    return new_path;
}

static void renumber_rows(Table *table, const uint32_t *new_path) {
    for (uint32_t i = 0; i < table->count; i++)
        table->owners[i] = new_path[table->owners[i]];
}

bool trains_finish(Trains *trains) {
    Table *table = trains->table;
    Pool *scratch = &table->scratch;
    uint32_t count = (uint32_t)trains->paths.count;
    if (!check_one_fixed_path(trains))
        return false;
    const uint32_t *new_train = ids_sort(&trains->roster.trains, scratch);
    const uint32_t *new_name = ids_sort(&trains->roster.path_names, scratch);
    if (!new_train || !new_name || !allocate_roster(trains, count))
        return false;
    const uint32_t *new_path = sort_paths(trains, new_train, new_name);
    uint32_t *draft_of = pool_alloc(scratch, count, sizeof *draft_of);
    if (!new_path || !draft_of)
        return false;
    for (uint32_t draft = 0; draft < count; draft++)
        draft_of[new_path[draft]] = draft;
    for (uint32_t path = 0; path < count; path++)
        enter_path(trains, path, draft_of[path], new_name);
    for (int i = 0; i < trains->table_count; i++)
        renumber_rows(trains->tables[i], new_path);
    pool_free(scratch, draft_of);
    return context_work(scratch->context, table->count + 20 * (uint64_t)count);
}

static bool finish(Table *table) {
    Trains *trains = table->group_state;
    return trains->is_shared || trains_finish(trains);
}

const FieldGroup TRAIN_FIELDS = {
    FIELDS(&TRAIN, &PATH, &WEIGHT, &FIXED, &MAX_DELAY, &DELAY_COST, &REQUIRED, &ROUTE, &VARIANT,
           &ALTERNATIVE),
    .begin = begin,
    .read_row = read_row,
    .read_batch = read_batch,
    .finish = finish,
};
