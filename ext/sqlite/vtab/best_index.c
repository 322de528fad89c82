/* Query plans: which of a statement's constraints reach a function, and as what.
 *
 * xBestIndex never fails, because the planner also asks about plans that it will not use. If an
 * argument is mentioned but cannot be passed, the plan costs too much to be chosen while there is
 * another, and fails when it is run. */
#include "sqlite/host/bytecode.h"
#include "sqlite/vtab/typed.h"

/* A call reads a whole table whatever its constraints, so every real plan costs about the same,
 * and much: the planner then makes it the outer loop where it can. */
#define COST_OF_CALL 1e9
#define COST_OF_FILTERED_CALL 0.8e9
#define COST_OF_FAILURE 1e50

/* SQLite compares ids otherwise than we do, so a plan that leaves it an `=` costs this much more.
 * That outweighs a loop over one table around the call, which SQLite takes to have a million rows,
 * but not over all the pairs of two. */
#define PENALTY_FOR_LEAVING_IDS 3e6

enum { EXPECTED_ROWS = 10000, EXPECTED_FILTERED_ROWS = 100 };

/* In idxStr a column is a letter from this one on. With the sign bit, idxNum is a parameter that
 * cannot be passed; without, it is QueryPlan.used_columns. */
#define FIRST_LETTER 'A'
#define LIST_FOLLOWS '*'

typedef struct {
    const Function *function;
    sqlite3_index_info *info;
    int column_count;
    uint64_t passed; /* a bit for each column */
    int count, text_size;
    char text[MAX_PASSED + MAX_FILTERS + 1];
} QueryPlanner;

static uint64_t bit(int column) {
    return (uint64_t)1 << column;
}

static int column_of(const QueryPlanner *planner, int constraint) {
    return function_column_at(planner->function, planner->info->aConstraint[constraint].iColumn);
}

/* For a few kinds of statement SQLite marks all columns, even those that the table does not have.
 */
static uint64_t used_columns(const QueryPlanner *planner) {
    int count = planner->column_count + function_parameter_count(planner->function);
    uint64_t used = planner->info->colUsed >> count << count;
    for (int i = 0; i < count; i++)
        used |= planner->info->colUsed & bit(i) ? bit(function_column_at(planner->function, i)) : 0;
    return used;
}

static void pass(QueryPlanner *planner, int constraint, bool checked_here) {
    int column = column_of(planner, constraint);
    planner->passed |= bit(column);
    planner->text[planner->text_size++] = (char)(FIRST_LETTER + column);
    planner->info->aConstraintUsage[constraint].argvIndex = ++planner->count;
    planner->info->aConstraintUsage[constraint].omit = checked_here;
}

static bool gives_value(unsigned char op) {
    return op == SQLITE_INDEX_CONSTRAINT_EQ || op == SQLITE_INDEX_CONSTRAINT_IS ||
           op == SQLITE_INDEX_CONSTRAINT_ISNULL;
}

/* A second value for a parameter is passed too, so that a contradiction is an error and not an
 * empty result, which would read as "no conflicts". */
static void pass_argument(QueryPlanner *planner, int column) {
    const sqlite3_index_info *info = planner->info;
    for (int i = 0; i < info->nConstraint && planner->count < MAX_PASSED - MAX_FILTERS; i++)
        if (column_of(planner, i) == column && info->aConstraint[i].usable &&
            gives_value(info->aConstraint[i].op))
            pass(planner, i, true);
}

/* SQLite checks the values past the sixteenth again, against the hidden columns. A query or a
 * NULL would not equal itself there, so the parameters that can be those go first. */
static void pass_arguments(QueryPlanner *planner) {
    const Function *function = planner->function;
    for (int round = 0; round < 2; round++)
        for (int i = 0; i < function_parameter_count(function); i++)
            if (parameter_is_name(function->parameters[i]) == (round == 0))
                pass_argument(planner, planner->column_count + i);
}

/* SQLite checks a typed table's rows itself. For a single value of an IN it does so without the
 * list's affinity, and misses the '7' of a column without a type. An old version does not tell an
 * IN from `=`. */
static bool would_lose_rows(const Function *function, int column) {
    return function->typed && function->typed->columns[column].affinity == AFFINITY_NONE &&
           !has_whole_lists();
}

static bool is_filter(const QueryPlanner *planner, int constraint) {
    const struct sqlite3_index_constraint *given = &planner->info->aConstraint[constraint];
    int column = column_of(planner, constraint);
    if (given->op != SQLITE_INDEX_CONSTRAINT_EQ || column < 0 || column >= planner->column_count ||
        would_lose_rows(planner->function, column))
        return false;
    ColumnType type = planner->function->columns[column].type;
    const char *collation = sqlite3_vtab_collation(planner->info, constraint);
    return (type == COLUMN_ID || type == COLUMN_KEY) &&
           (!collation || sqlite3_stricmp(collation, "BINARY") == 0 ||
            (!planner->function->typed && sqlite3_stricmp(collation, ID_COLLATION) == 0));
}

static bool takes_whole_list(const QueryPlanner *planner, int constraint) {
#if SQLITE_VERSION_NUMBER >= FIRST_WITH_WHOLE_LISTS
    return has_whole_lists() && sqlite3_vtab_in(planner->info, constraint, 1);
#else
    (void)planner, (void)constraint;
    return false;
#endif
}

/* Two trains, as train_a and train_b, come from two tables. To take both would be a loop over all
 * pairs of their rows. But an old version also asks for a plan without its INs, which looks alike.
 */
static bool leaves_ids(const QueryPlanner *planner) {
    const Function *function = planner->function;
    uint64_t left = 0;
    for (int i = 0; i < planner->info->nConstraint; i++)
        if (!planner->info->aConstraint[i].usable && is_filter(planner, i) &&
            function->columns[column_of(planner, i)].type == COLUMN_ID)
            left |= bit(column_of(planner, i));
    int trains = 0;
    for (int i = 0; i < planner->column_count; i++)
        trains +=
            left & bit(i) && strncmp(function->columns[i].name, "train", strlen("train")) == 0;
    return left && (trains < 2 || !has_whole_lists());
}

static int pass_filters(QueryPlanner *planner) {
    int count = 0;
    for (int i = 0; i < planner->info->nConstraint && count < MAX_FILTERS; i++) {
        if (planner->info->aConstraint[i].usable && is_filter(planner, i)) {
            int column = column_of(planner, i);
            if (takes_whole_list(planner, i))
                planner->text[planner->text_size++] = LIST_FOLLOWS;
            pass(planner, i,
                 !planner->function->typed && planner->function->columns[column].type == COLUMN_ID);
            count++;
        }
    }
    return count;
}

/* The arguments of a typed table that a query may just read: the declared ones, and all if it names
 * all, as Datasette does. */
static uint64_t readable_arguments(const QueryPlanner *planner, uint64_t used) {
    const TypedTable *typed = planner->function->typed;
    uint64_t all = 0, declared = 0;
    for (int i = 0; typed && i < function_parameter_count(planner->function); i++) {
        all |= bit(planner->column_count + i);
        declared |= typed->fixed[i].type != VALUE_NULL ? bit(planner->column_count + i) : 0;
    }
    return (used & all) == all ? all : declared;
}

/* A bare `WHERE closed` or an OR gives no constraint, and shows only as a column in use. */
static int find_unpassed(const QueryPlanner *planner) {
    const sqlite3_index_info *info = planner->info;
    int parameter_count = function_parameter_count(planner->function);
    uint64_t used = used_columns(planner);
    uint64_t mentioned = used >> (planner->column_count + parameter_count) ? 0 : used;
    mentioned &= ~readable_arguments(planner, used);
    for (int i = 0; i < info->nConstraint; i++)
        if (info->aConstraint[i].iColumn >= 0 &&
            info->aConstraint[i].op <= SQLITE_INDEX_CONSTRAINT_IS)
            mentioned |= bit(column_of(planner, i));
    for (int i = 0; i < parameter_count; i++)
        if (mentioned & ~planner->passed & bit(planner->column_count + i))
            return i;
    return -1;
}

int best_index_choose(const Function *function, sqlite3_index_info *info) {
    QueryPlanner planner = {function, info, .column_count = function_column_count(function)};
    pass_arguments(&planner);
    int unpassed = find_unpassed(&planner);
    if (unpassed >= 0) {
        memset(info->aConstraintUsage, 0,
               (size_t)info->nConstraint * sizeof *info->aConstraintUsage);
        info->idxNum = -1 - unpassed;
        info->estimatedCost = COST_OF_FAILURE;
        info->estimatedRows = INT32_MAX;
        return SQLITE_OK;
    }
    bool filtered = pass_filters(&planner) > 0;
    info->idxNum = (int)(used_columns(&planner) & (bit(planner.column_count) - 1));
    info->estimatedCost = filtered ? COST_OF_FILTERED_CALL : COST_OF_CALL;
    if (!function->typed && leaves_ids(&planner))
        info->estimatedCost = COST_OF_CALL * PENALTY_FOR_LEAVING_IDS;
    info->estimatedRows = filtered ? EXPECTED_FILTERED_ROWS : EXPECTED_ROWS;
    info->idxStr = sqlite3_mprintf(PLAN_MARK "%s", planner.text);
    info->needToFreeIdxStr = 1;
    return info->idxStr ? SQLITE_OK : SQLITE_NOMEM;
}

void best_index_decode(QueryPlan *plan, int number, const char *text) {
    plan->used_columns = number < 0 ? 0 : (uint32_t)number;
    plan->unpassed = number < 0 ? -1 - number : -1;
    text = text ? text + strlen(PLAN_MARK) : "";
    for (plan->count = 0; *text; plan->count++) {
        plan->is_list[plan->count] = *text == LIST_FOLLOWS;
        text += *text == LIST_FOLLOWS;
        plan->columns[plan->count] = (uint8_t)((uint8_t)*text++ - FIRST_LETTER);
    }
}

int best_index_parameter_in_or(const Function *function, const sqlite3_index_info *info) {
    int parameter = info->idxNum < 0 ? -1 - info->idxNum : -1;
    for (int i = 0; parameter >= 0 && i < info->nConstraint; i++)
        if (function_column_at(function, info->aConstraint[i].iColumn) ==
            function_column_count(function) + parameter)
            return -1;
    return parameter;
}
