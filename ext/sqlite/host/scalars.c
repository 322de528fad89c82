#include "sqlite/host/scalars.h"

#include "base/version.h"
#include "value/quantity.h"

static void rail_version(sqlite3_context *result, int count, sqlite3_value **values) {
    (void)count, (void)values;
    host_set_result(result, value_string(RAIL_VERSION));
}

/* Writes a time in another form, or sets an error. A blank gives NULL. */
static void convert(sqlite3_context *result, const char *name, sqlite3_value *argument,
                    Measure measure, Form form) {
    Value value;
    Quantity time;
    Shown buffer;
    if (!host_get_value(argument, &value)) {
        sqlite3_result_error_nomem(result);
        return;
    }
    const char *problem = quantity_parse(value, measure, SIGN_ANY, &time);
    if (problem) {
        char message[MESSAGE_SIZE];
        sqlite3_snprintf(sizeof message, message, "%s: value %s: %s", name, value_show(value).text,
                         problem);
        sqlite3_result_error(result, message, -1);
    } else if (time.form != FORM_NONE) {
        host_set_result(result, quantity_to_value((Quantity){time.amount, form}, &buffer));
    }
}

static void rail_time(sqlite3_context *result, int count, sqlite3_value **values) {
    (void)count;
    convert(result, "rail_time", values[0], MEASURE_TIME, FORM_NUMBER);
}

static void rail_clock(sqlite3_context *result, int count, sqlite3_value **values) {
    (void)count;
    convert(result, "rail_clock", values[0], MEASURE_DURATION, FORM_CLOCK);
}

int scalars_register(sqlite3 *db) {
    static const struct {
        const char *name;
        int argument_count;
        void (*run)(sqlite3_context *result, int count, sqlite3_value **values);
    } scalars[] = {
        {"rail_version", 0, rail_version},
        {"rail_time", 1, rail_time},
        {"rail_clock", 1, rail_clock},
    };
    int code = SQLITE_OK;
    for (size_t i = 0; code == SQLITE_OK && i < COUNT_OF(scalars); i++)
        code = sqlite3_create_function(db, scalars[i].name, scalars[i].argument_count,
                                       SQLITE_UTF8 | SQLITE_DETERMINISTIC | SQLITE_INNOCUOUS, NULL,
                                       scalars[i].run, NULL, NULL);
    return code;
}

bool scalars_are_of_this_version(sqlite3 *db) {
    sqlite3_stmt *statement = NULL;
    sqlite3_prepare_v2(db, "SELECT rail_version()", -1, &statement, NULL);
    const unsigned char *version = statement && sqlite3_step(statement) == SQLITE_ROW
                                       ? sqlite3_column_text(statement, 0)
                                       : NULL;
    bool is_same = version && strcmp((const char *)version, RAIL_VERSION) == 0;
    sqlite3_finalize(statement);
    return is_same;
}
