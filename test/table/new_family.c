/* A family that the extension does not have: two kinds of table, and one function that reads them.
 * Nothing outside this file knows of them.
 *
 *     new_family SQL
 *
 * Prints the cells of the result, or the error. */
#include <sqlite3.h>
#include <stdio.h>

#include "sqlite/bind/families.h"
#include "table/keys.h"

int sqlite3_rail_init(sqlite3 *db, char **error, const sqlite3_api_routines *api);

#define OPTIONAL .need = NEED_NEVER

static const Field NAME = {.name = "station"};
static const Field PARENT = {"parent", OPTIONAL, .refers_to = &NAME};
static const Schema STATIONS = {"stations", FIELDS(&NAME, &PARENT)};

static const Field FROM = {"from_station", .refers_to = &NAME};
static const Field TO = {"to_station", .refers_to = &NAME};
static const Field VIA = {"via", OPTIONAL, .refers_to = &NAME, .may_be_new = true};
static const Field OPENS = {"opens", OF_TIMES, OPTIONAL};
static const Field CLOSES = {"closes", OF_TIMES, OPTIONAL, .not_before = &OPENS};
static const Field RUN = {"run", OF_DURATIONS, OPTIONAL};
static const Field LENGTH = {"length", OF_NUMBERS, OPTIONAL};
static const Field SPEED = {"speed", OF_NUMBERS, OPTIONAL};
static const Field SLOPE = {"slope", OF_NUMBERS, OPTIONAL};
static const Field OWNER = {"owner", OPTIONAL};
static const Field WIRED = {"wired", .type = FIELD_FLAG, OPTIONAL};
static const Field SINGLE = {"single", .type = FIELD_FLAG, OPTIONAL};
static const Schema LINKS = {"links", FIELDS(&FROM, &TO, &VIA, &OPENS, &CLOSES, &RUN, &LENGTH,
                                             &SPEED, &SLOPE, &OWNER, &WIRED, &SINGLE)};

static const Parameter ARG_STATIONS = {"stations", PARAMETER_TABLE, .example = "'stations'"};

typedef struct {
    uint32_t from, to, via, parent_of_first;
    Quantity single;
} LinkRow;

typedef struct {
    const Ids *stations;
    ARRAY(LinkRow) rows;
} LinkRows;

static uint32_t id_in(const Table *table, const Field *field, uint32_t row) {
    return table_has(table, field) ? table_column(table, field)->ids[row] : NONE;
}

static const void *read_links(Call *call) {
    Pool *pool = call_pool(call);
    LinkRows *all = pool_zeroed(pool, 1, sizeof *all);
    Table links = table_create(&LINKS, pool), stations = table_create(&STATIONS, pool);
    bool ok = all && call_read(call, &ARG_SOURCE, &links) &&
              call_read_if_exists(call, &ARG_STATIONS, &stations) &&
              keys_link((Table *[]){&links, &stations}, 2);
    if (ok)
        all->stations = table_column(&links, &FROM)->names;
    for (uint32_t i = 0; ok && i < links.count; i++) {
        LinkRow row = {id_in(&links, &FROM, i), id_in(&links, &TO, i), id_in(&links, &VIA, i),
                       id_in(&stations, &PARENT, 0), table_quantity(&links, &SINGLE, i)};
        ok = array_push(pool, &all->rows, row);
    }
    table_release(&links);
    table_release(&stations);
    return ok ? all : NULL;
}

static bool next(Scan *scan) {
    return scan->index < ((const LinkRows *)scan->input)->rows.count;
}

/* All ids are shown through the names of one column, which takes one numbering. */
static Value cell(Scan *scan, int column) {
    const LinkRows *all = scan->input;
    LinkRow row = all->rows.at[scan->index];
    if (column < 4)
        return ids_value(all->stations,
                         (uint32_t[]){row.from, row.to, row.via, row.parent_of_first}[column]);
    return row.single.form == FORM_NONE ? value_null() : value_integer(row.single.amount.digits);
}

static const Function LINK_ROWS = {
    .name = "link_rows",
    .parameters = {&ARG_SOURCE, &ARG_STATIONS},
    .columns = {{"a", COLUMN_ID},
                {"b", COLUMN_ID},
                {"via", COLUMN_ID},
                {"parent", COLUMN_ID},
                {"single", COLUMN_INTEGER}},
    .load = read_links,
    .next = next,
    .cell = cell,
};

static const void *check_stations(Call *call) {
    Table table = table_create(&STATIONS, call_pool(call));
    bool ok = call_read(call, &ARG_SOURCE, &table) && keys_link((Table *[]){&table}, 1);
    table_release(&table);
    return ok ? call : NULL;
}

static const Family LINK_FAMILY = {
    .functions = {&LINK_ROWS},
    .tables = {{&LINKS, .check = read_links}, {&STATIONS, .check = check_stations}},
};

/* In place of the list in ext/sqlite/bind/families.c. */
const Family *const FAMILIES[] = {&LINK_FAMILY, &CHECK_FAMILY, NULL};

static int print_row(void *unused, int count, char **cells, char **names) {
    (void)unused, (void)names;
    for (int i = 0; i < count; i++)
        printf("%s ", cells[i] ? cells[i] : "NULL");
    return 0;
}

int main(int count, char **arguments) {
    sqlite3 *db = NULL;
    sqlite3_auto_extension((void (*)(void))sqlite3_rail_init);
    int code = count == 2 ? sqlite3_open(":memory:", &db) : SQLITE_MISUSE;
    if (code == SQLITE_OK)
        code = sqlite3_exec(db, arguments[1], print_row, NULL, NULL);
    if (code != SQLITE_OK)
        printf("%s", sqlite3_errmsg(db));
    sqlite3_close(db);
    return code != SQLITE_OK;
}
