#include "table/mixed_parts.h"

#include "base/integers.h"
#include "base/sort.h"
#include "table/column_name.h"
#include "table/reader.h"

static const Field PART_FIELDS[PART_COLUMN_COUNT] = {
    {"scenario", .need = NEED_NEVER},
    {"date", .need = NEED_NEVER},
    {"day", .need = NEED_NEVER},
    {"operating_day", .need = NEED_NEVER},
};

#define WAY_OUT                                                                                    \
    HINT "Add {partition_by =} '%s' to solve each by itself, or {partition_by =} '' if they are "  \
         "meant to meet"

static bool is_of_days(const TableColumn *column) {
    return column->field != &PART_FIELDS[0];
}

void mixed_parts_begin(Table *table) {
    for (int i = 0; i < PART_COLUMN_COUNT; i++)
        table->part_columns[i] =
            (TableColumn){table->schema->has_parts ? &PART_FIELDS[i] : NULL, .source = NONE};
}

static void find_column(const Table *table, const Source *source, TableColumn *column) {
    Fit best = FIT_NONE;
    for (uint32_t i = 0; i < source->column_count; i++) {
        Fit fit = column_name_fit(value_string(source->column_names[i]), column->field);
        if (fit > best && !header_takes(table, i)) {
            best = fit;
            column->source = i;
        }
    }
}

bool mixed_parts_find(Table *table, const Source *source) {
    for (int i = 0; table->schema->has_parts && i < PART_COLUMN_COUNT; i++) {
        TableColumn *column = &table->part_columns[i];
        if (table->options.mixes_parts)
            column->source = NONE;
        else if (!column->is_renamed)
            find_column(table, source, column);
        if (column->source == NONE)
            continue;
        const char *name = source->column_names[column->source];
        column->name = pool_copy(table->pool, name, strlen(name));
        column->names = pool_alloc(&table->scratch, 1, sizeof *column->names);
        if (!column->name || !column->names)
            return false;
        *column->names = ids_create(&table->scratch);
    }
    return true;
}

/* Times with dates say their day themselves, and numbers may well count on over days. */
static bool matters(const Table *table, const TableColumn *column) {
    return column->names && (!is_of_days(column) || form_is_clock(table->time_form));
}

/* Two timestamps of one day, such as 2027-03-01 08:05, are not two days. */
static void add_days(Ids *days, const Value *cells, size_t width, size_t count, uint32_t *numbers) {
    enum { DATE_SIZE = sizeof "YYYY-MM-DD" - 1 };
    for (size_t i = 0; i < count; i++) {
        Value day = cells[i * width];
        if (day.type == VALUE_TEXT && day.size > DATE_SIZE && day.bytes[4] == '-' &&
            day.bytes[7] == '-' && (day.bytes[DATE_SIZE] == ' ' || day.bytes[DATE_SIZE] == 'T'))
            day.size = DATE_SIZE;
        numbers[i] = ids_add(days, &day);
    }
}

bool mixed_parts_read(Table *table, const Value *cells, uint32_t width, uint32_t count) {
    bool may_be_clock = table->time_form == FORM_NONE ||
                        (table->time_form == FORM_NUMBER && table->has_clock_digits);
    for (int i = 0; i < PART_COLUMN_COUNT; i++) {
        const TableColumn *column = &table->part_columns[i];
        if (!column->names || !(may_be_clock || matters(table, column)))
            continue;
        if (is_of_days(column))
            add_days(column->names, cells + column->source, width, count,
                     column->ids + table->count);
        else
            ids_add_all(column->names, cells + column->source, width, count,
                        column->ids + table->count);
    }
    return context_ok(table->scratch.context);
}

bool mixed_parts_differ_in(const Table *table, const TableColumn *column) {
    return matters(table, column) && ids_count(column->names) > 1;
}

bool mixed_parts_differ(const Table *table) {
    for (int i = 0; i < PART_COLUMN_COUNT; i++)
        if (mixed_parts_differ_in(table, &table->part_columns[i]))
            return true;
    return false;
}

typedef ARRAY(Sojourn) Sojourns;

static Sojourn shifted(Sojourn sojourn, int64_t shift) {
    sojourn.start += shift;
    sojourn.last += shift;
    sojourn.shift += shift;
    return sojourn;
}

/* In the order of their starts. One that lasts past the end of a period is there at its start. */
static bool list_sojourns(const ConflictRule *rule, Pool *scratch, const uint32_t *labels,
                          Sojourns *all) {
    for (uint32_t i = 0; i < rule->table->count; i++) {
        if (!context_work(scratch->context, 20))
            return false;
        if (labels[i] == NONE)
            continue;
        Sojourn sojourn = rule->sojourn(rule->data, i);
        if (rule->period)
            sojourn = shifted(sojourn, floor_modulo(sojourn.start, rule->period) - sojourn.start);
        Sojourn earlier = shifted(sojourn, -rule->period);
        if (!array_push(scratch, all, sojourn) ||
            (rule->period && earlier.last >= 0 && !array_push(scratch, all, earlier)))
            return false;
    }
    return sort_by_key(scratch->context, all->at, all->count, sizeof(Sojourn));
}

/* The sweep of one place. */
typedef struct {
    uint32_t newest;         /* of a chain of sojourns, some of which may have ended */
    uint32_t label;          /* of the one that lasts longest */
    int64_t last, next_last; /* of that one, and of the longest with another label */
    bool has_next;
} PlaceSweep;

static void enter(PlaceSweep *place, const Sojourn *sojourn, uint32_t label) {
    if (place->label != NONE && label != place->label) {
        int64_t shorter = least(place->last, sojourn->last);
        place->next_last = place->has_next ? greatest(place->next_last, shorter) : shorter;
        place->has_next = true;
    }
    if (place->label == NONE || sojourn->last > place->last) {
        place->last = sojourn->last;
        place->label = label;
    }
}

static bool meets_other_label(const PlaceSweep *place, const Sojourn *sojourn, uint32_t label) {
    return label == place->label ? place->has_next && place->next_last >= sojourn->start
                                 : place->label != NONE && place->last >= sojourn->start;
}

typedef struct {
    const ConflictRule *rule;
    const uint32_t *labels;
    Sojourns all;
    uint32_t *older; /* by sojourn: the next of its chain */
    Context *context;
} LabelSweep;

/* The row of one on the chain that conflicts with `b`, or NONE. Drops those that have ended. */
static uint32_t find_rival(const LabelSweep *sweep, uint32_t *link, const Sojourn *b) {
    while (*link != NONE && context_work(sweep->context, 5)) {
        const Sojourn *a = &sweep->all.at[*link];
        if (a->last < b->start)
            *link = sweep->older[*link];
        else if (sweep->labels[a->index] != sweep->labels[b->index] &&
                 sweep->rule->conflict(sweep->rule->data, a, b))
            return a->index;
        else
            link = &sweep->older[*link];
    }
    return NONE;
}

static void sweep_places(const LabelSweep *sweep, PlaceSweep *places, RowPair *pairs) {
    for (uint32_t i = 0; i < sweep->all.count && context_work(sweep->context, 10); i++) {
        const Sojourn *sojourn = &sweep->all.at[i];
        PlaceSweep *place = &places[sojourn->place];
        uint32_t label = sweep->labels[sojourn->index];
        if (pairs[sojourn->place].index != NONE)
            continue;
        uint32_t rival = meets_other_label(place, sojourn, label)
                             ? find_rival(sweep, &place->newest, sojourn)
                             : NONE;
        if (rival != NONE)
            pairs[sojourn->place] = (RowPair){(uint32_t)greatest(rival, sojourn->index),
                                              (uint32_t)least(rival, sojourn->index)};
        enter(place, sojourn, label);
        sweep->older[i] = place->newest;
        place->newest = i;
    }
}

RowPair *conflicts_across(const ConflictRule *rule, Pool *scratch, const uint32_t *labels) {
    Pool pool = {.context = scratch->context};
    LabelSweep sweep = {rule, labels, .context = pool.context};
    RowPair *pairs = pool_alloc(scratch, rule->place_count, sizeof *pairs);
    PlaceSweep *places = pool_alloc(&pool, rule->place_count, sizeof *places);
    if (pairs && places && list_sojourns(rule, &pool, labels, &sweep.all))
        sweep.older = pool_alloc(&pool, sweep.all.count, sizeof *sweep.older);
    for (uint32_t i = 0; sweep.older && i < rule->place_count; i++) {
        pairs[i] = (RowPair){NONE, NONE};
        places[i] = (PlaceSweep){.newest = NONE, .label = NONE};
    }
    if (sweep.older)
        sweep_places(&sweep, places, pairs);
    pool_clear(&pool);
    return context_ok(pool.context) ? pairs : NULL;
}

bool mixed_parts_report(const Table *table, const TableColumn *column, RowPair pair) {
    Shown name = name_show(column->name);
    return table_fault(table, FAULT_MIXED_PARTS, table_row(table, pair.index), column->field,
                       ids_value(column->names, column->ids[pair.index]),
                       "this row would conflict with {row} %u, whose %s is %s" WAY_OUT,
                       table_row(table, pair.other), name.text,
                       ids_show(column->names, column->ids[pair.other]).text, name.text);
}

bool mixed_parts_check_pair(const Table *table, RowPair pair) {
    for (int i = 0; i < PART_COLUMN_COUNT; i++) {
        const TableColumn *column = &table->part_columns[i];
        if (!mixed_parts_differ_in(table, column))
            continue;
        uint32_t part = column->ids[pair.index], other = column->ids[pair.other];
        if (part != NONE && other != NONE && part != other)
            return mixed_parts_report(table, column, pair);
    }
    return true;
}

bool mixed_parts_check(const ConflictRule *rule, Pool *scratch) {
    const Table *table = rule->table;
    for (int i = 0; i < PART_COLUMN_COUNT && !table_has_faults(table); i++) {
        const TableColumn *column = &table->part_columns[i];
        if (!mixed_parts_differ_in(table, column))
            continue;
        const RowPair *pairs = conflicts_across(rule, scratch, column->ids);
        if (!pairs)
            return false;
        for (uint32_t place = 0; place < rule->place_count; place++)
            if (pairs[place].index != NONE)
                return mixed_parts_report(table, column, pairs[place]);
    }
    return true;
}

/* A train with rows in several parts, as one that runs past midnight may have, is in none. */
static Value *parts_of_trains(const Table *table, const TableColumn *column,
                              const TableColumn *trains) {
    Pool *pool = table->pool;
    uint32_t count = ids_count(trains->names), several = ids_count(column->names);
    uint32_t *part = pool_indices(pool, count);
    Value *values = pool_zeroed(pool, count, sizeof *values);
    if (!part || !values || !context_work(pool->context, 5 * (uint64_t)table->count))
        return NULL;
    for (uint32_t i = 0; i < table->count; i++) {
        uint32_t *own = &part[trains->ids[i]];
        if (column->ids[i] != NONE)
            *own = *own == NONE || *own == column->ids[i] ? column->ids[i] : several;
    }
    for (uint32_t train = 0; train < count; train++) {
        values[train] = ids_value(column->names, part[train] == several ? NONE : part[train]);
        if (!value_keep(&values[train], pool))
            return NULL;
    }
    pool_free(pool, part);
    return values;
}

bool train_parts_keep(TrainParts *parts, const Table *table, const Field *train) {
    const TableColumn *trains = table_column(table, train);
    *parts = (TrainParts){.trains = trains->names};
    for (int i = 0; i < PART_COLUMN_COUNT; i++) {
        const TableColumn *column = &table->part_columns[i];
        parts->names[i] = column->name;
        if (mixed_parts_differ_in(table, column))
            parts->of_train[i] = parts_of_trains(table, column, trains);
    }
    return context_ok(table->pool->context);
}

bool train_parts_check(const TrainParts *parts, uint32_t a, uint32_t b, Context *context) {
    for (int i = 0; a != NONE && b != NONE && i < PART_COLUMN_COUNT; i++) {
        const Value *of = parts->of_train[i];
        if (!of || of[a].type == VALUE_NULL || of[b].type == VALUE_NULL ||
            value_identical(of[a], of[b]))
            continue;
        Shown name = name_show(parts->names[i]);
        return context_fail(
            context, FAULT_MIXED_PARTS,
            "train %s, whose %s is %s, would conflict with train %s, whose %s is %s" WAY_OUT,
            ids_show(parts->trains, a).text, name.text, value_show(of[a]).text,
            ids_show(parts->trains, b).text, name.text, value_show(of[b]).text, name.text);
    }
    return true;
}

static bool are_one_part(Value a, Value b) {
    Shown a_text, b_text;
    return a.type == VALUE_NULL || b.type == VALUE_NULL ||
           value_identical(id_key(a, &a_text), id_key(b, &b_text));
}

/* One of the column's parts that is not this one, or NULL. */
static Value other_part(const TableColumn *column, Value part) {
    for (uint32_t id = 0; column->names && id < ids_count(column->names) && id < 2; id++)
        if (!are_one_part(ids_value(column->names, id), part))
            return ids_value(column->names, id);
    return value_null();
}

/* The delays of one scenario may well be tried on the timetable of another. */
static Value part_acted_on(const TableColumn *in_source, const TableColumn *column, Value part) {
    bool is_bound = in_source->names && (is_of_days(column) || ids_count(in_source->names) > 1);
    Value other = is_bound ? other_part(in_source, part) : value_null();
    return other.type == VALUE_NULL ? other_part(column, part) : other;
}

bool train_parts_check_table(const TrainParts *parts, const Table *source, const Table *table,
                             const Field *train) {
    const uint32_t *trains = train && table->count ? table_column(table, train)->ids : NULL;
    for (int i = 0; i < PART_COLUMN_COUNT && !table_has_faults(table); i++) {
        const TableColumn *column = &table->part_columns[i];
        if (!column->names || !matters(table->time_form == FORM_NONE ? source : table, column))
            continue;
        const Value *of_train = trains ? parts->of_train[i] : NULL;
        for (uint32_t index = 0; index < table->count; index++) {
            Value part = ids_value(column->names, column->ids[index]);
            Value other = of_train && trains[index] < ids_count(parts->trains)
                              ? of_train[trains[index]]
                              : part_acted_on(&source->part_columns[i], column, part);
            Shown name = name_show(column->name);
            if (!are_one_part(part, other))
                return table_fault(table, FAULT_MIXED_PARTS, table_row(table, index), column->field,
                                   part, "this row would also hold where %s is %s" WAY_OUT,
                                   name.text, value_show(other).text, name.text);
            if (!context_work(table->pool->context, 50))
                return false;
        }
    }
    return true;
}
