#include "table/clock_digits.h"

#include "value/time_text.h"

static bool holds_times(const TableColumn *column) {
    return column->source != NONE && field_is_time(column->field);
}

static bool imply_format(Table *table) {
    if (!table_unpack(table))
        return false;
    table->options.time_format = TIME_HHMM_IMPLIED;
    table->has_clock_digits = false;
    table->time_form = table->time_form == FORM_NONE ? FORM_NONE : FORM_CLOCK;
    for (TableColumn *column = table->columns; column < table->group_columns; column++) {
        for (uint32_t i = 0; holds_times(column) && i < table->count; i++) {
            Quantity time = column_quantity(column, i);
            if (time.form == FORM_NUMBER)
                time_format_convert(TIME_HHMM_IMPLIED, &time);
            column->digits[i] = time.amount.digits;
            column->tags[i] = tag_of(time);
            if (!context_work(table->pool->context, 10))
                return false;
        }
    }
    return true;
}

static Value time_cell(const TableColumn *column, const Value *cells) {
    return holds_times(column) ? value_trim(cells[column->source]) : value_null();
}

bool clock_digits_is_half_minute(Value cell) {
    cell = value_trim(cell);
    return cell.type == VALUE_TEXT && time_text_parse_half_minute(cell, &(Quantity){0});
}

ClockDigitsSurvey clock_digits_survey(const Table *table, const Value *cells) {
    for (const TableColumn *column = table->columns; column < table->group_columns; column++) {
        Value cell = time_cell(column, cells);
        if (cell.type != VALUE_NULL && time_clock_digits(cell) != 4)
            return clock_digits_is_half_minute(cell) ? SURVEY_HALF_MINUTE : SURVEY_OTHER;
    }
    return SURVEY_OPEN;
}

bool clock_digits_watch(ClockDigits *digits, Table *table, uint32_t row, const Value *cells) {
    for (const TableColumn *column = table->columns; column < table->group_columns; column++) {
        Value cell = time_cell(column, cells);
        if (cell.type == VALUE_NULL)
            continue;
        if (!time_clock_digits(cell)) {
            table->has_clock_digits = false;
            return digits->has_seconds || !clock_digits_is_half_minute(cell) || imply_format(table);
        }
        digits->has_seconds |= cell.size > 4;
        if (cell.bytes[0] == '0' && !digits->field) {
            *digits = (ClockDigits){digits->has_seconds, column->field, row, ""};
            memcpy(digits->text, cell.bytes, cell.size);
        }
    }
    return true;
}

bool clock_digits_check(const ClockDigits *digits, Table *table) {
    table->has_clock_digits &= table->time_form == FORM_NUMBER;
    if (!table->has_clock_digits || !digits->field)
        return true;
    return table_fault(table, FAULT_AMBIGUOUS_NUMBER, digits->row, digits->field,
                       value_string(digits->text),
                       "all the times look like clock times without a colon, but would be read as "
                       "numbers" HINT "Add {time_format =} '%s', or {time_format =} 'number' if "
                       "they are numbers",
                       digits->has_seconds ? "HHMMSS" : "HHMM");
}
