#include "sqlite/vtab/typed.h"

enum { FIRST_ARGUMENT = 3 }; /* of xConnect's words, after the module, the schema and the table */

bool typed_is_declared(const Function *function, int count, const char *const *words) {
    return count > FIRST_ARGUMENT || sqlite3_stricmp(words[2], function->name) != 0;
}

static Context *context_of(TypedTable *typed) {
    return &typed->host.context;
}

static bool is_bare_word(Value text) {
    for (uint32_t i = 0; i < text.size; i++) {
        char c = to_lower(text.bytes[i]);
        if (!is_digit(c) && (c < 'a' || c > 'z') && !strchr("_.+-", c))
            return false;
    }
    return text.size > 0;
}

/* A string, a number, NULL or a bare word. Nothing is evaluated. */
static bool parse_literal(Value text, Pool *pool, Value *value) {
    Text plain = {.pool = pool};
    Decimal number;
    if (is_bare_word(text)) {
        bool is_number = decimal_parse(text.bytes, text.size, &number) == NUMBER_OK;
        *value = is_number                               ? decimal_to_value(number)
                 : spells(text.bytes, text.size, "null") ? value_null()
                                                         : text;
        return value_keep(value, pool);
    }
    if (text.size < 2 || !strchr("'\"", text.bytes[0]) ||
        text.bytes[text.size - 1] != text.bytes[0])
        return false;
    for (uint32_t i = 1; i < text.size - 1; i++) {
        if (text.bytes[i] == text.bytes[0] &&
            (text.bytes[++i] != text.bytes[0] || i == text.size - 1))
            return false;
        text_add(&plain, text.bytes + i, 1);
    }
    *value = value_text(text_string(&plain), plain.bytes.count);
    return true;
}

static bool refuse_argument(TypedTable *typed, Value name) {
    Text known = {.pool = &typed->pool};
    for (int i = 0; i < function_parameter_count(typed->plain); i++)
        if (typed->plain->parameters[i] != &ARG_SURPLUS)
            text_add_item(&known, ", ", typed->plain->parameters[i]->name);
    text_add_item(&known, ", ", "keep");
    return context_fail(context_of(typed), FAULT_BAD_ARGUMENT,
                        "there is no argument %s" HINT "Give any of %s", value_show(name).text,
                        text_string(&known));
}

static bool parse_argument(TypedTable *typed, const char *word, Value *keep) {
    const char *sign = strchr(word, '=');
    Value value, *place = NULL;
    if (!sign || !parse_literal(value_trim(value_string(sign + 1)), &typed->pool, &value))
        return context_fail(context_of(typed), FAULT_BAD_ARGUMENT,
                            "%s is not a name and a value" HINT
                            "Write each argument as source = 'my_table' or period = 3600. An "
                            "expression goes into the WHERE of a query, and a SELECT into a view",
                            value_show(value_string(word)).text);
    Value name = value_trim(value_text(word, (size_t)(sign - word)));
    for (int i = 0; i < function_parameter_count(typed->plain); i++)
        if (spells(name.bytes, name.size, typed->plain->parameters[i]->name))
            place = &typed->fixed[i];
    place = spells(name.bytes, name.size, "keep") ? keep : place;
    if (!place)
        return refuse_argument(typed, name);
    if (place->type != VALUE_NULL)
        return context_fail(context_of(typed), FAULT_BAD_ARGUMENT,
                            "argument %s is given twice" HINT "Give one", value_show(name).text);
    *place = value;
    return true;
}

static bool parse_arguments(TypedTable *typed, int count, const char *const *words) {
    Value keep = value_null(), partition_by = value_null();
    for (int i = FIRST_ARGUMENT; i < count; i++)
        if (!parse_argument(typed, words[i], &keep))
            return false;
    for (int i = 0; i < function_parameter_count(typed->plain); i++)
        if (typed->plain->parameters[i] == &ARG_PARTITION_BY)
            partition_by = typed->fixed[i];
    return column_list_parse(&typed->request.partition_by, &typed->pool, "partition_by",
                             partition_by) &&
           column_list_parse(&typed->request.keep, &typed->pool, "keep", keep);
}

/* The place of the column whose name is `stem` and then `ending`, or -1. */
static int find_column(const Function *function, const char *stem, const char *ending) {
    size_t size = strlen(stem);
    for (int i = 0; i < function_column_count(function); i++)
        if (sqlite3_strnicmp(function->columns[i].name, stem, (int)size) == 0 &&
            strcmp(function->columns[i].name + size, ending) == 0)
            return i;
    return -1;
}

static const char *const SIDE_ENDINGS[] = {"_a", "_b"};

static bool has_pairs(const TypedTable *typed) {
    return find_column(typed->plain, "train", SIDE_ENDINGS[1]) >= 0;
}

/* A side's own column, or else the one that both share. */
static int find_for_side(const TypedTable *typed, const char *stem, int side) {
    int place = find_column(typed->plain, stem, SIDE_ENDINGS[side]);
    return place < 0 ? find_column(typed->plain, stem, "") : place;
}

/* A result's column that has the name of one of these fields says which row of the source is meant.
 * The track of a call does not: a plan may change it. */
static void find_references(TypedTable *typed) {
    static const char *const fields[] = {"train",        "first_type", "second_type", "vertex",
                                         "resource",     "path",       "operation",   "station",
                                         "from_station", "to_station", "track"};
    static const char *const times[][2] = {{"departure", "departure_delay"},
                                           {"start", "delay"},
                                           {"start_time", "delay"},
                                           {"time", "delay"}};
    bool has_calls = find_column(typed->plain, "station", "") >= 0;
    for (int side = 0; side < 2; side++) {
        RowReference *reference = &typed->sides[side];
        int count = 0;
        for (size_t i = 0; i < COUNT_OF(fields) && count < LINEAGE_IDS; i++) {
            int place = find_for_side(typed, fields[i], side);
            if (place < 0 || typed->plain->columns[place].type != COLUMN_ID ||
                (has_calls && strcmp(fields[i], "track") == 0))
                continue;
            if (strcmp(fields[i], "from_station") == 0 && count + 1 < LINEAGE_IDS)
                typed->request.either_way = count;
            typed->request.id_fields[count] = fields[i];
            reference->ids[count++] = place;
        }
        while (count < LINEAGE_IDS)
            reference->ids[count++] = -1;
        reference->time = -1;
        for (size_t i = 0; i < COUNT_OF(times) && reference->time < 0; i++) {
            reference->time = find_for_side(typed, times[i][0], side);
            reference->delay = find_column(typed->plain, times[i][1], "");
        }
    }
    typed->request.by_time = typed->sides[0].time >= 0;
}

static bool is_taken(const TypedTable *typed, const char *name) {
    for (int i = 0; i < function_parameter_count(typed->plain); i++)
        if (sqlite3_stricmp(typed->plain->parameters[i]->name, name) == 0)
            return true;
    return find_column(typed->plain, name, "") >= 0 || find_column(&typed->function, name, "") >= 0;
}

static bool add_column(TypedTable *typed, Column column, TypedColumn origin) {
    int count = function_column_count(&typed->function);
    if (count == MAX_COLUMNS)
        return context_fail(context_of(typed), FAULT_LIMIT,
                            "the table would have more than %d columns" HINT
                            "Keep a key of the source, and join the others by it",
                            MAX_COLUMNS);
    typed->function.columns[count] = column;
    typed->columns[count] = origin;
    return true;
}

static bool add_source_column(TypedTable *typed, const char *stem, const char *ending,
                              TypedColumn origin) {
    Text name = {.pool = &typed->pool};
    text_print(&name, "%s%s", stem, ending);
    if (is_taken(typed, text_string(&name)))
        return argument_fail(context_of(typed), FAULT_DOUBLED_COLUMN,
                             origin.origin == FROM_KEEP ? "keep" : "partition_by",
                             value_show(value_string(stem)),
                             "the function has a column or an argument %s already" HINT
                             "Give the source's another name in a view",
                             name_show(text_string(&name)).text);
    return context_ok(context_of(typed)) &&
           add_column(typed, (Column){text_string(&name), COLUMN_ID}, origin);
}

static bool add_plain_columns(TypedTable *typed, int first, int end) {
    const Function *plain = typed->plain;
    for (int i = first; i < end; i++) {
        /* The `value` of rail_check is the one such column that is no time. */
        bool is_time = plain->columns[i].type == COLUMN_ANY && i != find_column(plain, "value", "");
        ColumnOrigin origin = i == plain->part_column ? FROM_PART_NAME
                              : is_time               ? FROM_TIME
                                                      : FROM_RESULT;
        if (i == plain->group_column)
            typed->function.group_column = function_column_count(&typed->function);
        if (!add_column(typed, plain->columns[i], (TypedColumn){origin, .place = i}))
            return false;
    }
    return true;
}

/* An id that the function shows anyway, as in partition_by = 'resource', is not shown twice. */
static bool add_partition_columns(TypedTable *typed) {
    const ColumnList *names = &typed->request.partition_by;
    for (size_t i = 0; i < names->count; i++) {
        int same = find_column(typed->plain, names->at[i], "");
        bool is_shown = same >= 0 && same != typed->plain->part_column &&
                        typed->plain->columns[same].type == COLUMN_ID;
        if (!is_shown && !add_source_column(typed, names->at[i], "",
                                            (TypedColumn){FROM_PARTITION, .place = (int)i}))
            return false;
    }
    return true;
}

static bool add_kept_columns(TypedTable *typed) {
    const ColumnList *names = &typed->request.keep;
    if (names->count && !typed->request.id_fields[0])
        return argument_fail(
            context_of(typed), FAULT_BAD_ARGUMENT, "keep", value_show(value_string(names->at[0])),
            "a row of this function does not come from one row of its source" HINT "Leave it out");
    for (size_t i = 0; i < names->count; i++)
        for (int side = 0; side <= has_pairs(typed); side++)
            if (!add_source_column(typed, names->at[i], has_pairs(typed) ? SIDE_ENDINGS[side] : "",
                                   (TypedColumn){FROM_KEEP, (int)i, .side = side}))
                return false;
    return true;
}

static bool lay_out(TypedTable *typed) {
    const Function *plain = typed->plain;
    Function *function = &typed->function;
    int count = function_column_count(plain),
        shown = plain->first_hidden ? plain->first_hidden : count;
    memset(function->columns, 0, sizeof function->columns);
    if (!add_partition_columns(typed) || !add_plain_columns(typed, 0, shown) ||
        !add_kept_columns(typed))
        return false;
    function->first_hidden = plain->first_hidden ? function_column_count(function) : 0;
    return add_plain_columns(typed, shown, count);
}

/* The fields whose ids a column of a result has, where that is not just its name. */
static const char *fields_behind(const char *column) {
    static const char *const fields[][2] = {
        {" behind blocked_before blocked_after waits_for other_train ", " train "},
        {" path_before path_after ", " path "},
        {" behind_on resource_before resource_after waits_on ", " resource "},
        {" type type_i type_j type_k train_type ", " train_type first_type second_type "},
        {" vertex parent root ", " vertex a b "},
        {" station from_station to_station ", " station from_station to_station resource "},
    };
    for (size_t i = 0; i < COUNT_OF(fields); i++)
        if (strstr(fields[i][0], column))
            return fields[i][1];
    return column;
}

/* NULL if no field fits, and empty if those that do differ. `names` is NULL for the times. */
static const char *common_type(const Tap *tap, const char *names, bool in_source) {
    const char *type = NULL;
    for (size_t i = 0; i < tap->fields.count; i++) {
        const DeclaredField *declared = &tap->fields.at[i];
        Shown name;
        sqlite3_snprintf(sizeof name.text, name.text, " %s ", declared->field->name);
        if (declared->is_in_source != in_source ||
            !(names ? strstr(names, name.text) != NULL : field_is_time(declared->field)))
            continue;
        if (type && type_affinity_of(type) != type_affinity_of(declared->type))
            return "";
        type = type ? type : declared->type;
    }
    return type;
}

/* The source decides, unless the function reads another table first, whose trains its rows are
 * about: the request of free_slots. */
static const char *type_of_id(const TypedTable *typed, const char *column, const Tap *tap) {
    Shown stem;
    size_t size = strlen(column);
    size -= size > 2 && column[size - 2] == '_' && strchr("ab", column[size - 1]) ? 2 : 0;
    sqlite3_snprintf(sizeof stem.text, stem.text, " %.*s ", (int)size, column);
    const char *names = fields_behind(stem.text);
    if (strcmp(column, "track") == 0 && find_column(typed->plain, "platform", "") < 0)
        names = " track platform "; /* in a station it is the platform */
    bool in_source = names != stem.text || !tap->fields.count || tap->fields.at[0].is_in_source;
    const char *type = common_type(tap, names, in_source);
    return type ? type : common_type(tap, names, !in_source);
}

static const char *listed_type(const ColumnList *types, int place) {
    return types->at && (size_t)place < types->count ? types->at[place] : NULL;
}

const char *typed_column_type(const TypedTable *typed, int column, const Tap *tap) {
    static const char *const own[] = {[COLUMN_ANY] = "",
                                      [COLUMN_KEY] = "INTEGER",
                                      [COLUMN_INTEGER] = "INTEGER",
                                      [COLUMN_NUMBER] = "NUMERIC",
                                      [COLUMN_TEXT] = "TEXT"};
    const Column *declared = &typed->function.columns[column];
    int place = typed->columns[column].place;
    switch (typed->columns[column].origin) {
    case FROM_TIME:
        return common_type(tap, NULL, true);
    case FROM_PARTITION:
        return listed_type(&tap->partition_types, place);
    case FROM_KEEP:
        return listed_type(&tap->kept_types, place);
    case FROM_PART_NAME:
        return typed->request.partition_by.count > 1 ? "TEXT"
                                                     : listed_type(&tap->partition_types, 0);
    default:
        return declared->type == COLUMN_ID ? type_of_id(typed, declared->name, tap)
                                           : own[declared->type];
    }
}

/* SQLite takes the word "hidden" in a type as a keyword. */
static bool set_types(TypedTable *typed, const Tap *tap) {
    for (int i = 0; i < function_column_count(&typed->function); i++) {
        TypedColumn *column = &typed->columns[i];
        const char *type = typed_column_type(typed, i, tap);
        column->affinity = type_affinity_of(type ? type : "");
        if (column->affinity == AFFINITY_NONE || sqlite3_strlike("%hidden%", type, 0) == 0)
            type = type_affinity_name(column->affinity);
        column->type = sqlite3_mprintf("%s", type);
        if (!column->type)
            return false;
    }
    return true;
}

void typed_declare_column(const TypedTable *typed, int column, bool is_hidden, sqlite3_str *sql) {
    const TypedColumn *declared = &typed->columns[column];
    sqlite3_str_appendf(sql, "\"%w\"", typed->function.columns[column].name);
    if (is_hidden)
        sqlite3_str_appendf(sql, " HIDDEN %s", type_affinity_name(declared->affinity));
    else if (*declared->type)
        sqlite3_str_appendf(sql, " \"%w\"", declared->type);
}

/* Eponymous tables need xCreate and xConnect to be one function, so it must find out which it is.
 */
static bool is_being_created(sqlite3 *db) {
    for (sqlite3_stmt *at = sqlite3_next_stmt(db, NULL); at; at = sqlite3_next_stmt(db, at))
        if (sqlite3_stmt_busy(at) && !sqlite3_stmt_readonly(at) && sqlite3_sql(at) &&
            sqlite3_strlike("%CREATE%VIRTUAL%TABLE%USING%", sqlite3_sql(at), 0) == 0)
            return true;
    return false;
}

/* A fault refuses a new table. One that exists must still open, if only to be dropped. */
static int judge(const TypedTable *typed, const Host *host, char **error) {
    Status status = host->context.status;
    bool is_fault = status == STATUS_ERROR || (status == STATUS_HOST && host->code == SQLITE_ERROR);
    if (status == STATUS_OK || (is_fault && !is_being_created(host->connection->db)))
        return SQLITE_OK;
    return host_report(host, typed->plain->name, error);
}

void typed_preset_arguments(const TypedTable *typed, Arguments *arguments) {
    for (int i = 0; i < function_parameter_count(typed->plain); i++)
        arguments->at[i] = (Argument){typed->fixed[i].type != VALUE_NULL, .value = typed->fixed[i]};
}

/* Loads the function on the headers of its tables. What it then says about their having no rows,
 * or about arguments that a query may yet give, is no fault of the declaration. */
static int learn_types(TypedTable *typed, char **error) {
    Arguments arguments = {.signature.pool = &typed->pool};
    typed_preset_arguments(typed, &arguments);
    typed->is_connecting = true;
    Input *input = input_load(&typed->function, &arguments, typed->host.connection, true);
    typed->is_connecting = false;
    if (!input)
        return SQLITE_NOMEM;
    const Tap *tap = input->call.tap ? input->call.tap : &(Tap){0};
    Context *context = &input->host.context;
    if (context->status == STATUS_ERROR && tap->has_source &&
        tap->kept_types.count == typed->request.keep.count)
        context->status = STATUS_OK;
    int code = judge(typed, &input->host, error);
    if (code == SQLITE_OK && !set_types(typed, tap))
        code = SQLITE_NOMEM;
    input_release(input);
    return code;
}

int typed_connect(const Function *plain, Connection *connection, int count,
                  const char *const *words, TypedTable **result, char **error) {
    TypedTable *typed = *result = sqlite3_malloc64(sizeof *typed);
    if (!typed)
        return SQLITE_NOMEM;
    *typed = (TypedTable){*plain, plain, .pool.context = &typed->host.context};
    host_begin(&typed->host, connection);
    typed->function.typed = typed;
    typed->function.cell = typed_cell;
    typed->function.part_column = -1;
    typed->schema = pool_copy(&typed->pool, words[1], strlen(words[1]));
    typed->name = pool_copy(&typed->pool, words[2], strlen(words[2]));
    find_references(typed);
    if (!parse_arguments(typed, count, words) || !lay_out(typed)) {
        typed->request = (TapRequest){0};
        lay_out(typed);
    }
    host_rest(&typed->host);
    int code = judge(typed, &typed->host, error);
    return code == SQLITE_OK ? learn_types(typed, error) : code;
}

void typed_free(TypedTable *typed) {
    if (!typed)
        return;
    for (int i = 0; i < MAX_COLUMNS; i++)
        sqlite3_free(typed->columns[i].type);
    pool_clear(&typed->pool);
    sqlite3_free(typed);
}
